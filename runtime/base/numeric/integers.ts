// Integer arithmetic for generated interpreters. Numbers are safe integers, and no result is -0.

export function quotient(dividend: number, divisor: number): number {
  return divisor === 0 ? 0 : Math.trunc(dividend / divisor) + 0;
}

export function remainder(dividend: number, divisor: number): number {
  return divisor === 0 ? 0 : (dividend % divisor) + 0;
}

export function bigQuotient(dividend: bigint, divisor: bigint): bigint {
  return divisor === 0n ? 0n : dividend / divisor;
}

export function bigRemainder(dividend: bigint, divisor: bigint): bigint {
  return divisor === 0n ? 0n : dividend % divisor;
}

export function bigMin(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function bigMax(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

// A lookup is many times quicker than `2 ** count`.
const POWERS_OF_TWO = Float64Array.from({ length: 65 }, (_, count) => Number(1n << BigInt(count)));

/** The low 32 bits of a left shift by any count. */
export function shiftLeft32(value: number, count: number): number {
  return count > 31 ? 0 : value << count;
}

/** The result must be a safe integer. */
export function shiftLeft(value: number, count: number): number {
  return value * POWERS_OF_TWO[Math.min(count, 64)];
}

export function shiftRight(value: number, count: number): number {
  return Math.floor(value / POWERS_OF_TWO[Math.min(count, 64)]);
}

export function wrapUnsigned(value: number, bits: number): number {
  return value - shiftRight(value, bits) * POWERS_OF_TWO[bits];
}

export function wrapSigned(value: number, bits: number): number {
  const low = wrapUnsigned(value, bits);
  return low < POWERS_OF_TWO[bits - 1] ? low : low - POWERS_OF_TWO[bits];
}

export function clz32(value: number): number {
  return Math.clz32(value);
}

export function ctz32(value: number): number {
  return 32 - Math.clz32(~value & (value - 1));
}

export function popcount32(value: number): number {
  let count = 0;
  for (let rest = value | 0; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function reverse32(value: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 32; bit++) reversed = (reversed << 1) | ((value >>> bit) & 1);
  return reversed >>> 0;
}

export function rotl32(value: number, count: number): number {
  return ((value << count) | (value >>> -count)) >>> 0;
}

export function rotr32(value: number, count: number): number {
  return rotl32(value, -count);
}

const lowWord = (value: bigint): number => Number(BigInt.asUintN(32, value));
const highWord = (value: bigint): number => lowWord(value >> 32n);

export function clz64(value: bigint): number {
  return highWord(value) ? clz32(highWord(value)) : 32 + clz32(lowWord(value));
}

export function ctz64(value: bigint): number {
  return lowWord(value) ? ctz32(lowWord(value)) : 32 + ctz32(highWord(value));
}

export function popcount64(value: bigint): number {
  return popcount32(highWord(value)) + popcount32(lowWord(value));
}

export function reverse64(value: bigint): bigint {
  return (BigInt(reverse32(lowWord(value))) << 32n) | BigInt(reverse32(highWord(value)));
}

export function rotl64(value: bigint, count: bigint): bigint {
  const word = BigInt.asUintN(64, value);
  return BigInt.asUintN(64, (word << (count & 63n)) | (word >> (-count & 63n)));
}

export function rotr64(value: bigint, count: bigint): bigint {
  return rotl64(value, -count);
}
