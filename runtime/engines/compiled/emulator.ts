import { readInt64, writeInt64 } from '../../base/bytes.js';
import type { CompilerHooks } from '../../compiler/compile.js';
import * as area from '../../compiler/protocol/area.js';
import type { PipelineState } from '../../compiler/protocol/pipeline-state.js';
import { cyclesOf, type BlockStep } from '../../compiler/protocol/records.js';
import type { FunctionMap } from '../../state/functions.js';
import { cyclesIn } from '../../timing/counts.js';
import type { Core } from '../core/core.js';
import type { InterpretReason } from '../core/detour.js';
import { NOWHERE, type Interpreter, type Pause } from '../core/interpreter.js';
import type { ExposedInterpreter } from '../reference/exposed.js';
import { InterlockedInterpreter } from '../reference/interlocked.js';
import { chooseBackground } from './background.js';
import { BufferStates } from './buffer-states.js';
import { CodeCopy } from './code-copy.js';
import { CodeIndex } from './code-index.js';
import { countSteps, gatherCounters } from './counts.js';
import { ExitRate } from './exit-rate.js';
import { Generation, HOT_THRESHOLD, STAGED_HOT_THRESHOLD } from './generation.js';
import { HandOver } from './hand-over.js';
import { InstructionCount } from './instruction-count.js';
import type { LinkedModule } from './linked-modules.js';
import { Overwrites } from './overwrites.js';
import { InterpretedCycles } from './interpreted-cycles.js';
import { RegionTable } from './region-table.js';
import { defaultHooks } from './default-hooks.js';
import { translateOrLoad, type TranslationStore } from './translation-cache.js';
import { settingsOf, timed, Translator, type RunContext, type TranslationStatistics } from './translator.js';
import { WindowWatch } from './window-watch.js';

export interface EmulatorOptions {
  /** When code is translated: once it is hot, when it first runs, or before the start. */
  readonly translate?: 'hot' | 'first' | 'ahead';
  /** Whether the stages that cross into a block get a copy of it, or run behind a test. */
  readonly leftovers?: 'duplicate' | 'guard';
  /**
   * How often code must be jumped to before it is hot.
   * @deprecated Not for new code: choose with `translate`.
   */
  readonly hotThreshold?: number;
  /**
   * About how many cycles a small region runs before it is optimised.
   * @internal
   */
  readonly optimiseAfter?: number;
  /**
   * Keeps what is translated ahead for later runs.
   * @deprecated Not for new code: what it stores is of use only to the same build of cyclesmith.
   */
  readonly translationStore?: TranslationStore;
  /** @internal */
  readonly compiler?: CompilerHooks;
  /**
   * Links modules late, as from another thread, but always after this many polls.
   * @internal
   */
  readonly lateBy?: number;
}

/** Optimising a small region pays after about this many cycles, and the wait lets others join it. */
const OPTIMISE_AFTER = 16e6;
/** How many cycles compiled code runs before the driver looks in, with and without code that waits to be optimised. */
const SHORT_SLICE = 2 ** 24;
const LONG_SLICE = 2 ** 40;
/** The same while a module is being made in the background. */
const POLLING_SLICE = 2 ** 21;
/** Compiled code stops short of a limit by the longest way through a region, which is seldom more than this. */
const NEAR_LIMIT = 1000;
/** After a pause, code must be this many times hotter than usual to get a new region. */
const RESUMING_PATIENCE = 16;
/** After a region was replaced, the interpreter has this many thresholds of cycles to find its way to the new one. */
const SETTLING = 16;
/** Once windows have shrunk this often, accesses are checked by their flags. */
const MOST_BROKEN_WINDOWS = 2;
/** A site gets a finer check of its accesses a little before it is hot. */
const SLOW_ACCESS_SHARE = 0.8;
/** A steady register that changes more often than this is read like any other. */
const MOST_STEADY_CHANGES = 4;

/** Drives compiled code, and hands over to the interpreter and back. */
export class Emulator {
  readonly statistics: TranslationStatistics = {
    compiledCycles: 0,
    blocks: 0,
    duplicates: 0,
    translateSeconds: 0,
    changedBy: new Map(),
    refusals: 0,
    linkedLate: 0,
  };
  readonly interpreter: InterpretedCycles;
  private readonly context: RunContext;
  private readonly handOver: HandOver;
  private readonly exitRate: ExitRate;
  private readonly instructionCount: InstructionCount;
  private readonly view: DataView;
  private readonly hotThreshold: number;
  /** That, or 0 if code is translated when it first runs. */
  private readonly threshold: number;
  /** Compiled code runs ahead: it retires instructions early, and turns a hardware loop before the next cycle. */
  private readonly margin: number;
  private readonly overwrites: Overwrites;
  private readonly steady = new Map<number, number>();
  private readonly steadyChanges = new Map<number, number>();
  private compiled: Generation | undefined;
  /** A module was discarded since compiled code was last entered from outside, and may be on the stack. */
  private mustUnwind = false;
  private brokenWindows = 0;
  private readonly windowLosses: number[] = [];
  private started = false;
  private fuelGiven = 0;
  /** Nothing new is translated before this cycle. */
  private settledAt = 0;
  /** Why the interpreter stopped while compiled code was on the stack. */
  private pause: Pause | undefined;

