// Registers and memories in fragments.
import type { Place } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { RegisterSpec } from '../../runtime/contract/spec.js';
import type { Operand } from '../description/model.js';
import { describe, expectScalar, unify } from './coercion.js';
import { emitWrite } from './cycle-counts.js';
import { fail, type Expansion } from './expansion.js';
import { evaluateScalar } from './expressions.js';
import { parseIntegerType, rangeOf, spanning, typeName, U32, type IntegerType } from './range.js';
import type { Expression, ExpressionOf } from './syntax.js';
import {
  compare,
  constant,
  derive,
  factsOfType,
  leaf,
  NO_RANGE,
  pack,
  select,
  unsigned,
  valueOf,
  wrap,
  ZERO,
} from './terms.js';
import type { Facts, RegisterReference, Term } from './tree.js';

const MOST_CHOICES = 64;

/** Each register that `file[index]` may be, and when it is. */
export interface FileChoice {
  readonly options: readonly { readonly register: RegisterReference; readonly when: Term }[];
  readonly mayMiss: boolean;
}

export interface MemoryAccess {
  readonly memory: number;
  /** As in `mem.s16[…]`. */
  readonly typeName?: string;
  readonly address: Expression;
  readonly place: Place;
}

export function findOperand(expansion: Expansion, { name, place }: ExpressionOf<'operand'>): [Operand, number] {
  const position = expansion.operands.findIndex((operand) => operand.name === name);
  if (position >= 0) return [expansion.operands[position], position];
  const known = expansion.operands.map((operand) => `%${operand.name}`);
  return fail(`there is no operand \`%${name}\``, place, ...suggest(`%${name}`, known));
}

/** What an operand holds: a number, a choice's value, or which register it is. */
export function operandValue({ kind }: Operand, position: number): Term {
  if (kind.form === 'number') {
    const declared = kind.relative ? U32 : { bits: kind.bits, signed: kind.signed };
    return derive({ kind: 'operand', position }, [], { range: rangeOf(declared), declared });
  }
  const values = kind.form === 'choice' ? kind.choices.map(({ value }) => value) : kind.registers;
  const ends = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return derive({ kind: 'operand', position }, [], { range: spanning(...ends.map(BigInt)) });
}

/** The register that an expression names, if it names one. */
export function findRegister(expansion: Expansion, node: Expression): RegisterReference | undefined {
  const { registers } = expansion.environment.description;

  if (node.kind === 'operand') {
    const [{ kind }, operand] = findOperand(expansion, node);
    return kind.form === 'register' ? { operand, spec: expansion.spec.registers[kind.registers[0]] } : undefined;
  }
  const name = globalName(expansion, node);
  return registers.has(name) ? fixedRegister(expansion, registers.get(name)!) : undefined;
}

function fixedRegister({ spec }: Expansion, register: number): RegisterReference {
  return { register, spec: spec.registers[register] };
}

export function findInFile(expansion: Expansion, node: Expression): FileChoice | undefined {
  if (node.kind !== 'index') return undefined;
  const name = globalName(expansion, node.target);
  const file = expansion.environment.description.registerFiles.get(name);
  if (!file) return undefined;
  const index = expansion.hold('index', evaluateScalar(expansion, node.index));
  const { min, max } = index.range;
  const [first, last] = [Math.max(Number(min), 0), Math.min(Number(max), file.length - 1)];
  if (first > last) fail(`an index in \`${name}\` must be from 0 to ${file.length - 1}, not ${min}`, node.index.place);
  if (last - first >= MOST_CHOICES)
    fail(`an index that is not constant may choose among at most ${MOST_CHOICES} registers`, node.index.place);
  const options = file.slice(first, last + 1).map((register, offset) => ({
    register: fixedRegister(expansion, register),
    when: compare('==', index, constant(first + offset)),
  }));
  return { options, mayMiss: min < first || max > last };
}

/** The type of the register that an expression names, without working out its index. */
export function registerType(expansion: Expansion, node: Expression): RegisterSpec | undefined {
  if (node.kind !== 'index') return findRegister(expansion, node)?.spec;
  const file = expansion.environment.description.registerFiles.get(globalName(expansion, node.target));
  return file && expansion.spec.registers[file[0]];
}

/** The name that an expression is, unless a function's parameter or a loop's counter hides it. */
export function globalName(expansion: Expansion, node: Expression): string {
  return node.kind === 'name' && !expansion.frame?.locals.has(node.name) && !expansion.lookUp(node.name)
    ? node.name
    : '';
}

export function typeOfRegister({ bits, type }: RegisterSpec): IntegerType {
  return { bits, signed: type === 'signed' };
}

function vectorFacts(bytes: number): Facts {
  return { type: 'vector', range: NO_RANGE, fixed: false, bytes };
}

export function readRegister(register: RegisterReference): Term {
  if (register.spec.type === 'vector') return leaf({ kind: 'read', register }, vectorFacts(register.spec.bytes));
  const type = typeOfRegister(register.spec);
  if (register.operand === undefined && register.spec.constant) return wrap(constant(register.spec.reset ?? 0n), type);
  return leaf({ kind: 'read', register }, { ...factsOfType(type), stored: true });
}

export function readChoice({ options, mayMiss }: FileChoice, place: Place): Term {
  const otherwise = mayMiss ? ZERO : readRegister(options.at(-1)!.register);
  return (mayMiss ? options : options.slice(0, -1)).reduceRight(
    (rest, { when, register }) => select(when, ...unify(readRegister(register), rest, place)),
    otherwise,
  );
}

