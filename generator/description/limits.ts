import { type Diagnostics, InputError, type Note, type Place } from '../../runtime/base/diagnostic.js';

export const MOST_BYTES = 16 << 20;
export const MOST_DEPTH = 200;
export const MOST_INSTRUCTIONS = 100_000;
export const MOST_REGISTERS = 65_536;
export const MOST_ELEMENTS = 1_000_000;
/** Elements, attributes, substitutions and template rows, after expansion. */
export const MOST_NODES = 3_000_000;
export const MOST_CHARACTERS = 64 << 20;

/** A machine's name becomes a folder's. */
export const MACHINE_NAME = /^\w[\w.+-]{0,99}$/;
export const MACHINE_NAME_RULE = "a machine's name is made of letters, digits, `_`, `.`, `+` and `-`";

/** Reports an error after which reading cannot go on. */
export function refuse(diagnostics: Diagnostics, message: string, place?: Place, ...notes: Note[]): never {
  diagnostics.error(message, place, ...notes);
  throw new InputError(diagnostics.all);
}

export function tooDeep(what: string): string {
  return `${what} nest deeper than the limit of ${MOST_DEPTH}`;
}

export function tooMany(what: string, limit: number): string {
  return `the description expands to more than the limit of ${limit.toLocaleString('en-US')} ${what}`;
}
