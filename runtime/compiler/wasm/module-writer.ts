import type { Compilation } from '../ir/compilation.js';
import type { Region } from '../ir/region.js';
import { COUNTERS_END } from '../protocol/area.js';
import { entryKey } from '../protocol/pipeline-state.js';
import type { RegionRecord } from '../protocol/records.js';
import { TooLarge, type CompiledModule } from '../protocol/result.js';
import { encodeModule, REGION } from './module.js';
import { Recorder } from './recorder.js';
import { writeRegion } from './region-writer.js';

/** Optimising this many steps takes as long as the rest of making a module. */
const STEPS_PER_MODULE = 200;

/** Writes regions that have been through the passes as a module, with its records. */
export function writeModule(
  compilation: Compilation,
  regions: readonly Region[],
  optimised: boolean,
): Pick<CompiledModule, 'bytes' | 'relocations' | 'records' | 'states' | 'callees'> {
  const { firstFree } = compilation.request;
  const recorder = new Recorder(firstFree);
  const { records, states, callees } = recorder;
  const optimisedWith = optimised ? regions.map((_, i) => firstFree.region + i) : undefined;
  for (const region of regions) records.regions.push(recordOf(compilation, recorder, region, optimisedWith));
  // A region that is not optimised will be replaced, so calls of it go through the table.
  const siblings = new Map(optimised ? regions.map(({ entry }, i) => [entryKey(entry), i]) : []);
  const functions = regions.map((region, i) => ({
    name: `${firstFree.region + i}`,
    signature: REGION,
    code: writeRegion(compilation, recorder, region, firstFree.region + i, siblings),
  }));
  if (records.countersEnd > COUNTERS_END) throw new TooLarge('a module has more counters than there is room for');
  const { bytes, relocations } = encodeModule([], functions);
  return { bytes, relocations, records, states, callees };
}

function recordOf(
  compilation: Compilation,
  recorder: Recorder,
  { entry, nodes, steps }: Region,
  optimisedWith: readonly number[] | undefined,
): RegionRecord {
  const returning = nodes.flatMap(({ block, returns }) =>
    returns.length > 0 ? [] : block.branches.filter(({ jump }) => jump?.kind === 'return'),
  );
  const cycles = Math.ceil(compilation.settings.optimiseAfter * (1 + steps / STEPS_PER_MODULE));
  return {
    entry,
    steps,
    returns: [...new Set(returning.map(({ state }) => recorder.states[recorder.indexOf(state)]))],
    version: (compilation.regionOf(entry)?.version ?? -1) + 1,
    budget: optimisedWith ? undefined : { counter: recorder.newCounter(), cycles },
    optimisedWith,
  };
}
