import { isHeapNearlyFull } from '../../base/heap.js';
import { FatalProblem } from './problem-log.js';

const TOO_LARGE_FOR_HEAP = "the program is too large for JavaScript's heap";
const REMEDY = { message: 'give Node more, as with NODE_OPTIONS=--max-old-space-size=8192' };
const THINGS_BETWEEN_LOOKS = 20_000;

/** Turns running out of memory into a plain error. */
export class HeapWatch {
  private things = 0;

  /** Told of each thing that is kept, such as a label, and of the text that it was made from. */
  keep(characters = 0): void {
    this.things += 1 + (characters >> 3);
    if (this.things < THINGS_BETWEEN_LOOKS) return;
    this.things = 0;
    if (isHeapNearlyFull()) throw new FatalProblem(TOO_LARGE_FOR_HEAP, undefined, [REMEDY]);
  }
}
