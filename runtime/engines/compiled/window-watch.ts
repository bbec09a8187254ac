import type { PlainMemory, Window } from '../../compiler/protocol/request.js';
import type { ProgramImage } from '../../contract/image.js';
import type { GuestMemory } from '../../state/memory.js';

/** Tells the compiler which memory is plain, and notices when a window that compiled code relies on shrinks. */
export class WindowWatch {
  /** Some window has shrunk, so the compiled code must go. */
  broken = false;
  readonly windows: Window[] = [];
  private readonly codeEnds: readonly number[];

  constructor(
    private readonly memory: GuestMemory,
    { segments }: ProgramImage,
  ) {
    this.codeEnds = segments.filter(({ executable }) => executable).map(({ address, size }) => address + size);
    memory.onSlowed = (address, flags): void => {
      this.broken ||= this.windows.some(({ start, end, flag }) => address >= start && address < end && flags & flag);
    };
  }

  get plainMemory(): PlainMemory {
    return { ranges: this.memory.fastRanges(), windows: this.windows, codeEnds: this.codeEnds };
  }
}
