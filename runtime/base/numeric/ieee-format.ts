/** An IEEE 754 binary format. Its values are handled as bit patterns, so that NaNs stay as they are. */
export class FloatFormat {
  /** The exponent of the lowest bit of a subnormal number. */
  readonly lowestExponent: number;
  readonly signBit: bigint;
  readonly infinity: bigint;
  readonly quietBit: bigint;

  constructor(
    exponentBits: number,
    readonly fractionBits: number,
  ) {
    this.lowestExponent = 2 - 2 ** (exponentBits - 1) - fractionBits;
    this.signBit = 1n << BigInt(exponentBits + fractionBits);
    this.infinity = this.signBit - (1n << BigInt(fractionBits));
    this.quietBit = 1n << BigInt(fractionBits - 1);
  }
}

export const BINARY16 = new FloatFormat(5, 10);
export const BINARY32 = new FloatFormat(8, 23);
export const BINARY64 = new FloatFormat(11, 52);

export function formatOf(width: number): FloatFormat {
  return width <= 16 ? BINARY16 : width <= 32 ? BINARY32 : BINARY64;
}

export const NEAREST_EVEN = 0;
export const TOWARD_ZERO = 1;
export const UPWARD = 2;
export const DOWNWARD = 3;
export const NEAREST_AWAY = 4;

export const INEXACT = 1;
/** Inexact, and tiny after rounding. */
export const UNDERFLOW = 2;
export const OVERFLOW = 4;
export const DIVIDE_BY_ZERO = 8;
export const INVALID = 16;
/** Not an exception: the result was tiny before rounding. For machines that flush to zero or detect underflow early. */
export const TINY = 32;

export interface FloatResult {
  readonly value: bigint;
  readonly flags: number;
}

/** A finite one is ± significand × 2^exponent. */
export interface Unpacked {
  readonly kind: 'finite' | 'infinite' | 'quiet' | 'signalling';
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export function unpack(format: FloatFormat, bits: bigint): Unpacked {
  const negative = (bits & format.signBit) !== 0n;
  const magnitude = bits & (format.signBit - 1n);
  if (magnitude >= format.infinity) {
    const nan = magnitude & format.quietBit ? 'quiet' : 'signalling';
    return { kind: magnitude === format.infinity ? 'infinite' : nan, negative, significand: 1n, exponent: 0 };
  }
  const scale = Math.max(Number(magnitude >> BigInt(format.fractionBits)) - 1, 0);
  const significand = magnitude - (BigInt(scale) << BigInt(format.fractionBits));
  return { kind: 'finite', negative, significand, exponent: format.lowestExponent + scale };
}

export function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}

/** Rounds the magnitude of a finite number to a count of 2^exponent. */
export function roundTo(x: Unpacked, exponent: number, rounding: number): { count: bigint; exact: boolean } {
  const dropped = BigInt(exponent - x.exponent);
  const count = x.significand >> dropped;
  const rest = dropped > 0n ? x.significand - (count << dropped) : 0n;
  if (rest === 0n) return { count, exact: true };
  const half = 1n << (dropped - 1n);
  const tieGoesUp = rounding === NEAREST_AWAY || (count & 1n) === 1n;
  const up = isNearest(rounding) ? rest > half || (rest === half && tieGoesUp) : pointsOutward(rounding, x.negative);
  return { count: up ? count + 1n : count, exact: false };
}

/** Rounds a number into a format. */
export function pack(format: FloatFormat, x: Unpacked, rounding: number): FloatResult {
  const sign = x.negative ? format.signBit : 0n;
  if (x.kind === 'infinite') return { value: sign | format.infinity, flags: 0 };
  if (x.kind !== 'finite') return { value: format.infinity | format.quietBit, flags: x.kind === 'quiet' ? 0 : INVALID };
  if (x.significand === 0n) return { value: sign, flags: 0 };

  const precision = format.fractionBits + 1;
  const unbounded = x.exponent + bitLength(x.significand) - precision;
  const exponent = Math.max(unbounded, format.lowestExponent);
  const { count, exact } = roundTo(x, exponent, rounding);
  // The leading bit of `count` adds one to the exponent field, and a carry out of it another.
  const magnitude = (BigInt(exponent - format.lowestExponent) << BigInt(format.fractionBits)) + count;
  if (magnitude >= format.infinity) {
    const toInfinity = isNearest(rounding) || pointsOutward(rounding, x.negative);
    return { value: sign | (toInfinity ? format.infinity : format.infinity - 1n), flags: OVERFLOW | INEXACT };
  }

  let flags = exact ? 0 : INEXACT;
  if (unbounded < exponent) {
    const staysTiny = unbounded + bitLength(roundTo(x, unbounded, rounding).count) - precision < exponent;
    flags |= staysTiny && !exact ? TINY | UNDERFLOW : TINY;
  }
  return { value: sign | magnitude, flags };
}

function isNearest(rounding: number): boolean {
  return rounding === NEAREST_EVEN || rounding === NEAREST_AWAY;
}

function pointsOutward(rounding: number, negative: boolean): boolean {
  return rounding === (negative ? DOWNWARD : UPWARD);
}
