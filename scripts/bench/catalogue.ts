import { libiberty, ZLIB, type Library } from './libraries.js';
import { statechartHeader } from './statechart.js';

export interface Program {
  /** Its source is programs/NAME.c. */
  readonly name: string;
  readonly set: 'long' | 'short';
  readonly rounds: number;
  /** For machines on which a round takes a very different time. */
  readonly roundsOn?: Readonly<Record<string, number>>;
  /** Never used for tuning, and reported apart. */
  readonly heldOut?: boolean;
  readonly library?: Library;
  /** Gives the text of NAME.h, which the source includes. */
  readonly header?: () => string;
}

/** Kernels, of a billion instructions or more, which take QEMU two seconds or more on a fast desktop. */
const LONG: readonly Omit<Program, 'set'>[] = [
  { name: 'filters', rounds: 5200 },
  { name: 'compress', rounds: 750 },
  { name: 'cipher', rounds: 28_000 },
  { name: 'bytecode', rounds: 2500 },
  { name: 'recursion', rounds: 240 },
  { name: 'callbacks', rounds: 4400 },
  { name: 'pointers', rounds: 640 },
  { name: 'library', rounds: 1100 },
  { name: 'floating', rounds: 1400, roundsOn: { mips32: 15_000 } },
  { name: 'sprawl', rounds: 21_000 },
  { name: 'fft', rounds: 52_000, heldOut: true },
  { name: 'huffman', rounds: 2500, heldOut: true },
  { name: 'bignum', rounds: 8000, heldOut: true },
  { name: 'viterbi', rounds: 6400, heldOut: true },
  { name: 'routes', rounds: 2200, heldOut: true },
];

/** Programs with more code, which take QEMU about one second, so that the time to translate them counts. */
const SHORT: readonly Omit<Program, 'set'>[] = [
  { name: 'jpeg', rounds: 1400 },
  { name: 'regex', rounds: 380 },
  { name: 'containers', rounds: 1800 },
  { name: 'statechart', rounds: 15_000, header: statechartHeader },
  { name: 'correction', rounds: 14_000 },
  { name: 'wide', rounds: 19_000 },
  { name: 'json', rounds: 11_000 },
  { name: 'zlib', rounds: 520, library: ZLIB },
  { name: 'hashes', rounds: 4500, heldOut: true },
  { name: 'chess', rounds: 600, heldOut: true },
  { name: 'demangle', rounds: 7000, heldOut: true, library: libiberty('cp-demangle', 'safe-ctype') },
  {
    name: 'symbols',
    rounds: 850,
    heldOut: true,
    library: libiberty('fibheap', 'fnmatch', 'hashtab', 'md5', 'obstack', 'safe-ctype', 'splay-tree'),
  },
];

export const PROGRAMS: readonly Program[] = [
  ...LONG.map((program): Program => ({ ...program, set: 'long' })),
  ...SHORT.map((program): Program => ({ ...program, set: 'short' })),
];