  constructor(
    private readonly core: Core,
    staged: ExposedInterpreter | InterlockedInterpreter,
    interpreter: Interpreter,
    functions: FunctionMap,
    private readonly options: EmulatorOptions,
  ) {
    const hooks = { ...defaultHooks, ...options.compiler };
    const { statistics } = this;
    const background = chooseBackground(core.machine, hooks, options.lateBy);
    this.hotThreshold = options.hotThreshold ?? (interpreter === staged ? STAGED_HOT_THRESHOLD : HOT_THRESHOLD);
    this.overwrites = new Overwrites(core, this.hotThreshold);
    const { resting } = this.overwrites;
    this.context = {
      core,
      functions,
      statistics,
      avoided: new Set(),
      resting,
      codeCopy: new CodeCopy(core),
      hooks,
      background,
    };
    this.interpreter = new InterpretedCycles(core, interpreter, this.hotThreshold, (pc) => this.obstacleAt(pc));
    this.exitRate = new ExitRate(core);
    this.handOver = new HandOver(core, staged);
    this.view = new DataView(core.arena.buffer);
    this.instructionCount = new InstructionCount(core, this.view, this.hotThreshold);
    this.threshold = core.code.wakeAt = (options.translate ?? 'hot') === 'hot' ? this.hotThreshold : 0;
    core.code.guidesTranslation = true;
    this.margin = staged instanceof InterlockedInterpreter ? 2 * core.machine.spec.pipeline.stages.length : 1;
    core.code.listener = {
      overwriting: ({ address }): void => {
        core.detours.notePatch();
        this.context.avoided.delete(address);
        this.overwrites.noteLoss(this.discardCovering(address));
      },
      overwritten: (site, write): void => this.overwrites.note(site, write),
      outmoded: (address): void => void this.discardCovering(address),
      cleared: (): void => this.overwrites.clear(),
      slowAccesses: Math.ceil(SLOW_ACCESS_SHARE * this.hotThreshold),
    };
    core.gatherCounts = (): void => {
      if (this.compiled) gatherCounters(core, this.compiled.translator.index.records, this.view);
    };
  }

  run(): Pause {
    const { core, options } = this;
    let atBoundary = !this.started && core.cycles === 0 && !core.stops.passed;
    if (!this.started && options.translate === 'ahead') {
      this.readSteadyRegisters();
      timed(this.statistics, () => translateOrLoad(this.context, this.begin().translator, options.translationStore));
    }
    // After a pause, the code round about is likely to be compiled already, from an entry that comes soon.
    let patience = this.started ? RESUMING_PATIENCE * this.threshold : 0;
    this.started = true;
    // A snapshot may have put the cycles back.
    core.handsOverFrom = 0;
    for (;;) {
      let key = this.interpret(NOWHERE, patience, atBoundary, undefined);
      [atBoundary, patience] = [false, 0];
      // If compiled code unwinds without a pause, it has only filled the host's stack, and goes on from the same key.
      for (; key !== undefined; key = this.pause ? undefined : this.view.getBigInt64(area.PASSED_KEY, true)) {
        this.pause = undefined;
        this.mustUnwind = false;
        this.compiled!.translator.table.run(key);
      }
      if (this.pause !== 'boundary') return this.pause!;
    }
  }

  /** Drops all compiled code. Any that is on the stack unwinds without running further. */
  discard(): void {
    if (!this.compiled) return;
    this.core.gatherCounts();
    this.dispose();
  }

  /** Leaves its part of the arena ready for other code. */
  dispose(): void {
    if (!this.compiled) return;
    const { translator, buffers } = this.compiled;
    const bytes = new Uint8Array(this.view.buffer, 0, area.COUNTERS_END);
    translator.table.clear();
    bytes.fill(0, area.COUNTERS, translator.index.records.countersEnd);
    for (const address of buffers?.written ?? []) bytes.fill(0, address, address + area.TRANSITION_BYTES);
    this.compiled = undefined;
  }

