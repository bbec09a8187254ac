import { PROFILE_AREA } from './arena.js';
import { readInt64 } from '../base/bytes.js';

// Compiled code works on the tree's stack and edges, which lie in the arena. An edge is a caller's node with a callee's.
// A call adds the fuel to its edge and a return subtracts it, so the edge sums the cycles that were spent beyond it.

/** i32: the address of the innermost entry of the stack. The host would confuse the start of a page with the registers. */
export const TOP = PROFILE_AREA + 0x800;
/** i64: the fuel at a call that compiled code has made, but not yet put on the stack. */
export const DEFERRED_FUEL = TOP + 8;
/** i64: 0, or one more than that call's target if compiled code was left before it got there. */
export const DEFERRED_TARGET = TOP + 16;
/** The address of an edge, as an i32, for the root and for each open call. */
export const STACK_BOTTOM = TOP + 24;
const STACK_ENTRIES = 1 << 21;
export const STACK_FULL = STACK_BOTTOM + 4 * (STACK_ENTRIES - 1);

const EDGES = STACK_FULL + 4;
export const EDGE_BYTES = 24;
/** An edge starts with two i64: its cycles and its calls. */
export const [EDGE_CYCLES, EDGE_CALLS] = [0, 8];
/**
 * Its other two i32 are an entry of a table of known calls: a target, and the edge that a call of it takes, or 0. The
 * entry for a call lies `knownOffset(target)` past the edge on top of the stack, so its target alone identifies it.
 */
export const [KNOWN_TARGET, KNOWN_EDGE] = [16, 20];
export const TARGET_HASH_BITS = 16;
export const TARGET_HASH_FACTOR = 0x9e3779b1;
const KNOWN_REACH = EDGE_BYTES << TARGET_HASH_BITS;

/** Past the first number of nodes, only a function that has none gets one. Past the second, its caller stands for it. */
const MOST_PATHS = 1 << 18;
const MOST_NODES = 1 << 19;
/** When there are this many edges, only those of open calls are kept, and no more than the second number. */
const MOST_EDGES = 1 << 20;
const MOST_OPEN_EDGES = 7 << 17;

export function knownOffset(target: number): number {
  return (Math.imul(target, TARGET_HASH_FACTOR) >>> (32 - TARGET_HASH_BITS)) * EDGE_BYTES;
}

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
  readonly children: Map<number, number>;
  calls: number;
  /** Without its callees. */
  cycles: number;
  /** The fuel with which compiled code came to it, less that with which it left. Its edges hold the rest of this sum. */
  fuel: bigint;
}

/**
 * Cycles and calls by path. A call of a function that is already on the path goes back to that node, so recursion
 * does not grow the tree.
 */
export class CallTree {
  /** The cycle up to which time has been charged, and the node that was running then. */
  private since = 0;
  private current!: Path;
  private readonly view: DataView;
  private readonly words: Int32Array;
  private paths: Path[] = [];
  private readonly firstPaths = new Map<number, number>();
  private edges: (readonly [caller: number, callee: number])[] = [];
  /** The address of each edge, by `pairOf` its ends. */
  private readonly edgeAddresses = new Map<number, number>();

  constructor(buffer: ArrayBuffer, entry: number) {
    this.view = new DataView(buffer);
    this.words = new Int32Array(buffer, 0, (edgeAt(MOST_EDGES) + KNOWN_REACH) / 4);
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
    const { words } = this;
    const edge = this.prepareCall(address);
    words[(words[TOP / 4] += 4) / 4] = edge;
    this.switchAt(cycle);
    this.current.calls++;
  }

  return(cycle: number): void {
    if (this.depth > 0) this.words[TOP / 4] -= 4;
    this.switchAt(cycle);
  }

  /** Catches up with compiled code, which started in `cycle` with the fuel `given`, and has stopped with `left`. */
  afterCompiled(cycle: number, given: number, left: number): void {
    const { view } = this;
    const deferred = readInt64(view, DEFERRED_TARGET);
    const reached = deferred > 0 ? readInt64(view, DEFERRED_FUEL) : left;
    this.current.fuel += BigInt(given);
    this.switchAt(cycle);
    this.current.fuel -= BigInt(reached);
    this.since += given - reached;
    if (deferred === 0) return;
    view.setBigInt64(DEFERRED_TARGET, 0n);
    this.call(deferred - 1, this.since);
  }

  /** Makes room on the stack, and makes the call a known one. Gives its edge. */
  prepareCall(address: number): number {
    const { words } = this;
    if (words[TOP / 4] === STACK_FULL) this.rebuild(withoutOldest(this.stack()));
    const known = words[words[TOP / 4] / 4] + knownOffset(address);
    const [target, edge] = [(known + KNOWN_TARGET) / 4, (known + KNOWN_EDGE) / 4];
    if (words[target] === (address | 0) && words[edge] !== 0) return words[edge];
    if (this.edges.length === MOST_EDGES) {
      this.rebuild(this.stack());
      return this.prepareCall(address);
    }
    const caller = this.placeAt(this.depth);
    words[target] = address;
    return (words[edge] = this.edgeBetween(caller, this.calleeOf(caller, address)));
  }

