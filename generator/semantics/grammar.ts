// The expressions of fragments. Their statements are in parser.ts.
import { ExpressionParser, prefixOperators, type Grammar } from '../../runtime/base/expression-parser.js';
import { C_OPERATORS } from '../../runtime/base/operators.js';
import { matchAt } from '../../runtime/base/scanner.js';
import { SpanPlace } from '../../runtime/base/span.js';
import type { Text } from '../description/element.js';
import type { BinaryOperator, Expression, ExpressionOf } from './syntax.js';

export type FragmentParser = ExpressionParser<Expression, Text>;

export const MOST_NESTING = 200;
const LONGEST_NUMBER = 160;
const KEYWORDS = new Set(['if', 'else', 'for', 'return', 'cancel']);
const NAME = /^(?!(?:and|or|not)$)[A-Za-z_]/;
const STRAY = /^[^-+*/%&|^<>=!~?:;,.()[\]{}\w]/;

export const FRAGMENTS: Grammar<Expression, Text> = {
  token: /\d+\.\d+(?:e[+-]?\d+)?|\w+|\.\.|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/y,
  skipBlanks(text, offset) {
    let at = offset;
    for (let blank; (blank = matchAt(/\s+|\/\/.*/y, text, at));) at += blank.length;
    return at;
  },
  binary: C_OPERATORS,
  prefix: prefixOperators('- ~ ! not'),
  deepest: MOST_NESTING,
  linksNest: true,
  // Any operator may continue a line but `%`, which starts an operand there.
  endsBefore: (parser) => parser.token === '%' && parser.startsLine,
  operand: readOperand,
  unary: ({ operator, start, end }, operand, source) => ({
    kind: 'unary',
    operator: operator as ExpressionOf<'unary'>['operator'],
    operand,
    place: new SpanPlace(source, start, end),
  }),
  chain: (first, links, source) =>
    links.reduce<Expression>(
      (left, { operator, operand: right, start, end }) => ({
        kind: 'binary',
        operator: operator as BinaryOperator,
        left,
        right,
        place: new SpanPlace(source, start, end),
      }),
      first,
    ),
  conditional: ({ start, end }, condition, then, otherwise, source) => ({
    kind: 'conditional',
    condition,
    then,
    otherwise,
    place: new SpanPlace(source, start, end),
  }),
  missing: (token, parser) => expected(`\`${token}\``, parser),
  tooDeep: (limit) => `this nests more than ${limit} deep`,
};

export function expected(what: string, { token }: FragmentParser): string {
  if (STRAY.test(token)) return `unexpected character ${JSON.stringify(token)}`;
  return `expected ${what}, but found ${token === '' ? 'the end of the text' : `\`${token}\``}`;
}

/** The place of all that has been read since `start`. */
export function placeFrom(parser: FragmentParser, start: number): SpanPlace {
  return new SpanPlace(parser.context, start, parser.end);
}

export function startsLine(parser: FragmentParser): boolean {
  return parser.token === '' || parser.startsLine;
}

export function readName(parser: FragmentParser): string | undefined {
  return NAME.test(parser.token) ? parser.take() : parser.fail(expected('a name', parser));
}

/** A value with any members, indexes and slices after it. */
export function readOperand(parser: FragmentParser): Expression | undefined {
  const { depth, start } = parser;
  let target = primary(parser);
  while (target && (parser.token === '.' || parser.token === '['))
    target = parser.deepen() && selection(parser, target, start);
  parser.depth = depth;
  return target;
}

function selection(parser: FragmentParser, target: Expression, start: number): Expression | undefined {
  if (parser.take() === '.') {
    const name = readName(parser);
    return name === undefined ? undefined : { kind: 'member', target, name, place: placeFrom(parser, start) };
  }
  const index = parser.expression();
  if (!index || !parser.accept(':'))
    return index && parser.expect(']') && { kind: 'index', target, index, place: placeFrom(parser, start) };
  const low = parser.closedBy(']');
  return low && { kind: 'slice', target, high: index, low, place: placeFrom(parser, start) };
}

function primary(parser: FragmentParser): Expression | undefined {
  const { start, token } = parser;
  if (parser.accept('(')) return parser.closedBy(')');
  if (parser.accept('%')) {
    const name = readName(parser);
    return name === undefined ? undefined : { kind: 'operand', name, place: placeFrom(parser, start) };
  }
  if (/^\d/.test(token)) return number(parser);
  if (!NAME.test(token) || KEYWORDS.has(token)) return parser.fail(expected('a value', parser));
  const name = parser.take();
  if (parser.startsLine || !parser.accept('(')) return { kind: 'name', name, place: placeFrom(parser, start) };
  const args = parser.accept(')') ? [] : parser.listClosedBy(')');
  return args && { kind: 'call', name, args, place: placeFrom(parser, start) };
}

function number(parser: FragmentParser): Expression | undefined {
  const { start, token } = parser;
  if (token.length > LONGEST_NUMBER) return parser.fail(`a number has at most ${LONGEST_NUMBER} digits`);
  const [isReal, digits] = [token.includes('.'), token.replaceAll('_', '')];
  if (!isReal && !/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits))
    return parser.fail(`\`${token}\` is not a number`);
  parser.take();
  const place = placeFrom(parser, start);
  return isReal ? { kind: 'real', value: Number(token), place } : { kind: 'integer', value: BigInt(digits), place };
}
