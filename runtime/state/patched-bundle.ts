/**
 * A bundle whose operands the program keeps changing, as plain data. Whatever its free bits hold, it has the same size,
 * opcode and registers, and its translation differs only in some numbers. So compiled code works those out from
 * memory each time, and may store to the free bits.
 */
export interface PatchedBundle {
  /** A mask for each of its bytes. */
  readonly free: readonly number[];
  /** One for each of its fragments. */
  readonly parts: readonly PatchedPart[];
}

/** Both tables go by position among a fragment's calls of `i32`, `i64` and `when`, with every arm counted. */
export interface PatchedPart {
  readonly numbers: ReadonlyMap<number, PatchedNumber>;
  /** For each `when`, the positions at which its two arms end. */
  readonly armEnds: ReadonlyMap<number, readonly [then: number, otherwise: number]>;
}

/** `base`, plus `((byte >> shift) & mask) * factor` for each term, in 32 bits. `byte` is a place in the bundle. */
export interface PatchedNumber {
  readonly base: number;
  readonly terms: readonly { byte: number; shift: number; mask: number; factor: number }[];
}
