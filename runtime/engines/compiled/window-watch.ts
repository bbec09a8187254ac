import type { PlainMemory, Window } from '../../compiler/protocol/request.js';
import type { ProgramImage } from '../../contract/image.js';
import type { GuestMemory } from '../../state/memory.js';

/** Tells the compiler which memory is plain, and notices when a window that compiled code relies on shrinks. */
export class WindowWatch {
  /** Some window has shrunk, so the compiled code must go. */
  broken = false;
  readonly windows: Window[] = [];
  private readonly codeEnds: readonly number[];
  private readonly segmentEnds: readonly number[];

  /** `losses` outlives it, and has the lowest address that the windows of each earlier watch lost. */
  constructor(
    private readonly memory: GuestMemory,
    { segments }: ProgramImage,
    private readonly losses: number[] = [],
  ) {
    this.codeEnds = segments.filter(({ executable }) => executable).map(({ address, size }) => address + size);
    this.segmentEnds = segments.map(({ address, size }) => address + size);
    const own = losses.length;
    memory.onSlowed = (address, flags): void => {
      if (!this.windows.some(({ start, end, flag }) => address >= start && address < end && flags & flag)) return;
      this.broken = true;
      losses[own] = Math.min(losses[own] ?? address, address);
    };
  }

  get plainMemory(): PlainMemory {
    const { windows, codeEnds, segmentEnds, losses } = this;
    // A heap that has shrunk once will do so again, however it has grown since.
    const ranges = this.memory.fastRanges().flatMap((range) => {
      const end = Math.min(range.end, ...losses.filter((address) => address >= range.start));
      return end > range.start ? [{ ...range, end }] : [];
    });
    return { ranges, windows, codeEnds, segmentEnds };
  }
}
