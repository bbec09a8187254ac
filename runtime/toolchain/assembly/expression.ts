import { matchAt, NAME, skipQuoted, skipSpaces, unescape } from './characters.js';
import { quote } from './problem.js';

export type Expression =
  | { readonly op: 'number'; readonly value: bigint }
  | { readonly op: 'real'; readonly value: number }
  | { readonly op: 'name'; readonly name: string; readonly at: number }
  | { readonly op: 'unary'; readonly operator: string; readonly operand: Expression }
  /** One of the description's operators, such as `%lo`. */
  | { readonly op: 'operator'; readonly name: string; readonly operand: Expression; readonly at: number }
  /** Binary operators applied from the left. A list, so that a long sum is not a deep tree. */
  | { readonly op: 'chain'; readonly first: Expression; readonly rest: readonly Link[] }
  | { readonly op: 'choose'; readonly operands: readonly [Expression, Expression, Expression] }
  | { readonly op: 'slice'; readonly operand: Expression; readonly high: number; readonly low: number }
  /** A cast, `fits` (both with a `type`) or another function of formulas. */
  | { readonly op: 'call'; readonly name: string; readonly operand: Expression; readonly type?: IntegerType };

export interface Link {
  readonly operator: string;
  readonly operand: Expression;
  readonly at: number;
}

export interface IntegerType {
  readonly signed: boolean;
  readonly bits: number;
}

export interface Notation {
  /** A description's formulas have C's precedence, slices and functions. Programs follow GNU as. */
  readonly formula: boolean;
  /** In lower case, longest first. */
  readonly operators: readonly string[];
  readonly hexPrefix?: string;
  readonly binaryPrefix?: string;
  readonly here?: string;
}

export interface Reading {
  /** Absent if there is an `error`. */
  readonly expression?: Expression;
  readonly error?: string;
  readonly end: number;
  /** How many names and brackets it holds, any of which another form might take as syntax. */
  readonly looseness: number;
  /** The offsets of its outermost binary operators, where a shorter expression would end. */
  readonly cuts: readonly number[];
}

const MOST_DEPTH = 200;
const MOST_DIGITS = 130;

function ranks(...levels: string[]): Map<string, number> {
  return new Map(levels.flatMap((level, rank) => level.split(' ').map((operator) => [operator, rank + 1] as const)));
}

