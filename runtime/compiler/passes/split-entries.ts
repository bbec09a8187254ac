import type { Compilation } from '../ir/compilation.js';
import { isLoop, structure } from '../ir/loops.js';
import type { Item, Loop } from '../ir/plan.js';
import { successorsOf, type Node, type Region, type Transfer } from '../ir/region.js';

/** The copies may have as many steps as the region, and this many more. */
const SPARE_STEPS = 200;

/**
 * Gives loops a single entry, by copying what lies between their other entries and that one. A loop with several
 * needs a variable that says which is meant, and the host's optimiser then keeps few of its values in registers.
 */
export function splitEntries(region: Region, compilation: Compilation): boolean {
  const { length } = region.nodes;
  const nodes = (region.nodes = [...region.nodes]);
  for (let room = region.steps + SPARE_STEPS; ;) {
    const choices = tangledLoops(structure(compilation, nodes)).flatMap((loop) =>
      loop.entries.map((header) => ({ loop, before: nodesBefore(loop, header) })),
    );
    const [cheapest] = choices.sort((a, b) => sizeOf(a.before) - sizeOf(b.before));
    if (choices.length === 0 || (room -= sizeOf(cheapest.before)) < 0) return nodes.length > length;
    const copies = new Map([...cheapest.before].map((node) => [node, copyOf(node)]));
    nodes.push(...copies.values());
    for (const node of nodes)
      if (!cheapest.loop.nodes.has(node)) node.transfers = node.transfers.map((way) => redirected(way, copies));
  }
}

/** The outermost loops that have several entries. */
function tangledLoops(items: readonly Item[]): Loop[] {
  return items.filter(isLoop).flatMap((loop) => (loop.entries.length > 1 ? [loop] : tangledLoops(loop.body)));
}

function nodesBefore({ entries, nodes }: Loop, header: Node): Set<Node> {
  const reached = new Set(entries.filter((entry) => entry !== header));
  for (const node of reached)
    for (const next of successorsOf(node)) if (next !== header && nodes.has(next)) reached.add(next);
  return reached;
}

function sizeOf(nodes: ReadonlySet<Node>): number {
  return [...nodes].reduce((steps, { block }) => steps + block.steps.length + 1, 0);
}

/** Each branch is counted by its identity, so the copy has its own. */
function copyOf(node: Node): Node {
  return { ...node, block: { ...node.block, branches: node.block.branches.map((branch) => ({ ...branch })) } };
}

function redirected(transfer: Transfer, copies: ReadonlyMap<Node, Node>): Transfer {
  const to = (node: Node): Node => copies.get(node) ?? node;
  return transfer.kind === 'jump'
    ? { ...transfer, cases: new Map([...transfer.cases].map(([pc, node]) => [pc, to(node)])) }
    : { ...transfer, continuations: transfer.continuations.map(({ state, node }) => ({ state, node: to(node) })) };
}
