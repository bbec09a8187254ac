export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

/** A WebAssembly instruction that computes a value, by its name in the text format. */
export type Operation = `${ValueType | 'i8x16' | 'i16x8' | 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2'}.${string}`;

export interface OperationInfo {
  readonly result: ValueType;
  readonly code: readonly number[];
}

const COMPARISONS = 'eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u';
const INTEGER_ARITHMETIC = 'clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr';
const FLOAT_COMPARISONS = 'eq ne lt gt le ge';
const FLOAT_ARITHMETIC = 'abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign';
const CONVERSIONS = 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u';
const TRUNCATIONS = 'trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u';
const SATURATING = 'add add_sat_s add_sat_u sub sub_sat_s sub_sat_u';
const SHIFTS = 'shl shr_s shr_u';
const EXTREMES = 'min_s min_u max_s max_u';
const widening = (verb: string, from: string): string =>
  `${verb}_low_${from}_s ${verb}_high_${from}_s ${verb}_low_${from}_u ${verb}_high_${from}_u`;

/** Runs of consecutive opcodes: the first, the names' prefix, the result, and the names. */
type Run = readonly [number, string, ValueType, string];

const PLAIN: readonly Run[] = [
  [0x45, 'i32', 'i32', `eqz ${COMPARISONS}`],
  [0x50, 'i64', 'i32', `eqz ${COMPARISONS}`],
  [0x5b, 'f32', 'i32', FLOAT_COMPARISONS],
  [0x61, 'f64', 'i32', FLOAT_COMPARISONS],
  [0x67, 'i32', 'i32', INTEGER_ARITHMETIC],
  [0x79, 'i64', 'i64', INTEGER_ARITHMETIC],
  [0x8b, 'f32', 'f32', FLOAT_ARITHMETIC],
  [0x99, 'f64', 'f64', FLOAT_ARITHMETIC],
  [0xa7, 'i32', 'i32', 'wrap_i64'],
  [0xac, 'i64', 'i64', 'extend_i32_s extend_i32_u'],
  [0xb2, 'f32', 'f32', `${CONVERSIONS} demote_f64`],
  [0xb7, 'f64', 'f64', `${CONVERSIONS} promote_f32`],
  [0xbc, 'i32', 'i32', 'reinterpret_f32'],
  [0xbd, 'i64', 'i64', 'reinterpret_f64'],
  [0xbe, 'f32', 'f32', 'reinterpret_i32'],
  [0xbf, 'f64', 'f64', 'reinterpret_i64'],
  [0xc0, 'i32', 'i32', 'extend8_s extend16_s'],
  [0xc2, 'i64', 'i64', 'extend8_s extend16_s extend32_s'],
];

const TRUNCATING: readonly Run[] = [
  [0, 'i32', 'i32', TRUNCATIONS],
  [4, 'i64', 'i64', TRUNCATIONS],
];

