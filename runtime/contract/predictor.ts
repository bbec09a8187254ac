import type { Translation } from './builder.js';
import type { Behaviour } from './cpu.js';

/**
 * A branch predictor's fragments, in the form of an instruction with two steps. The first guesses, by a jump, and
 * changes nothing. The second learns from what the branch did. They load from and store to the predictor's tables,
 * as `PREDICTOR_MEMORY`, in whole little-endian entries, and have no other effect.
 */
export interface Predictor {
  readonly behaviour: Behaviour;
  readonly translation: Translation;
}

export const PREDICT_STEP = 0;
export const UPDATE_STEP = 1;

export const PREDICTOR_MEMORY = -1;
export const MOST_PREDICTOR_BYTES = 1 << 20;

/** The operands of both steps, in order. `pc` and `nextPc` are the branch's. */
export const PREDICTOR_OPERANDS = ['opcode', 'conditional', 'direct', 'directTarget', 'isCall', 'isReturn'] as const;
/** The opcode when the second step learns of a trap. */
export const TRAP_OPCODE = -1;

/** The second step's temporaries, in order. They are set before it runs, and are unsigned numbers, or i32 values. */
export const PREDICTOR_OUTCOME = ['taken', 'target', 'mispredicted'] as const;
