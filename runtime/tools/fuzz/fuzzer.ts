import { assemble } from '../../toolchain/assembly/assemble.js';
import { InputError } from '../../base/diagnostic.js';
import type { Machine } from '../../contract/machine.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { Stop } from '../../engines/simulator/report.js';
import type { ProgramImage } from '../../contract/image.js';
import type { CacheSpec } from '../../timing/cache.js';
import { Catalogue } from './catalogue.js';
import { findCountedLoops, type CountedLoop } from './counted-loops.js';
import { Probe } from './probe.js';
import { Random } from './random.js';
import { COMPILED, EARLY, Referee, type Contender } from './referee.js';
import { roundTripFailure } from './round-trip.js';
import { FILLINGS } from './scratch.js';
import { shrink } from './shrink.js';
import { sourceOf, type Trial } from './trial.js';
import { ProgramWriter } from './writer.js';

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
}

const CYCLE_LIMIT = 1000;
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
  };
  private readonly catalogue: Catalogue;
  private readonly countedLoops: readonly CountedLoop[];
  private readonly probe: Probe;
  private readonly referee: Referee;
  private readonly reached = new Set<InstructionSpec>();
  private readonly early: readonly Contender[];

  constructor(private readonly machine: Machine) {
    this.catalogue = new Catalogue(machine);
    this.countedLoops = findCountedLoops(this.catalogue);
    this.probe = new Probe(machine, this.catalogue.scratch);
    this.referee = new Referee(machine, this.catalogue.scratch);
    this.early = machine.spec.pipeline.kind === 'interlocked' ? [EARLY] : [];
  }

  /**
   * Tests one program, which depends only on the machine, `seed` and `index`. Translating takes most of the time, so
   * unless `thorough` is set, programs take turns at the translation options and the round trip.
   */
  test(seed: number, index: number, thorough = false): FuzzFailure | undefined {
    const { trial, image } = this.assembleLeniently(this.invent(new Random(seed, index)));
    const compiled = thorough ? COMPILED : [COMPILED[index % COMPILED.length]];
    const failure = this.check(trial, image, [...this.early, ...compiled], thorough || index % 5 === 0);
    return failure && this.shrink(failure);
  }

  /** Tests a saved trial in every way. */
  replay(trial: Trial, file: string): FuzzFailure | undefined {
    return this.check(trial, this.assemble(trial, file), [...this.early, ...COMPILED], true);
  }

  /** How many instructions can be written, and the syntax of those that no program has issued yet. */
  coverage(): { total: number; unreached: string[] } {
    const { instructions, assembly } = this.machine;
    const unreached = this.catalogue.all
      .filter((opcode) => !this.reached.has(instructions[opcode]))
      .map((opcode) => {
        const { mnemonic, syntax, kinds } = assembly.instructions[opcode];
        const parts = syntax.map((part) => (typeof part === 'string' ? part : assembly.kinds[kinds[part]].name));
        return `${mnemonic} ${parts.join('')}`.trim();
      });
    return { total: this.catalogue.all.length, unreached };
  }

  private invent(random: Random): Trial {
    const data = random.below(FILLINGS);
    this.probe.reset(data);
    const program = new ProgramWriter(this.catalogue, this.probe, random).write(this.countedLoops);
    const stops = Array.from({ length: random.pick([0, 0, 1, 3]) }, () =>
      random.between(1, random.pick([20, 60, 200])),
    );
    const cache = (): CacheSpec => ({ size: 128, ways: random.pick([1, 2, 4]), line: 16, missCycles: random.below(4) });
    const options = {
      ...(random.chance(0.05) && { timing: false }),
      ...(random.chance(0.05) && { icache: cache() }),
      ...(random.chance(0.05) && { dcache: cache() }),
      ...(random.chance(0.1) && { profile: true }),
    };
    return { ...program, data, stops: [...stops.sort((a, b) => a - b), CYCLE_LIMIT], options };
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
    const { failure, report, issued, compiledCycles } = this.referee.judge(trial, image, contenders);
    if (failure) return { culprit: failure.contender.name, message: failure.message, trial };
    const { totals } = this;
    totals.programs++;
    totals.cycles += report!.cycles;
    totals.stops[report!.stop]++;
    totals.emulatedCycles += report!.cycles * compiledCycles.length;
    for (const cycles of compiledCycles) totals.compiledCycles += cycles;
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
