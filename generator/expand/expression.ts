import { InputError, type Note } from '../../runtime/base/diagnostic.js';
import { ExpressionParser, prefixOperators, type Grammar, type Link } from '../../runtime/base/expression-parser.js';
import { applyOperator, C_OPERATORS } from '../../runtime/base/operators.js';
import { SpanPlace, type Span } from '../../runtime/base/span.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import { MOST_DEPTH, tooDeep } from '../description/limits.js';
import { parseInteger } from '../description/read.js';
import type { Scope } from './scope.js';

interface Value {
  readonly value: bigint | string;
  readonly span: Span;
  /** A name that is no parameter or column. It stands for itself, but only beside something that is known. */
  readonly unknown?: boolean;
  readonly allowed?: readonly string[];
}

/** Works out a part. Where its value does not matter, as on the right of `0 && …`, only its names are checked. */
type Part = (matters: boolean) => Value;

const MOST_BITS = 1024n;
const TOO_LARGE = 1n << MOST_BITS;

const FUNCTIONS = new Map<string, (...values: bigint[]) => bigint | string | undefined>([
  ['min', (a, b): bigint => (a < b ? a : b)],
  ['max', (a, b): bigint => (a > b ? a : b)],
  ['log2', (a): bigint | undefined => (a > 0 ? BigInt(a.toString(2).length - 1) : undefined)],
  ['bits', binaryDigits],
]);

function binaryDigits(value: bigint, width: bigint): string | undefined {
  if (width < 1 || width > MOST_BITS || value < 0 || value >> width) return undefined;
  return value.toString(2).padStart(Number(width), '0');
}

const GRAMMAR: Grammar<Part, Expression> = {
  token: /\w+|'[^']*'|"[^"]*"|<<|>>|[<>=!]=|&&|\|\||\S/y,
  binary: C_OPERATORS,
  prefix: prefixOperators('- ~ !').set('not', C_OPERATORS.get('==')!.rank),
  deepest: MOST_DEPTH,
  operand(parser) {
    const { token, nextSpan: span, context: expression } = parser;
    if (parser.accept('(')) return parser.closedBy(')');
    if (!/^\w|^['"]./s.test(token)) return parser.fail('expected a number or a name');
    parser.take();
    if (/^['"\d]/.test(token)) return () => ({ value: /^\d/.test(token) ? token : token.slice(1, -1), span });
    if (!parser.accept('(')) return () => expression.variable(token, span);
    const parts = parser.listClosedBy(')');
    return parts && ((matters) => expression.call(token, span, parts, matters));
  },
  unary: (use, operand, expression) => (matters) => {
    const value = operand(matters);
    const span = { start: use.start, end: value.span.end };
    if (use.operator === '!') return { value: BigInt(!expression.truth(value, matters)), span };
    const integer = expression.integer(value, matters);
    return { value: use.operator === '-' ? -integer : ~integer, span };
  },
  chain: (first, links, expression) => (matters) =>
    links.reduce((left, link) => ({ value: expression.apply(left, link, matters), span: link }), first(matters)),
  conditional: (_, condition, then, otherwise, expression) => (matters) => {
    const holds = expression.truth(condition(matters), matters);
    const [first, second] = [then(matters && holds), otherwise(matters && !holds)];
    return { ...(holds ? first : second), unknown: false };
  },
  missing: (token) => `expected \`${token}\``,
  tooDeep: () => tooDeep('expressions'),
};

/** Evaluates a condition or the inside of a `${…}`. Throws an `InputError`. */
export class Expression {
  constructor(
    private readonly text: Text,
    private readonly scope: Scope,
  ) {}

  asText(): string {
    return String(this.known(this.whole()));
  }

  asCondition(): boolean {
    return this.truth(this.whole(), true);
  }

  variable(name: string, span: Span): Value {
    const variable = this.scope.find(name);
    return variable
      ? { value: variable.text.value, span, allowed: variable.allowed }
      : { value: name, span, unknown: true };
  }

  call(name: string, span: Span, parts: readonly Part[], matters: boolean): Value {
    const run =
      FUNCTIONS.get(name) ?? this.fail(`unknown function \`${name}\``, span, ...suggest(name, FUNCTIONS.keys()));
    const values = parts.map((part) => this.integer(part(matters), matters));
    if (values.length !== run.length) this.fail(`\`${name}\` takes ${run.length} arguments`, span);
    const value = matters ? run(...values) : 0n;
    return { value: value ?? this.fail(`cannot work out ${name}(${values.join(', ')})`, span), span };
  }

  apply(left: Value, link: Link<Part>, matters: boolean): bigint {
    const { operator, operand } = link;
    if (operator === '&&' || operator === '||') {
      const decided = this.truth(left, matters) === (operator === '||');
      const right = this.truth(operand(matters && !decided), matters && !decided);
      return BigInt(decided ? operator === '||' : right);
    }
    const right = operand(matters);
    if (operator === '==' || operator === '!=') return BigInt(this.equal(left, right) === (operator === '=='));
    const [a, b] = [this.integer(left, matters), this.integer(right, matters)];
    if (!matters) return 0n;
    const result = isDefined(operator, b) ? applyOperator(a, operator, b) : undefined;
    if (result === undefined || result > TOO_LARGE || result < -TOO_LARGE)
      this.fail(`cannot work out ${a} ${operator} ${b}`, link);
    return result;
  }

  integer(operand: Value, matters: boolean): bigint {
    const value = this.known(operand);
    const integer = typeof value === 'bigint' ? value : parseInteger(value);
    if (integer === undefined && !matters) return 0n;
    return integer ?? this.fail(`expected an integer, but this is \`${value}\``, operand.span);
  }

  truth(operand: Value, matters: boolean): boolean {
    const word = String(operand.value);
    if (['on', 'true', 'yes'].includes(word)) return true;
    return !['off', 'false', 'no', ''].includes(word) && this.integer(operand, matters) !== 0n;
  }

  private whole(): Value {
    const parser = new ExpressionParser(GRAMMAR, this, this.text.value);
    const part = parser.expression();
    const { token } = parser;
    if (token !== '') parser.fail(`unexpected \`${token}\`${token === '=' ? '; compare with `==`' : ''}`);
    if (parser.failure) this.fail(parser.failure.message, parser.failure);
    return part!(true);
  }

  private equal(left: Value, right: Value): boolean {
    if (right.unknown) this.known(left);
    for (const [{ allowed, span }, other] of [
      [left, right],
      [right, left],
    ]) {
      const word = String(other.value);
      if (allowed && other.unknown && !allowed.includes(word)) {
        const name = this.text.value.slice(span.start, span.end);
        const message = `\`${name}\` is never \`${word}\`; its values are ${allowed.join(', ')}`;
        this.fail(message, other.span, ...suggest(word, allowed));
      }
    }
    const [a, b] = [left, right].map(({ value }) => parseInteger(String(value)) ?? value);
    return a === b;
  }

  private known({ value, span, unknown }: Value): bigint | string {
    if (unknown)
      this.fail(`unknown parameter or column \`${value}\``, span, ...suggest(String(value), this.scope.names()));
    return value;
  }

  private fail(message: string, { start, end }: Span, ...notes: Note[]): never {
    throw InputError.of(message, new SpanPlace(this.text, start, end), ...notes);
  }
}

function isDefined(operator: string, right: bigint): boolean {
  if (operator === '<<') return right >= 0n && right <= MOST_BITS;
  return operator === '>>' ? right >= 0n : right !== 0n || (operator !== '/' && operator !== '%');
}