const SIMD: readonly Run[] = [
  [0x0d, 'i8x16', 'v128', 'shuffle swizzle splat'],
  [0x10, 'i16x8', 'v128', 'splat'],
  [0x11, 'i32x4', 'v128', 'splat'],
  [0x12, 'i64x2', 'v128', 'splat'],
  [0x13, 'f32x4', 'v128', 'splat'],
  [0x14, 'f64x2', 'v128', 'splat'],
  [0x15, 'i8x16', 'i32', 'extract_lane_s extract_lane_u'],
  [0x17, 'i8x16', 'v128', 'replace_lane'],
  [0x18, 'i16x8', 'i32', 'extract_lane_s extract_lane_u'],
  [0x1a, 'i16x8', 'v128', 'replace_lane'],
  [0x1b, 'i32x4', 'i32', 'extract_lane'],
  [0x1c, 'i32x4', 'v128', 'replace_lane'],
  [0x1d, 'i64x2', 'i64', 'extract_lane'],
  [0x1e, 'i64x2', 'v128', 'replace_lane'],
  [0x1f, 'f32x4', 'f32', 'extract_lane'],
  [0x20, 'f32x4', 'v128', 'replace_lane'],
  [0x21, 'f64x2', 'f64', 'extract_lane'],
  [0x22, 'f64x2', 'v128', 'replace_lane'],
  [0x23, 'i8x16', 'v128', COMPARISONS],
  [0x2d, 'i16x8', 'v128', COMPARISONS],
  [0x37, 'i32x4', 'v128', COMPARISONS],
  [0x41, 'f32x4', 'v128', FLOAT_COMPARISONS],
  [0x47, 'f64x2', 'v128', FLOAT_COMPARISONS],
  [0x4d, 'v128', 'v128', 'not and andnot or xor bitselect'],
  [0x53, 'v128', 'i32', 'any_true'],
  [0x60, 'i8x16', 'v128', 'abs neg popcnt'],
  [0x63, 'i8x16', 'i32', 'all_true bitmask'],
  [0x65, 'i8x16', 'v128', 'narrow_i16x8_s narrow_i16x8_u'],
  [0x67, 'f32x4', 'v128', 'ceil floor trunc nearest'],
  [0x6b, 'i8x16', 'v128', `${SHIFTS} ${SATURATING}`],
  [0x76, 'i8x16', 'v128', EXTREMES],
  [0x7b, 'i8x16', 'v128', 'avgr_u'],
  [0x7c, 'i16x8', 'v128', 'extadd_pairwise_i8x16_s extadd_pairwise_i8x16_u'],
  [0x7e, 'i32x4', 'v128', 'extadd_pairwise_i16x8_s extadd_pairwise_i16x8_u'],
  [0x80, 'i16x8', 'v128', 'abs neg q15mulr_sat_s'],
  [0x83, 'i16x8', 'i32', 'all_true bitmask'],
  [0x85, 'i16x8', 'v128', `narrow_i32x4_s narrow_i32x4_u ${widening('extend', 'i8x16')} ${SHIFTS} ${SATURATING}`],
  [0x95, 'i16x8', 'v128', `mul ${EXTREMES}`],
  [0x9b, 'i16x8', 'v128', `avgr_u ${widening('extmul', 'i8x16')}`],
  [0xa0, 'i32x4', 'v128', 'abs neg'],
  [0xa3, 'i32x4', 'i32', 'all_true bitmask'],
  [0xa7, 'i32x4', 'v128', `${widening('extend', 'i16x8')} ${SHIFTS} add`],
  [0xb1, 'i32x4', 'v128', 'sub'],
  [0xb5, 'i32x4', 'v128', `mul ${EXTREMES} dot_i16x8_s`],
  [0xbc, 'i32x4', 'v128', widening('extmul', 'i16x8')],
  [0xc0, 'i64x2', 'v128', 'abs neg'],
  [0xc3, 'i64x2', 'i32', 'all_true bitmask'],
  [0xc7, 'i64x2', 'v128', `${widening('extend', 'i32x4')} ${SHIFTS} add`],
  [0xd1, 'i64x2', 'v128', 'sub'],
  [0xd5, 'i64x2', 'v128', `mul eq ne lt_s gt_s le_s ge_s ${widening('extmul', 'i32x4')}`],
  [0xe0, 'f32x4', 'v128', 'abs neg'],
  [0xe3, 'f32x4', 'v128', 'sqrt add sub mul div min max pmin pmax'],
  [0xec, 'f64x2', 'v128', 'abs neg'],
  [0xef, 'f64x2', 'v128', 'sqrt add sub mul div min max pmin pmax'],
  [0xf8, 'i32x4', 'v128', 'trunc_sat_f32x4_s trunc_sat_f32x4_u'],
  [0xfa, 'f32x4', 'v128', 'convert_i32x4_s convert_i32x4_u'],
];

function tabulate(runs: readonly Run[], encode: (opcode: number) => number[]): [Operation, OperationInfo][] {
  return runs.flatMap(([first, prefix, result, names]) =>
    names
      .split(' ')
      .map((name, index): [Operation, OperationInfo] => [
        `${prefix}.${name}` as Operation,
        { result, code: encode(first + index) },
      ]),
  );
}

export const OPERATIONS: ReadonlyMap<Operation, OperationInfo> = new Map([
  ...tabulate(PLAIN, (opcode) => [opcode]),
  ...tabulate(TRUNCATING, (opcode) => [0xfc, opcode]),
  ...tabulate(SIMD, (opcode) => (opcode < 0x80 ? [0xfd, opcode] : [0xfd, opcode, 1])),
]);
