import { integerBinary } from '../../toolchain/assembly/evaluate.js';
import { C_RANKS, integerType, type IntegerType } from '../../toolchain/assembly/expression.js';
import { Problem } from '../../toolchain/assembly/problem.js';
import { InputError } from '../../base/diagnostic.js';
import { suggest } from '../../base/suggest.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { GuestMemory } from '../../state/memory.js';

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

const TOKEN = /\s*([\w.$]+|\|\||&&|<<|>>|[=!<>]=|\S)/gy;
const NUMBER = /^(0x[\da-f]+|0b[01]+|\d+)$/i;
const MOST_TOKENS = 500;
const UNARY: Readonly<Record<string, (value: bigint) => bigint>> = {
  '-': (value) => -value,
  '~': (value) => ~value,
  '!': (value) => (value ? 0n : 1n),
};

/** Throws an `InputError`, and so may reading the term. */
export function parseExpression(simulator: Simulator, text: string): Term {
  const tokens = Array.from(text.matchAll(TOKEN), ([, token]) => token);
  if (tokens.length > MOST_TOKENS) throw InputError.of(`an expression has at most ${MOST_TOKENS} parts`);
  const term = new Parser(simulator, tokens).binary(1);
  if (tokens.length > 0) throw InputError.of(`unexpected \`${tokens[0]}\` in the expression`);
  return term;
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

class Parser {
  constructor(
    private readonly simulator: Simulator,
    private readonly tokens: string[],
  ) {}

  binary(leastRank: number): Term {
    let left = this.unary();
    for (let rank; (rank = C_RANKS.get(this.tokens[0]) ?? 0) >= leastRank;)
      left = combine(left, this.tokens.shift()!, this.binary(rank + 1));
    return left;
  }

  private unary(): Term {
    const token = this.tokens.shift();
    if (token === undefined) throw InputError.of('expected a value, such as a number, a register or a label');
    if (Object.hasOwn(UNARY, token)) {
      const operand = this.unary();
      return { read: () => UNARY[token](operand.read()) };
    }
    if (token === '(') return this.enclosed(')');
    if (token === '[') return this.inMemory('');
    if (NUMBER.test(token)) return { read: () => BigInt(token) };
    if (!/^[\w.$]/.test(token)) throw InputError.of(`expected a value, not \`${token}\``);
    if (this.takes('[')) return this.inMemory(token);
    const type = integerType(token);
    if (!type || !this.takes('(')) return this.named(token);
    const operand = this.enclosed(')');
    return { bits: type.bits, read: () => wrap(operand.read(), type.bits, type.signed) };
  }

  private takes(token: string): boolean {
    return this.tokens[0] === token && !!this.tokens.shift();
  }

  private enclosed(closing: string): Term {
    const term = this.binary(1);
    if (!this.takes(closing)) throw InputError.of(`\`${closing}\` is missing`);
    return term;
  }

  /** After `MEMORY.TYPE[`, of which either name may be left out. */
  private inMemory(prefix: string): Term {
    const { simulator } = this;
    const names = prefix === '' ? [] : prefix.split('.');
    const type = integerType(names.at(-1));
    const memory = simulator.memory(names.slice(0, type ? -1 : undefined).join('.') || undefined);
    const address = this.enclosed(']');
    const fix = (): Cell => cellAt(simulator, memory, addressOf(address), type);
    const { bits } = cellAt(simulator, memory, 0, type);
    return { bits, fix, read: () => fix().read(), write: (value) => fix().write(value) };
  }

  /** A symbol hides a register of the same name, unless that is written with `$`. */
  private named(token: string): Term {
    const { simulator } = this;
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
    throw InputError.of(`there is no register or symbol \`${token}\``, undefined, ...suggest(token, known));
  }
}

function wrap(value: bigint, bits: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

function combine(left: Term, operator: string, right: Term): Term {
  if (operator === '&&' || operator === 'and') return { read: () => BigInt(!!left.read() && !!right.read()) };
  if (operator === '||' || operator === 'or') return { read: () => BigInt(!!left.read() || !!right.read()) };
  if (operator === '+') return { read: () => left.read() + right.read() };
  if (operator === '-') return { read: () => left.read() - right.read() };
  const bits = Math.max(left.bits ?? 0, right.bits ?? 0);
  // A register of all ones equals both -1 and 0xffffffff.
  const unsigned = (value: bigint): bigint =>
    ['==', '!='].includes(operator) && bits > 0 && value === wrap(value, bits, true) ? wrap(value, bits, false) : value;
  return {
    read(): bigint {
      try {
        return integerBinary(unsigned(left.read()), operator, unsigned(right.read()), 1n, 0);
      } catch (error) {
        throw error instanceof Problem ? InputError.of(error.message) : error;
      }
    },
  };
}
