import type { InterlockedBundle } from '../../timing/interlocks.js';
import { extraCost } from '../../timing/timing.js';
import { ABANDONED, BRANCH_STALL, ChargeList, cyclesIn } from '../../timing/counts.js';
import { NOTHING_PENDING } from '../../timing/issue-state.js';
import { chargesOf, dearer, type Redirect } from '../../timing/redirects.js';
import type { Value } from '../../contract/value.js';
import { Values } from '../ir/values.js';
import type { PipelineState } from '../protocol/pipeline-state.js';
import { BlockClock, type IssueOutcome } from './block-clock.js';
import { branchOf } from './branch-facts.js';
import { countInstructions } from './step-counters.js';
import { noteTraps, predict } from './step-prediction.js';
import { rereading } from './patched-operands.js';
import { BlockMemory } from './block-memory.js';
import { BlockRegisters } from './block-registers.js';
import type { Block, Branch, SideExit, Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { cyclesOf, type BlockStep } from '../protocol/records.js';
import {
  aged,
  copyOf,
  enter,
  launch,
  carriedStateOf,
  type InFlight,
  type SymbolicFlight,
  type SymbolicJump,
} from './in-flight.js';
import type { BlockDraft } from './block-draft.js';
import { StepBuilder } from './step-builder.js';
import { StepTimer } from './step-timing.js';

/** A block ends once it has this many steps or values, or a chain of operands this long. */
const MOST_STEPS = 128;
const MOST_VALUES = 20_000;
const MOST_DEPTH = 400;
/** A single step may go past those limits, but one that passes these is left to the interpreter. */
const MOST_STEP_VALUES = 60_000;
const MOST_STEP_DEPTH = 1000;

/** Lays out the fragments of the basic block at `pc`, and of what is in flight there, by cycle and phase. */
export function translateBlock(compilation: Compilation, pc: number, state: PipelineState): Block {
  return new BlockTranslator(compilation, pc, state).translate();
}

type Mutable<T> = { -readonly [Field in keyof T]: T[Field] };
type Ending = Pick<Block, 'branches' | 'stop' | 'turnsLoop'>;

class BlockTranslator implements BlockDraft {
  readonly values = new Values();
  readonly statements: Statement[] = [];
  readonly registers: BlockRegisters;
  readonly memory: BlockMemory;
  readonly clock: BlockClock | undefined;
  readonly steps: BlockStep[] = [];
  issued = this.values.no;
  meetsRareFloats = false;
  private readonly timer: StepTimer;
  /** Conditions under which the block has already left. */
  private readonly checked = new Set<Value>();
  private inFlight: InFlight;
  private mostStalls = 0;

  constructor(
    readonly compilation: Compilation,
    private pc: number,
    state: PipelineState,
  ) {
    const { machine, settings } = compilation;
    this.registers = new BlockRegisters(compilation.slots, this.values, this.statements);
    this.memory = new BlockMemory(this.values, this.statements, compilation);
    this.timer = new StepTimer(this);
    this.inFlight = enter(compilation, this.values, state);
    const timed = machine.spec.pipeline.kind === 'interlocked' && settings.timing;
    this.clock = timed ? new BlockClock(machine, this.values, state.issue) : undefined;
  }

  translate(): Block {
    const entry = this.exitHere();
    let ending: Ending | undefined;
    while (!ending) ending = this.next();
    if (!ending.stop) countInstructions(this);
    const { values, steps, registers } = this;
    const dearest = ending.branches.reduce((most, { charges }) => Math.max(most, cyclesIn(charges)), 0);
    return {
      values,
      entry,
      steps,
      statements: this.statements,
      branches: ending.branches,
      stop: ending.stop,
      turnsLoop: ending.turnsLoop,
      changed: registers.changed,
      known: registers.known,
      mostCycles: cyclesOf(steps) + this.mostStalls + dearest,
    };
  }

  private next(): Ending | undefined {
    const { compilation, steps, inFlight, pc } = this;
    if (steps.length > 0 && this.isFull()) return { branches: [this.branch(this.values.yes, inFlight)] };
    if (inFlight.idle > 0) return this.step(undefined);
    if (inFlight.loops.at(-1)?.end === pc) return { branches: this.turnLoop(), turnsLoop: true };
    if (compilation.stopsShortOf(pc)) return { branches: [], stop: this.exitHere() };
    const bundle = compilation.bundleAt(pc);
    if (steps.length > 0 && compilation.isLeader(pc, steps.at(-1)!.address)) {
      return { branches: [this.branch(this.values.yes, inFlight)] };
    }
    return compilation.isBarrier(bundle) ? { branches: [], stop: this.exitHere() } : this.step(bundle);
  }

  private isFull(): boolean {
    const { compilation, steps, values } = this;
    return steps.length >= compilation.limit(MOST_STEPS) || values.count > MOST_VALUES || values.deepest > MOST_DEPTH;
  }

  /** Ends the block before a step that proved too large, whose statements start at `first`. Alone, it may yet fit. */
  private endBeforeLargeStep(first: number): Ending {
    this.dropStatements(first);
    if (this.steps.length === 0) return { branches: [], stop: this.exitHere() };
    return { branches: [this.branch(this.values.yes, this.inFlight)] };
  }

  private dropStatements(first: number): void {
    const { statements } = this;
    const isRegisterRead = (it: Statement): boolean => it.kind === 'define' && it.value.kind !== 'load';
    // The block remembers the registers that the step has read, so those reads stay.
    for (const statement of statements.splice(first).filter(isRegisterRead)) statements.push(statement);
  }

  private exitHere(): SideExit {
    const { state, values } = carriedStateOf(this.inFlight, this.clock?.save() ?? NOTHING_PENDING);
    return { state, values, pc: this.pc, done: this.steps.length };
  }

  private branch(
    condition: Value,
    inFlight: InFlight,
    target = this.values.i32(this.pc),
    redirect?: Redirect,
  ): Mutable<Branch> {
    const { state, values } = carriedStateOf(inFlight, this.clock?.save(redirect) ?? NOTHING_PENDING);
    const charges = redirect ? chargesOf(redirect) : NO_CHARGES;
    return {
      state,
      values,
      condition,
      target,
      charges,
      redirects: false,
      jump: undefined,
      event: undefined,
      seldom: false,
    };
  }

  private turnLoop(): Branch[] {
    const { values, inFlight } = this;
    const { loops } = inFlight;
    const slot = this.loopCounter(loops.length - 1);
    const left = values.op('i32.sub', this.registers.read(slot), values.yes);
    this.registers.write(slot, left);
    const again = this.branch(values.truth(left), inFlight, values.i32(loops.at(-1)!.start));
    again.redirects = true;
    return this.decided([again, this.branch(values.yes, { ...inFlight, loops: loops.slice(0, -1) })]);
  }

  private loopCounter(depth: number): number {
    return this.compilation.slots.ofRegister[this.compilation.layout.firstLoopCount + depth][0];
  }

  /** Translates a cycle, or a whole instruction of an interlocked machine. Gives the block's end if that is here. */
  private step(bundle: InterlockedBundle | undefined): Ending | undefined {
    const { values, inFlight: before } = this;
    const first = this.statements.length;
    let exit: SideExit | undefined;
    const builder = new StepBuilder(this, { bundle, inFlight: before }, (condition, access, wrong) => {
      if (this.checked.has(condition)) return;
      this.checked.add(condition);
      this.statements.push({ kind: 'exit', condition, exit: (exit ??= this.exitHere()), unsaved: [], access, wrong });
    });
    const flights = before.flights.map(copyOf);
    bundle?.instructions.forEach((_, index) =>
      flights.push(launch(this.compilation, bundle.address, index, values.yes)),
    );
    const patched = bundle && this.compilation.request.code.patched.get(bundle.address);
    if (patched) flights.at(-1)!.translation = rereading(this, flights.at(-1)!.translation, patched);
    const remaining = this.runFragments(builder, flights);
    if (values.count > MOST_STEP_VALUES || values.deepest > MOST_STEP_DEPTH) return this.endBeforeLargeStep(first);

    const predicted = !!bundle && this.predict(builder, bundle, flights[0]);
    const jumps = [...before.jumps.map(aged), ...builder.jumps];
    const due = jumps.filter(({ after }) => after <= 0).reverse();
    const charges = new ChargeList();
    const outcomes =
      builder.abandoned || (!predicted && costIsOpen(due)) ? undefined : this.issue(builder, bundle, due, charges);
    if (!outcomes) {
      this.dropStatements(first);
      return { branches: [], stop: exit ?? this.exitHere() };
    }

    builder.commit();
    this.account(builder, bundle, flights, charges);
    if (bundle) this.pc = bundle.nextPc;
    this.inFlight = {
      flights: remaining,
      jumps: jumps.filter(({ after }) => after > 0),
      idle: bundle ? builder.idleCycles : before.idle - 1,
      idler: bundle ? bundle.address : before.idler,
      loops: before.loops,
    };
    return outcomes.length > 0 ? this.forkByTiming(outcomes, due) : this.fork(builder, due);
  }

  /** Tells whether the predictor was asked about the bundle, as it is about a branch that is in no delay slot. */
  private predict(builder: StepBuilder, bundle: InterlockedBundle, flight: SymbolicFlight): boolean {
    const { compilation, clock, inFlight, values } = this;
    if (!clock || !compilation.machine.predictor) return false;
    noteTraps(this, builder, flight);
    const branch = branchOf(compilation.machine, bundle, (address) => compilation.bundleAt(address).nextPc);
    if (!branch || inFlight.jumps.some(({ condition }) => condition === values.yes)) return false;
    if (inFlight.jumps.length > 0) builder.abandoned = true;
    else predict(this, builder, flight, branch);
    return true;
  }

  /**
   * Moves the clock past a bundle. Gives nothing if the block can go on, the outcomes if it must branch on the bundle's
   * timing, and undefined if the interpreter must run it.
   */
  private issue(
    { adjustments }: StepBuilder,
    bundle: InterlockedBundle | undefined,
    due: readonly SymbolicJump[],
    charges: ChargeList,
  ): readonly IssueOutcome[] | undefined {
    const { clock } = this;
    if (!clock || !bundle) return NO_OUTCOMES;
    if (adjustments.every(({ cycles }) => cycles.constant !== undefined)) {
      clock.issue(
        bundle,
        adjustments.map((each) => ({ ...each, cycles: each.cycles.constant as number })),
        charges,
      );
      return NO_OUTCOMES;
    }
    const ways = clock.issueEachWay(bundle, adjustments, due.length > 0);
    for (const { subject, cycles } of ways?.counted ?? []) {
      this.statements.push({ kind: 'stall', site: bundle.address, cause: subject, cycles, seldom: true });
      this.mostStalls += Math.min(cycles.most, bundle.first.spec.mostStallCycles);
    }
    if (ways?.outcomes.length !== 1) return ways?.outcomes;
    charges.pairs.push(...ways.outcomes[0].charges);
    return NO_OUTCOMES;
  }

  /** Ends the block with the branches for each way in which its last bundle can issue. */
  private forkByTiming(outcomes: readonly IssueOutcome[], due: readonly SymbolicJump[]): Ending {
    const { values, inFlight, clock } = this;
    const branches = outcomes.flatMap(({ when, charges, state }, i) => {
      clock!.restore(state);
      const ways = [
        ...due.map((jump) => this.land(jump, when.decide(jump.condition), inFlight)),
        this.branch(values.yes, inFlight),
      ];
      const condition = i === outcomes.length - 1 ? values.yes : when.condition;
      return this.decided(ways).map((way) => ({
        ...way,
        condition: values.both(condition, way.condition),
        charges: [...charges, ...way.charges],
      }));
    });
    return { branches: this.decided(branches) };
  }

  /** Gives the flights that have fragments left. */
  private runFragments(builder: StepBuilder, flights: SymbolicFlight[]): SymbolicFlight[] {
    const { kind, phases } = this.compilation.machine.spec.pipeline;
    if (kind === 'interlocked') {
      const parts = flights.flatMap((flight) => flight.translation.map((part) => ({ flight, part })));
      if (flights.length > 1) parts.sort((a, b) => a.part.stage - b.part.stage || a.part.phase - b.part.phase);
      for (const { flight, part } of parts) builder.run(flight, part);
      return [];
    }
    for (let phase = 0; phase < phases.length; phase++) {
      for (const flight of flights) {
        for (const part of flight.translation)
          if (part.stage === flight.stage && part.phase === phase) builder.run(flight, part);
      }
    }
    for (const flight of flights) flight.stage++;
    return flights.filter(
      ({ present, translation, stage }) => present !== this.values.no && (translation.at(-1)?.stage ?? 0) >= stage,
    );
  }

  private account(
    builder: StepBuilder,
    bundle: InterlockedBundle | undefined,
    flights: readonly SymbolicFlight[],
    ofIssue: ChargeList,
  ): void {
    const { compilation, inFlight } = this;
    const address = bundle?.address ?? inFlight.idler;
    const mostStalled = flights.reduce((sum, { spec }) => sum + spec.mostStallCycles, 0);
    const { charges, mostCycles, accesses } = this.timer.time(builder, address, bundle, mostStalled);
    this.mostStalls += mostCycles;
    const busyCycles = bundle ? extraCost(bundle) : 1;
    if (busyCycles > 0) charges.push(compilation.settings.busyCause, busyCycles);
    charges.push(...ofIssue.pairs);
    if (bundle && compilation.settings.countsInstructions) this.countIssued(bundle, builder.jumps);
    this.steps.push({
      address,
      size: bundle?.size ?? 0,
      charges: compact(charges),
      accesses,
      loop: inFlight.loops.at(-1),
    });
  }

  private countIssued({ instructions }: InterlockedBundle, jumps: readonly SymbolicJump[]): void {
    const { values } = this;
    const abandoned = jumps.reduce(
      (any, jump) => (this.abandons(jump) ? values.either(any, jump.condition) : any),
      values.no,
    );
    this.issued = values.op('i32.add', this.issued, values.op('i32.sub', values.i32(instructions.length), abandoned));
  }

  /** On an interlocked machine, an instruction that traps does not count. */
  private abandons({ ofTrap }: SymbolicJump): boolean {
    return ofTrap === true && this.compilation.machine.spec.pipeline.kind === 'interlocked';
  }

  /** Ends the block if a loop opens or a jump lands. `due` has the newest jump first. */
  private fork({ opensLoop }: StepBuilder, due: readonly SymbolicJump[]): Ending | undefined {
    const { values, inFlight } = this;
    if (!opensLoop && due.length === 0) return undefined;
    const ways: [Value, InFlight][] = [[values.yes, inFlight]];
    if (opensLoop) {
      const { condition, count, start, end } = opensLoop;
      this.registers.write(this.loopCounter(inFlight.loops.length), count);
      ways.unshift([condition, { ...inFlight, loops: [...inFlight.loops, { start, end }] }]);
    }
    const branches = ways.flatMap(([condition, way]) => [
      ...due.map((jump) => this.land(jump, values.both(condition, jump.condition), way)),
      this.branch(condition, way),
    ]);
    return { branches: this.decided(branches) };
  }

  private land(jump: SymbolicJump, condition: Value, inFlight: InFlight): Branch {
    const { from, target, redirect, kind, recovers, seldom } = jump;
    const { values, compilation, pc } = this;
    const skipped = values.i32(pc);
    const { linkRegister } = compilation.machine.spec.pipeline;
    let calls = kind === 'call' ? values.yes : values.no;
    if (kind === 'jump' && linkRegister !== undefined) {
      calls = values.op('i32.eq', this.registers.read(this.compilation.slots.ofRegister[linkRegister][0]), skipped);
    }
    calls = values.both(calls, values.op('i32.ne', target, skipped));
    const likelyCall =
      calls === values.yes || (calls !== values.no && (kind === 'call' || compilation.profileAt(from).calls));
    const event = kind === 'return' ? values.yes : calls;
    const branch = this.branch(condition, inFlight.idle > 0 ? { ...inFlight, idle: 0 } : inFlight, target, redirect);
    branch.seldom = seldom;
    const { timing, busyCause } = compilation.settings;
    if (this.abandons(jump)) branch.charges = [...branch.charges, ABANDONED, 1, timing ? BRANCH_STALL : busyCause, 1];
    if (!recovers) branch.jump = { from, kind: kind === 'return' ? kind : likelyCall ? 'call' : 'jump', skipped: pc };
    branch.redirects = true;
    if (compilation.settings.tracksCalls && event !== values.no) branch.event = event;
    return branch;
  }

  /** Drops the branches that can never be taken. */
  private decided(branches: readonly Branch[]): Branch[] {
    const { yes, no } = this.values;
    const possible = branches.filter(({ condition }) => condition !== no);
    return possible.slice(0, possible.findIndex(({ condition }) => condition === yes) + 1);
  }
}

const NO_CHARGES: readonly number[] = [];
const NO_OUTCOMES: readonly IssueOutcome[] = [];

/** If an older jump costs more than a newer one that lands with it, the cost depends on which are taken. */
function costIsOpen(due: readonly SymbolicJump[]): boolean {
  // A trap's jump is never taken along with one of its instruction's.
  const newestFirst = due.filter(({ ofTrap }) => !ofTrap);
  return newestFirst.some(
    ({ redirect }, i) => i > 0 && dearer(newestFirst[i - 1].redirect, redirect) !== newestFirst[i - 1].redirect,
  );
}

/** Steps last as long as their code, and a list that has grown keeps room to spare. */
function compact(charges: readonly number[]): readonly number[] {
  return charges.length > 0 ? charges.slice() : NO_CHARGES;
}
