// Two languages with one tree: the expressions of programs, and the formulas of descriptions.
import {
  ExpressionParser,
  prefixOperators,
  type Failure,
  type Grammar,
  type Link as LinkOf,
} from '../../base/expression-parser.js';
import { C_OPERATORS, precedence } from '../../base/operators.js';
import { matchAt } from '../../base/scanner.js';
import { NAME, skipQuoted, skipSpaces, unescape } from './characters.js';
import { MOST_VALUES, TOO_MANY_VALUES } from './limits.js';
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

export type Link = LinkOf<Expression>;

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
  /** Absent if there is a `failure`. */
  readonly expression?: Expression;
  readonly failure?: Failure;
  /** Where the expression ends, or where reading failed. */
  readonly end: number;
  /** How many names and brackets it holds. Of the forms that match a line, those that leave the fewest here win. */
  readonly looseness: number;
  /** The offsets of its outermost binary operators, where a shorter expression would end. */
  readonly cuts: readonly number[];
}

interface Context {
  readonly notation: Notation;
  looseness: number;
  values: number;
}

type Parser = ExpressionParser<Expression, Context>;

export const NO_VALUE = 'expected a value';
const MOST_DIGITS = 130;
const REAL = /(?:\d+\.\d*(?:e[-+]?\d+)?|\d+e[-+]?\d+|\.\d+(?:e[-+]?\d+)?)(?![\w.$])/iy;
const INTEGER = /^(?:0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)$/i;
const FUNCTIONS = new Set(['fits', 'constant', 'global', 'f32', 'f64', 'entry', 'code', 'start']);

/** As in GNU as. */
const PROGRAMS: Grammar<Expression, Context> = {
  // Only operators need be whole tokens, since `operand` reads numbers and names by the machine's notation.
  token: /\|\||&&|<<|>>|[=!<>]=|<>|(?:or|and|not)\b|./sy,
  skipBlanks: skipSpaces,
  binary: precedence('||', '&&', '== != <> < <= > >=', '+ -', '| & ^', '* / % << >>'),
  prefix: prefixOperators('- + ~ !'),
  deepest: 200,
  ownPrefix,
  operand: (parser) => sliced(parser, primary(parser)),
  unary: ({ operator }, operand) => ({ op: 'unary', operator, operand }),
  chain: (first, rest) => ({ op: 'chain', first, rest }),
  missing: (token) => `expected \`${token}\``,
  tooDeep: (limit) => `this expression nests deeper than the limit of ${limit}`,
};

const FORMULAS: Grammar<Expression, Context> = {
  ...PROGRAMS,
  binary: C_OPERATORS,
  prefix: prefixOperators('- + ~ ! not'),
  conditional: (_, condition, then, otherwise) => ({ op: 'choose', operands: [condition, then, otherwise] }),
};

