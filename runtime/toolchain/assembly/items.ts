// What statements leave in a section, to be placed and written once every symbol is known.
import type { Operand } from './arguments.js';
import type { InputSection } from './sections.js';

import type { Site } from './source.js';
import type { DataSpec } from '../../contract/assembly-spec.js';

interface Placed extends Site {
  address: number;
  size: number;
}

export interface Label extends Placed {
  readonly kind: 'label';
  readonly section: InputSection;
  readonly name?: string;
  /** It marks a `.PROFILE` counter, not a symbol. */
  readonly counter?: boolean;
}

/** One instruction or pseudo-instruction, with those joined to it. */
export interface Code extends Placed {
  readonly kind: 'code';

  readonly modes: number;
  joined: Code | undefined;
  /** Its size can no longer change. */
  settled: boolean;
}

export interface Data extends Placed {
  readonly kind: 'data';
  readonly data: DataSpec;
  /** A plain number is known to fit. */
  readonly values: ArrayLike<number | Operand>;
  readonly usesOperators?: boolean;
}

/** Variable-length integers of 7 bits a unit. */
export interface Leb128 extends Placed {
  readonly kind: 'leb128';
  readonly signed: boolean;
  readonly values: readonly Operand[];
}

export interface Fill extends Placed {
  readonly kind: 'fill';
  readonly data: DataSpec;
  readonly count: Operand;
  readonly value?: Operand;
}

export interface Align extends Placed {
  readonly kind: 'align';
  readonly boundary: number;
  readonly fill?: Operand;
  /** It does nothing if it would need more units than this. */
  readonly most?: number;
  readonly takesLabels: boolean;
}

/** Moves on to an offset in the section, filling the gap, or to any address. */
export interface Origin extends Placed {
  readonly kind: 'origin';
  readonly absolute: boolean;
  readonly target: Operand;
  readonly fill?: Operand;
  /** The target as last worked out. */
  value?: number;
}

export type Item = Label | Code | Data | Leb128 | Fill | Align | Origin;

/** An item before it has a site and a place. */
export type Unplaced<Each extends Item = Item> = Each extends Item ? Omit<Each, keyof Placed> : never;
