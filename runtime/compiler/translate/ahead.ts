import { functionNameAt } from '../../state/functions.js';
import { knownTarget } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { directTarget, type Region } from '../ir/region.js';
import { entryKey, type Entry } from '../protocol/pipeline-state.js';
import type { AheadJob } from '../protocol/request.js';
import { growRegion } from './grow-region.js';

const BATCH_STEPS = 20_000;
/** Entries of one address differ in what is in flight. More than this many are left until they are reached. */
const MOST_ENTRIES = 4;
const MOST_LABELS = 512;

/** Grows the next batch of regions before the start, and finds more entries in their calls. */
export function regionsAhead(compilation: Compilation, job: AheadJob): { regions: Region[]; rest?: AheadJob } {
  const { functions, bundles } = compilation.request.code;
  const isCode = (pc: number): boolean =>
    (bundles ? bundles.has(pc) : job.executable.some(({ start, end }) => pc >= start && pc < end)) &&
    compilation.decodes(pc);
  const entries: Entry[] = [];
  const keysAt = new Map<number, Set<string>>();
  const add = (entry: Entry): void => {
    const keys = keysAt.get(entry.pc) ?? new Set();
    if (keys.size >= MOST_ENTRIES || keys.has(entryKey(entry))) return;
    keysAt.set(entry.pc, keys.add(entryKey(entry)));
    entries.push(entry);
  };
  job.entries.forEach(add);

  // A jump to a function is a tail call. But a symbol with no size may be a mere label.
  const sized = new Set(functions.filter(({ size }) => size > 0).map(({ address }) => address));
  const regions: Region[] = [];
  let { done } = job;
  for (let steps = 0; done < entries.length && steps < compilation.limit(BATCH_STEPS); done++) {
    if (!isCode(entries[done].pc)) continue;
    const region = growRegion(compilation, entries[done], {
      includes: ({ pc }) => !sized.has(pc) && isCode(pc),
      targetsOf: (jump) => job.labels.get(functionNameAt(functions, jump))?.slice(0, MOST_LABELS) ?? [],
    });
    for (const { block, transfers } of region.nodes) {
      block.branches.forEach((branch, i) => {
        const pc = knownTarget(branch);
        if (pc === undefined || directTarget(branch, transfers[i])) return;
        // Only calls are followed: what a full region leaves out would be translated once from each of its exits.
        if (branch.jump?.kind === 'call' || sized.has(pc)) add(compilation.entryAt(pc, branch.state));
      });
    }
    regions.push(region);
    steps += region.steps;
  }
  return { regions, rest: done < entries.length ? { ...job, entries, done } : undefined };
}
