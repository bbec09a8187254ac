// What passes work out about a region, for the writer of WebAssembly.
import type { Window } from '../protocol/request.js';
import type { Branch } from './block.js';
import type { Node } from './region.js';

/** Only `header` is reached by going back. With other `entries` as well, a variable says which is meant. */
export interface Loop {
  readonly header: Node;
  readonly entries: readonly Node[];
  readonly nodes: ReadonlySet<Node>;
  readonly body: readonly Item[];
}

export type Item = Node | Loop;

/** A sum of multiples of the register slots as a turn of a loop finds them, plus `offset`, plus at most `spread`. */
export interface Linear {
  readonly terms: ReadonlyMap<number, number>;
  readonly offset: number;
  readonly spread: number;
  /** It holds only modulo the size of the data memory, as for a pointer that is no wider than an address. */
  readonly wraps?: boolean;
}

/** The addresses that some accesses take in a turn. They grow by `stride` with each. */
export interface Sweep extends Linear {
  readonly window: Window;
  readonly stride: number;
}

export interface Strides {
  readonly sweeps: readonly Sweep[];
  /** A turn takes at least this long, so the fuel tells how many there can have been. */
  readonly leastCycles: number;
}

/** A way between two nodes. An absent end is the outside: other regions, the driver, or a computed jump's switch. */
export interface FlowEdge {
  readonly from?: Node;
  readonly to?: Node;
  /** The branch of `from` that it is. */
  readonly branch?: Branch;
  readonly cycles: number;
  /** How often it is expected to be taken. */
  readonly weight: number;
  /** Its count follows from the others', since as much flows out of each node as into it. */
  derived: boolean;
}

/**
 * The derived edges make a spanning tree, and run no code. Only the other edges have a counter and take fuel, so at
 * the start of a node some cycles have passed that the fuel does not show yet: the node's `lead`.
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

/** The cycles that an edge takes off the fuel. */
export function fuelTaken({ lead }: Flow, { from, to, cycles }: FlowEdge): number {
  return lead.get(from)! + cycles - lead.get(to)!;
}
