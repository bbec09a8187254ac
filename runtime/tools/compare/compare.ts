import type { Machine } from '../../contract/machine.js';
import type { Report } from '../../engines/simulator/report.js';
import type { ProgramImage } from '../../contract/image.js';
import { Simulator, type SimulatorOptions } from '../../engines/simulator/simulator.js';
import { Recording } from './recording.js';
import { differencesOf, RUN_UP_CYCLES, Search, SearchStopped, type Divergence } from './search.js';

export type { Divergence };

/** `engine` and `translate` choose what is held against the interpreter: by default, translation at first run. */
export interface CompareOptions extends SimulatorOptions {
  readonly maxCycles?: number;
  /** Asked often. Once it is true it must stay so, and the comparison ends with no verdict. */
  readonly shouldStop?: () => boolean;
}

export interface Comparison {
  /** The interpreter's report, and the other engine's. */
  readonly reference: Report;
  readonly subject: Report;
  readonly divergence?: Divergence;
  /** When `shouldStop` ended it: before both runs were done, or in the search for where they differ. */
  readonly stopped?: 'running' | 'searching';
}

/** Runs a program on two engines. Only the interpreter's run reaches `io`; the others are given what it got. */
export function compareEngines(machine: Machine, image: ProgramImage, options: CompareOptions = {}): Comparison {
  const { maxCycles = Infinity, shouldStop } = options;
  // A subject that has gone wrong may never stop.
  const limitAfter = (cycles: number): number => Math.min(maxCycles, cycles + RUN_UP_CYCLES);
  const recording = new Recording(options.io ?? {});
  const search = new Search(machine, image, options, recording, shouldStop);
  // The subject is made first, so that options which it refuses are refused before the guest has any effect.
  const subject = search.start('subject');
  const reference = new Simulator(machine, image, { ...options, engine: 'interp', io: recording.io });
  reference.core.shouldStop = subject.simulator.core.shouldStop = shouldStop;
  let result: Comparison;
  try {
    reference.run(maxCycles);
    if (!shouldStop?.()) subject.simulator.run(limitAfter(reference.cycles));
    result = { reference: reference.report(), subject: subject.simulator.report() };
    if (shouldStop?.()) return { ...result, stopped: 'running' };
    if (differencesOf({ simulator: reference, replay: recording.replay().finish() }, subject).length === 0)
      return result;
  } finally {
    reference.dispose();
    subject.simulator.dispose();
  }
  try {
    return { ...result, divergence: search.explain(limitAfter(result.reference.cycles)) };
  } catch (error) {
    if (error instanceof SearchStopped) return { ...result, stopped: 'searching' };
    throw error;
  }
}
