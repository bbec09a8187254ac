import type { Site } from '../../engines/core/site.js';
import { DATA_STALL } from '../../timing/counts.js';
import type { Core } from '../../engines/core/core.js';
import { extraCost } from '../../timing/timing.js';
import { Scoreboard } from '../../timing/scoreboard.js';
import type { Value } from '../../contract/value.js';
import { Values } from '../ir/values.js';
import type { PipelineState } from '../protocol/pipeline-state.js';
import { BlockMemory } from './block-memory.js';
import { BlockRegisters, putOffSaves } from './block-registers.js';
import {
  cyclesOf,
  type Block,
  type Branch,
  type SideExit,
  type Statement,
  type BlockStep,
  type Compilation,
} from '../ir/block.js';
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
import { StepBuilder, type BlockDraft } from './step-builder.js';
import { StepTimer } from './step-timing.js';

const MOST_STEPS = 128;

/** Lays out the fragments of the basic block at `pc`, and of what is in flight there, by cycle and phase. */
export function translateBlock(compilation: Compilation, pc: number, state: PipelineState): Block {
  return new BlockTranslator(compilation, pc, state).translate();
}

type Mutable<T> = { -readonly [Field in keyof T]: T[Field] };
type Ending = Pick<Block, 'branches' | 'stop' | 'turnsLoop'>;

const scoreboards = new WeakMap<Core, Scoreboard>();

class BlockTranslator implements BlockDraft {
  readonly values = new Values();
  readonly statements: Statement[] = [];
  readonly registers: BlockRegisters;
  readonly memory: BlockMemory;
  private readonly core: Core;
  private readonly timer: StepTimer;
  private readonly scoreboard: Scoreboard | undefined;
  private readonly steps: BlockStep[] = [];
  /** Conditions under which the block has already left. */
  private readonly checked = new Set<Value>();
  /** The cells of the scoreboard that may be busy, in order. */
  private readonly cells: number[] = [];
  private inFlight: InFlight;
  private tick = 0;
  private mostStalls = 0;

  constructor(
    readonly compilation: Compilation,
    private pc: number,
    state: PipelineState,
  ) {
    const core = (this.core = compilation.core);
    this.registers = new BlockRegisters(compilation.slots, this.values, this.statements);
    this.memory = new BlockMemory(this.values, this.statements, compilation.windows);
    this.timer = new StepTimer(this);
    this.inFlight = enter(compilation, this.values, state);
    if (core.machine.spec.pipeline.kind !== 'interlocked' || !core.timing.enabled) return;
    this.scoreboard =
      scoreboards.get(core) ??
      new Scoreboard(core.timing.clock.scoreboard.readyAt.length, core.timing.clock.scoreboard.phases);
    scoreboards.set(core, this.scoreboard);
    this.scoreboard.reset(state.busy, 0);
    this.noteCells(state.busy);
  }

  private noteCells(pairs: readonly number[]): void {
    for (let i = 0; i < pairs.length; i += 2) {
      if (this.cells.includes(pairs[i])) continue;
      const later = this.cells.findIndex((cell) => cell > pairs[i]);
      this.cells.splice(later < 0 ? this.cells.length : later, 0, pairs[i]);
    }
  }

  translate(): Block {
    const entry = this.exitHere();
    let ending: Ending | undefined;
    while (!ending) ending = this.next();
    const { values, steps, registers } = this;
    const penalty = ending.branches.reduce((most, branch) => Math.max(most, branch.penalty), 0);
    return {
      values,
      entry,
      steps,
      statements: putOffSaves(this.statements, this.compilation.slots),
      branches: ending.branches,
      stop: ending.stop,
      turnsLoop: ending.turnsLoop,
      changed: registers.changed,
      known: registers.known,
      mostCycles: cyclesOf(steps) + this.mostStalls + penalty,
    };
  }

  private next(): Ending | undefined {
    const { compilation, steps, inFlight, pc } = this;
    if (steps.length >= MOST_STEPS) return { branches: [this.branch(this.values.yes, inFlight)] };
    if (inFlight.idle > 0) return this.step(undefined);
    if (inFlight.loops.at(-1)?.end === pc) return { branches: this.turnLoop(), turnsLoop: true };
    const site = compilation.siteAt(pc);
    if (steps.length > 0 && compilation.isLeader(site, steps.at(-1)!.address)) {
      return { branches: [this.branch(this.values.yes, inFlight)] };
    }
    return compilation.isBarrier(site) ? { branches: [], stop: this.exitHere() } : this.step(site);
  }

  private exitHere(): SideExit {
    const { state, values } = carriedStateOf(this.inFlight, this.busy(0));
    return { state, values, pc: this.pc, done: this.steps.length };
  }

  private busy(later: number): number[] {
    return this.scoreboard?.busy(this.tick + later, this.cells) ?? [];
  }

