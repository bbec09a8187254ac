import type { Site } from '../../engines/core/site.js';
import {
  EMPTY_PIPELINE,
  leftoverName,
  settle,
  specOf,
  stateKey,
  type Leftover,
  type PipelineState,
} from '../protocol/pipeline-state.js';
import { translateBlock } from './block-translator.js';
import { knownTarget, type Block, type Branch, type Compilation } from '../ir/block.js';

export interface Entry {
  readonly pc: number;
  readonly state: PipelineState;
}

/** A block in a region, specialised on what is in flight when it is entered. */
export interface Node {
  readonly pc: number;
  /** What its copies differ in. */
  readonly specialised: PipelineState;
  /** That, with the leftovers that run behind a test. */
  state: PipelineState;
  /** The return addresses of the inlined calls that it lies in. */
  readonly returns: readonly number[];
  block: Block;
  /** One for each branch, or one for its stop. */
  transfers: Transfer[];
}

/** Where a call goes on when it comes back to `returnPc` in a known state. */
export interface Continuation {
  readonly state: PipelineState;
  readonly node: Node;
}

export type Transfer =
  /** To the node for its target, or else out of the region. `grows` if a later translation could take in more. */
  | { readonly kind: 'jump'; readonly cases: ReadonlyMap<number, Node>; readonly grows: boolean }
  /** To another region, or to the interpreter after a stop, and then back. */
  | {
      readonly kind: 'call';
      /** Where it is expected to go. */
      readonly callees: readonly Entry[];
      readonly returnPc: number;
      readonly continuations: readonly Continuation[];
      readonly grows: boolean;
    };

export interface Region {
  readonly entry: Entry;
  /** The first is entered. */
  readonly nodes: readonly Node[];
  readonly steps: number;
  /** It ran out of room. */
  readonly full: boolean;
}

/** How far a region reaches. */
export interface Policy {
  readonly mostSteps: number;
  /** Leftovers never make a duplicate. */
  readonly guards: boolean;
  readonly mayGrow: boolean;
  includes(site: Site, entry: Entry, branch: Branch | undefined): boolean;
  /** Whether to follow a conditional jump that lands after `last`. */
  follows(last: Site, branch: Branch): boolean;
  /** Where a computed jump is expected to go. */
  targetsOf(jump: Site): readonly number[];
  /** A computed call with more targets than this expects none of them. */
  readonly mostCallees: number;
  /** The states in which the callees, or the interpreter, are expected to come back. */
  statesAt(returnPc: number, callees: readonly Entry[]): readonly PipelineState[];
  /** `steps` is the region's size so far. */
  inlines(callee: Entry, call: Site, caller: Node, steps: number): boolean;
}

/** Past this many copies of an address, its leftovers are guarded; past the second number, the region is left. */
const MOST_DUPLICATES = 8;
const MOST_COPIES = 32;
const MOST_CONTINUATIONS = 6;
const MOST_INLINED_TARGETS = 2;

export function growRegion(compilation: Compilation, entry: Entry, policy: Policy): Region {
  return new RegionGrower(compilation, policy).build(entry);
}

export function successorsOf({ transfers }: Node): Node[] {
  return transfers.flatMap((transfer) =>
    transfer.kind === 'jump' ? [...transfer.cases.values()] : transfer.continuations.map(({ node }) => node),
  );
}

export function reachedFrom(first: Node): Node[] {
  const reached = new Set([first]);
  for (const node of reached) for (const next of successorsOf(node)) reached.add(next);
  return [...reached];
}

export function jumpTargets({ transfers }: Node): Node[] {
  return transfers.flatMap((transfer) => (transfer.kind === 'jump' ? [...transfer.cases.values()] : []));
}

