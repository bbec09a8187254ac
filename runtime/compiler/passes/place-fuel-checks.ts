import { flatten, loopsIn } from '../ir/loops.js';
import { jumpTargets, targetsOf, type Node, type Region } from '../ir/region.js';

/** Checks the fuel on entry, at each loop's header and after each call, against the longest way to the next check. */
export function placeFuelChecks({ nodes, items, fuelChecks }: Region): boolean {
  const checking = new Set([nodes[0], ...loopsIn(items).map(({ header }) => header)]);
  for (const { transfers } of nodes) {
    for (const transfer of transfers)
      if (transfer.kind === 'call') for (const node of targetsOf(transfer)) checking.add(node);
  }
  const longest = new Map<Node, number>();
  for (const node of flatten(items).reverse()) {
    let after = 0;
    for (const next of jumpTargets(node)) if (!checking.has(next)) after = Math.max(after, longest.get(next)!);
    (checking.has(node) ? fuelChecks : longest).set(node, node.block.mostCycles + after);
  }
  return items[0] !== nodes[0] || checking.size > 1;
}
