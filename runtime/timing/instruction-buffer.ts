import type { InstructionBufferSpec } from '../contract/spec.js';
import type { HardwareLoop, TimingUnit } from './unit.js';

const NONE = -1;

/**
 * The instruction buffer, as docs/timing.md defines it. A line is one slot's worth of code. A slot's executed bit is not
 * stored: it is clear just while the slot's line lies between the aligner and the fetch counter.
 */
export class InstructionBuffer implements TimingUnit {
  readonly cause: number;
  /** The line in each slot, starting with the slot that is written next. */
  private lines: number[];
  private fetchCounter = NONE;

  constructor(readonly spec: InstructionBufferSpec) {
    this.cause = spec.cause;
    this.lines = new Array<number>(spec.slots).fill(NONE);
  }

  /** A jump, or the way back in a hardware loop: fetching starts again at the next bundle. */
  redirect(): void {
    this.fetchCounter = NONE;
  }

  /** Fetches until the aligner has the whole bundle, and gives the cycles that it stalled. */
  fetch(address: number, size: number, loop: HardwareLoop | undefined): number {
    const { slotSize, window } = this.spec;
    const { lines } = this;
    const last = Math.floor((address + size - 1) / slotSize);
    const inLoop = loop !== undefined && address >= loop.start && address < loop.end;
    const furthest = inLoop ? Math.max(last, Math.floor((loop.end - 1) / slotSize)) : Infinity;
    let needed = Math.floor(address / slotSize);
    for (let stalls = 0; ; stalls++) {
      const line = (this.fetchCounter = Math.max(this.fetchCounter, needed));
      if (line <= furthest) {
        const executed = lines[0] < needed || lines[0] >= line;
        if (lines.includes(line)) this.fetchCounter++;
        else if (executed) {
          lines.shift();
          lines.push(this.fetchCounter++);
        }
      }
      for (let read = 0; read < window && needed <= last && lines.includes(needed); read++) needed++;
      if (needed > last) return stalls;
    }
  }

  /** False if these bundles, run in order, are sure to be there in time whatever the buffer holds. Size 0 is no bundle. */
  canStall(bundles: readonly { readonly address: number; readonly size: number }[]): boolean {
    const { slotSize } = this.spec;
    // The line that a bundle starts in can always be fetched in its own cycle.
    return bundles.some(({ address, size }) => (address % slotSize) + size > slotSize);
  }

  /** The most that `fetch` can give for a bundle of this size. */
  mostStalls(size: number): number {
    return Math.ceil(size / this.spec.slotSize) + 1;
  }

  save(): number[] {
    return [this.fetchCounter, ...this.lines];
  }

  restore([fetchCounter, ...lines]: readonly number[]): void {
    this.fetchCounter = fetchCounter;
    this.lines = lines;
  }
}
