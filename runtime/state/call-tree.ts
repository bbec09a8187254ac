import { PROFILE_AREA } from './arena.js';
import { readInt64, writeInt64 } from '../base/bytes.js';

// The tree's counts and its stack lie in the arena, where compiled code works on them too.

/** i32: the address of the innermost entry of the stack. */
export const TOP = PROFILE_AREA;
/** i64: while compiled code runs, the fuel at which time was last charged. */
export const SINCE = PROFILE_AREA + 8;
/** A direct-mapped table of calls seen before. Each is three i32: the caller's node, the target and the callee's node. */
export const KNOWN_CALLS = PROFILE_AREA + 16;
export const KNOWN_CALL_BYTES = 16;
export const KNOWN_CALL_BITS = 16;
export const TARGET_HASH_FACTOR = 0x9e3779b1;
/** An i32 for the root's node, and one for each open call's. */
export const STACK_BOTTOM = KNOWN_CALLS + (KNOWN_CALL_BYTES << KNOWN_CALL_BITS);
const STACK_ENTRIES = 1 << 21;
export const STACK_FULL = STACK_BOTTOM + 4 * (STACK_ENTRIES - 1);
/** A node is known by the address of its two i64: the cycles spent there without callees, and its calls. */
const NODES = STACK_FULL + 4;
const NODE_BYTES = 16;
export const NODE_CALLS = 8;
/** Past the first number of nodes, only a function that has none gets one. Past the second, its caller stands for it. */
const MOST_PATHS = 1 << 18;
const MOST_NODES = 1 << 19;

/** One path of calls. It comes after its parent, and others name it by its place. */
export type CallNode = readonly [parent: number, address: number, calls: number, cycles: number];

export interface SavedCallTree {
  readonly nodes: readonly CallNode[];
  /** The node to go back to for each open call. */
  readonly open: readonly number[];
  readonly current: number;
  readonly since: number;
}

interface Path {
  readonly parent: number;
  readonly address: number;
  /** Its children, and the other nodes that it calls. */
  readonly callees: Map<number, number>;
}

/**
 * Cycles and calls by path. A call of a function that is already on the path goes back to that node, so recursion
 * does not grow the tree.
 */
export class CallTree {
  /** The cycle up to which time has been charged. */
  since = 0;
  private readonly view: DataView;
  private readonly words: Int32Array;
  private paths: Path[] = [];
  private readonly firstPaths = new Map<number, number>();

  constructor(buffer: ArrayBuffer, entry: number) {
    this.view = new DataView(buffer);
    this.words = new Int32Array(buffer, 0, NODES / 4);
    this.restore({ nodes: [[-1, entry, 1, 0]], open: [], current: 0, since: 0 });
  }

  /** How many calls are open. */
  get depth(): number {
    return (this.words[TOP / 4] - STACK_BOTTOM) / 4;
  }

  /** The address of the function at a depth. */
  functionAt(depth: number): number {
    return this.paths[this.placeAt(depth)].address;
  }

  call(address: number, cycle: number): void {
    const { words, view } = this;
    this.charge(cycle);
    const callee = this.prepareCall(address);
    writeInt64(view, callee + NODE_CALLS, readInt64(view, callee + NODE_CALLS) + 1);
    words[(words[TOP / 4] += 4) / 4] = callee;
  }

  return(cycle: number): void {
    this.charge(cycle);
    if (this.depth > 0) this.words[TOP / 4] -= 4;
  }

  /** Makes room on the stack, and makes the call a known one. Gives the callee's node. */
  prepareCall(address: number): number {
    const { words } = this;
    if (words[TOP / 4] === STACK_FULL) this.forgetOldest();
    const caller = words[words[TOP / 4] / 4];
    const hash = caller + (Math.imul(address, TARGET_HASH_FACTOR) >>> (32 - KNOWN_CALL_BITS)) * KNOWN_CALL_BYTES;
    const known = (KNOWN_CALLS + (hash % (KNOWN_CALL_BYTES << KNOWN_CALL_BITS))) / 4;
    if (words[known] !== caller || words[known + 1] !== (address | 0))
      words.set([caller, address, nodeOf(this.calleeOf(this.placeAt(this.depth), address))], known);
    return words[known + 2];
  }

  /** With the time up to `cycle` charged. */
  nodes(cycle: number): CallNode[] {
    const current = this.placeAt(this.depth);
    return this.paths.map(({ parent, address }, place) => [
      parent,
      address,
      readInt64(this.view, nodeOf(place) + NODE_CALLS),
      readInt64(this.view, nodeOf(place)) + (place === current ? cycle - this.since : 0),
    ]);
  }

  save(): SavedCallTree {
    const { depth, since } = this;
    const open = Array.from({ length: depth }, (_, level) => this.placeAt(level));
    return { nodes: this.nodes(since), open, current: this.placeAt(depth), since };
  }

  restore({ nodes, open, current, since }: SavedCallTree): void {
    const { words } = this;
    words.fill(0, KNOWN_CALLS / 4, STACK_BOTTOM / 4);
    this.paths = [];
    this.firstPaths.clear();
    for (const node of nodes) this.add(node);
    words.set([...open, current].map(nodeOf), STACK_BOTTOM / 4);
    words[TOP / 4] = STACK_BOTTOM + 4 * open.length;
    this.since = since;
  }

  private placeAt(depth: number): number {
    return (this.words[STACK_BOTTOM / 4 + depth] - NODES) / NODE_BYTES;
  }

  private charge(cycle: number): void {
    const { words, view } = this;
    const node = words[words[TOP / 4] / 4];
    writeInt64(view, node, readInt64(view, node) + cycle - this.since);
    this.since = cycle;
  }

  /** Calls that never return must not use up memory. */
  private forgetOldest(): void {
    const bottom = STACK_BOTTOM / 4;
    this.words.copyWithin(bottom + 1, bottom + 1 + STACK_ENTRIES / 2, bottom + STACK_ENTRIES);
    this.words[TOP / 4] -= 2 * STACK_ENTRIES;
  }

  private calleeOf(caller: number, address: number): number {
    const { paths } = this;
    let callee = paths[caller].callees.get(address) ?? caller;
    while (callee >= 0 && paths[callee].address !== address) callee = paths[callee].parent;
    if (callee >= 0) return callee;
    const other = paths.length < MOST_PATHS ? undefined : this.firstPaths.get(address);
    return other ?? (paths.length < MOST_NODES ? this.add([caller, address, 0, 0]) : caller);
  }

  private add([parent, address, calls, cycles]: CallNode): number {
    const place = this.paths.push({ parent, address, callees: new Map() }) - 1;
    if (parent >= 0) this.paths[parent].callees.set(address, place);
    if (!this.firstPaths.has(address)) this.firstPaths.set(address, place);
    writeInt64(this.view, nodeOf(place), cycles);
    writeInt64(this.view, nodeOf(place) + NODE_CALLS, calls);
    return place;
  }
}

function nodeOf(place: number): number {
  return NODES + place * NODE_BYTES;
}