class RegionGrower {
  private readonly nodes = new Map<string, Node>();
  private readonly copies = new Map<string, number>();
  private readonly waiting = new Set<Node>();
  private steps = 0;
  private full = false;
  /** Whether the transfer being linked left out something that could be taken in later. */
  private missed = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly policy: Policy,
  ) {}

  build(entry: Entry): Region {
    const first = this.nodeFor(entry, [])!;
    while (this.waiting.size > 0) {
      const node = this.hottestWaiting();
      this.waiting.delete(node);
      node.block = translateBlock(this.compilation, node.pc, node.state);
      this.steps += node.block.steps.length + 1;
      node.transfers = node.block.stop
        ? [this.afterStop(node)]
        : node.block.branches.map((branch) => this.link(node, branch));
    }
    // A node that was translated again with more guards may have left its old successors behind.
    return { entry, nodes: reachedFrom(first), steps: this.steps, full: this.full };
  }

  private hottestWaiting(): Node {
    let [best, bestHeat]: [Node | undefined, number] = [undefined, -1];
    for (const node of this.waiting) {
      const heat = this.compilation.core.code.at(node.pc).counts.issues;
      if (heat > bestHeat) [best, bestHeat] = [node, heat];
    }
    return best!;
  }

  private link(node: Node, branch: Branch): Transfer {
    const { policy } = this;
    const { jump, state } = branch;
    const known = knownTarget(branch);
    let { returns } = node;
    let targets = known === undefined ? policy.targetsOf(jump!.from) : [known];
    if (jump && branch.condition.constant === undefined && !policy.follows(this.lastSite(node), branch)) {
      this.missed = true;
      return { kind: 'jump', cases: new Map(), grows: this.mayGrow() };
    }
    if (jump?.kind === 'call') {
      const callees = targets.length > policy.mostCallees ? [] : targets.map((pc) => this.settled(pc, state));
      const few = callees.length > 0 && callees.length <= MOST_INLINED_TARGETS;
      if (!few || this.full || !callees.every((callee) => policy.inlines(callee, jump.from, node, this.steps)))
        return this.call(node, jump.skipped, callees, state);
      returns = [...returns, jump.skipped];
    } else if (jump?.kind === 'return' && (returns.length > 0 || known === undefined)) {
      targets = returns.slice(-1);
      returns = returns.slice(0, -1);
    }
    this.missed = known === undefined && jump!.kind !== 'return';
    const cases = new Map<number, Node>();
    for (const pc of targets) {
      const next = this.reach(this.settled(pc, state), returns, branch);
      if (next) cases.set(pc, next);
    }
    this.steps += cases.size >> 2;
    return { kind: 'jump', cases, grows: this.mayGrow() };
  }

  private lastSite({ block }: Node): Site {
    return this.compilation.core.code.at(block.steps.at(-1)!.address);
  }

  private afterStop(node: Node): Transfer {
    const { pc, state } = node.block.stop!;
    const site = this.compilation.siteAt(pc);
    if (site.fault || state.jumps.length > 0) return { kind: 'jump', cases: new Map(), grows: false };
    return this.call(node, site.nextPc, [], state);
  }

  private call(node: Node, returnPc: number, callees: readonly Entry[], { loops }: PipelineState): Transfer {
    const expected = [...this.policy.statesAt(returnPc, callees), { ...EMPTY_PIPELINE, loops }];
    const states = [...new Map(expected.map((state) => [stateKey(state), state])).values()];
    this.missed = states.length < MOST_CONTINUATIONS;
    const continuations = states.slice(-MOST_CONTINUATIONS).flatMap((state) => {
      const next = this.reach(this.settled(returnPc, state), node.returns, undefined);
      return next ? [{ state, node: next }] : [];
    });
    return { kind: 'call', callees, returnPc, continuations, grows: this.mayGrow() };
  }

  private mayGrow(): boolean {
    return this.missed && this.policy.mayGrow && !this.full;
  }

  private settled(pc: number, state: PipelineState): Entry {
    const { compilation } = this;
    return { pc, state: settle(compilation.core, state, pc, (address) => compilation.siteAt(address)) };
  }

  private reach(entry: Entry, returns: readonly number[], branch: Branch | undefined): Node | undefined {
    const { policy } = this;
    const isNew = !this.copies.has(`${entry.pc} ${returns.join()}`);
    // The end of a hardware loop is reached before anything there has run.
    const turns = entry.state.loops.at(-1)?.end === entry.pc;
    if (isNew && !turns && !policy.includes(this.compilation.core.code.at(entry.pc), entry, branch)) {
      this.missed = true;
      return undefined;
    }
    return this.nodeFor(entry, returns);
  }

  private nodeFor({ pc, state }: Entry, returns: readonly number[]): Node | undefined {
    const place = `${pc} ${returns.join()}`;
    const copies = this.copies.get(place) ?? 0;
    let specialised = state;
    let key = `${place} ${stateKey(state)}`;
    const guards = this.policy.guards || (copies >= MOST_DUPLICATES && !this.nodes.has(key));
    if (guards) {
      specialised = { ...state, leftovers: state.leftovers.filter((leftover) => !this.canGuard(leftover)) };
      key = `${place} guards ${stateKey(specialised)}`;
    }
    let node = this.nodes.get(key);
    if (!node) {
      this.full ||= this.steps + 4 * this.waiting.size > this.policy.mostSteps;
      if (this.full || copies >= MOST_COPIES) return undefined;
      node = { pc, specialised, state: specialised, returns, block: undefined as never, transfers: [] };
      this.nodes.set(key, node);
      this.copies.set(place, copies + 1);
      this.waiting.add(node);
    }
    if (guards) this.addGuards(node, state);
    return node;
  }

  /** A leftover that may still jump decides where the block ends, so it cannot hide behind a test. */
  private canGuard(leftover: Leftover): boolean {
    return specOf(this.compilation.core, leftover).delaySlots === undefined;
  }

  private addGuards(node: Node, { leftovers }: PipelineState): void {
    const known = new Set(node.state.leftovers.map(leftoverName));
    const added = leftovers.filter((leftover) => !known.has(leftoverName(leftover)));
    if (added.length === 0) return;
    const all = [...node.state.leftovers, ...added.map((leftover) => ({ ...leftover, guarded: true }))];
    all.sort((a, b) => b.stage - a.stage || a.address - b.address || a.index - b.index);
    node.state = { ...node.state, leftovers: all };
    this.waiting.add(node);
  }
}
