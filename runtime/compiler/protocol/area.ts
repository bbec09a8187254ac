import { EMULATOR_AREA_BYTES, REGISTER_AREA_BYTES } from '../../state/arena.js';

// Where compiled code and the driver keep what they share, as addresses in the arena.

/** i64: the cycles that compiled code may still use, while the driver runs. */
export const FUEL = REGISTER_AREA_BYTES;
/** i64: a key that is passed beside a signal. */
export const PASSED_KEY = FUEL + 8;
/** i32: the number of the instruction buffer's state. */
export const BUFFER_STATE = FUEL + 16;
/** i64: the cycle in which the fuel runs out. */
export const LAST_CYCLE = FUEL + 24;
/** i64: how many instructions have issued, or a negative number if that is not known. See `countsInstructions`. */
export const INSTRUCTIONS = FUEL + 32;
/** The carried values of the state in which a region is entered or left. */
export const CARRY = FUEL + 48;
/** The size of a v128, the widest value that compiled code holds. */
export const VECTOR_BYTES = 16;
export const CARRY_STRIDE = VECTOR_BYTES;

/** A hash table with entries of a key (i64) and its place in the function table (i32, 0 if unused). */
export const ENTRIES = FUEL + (1 << 20);
export const ENTRY_BITS = 17;
export const ENTRY_BYTES = 16;
export const ENTRY_HASH_FACTOR = 0x9e3779b1;

/** A direct-mapped table of the instruction buffer's transitions: see `TRANSITION_BYTES`. */
export const TRANSITIONS = ENTRIES + (ENTRY_BYTES << ENTRY_BITS);
export const TRANSITION_BITS = 16;
/** Four i32: the state before, the state after, the stalls, and the branch that it belongs to. */
export const TRANSITION_BYTES = 16;

export const COUNTERS = TRANSITIONS + (TRANSITION_BYTES << TRANSITION_BITS);
/** See `Records.computedCalls`. */
export const TARGET_TABLE_BITS = 5;
export const COUNTERS_END = REGISTER_AREA_BYTES + EMULATOR_AREA_BYTES;

/**
 * Regions pass control as a 64-bit key: an address below the number of a pipeline state. In place of that number, a
 * signal asks for the driver.
 */
export const UNWIND = -1;
/** The low half is the number of an exit. */
export const EXIT = -2;
/** The low half is the number of a `LeaveRecord`, and `PASSED_KEY` says where control was going. */
export const LEAVE = -3;

export function keyOf(low: number, high: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}
