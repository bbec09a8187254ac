import type { Compilation } from '../ir/compilation.js';
import { hasCalls, isLoop, loopsIn, structure, turnsOf } from '../ir/loops.js';
import type { Loop } from '../ir/plan.js';
import type { Region } from '../ir/region.js';

/** Every side exit of a small loop must save what it keeps in locals alone. */
const MOST_SMALL_STEPS = 250;
/** Entering and leaving one costs about as much as is saved in this many turns. */
const LEAST_SMALL_TURNS = 2.5;

/** Puts the nodes in the order and the loops that WebAssembly's structured control flow needs. */
export function nestLoops(region: Region, compilation: Compilation): boolean {
  region.items = structure(compilation, region.nodes);
  return region.items.some(isLoop);
}

/** Marks the innermost loops that are worth special code: they keep registers and their counter in locals alone. */
export function findSmallLoops({ items }: Region, compilation: Compilation): boolean {
  const small = loopsIn(items).filter((loop) => isSmall(compilation, loop));
  for (const loop of small) for (const node of loop.nodes) node.smallLoop = loop;
  return small.length > 0;
}

function isSmall(compilation: Compilation, loop: Loop): boolean {
  const steps = [...loop.nodes].reduce((sum, { block }) => sum + block.steps.length, 0);
  const plain = loop.entries.length === 1 && !loop.body.some(isLoop) && !hasCalls(loop);
  return plain && steps <= MOST_SMALL_STEPS && turnsOf(compilation, loop) >= LEAST_SMALL_TURNS;
}
