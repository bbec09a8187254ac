import type { Machine } from '../contract/machine.js';
import { Compilation, type DecodedAlready } from './ir/compilation.js';
import { heldBlocks, type Region } from './ir/region.js';
import { verify } from './ir/verify.js';
import { PASSES, type Pass } from './passes/passes.js';
import { hasWorkInFlight } from './protocol/pipeline-state.js';
import type { Request } from './protocol/request.js';
import type { CompiledModule } from './protocol/result.js';
import { translateJob } from './translate/jobs.js';
import { writeModule } from './wasm/module-writer.js';

/** Ways for tests, `fuzz` and `blocks` to look into the compiler. They are functions, so they are not in a request. */
export interface CompilerHooks {
  /** In place of `PASSES`. */
  readonly passes?: readonly Pass[];
  /** Checks the IR's invariants after translation and after each pass. */
  readonly verify?: boolean;
  /** Shown each region of a module that was written. */
  readonly onRegion?: (region: Region, compilation: Compilation) => void;
}

/**
 * Translates guest code to a WebAssembly module. The result depends on the arguments alone, and they are not changed.
 * It throws `TooLarge` if a function passes WebAssembly's limits.
 */
export function compile(
  machine: Machine,
  request: Request,
  hooks: CompilerHooks = {},
  decoded?: DecodedAlready,
): CompiledModule {
  const compilation = new Compilation(machine, request, decoded);
  const optimised = request.job.kind === 'optimise';
  const { regions, rest } = translateJob(compilation);

  const held = regions.map(heldBlocks);
  const changedBy: string[] = [];
  let duplicates = 0;
  for (const region of regions) {
    if (hooks.verify) verify(region, compilation, 'translation');
    for (const { name, tier, run } of hooks.passes ?? PASSES) {
      if (tier === 2 && !optimised) continue;
      if (run(region, compilation)) changedBy.push(name);
      if (hooks.verify) verify(region, compilation, name);
    }
    duplicates += region.nodes.filter(({ specialised }) => hasWorkInFlight(specialised)).length;
  }

  const { bytes, relocations, records, states, callees } = writeModule(compilation, regions, optimised);
  if (hooks.onRegion) for (const region of regions) hooks.onRegion(region, compilation);
  const { assumptions } = compilation;
  const leaders = [...compilation.leaders];
  return {
    bytes,
    optimised,
    records,
    states,
    callees,
    relocations,
    assumptions,
    leaders,
    held,
    duplicates,
    changedBy,
    rest,
  };
}
