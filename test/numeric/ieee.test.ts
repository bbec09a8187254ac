import { expect, test } from 'vitest';
import * as ieee from '../../runtime/base/numeric/ieee-builtins.js';

const [INEXACT, UNDERFLOW, OVERFLOW, DIVIDE_BY_ZERO, INVALID, TINY] = [1, 2, 4, 8, 16, 32];
const ONE = 0x3f800000n;
const NEGATIVE = 0x80000000n;

/** To nearest even, toward zero, up, down, and to nearest away. */
const inEachMode = <T>(operation: (rounding: number) => T) => [0, 1, 2, 3, 4].map(operation);

test('1 + 2^-24 lies half way between two singles', () => {
  const halfStep = 0x33800000n;
  expect(inEachMode((r) => ieee.ieeeAdd(32, ONE, halfStep, r) - ONE)).toEqual([0n, 0n, 1n, 0n, 1n]);
  const minusOne = NEGATIVE | ONE;
  expect(inEachMode((r) => ieee.ieeeSubtract(32, minusOne, halfStep, r) - minusOne)).toEqual([0n, 0n, 0n, 1n, 1n]);
  expect(ieee.ieeeAddFlags(32, ONE, halfStep, 0)).toBe(INEXACT);
});

test('an exact zero sum is negative only when rounding down', () => {
  expect(inEachMode((r) => ieee.ieeeSubtract(32, ONE, ONE, r))).toEqual([0n, 0n, 0n, NEGATIVE, 0n]);
});

test('overflow gives infinity or the largest number', () => {
  const [largest, infinity] = [0x7bffn, 0x7c00n];
  const sums = inEachMode((r) => ieee.ieeeAdd(16, largest, largest, r));
  expect(sums).toEqual([infinity, largest, infinity, largest, infinity]);
  expect(ieee.ieeeAddFlags(16, largest, largest, 1)).toBe(OVERFLOW | INEXACT);
});

test('underflow needs a result that is inexact, and tiny after rounding', () => {
  const half = 0x3f000000n;
  expect(ieee.ieeeMultiplyFlags(32, 2n, half, 0)).toBe(TINY);
  expect(ieee.ieeeMultiplyFlags(32, 3n, half, 0)).toBe(TINY | UNDERFLOW | INEXACT);
  const justBelowNormal = 0x380fffffffffffffn;
  expect(ieee.ieeeConvert(64, justBelowNormal, 32, 0)).toBe(0x00800000n);
  expect(ieee.ieeeConvertFlags(64, justBelowNormal, 32, 0)).toBe(TINY | INEXACT);
});

test('division by zero, and operations with no answer', () => {
  expect([ieee.ieeeDivide(32, ONE, NEGATIVE, 0), ieee.ieeeDivideFlags(32, ONE, NEGATIVE, 0)]).toEqual([
    0xff800000n,
    DIVIDE_BY_ZERO,
  ]);
  expect([ieee.ieeeDivide(32, 0n, 0n, 0), ieee.ieeeDivideFlags(32, 0n, 0n, 0)]).toEqual([0x7fc00000n, INVALID]);
  expect(ieee.ieeeSquareRootFlags(32, NEGATIVE | ONE, 0)).toBe(INVALID);
  expect(ieee.ieeeSquareRoot(32, NEGATIVE, 0)).toBe(NEGATIVE);
});

test('the square root of two', () => {
  expect(ieee.ieeeSquareRoot(64, 0x4000000000000000n, 0)).toBe(0x3ff6a09e667f3bcdn);
  expect(ieee.ieeeSquareRoot(64, 0x4000000000000000n, 1)).toBe(0x3ff6a09e667f3bccn);
});

test('a fused multiply-add keeps what the product would lose', () => {
  // (1 + 2^-23)² - (1 + 2^-22) = 2^-46
  expect(ieee.ieeeMultiplyAdd(32, ONE + 1n, ONE + 1n, NEGATIVE | (ONE + 2n), 0)).toBe(0x28800000n);
});

test('conversion to an integer rounds, and saturates', () => {
  const minusTwoAndAHalf = 0xc0200000n;
  const rounded = inEachMode((r) => BigInt.asIntN(64, ieee.ieeeToInteger(32, minusTwoAndAHalf, 8, 1, r)));
  expect(rounded).toEqual([-2n, -2n, -2n, -3n, -3n]);
  expect(ieee.ieeeToInteger(32, minusTwoAndAHalf, 8, 0, 0)).toBe(0n);
  expect(ieee.ieeeToIntegerFlags(32, minusTwoAndAHalf, 8, 0, 0)).toBe(INVALID);
  expect(ieee.ieeeToInteger(32, 0xffc00000n, 8, 1, 0)).toBe(127n);
});
