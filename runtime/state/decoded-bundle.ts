import type { Bundle } from '../contract/machine.js';
import type { Instruction } from './instructions.js';

/** Why nothing can run at an address. */
export type DecodeFault = 'illegal' | 'fetch';

/** The instructions at one address. Nothing here changes once they are decoded. */
export class DecodedBundle implements Bundle {
  readonly nextPc: number;

  constructor(
    readonly address: number,
    readonly size: number,
    readonly instructions: readonly Instruction[],
    readonly fault: DecodeFault | undefined,
    /** Its first instruction; on an interlocked machine, all as one. Where none can run, one that does nothing. */
    readonly first: Instruction,
  ) {
    this.nextPc = (address + size) >>> 0;
  }

  get mayJump(): boolean {
    return this.instructions.some(({ spec }) => spec.delaySlots !== undefined);
  }
}
