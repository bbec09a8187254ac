import { assemble } from '../../toolchain/assembly/assemble.js';
import { InputError } from '../../base/diagnostic.js';
import { PASSES, type Pass } from '../../compiler/passes/passes.js';
import type { Machine } from '../../contract/machine.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { Stop } from '../../engines/simulator/report.js';
import type { ProgramImage } from '../../contract/image.js';
import type { CacheSpec } from '../../timing/cache.js';
import { InstructionPool } from './instruction-pool.js';
import { Draft } from './draft.js';
import { findIdioms, type Idioms } from './idioms.js';
import { canCastLoop } from './loop-cast.js';
import { LoopWriter } from './loop-writer.js';
import { UntimedCpu } from './untimed-cpu.js';
import { Random } from './random.js';
import { COMPILED, EARLY, Referee, type Contender } from './referee.js';
import { roundTripFailure } from './round-trip.js';
import { FILLINGS } from './scratch.js';
import { shrink } from './shrink.js';
import { sourceOf, type Trial } from './trial.js';
import { MixedWriter } from './mixed-writer.js';

export interface FuzzFailure {
  /** The options of the engine that differed, or `round trip`. */
  readonly culprit: string;
  readonly message: string;
  readonly trial: Trial;
}

export interface FuzzTotals {
  programs: number;
  cycles: number;
  readonly stops: Record<Stop, number>;
  /** The cycles of all runs of the compiled emulator, and those of them that ran compiled. */
  emulatedCycles: number;
  compiledCycles: number;
  /** For each of the compiler's passes, in order, how many regions it changed. */
  readonly changedBy: Map<string, number>;
}

const MIXED_CYCLE_LIMIT = 1000;
const LOOP_CYCLE_LIMIT = 4000;
/** The share of programs that are one long loop. */
const LOOP_SHARE = 0.35;
/** Code that is translated when hot has the fullest profile, so the passes do most with it. */
const HOT = COMPILED.filter(({ options }) => options.translate === 'hot');
const FOR_LOOPS = [...COMPILED, ...HOT, ...HOT, ...HOT];
const ROUND_TRIP = 'round trip';
const FILE = 'random.s';

/** Makes random programs from a machine's description, and compares the engines on them. */
export class Fuzzer {
  readonly totals: FuzzTotals = {
    programs: 0,
    cycles: 0,
    stops: { exit: 0, fault: 0, limit: 0 },
    emulatedCycles: 0,
    compiledCycles: 0,
    changedBy: new Map(PASSES.map(({ name }) => [name, 0])),
  };
  private readonly pool: InstructionPool;
  private readonly idioms: Idioms;
  private readonly cpu: UntimedCpu;
  private readonly referee: Referee;
  private readonly reached = new Set<InstructionSpec>();
  private readonly early: readonly Contender[];

  /** Tests give `passes` with a fault in them. */
  constructor(
    private readonly machine: Machine,
    passes: readonly Pass[] = PASSES,
  ) {
    this.pool = new InstructionPool(machine);
    this.idioms = findIdioms(this.pool);
    this.cpu = new UntimedCpu(machine, this.pool.scratch);
    this.referee = new Referee(machine, this.pool.scratch, passes);
    this.early = machine.spec.pipeline.kind === 'interlocked' ? [EARLY] : [];
  }

  /**
   * Tests one program, which depends only on the machine, `seed` and `index`. Translating takes most of the time, so
   * unless `thorough` is set, programs take turns at the translation options and the round trip.
   */
  test(seed: number, index: number, thorough = false): FuzzFailure | undefined {
    const failure = this.find(seed, index, thorough);
    return failure && this.shrink(failure);
  }

  /** As `test`, but a failing program is left whole. */
  find(seed: number, index: number, thorough = false): FuzzFailure | undefined {
    const random = new Random(seed, index);
    const isLoop = canCastLoop(this.idioms) && random.chance(LOOP_SHARE);
    const { trial, image } = this.assembleLeniently(this.invent(random, isLoop));
    const turns = isLoop ? FOR_LOOPS : COMPILED;
    const compiled = thorough ? COMPILED : [turns[index % turns.length]];
    return this.check(trial, image, [...this.early, ...compiled], thorough || index % 5 === 0);
  }

  /** Tests a saved trial in every way. */
  replay(trial: Trial, file: string): FuzzFailure | undefined {
    return this.check(trial, this.assemble(trial, file), [...this.early, ...COMPILED], true);
  }

