// How often the parts of a region run, from what has been counted at their addresses.
import type { Core } from '../../engines/core/core.js';
import { knownTarget } from './block.js';
import type { Node } from '../translate/grow-region.js';

export function nodeHeat({ code }: Core, { pc, block }: Node): number {
  return code.at(block.steps.at(-1)?.address ?? pc).counts.issues + 1;
}

/** For the branch with number `index`. */
export function branchHeat(core: Core, node: Node, index: number): number {
  const { branches, steps } = node.block;
  const [branch, transfer] = [branches[index], node.transfers[index]];
  const heat = nodeHeat(core, node);
  if (branches.length <= 1) return heat;
  if (transfer.kind === 'jump' && transfer.cases.size === 0 && knownTarget(branch) !== undefined) return 0;
  const { landings } = core.code.at(steps.at(-1)?.address ?? node.pc).profile;
  if (branch.jump) return landings + 1;
  // A hardware loop mostly goes round again.
  return branch.redirects ? heat + 1 : (heat - landings) / (branches.some(({ jump }) => jump) ? 1 : 8);
}

/** For all the ways from one node straight to another. */
export function edgeHeat(core: Core, from: Node, to: Node): number {
  let heat = 0;
  from.transfers.forEach((transfer, index) => {
    const ways =
      transfer.kind === 'jump' ? [...transfer.cases.values()] : transfer.continuations.map(({ node }) => node);
    if (ways.includes(to)) heat += branchHeat(core, from, index) / ways.length;
  });
  return heat;
}
