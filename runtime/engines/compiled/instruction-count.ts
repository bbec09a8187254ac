import { writeInt64 } from '../../base/bytes.js';
import { INSTRUCTIONS } from '../../compiler/protocol/area.js';
import type { Core } from '../core/core.js';

/** Adding what a run can issue leaves this negative. */
const UNKNOWN = -(2 ** 52);

/** Gives compiled code the count of instructions. Keeping it costs every block something, so few programs get it. */
export class InstructionCount {
  private readsAtHandOver = 0;

  constructor(
    private readonly core: Core,
    private readonly view: DataView,
    private readonly hotThreshold: number,
  ) {}

  get isWanted(): boolean {
    return this.core.instructionCountReads > this.hotThreshold;
  }

  /** Adding up the sites is slow, so it is done only when the interpreter has just had to do the same. */
  handOver(): void {
    const { core } = this;
    const wasRead = core.instructionCountReads > this.readsAtHandOver;
    this.readsAtHandOver = core.instructionCountReads;
    writeInt64(this.view, INSTRUCTIONS, wasRead ? core.countInstructions() : UNKNOWN);
  }
}
