// The bounds on how often the same code is translated.

/** A region takes in a block only if fewer regions than this hold it, or its own earlier version did. */
export const MOST_HOLDERS = 4;
/** The same in the second tier, which must be able to join up a hot loop that the first has left in pieces. */
export const MOST_OPTIMISED_HOLDERS = 8;
/** A region of this version makes no guesses and grows no more. It may still be optimised, once. */
export const LAST_VERSION = 24;

/** Gives a row of `History.holders` that has `key`. */
export function addHolder(holders: readonly string[], key: string): readonly string[] {
  return holders.includes(key) ? holders : [...holders, key];
}
