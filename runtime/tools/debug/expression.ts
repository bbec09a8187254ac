import { InputError, type Note } from '../../base/diagnostic.js';
import { ExpressionParser, prefixOperators, type Grammar, type Link } from '../../base/expression-parser.js';
import { applyOperator, C_OPERATORS, refuseOperand } from '../../base/operators.js';
import type { Span } from '../../base/span.js';
import { suggest } from '../../base/suggest.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { GuestMemory } from '../../state/memory.js';
import { integerType, type IntegerType } from '../../toolchain/assembly/expression.js';

/** An expression of the debugger, which looks at the run each time it is read. */
export interface Term {
  read(): bigint;
  /** The width of a register, a value in memory or a cast. */
  readonly bits?: number;
  write?(value: bigint): void;
  /** If it lies in memory: the value at the address that it has now. */
  fix?(): Cell;
}

export interface Cell extends Term {
  readonly range: MemoryRange;
  write(value: bigint): void;
}

export interface MemoryRange {
  readonly memory: string;
  readonly address: number;
  readonly size: number;
}

interface Context {
  readonly simulator: Simulator;
  readonly text: string;
}

type Parser = ExpressionParser<Term, Context>;

const NUMBER = /^(0x[\da-f]+|0b[01]+|\d+)$/i;
const UNARY: Readonly<Record<string, (value: bigint) => bigint>> = {
  '+': (value) => value,
  '-': (value) => -value,
  '~': (value) => ~value,
  '!': (value) => (value ? 0n : 1n),
};

const GRAMMAR: Grammar<Term, Context> = {
  token: /[\w.$]+|\|\||&&|<<|>>|[=!<>]=|\S/y,
  binary: C_OPERATORS,
  prefix: prefixOperators('+ - ~ !'),
  deepest: 500,
  linksNest: true,
  operand,
  unary: ({ operator }, term) => ({ read: () => UNARY[operator](term.read()) }),
  chain: (first, links, { text }) => links.reduce((left, link) => combine(left, link, text), first),
  conditional: (_, condition, then, otherwise) => ({ read: () => (condition.read() ? then : otherwise).read() }),
  missing: (token) => `\`${token}\` is missing`,
  tooDeep: (limit) => `this expression nests deeper than the limit of ${limit}`,
};

/** Throws an `InputError`, and so may reading the term. */
export function parseExpression(simulator: Simulator, text: string): Term {
  const parser = new ExpressionParser(GRAMMAR, { simulator, text }, text);
  const term = parser.expression();
  if (parser.token !== '') parser.fail(`unexpected \`${parser.token}\` in the expression`);
  if (parser.failure) throw mistake(parser.failure.message, text, parser.failure);
  return term!;
}

function mistake(message: string, lineText: string, { start, end }: Span, ...notes: Note[]): InputError {
  return InputError.of(message, { file: '', line: 1, column: start + 1, length: end - start, lineText }, ...notes);
}

export function addressOf(term: Term): number {
  return Number(BigInt.asUintN(32, term.read()));
}

/** By default it is a word: four bytes, or one unit of a memory whose units are wider than a byte. */
export function cellAt(simulator: Simulator, memory: GuestMemory, address: number, type?: IntegerType): Cell {
  const { name, unitBytes } = memory.spec;
  const { bits, signed } = type ?? { bits: unitBytes === 1 ? 32 : 8 * unitBytes, signed: false };
  const size = bits / 8 / unitBytes;
  if (!Number.isInteger(size)) throw InputError.of(`${bits} bits are no whole number of the units of ${name}`);
  return {
    bits,
    range: { memory: name, address, size },
    read(): bigint {
      simulator.readMemory(address, size, name);
      return wrap(memory.readInteger(address, bits / 8), bits, signed);
    },
    write(value): void {
      const bytes = Uint8Array.from({ length: bits / 8 }, (_, i) => Number((value >> BigInt(8 * i)) & 0xffn));
      simulator.writeMemory(address, memory.littleEndian ? bytes : bytes.reverse(), name);
    },
  };
}

function operand(parser: Parser): Term | undefined {
  const { token, nextSpan } = parser;
  if (token === '') return parser.fail('expected a value, such as a number, a register or a label');
  if (parser.accept('(')) return parser.closedBy(')');
  if (parser.accept('[')) return inMemory(parser, '');
  if (!/^[\w.$]/.test(token)) return parser.fail(`expected a value, not \`${token}\``);
  parser.take();
  if (NUMBER.test(token)) return { read: () => BigInt(token) };
  if (parser.accept('[')) return inMemory(parser, token);
  const type = integerType(token);
  if (!type || !parser.accept('(')) return named(parser.context, token, nextSpan);
  const term = parser.closedBy(')');
  return term && { bits: type.bits, read: () => wrap(term.read(), type.bits, type.signed) };
}

/** After `MEMORY.TYPE[`, of which either name may be left out. */
function inMemory(parser: Parser, prefix: string): Term | undefined {
  const { simulator } = parser.context;
  const names = prefix === '' ? [] : prefix.split('.');
  const type = integerType(names.at(-1));
  const memory = simulator.memory(names.slice(0, type ? -1 : undefined).join('.') || undefined);
  const address = parser.closedBy(']');
  if (!address) return undefined;
  const fix = (): Cell => cellAt(simulator, memory, addressOf(address), type);
  const { bits } = cellAt(simulator, memory, 0, type);
  return { bits, fix, read: () => fix().read(), write: (value) => fix().write(value) };
}

/** A symbol hides a register of the same name, unless that is written with `$`. */
function named({ simulator, text }: Context, token: string, span: Span): Term {
  const symbol = simulator.image.symbols.find(({ name }) => name === token);
  if (symbol) return { read: () => BigInt(symbol.address) };
  const name = token.replace(/^\$/, '').toLowerCase();
  const { byName, specs } = simulator.core.registers.layout;
  if (byName.has(name)) {
    const { bits, type } = specs[byName.get(name)!];
    const read = (): bigint => wrap(simulator.readRegister(name), bits, type === 'signed');
    return { bits, read, write: (value) => simulator.writeRegister(name, value) };
  }
  if (name === 'cycles') return { read: () => BigInt(simulator.cycles) };
  if (name === 'pc')
    return { read: () => BigInt(simulator.pc), write: (value) => (simulator.pc = Number(wrap(value, 32, false))) };
  const known = [...byName.keys(), ...simulator.image.symbols.map((it) => it.name)];
  throw mistake(`there is no register or symbol \`${token}\``, text, span, ...suggest(token, known));
}

function wrap(value: bigint, bits: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

function combine(left: Term, link: Link<Term>, text: string): Term {
  const { operator, operand: right } = link;
  if (operator === '&&') return { read: () => BigInt(!!left.read() && !!right.read()) };
  if (operator === '||') return { read: () => BigInt(!!left.read() || !!right.read()) };
  const bits = Math.max(left.bits ?? 0, right.bits ?? 0);
  // A register of all ones equals both -1 and 0xffffffff.
  const unsigned = (value: bigint): bigint =>
    ['==', '!='].includes(operator) && bits > 0 && value === wrap(value, bits, true) ? wrap(value, bits, false) : value;
  return {
    read(): bigint {
      const [a, b] = [unsigned(left.read()), unsigned(right.read())];
      const refusal = refuseOperand(operator, b);
      if (refusal) throw mistake(refusal, text, link);
      return applyOperator(a, operator, b);
    },
  };
}
