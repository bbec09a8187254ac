import type { Place } from '../base/diagnostic.js';
import type { Bundle } from './machine.js';

/** Memory that follows the data of a stripped program, whose file may not tell of its zeroed data and its stack. */
export const UNDECLARED_RAM = 16 << 20;

/** A program ready to load. Addresses and sizes count units of their memory. */
export interface ProgramImage {
  /** `hex` is Intel HEX, S-records or a `$readmemh` file. */
  readonly origin: 'assembly' | 'elf' | 'hex' | 'binary';
  readonly entry: number;
  readonly segments: readonly Segment[];
  readonly symbols: readonly ProgramSymbol[];
  /** From assembly: where each bundle was written, by address. */
  readonly places?: ReadonlyMap<number, Place>;
  /** `.PROFILE` counters: each counts the issues of the bundle at its address. */
  readonly counters?: readonly { readonly name: string; readonly address: number }[];
  /** The code of a machine with no encodings, by address. Each bundle takes one unit. */
  readonly bundles?: ReadonlyMap<number, Bundle>;
  /** From an ELF file: its program headers in guest memory, for the C library's start-up. */
  readonly programHeaders?: { readonly address: number; readonly count: number; readonly entrySize: number };
}

export interface Segment {
  readonly memory: number;
  readonly address: number;
  /** What lies past `bytes` is zero. */
  readonly size: number;
  /** `unitBytes` to a unit, in the memory's byte order. */
  readonly bytes: Uint8Array;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly memory: number;
  readonly address: number;
  /** 0 if unknown. */
  readonly size: number;
  readonly kind: 'function' | 'label' | 'object' | 'constant';
  readonly global: boolean;
}
