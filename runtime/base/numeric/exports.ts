export * from './ieee-builtins.js';
export { asF16, asF32, asF64, bigToF32, f16Bits, f32Bits, f64Bits, nearest, truncate32, truncate64 } from './floats.js';
export * from './integers.js';
export * from './lanes.js';