export function writeRegister(expansion: Expansion, register: RegisterReference, value: Term, place: Place): void {
  if (register.spec.type === 'vector') {
    if (value.type !== 'vector' && valueOf(value) !== 0n)
      fail(`a vector register cannot hold ${describe(value)}`, place, {
        message: 'say which lanes to write, as in `v.s16 = …`',
      });
    const [vector] = unify(value, readRegister(register), place);
    return emitWrite(expansion, register, vector);
  }
  const type = typeOfRegister(register.spec);
  checkConstantFits(expectScalar(value, place), type.bits, place);
  if (value.stored && value.declared!.bits > type.bits) {
    const message = `write \`${typeName(type)}(…)\` to keep the low bits, or \`sat(…, ${typeName(type)})\` to clamp`;
    fail(`a value of ${value.declared!.bits} bits does not fit in a register of ${type.bits}`, place, { message });
  }
  emitWrite(expansion, register, value);
}

export function checkConstantFits(value: Term, bits: number, place: Place): void {
  if (value.kind !== 'constant') return;
  if (value.value < rangeOf({ bits, signed: true }).min || value.value > rangeOf({ bits, signed: false }).max)
    fail(`${value.value} does not fit in ${bits} bits`, place);
}

export function findAccess(expansion: Expansion, node: Expression): MemoryAccess | undefined {
  if (node.kind !== 'index') return undefined;
  const { target, index: address, place } = node;
  const name = globalName(expansion, target.kind === 'member' ? target.target : target);
  const memory = expansion.spec.memories.findIndex((each) => each.name === name);
  if (memory < 0) return undefined;
  const written = target.kind === 'member' ? target.name : undefined;
  return { memory, typeName: written && expansion.word(written), address, place };
}

/** `partner` is the type of the register on the other side, which sizes a bare `mem[…]`. */
function accessType(
  expansion: Expansion,
  access: MemoryAccess,
  partner?: IntegerType,
): IntegerType & { bytes: number } {
  const { name, unitBits, unitBytes } = expansion.spec.memories[access.memory];
  const type = access.typeName ? parseIntegerType(access.typeName) : impliedType(unitBits, partner);
  if (!type) fail(`\`${access.typeName}\` is not a type such as \`s16\` or \`u32\``, access.place);
  if (type.bits === unitBits) return { ...type, bytes: unitBytes };
  if (unitBits !== unitBytes * 8) fail(`\`${name}\` is accessed one unit of ${unitBits} bits at a time`, access.place);
  const widths = [8, 16, 32, 64].filter((bits) => bits >= unitBits);
  if (!widths.includes(type.bits))
    fail(`an access to \`${name}\` has one of these widths: ${widths.join(', ')}`, access.place);
  return { ...type, bytes: type.bits / 8 };
}

function impliedType(unitBits: number, partner: IntegerType = { bits: unitBits, signed: false }): IntegerType {
  const bits = partner.bits <= unitBits ? unitBits : 2 ** Math.ceil(Math.log2(partner.bits));
  return { bits, signed: partner.signed };
}

/** The bytes of an access to a vector: `mem.v256[…]`, or a bare one with a vector on the other side. */
export function vectorBytes(
  expansion: Expansion,
  access: MemoryAccess,
  other?: { type: string; bytes?: number },
): number | undefined {
  const written = /^v(\d{3,4})$/.exec(access.typeName ?? '')?.[1];
  const bytes = written ? Number(written) / 8 : !access.typeName && other?.type === 'vector' ? other.bytes : undefined;
  if (bytes === undefined) return undefined;
  const { name, unitBits, unitBytes } = expansion.spec.memories[access.memory];
  if (bytes === 0 || bytes % 16 !== 0) fail('a vector has a multiple of 128 bits', access.place);
  if (unitBits !== unitBytes * 8)
    fail(`\`${name}\` has units of ${unitBits} bits, which do not make up a vector`, access.place);
  return bytes;
}

export function load(expansion: Expansion, access: MemoryAccess, name: string, destination?: RegisterSpec): Term {
  const { memory } = access;
  const address = unsigned(evaluateScalar(expansion, access.address), 32);
  const obtain = (facts: Facts, bytes: number): Term =>
    expansion.obtain(name, facts, (variable) => ({ kind: 'load', variable, memory, address, bytes }));
  const size = vectorBytes(expansion, access, destination);
  if (size) return obtain(vectorFacts(size), size);
  const partner = destination && typeOfRegister(destination);
  const { bytes, ...type } = accessType(expansion, access, partner);
  const facts = { ...factsOfType({ bits: bytes * 8, signed: type.signed }), stored: true };
  const loaded = obtain(facts, bytes);
  const wanted = partner && !access.typeName && partner.bits < type.bits ? partner : type;
  return wanted.bits === bytes * 8 ? loaded : { ...wrap(loaded, wanted), stored: true };
}

export function store(expansion: Expansion, access: MemoryAccess, makeValue: () => Term): void {
  const [value, address] = expansion.inOrder([
    makeValue,
    () => unsigned(evaluateScalar(expansion, access.address), 32),
  ]);
  const { memory } = access;
  const size = vectorBytes(expansion, access, value);
  if (size) {
    const [vector] = unify(value, pack(ZERO, 8, size), access.place);
    return expansion.emit({ kind: 'store', memory, address, bytes: size, value: vector });
  }
  const { bits, bytes } = accessType(expansion, access, value.stored ? value.declared : undefined);
  checkConstantFits(expectScalar(value, access.place), bits, access.place);
  expansion.emit({ kind: 'store', memory, address, bytes, value: bits < bytes * 8 ? unsigned(value, bits) : value });
}
