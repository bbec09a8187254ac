import type { Compilation } from './compilation.js';
import { edgeHeat, nodeHeat } from './heat.js';
import type { Item, Loop } from './plan.js';
import { makesCall, successorsOf, type Node } from './region.js';

export const isLoop = (item: Item): item is Loop => 'header' in item;

/** The turns of a loop that are this many times as frequent as the others are a loop of their own. */
const NESTING_RATIO = 3;

/** Orders a region's nodes and nests them in loops, so that every other edge goes forward. */
export function structure(compilation: Compilation, nodes: readonly Node[]): Item[] {
  const successors = new Map(nodes.map((node) => [node, successorsOf(node)]));

  const arrange = (inside: ReadonlySet<Node>, roots: readonly Node[], header: Node | undefined): Item[] => {
    const edgesOf = (node: Node): Node[] => successors.get(node)!.filter((next) => next !== header && inside.has(next));
    const entered = new Set(roots);
    return components(roots, edgesOf).map((component) => {
      const entries = component.filter((node) => entered.has(node));
      for (const node of component) for (const next of edgesOf(node)) entered.add(next);
      if (component.length === 1 && !edgesOf(component[0]).includes(component[0])) return component[0];
      return loopOf(new Set(component), entries);
    });
  };

  const loopOf = (members: ReadonlySet<Node>, entries: readonly Node[]): Loop => {
    const [header] = entries;
    const inner = entries.length === 1 ? hotCycle(compilation, members, header, successors) : members;
    if (inner.size === members.size)
      return { header, entries, nodes: members, body: arrange(members, entries, header) };
    const rest = new Set([...members].filter((node) => !inner.has(node)));
    const roots = [...inner].flatMap((node) => successors.get(node)!).filter((next) => rest.has(next));
    return { header, entries, nodes: members, body: [loopOf(inner, entries), ...arrange(rest, roots, header)] };
  };
  return arrange(new Set(nodes), [nodes[0]], undefined);
}

/**
 * The nodes on a loop's most frequent ways round. When a region starts in an inner loop, the outer loop has the same
 * header, and only the profile can tell the two apart.
 */
function hotCycle(
  compilation: Compilation,
  members: ReadonlySet<Node>,
  header: Node,
  successors: ReadonlyMap<Node, readonly Node[]>,
): ReadonlySet<Node> {
  const latches = [...members].filter((node) => successors.get(node)!.includes(header));
  if (latches.length === 1) return members;
  const heats = new Map(latches.map((latch) => [latch, edgeHeat(compilation, latch, header)]));
  const total = latches.reduce((sum, latch) => sum + heats.get(latch)!, 0);
  const cycle = new Set<Node>();
  let heat = 0;
  for (const latch of latches.sort((a, b) => heats.get(b)! - heats.get(a)!)) {
    cycle.add(latch);
    if ((heat += heats.get(latch)!) >= NESTING_RATIO * (total - heat)) break;
  }
  for (const node of cycle)
    for (const earlier of node === header ? [] : members)
      if (successors.get(earlier)!.includes(node)) cycle.add(earlier);
  return cycle;
}

/** How often a loop's header runs each time that the loop is entered. */
export function turnsOf(compilation: Compilation, { header, nodes }: Loop): number {
  const heat = nodeHeat(compilation, header);
  const back = [...nodes].reduce((sum, node) => sum + edgeHeat(compilation, node, header), 0);
  return heat / Math.max(heat - back, 1);
}

export function hasCalls({ nodes }: Loop): boolean {
  return [...nodes].some(makesCall);
}

export function flatten(items: readonly Item[]): Node[] {
  return items.flatMap((item) => (isLoop(item) ? flatten(item.body) : [item]));
}

export function loopsIn(items: readonly Item[]): Loop[] {
  return items.filter(isLoop).flatMap((loop) => [loop, ...loopsIn(loop.body)]);
}

/** The small loops of a region, once they have been found. */
export function smallLoopsIn(items: readonly Item[]): Loop[] {
  return loopsIn(items).filter((loop) => loop.header.smallLoop === loop);
}

/** Tarjan's strongly connected components, in topological order. A region's size bounds the recursion. */
function components(roots: readonly Node[], edgesOf: (node: Node) => Node[]): Node[][] {
  const found: Node[][] = [];
  const stack: Node[] = [];
  const order = new Map<Node, number>();
  const visit = (node: Node): number => {
    const position = stack.push(node) - 1;
    order.set(node, position);
    let lowest = position;
    for (const next of edgesOf(node)) lowest = Math.min(lowest, order.get(next) ?? visit(next));
    if (lowest < position) return lowest;
    const component = stack.splice(position);
    for (const member of component) order.set(member, Infinity);
    found.push(component);
    return Infinity;
  };
  for (const root of roots) if (!order.has(root)) visit(root);
  return found.reverse();
}