  private begin(): Generation {
    const { core, view } = this;
    const index = new CodeIndex();
    const buffers = core.timing.buffer && new BufferStates(core.timing.buffer.spec, index.records);
    const table = new RegionTable(core.arena, index, {
      miss: (low, high, awaited): void => {
        const next = this.miss(low >>> 0, high, awaited) ?? BigInt(area.UNWIND);
        view.setBigInt64(area.PASSED_KEY, next, true);
      },
      transition: (branch, state, into): void => {
        [state, ...buffers!.transition(branch, state), branch].forEach((word, i) =>
          view.setInt32(into + 4 * i, word, true),
        );
        buffers!.written.add(into);
      },
      prepareCall: (target) => core.calls!.prepareCall(target >>> 0),
    });
    const paged = core.memories.find(({ spec }) => spec.size === undefined);
    const guesses = paged && this.threshold > 0 && this.brokenWindows < MOST_BROKEN_WINDOWS;
    const windows = guesses ? new WindowWatch(paged, core.image, this.windowLosses) : undefined;
    const { optimiseAfter = OPTIMISE_AFTER, leftovers } = this.options;
    const countsInstructions = this.instructionCount.isWanted;
    const settings = settingsOf(core, {
      guards: leftovers === 'guard',
      optimiseAfter,
      steady: this.steady,
      countsInstructions,
    });
    const translator = new Translator(this.context, settings, index, table, windows);
    return (this.compiled = new Generation(this.context, translator, buffers, this.threshold, this.hotThreshold));
  }

  /**
   * Interprets until compiled code can go on, and gives its key. `awaited` is where a caller on the stack goes on,
   * in the code of generation `onStack`. Nothing new is translated that was jumped to fewer than `patience` times.
   */
  private interpret(
    awaited: number,
    patience: number,
    atBoundary: boolean,
    onStack: Generation | undefined,
  ): bigint | undefined {
    const { core } = this;
    for (; ; atBoundary = false) {
      core.stopIfAsked();
      this.pause = atBoundary ? 'boundary' : this.interpreter.runToBoundary(awaited);
      if (this.pause !== 'boundary') return undefined;
      if (this.compiled?.translator.windows?.broken) this.brokenWindows++;
      if (this.compiled && !this.compiled.isUsable) this.discard();
      if (this.instructionCount.isWanted && !this.compiled?.translator.settings.countsInstructions) this.discard();
      this.readSteadyRegisters();
      const woken = this.overwrites.wake();
      if (woken && this.compiled) this.discardModules(this.compiled.translator.modules.stoppingAt(woken));
      if (onStack && (onStack !== this.compiled || this.mustUnwind)) return undefined;
      if (core.code.arrivalsToSkip > 0) continue;

      const { pc } = core.flow;
      const site = core.code.at(pc);
      if (pc !== awaited && site.profile.arrivals < (site.profile.wakeAt ?? this.threshold)) continue;
      const state = core.freezes.length === 0 && core.cycles + this.margin < core.limit && this.handOver.describe();
      if (!state) continue;
      const { translator, buffers } = this.compiled ?? this.begin();
      const number = translator.index.numberOf(state);
      if ((pc !== awaited && !this.findRegion(pc, number, patience)) || translator.windows?.broken) continue;
      this.handOver.toCompiled(state);
      if (translator.settings.countsInstructions) this.instructionCount.handOver();
      if (buffers) this.view.setInt32(area.BUFFER_STATE, buffers.numberOf(core.timing.buffer!), true);
      return this.resume(pc, number);
    }
  }

  private resume(pc: number, state: number): bigint {
    const { core, view } = this;
    const { isWaiting, translator } = this.compiled!;
    const slice = isWaiting ? POLLING_SLICE : translator.table.hasBaselineCode ? SHORT_SLICE : LONG_SLICE;
    this.fuelGiven = Math.min(core.limit - core.cycles - this.margin, slice);
    writeInt64(view, area.FUEL, this.fuelGiven);
    writeInt64(view, area.LAST_CYCLE, core.cycles + this.fuelGiven);
    this.pause = undefined;
    return area.keyOf(pc, state);
  }

