import type { Core } from '../../engines/core/core.js';
import { cyclesOf, knownTarget, type Branch } from '../ir/block.js';
import { branchHeat } from '../ir/heat.js';
import type { Node, Transfer } from '../translate/grow-region.js';

/** A way between two nodes. An absent end is the outside: other regions, the driver, or a computed jump's switch. */
export interface FlowEdge {
  readonly from?: Node;
  readonly to?: Node;
  /** The branch of `from` that it is. */
  readonly branch?: Branch;
  readonly cycles: number;
  readonly weight: number;
  /** Its count follows from the others', since as much flows out of each node as into it. */
  derived: boolean;
}

/**
 * Only the edges off a heaviest spanning tree need a counter, and only they take fuel: along the tree, the fuel's local
 * runs ahead of the truth by each node's `lead`.
 */
export interface Flow {
  readonly edges: readonly FlowEdge[];
  readonly ofBranch: ReadonlyMap<Branch, FlowEdge>;
  /** All the ways from the outside into a node, as one edge. */
  readonly intoNode: ReadonlyMap<Node, FlowEdge>;
  readonly lead: ReadonlyMap<Node | undefined, number>;
  /** Each node with the tree's edge towards the outside, furthest first. */
  readonly derivations: readonly (readonly [Node, FlowEdge])[];
}

/** The node that a branch goes straight to. */
export function directTarget(branch: Branch, transfer: Transfer): Node | undefined {
  const known = knownTarget(branch);
  return transfer.kind === 'jump' && known !== undefined ? transfer.cases.get(known) : undefined;
}

export function planFlow(core: Core, nodes: readonly Node[]): Flow {
  const ofBranch = new Map<Branch, FlowEdge>();
  const intoNode = new Map<Node, FlowEdge>();
  const enter = (to: Node): void => {
    const weight = core.code.at(to.pc).counts.issues;
    intoNode.set(to, { to, cycles: 0, weight: to === nodes[0] ? weight / 2 : weight, derived: false });
  };
  enter(nodes[0]);
  for (const from of nodes) {
    const { branches, steps, choice } = from.block;
    const cycles = cyclesOf(steps) + cyclesOf(choice?.[1] ?? []);
    from.transfers.forEach((transfer, i) => {
      const branch = branches.at(i);
      const to = branch && directTarget(branch, transfer);
      if (transfer.kind === 'call') transfer.continuations.forEach(({ node }) => enter(node));
      else if (!to) transfer.cases.forEach(enter);
      if (!branch) return;
      const weight = branchHeat(core, from, i);
      ofBranch.set(branch, { from, to, branch, cycles: cycles + branch.penalty, weight, derived: false });
    });
  }
  const edges = [...ofBranch.values(), ...intoNode.values()];
  return { edges, ofBranch, intoNode, ...walk(spanningTree(edges)) };
}

function spanningTree(edges: readonly FlowEdge[]): FlowEdge[] {
  const parents = new Map<Node | undefined, Node | undefined>();
  const rootOf = (node: Node | undefined): Node | undefined => {
    if (!parents.has(node)) return node;
    const root = rootOf(parents.get(node));
    parents.set(node, root);
    return root;
  };
  return edges
    .toSorted((a, b) => b.weight - a.weight)
    .filter((edge) => {
      const [a, b] = [rootOf(edge.from), rootOf(edge.to)];
      if (a !== b) parents.set(a, b);
      return (edge.derived = a !== b);
    });
}

function walk(tree: readonly FlowEdge[]): Pick<Flow, 'lead' | 'derivations'> {
  const touching = new Map<Node | undefined, FlowEdge[]>();
  for (const edge of tree) {
    for (const end of [edge.from, edge.to]) {
      if (touching.has(end)) touching.get(end)!.push(edge);
      else touching.set(end, [edge]);
    }
  }
  const lead = new Map<Node | undefined, number>([[undefined, 0]]);
  const derivations: [Node, FlowEdge][] = [];
  for (const [node, own] of lead) {
    for (const edge of touching.get(node)!) {
      const other = edge.from === node ? edge.to : edge.from;
      if (lead.has(other)) continue;
      lead.set(other, edge.from === node ? own + edge.cycles : own - edge.cycles);
      derivations.push([other!, edge]);
    }
  }
  return { lead, derivations: derivations.reverse() };
}
