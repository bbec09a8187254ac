import type { DecodedInstruction } from '../../contract/machine.js';
import type { RegisterValue } from '../../state/registers.js';

/** An older instruction that a register's value comes from. */
export interface Dependence {
  readonly register: string;
  readonly id: number;
  readonly pc: number;
  /** Where that instruction is in this cycle. It is absent if that has retired, and its result is still on its way. */
  readonly stage?: number;
}

export interface AccessPicture {
  readonly memory: string;
  readonly address: number;
  readonly bytes: number;
  /** What a store writes. A load has none. */
  readonly stored?: bigint;
}

/** What one instruction does in one cycle. */
export interface InstructionPicture {
  /** Counts up in the order of fetching. */
  readonly id: number;
  readonly pc: number;
  /** The units of code that its bundle takes, and its position in that. */
  readonly size: number;
  readonly slot: number;
  /** Absent where nothing could be decoded. */
  readonly instruction: DecodedInstruction | undefined;
  readonly stage: number;
  /** `waits` to issue, `holds` its stage, is `blocked` by the one ahead, or is `squashed` by an older one. */
  status: 'runs' | 'waits' | 'holds' | 'blocked' | 'squashed';
  /** Why it waits or holds: a cause of stalls. */
  cause?: string;
  /** True if it issues in this cycle along with the instruction before it, and false if that has gone alone. */
  paired?: boolean;
  /** It is squashed because the guess for an older branch was wrong. */
  wrongPath?: boolean;
  /**
   * In the cycle in which the predictor guesses for it, and in the one in which it resolves: the guess, which has no
   * target if the branch is not expected to be taken. Only the second tells whether it was `wrong`.
   */
  prediction?: { readonly target: number | undefined; readonly wrong?: boolean };
  /** It is complete, and counts as executed. On an exposed pipeline that is so once it has no fragments left. */
  retires: boolean;
  /** It faulted, and does not count. */
  faults: boolean;
  waitsFor: readonly Dependence[];
  forwarded: readonly Dependence[];
  /** The writes that reach the register file. */
  readonly writes: { readonly register: string; readonly value: bigint }[];
  readonly accesses: AccessPicture[];
  /** Those that exist by the end of this stage. */
  temporaries: Readonly<Record<string, RegisterValue>>;
}

export interface CyclePicture {
  /** The cycles before this one. */
  readonly cycle: number;
  /** Why the whole pipeline stands still, if it does: a cause of stalls, or `busy` during an instruction's cost. */
  readonly frozen?: string;
  /** The `id` of the instruction whose cost or stall that is. An exposed pipeline's fetch comes before there is one. */
  readonly frozenBy?: number;
  /** Oldest first. There are none while frozen. */
  readonly instructions: readonly InstructionPicture[];
}

export type Observer = (picture: CyclePicture) => void;
