import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { InstructionPicture } from './picture.js';

/** Unsigned. Up to 32 bits are a number, which is much faster to write out. */
export type Bits = number | bigint;

export interface RegisterWrite {
  readonly register: number;
  readonly value: Bits;
}

export interface MemoryAccess {
  readonly memory: number;
  readonly address: number;
  readonly bytes: number;
  /** What a store writes. A load has none. */
  readonly stored: Bits | undefined;
  /** Which instruction made it, of a bundle that moves as one. */
  readonly member: number;
}

const NOT_YET = -1;
const NONE: readonly never[] = [];

/** All that one instruction does on its way through the pipeline. */
export class Execution {
  /** The cycle in which it issued or, on an interlocked pipeline, retired. */
  cycle = NOT_YET;
  /** On an exposed pipeline this is `cycle`, plus its cost and the stalls that it and older ones have caused since. */
  retiresIn = NOT_YET;
  writes: readonly RegisterWrite[] = NONE;
  accesses: readonly MemoryAccess[] = NONE;
  /** It faulted, and does not count. */
  faults = false;
  complete = false;
  /** It issued along with the instruction before it. */
  paired = false;
  /** The guess for it, if a predictor was asked. */
  prediction: InstructionPicture['prediction'] = undefined;

  constructor(
    /** The probe that fills it in. */
    readonly recorder: object,
    /** Counts up in the order of fetching. */
    readonly id: number,
    readonly bundle: DecodedBundle,
    /** Its position in the bundle. */
    readonly slot: number,
  ) {}

  // Most have one write or access at most, and `push` would make room for 17.
  addWrite(write: RegisterWrite): void {
    this.writes = this.writes === NONE ? [write] : [...this.writes, write];
  }

  addAccess(access: MemoryAccess): void {
    this.accesses = this.accesses === NONE ? [access] : [...this.accesses, access];
  }
}

export type ExecutionListener = (execution: Execution) => void;

/** Passes on executions in program order, each once it and all older ones are complete. */
export class ExecutionLog {
  readonly listeners = new Set<ExecutionListener>();
  /** Oldest first. */
  private readonly open: Execution[] = [];
  /** How many of those have their cycle. */
  private dated = 0;

  /** Takes an instruction that is sure not to be squashed. */
  add(execution: Execution): void {
    if (execution.cycle === NOT_YET) this.open.push(execution);
  }

  /** Those that were added since the last call belong to this cycle. */
  date(cycle: number): void {
    const { open } = this;
    for (; this.dated < open.length; this.dated++) open[this.dated].cycle = open[this.dated].retiresIn = cycle;
  }

  /** Charges frozen cycles to an instruction, which puts off the retirement of its bundle and all younger ones. */
  postpone(from: Execution, cycles: number): void {
    for (const execution of this.open)
      if (execution.id >= from.id || execution.cycle === from.cycle) execution.retiresIn += cycles;
  }

  /** The instructions of a bundle go together, since any of them may yet stall it. */
  deliverComplete(): void {
    const { open } = this;
    let count = 0;
    while (count < open.length && open[count].complete) count++;
    if (count < open.length) count = Math.max(count - open[count].slot, 0);
    this.deliver(count);
  }

  /** Also those that are still in flight. */
  deliverAll(): void {
    this.deliver(this.dated);
  }

  clear(): void {
    this.open.length = this.dated = 0;
  }

  private deliver(count: number): void {
    for (let i = 0; i < count; i++) {
      const execution = this.open.shift()!;
      this.dated--;
      for (const listener of this.listeners) listener(execution);
    }
  }
}
