// The reference is the interpreter's arithmetic, which test/external/ieee.test.ts holds to outside results.
import { describe, expect, it } from 'vitest';
import * as reference from '../../runtime/base/numeric/ieee-builtins.js';
import { formatOf } from '../../runtime/base/numeric/ieee-format.js';
import { Values } from '../../runtime/compiler/ir/values.js';
import { buildExactFloat } from '../../runtime/compiler/translate/exact-floats.js';
import { Code } from '../../runtime/compiler/wasm/code.js';
import { encodeModule } from '../../runtime/compiler/wasm/module.js';
import { ValueWriter } from '../../runtime/compiler/wasm/value-writer.js';
import { loadMachine } from '../support/machines.js';
import { runEverywhere } from '../support/run.js';

const CASES = Number(process.env.FLOAT_CASES ?? 2000);
const PARAMETERS = ['i64', 'i64', 'i64', 'i32'];

/** A WebAssembly function of three operands and a rounding mode. A number in `shape` is a constant argument. */
function compiled(name: string, width: number, shape: readonly (string | number)[]) {
  const values = new Values();
  const given = PARAMETERS.map((type, i) => values.read(type, 'carried', [i]));
  const args = shape.map((it, i) => (typeof it === 'number' ? values.i32(it) : given[i]));
  const results = [name, `${name}Flags`].map((each) =>
    buildExactFloat(values, each, [values.i32(width), ...args, given[3]]),
  );
  const code = new Code(PARAMETERS.length);
  const writer = new ValueWriter(code, undefined);
  writer.beginBlock(
    { uses: new Uint32Array(values.count).fill(2), held: new Set(), unsaved: new Set(), transfers: [] },
    [0, 1, 2, 3],
  );
  for (const result of results) writer.push(result);
  const { bytes } = encodeModule([], [{ name, signature: { parameters: PARAMETERS, results: ['i64', 'i32'] }, code }]);
  const env = {
    memory: new WebAssembly.Memory({ initial: 1 }),
    support: new WebAssembly.Table({ element: 'anyfunc', initial: 0 }),
  };
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env }).exports[name];
}

let seed = 1n;
const bits = (count: number): bigint =>
  (seed = BigInt.asUintN(128, seed * 0x2d99787926d46932a4c1f32680f70c55n + 1n)) >> BigInt(128 - count);
const below = (limit: number): number => Number(bits(30)) % limit;

/** Runs of ones and zeros find carries and ties far more often than even noise. */
function pattern(count: number): bigint {
  const ones = (): bigint => (1n << BigInt(below(count + 1))) - 1n;
  return [
    () => 0n,
    ones,
    () => ones() ^ ones(),
    () => bits(count) & ~ones(),
    () => bits(count) | ones(),
    () => bits(count),
  ][below(6)]();
}

function operand(width: number): bigint {
  const { fractionBits } = formatOf(width);
  const top = 2 ** (width - 1 - fractionBits) - 1;
  const centres = [
    0,
    0,
    top,
    top >> 1,
    top >> 1,
    top >> 2,
    (top >> 1) + below(66),
    (top >> 1) - 126 - below(26),
    below(top),
    below(fractionBits + 4),
  ];
  const exponent = Math.min(Math.max(centres[below(centres.length)] + below(5) - 2, 0), top);
  return (bits(1) << BigInt(width - 1)) | (BigInt(exponent) << BigInt(fractionBits)) | pattern(fractionBits);
}

describe.each([16, 32, 64])('binary%i in compiled code', (width) => {
  const operations = [
    ...['Add', 'Subtract', 'Multiply', 'Divide'].map((name) => [name, ['a', 'b']]),
    ['SquareRoot', ['a']],
    ...(width < 64 ? [['MultiplyAdd', ['a', 'b', 'c']]] : []),
    ...[16, 32, 64].map((to) => ['Convert', ['a', to]]),
    ...[0, 1].map((signed) => ['FromInteger', ['a', signed]]),
    ...[0, 1].flatMap((signed) => [1, 32, 64].map((size) => ['ToInteger', ['a', size, signed]])),
  ];
  it.each(operations)('%s of %j', (operation, shape) => {
    const name = `ieee${operation}`;
    const run = compiled(name, width, shape);
    for (let i = 0; i < CASES; i++) {
      const operands = [0, 1, 2].map(() => (operation === 'FromInteger' ? pattern(64) : operand(width)));
      if (i % 8 === 0)
        operands[2] = reference.ieeeMultiply(width, operands[0], operands[1], 0) ^ (1n << BigInt(width - 1));
      const rounding = below(8);
      const args = [width, ...shape.map((it, j) => (typeof it === 'number' ? it : operands[j])), rounding];
      const [value, flags] = run(...operands, rounding);
      const expected = [reference[name](...args), reference[`${name}Flags`](...args)];
      if (BigInt.asUintN(64, value) !== expected[0] || flags !== expected[1])
        expect([BigInt.asUintN(64, value), flags], args.map((it) => it.toString(16)).join(' ')).toEqual(expected);
    }
  });
});

it.each([
  ['in another rounding mode', 1, 0x3fe6_6666],
  ['with NaNs', 0, 0x7ff1_0000],
  ['with denormals', 0, 0x0000_0100],
])('keeps floating point %s in compiled code', (_, mode, high) => {
  const program = `li $t0, ${mode}
       ctc1 $t0, $31
       li $t0, ${high}
       mtc1 $t0, $f3
again: addiu $s0, $s0, 1
       mtc1 $s0, $f2
       mtc1 $s0, $f0
       cvt.d.w $f4, $f0
       mul.d $f6, $f2, $f4
       add.d $f8, $f8, $f6
       div.d $f10, $f6, $f4
       cvt.s.d $f12, $f10
       cvt.w.d $f14, $f8
       b again
       nop`;
  const { report, engines } = runEverywhere(loadMachine('mips32'), program, { maxCycles: 100_000 });
  expect(engines.at(-2).compiledCycles / report.cycles).toBeGreaterThan(0.95);
});
