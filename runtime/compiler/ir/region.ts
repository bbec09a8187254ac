// A region is a graph of blocks that becomes one WebAssembly function. The fields that are not read-only are those
// that passes change; `verify.ts` lists what must hold between them.
import type { Entry, PipelineState } from '../protocol/pipeline-state.js';
import { knownTarget, type Block, type Branch } from './block.js';
import type { Flow, Item, Loop, Strides } from './plan.js';

export interface Region {
  readonly entry: Entry;
  /** Its size as it was grown. */
  readonly steps: number;
  /** It ran out of room. */
  readonly full: boolean;
  /** The first is entered. */
  nodes: readonly Node[];
  /** From `nest-loops`: the nodes in the order of their code. */
  items: readonly Item[];
  /** From `hoist-checks`: what is checked before a small loop. */
  readonly strides: Map<Loop, Strides>;
  /** From `place-fuel-checks`: the nodes that check the fuel, each with the most cycles until the next check. */
  readonly fuelChecks: Map<Node, number>;
  /** From `place-counters`. */
  flow: Flow | undefined;
}

/** A block in a region, specialised on what is in flight when it is entered. */
export interface Node {
  readonly pc: number;
  /** What the nodes at its address differ in. */
  readonly specialised: PipelineState;
  /** That, with the leftovers that run behind a test. */
  state: PipelineState;
  /** The return addresses of the inlined calls that it lies in. */
  readonly returns: readonly number[];
  block: Block;
  /** One for each branch, or one for its stop. */
  transfers: Transfer[];
  /** From `find-small-loops`: the one that it lies in. */
  smallLoop: Loop | undefined;
  /** From `count-uses`: how often each value is used, by id. One that is not is never computed. */
  uses: Uint32Array;
  /** From `hold-registers`: the slots that are in locals when it is entered. */
  held: ReadonlySet<number>;
  /** Those of them that the register file may not have yet. A small loop saves its own only when it is left. */
  unsaved: ReadonlySet<number>;
}

/** Where a call goes on when it comes back in a known state. */
export interface Continuation {
  readonly state: PipelineState;
  readonly node: Node;
}

/** To the node for its target, or else out of the region. */
export interface JumpTransfer {
  readonly kind: 'jump';
  readonly cases: ReadonlyMap<number, Node>;
  /** A later translation could take in more. */
  readonly grows: boolean;
}

/** To another region, or to the interpreter after a stop, and then back to `returnPc`. */
export interface CallTransfer {
  readonly kind: 'call';
  /** Where it is expected to go. */
  readonly callees: readonly Entry[];
  readonly returnPc: number;
  readonly continuations: readonly Continuation[];
  readonly grows: boolean;
}

export type Transfer = JumpTransfer | CallTransfer;

const NO_SLOTS: ReadonlySet<number> = new Set();
const NOT_COUNTED = new Uint32Array();

/** Its block and transfers are filled in when it is translated. */
export function newNode(pc: number, state: PipelineState, returns: readonly number[]): Node {
  const block = undefined as never;
  const [uses, held, unsaved] = [NOT_COUNTED, NO_SLOTS, NO_SLOTS];
  return { pc, specialised: state, state, returns, block, transfers: [], smallLoop: undefined, uses, held, unsaved };
}

export function newRegion(entry: Entry, first: Node, steps: number, full: boolean): Region {
  const nodes = reachedFrom(first);
  return { entry, steps, full, nodes, items: [], strides: new Map(), fuelChecks: new Map(), flow: undefined };
}

export function targetsOf(transfer: Transfer): Node[] {
  return transfer.kind === 'jump' ? [...transfer.cases.values()] : transfer.continuations.map(({ node }) => node);
}

export function successorsOf({ transfers }: Node): Node[] {
  return transfers.flatMap(targetsOf);
}

/** The successors that are reached without a call. */
export function jumpTargets({ transfers }: Node): Node[] {
  return transfers.flatMap((transfer) => (transfer.kind === 'jump' ? targetsOf(transfer) : []));
}

export function reachedFrom(first: Node): Node[] {
  const reached = new Set([first]);
  for (const node of reached) for (const next of successorsOf(node)) reached.add(next);
  return [...reached];
}

/** The node that a branch goes straight to. */
export function directTarget(branch: Branch, transfer: Transfer): Node | undefined {
  const known = knownTarget(branch);
  return transfer.kind === 'jump' && known !== undefined ? transfer.cases.get(known) : undefined;
}

/** The addresses of its blocks, but for those of inlined callees. */
export function heldBlocks({ nodes }: Region): number[] {
  return nodes.filter(({ returns }) => returns.length === 0).map(({ pc }) => pc);
}

export function makesCall({ transfers }: Node): boolean {
  return transfers.some(({ kind }) => kind === 'call');
}
