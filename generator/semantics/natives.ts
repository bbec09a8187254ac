/**
 * A built-in that the runtime computes. Compiled code asks `Builder.native` for it by name, and for the interpreters
 * it is the pure function of the same name in `runtime/base/numeric/exports.ts`. Types are integer types such as `u32`,
 * and arguments wrap to them. Values of up to 53 bits are passed as numbers, and wider ones as bigints.
 */
export interface NativeFunction {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly result: string;
}

/** What each IEEE 754 operation takes between the format's width and the rounding mode. */
const IEEE_OPERANDS: Readonly<Record<string, readonly string[]>> = {
  ieeeAdd: ['u64', 'u64'],
  ieeeSubtract: ['u64', 'u64'],
  ieeeMultiply: ['u64', 'u64'],
  ieeeDivide: ['u64', 'u64'],
  ieeeSquareRoot: ['u64'],
  ieeeMultiplyAdd: ['u64', 'u64', 'u64'],
  ieeeConvert: ['u64', 'u7'],
  ieeeFromInteger: ['u64', 'u1'],
  ieeeToInteger: ['u64', 'u7', 'u1'],
};

export const NATIVE_FUNCTIONS: readonly NativeFunction[] = Object.entries(IEEE_OPERANDS).flatMap(([name, operands]) => {
  const parameters = ['u7', ...operands, 'u3'];
  return [
    { name, parameters, result: 'u64' },
    { name: `${name}Flags`, parameters, result: 'u6' },
  ];
});
