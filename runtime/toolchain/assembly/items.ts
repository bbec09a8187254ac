// What statements leave in a section, to be placed and written once every symbol is known. A program may have ten
// million items, so each keeps few fields and works out the rest.
import type { DataSpec } from '../../contract/assembly-spec.js';
import type { Operand } from './arguments.js';
import type { InputSection } from './sections.js';
import type { SourceFrame, Occurrence, SourceFile, Statement } from './source.js';

/** What neighbouring items have in common. */
export interface ItemContext {
  readonly source: SourceFile;
  readonly original: Statement | undefined;
  readonly frame: SourceFrame;
  readonly section: InputSection;
  readonly modes: number;
}

/** Until a program has this many statements, speed matters more than room. */
export const MANY_STATEMENTS = 100_000;

/** Many items may share one long statement, which would be slow to compare for each. */
const LONG_TEXT = 200;

export class BaseItem implements Occurrence {
  readonly offset: number;
  readonly order: number;
  address = 0;

  /** `written` is its text, or just the length of that if the file has the same. */
  constructor(
    readonly context: ItemContext,
    { statement, order }: Occurrence,
    private readonly written: string | number = textOrLength(statement, order),
  ) {
    this.offset = statement.offset;
    this.order = order;
  }

  get text(): string {
    const { written, offset } = this;
    return typeof written === 'string' ? written : this.context.source.text.slice(offset, offset + written);
  }

  get statement(): Statement {
    const { source, original } = this.context;
    return { source, offset: this.offset, text: this.text, original };
  }

  get frame(): SourceFrame {
    return this.context.frame;
  }
}

function textOrLength({ source, offset, text }: Statement, order: number): string | number {
  return order > MANY_STATEMENTS && text.length < LONG_TEXT && source.text.startsWith(text, offset)
    ? text.length
    : text;
}

/** Its text is its name, which is empty if it only marks where `.` was. */
export class Label extends BaseItem {
  get kind(): 'label' {
    return 'label';
  }

  get size(): number {
    return 0;
  }

  get section(): InputSection {
    return this.context.section;
  }
}

/** The place of a `.PROFILE` counter, which is no symbol. */
export class Counter extends Label {}

export function isCounter(item: Item): boolean {
  return item instanceof Counter;
}

/** One instruction or pseudo-instruction, with those joined to it. */
export class Code extends BaseItem {
  size = 0;
  joined: Code | undefined = undefined;
  /** Its size can no longer change. */
  settled = false;

  get kind(): 'code' {
    return 'code';
  }

  get modes(): number {
    return this.context.modes;
  }
}

/** A plain number is known to fit. */
export type DataValues = ArrayLike<number | Operand>;

export class Data extends BaseItem {
  /** `values` may be the offset in the statement from which to read them again. */
  constructor(
    context: ItemContext,
    occurrence: Occurrence,
    readonly data: DataSpec,
    readonly values: DataValues | number,
    readonly size: number,
  ) {
    super(context, occurrence);
  }

  get kind(): 'data' {
    return 'data';
  }
}

interface Sized extends BaseItem {
  size: number;
}

/** Variable-length integers of 7 bits a unit. */
export interface Leb128 extends Sized {
  readonly kind: 'leb128';
  readonly signed: boolean;
  readonly values: readonly Operand[];
}

export interface Fill extends Sized {
  readonly kind: 'fill';
  readonly data: DataSpec;
  readonly count: Operand;
  readonly value?: Operand;
}

export interface Align extends Sized {
  readonly kind: 'align';
  readonly boundary: number;
  readonly fill?: Operand;
  /** It does nothing if it would need more units than this. */
  readonly most?: number;
  readonly takesLabels: boolean;
}

/** Moves on to an offset in the section, filling the gap, or to any address. */
export interface Origin extends Sized {
  readonly kind: 'origin';
  readonly absolute: boolean;
  readonly target: Operand;
  readonly fill?: Operand;
  /** The target as last worked out. */
  value?: number;
}

export type Item = Label | Code | Data | Leb128 | Fill | Align | Origin;

/** What sets an item of the rarer kinds apart. */
export type Details<Each = Leb128 | Fill | Align | Origin> = Each extends Item ? Omit<Each, keyof Sized> : never;