/** Reads the longest expression at `start`. */
export function readExpression(text: string, start: number, notation: Notation): Reading {
  const context = { notation, looseness: 0, values: 0 };
  const parser = new ExpressionParser(notation.formula ? FORMULAS : PROGRAMS, context, text, start);
  const expression = parser.expression();
  const { failure, cuts } = parser;
  return { expression, failure, end: failure?.start ?? parser.end, looseness: context.looseness, cuts };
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

/** One of the description's operators, such as `%lo`, and its operand. */
function ownPrefix(parser: Parser): Expression | undefined | false {
  const { text, start } = parser;
  const name = parser.context.notation.operators.find((operator) => hasWordAt(text, start, operator));
  if (name === undefined) return false;
  parser.moveTo(start + name.length);
  const operand = parser.prefixed();
  return operand && { op: 'operator', name, operand, at: start };
}

function hasWordAt(text: string, at: number, word: string): boolean {
  if (text[at] !== word[0] || text.slice(at, at + word.length).toLowerCase() !== word) return false;
  return !/^\w\w$/.test(text.slice(at + word.length - 1, at + word.length + 1));
}

function sliced(parser: Parser, operand: Expression | undefined): Expression | undefined {
  const { text, end: start, context } = parser;
  const slice = operand && context.notation.formula && matchAt(/\[\d\d?(?::\d\d?)?\]/y, text, start);
  if (!slice) return operand;
  const [high, low = high] = slice.slice(1, -1).split(':').map(Number);
  if (high < low) return refuse(parser, slice, 'a slice names its higher bit first');
  return take(parser, slice, { op: 'slice', operand, high, low });
}

function primary(parser: Parser): Expression | undefined {
  const { text, start, context } = parser;
  const { notation } = context;
  if (++context.values > MOST_VALUES) return parser.fail(TOO_MANY_VALUES);
  if (parser.accept('(')) {
    context.looseness++;
    return parser.closedBy(')');
  }
  const first = text[start];
  if (first === undefined) return parser.fail(NO_VALUE);
  if (first === "'") return character(parser);
  const real = matchAt(REAL, text, start);
  if (real) return take(parser, real, { op: 'real', value: Number(real) });
  const hasPrefix = first === notation.hexPrefix || first === notation.binaryPrefix;
  const digits = matchAt(hasPrefix ? /.\w+/y : /\d\w*/y, text, start);
  if (digits) return number(parser, digits);
  const name = first === notation.here ? '.' : matchAt(NAME, text, start);
  if (name === undefined) {
    const operator = matchAt(/%[a-z]\w*/iy, text, start);
    return operator ? refuse(parser, operator, `unknown operator ${quote(operator)}`) : parser.fail(NO_VALUE);
  }
  context.looseness++;
  const isCall = notation.formula && text[start + name.length] === '(' && (FUNCTIONS.has(name) || integerType(name));
  return isCall ? call(parser, name) : take(parser, name, { op: 'name', name, at: start });
}

function number(parser: Parser, written: string): Expression | undefined {
  if (/^\d+[bf]$/.test(written)) return take(parser, written, { op: 'name', name: written, at: parser.start });
  const { hexPrefix, binaryPrefix } = parser.context.notation;
  const prefix = written[0] === hexPrefix ? '0x' : written[0] === binaryPrefix ? '0b' : undefined;
  const digits = prefix ? prefix + written.slice(1) : written;
  if (!INTEGER.test(digits)) return refuse(parser, written, `${quote(written)} is not a number`);
  if (digits.length > MOST_DIGITS) return refuse(parser, written, 'this number is too large');
  return take(parser, written, { op: 'number', value: BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits) });
}

function character(parser: Parser): Expression | undefined {
  const { text, start } = parser;
  const written = text.slice(start, skipQuoted(text, start));
  const inside = written.length > 2 && written.endsWith("'") ? written.slice(1, -1) : written.slice(1);
  const codes = inside.startsWith('\\') ? unescape(inside) : Array.from(inside, (letter) => letter.codePointAt(0)!);
  if (codes.length !== 1) return refuse(parser, written, 'expected one character after the quote');
  return take(parser, written, { op: 'number', value: BigInt(codes[0]) });
}

function call(parser: Parser, name: string): Expression | undefined {
  parser.moveTo(parser.start + `${name}(`.length);
  const operand = parser.closedBy(name === 'fits' ? ',' : ')');
  if (!operand || name !== 'fits') return operand && { op: 'call', name, operand, type: integerType(name) };
  const written = matchAt(NAME, parser.text, parser.start) ?? '';
  const type = integerType(written);
  if (!type) return refuse(parser, written, 'expected a type such as s12');
  const fits = take(parser, written, { op: 'call', name, operand, type });
  return parser.expect(')') && fits;
}

function take(parser: Parser, written: string, expression: Expression): Expression {
  parser.moveTo(parser.start + written.length);
  return expression;
}

function refuse(parser: Parser, written: string, message: string): undefined {
  return parser.fail(message, { start: parser.start, end: parser.start + written.length });
}