  /** With the time up to `cycle` charged. */
  nodes(cycle: number): CallNode[] {
    this.emptyEdges();
    return this.paths.map((path) => [
      path.parent,
      path.address,
      path.calls,
      path.cycles + Number(BigInt.asIntN(64, path.fuel)) + (path === this.current ? cycle - this.since : 0),
    ]);
  }

  save(cycle: number): SavedCallTree {
    const open = this.stack();
    const current = open.pop()!;
    return { nodes: this.nodes(cycle), open, current, since: cycle };
  }

  restore({ nodes, open, current, since }: SavedCallTree): void {
    [this.paths, this.edges] = [[], []];
    this.firstPaths.clear();
    for (const node of nodes) this.add(node);
    this.rebuild([...open, current]);
    this.view.setBigInt64(DEFERRED_TARGET, 0n);
    this.current = this.paths[current];
    this.since = since;
  }

  private placeAt(depth: number): number {
    return this.edges[(this.words[STACK_BOTTOM / 4 + depth] - EDGES) / EDGE_BYTES][1];
  }

  /** The root's node, and that of each open call. */
  private stack(): number[] {
    return Array.from({ length: this.depth + 1 }, (_, level) => this.placeAt(level));
  }

  /** Charges the time up to `cycle`, from when the node on top of the stack runs. */
  private switchAt(cycle: number): void {
    this.current.cycles += cycle - this.since;
    this.current = this.paths[this.placeAt(this.depth)];
    this.since = cycle;
  }

  /** Moves what compiled code has counted on the edges to their nodes. */
  private emptyEdges(): void {
    const { view, paths } = this;
    this.edges.forEach(([caller, callee], index) => {
      const edge = edgeAt(index);
      const cycles = view.getBigInt64(edge + EDGE_CYCLES, true);
      paths[caller].fuel -= cycles;
      paths[callee].fuel += cycles;
      paths[callee].calls += readInt64(view, edge + EDGE_CALLS);
      this.clearCounts(edge);
    });
  }

  private clearCounts(edge: number): void {
    this.view.setBigInt64(edge + EDGE_CYCLES, 0n);
    this.view.setBigInt64(edge + EDGE_CALLS, 0n);
  }

  /** Starts again with no edges but those between the nodes of `stack`. */
  private rebuild(stack: readonly number[]): void {
    const { words } = this;
    const callerAt = (level: number): number => stack[Math.max(level - 1, 0)];
    while (new Set(stack.map((place, level) => pairOf(callerAt(level), place))).size > MOST_OPEN_EDGES)
      stack = withoutOldest(stack);
    this.emptyEdges();
    this.edges = [];
    this.edgeAddresses.clear();
    words.fill(0, EDGES / 4, (EDGES + KNOWN_REACH) / 4);
    stack.forEach((place, level) => (words[STACK_BOTTOM / 4 + level] = this.edgeBetween(callerAt(level), place)));
    words[TOP / 4] = STACK_BOTTOM + 4 * (stack.length - 1);
  }

  private edgeBetween(caller: number, callee: number): number {
    let edge = this.edgeAddresses.get(pairOf(caller, callee));
    if (edge !== undefined) return edge;
    edge = edgeAt(this.edges.push([caller, callee]) - 1);
    this.edgeAddresses.set(pairOf(caller, callee), edge);
    // The arena may have been used before, so each part is cleared as it comes within reach.
    this.words.fill(0, (edge + KNOWN_REACH) / 4, (edge + KNOWN_REACH + EDGE_BYTES) / 4);
    return edge;
  }

  private calleeOf(caller: number, address: number): number {
    const { paths } = this;
    let callee = paths[caller].children.get(address) ?? caller;
    while (callee >= 0 && paths[callee].address !== address) callee = paths[callee].parent;
    if (callee >= 0) return callee;
    const other = paths.length < MOST_PATHS ? undefined : this.firstPaths.get(address);
    return other ?? (paths.length < MOST_NODES ? this.add([caller, address, 0, 0]) : caller);
  }

  private add([parent, address, calls, cycles]: CallNode): number {
    const place = this.paths.push({ parent, address, children: new Map(), calls, cycles, fuel: 0n }) - 1;
    if (parent >= 0) this.paths[parent].children.set(address, place);
    if (!this.firstPaths.has(address)) this.firstPaths.set(address, place);
    return place;
  }
}

function edgeAt(index: number): number {
  return EDGES + index * EDGE_BYTES;
}

function pairOf(caller: number, callee: number): number {
  return callee * MOST_NODES + caller;
}

/** Calls that never return must not use up memory, so the older half is forgotten. */
function withoutOldest(stack: readonly number[]): number[] {
  return stack.toSpliced(1, stack.length >> 1);
}