  private branch(
    condition: Value,
    inFlight: InFlight,
    target = this.values.i32(this.pc),
    penalty = 0,
  ): Mutable<Branch> {
    const { state, values } = carriedStateOf(inFlight, this.busy(penalty));
    return { state, values, condition, target, penalty, redirects: false, jump: undefined, event: undefined };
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
    return this.compilation.slots.ofRegister[this.core.registers.layout.firstLoopCount + depth][0];
  }

  /** Translates a cycle, or a whole instruction of an interlocked machine. Gives the block's end if that is here. */
  private step(site: Site | undefined): Ending | undefined {
    const { values, inFlight: before } = this;
    let exit: SideExit | undefined;
    const builder = new StepBuilder(this, before.loops.length, (condition, stray, access) => {
      if (this.checked.has(condition)) return;
      this.checked.add(condition);
      this.statements.push({ kind: 'exit', condition, exit: (exit ??= this.exitHere()), unsaved: [], stray, access });
    });
    const flights = before.flights.map(copyOf);
    site?.instructions.forEach((_, index) => flights.push(launch(this.compilation, site, index, values.yes)));
    const remaining = this.runFragments(builder, flights);

    const jumps = [...before.jumps.map(aged), ...builder.jumps];
    const due = jumps.filter(({ after }) => after <= 0).reverse();
    // Which penalty counts would depend on which of them are taken.
    if (builder.abandoned || due.some(({ penalty }, i) => i > 0 && penalty > due[i - 1].penalty)) {
      return { branches: [], stop: exit ?? this.exitHere() };
    }

    builder.commit();
    this.account(builder, site, flights);
    if (site) this.pc = site.nextPc;
    this.inFlight = {
      flights: remaining,
      jumps: jumps.filter(({ after }) => after > 0),
      idle: site ? builder.idleCycles : before.idle - 1,
      idler: site ? site.address : before.idler,
      loops: before.loops,
    };
    return this.fork(builder, due);
  }

  /** Gives the flights that have fragments left. */
  private runFragments(builder: StepBuilder, flights: SymbolicFlight[]): SymbolicFlight[] {
    const { kind, phases } = this.core.machine.spec.pipeline;
    if (kind === 'interlocked') {
      for (const part of flights[0].translation) builder.run(flights[0], part);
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

  private account(builder: StepBuilder, site: Site | undefined, flights: readonly SymbolicFlight[]): void {
    const { core, scoreboard, inFlight } = this;
    const address = site?.address ?? inFlight.idler;
    const mostStalled = flights.reduce((sum, { spec }) => sum + spec.mostStallCycles, 0);
    const { charges, mostCycles, accesses } = this.timer.time(builder, address, site, mostStalled);
    this.mostStalls += mostCycles;
    if (!site || extraCost(site) > 0) charges.push(core.timing.busyCause, site ? extraCost(site) : 1);
    if (site && scoreboard) {
      const issuedAt = scoreboard.earliest(site.interlocks, this.tick);
      const { hold } = site.instructions[0].spec;
      if (issuedAt > this.tick) charges.push(DATA_STALL, issuedAt - this.tick);
      if (hold) charges.push(hold.cause, hold.cycles);
      scoreboard.issue(site.interlocks, issuedAt);
      this.noteCells(site.interlocks.gives);
      this.tick = issuedAt + 1 + site.interlocks.hold;
    }
    this.steps.push({
      address,
      size: site?.size ?? 0,
      charges: compact(charges),
      accesses,
      loop: inFlight.loops.at(-1),
    });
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

  private land({ from, target, penalty, kind }: SymbolicJump, condition: Value, inFlight: InFlight): Branch {
    const { values, core, pc } = this;
    const skipped = values.i32(pc);
    const { linkRegister } = core.machine.spec.pipeline;
    let calls = kind === 'call' ? values.yes : values.no;
    if (kind === 'jump' && linkRegister !== undefined) {
      calls = values.op('i32.eq', this.registers.read(this.compilation.slots.ofRegister[linkRegister][0]), skipped);
    }
    calls = values.both(calls, values.op('i32.ne', target, skipped));
    const likelyCall = calls === values.yes || (calls !== values.no && (kind === 'call' || from.profile.calls));
    const event = kind === 'return' ? values.yes : calls;
    const branch = this.branch(condition, inFlight.idle > 0 ? { ...inFlight, idle: 0 } : inFlight, target, penalty);
    branch.jump = { from, kind: kind === 'return' ? kind : likelyCall ? 'call' : 'jump', skipped: pc };
    branch.redirects = true;
    if (core.calls && event !== values.no) branch.event = event;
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

/** Steps last as long as their code, and a list that has grown keeps room to spare. */
function compact(charges: readonly number[]): readonly number[] {
  return charges.length > 0 ? charges.slice() : NO_CHARGES;
}
