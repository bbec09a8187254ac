import type { Behaviour } from '../../contract/cpu.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage } from '../../contract/image.js';
import { Simulator, type SimulatorOptions } from '../../engines/simulator/simulator.js';
import { differences, type Difference } from './differences.js';
import { instructionsOfNextCycle, type StagedInstruction } from './next-cycle.js';
import type { Recording, Replay } from './recording.js';

export interface Divergence {
  /** Counted from 1: the state after this many cycles is the first that is wrong. */
  readonly cycle: number;
  /** The cycle after which the values were read. Compiled code shows its state only where it can stop. */
  readonly seenAfter: number;
  readonly instructions: readonly StagedInstruction[];
  readonly differences: readonly Omit<Difference, 'valueIn'>[];
}

interface Run {
  readonly simulator: Simulator;
  readonly replay: Replay;
  /** Told of each fragment that an interpreter runs. */
  onFragment?: (address: number, first: boolean) => void;
}

/** How many cycles are tried in each pass of the search. */
const PROBES = 16;
const MOST_CUTS = 1000;
/** Compiled code needs this much room before a limit, and to be entered again after one. */
export const RUN_UP_CYCLES = 10_000;

export function differencesOf(reference: Run, subject: Run): Difference[] {
  const requests = { what: 'input and output', reference: reference.replay.progress, subject: subject.replay.progress };
  const state = differences(reference.simulator, subject.simulator);
  return requests.reference === requests.subject ? state : [...state, requests];
}

/** The search was cut short by `shouldStop`. */
export class SearchStopped extends Error {}

interface Sample {
  readonly cycles: number;
  readonly differences: Difference[];
  readonly compiledCycles: number;
}

/** Brings the reference as far as the subject was asked to go, and compares them. */
function probeOf(reference: Run, subject: Run, cycles = subject.simulator.cycles): Sample {
  reference.simulator.run(cycles - reference.simulator.cycles);
  const { compiledCycles } = subject.simulator.report().engine;
  return { cycles, differences: differencesOf(reference, subject), compiledCycles };
}

/** One run of a bundle: the cycles before its first fragment, and up to the end of its last. */
interface Cut {
  readonly address: number;
  readonly cycle: number;
  done: number;
}

/**
 * Finds where two engines part. The subject starts afresh for each probe, because compiled code that is stopped every
 * few cycles leaves the work to the interpreter.
 */
export class Search {
  constructor(
    private readonly machine: Machine,
    private readonly image: ProgramImage,
    private readonly options: SimulatorOptions,
    private readonly recording: Recording,
    private readonly shouldStop?: () => boolean,
  ) {}

  start(side: 'reference' | 'subject', machine = this.machine): Run {
    const replay = this.recording.replay();
    const engine = side === 'reference' ? 'interp' : this.options.engine;
    const options = { ...this.options, translate: this.options.translate ?? 'first', engine, io: replay.io };
    return { simulator: new Simulator(machine, this.image, options), replay };
  }

  /** The runs differ after `end` cycles. */
  explain(end: number): Divergence {
    // A wrong value may be overwritten later, so the first pass looks closely at the start.
    const doublings = Array.from({ length: Math.ceil(Math.log2(end)) }, (_, power) => 2 ** power);
    let [good, bad] = this.narrow({ cycles: 0, differences: [], compiledCycles: 0 }, [...doublings, end]);
    while (bad.cycles - good.cycles > 1) {
      const [start, span] = [good.cycles, bad.cycles - good.cycles];
      const cycles = Array.from({ length: PROBES }, (_, index) => start + Math.ceil((span * (index + 1)) / PROBES));
      [good, bad] = this.narrow(good, [...new Set(cycles)]);
    }
    const stretch = bad.compiledCycles - good.compiledCycles;
    const { stages } = this.machine.spec.pipeline;
    // An interlocked machine's compiled code stops two pipelines short of a limit.
    const from = Math.max(bad.cycles - 2 * stretch - 3 * stages.length, 0);
    const sharp = stretch > 0 ? this.sharpen(from, bad.cycles) : undefined;
    bad = sharp?.probe ?? bad;
    const since = sharp?.culprit?.cycle ?? (stretch > 0 ? from : bad.cycles - 1);
    const cycle = this.origin(since, bad, sharp?.culprit?.done);
    const instructions = this.using('reference', ({ simulator }) => {
      simulator.run(cycle - 1);
      return instructionsOfNextCycle(simulator);
    });
    const values = bad.differences.map(({ what, reference, subject }) => ({ what, reference, subject }));
    return { cycle, seenAfter: bad.cycles, instructions, differences: values };
  }

