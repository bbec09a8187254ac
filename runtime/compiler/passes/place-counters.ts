import { cyclesIn } from '../../timing/counts.js';
import type { Branch } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { branchHeat } from '../ir/heat.js';
import type { Flow, FlowEdge } from '../ir/plan.js';
import { directTarget, type Node, type Region } from '../ir/region.js';
import { cyclesOf } from '../protocol/records.js';

/** Chooses the edges that count and take fuel: the coldest from which the counts of all others follow. */
export function placeCounters(region: Region, compilation: Compilation): boolean {
  const { nodes } = region;
  const ofBranch = new Map<Branch, FlowEdge>();
  const intoNode = new Map<Node, FlowEdge>();
  const enter = (to: Node): void => {
    const weight = compilation.issuesAt(to.pc);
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
      const weight = branchHeat(compilation, from, i);
      ofBranch.set(branch, { from, to, branch, cycles: cycles + cyclesIn(branch.charges), weight, derived: false });
    });
  }
  const edges = [...ofBranch.values(), ...intoNode.values()];
  region.flow = { edges, ofBranch, intoNode, ...walk(spanningTree(edges)) };
  return edges.some(({ derived, from, to }) => derived && from && to);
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
