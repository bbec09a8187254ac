// The exact arithmetic as fragments call it. A fragment's function has one result, so each comes with a twin for its flags.
import { formatOf, type FloatFormat, type FloatResult } from './ieee-format.js';
import * as exact from './ieee.js';

/** Takes a width in place of a format, and splits the result. */
function twins<Arguments extends unknown[]>(
  operation: (format: FloatFormat, ...rest: Arguments) => FloatResult,
): [(width: number, ...rest: Arguments) => bigint, (width: number, ...rest: Arguments) => number] {
  return [
    (width, ...rest) => BigInt.asUintN(64, operation(formatOf(width), ...rest).value),
    (width, ...rest) => operation(formatOf(width), ...rest).flags,
  ];
}

export const [ieeeAdd, ieeeAddFlags] = twins(exact.add);
export const [ieeeSubtract, ieeeSubtractFlags] = twins(exact.subtract);
export const [ieeeMultiply, ieeeMultiplyFlags] = twins(exact.multiply);
export const [ieeeDivide, ieeeDivideFlags] = twins(exact.divide);
export const [ieeeSquareRoot, ieeeSquareRootFlags] = twins(exact.squareRoot);
export const [ieeeMultiplyAdd, ieeeMultiplyAddFlags] = twins(exact.multiplyAdd);

export const [ieeeConvert, ieeeConvertFlags] = twins((from, a: bigint, toWidth: number, rounding: number) =>
  exact.convert(formatOf(toWidth), from, a, rounding),
);

export const [ieeeFromInteger, ieeeFromIntegerFlags] = twins((to, value: bigint, signed: number, rounding: number) =>
  exact.fromInteger(to, signed ? BigInt.asIntN(64, value) : value, rounding),
);

export const [ieeeToInteger, ieeeToIntegerFlags] = twins(
  (from, a: bigint, bits: number, signed: number, rounding: number) => {
    const count = 1n << BigInt(bits);
    const lowest = signed ? -count / 2n : 0n;
    return exact.toInteger(from, a, lowest, lowest + count - 1n, rounding);
  },
);