  /** The first of these cycles at which the runs differ, and the probe before it. */
  private narrow(good: Sample, candidates: readonly number[]): [good: Sample, bad: Sample] {
    return this.using('reference', (reference) => {
      for (const cycles of candidates) {
        const probe = this.using('subject', (subject) => {
          subject.simulator.run(cycles);
          return probeOf(reference, subject, cycles);
        });
        if (probe.differences.length > 0 || cycles === candidates.at(-1)) return [good, probe];
        good = probe;
      }
      return [good, good];
    });
  }

  /**
   * One more cycle let compiled code run one more stretch, which the interpreter's last cycles may have blurred. This
   * cuts that stretch at each instruction in turn, and gives the first cut that shows a difference.
   */
  private sharpen(from: number, to: number): { probe: Sample; culprit?: Cut } | undefined {
    const cuts: Cut[] = [];
    this.using('reference', (reference) => {
      const { simulator } = reference;
      simulator.run(from);
      reference.onFragment = (address, first): void => {
        const cycle = simulator.cycles;
        const cut = cuts.findLast((earlier) => earlier.address === address);
        if (first && cut?.cycle !== cycle) cuts.push({ address, cycle, done: cycle + 1 });
        else if (cut) cut.done = cycle + 1;
      };
      simulator.run(to - from);
    });
    return this.using('reference', (reference) => {
      for (const [index, cut] of cuts.slice(0, MOST_CUTS).entries()) {
        const probe = this.using('subject', (subject) => {
          this.runToCut(subject, cut);
          return subject.simulator.cycles >= reference.simulator.cycles ? probeOf(reference, subject) : undefined;
        });
        if (probe?.differences.length) return { probe, culprit: cuts[index - 1] };
      }
      return undefined;
    });
  }

  /** Compiled code runs up to the cut's instruction, and the interpreter only until the pipeline has caught up. */
  private runToCut({ simulator }: Run, { address, cycle }: Cut): void {
    const depth = this.machine.spec.pipeline.stages.length;
    if (cycle > RUN_UP_CYCLES) simulator.run(cycle - RUN_UP_CYCLES);
    simulator.setBreakpoint(address);
    let stop = simulator.run(2 * RUN_UP_CYCLES);
    while (stop === 'break' && simulator.cycles <= cycle - depth) stop = simulator.run(2 * RUN_UP_CYCLES);
    const end = simulator.cycles + depth;
    while (stop === 'break') stop = simulator.run(end - simulator.cycles);
  }

  /** Of the wrong values, the one that the interpreter settled first is the cause of the others. */
  private origin(from: number, bad: Sample, otherwise = Infinity): number {
    const readers = bad.differences.flatMap(({ valueIn }) => valueIn ?? []);
    return this.using('reference', ({ simulator }) => {
      const lastChanges = new Map<number, number>();
      simulator.run(from);
      let before = readers.map((read) => read(simulator));
      for (let stop = 'limit'; stop === 'limit' && simulator.cycles < bad.cycles;) {
        stop = simulator.run(1);
        const after = readers.map((read) => read(simulator));
        for (const [index, value] of after.entries())
          if (value !== before[index]) lastChanges.set(index, simulator.cycles);
        before = after;
      }
      return Math.min(simulator.cycles, ...(lastChanges.size > 0 ? lastChanges.values() : [otherwise]));
    });
  }

  private using<T>(side: 'reference' | 'subject', action: (run: Run) => T): T {
    const behaviours = this.machine.behaviours.map((steps) =>
      steps.map((step, index): Behaviour[number] => ({
        ...step,
        run(cpu, instruction): void {
          run.onFragment?.(instruction.pc, index === 0);
          step.run(cpu, instruction);
        },
      })),
    );
    const run: Run = this.start(side, { ...this.machine, behaviours });
    run.simulator.core.shouldStop =
      this.shouldStop &&
      ((): boolean => {
        if (this.shouldStop!()) throw new SearchStopped();
        return false;
      });
    try {
      return action(run);
    } finally {
      run.simulator.dispose();
    }
  }
}
