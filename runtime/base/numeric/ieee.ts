// IEEE 754 arithmetic on bit patterns: each result is worked out exactly in integers, then rounded once.
// Every NaN result is the positive quiet NaN with no payload.
import {
  bitLength,
  DIVIDE_BY_ZERO,
  DOWNWARD,
  INEXACT,
  INVALID,
  pack,
  roundTo,
  unpack,
  type FloatFormat,
  type FloatResult,
  type Unpacked,
} from './ieee-format.js';

/** Packs to a quiet NaN, raising `INVALID`. */
const NO_ANSWER: Unpacked = { kind: 'signalling', negative: false, significand: 1n, exponent: 0 };

export function add(format: FloatFormat, a: bigint, b: bigint, rounding: number): FloatResult {
  return pack(format, sum(unpack(format, a), unpack(format, b), rounding), rounding);
}

export function subtract(format: FloatFormat, a: bigint, b: bigint, rounding: number): FloatResult {
  return add(format, a, b ^ format.signBit, rounding);
}

export function multiply(format: FloatFormat, a: bigint, b: bigint, rounding: number): FloatResult {
  return pack(format, product(unpack(format, a), unpack(format, b)), rounding);
}

/** a × b + c, rounded once. Zero times infinity is invalid even if c is a quiet NaN. */
export function multiplyAdd(format: FloatFormat, a: bigint, b: bigint, c: bigint, rounding: number): FloatResult {
  return pack(format, sum(product(unpack(format, a), unpack(format, b)), unpack(format, c), rounding), rounding);
}

export function divide(format: FloatFormat, a: bigint, b: bigint, rounding: number): FloatResult {
  const x = unpack(format, a);
  const y = unpack(format, b);
  const result = pack(format, quotient(x, y, format.fractionBits), rounding);
  return x.kind === 'finite' && !isZero(x) && isZero(y) ? { ...result, flags: DIVIDE_BY_ZERO } : result;
}

export function squareRoot(format: FloatFormat, a: bigint, rounding: number): FloatResult {
  return pack(format, root(unpack(format, a), format.fractionBits), rounding);
}

export function convert(to: FloatFormat, from: FloatFormat, a: bigint, rounding: number): FloatResult {
  return pack(to, unpack(from, a), rounding);
}

export function fromInteger(format: FloatFormat, value: bigint, rounding: number): FloatResult {
  return pack(format, finite(value, 0), rounding);
}

/** A value outside `lowest` to `highest` is invalid and gives the nearer of them. A NaN gives `highest`. */
export function toInteger(
  format: FloatFormat,
  a: bigint,
  lowest: bigint,
  highest: bigint,
  rounding: number,
): FloatResult {
  const x = unpack(format, a);
  if (x.kind === 'finite') {
    const { count, exact } = roundTo(x, 0, rounding);
    const value = x.negative ? -count : count;
    if (value >= lowest && value <= highest) return { value, flags: exact ? 0 : INEXACT };
  }
  return { value: x.negative && !nanAmong(x) ? lowest : highest, flags: INVALID };
}

function sum(x: Unpacked, y: Unpacked, rounding: number): Unpacked {
  const nan = nanAmong(x, y);
  if (nan) return nan;
  if (x.kind === 'infinite') return y.kind === 'infinite' && x.negative !== y.negative ? NO_ANSWER : x;
  if (y.kind === 'infinite') return y;
  const exponent = Math.min(x.exponent, y.exponent);
  const aligned = (z: Unpacked): bigint =>
    (z.negative ? -z.significand : z.significand) << BigInt(z.exponent - exponent);
  const total = finite(aligned(x) + aligned(y), exponent);
  if (!isZero(total)) return total;
  return { ...total, negative: x.negative === y.negative ? x.negative : rounding === DOWNWARD };
}

function product(x: Unpacked, y: Unpacked): Unpacked {
  const nan = nanAmong(x, y);
  if (nan) return nan;
  const negative = x.negative !== y.negative;
  if (x.kind === 'infinite' || y.kind === 'infinite') return isZero(x) || isZero(y) ? NO_ANSWER : infinity(negative);
  return { kind: 'finite', negative, significand: x.significand * y.significand, exponent: x.exponent + y.exponent };
}

function quotient(x: Unpacked, y: Unpacked, fractionBits: number): Unpacked {
  const nan = nanAmong(x, y);
  if (nan) return nan;
  const negative = x.negative !== y.negative;
  if (x.kind === 'infinite') return y.kind === 'infinite' ? NO_ANSWER : infinity(negative);
  if (y.kind === 'infinite') return { ...finite(0n, 0), negative };
  if (isZero(y)) return isZero(x) ? NO_ANSWER : infinity(negative);
  const scale = 2 * fractionBits + 4;
  const dividend = x.significand << BigInt(scale);
  const whole = dividend / y.significand;
  return { ...truncated(whole, x.exponent - y.exponent - scale, whole * y.significand === dividend), negative };
}

function root(x: Unpacked, fractionBits: number): Unpacked {
  if (nanAmong(x) || isZero(x)) return x;
  if (x.negative) return NO_ANSWER;
  if (x.kind === 'infinite') return x;
  const scale = 2 * (fractionBits + 3) + (x.exponent & 1);
  const square = x.significand << BigInt(scale);
  // Newton's method falls to the integer root from any start above it.
  let whole = 1n << BigInt((bitLength(square) + 1) >> 1);
  while (whole * whole > square) whole = (whole + square / whole) >> 1n;
  return truncated(whole, (x.exponent - scale) / 2, whole * whole === square);
}

/** With two spare bits in `whole`, one more that tells whether anything was lost is all that rounding needs. */
function truncated(whole: bigint, exponent: number, exact: boolean): Unpacked {
  return finite(2n * whole + (exact ? 0n : 1n), exponent - 1);
}

function finite(value: bigint, exponent: number): Unpacked {
  return { kind: 'finite', negative: value < 0n, significand: value < 0n ? -value : value, exponent };
}

function infinity(negative: boolean): Unpacked {
  return { kind: 'infinite', negative, significand: 1n, exponent: 0 };
}

function isZero(x: Unpacked): boolean {
  return x.significand === 0n;
}

function nanAmong(...operands: Unpacked[]): Unpacked | undefined {
  return operands.find((x) => x.kind === 'signalling') ?? operands.find((x) => x.kind === 'quiet');
}