  /** Compiled code has come to a signal, or to a key with no region. Gives the key to go on from, if there is one. */
  private miss(low: number, high: number, awaited: number): bigint | undefined {
    const { core, view } = this;
    const compiled = this.compiled!;
    const { index } = compiled.translator;
    const { blocks, exits, leaves } = index.records;
    core.calls?.afterCompiled(core.cycles, this.fuelGiven, readInt64(view, area.FUEL));
    this.spend(this.fuelGiven - readInt64(view, area.FUEL));
    if (high === area.EXIT) {
      const { pc, block, done, charges = [], wrong } = exits[low];
      const { region, steps, lead, exitCounter } = blocks[block];
      writeInt64(view, exitCounter, readInt64(view, exitCounter) + 1);
      this.spend(lead + cyclesIn(charges));
      if (charges.length > 0) core.code.at(steps[done - 1].address).counts.chargeEach(charges, 1);
      this.leaveCompiled(pc, index.stateAt(exits[low]), steps.slice(0, done));
      if (wrong) core.code.at(wrong.address).profile[wrong.flag] = true;
      const promoted = !wrong && compiled.promote(region);
      if (promoted) this.settledAt = core.cycles + this.threshold * SETTLING;
      this.interpreter.noteExit(wrong || promoted ? 'retranslation' : 'unusual step');
      if (!wrong && !promoted) this.exitRate.noteExit();
      // The new code may have an entry just here.
      return this.interpret(awaited, wrong ? compiled.countLeave(region) : 0, promoted && done === 0, compiled);
    }

    const passed = high === area.LEAVE;
    const pc = passed ? view.getUint32(area.PASSED_KEY, true) : low;
    const state = passed ? view.getInt32(area.PASSED_KEY + 4, true) : high;
    core.code.at(pc).profile.arrivals++;
    const patience = passed ? compiled.noteLeave(leaves[low], pc, state) : 0;
    // A computed jump cannot know which of the scoreboard's entries matter where it lands.
    const settled = pc === awaited ? state : compiled.translator.settled(pc, state);
    const found = pc === awaited || (compiled.isUsable && this.findRegion(pc, settled, patience));
    if (found && compiled.isUsable && !core.shouldStop?.()) {
      if (settled !== state && !passed) compiled.translator.table.alias(pc, state, settled);
      return this.resume(pc, settled);
    }
    this.leaveCompiled(pc, index.states[state], []);
    this.interpreter.noteExit('not hot yet');
    return this.interpret(awaited, patience, false, compiled);
  }

  private findRegion(pc: number, state: number, patience: number): boolean {
    return this.compiled!.findRegion(pc, state, this.core.cycles < this.settledAt ? Infinity : patience);
  }

  private obstacleAt(pc: number): InterpretReason | undefined {
    const { core } = this;
    if (core.code.barriers.has(pc)) return core.stops.hooks.has(pc) ? 'host call' : 'breakpoint';
    if (this.context.avoided.has(pc)) return 'too large';
    if (this.overwrites.resting.has(pc) || core.code.arrivalsToSkip > 0) return 'patched code';
    return core.limit - core.cycles < NEAR_LIMIT ? 'limit' : undefined;
  }

  private spend(cycles: number): void {
    this.core.cycles += cycles;
    this.statistics.compiledCycles += cycles;
  }

  /** `steps` ran in a block that was left part-way. */
  private leaveCompiled(pc: number, state: PipelineState, steps: readonly BlockStep[]): void {
    const { core } = this;
    const { buffers } = this.compiled!;
    countSteps(core, steps, 1);
    const stalls = buffers?.replay(core.timing.buffer!, this.view.getInt32(area.BUFFER_STATE, true), steps) ?? 0;
    if (stalls > 0) core.code.at(steps[0].address).counts.charge(core.timing.buffer!.spec.cause, stalls);
    this.spend(cyclesOf(steps) + stalls);
    core.code.catchUp();
    this.overwrites.noteArrival(pc);
    this.handOver.toInterpreter(pc, state);
  }

  /** Compiled code takes a steady register as constant, so it goes when one changes. */
  private readSteadyRegisters(): void {
    const { registers } = this.core;
    for (const register of registers.layout.steady) {
      const changes = this.steadyChanges.get(register) ?? 0;
      if (changes > MOST_STEADY_CHANGES || this.steady.get(register) === registers.read(register)) continue;
      if (this.compiled) this.steadyChanges.set(register, changes + 1);
      if (this.compiled && changes === MOST_STEADY_CHANGES) this.steady.delete(register);
      else this.steady.set(register, registers.read(register));
      this.discard();
    }
  }

  /** Discards the modules that were made from the bundle at `address`, and gives them. */
  private discardCovering(address: number): readonly LinkedModule[] {
    const translator = this.compiled?.translator;
    if (!translator?.covered.delete(address)) return [];
    const modules = translator.modules.covering(address);
    // The driver looks at bundles too, to make aliases.
    translator.table.dropAliases();
    this.discardModules(modules);
    return modules;
  }

  private discardModules(modules: readonly LinkedModule[]): void {
    if (modules.length === 0) return;
    this.compiled!.discard(modules);
    this.mustUnwind = true;
  }
}
