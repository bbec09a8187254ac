// How often the parts of a region run, from what has been counted at their addresses.
import { knownTarget } from './block.js';
import type { Compilation } from './compilation.js';
import { targetsOf, type Node } from './region.js';

export function nodeHeat(compilation: Compilation, { pc, block }: Node): number {
  return compilation.issuesAt(block.steps.at(-1)?.address ?? pc) + 1;
}

/** For the branch with number `index`. */
export function branchHeat(compilation: Compilation, node: Node, index: number): number {
  const { branches, steps } = node.block;
  const [branch, transfer] = [branches[index], node.transfers[index]];
  const heat = nodeHeat(compilation, node);
  if (branches.length <= 1) return heat;
  if (transfer.kind === 'jump' && transfer.cases.size === 0 && knownTarget(branch) !== undefined) return 0;
  const { landings } = compilation.profileAt(steps.at(-1)?.address ?? node.pc);
  if (branch.seldom) return (branch.jump ? landings : heat - landings) / 8;
  if (branch.jump) return landings + 1;
  // A hardware loop mostly goes round again.
  return branch.redirects ? heat + 1 : (heat - landings) / (branches.some(({ jump }) => jump) ? 1 : 8);
}

/** For all the ways from one node straight to another. */
export function edgeHeat(compilation: Compilation, from: Node, to: Node): number {
  let heat = 0;
  from.transfers.forEach((transfer, index) => {
    const ways = targetsOf(transfer);
    if (ways.includes(to)) heat += branchHeat(compilation, from, index) / ways.length;
  });
  return heat;
}