  /** How many instructions can be written, and the syntax of those that no program has issued yet. */
  coverage(): { total: number; unreached: string[] } {
    const { instructions, assembly } = this.machine;
    const unreached = this.pool.all
      .filter((opcode) => !this.reached.has(instructions[opcode]))
      .map((opcode) => {
        const { mnemonic, syntax, kinds } = assembly.instructions[opcode];
        const parts = syntax.map((part) => (typeof part === 'string' ? part : assembly.kinds[kinds[part]].name));
        return `${mnemonic} ${parts.join('')}`.trim();
      });
    return { total: this.pool.all.length, unreached };
  }

  private invent(random: Random, isLoop: boolean): Trial {
    const data = random.below(FILLINGS);
    this.cpu.reset(data);
    const draft = new Draft(this.pool, this.cpu, random);
    const program = isLoop
      ? new LoopWriter(draft, this.idioms).write()
      : new MixedWriter(draft).write(this.idioms.shortCounters);
    const latestStop = (): number => random.pick(isLoop ? [200, 600] : [20, 60, 200]);
    const stops = Array.from({ length: random.pick([0, 0, 1, 3]) }, () => random.between(1, latestStop()));
    // Branches become selects only where no instruction buffer is timed.
    const untimedShare = isLoop && this.machine.spec.instructionBuffer ? 0.3 : 0.05;
    const cache = (): CacheSpec => ({ size: 128, ways: random.pick([1, 2, 4]), line: 16, missCycles: random.below(4) });
    const options = {
      ...(random.chance(untimedShare) && { timing: false }),
      ...(random.chance(0.05) && { icache: cache() }),
      ...(random.chance(0.05) && { dcache: cache() }),
      ...(random.chance(0.1) && { profile: true }),
    };
    return {
      ...program,
      data,
      stops: [...stops.sort((a, b) => a - b), isLoop ? LOOP_CYCLE_LIMIT : MIXED_CYCLE_LIMIT],
      options,
    };
  }

  private assemble(trial: Trial, file = FILE): ProgramImage {
    return assemble(this.machine, [{ file, text: sourceOf(trial) }]);
  }

  /** Only the assembler knows whether a label is in reach, or whether operands that depend on each other agree. */
  private assembleLeniently(trial: Trial): { trial: Trial; image: ProgramImage } {
    try {
      return { trial, image: this.assemble(trial) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const refused = new Set(error.diagnostics.map(({ place }) => place?.line));
      const lines = trial.lines.filter(([text], index) => text.endsWith(':') || !refused.has(index + 1));
      if (lines.length === trial.lines.length) throw error;
      return this.assembleLeniently({ ...trial, lines });
    }
  }

  private check(
    trial: Trial,
    image: ProgramImage,
    contenders: Contender[],
    roundTrip: boolean,
  ): FuzzFailure | undefined {
    const message = roundTrip ? roundTripFailure(this.machine, image) : undefined;
    if (message) return { culprit: ROUND_TRIP, message, trial };
    const { failure, report, issued, compiledRuns } = this.referee.judge(trial, image, contenders);
    if (failure) return { culprit: failure.contender.name, message: failure.message, trial };
    const { totals } = this;
    totals.programs++;
    totals.cycles += report!.cycles;
    totals.stops[report!.stop]++;
    totals.emulatedCycles += report!.cycles * compiledRuns.length;
    for (const { compiledCycles, changedBy } of compiledRuns) {
      totals.compiledCycles += compiledCycles;
      for (const [pass, regions] of changedBy) totals.changedBy.set(pass, totals.changedBy.get(pass)! + regions);
    }
    for (const instruction of issued) this.reached.add(instruction);
    return undefined;
  }

  private shrink(failure: FuzzFailure): FuzzFailure {
    const { culprit } = failure;
    const contenders = [EARLY, ...COMPILED].filter(({ name }) => name === culprit);
    const messageOf = (trial: Trial): string | undefined => {
      try {
        const image = this.assemble(trial);
        if (culprit === ROUND_TRIP) return roundTripFailure(this.machine, image);
        const found = this.referee.judge(trial, image, contenders).failure;
        return found?.contender.name === culprit ? found.message : undefined;
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    };
    const trial = shrink(failure.trial, (candidate) => messageOf(candidate) !== undefined);
    return { culprit, trial, message: messageOf(trial) ?? failure.message };
  }
}
