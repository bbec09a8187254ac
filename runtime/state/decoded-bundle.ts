import type { Bundle } from '../contract/machine.js';
import { NO_INSTRUCTION, type Instruction } from './instructions.js';

/** Why nothing can run at an address. */
export type DecodeFault = 'illegal' | 'fetch';

/** The instructions at one address. Nothing here changes once they are decoded. */
export class DecodedBundle implements Bundle {
  readonly nextPc: number;
  /** Its first instruction, or one that does nothing where none can run. */
  readonly first: Instruction;

  constructor(
    readonly address: number,
    readonly size: number,
    readonly instructions: readonly Instruction[],
    readonly fault: DecodeFault | undefined,
  ) {
    this.nextPc = (address + size) >>> 0;
    this.first = instructions.length > 0 ? instructions[0] : NO_INSTRUCTION;
  }

  get mayJump(): boolean {
    return this.instructions.some(({ spec }) => spec.delaySlots !== undefined);
  }
}
