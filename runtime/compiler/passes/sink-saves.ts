// The second half of `hold-registers`.
import type { Compilation } from '../ir/compilation.js';
import { branchHeat } from '../ir/heat.js';
import { flatten, loopsIn } from '../ir/loops.js';
import { directTarget, targetsOf, type Node, type Region } from '../ir/region.js';

/** Each takes one of the host's registers, and a store in every side exit. */
const MOST_UNSAVED = 4;
/** What is left, after each step that a value must be kept for, of the worth of not saving it. */
const WORTH_PER_STEP = 0.96;
const LEAST_WORTH = 0.4;

/**
 * Outside small loops, leaves a slot unsaved at the end of a node if a node soon after is likely to write it again.
 * Any other way on makes the save, so no way has more stores than before.
 */
export function sinkSaves({ nodes, items }: Region, compilation: Compilation): void {
  const { slots } = compilation;
  const order = flatten(items);
  const closed = new Set([nodes[0], ...loopsIn(items).flatMap(({ entries }) => entries)]);
  for (const node of order) if (node.smallLoop) closed.add(node);
  const worths = worthsOf(compilation, order, closed);
  const offered = new Map<Node, number[]>();
  for (const node of order) {
    if (!closed.has(node)) {
      const worth = worths.get(node)!;
      const wanted = offered.get(node)!.filter((slot) => (worth.get(slot) ?? 0) >= LEAST_WORTH);
      node.unsaved = new Set(wanted.sort((a, b) => worth.get(b)! - worth.get(a)!).slice(0, MOST_UNSAVED));
      node.held = new Set([...node.held, ...node.unsaved]);
    }
    // Other views of a slot are read back from the register file.
    const written = node.smallLoop ? [] : [...new Set([...node.unsaved, ...node.block.changed])];
    const offer = written.filter((slot) => slots.all[slot].overlaps.length === 0);
    for (const transfer of node.transfers) {
      for (const next of targetsOf(transfer)) {
        const common = (offered.get(next) ?? offer).filter((slot) => offer.includes(slot));
        offered.set(next, transfer.kind === 'jump' ? common : []);
      }
    }
  }
}

/** For the start of each node, by slot: the chance that a write makes its save needless, less for a later one. */
function worthsOf(
  compilation: Compilation,
  order: readonly Node[],
  closed: ReadonlySet<Node>,
): Map<Node | undefined, Map<number, number>> {
  const worths = new Map<Node | undefined, Map<number, number>>();
  for (const node of order.toReversed()) {
    if (closed.has(node)) continue;
    const { branches, steps, changed } = node.block;
    const heats = branches.map((_, i) => Math.max(branchHeat(compilation, node, i), 0));
    const scale = WORTH_PER_STEP ** steps.length / (heats.reduce((sum, heat) => sum + heat, 0) || 1);
    const own = new Map<number, number>();
    branches.forEach((branch, i) => {
      for (const [slot, worth] of worths.get(directTarget(branch, node.transfers[i])) ?? [])
        if (worth > LEAST_WORTH / 4) own.set(slot, (own.get(slot) ?? 0) + worth * heats[i] * scale);
    });
    for (const slot of changed) own.set(slot, WORTH_PER_STEP ** (steps.length / 2));
    worths.set(node, own);
  }
  return worths;
}
