import type { Execution } from '../../engines/core/execution.js';
import { Probe } from '../../engines/core/probe.js';
import type { Stop } from '../../engines/simulator/report.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import { RegisterFile } from '../../state/registers.js';
import type { Retirement } from './retire-reader.js';

export type Mismatch =
  | { readonly kind: 'address' | 'cycle'; readonly theirs: Retirement; readonly ours: Execution }
  | {
      readonly kind: 'value';
      readonly theirs: Retirement;
      readonly ours: Execution;
      readonly values: readonly { readonly register: number; readonly theirs: bigint; readonly ours: bigint }[];
    }
  | { readonly kind: 'trace ends'; readonly theirs?: undefined; readonly ours: Execution }
  | { readonly kind: 'run ends'; readonly theirs: Retirement; readonly ours?: undefined };

/** How far the run may get ahead of the trace. */
const SLICE_CYCLES = 256;
const MOST_RECENT = 4;

/** Holds a run against a trace from outside, one retirement at a time. */
export class RetireCheck {
  /** The instructions that have agreed, and how many of them had a cycle. */
  agreed = 0;
  timed = 0;
  /** Our cycle less the trace's. The first line that has a cycle sets it. */
  offset: number | undefined;
  /** The last few instructions before the present one, oldest first. One that trapped may have had no line. */
  readonly recent: { readonly theirs: Retirement | undefined; readonly ours: Execution }[] = [];
  /** Set once the run is over. */
  stop: Stop | undefined;
  private readonly queue: Execution[] = [];
  /** The registers as of the instruction that is being checked, which the run has passed. */
  private readonly registers: RegisterFile;
  private readonly stopListening: () => void;

  constructor(
    private readonly simulator: Simulator,
    private readonly maxCycles = Infinity,
  ) {
    const { layout, bytes } = simulator.core.registers;
    this.registers = new RegisterFile(layout, new ArrayBuffer(layout.bytes));
    this.registers.bytes.set(bytes);
    this.stopListening = Probe.of(simulator.core).listen((execution) => this.queue.push(execution));
  }

  /** Checks the trace's next instruction. */
  take(theirs: Retirement): Mismatch | undefined {
    const ours = this.next(theirs.address);
    if (!ours) return { kind: 'run ends', theirs };
    if (theirs.cycle !== undefined) this.offset ??= ours.retiresIn - theirs.cycle;
    if (ours.bundle.address !== theirs.address) return { kind: 'address', theirs, ours };
    const values = theirs.values.map(({ register, value }) => ({
      register,
      theirs: value,
      ours: this.valueAfter(ours, register),
    }));
    const wrong = values.filter((value) => value.ours !== value.theirs);
    if (wrong.length > 0) return { kind: 'value', theirs, ours, values: wrong };
    if (theirs.cycle !== undefined) {
      if (theirs.cycle + this.offset! !== ours.retiresIn) return { kind: 'cycle', theirs, ours };
      if (!ours.faults) this.timed++;
    }
    if (!ours.faults) this.agreed++;
    this.remember(theirs, ours);
    return undefined;
  }

  /** The trace has no more lines. */
  end(): Mismatch | undefined {
    const ours = this.next();
    return ours && { kind: 'trace ends', ours };
  }

  /** Some traces list an instruction that traps and others do not, so one is passed over unless it is at `address`. */
  private next(address?: number): Execution | undefined {
    const { queue, registers } = this;
    for (;;) {
      while (queue.length === 0 && !this.stop) this.advance();
      const execution = queue.shift();
      if (!execution) return undefined;
      for (const { register, value } of execution.writes)
        registers.put(register, typeof value === 'number' ? value : registers.fromBits(register, value));
      if (!execution.faults || execution.bundle.address === address) return execution;
      this.remember(undefined, execution);
    }
  }

  private advance(): void {
    const { simulator, maxCycles } = this;
    const stop = simulator.run(Math.min(SLICE_CYCLES, maxCycles - simulator.cycles));
    if (stop === 'break' || (stop === 'limit' && simulator.cycles < maxCycles)) return;
    this.stop = stop;
    // At a limit, what is still in flight has yet to make its writes.
    if (stop !== 'limit') this.stopListening();
  }

  private valueAfter({ writes }: Execution, register: number): bigint {
    const written = writes.findLast((write) => write.register === register);
    return written ? BigInt(written.value) : this.registers.toBits(register, this.registers.get(register));
  }

  private remember(theirs: Retirement | undefined, ours: Execution): void {
    if (this.recent.push({ theirs, ours }) > MOST_RECENT) this.recent.shift();
  }
}
