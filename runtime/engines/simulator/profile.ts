import type { CallTree } from '../../state/call-tree.js';
import type { FunctionMap } from '../../state/functions.js';

export interface FunctionProfile {
  calls: number;
  /** From its calls to their returns, without and with its callees. */
  selfCycles: number;
  totalCycles: number;
}

export interface Profile {
  readonly functions: Map<string, FunctionProfile>;
  /** Cycles by path of calls, outermost first. Recursion is folded into the first call. */
  readonly stacks: { readonly path: readonly string[]; readonly cycles: number }[];
}

export function profileOf(tree: CallTree, names: FunctionMap, cycles: number): Profile {
  const profile: Profile = { functions: new Map(), stacks: [] };
  const nodes = tree.nodes(cycles);
  const children = nodes.map((): number[] => []);
  nodes.forEach(([parent], place) => parent >= 0 && children[parent].push(place));
  const pending: [number, string[]][] = [[0, []]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [place, outer] = next;
    const [, address, calls, own] = nodes[place];
    const name = names.nameAt(address);
    const path = [...outer, name];
    const entry = profile.functions.get(name) ?? { calls: 0, selfCycles: 0, totalCycles: 0 };
    profile.functions.set(name, entry);
    entry.calls += calls;
    entry.selfCycles += own;
    for (const caller of new Set(path)) profile.functions.get(caller)!.totalCycles += own;
    if (own > 0) profile.stacks.push({ path, cycles: own });
    for (const child of children[place].toReversed()) pending.push([child, path]);
  }
  return profile;
}

/** The folded-stack text that flame graph tools read. */
export function foldStacks({ stacks }: Profile): string {
  return stacks
    .map(({ path, cycles }) => `${path.map((name) => name.replace(/[;\s]/g, '_')).join(';')} ${cycles}\n`)
    .join('');
}
