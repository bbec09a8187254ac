import { expect, test } from 'vitest';
import { asF16, f16Bits } from '../../runtime/base/numeric/floats.js';
import { halfBits, halfValue } from './halves.js';
import { expectAnswers, lanesOf, Random, vectorOf, type Row } from './harness.js';

const view = new DataView(new ArrayBuffer(8));
const FORMATS = {
  16: { decode: (bits: bigint) => halfValue(Number(bits)), encode: (value: number) => BigInt(halfBits(value)) },
  32: {
    decode: (bits: bigint) => (view.setUint32(0, Number(bits)), view.getFloat32(0)),
    encode: (value: number) => (
      view.setFloat32(0, value),
      Number.isNaN(value) ? 0x7fc00000n : BigInt(view.getUint32(0))
    ),
  },
  64: {
    decode: (bits: bigint) => (view.setBigUint64(0, bits), view.getFloat64(0)),
    encode: (value: number) => (view.setFloat64(0, value), Number.isNaN(value) ? 0x7ff8n << 48n : view.getBigUint64(0)),
  },
};

function truncate(value: number, least: bigint, most: bigint) {
  return Number.isNaN(value) ? 0n : value < least ? least : value > most ? most : BigInt(Math.trunc(value));
}

function toEven(x: number) {
  const whole = Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
  return whole === 0 ? x * 0 : whole;
}

// A double has enough bits that rounding its result again gives the right f32 or half.
const FLOAT_RESULTS: Record<string, (x: number, y: number) => number> = {
  'x + y': (x, y) => x + y,
  'x - y': (x, y) => x - y,
  'x * y': (x, y) => x * y,
  'x / y': (x, y) => x / y,
  '-x': (x) => -x,
  'x * 2': (x) => x * 2,
  'x < y ? x : -1.5': (x, y) => (x < y ? x : -1.5),
  'abs(x)': Math.abs,
  'sqrt(x)': Math.sqrt,
  'min(x, y)': Math.min,
  'max(x, y)': Math.max,
  'floor(x)': Math.floor,
  'ceil(x)': Math.ceil,
  'trunc(x)': Math.trunc,
  'nearest(x)': toEven,
};
const INTEGER_RESULTS: Record<string, (x: number, y: number) => bigint | boolean> = {
  'x == y': (x, y) => x === y,
  'x != y': (x, y) => x !== y,
  '!(x <= y)': (x, y) => !(x <= y),
  'x > y': (x, y) => x > y,
  'isNan(x)': (x) => Number.isNaN(x),
  's8(x)': (x) => truncate(x, -128n, 127n),
  's32(x)': (x) => truncate(x, -(2n ** 31n), 2n ** 31n - 1n),
  'u32(x)': (x) => truncate(x, 0n, 2n ** 32n - 1n),
  's64(x)': (x) => truncate(x, -(2n ** 63n), 2n ** 63n - 1n),
  'u64(f64(x))': (x) => truncate(x, 0n, 2n ** 64n - 1n),
};
const SPECIALS = [
  0,
  -0,
  0.5,
  -0.5,
  1.5,
  2.5,
  -2.5,
  -1,
  65504,
  6e-8,
  1e-45,
  5e-324,
  2 ** 31,
  -(2 ** 31),
  2 ** 32,
  2 ** 63,
  2 ** 64,
  Infinity,
  -Infinity,
  NaN,
];

test.each([16, 32, 64] as const)('floats of %i bits, alone and in lanes', (bits) => {
  const { decode, encode } = FORMATS[bits];
  const random = new Random(bits);
  const [word, count] = [`u${bits}`, 256 / bits];
  const value = () =>
    random.pick([random.integer(word), encode(random.pick(SPECIALS)), encode(random.below(4000) / 8 - 250)]);
  const vector = () => vectorOf(word, Array.from({ length: count }, value));
  const rows = Array.from({ length: 200 }, () => ({ va: vector(), vb: vector(), a: value(), b: value() }));
  const toBits = bits === 16 ? 'f16Bits' : 'bits';
  const cases = [
    ...Object.entries(FLOAT_RESULTS).map(
      ([text, apply]) => [`${toBits}(${text})`, (x: number, y: number) => encode(apply(x, y))] as const,
    ),
    ...Object.entries(INTEGER_RESULTS).map(
      ([text, apply]) => [text, (x: number, y: number) => BigInt(apply(x, y))] as const,
    ),
  ];
  const trials = cases.flatMap(([text, apply]) => [
    {
      early: `x = asF${bits}(a); y = asF${bits}(b)`,
      code: `out_u64 = ${text}`,
      type: 'u64',
      expected: (row: Row) => apply(decode(row.a), decode(row.b)),
    },
    {
      early: `x = va.f${bits}; y = vb.f${bits}`,
      code: `out_v256.${word} = ${text}`,
      type: 'v256',
      expected(row: Row) {
        const [xs, ys] = [row.va, row.vb].map((each) => lanesOf(word, count, each).map(decode));
        return vectorOf(
          word,
          xs.map((x, lane) => apply(x, ys[lane])),
        );
      },
    },
  ]);
  expectAnswers({ va: 'v256', vb: 'v256', a: word, b: word }, trials, rows);
});

test('conversions to floats round once, and never give -0', () => {
  const cases: [string, bigint][] = [
    ['bits(f32(big))', 0x5e800001n], // 2^62 + 2^38 + 1 is just past a tie, which a double would lose
    ['bits(f32(-big))', 0xde800001n],
    ['bits(f64(big))', 0x43d0000010000000n],
    ['bits(f32(u64(minus)))', 0x5f800000n],
    ['bits(f32(u32(minus)))', 0x4f800000n],
    ['bits(f64(minus))', 0xbff0000000000000n],
    ['bits(f64(zero * minus))', 0n],
    ['bits(f64(minus / 2))', 0n],
    ['bits(f64(minus % minus))', 0n],
    ['bits(f32(f64(minus) / 3))', 0xbeaaaaabn],
    ['bits(f32(minus) * 0.1)', 0xbdcccccdn],
  ];
  const trials = cases.map(([text, answer]) => ({ code: `out_u64 = ${text}`, type: 'u64', expected: () => answer }));
  const row = { big: 2n ** 62n + 2n ** 38n + 1n, minus: -1n, zero: 0n };
  expectAnswers({ big: 'u63', minus: 's32', zero: 's16' }, trials, [row, row]);
});

test('every half float, and each side of every tie between two, converts correctly', () => {
  const { decode, encode } = FORMATS[32];
  const wrong: number[] = [];
  for (let bits = 0; bits < 0x10000; bits++) {
    if (!Object.is(asF16(bits), halfValue(bits))) wrong.push(bits);
    const tie = encode((halfValue(bits) + halfValue(bits + 1)) / 2);
    for (const value of [tie - 1n, tie, tie + 1n].map(decode))
      if (f16Bits(value) !== halfBits(value)) wrong.push(value);
  }
  expect(wrong).toEqual([]);
});
