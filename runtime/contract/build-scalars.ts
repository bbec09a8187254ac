// What generated emulators need and WebAssembly has no single operation for.
import type { ValueBuilder } from './builder.js';
import type { Operation } from './operations.js';
import type { Value } from './value.js';
import { F16_NAN, F32_NAN, F64_NAN } from '../base/numeric/floats.js';

/** An integer of the same type as another. */
function like(b: ValueBuilder, model: Value, value: bigint): Value {
  return model.type === 'i64' ? b.i64(BigInt.asIntN(64, value)) : b.i32(Number(BigInt.asIntN(32, value)));
}

/** Gives 0 for a divisor of 0, and wraps where WebAssembly would trap. */
export function buildDivision(
  b: ValueBuilder,
  name: `${'div' | 'rem'}_${'s' | 'u'}`,
  dividend: Value,
  divisor: Value,
): Value {
  const { type } = dividend;
  const [zero, one] = [like(b, dividend, 0n), like(b, dividend, 1n)];
  const byZero = b.op(`${type}.eqz`, divisor);
  const byMinusOne = b.op(`${type}.eq`, divisor, like(b, dividend, -1n));
  const traps = name === 'div_s' ? b.op('i32.or', byZero, byMinusOne) : byZero;
  const result = b.op(`${type}.${name}`, dividend, b.select(traps, one, divisor));
  if (name === 'div_s') return b.select(traps, b.op(`${type}.mul`, dividend, divisor), result);
  return name === 'div_u' ? b.select(byZero, zero, result) : result;
}

/** A shift whose unsigned count, of any integer type, may be past the value's width. */
export function buildShift(b: ValueBuilder, name: 'shl' | 'shr_s' | 'shr_u', value: Value, count: Value): Value {
  const most = value.type === 'i64' ? 63n : 31n;
  const inRange = b.op(`${count.type}.le_u`, count, like(b, count, most));
  const resize = value.type === 'i64' ? 'i64.extend_i32_u' : 'i32.wrap_i64';
  const places = count.type === value.type ? count : b.op(resize, count);
  if (name === 'shr_s') return b.op(`${value.type}.shr_s`, value, b.select(inRange, places, like(b, value, most)));
  return b.select(inRange, b.op(`${value.type}.${name}`, value, places), like(b, value, 0n));
}

/** The first value if the comparison holds, and otherwise the second. */
export function buildExtreme(b: ValueBuilder, comparison: Operation, first: Value, second: Value): Value {
  return b.select(b.op(comparison, first, second), first, second);
}

/** Compares an s64 with a u64. */
export function buildMixedComparison(b: ValueBuilder, comparison: Operation, signed: Value, unsigned: Value): Value {
  const ifNegative = b.op(comparison, b.i64(0n), b.i64(1n));
  return b.select(b.op('i64.lt_s', signed, b.i64(0n)), ifNegative, b.op(comparison, signed, unsigned));
}

/** The lesser or greater of an s64 and a u64. */
export function buildMixedExtreme(b: ValueBuilder, comparison: Operation, signed: Value, unsigned: Value): Value {
  return b.select(buildMixedComparison(b, comparison, signed, unsigned), signed, unsigned);
}

export function buildReverse(b: ValueBuilder, value: Value): Value {
  const { type } = value;
  let result = value;
  for (let span = type === 'i64' ? 32n : 16n; span > 0n; span /= 2n) {
    const mask = like(b, value, ((1n << 64n) - 1n) / ((1n << span) + 1n));
    const count = like(b, value, span);
    const up = b.op(`${type}.shl`, b.op(`${type}.and`, result, mask), count);
    result = b.op(`${type}.or`, up, b.op(`${type}.and`, b.op(`${type}.shr_u`, result, count), mask));
  }
  return result;
}

export function buildFloatBits(b: ValueBuilder, value: Value): Value {
  const isNan = b.op(`${value.type}.ne`, value, value);
  if (value.type === 'f32') return b.select(isNan, b.i32(F32_NAN), b.op('i32.reinterpret_f32', value));
  return b.select(isNan, b.i64(F64_NAN), b.op('i64.reinterpret_f64', value));
}

/** The operations that half floats are converted with, on one 32-bit word or on each in a vector. */
export interface Words {
  constant(value: number): Value;
  op(name: 'add' | 'sub' | 'and' | 'or' | 'gt_s', a: Value, b: Value): Value;
  shift(name: 'shl' | 'shr_u', value: Value, count: number): Value;
  /** An f32 operation on words. */
  float(name: 'add' | 'mul', a: Value, b: Value): Value;
  select(condition: Value, then: Value, otherwise: Value): Value;
}

function scalarWords(b: ValueBuilder): Words {
  const asFloat = (word: Value): Value => b.op('f32.reinterpret_i32', word);
  return {
    constant: (value) => b.i32(value),
    op: (name, first, second) => b.op(`i32.${name}`, first, second),
    shift: (name, value, count) => b.op(`i32.${name}`, value, b.i32(count)),
    float: (name, first, second) => b.op('i32.reinterpret_f32', b.op(`f32.${name}`, asFloat(first), asFloat(second))),
    select: (condition, then, otherwise) => b.select(condition, then, otherwise),
  };
}

const powerOfTwo = (exponent: number): number => (exponent + 127) << 23;
const F32_INFINITY = powerOfTwo(128);

export function widenHalf({ constant, op, shift, float, select }: Words, half: Value): Value {
  const magnitude = op('and', half, constant(0x7fff));
  const moved = shift('shl', magnitude, 13);
  // Scaling corrects the exponent's bias, and normalises a subnormal too.
  const finite = float('mul', moved, constant(powerOfTwo(127 - 15)));
  const widened = select(op('gt_s', magnitude, constant(0x7bff)), op('or', moved, constant(F32_INFINITY)), finite);
  return op('or', widened, shift('shl', op('and', half, constant(0x8000)), 16));
}

export function narrowToHalf({ constant, op, shift, float, select }: Words, single: Value): Value {
  const magnitude = op('and', single, constant(0x7fffffff));
  // The last place of 0.5 is that of a subnormal half, so adding it rounds there.
  const subnormal = op('sub', float('add', magnitude, constant(powerOfTwo(-1))), constant(powerOfTwo(-1)));
  const isOdd = op('and', shift('shr_u', magnitude, 13), constant(1));
  const normal = shift('shr_u', op('add', op('add', magnitude, isOdd), constant(0xfff - powerOfTwo(-15))), 13);
  const finite = select(op('gt_s', constant(powerOfTwo(-14)), magnitude), subnormal, normal);
  const rounded = select(op('gt_s', constant(powerOfTwo(16)), magnitude), finite, constant(0x7c00));
  const signed = op('or', rounded, op('and', shift('shr_u', single, 16), constant(0x8000)));
  return select(op('gt_s', magnitude, constant(F32_INFINITY)), constant(F16_NAN), signed);
}

export function buildFromHalf(b: ValueBuilder, half: Value): Value {
  return b.op('f32.reinterpret_i32', widenHalf(scalarWords(b), half));
}

export function buildToHalf(b: ValueBuilder, value: Value): Value {
  return narrowToHalf(scalarWords(b), b.op('i32.reinterpret_f32', value));
}
