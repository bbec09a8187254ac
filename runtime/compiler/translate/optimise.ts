import type { Compilation } from '../ir/compilation.js';
import { makesCall, type Region } from '../ir/region.js';
import { entryKey, type Entry } from '../protocol/pipeline-state.js';
import { LAST_VERSION, MOST_OPTIMISED_HOLDERS } from '../protocol/repeats.js';
import { growRegion, type Policy } from './grow-region.js';
import { Holders } from './holders.js';

/** Code that runs less often than this for each entry of its region is left out. */
const COLD_SHARE = 1 / 2000;
/** A call that is made less often than this for each entry is not worth a copy of its callee. */
const RARE_CALL_SHARE = 1 / 8;
const MOST_INLINED_STEPS = 100;
/** A callee this small that calls nothing is inlined wherever it is called often. */
const MOST_LEAF_STEPS = 64;
const MOST_INLINED_DEPTH = 2;
/** A region of this size takes in no more callees. */
const MOST_INLINING_STEPS = 400;
const MOST_EXPECTED_CALLEES = 16;
/** A module of this size takes in no more callees. */
const MOST_MODULE_STEPS = 20_000;

/**
 * Grows some regions again from all that has been counted, with the callees that they need, to make one module
 * for the host's optimiser. Inside a module a call is direct, and costs a fraction of one through the table.
 */
export function regionsToOptimise(compilation: Compilation, chosen: readonly Entry[]): Region[] {
  const sizeOf = (entry: Entry): number => compilation.regionOf(entry)?.steps ?? 0;
  const inliner = new Inliner(compilation);
  const holders = new Holders(compilation, MOST_OPTIMISED_HOLDERS);
  const mayJoin = (callee: Entry): boolean => (compilation.regionOf(callee)?.version ?? Infinity) < LAST_VERSION;
  const grown = new Map<string, Region>();
  let steps = 0;

  const add = (first: Entry): void => {
    const waiting = [first];
    for (const entry of waiting) {
      if (grown.has(entryKey(entry)) || (entry !== first && steps > compilation.limit(MOST_MODULE_STEPS))) continue;
      const entries = compilation.issuesAt(entry.pc);
      const region = growRegion(compilation, entry, {
        mayGrow: false,
        mayHold: holders.allowedFor(entry),
        mostCallees: MOST_EXPECTED_CALLEES,
        includes: ({ pc }) => compilation.issuesAt(pc) > COLD_SHARE * entries,
        inlines: inliner.forRegion(entries),
      });
      grown.set(entryKey(entry), region);
      holders.add(region);
      steps += region.steps;
      for (const { pc, transfers } of region.nodes) {
        if (compilation.issuesAt(pc) < RARE_CALL_SHARE * entries) continue;
        const callees = transfers.flatMap((transfer) => (transfer.kind === 'call' ? transfer.callees : []));
        waiting.push(...callees.filter(mayJoin));
      }
    }
  };
  // Callers are mostly larger than what they inline, which then needs no region of its own.
  for (const entry of chosen.toSorted((a, b) => sizeOf(b) - sizeOf(a))) if (!inliner.inlined.has(entry.pc)) add(entry);
  return [...grown.values()];
}

class Inliner {
  /** The addresses of the callees that some region has taken in. */
  readonly inlined = new Set<number>();
  private readonly notLeaves = new Set<number>();

  constructor(private readonly compilation: Compilation) {}

  /** For a region that was entered `entries` times. */
  forRegion(entries: number): Policy['inlines'] {
    return (callee, call, { returns }, steps) => {
      if (this.compilation.issuesAt(call) < RARE_CALL_SHARE * entries) return false;
      const size = this.compilation.regionOf(callee)?.steps ?? Infinity;
      const fits = size <= MOST_INLINED_STEPS && returns.length < MOST_INLINED_DEPTH && steps < MOST_INLINING_STEPS;
      if (!fits && !this.isSmallLeaf(callee)) return false;
      this.inlined.add(callee.pc);
      return true;
    };
  }

  private isSmallLeaf(callee: Entry): boolean {
    const { compilation, notLeaves } = this;
    const hasRun = ({ pc }: Entry): boolean => compilation.issuesAt(pc) > 0;
    if (notLeaves.has(callee.pc) || !hasRun(callee)) return false;
    const { nodes, full, steps } = growRegion(compilation, callee, { mostSteps: MOST_LEAF_STEPS, includes: hasRun });
    if (full || steps > MOST_LEAF_STEPS || nodes.some(makesCall)) notLeaves.add(callee.pc);
    return !notLeaves.has(callee.pc);
  }
}
