import { InputError, type Note } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import { MOST_DEPTH, tooDeep } from '../description/limits.js';
import { parseInteger } from '../description/read.js';
import type { Scope } from './scope.js';

interface Token {
  readonly text: string;
  readonly offset: number;
}

interface Value {
  readonly value: bigint | string;
  readonly token: Token;
  /** A name that is no parameter or column. It stands for itself, but only beside something that is known. */
  readonly unknown?: boolean;
  readonly allowed?: readonly string[];
}

const TOKEN = /\w+|'[^']*'|"[^"]*"|<<|>>|[<>=!]=|&&|\|\||\S/g;
const LEVELS = ['|| or', '&& and', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, i) => level.split(' ').map((operator) => [operator, i] as const)));
const MOST_BITS = 1024n;
const TOO_LARGE = 1n << MOST_BITS;

/** Each gives undefined outside its domain. */
const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined>> = {
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '<<': (a, b) => (b >= 0 && b <= MOST_BITS ? a << b : undefined),
  '>>': (a, b) => (b >= 0 ? a >> b : undefined),
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b ? a / b : undefined),
  '%': (a, b) => (b ? a % b : undefined),
};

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

/** Evaluates a condition or the inside of a `${…}`. Throws an `InputError`. */
export class Expression {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;
  /** Inside an operand whose value does not matter, such as the right side of `0 && …`. */
  private skipping = 0;

  constructor(
    private readonly text: Text,
    private readonly scope: Scope,
  ) {
    this.tokens = Array.from(text.value.matchAll(TOKEN), (found) => ({ text: found[0], offset: found.index }));
    this.tokens.push({ text: '', offset: text.value.length });
  }

  asText(): string {
    return String(this.known(this.whole()));
  }

  asCondition(): boolean {
    return this.truth(this.whole());
  }

  private whole(): Value {
    const value = this.conditional();
    const { text } = this.next;
    if (text !== '') this.fail(`unexpected \`${text}\`${text === '=' ? '; compare with `==`' : ''}`, this.next);
    return value;
  }

  private conditional(): Value {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const holds = this.truth(condition);
    const first = this.nested(holds, () => this.conditional());
    this.expect(':');
    const second = this.nested(!holds, () => this.conditional());
    return { ...(holds ? first : second), unknown: false };
  }

  private binary(lowest: number): Value {
    let left = this.unary();
    for (let level; (level = PRECEDENCE.get(this.next.text) ?? -1) >= lowest;) {
      const token = this.tokens[this.position++];
      const tighter = level + 1;
      if (level <= 1) {
        const decided = this.truth(left) === (level === 0);
        const right = this.nested(!decided, () => this.truth(this.binary(tighter)));
        left = { value: BigInt(decided ? level === 0 : right), token };
      } else left = { value: BigInt(this.apply(token, left, this.binary(tighter))), token };
    }
    return left;
  }

  private apply(token: Token, left: Value, right: Value): bigint | boolean {
    if (token.text === '==' || token.text === '!=') return this.equal(left, right) === (token.text === '==');
    const [a, b] = [this.integer(left), this.integer(right)];
    const result = this.skipping ? 0n : ARITHMETIC[token.text](a, b);
    if (result === undefined || BigInt(result) > TOO_LARGE || BigInt(result) < -TOO_LARGE)
      this.fail(`cannot work out ${a} ${token.text} ${b}`, token);
    return result;
  }

  private equal(left: Value, right: Value): boolean {
    if (right.unknown) this.known(left);
    for (const [{ allowed, token }, other] of [
      [left, right],
      [right, left],
    ]) {
      const word = String(other.value);
      if (allowed && other.unknown && !allowed.includes(word)) {
        const message = `\`${token.text}\` is never \`${word}\`; its values are ${allowed.join(', ')}`;
        this.fail(message, other.token, ...suggest(word, allowed));
      }
    }
    const [a, b] = [left, right].map(({ value }) => parseInteger(String(value)) ?? value);
    return a === b;
  }

  private unary(): Value {
    const token = this.next;
    const operand = (): Value => this.nested(true, () => this.unary());
    if (this.accept('!')) return { value: BigInt(!this.truth(operand())), token };
    if (this.accept('not'))
      return { value: BigInt(!this.truth(this.nested(true, () => this.binary(PRECEDENCE.get('==')!)))), token };
    if (this.accept('-')) return { value: -this.integer(operand()), token };
    if (this.accept('~')) return { value: ~this.integer(operand()), token };
    if (this.accept('(')) {
      const value = this.nested(true, () => this.conditional());
      this.expect(')');
      return value;
    }
    if (!/^\w|^['"]./s.test(token.text)) this.fail('expected a number or a name', token);
    this.position++;
    if (/^['"]/.test(token.text)) return { value: token.text.slice(1, -1), token };
    if (/^\d/.test(token.text)) return { value: token.text, token };
    if (this.accept('(')) return this.call(token);
    const variable = this.scope.find(token.text);
    if (!variable) return { value: token.text, token, unknown: true };
    return { value: variable.text.value, token, allowed: variable.allowed };
  }

  private call(token: Token): Value {
    const name = token.text;
    const run =
      FUNCTIONS.get(name) ?? this.fail(`unknown function \`${name}\``, token, ...suggest(name, FUNCTIONS.keys()));
    const values: bigint[] = [];
    do values.push(this.integer(this.nested(true, () => this.conditional())));
    while (this.accept(','));
    this.expect(')');
    if (values.length !== run.length) this.fail(`\`${name}\` takes ${run.length} arguments`, token);
    const value = this.skipping ? 0n : run(...values);
    return { value: value ?? this.fail(`cannot work out ${name}(${values.join(', ')})`, token), token };
  }

  private nested<T>(matters: boolean, parse: () => T): T {
    if (++this.depth > MOST_DEPTH) this.fail(tooDeep('expressions'), this.next);
    this.skipping += Number(!matters);
    const result = parse();
    this.skipping -= Number(!matters);
    this.depth--;
    return result;
  }

  private known({ value, token, unknown }: Value): bigint | string {
    if (unknown)
      this.fail(`unknown parameter or column \`${token.text}\``, token, ...suggest(token.text, this.scope.names()));
    return value;
  }

  private integer(operand: Value): bigint {
    const value = this.known(operand);
    const integer = typeof value === 'bigint' ? value : parseInteger(value);
    if (integer === undefined && this.skipping) return 0n;
    return integer ?? this.fail(`expected an integer, but this is \`${value}\``, operand.token);
  }

  private truth(operand: Value): boolean {
    const word = String(operand.value);
    if (['on', 'true', 'yes'].includes(word)) return true;
    return !['off', 'false', 'no', ''].includes(word) && this.integer(operand) !== 0n;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`expected \`${text}\``, this.next);
  }

  private fail(message: string, token: Token, ...notes: Note[]): never {
    throw InputError.of(message, this.text.placeAt(token.offset), ...notes);
  }
}
