import { expect, test } from 'vitest';
import * as numeric from '../../runtime/base/numeric/ieee-builtins.js';
import { debianTool, fileScratch } from '../support/debian.js';

const INVALID = 16;
const QUIET_NAN: Record<number, bigint> = { 32: 0x7fc00000n, 64: 0x7ff8000000000000n };
const scratch = fileScratch();

const BUILT_INS: Record<string, (width: number, a: bigint, b: bigint, c: bigint) => [string, ...unknown[]]> = {
  add: (_, a, b) => ['ieeeAdd', a, b],
  subtract: (_, a, b) => ['ieeeSubtract', a, b],
  multiply: (_, a, b) => ['ieeeMultiply', a, b],
  divide: (_, a, b) => ['ieeeDivide', a, b],
  root: (_, a) => ['ieeeSquareRoot', a],
  multiplyAdd: (_, a, b, c) => ['ieeeMultiplyAdd', a, b, c],
  convert: (width, a) => ['ieeeConvert', a, 96 - width],
  toSigned: (_, a) => ['ieeeToInteger', a, 64, 1],
  fromSigned: (_, a) => ['ieeeFromInteger', a, 1],
  fromUnsigned: (_, a) => ['ieeeFromInteger', a, 0],
};

test("every operation gives the host's result and flags in every rounding mode", () => {
  debianTool('gcc', 'gcc')(['-frounding-math', 'test/external/ieee-cases.c', '-lm', '-o', scratch('cases')]);
  const lines = debianTool(scratch('cases'), 'gcc')([]).toString().trim().split('\n');
  const functions = numeric as unknown as Record<string, (...args: unknown[]) => bigint | number>;

  const wrong = lines.filter((line) => {
    const [operation, width, rounding, a, b, c, result, raised] = line.split(' ');
    const [name, ...operands] = BUILT_INS[operation](+width, BigInt(a), BigInt(b), BigInt(c));
    const value = functions[name](+width, ...operands, +rounding);
    const flags = Number(functions[`${name}Flags`](+width, ...operands, +rounding)) & 31;
    const expected = result === 'nan' ? QUIET_NAN[operation === 'convert' ? 96 - +width : +width] : BigInt(result);

    // The standard leaves open the integer of an invalid conversion, and the flag of 0 × ∞ + NaN.
    if (operation === 'toSigned' && +raised === INVALID) return flags !== INVALID;
    const addsNan = operation === 'multiplyAdd' && (BigInt(c) & QUIET_NAN[+width]) === QUIET_NAN[+width];
    return value !== expected || (flags !== +raised && !(addsNan && flags === INVALID));
  });
  expect(lines.length).toBeGreaterThan(390_000);
  expect(wrong.slice(0, 10)).toEqual([]);
});
