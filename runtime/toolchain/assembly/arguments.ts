import type { Span } from '../../base/span.js';
import { matchAt } from '../../base/scanner.js';
import { findOutside, NAME, skipQuoted, skipSpaces, unescape } from './characters.js';
import { readExpression, type Expression, type Notation } from './expression.js';
import { Problem, quote } from './problem.js';

/** An expression, and where it is in its statement. */
export interface Operand extends Span {
  readonly expression: Expression;
}

/** A number that the source does not spell out. */
export function impliedOperand(value: bigint): Operand {
  return { expression: { op: 'number', value }, start: 0, end: 0 };
}

/** Reads what follows a directive's name. */
export class Arguments {
  offset: number;

  constructor(
    readonly text: string,
    start: number,
    private readonly notation: Notation,
    private readonly optionalCommas: boolean,
  ) {
    this.offset = skipSpaces(text, start);
  }

  get done(): boolean {
    return this.offset >= this.text.length;
  }

  peek(): string | undefined {
    return this.text[this.offset];
  }

  accept(mark: string): boolean {
    const found = this.text.startsWith(mark, this.offset);
    if (found) this.advanceTo(this.offset + mark.length);
    return found;
  }

  /** Whether another argument follows. It steps over the comma. */
  more(): boolean {
    return this.accept(',') || (this.optionalCommas && !this.done);
  }

  comma(): void {
    if (!this.more()) this.fail('`,`');
  }

  end(): void {
    if (!this.done) this.fail('the end of the line');
  }

  /** Reads arguments to the end of the statement. There may be none. */
  each(read: () => void): void {
    if (this.done) return;
    do read();
    while (this.more() && !(this.optionalCommas && this.done));
    this.end();
  }

  name(): string {
    return this.take(NAME) ?? this.fail('a name');
  }

  take(pattern: RegExp): string | undefined {
    const found = matchAt(pattern, this.text, this.offset);
    if (found !== undefined) this.advanceTo(this.offset + found.length);
    return found;
  }

  /** A plain number with nothing after it but a comma, which is what long tables hold. */
  plainNumber(most: number): number | undefined {
    const digits = matchAt(/(?:0x[\da-f]{1,8}|[1-9]\d{0,9}|0)(?=,|$)/iy, this.text, this.offset);
    if (digits === undefined || Number(digits) > most) return undefined;
    this.offset += digits.length;
    return Number(digits);
  }

  operand(): Operand {
    const { offset } = this;
    const { expression, failure, end } = readExpression(this.text, offset, this.notation);
    if (!expression) throw new Problem(failure!.message, failure);
    this.advanceTo(end);
    return { expression, start: offset, end };
  }

  /** The next argument, unless it is empty or there is none. */
  optional(): Operand | undefined {
    return this.more() && !this.done && this.peek() !== ',' ? this.operand() : undefined;
  }

  /** The codes of a string's characters: see `unescape`. Strings side by side are one, so only the last is `terminated`. */
  codes(terminated = false): Uint32Array {
    if (this.peek() !== '"') this.fail('a string in double quotes');
    const written = this.text.slice(this.offset, skipQuoted(this.text, this.offset));
    const backslashes = written.length - 1 - lengthWithoutTrailing(written.slice(0, -1), '\\');
    if (written.length < 2 || !written.endsWith('"') || backslashes % 2 === 1)
      throw new Problem('this string never ends', { start: this.offset, end: this.offset + written.length });
    this.advanceTo(this.offset + written.length);
    return unescape(written.slice(1, -1) + (terminated && this.peek() !== '"' ? '\0' : ''));
  }

  string(): string {
    return new TextDecoder().decode(Uint8Array.from(this.codes()));
  }

  /** A string, or else the text up to the next comma. */
  word(): string {
    if (this.peek() === '"') return this.string();
    const { offset, text } = this;
    this.advanceTo(findOutside(text, offset, (at) => text[at] === ','));
    return text.slice(offset, this.offset).trim();
  }

  rest(): string {
    const { offset } = this;
    this.offset = this.text.length;
    return this.text.slice(offset);
  }

  fail(expected: string): never {
    const found = this.done ? 'the end of the line' : quote(matchAt(/[\w.$]+|./sy, this.text, this.offset)!);
    throw new Problem(`expected ${expected}, not ${found}`, this.offset);
  }

  private advanceTo(offset: number): void {
    this.offset = skipSpaces(this.text, offset);
  }
}

function lengthWithoutTrailing(text: string, character: string): number {
  let { length } = text;
  while (text[length - 1] === character) length--;
  return length;
}
