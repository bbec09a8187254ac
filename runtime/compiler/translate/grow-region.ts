import { targetsOf } from '../../state/site-profile.js';
import { knownTarget, type Branch } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { newNode, newRegion, type Node, type Region, type Transfer } from '../ir/region.js';
import {
  EMPTY_PIPELINE,
  leftoverName,
  specOf,
  stateKey,
  type Entry,
  type Leftover,
  type PipelineState,
} from '../protocol/pipeline-state.js';
import { translateBlock } from './block-translator.js';

/** How far a region reaches. Bundles go by their address. */
export interface Policy {
  readonly mostSteps: number;
  /** Ways out are recorded, so that a later translation can take in what they lead to. */
  readonly mayGrow: boolean;
  includes(entry: Entry): boolean;
  /** See `Holders`. It is not asked about the entry, or inside an inlined callee. */
  mayHold(pc: number): boolean;
  /** Where a computed jump is expected to go. */
  targetsOf(jump: number): readonly number[];
  /** A computed call with more targets than this expects none of them. */
  readonly mostCallees: number;
  /** `steps` is the region's size so far. */
  inlines(callee: Entry, call: number, caller: Node, steps: number): boolean;
}

/** A function that does not fit runs in overlapping pieces, but the host's optimiser takes more than linear time. */
const MOST_STEPS = 8000;
/** The same, where single steps are large, as with wide vectors. */
const MOST_VALUES = 150_000;
/** Each costs a comparison and a call. */
const MOST_EXPECTED_CALLEES = 3;
/** Past this many copies of an address, its leftovers are guarded; past the second number, the region is left. */
const MOST_DUPLICATES = 8;
const MOST_COPIES = 32;
const MOST_CONTINUATIONS = 6;
const MOST_INLINED_TARGETS = 2;

/** Translates the block at `entry`, and then those that it leads to, hottest first, as far as the policy allows. */
export function growRegion(
  compilation: Compilation,
  entry: Entry,
  choices: Partial<Policy> & Pick<Policy, 'includes'>,
): Region {
  const policy: Policy = {
    mostSteps: MOST_STEPS,
    mayGrow: true,
    mayHold: () => true,
    targetsOf: (jump) => targetsOf(compilation.profileAt(jump)),
    mostCallees: MOST_EXPECTED_CALLEES,
    inlines: () => false,
    ...choices,
  };
  return new RegionGrower(compilation, policy).grow(entry);
}

