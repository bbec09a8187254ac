// Floats for generated interpreters. A NaN's payload is not kept, because JavaScript and WebAssembly may each change it.

export const F16_NAN = 0x7e00;
export const F32_NAN = 0x7fc00000;
export const F64_NAN = 0x7ff8000000000000n;

const scratch = new DataView(new ArrayBuffer(8));

export function asF32(bits: number): number {
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
}

export function asF64(bits: bigint): number {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
}

export function f32Bits(value: number): number {
  scratch.setFloat32(0, value);
  return Number.isNaN(value) ? F32_NAN : scratch.getUint32(0);
}

export function f64Bits(value: number): bigint {
  scratch.setFloat64(0, value);
  return Number.isNaN(value) ? F64_NAN : scratch.getBigUint64(0);
}

/** The value of a half float's last place, by its exponent field. */
const HALF_STEPS = Float64Array.from({ length: 31 }, (_, exponent) => (1 << Math.max(exponent, 1)) / (1 << 25));

export function asF16(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 0x3ff;
  const significand = exponent === 0 ? fraction : fraction + 0x400;
  const magnitude = exponent < 31 ? significand * HALF_STEPS[exponent] : fraction === 0 ? Infinity : NaN;
  return bits & 0x8000 ? -magnitude : magnitude;
}

/** Rounds an f32 to the nearest half float, ties to even. */
export function f16Bits(value: number): number {
  if (Number.isNaN(value)) return F16_NAN;
  const single = f32Bits(value);
  const sign = (single >>> 16) & 0x8000;
  const exponent = Math.max(((single >>> 23) & 0xff) - 127 + 15, 1);
  if (exponent > 30) return sign | 0x7c00;
  return sign | (((exponent - 1) << 10) + nearest(Math.abs(value) / HALF_STEPS[exponent]));
}

/** The nearest whole number, ties to even. */
export function nearest(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** Rounds once, where going through a double would round twice. */
export function bigToF32(value: bigint): number {
  const magnitude = value < 0n ? -value : value;
  const sticky = magnitude >> 53n && magnitude & 0x7ffn ? (magnitude & ~0x7ffn) | 0x800n : magnitude;
  return Math.fround(Number(value < 0n ? -sticky : sticky));
}

export function truncate32(value: number, signed: boolean): number {
  return signed
    ? Math.min(Math.max(value, -0x80000000), 0x7fffffff) | 0
    : Math.min(Math.max(value, 0), 0xffffffff) >>> 0;
}

export function truncate64(value: number, signed: boolean): bigint {
  const least = signed ? -(1n << 63n) : 0n;
  const most = least + (1n << 64n) - 1n;
  if (Number.isNaN(value)) return 0n;
  return value <= least ? least : value >= most ? most : BigInt(Math.trunc(value));
}
