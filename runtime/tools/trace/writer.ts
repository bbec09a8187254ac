import type { Names } from './names.js';
import type { AccessPicture, CyclePicture, InstructionPicture } from '../../engines/core/probe.js';
import type { Simulator } from '../../engines/simulator/simulator.js';

/** All that one executed instruction did. */
export interface Execution extends Pick<InstructionPicture, 'pc' | 'size' | 'slot' | 'instruction' | 'writes'> {
  /** The cycle in which it issued or, on an interlocked pipeline, retired. */
  cycle: number;
  readonly accesses: AccessPicture[];
  faults: boolean;
}

/** One format of trace. It is told only of the cycles in its range. */
export interface TraceWriter {
  /** Before the first cycle. */
  begin?(): void;
  cycle?(picture: CyclePicture): void;
  /** In program order, and never for a squashed instruction. */
  executed?(execution: Execution): void;
  end?(): void;
}

export interface TraceContext {
  readonly simulator: Simulator;
  readonly names: Names;
  /** Takes whole lines. */
  write(text: string): void;
}