class RegionGrower {
  private readonly nodes = new Map<string, Node>();
  private readonly copies = new Map<string, number>();
  private readonly waiting = new Set<Node>();
  private steps = 0;
  private values = 0;
  private full = false;
  /** Whether the transfer being linked left out something that could be taken in later. */
  private missed = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly policy: Policy,
  ) {}

  grow(entry: Entry): Region {
    const first = this.nodeFor(entry, [])!;
    while (this.waiting.size > 0) {
      const node = this.hottestWaiting();
      this.waiting.delete(node);
      node.block = translateBlock(this.compilation, node.pc, node.state);
      this.steps += node.block.steps.length + 1;
      this.values += node.block.values.count;
      node.transfers = node.block.stop
        ? [this.afterStop(node)]
        : node.block.branches.map((branch) => this.link(node, branch));
    }
    return newRegion(entry, first, this.steps, this.full);
  }

  private hottestWaiting(): Node {
    let [best, bestHeat]: [Node | undefined, number] = [undefined, -1];
    for (const node of this.waiting) {
      const heat = this.compilation.issuesAt(node.pc);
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
    if (jump && branch.condition.constant === undefined && !this.follows(node, branch)) {
      this.missed = true;
      return { kind: 'jump', cases: new Map(), grows: this.mayGrow() };
    }
    if (jump?.kind === 'call') {
      const callees =
        targets.length > policy.mostCallees ? [] : targets.map((pc) => this.compilation.entryAt(pc, state));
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
      const next = this.reach(this.compilation.entryAt(pc, state), returns, branch);
      if (next) cases.set(pc, next);
    }
    this.steps += cases.size >> 2;
    return { kind: 'jump', cases, grows: this.mayGrow() };
  }

  /** Where jumps overlap, following each that might be taken would double the states, so one must have been seen. */
  private follows({ block }: Node, { state }: Branch): boolean {
    return state.jumps.length === 0 || this.compilation.profileAt(block.steps.at(-1)!.address).landings > 0;
  }

  private afterStop(node: Node): Transfer {
    const { pc, state } = node.block.stop!;
    if (this.compilation.stopsShortOf(pc)) return { kind: 'jump', cases: new Map(), grows: false };
    const { fault, nextPc } = this.compilation.bundleAt(pc);
    if (fault || state.jumps.length > 0) return { kind: 'jump', cases: new Map(), grows: false };
    return this.call(node, nextPc, [], state);
  }

  private call(node: Node, returnPc: number, callees: readonly Entry[], { loops }: PipelineState): Transfer {
    const expected = [...this.returnStates(returnPc, callees), { ...EMPTY_PIPELINE, loops }];
    const states = [...new Map(expected.map((state) => [stateKey(state), state])).values()];
    this.missed = states.length < MOST_CONTINUATIONS;
    const continuations = states.slice(-MOST_CONTINUATIONS).flatMap((state) => {
      const next = this.reach(this.compilation.entryAt(returnPc, state), node.returns, undefined);
      return next ? [{ state, node: next }] : [];
    });
    return { kind: 'call', callees, returnPc, continuations, grows: this.mayGrow() };
  }

  private mayGrow(): boolean {
    return this.missed && this.policy.mayGrow && !this.full;
  }

  /** The states in which the callees, or the interpreter, are expected to come back. */
  private returnStates(returnPc: number, callees: readonly Entry[]): PipelineState[] {
    const { compilation } = this;
    const seen = compilation.request.history.returnStates.get(returnPc)?.values() ?? [];
    return [...callees.flatMap((callee) => compilation.regionOf(callee)?.returns ?? []), ...seen];
  }

  private reach(entry: Entry, returns: readonly number[], branch: Branch | undefined): Node | undefined {
    const { policy } = this;
    const isNew = !this.copies.has(`${entry.pc} ${returns.join()}`);
    // The end of a hardware loop is reached before anything there has run.
    const turns = entry.state.loops.at(-1)?.end === entry.pc;
    if (isNew && !turns && branch?.jump) this.compilation.leaders.add(entry.pc);
    // No later translation could take it in either, so this is not a miss.
    if (isNew && !turns && returns.length === 0 && !policy.mayHold(entry.pc)) return undefined;
    if (isNew && !turns && !policy.includes(entry)) {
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
    const guards = this.compilation.settings.guards || (copies >= MOST_DUPLICATES && !this.nodes.has(key));
    if (guards) {
      specialised = { ...state, leftovers: state.leftovers.filter((leftover) => !this.canGuard(leftover)) };
      key = `${place} guards ${stateKey(specialised)}`;
    }
    let node = this.nodes.get(key);
    if (!node) {
      this.full ||=
        this.steps + 4 * this.waiting.size > this.compilation.limit(this.policy.mostSteps) ||
        this.values > this.compilation.limit(MOST_VALUES);
      if (this.full || copies >= MOST_COPIES) return undefined;
      node = newNode(pc, specialised, returns);
      this.nodes.set(key, node);
      this.copies.set(place, copies + 1);
      this.waiting.add(node);
    }
    if (guards) this.addGuards(node, state);
    return node;
  }

  /** A leftover that may still jump decides where the block ends, so it cannot hide behind a test. */
  private canGuard(leftover: Leftover): boolean {
    return specOf(this.compilation, leftover).delaySlots === undefined;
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
