import type { Compilation } from '../ir/compilation.js';
import type { Region } from '../ir/region.js';
import { countUses } from './count-uses.js';
import { deferSaves } from './defer-saves.js';
import { hoistChecks } from './hoist-checks.js';
import { holdRegisters } from './hold-registers.js';
import { mergeChecks } from './merge-checks.js';
import { findSmallLoops, nestLoops } from './nest-loops.js';
import { placeCounters } from './place-counters.js';
import { placeFuelChecks } from './place-fuel-checks.js';
import { selectBranches } from './select-branches.js';
import { splitEntries } from './split-entries.js';

export interface Pass {
  readonly name: string;
  /** Tier 1 runs on every region, and tier 2 only on those that are optimised. */
  readonly tier: 1 | 2;
  /** Changes the region in place, and nothing else. Tells whether it found anything to do. */
  readonly run: (region: Region, compilation: Compilation) => boolean;
}

/** All that happens to a region between its translation and its WebAssembly, in order. */
export const PASSES: readonly Pass[] = [
  // These change the blocks and the graph.
  { name: 'defer-saves', tier: 1, run: deferSaves },
  { name: 'select-branches', tier: 2, run: selectBranches },
  { name: 'split-entries', tier: 2, run: splitEntries },
  // From here on the graph is fixed.
  { name: 'nest-loops', tier: 1, run: nestLoops },
  { name: 'find-small-loops', tier: 2, run: findSmallLoops },
  { name: 'hoist-checks', tier: 2, run: hoistChecks },
  { name: 'merge-checks', tier: 1, run: mergeChecks },
  // From here on the blocks are fixed too.
  { name: 'count-uses', tier: 1, run: countUses },
  { name: 'hold-registers', tier: 2, run: holdRegisters },
  { name: 'place-fuel-checks', tier: 1, run: placeFuelChecks },
  { name: 'place-counters', tier: 1, run: placeCounters },
];
