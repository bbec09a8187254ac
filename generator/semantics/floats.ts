import { InputError, type Place } from '../../runtime/base/diagnostic.js';
import type { BuiltIn } from './built-ins.js';
import { describe, expectInteger, isFloat } from './coercion.js';
import { fail } from './expansion.js';
import { rangeOf, type IntegerType } from './range.js';
import type { Arithmetic } from './syntax.js';
import { compare, derive, real, saturate, unsigned } from './terms.js';
import type { Conversion, FloatOperation, FloatType, Term } from './tree.js';

const OPERATIONS: Partial<Record<Arithmetic, FloatOperation>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };

export function floatOperation(name: FloatOperation, operands: readonly Term[]): Term {
  return derive({ kind: 'float', name }, operands, { type: operands[0].type });
}

export function floatArithmetic(operator: Arithmetic, left: Term, right: Term, place: Place): Term {
  return floatOperation(OPERATIONS[operator] ?? fail(`\`${operator}\` does not apply to floats`, place), [left, right]);
}

function toFloat(name: Conversion, operand: Term, type: FloatType): Term {
  if (type === 'f32' && (operand.lanes ?? 0) % 4 !== 0) throw InputError.of('lanes of f32 come in multiples of 4');
  return derive({ kind: 'conversion', name }, [operand], { type });
}

function toInteger(name: Conversion, operand: Term, declared: IntegerType): Term {
  return derive({ kind: 'conversion', name }, [operand], { range: rangeOf(declared), declared });
}

/** Rounds toward zero and clamps. NaN gives 0. */
export function truncate(value: Term, to: IntegerType): Term {
  return saturate(toInteger('truncate', value, { bits: to.bits <= 32 ? 32 : 64, signed: to.signed }), to);
}

export function convert(value: Term, type: FloatType, place: Place): Term {
  if (value.type === type) return value;
  if (value.kind === 'real') return real(value.value, type);
  return toFloat('convert', isFloat(value) ? value : expectInteger(value, place), type);
}

export function fromHalf(bits: Term): Term {
  return toFloat('fromHalf', unsigned(bits, 16), 'f32');
}

export function toHalf(value: Term, place: Place): Term {
  if (value.type !== 'f32') fail(`a half float is made from an f32, but this is ${describe(value)}`, place);
  return toInteger('toHalf', value, { bits: 16, signed: false });
}

export function fromBits(bits: Term, type: FloatType): Term {
  return toFloat('fromBits', unsigned(bits, type === 'f32' ? 32 : 64), type);
}

export function toBits(value: Term): Term {
  return toInteger('toBits', value, { bits: value.type === 'f32' ? 32 : 64, signed: false });
}

export const FLOAT_BUILT_INS: Record<string, BuiltIn> = {
  f32: [1, (call) => convert(call.value(0), 'f32', call.place)],
  f64: [1, (call) => convert(call.value(0), 'f64', call.place)],
  asF16: [1, (call) => fromHalf(call.integer(0))],
  asF32: [1, (call) => fromBits(call.integer(0), 'f32')],
  asF64: [1, (call) => fromBits(call.integer(0), 'f64')],
  bits: [1, (call) => toBits(call.float(0))],
  f16Bits: [1, (call) => toHalf(call.float(0), call.place)],
  sqrt: [1, (call) => floatOperation('sqrt', [call.float(0)])],
  floor: [1, (call) => floatOperation('floor', [call.float(0)])],
  ceil: [1, (call) => floatOperation('ceil', [call.float(0)])],
  trunc: [1, (call) => floatOperation('trunc', [call.float(0)])],
  nearest: [1, (call) => floatOperation('nearest', [call.float(0)])],
  isNan: [
    1,
    (call) => {
      const value = call.hold(call.float(0));
      return compare('!=', value, value);
    },
  ],
};
