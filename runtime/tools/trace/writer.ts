import type { Names } from './names.js';
import type { Execution } from '../../engines/core/execution.js';
import type { CyclePicture } from '../../engines/core/picture.js';
import type { Simulator } from '../../engines/simulator/simulator.js';

/** One format of trace. It is told only of the cycles in its range. */
export interface TraceWriter {
  /** Before the first cycle. */
  begin?(): void;
  cycle?(picture: CyclePicture): void;
  /** In program order, and never for a squashed instruction. */
  executed?(execution: Execution): void;
  /** The same, but the range applies to the cycle of retirement on every kind of pipeline. */
  retired?(execution: Execution): void;
  /** Writes the lines that it has gathered. */
  flush?(): void;
  end?(): void;
}

export interface TraceContext {
  readonly simulator: Simulator;
  readonly names: Names;
  /** Takes whole lines. */
  write(text: string): void;
}
