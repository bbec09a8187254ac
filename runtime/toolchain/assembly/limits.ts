export const MOST_SOURCE_CHARACTERS = 64 * 2 ** 20;
export const MOST_STATEMENTS = 5_000_000;
export const MOST_SYMBOLS = 10_000_000;
export const MOST_VALUES = 1_000_000;
export const MOST_LISTING_CHARACTERS = 400 * 2 ** 20;
export const MOST_NESTING = 200;
export const MOST_PROGRAM_BYTES = 2 ** 31;
export const MOST_ERRORS = 100;

export const TOO_LONG = 'the source is longer than the limit of 64 MiB after expansion';
export const TOO_MANY_STATEMENTS = 'the source has more than the limit of 5 million statements after expansion';
export const TOO_MANY_SYMBOLS = 'this file has more than the limit of 10 million symbols';
export const TOO_MANY_VALUES = 'this expression has more than the limit of a million values';
export const LISTING_TOO_LONG = 'the listing is longer than the limit of 400 MiB';
export const TOO_DEEP = `macros, repeats and includes nest deeper than the limit of ${MOST_NESTING}`;