const GNU_RANKS = ranks('||', '&&', '== != <> < <= > >=', '+ -', '| & ^', '* / % << >>');
export const C_RANKS = ranks('|| or', '&& and', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %');
const SYNONYMS = new Map(Object.entries({ or: '||', and: '&&', '<>': '!=' }));
const BINARY = /\|\||&&|<<|>>|[=!<>]=|<>|[-+*/%|&^<>]|(?:or|and)\b/y;
const REAL = /(?:\d+\.\d*(?:e[-+]?\d+)?|\d+e[-+]?\d+|\.\d+(?:e[-+]?\d+)?)(?![\w.$])/iy;
const INTEGER = /^(?:0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)$/i;
const FUNCTIONS = new Set(['fits', 'constant', 'global', 'f32', 'f64', 'entry', 'code', 'start']);

/** Reads the longest expression at `start`. */
export function readExpression(text: string, start: number, notation: Notation): Reading {
  const parser = new Parser(text, start, notation);
  const expression = parser.conditional();
  return { expression, error: parser.error, end: parser.at, looseness: parser.looseness, cuts: parser.cuts };
}

/** Calls `visit` with the expression and everything in it. */
export function walk(expression: Expression, visit: (part: Expression) => void): void {
  visit(expression);
  if ('operand' in expression) walk(expression.operand, visit);
  else if (expression.op === 'choose') for (const operand of expression.operands) walk(operand, visit);
  else if (expression.op === 'chain') {
    walk(expression.first, visit);
    for (const link of expression.rest) walk(link.operand, visit);
  }
}

export function integerType(name: string | undefined): IntegerType | undefined {
  if (!name || !/^[su](?:[1-9]|[1-5]\d|6[0-4])$/.test(name)) return undefined;
  return { signed: name[0] === 's', bits: Number(name.slice(1)) };
}

// Failure is a return value, since trying one form after another fails often.
class Parser {
  error?: string;
  looseness = 0;
  readonly cuts: number[] = [];
  private depth = 0;
  private brackets = 0;

  constructor(
    private readonly text: string,
    public at: number,
    private readonly notation: Notation,
  ) {}

  conditional(): Expression | undefined {
    const condition = this.chain(1);
    if (!condition || !this.notation.formula || !this.accept('?')) return condition;
    const whenTrue = this.nested(() => this.conditional());
    const whenFalse = whenTrue && this.expect(':') && this.nested(() => this.conditional());
    return whenFalse && { op: 'choose', operands: [condition, whenTrue, whenFalse] };
  }

  private chain(lowest: number): Expression | undefined {
    const first = this.unary();
    if (!first) return undefined;
    const rest: Link[] = [];
    for (;;) {
      const at = skipSpaces(this.text, this.at);
      const operator = matchAt(BINARY, this.text, at) ?? '';
      const rank = (this.notation.formula ? C_RANKS : GNU_RANKS).get(operator) ?? 0;
      if (rank < lowest) return rest.length > 0 ? { op: 'chain', first, rest } : first;
      if (this.brackets === 0) this.cuts.push(at);
      this.at = at + operator.length;
      const operand = this.nested(() => this.chain(rank + 1));
      if (!operand) return undefined;
      rest.push({ operator: SYNONYMS.get(operator) ?? operator, operand, at });
    }
  }

  private unary(): Expression | undefined {
    const at = (this.at = skipSpaces(this.text, this.at));
    const name = this.notation.operators.find((operator) => this.startsWithWord(operator));
    const sign = matchAt(this.notation.formula ? /[-+~!]|not\b/y : /[-+~!]/y, this.text, at);
    const written = name ?? sign;
    if (written === undefined) return this.sliced(this.primary());
    this.at += written.length;
    const operand = this.nested(() => this.unary());
    if (!operand) return undefined;
    if (name) return { op: 'operator', name, operand, at };
    return { op: 'unary', operator: written === 'not' ? '!' : written, operand };
  }

  private sliced(operand: Expression | undefined): Expression | undefined {
    const slice = operand && this.notation.formula && matchAt(/\[\d\d?(?::\d\d?)?\]/y, this.text, this.at);
    if (!slice) return operand;
    const [high, low = high] = slice.slice(1, -1).split(':').map(Number);
    if (high < low) return this.fail('a slice names its higher bit first');
    this.at += slice.length;
    return { op: 'slice', operand, high, low };
  }

  private primary(): Expression | undefined {
    const { text, at, notation } = this;
    const character = text[at];
    if (character === '(') return this.bracketed(() => this.conditional());
    if (character === "'") return this.character();
    const real = matchAt(REAL, text, at);
    if (real) return this.take(real, { op: 'real', value: Number(real) });
    const number = this.numberText();
    if (number) return this.number(number);
    const name = character !== undefined && character === notation.here ? '.' : matchAt(NAME, text, at);
    if (name === undefined) {
      const operator = matchAt(/%[a-z]\w*/iy, text, at);
      return this.fail(operator ? `unknown operator ${quote(operator)}` : 'expected a value');
    }
    this.at += name.length;
    if (notation.formula && text[this.at] === '(' && (FUNCTIONS.has(name) || integerType(name))) return this.call(name);
    this.looseness++;
    return { op: 'name', name, at };
  }

  private numberText(): string | undefined {
    const { text, at, notation } = this;
    const prefixed = at < text.length && (text[at] === notation.hexPrefix || text[at] === notation.binaryPrefix);
    return matchAt(prefixed ? /.\w+/y : /\d\w*/y, text, at);
  }

  private number(written: string): Expression | undefined {
    if (/^\d+[bf]$/.test(written)) return this.take(written, { op: 'name', name: written, at: this.at });
    const { hexPrefix, binaryPrefix } = this.notation;
    const prefix = written[0] === hexPrefix ? '0x' : written[0] === binaryPrefix ? '0b' : undefined;
    const digits = prefix ? prefix + written.slice(1) : written;
    if (!INTEGER.test(digits)) return this.fail(`${quote(written)} is not a number`);
    if (digits.length > MOST_DIGITS) return this.fail('this number is too large');
    return this.take(written, { op: 'number', value: BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits) });
  }

  private character(): Expression | undefined {
    const written = this.text.slice(this.at, skipQuoted(this.text, this.at));
    const inside = written.length > 2 && written.endsWith("'") ? written.slice(1, -1) : written.slice(1);
    const codes = inside.startsWith('\\') ? unescape(inside) : Array.from(inside, (letter) => letter.codePointAt(0)!);
    if (codes.length !== 1) return this.fail('expected one character after the quote');
    return this.take(written, { op: 'number', value: BigInt(codes[0]) });
  }

  private call(name: string): Expression | undefined {
    return this.bracketed(() => {
      const operand = this.conditional();
      if (!operand || name !== 'fits') return operand && { op: 'call', name, operand, type: integerType(name) };
      if (!this.expect(',')) return undefined;
      this.at = skipSpaces(this.text, this.at);
      const written = matchAt(NAME, this.text, this.at);
      const type = integerType(written);
      return type ? this.take(written!, { op: 'call', name, operand, type }) : this.fail('expected a type such as s12');
    });
  }

  private bracketed(inside: () => Expression | undefined): Expression | undefined {
    this.at++;
    this.looseness++;
    this.brackets++;
    const expression = this.nested(inside);
    this.brackets--;
    return expression && this.expect(')') && expression;
  }

  private nested(inside: () => Expression | undefined): Expression | undefined {
    if (this.depth >= MOST_DEPTH) return this.fail(`this expression nests deeper than the limit of ${MOST_DEPTH}`);
    this.depth++;
    const expression = inside();
    this.depth--;
    return expression;
  }

  private startsWithWord(word: string): boolean {
    const { text, at } = this;
    if (text[at] !== word[0] || text.slice(at, at + word.length).toLowerCase() !== word) return false;
    return !/^\w\w$/.test(text.slice(at + word.length - 1, at + word.length + 1));
  }

  private accept(character: string): boolean {
    const at = skipSpaces(this.text, this.at);
    if (this.text[at] === character) this.at = at + 1;
    return this.text[at] === character;
  }

  private expect(character: string): true | undefined {
    return this.accept(character) || this.fail(`expected \`${character}\``);
  }

  private take(written: string, expression: Expression): Expression {
    this.at += written.length;
    return expression;
  }

  private fail(message: string): undefined {
    this.error ??= message;
    return undefined;
  }
}
