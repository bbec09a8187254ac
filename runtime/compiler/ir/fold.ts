import type { Operation } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';

export const ALL_BITS = 0xffff_ffff;

type Constant = number | bigint;
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

const NARROW: Record<string, (a: number, b: number) => number | boolean | bigint> = {
  'i32.eqz': (a) => a === 0,
  'i32.eq': (a, b) => a === b,
  'i32.ne': (a, b) => a !== b,
  'i32.lt_s': (a, b) => a < b,
  'i32.lt_u': (a, b) => a >>> 0 < b >>> 0,
  'i32.gt_s': (a, b) => a > b,
  'i32.gt_u': (a, b) => a >>> 0 > b >>> 0,
  'i32.le_s': (a, b) => a <= b,
  'i32.le_u': (a, b) => a >>> 0 <= b >>> 0,
  'i32.ge_s': (a, b) => a >= b,
  'i32.ge_u': (a, b) => a >>> 0 >= b >>> 0,
  'i32.add': (a, b) => a + b,
  'i32.sub': (a, b) => a - b,
  'i32.mul': Math.imul,
  'i32.div_s': (a, b) => a / b,
  'i32.div_u': (a, b) => (a >>> 0) / (b >>> 0),
  'i32.rem_s': (a, b) => a % b,
  'i32.rem_u': (a, b) => (a >>> 0) % (b >>> 0),
  'i32.and': (a, b) => a & b,
  'i32.or': (a, b) => a | b,
  'i32.xor': (a, b) => a ^ b,
  'i32.shl': (a, b) => a << b,
  'i32.shr_s': (a, b) => a >> b,
  'i32.shr_u': (a, b) => a >>> b,
  'i32.rotl': (a, b) => (a << b) | (a >>> -b),
  'i32.rotr': (a, b) => (a >>> b) | (a << -b),
  'i32.clz': Math.clz32,
  'i32.extend8_s': (a) => (a << 24) >> 24,
  'i32.extend16_s': (a) => (a << 16) >> 16,
  'i64.extend_i32_s': (a) => BigInt(a),
  'i64.extend_i32_u': (a) => BigInt(a >>> 0),
};

const WIDE: Record<string, (a: bigint, b: bigint) => number | boolean | bigint> = {
  'i64.eqz': (a) => a === 0n,
  'i64.eq': (a, b) => a === b,
  'i64.ne': (a, b) => a !== b,
  'i64.lt_s': (a, b) => a < b,
  'i64.lt_u': (a, b) => unsigned(a) < unsigned(b),
  'i64.gt_s': (a, b) => a > b,
  'i64.gt_u': (a, b) => unsigned(a) > unsigned(b),
  'i64.le_s': (a, b) => a <= b,
  'i64.le_u': (a, b) => unsigned(a) <= unsigned(b),
  'i64.ge_s': (a, b) => a >= b,
  'i64.ge_u': (a, b) => unsigned(a) >= unsigned(b),
  'i64.add': (a, b) => a + b,
  'i64.sub': (a, b) => a - b,
  'i64.mul': (a, b) => a * b,
  'i64.and': (a, b) => a & b,
  'i64.or': (a, b) => a | b,
  'i64.xor': (a, b) => a ^ b,
  'i64.shl': (a, b) => a << (b & 63n),
  'i64.shr_s': (a, b) => a >> (b & 63n),
  'i64.shr_u': (a, b) => unsigned(a) >> (b & 63n),
  'i64.extend8_s': (a) => BigInt.asIntN(8, a),
  'i64.extend16_s': (a) => BigInt.asIntN(16, a),
  'i64.extend32_s': (a) => BigInt.asIntN(32, a),
  'i32.wrap_i64': (a) => Number(BigInt.asIntN(32, a)),
};

/** The result of an integer operation on constants, if it is one that folds. */
export function evaluate(operation: Operation, a: Constant, b: Constant): Constant | undefined {
  const result = typeof a === 'number' ? NARROW[operation]?.(a, b as number) : WIDE[operation]?.(a, b as bigint);
  return typeof result === 'boolean' ? Number(result) : result;
}

const COMPARISON = /^[if](32|64)\.(eqz?|ne|[lg][te](_[su])?)$/;
const comparisons = new Map<Operation, boolean>();

/** An upper bound of an i32 operation's result, taken as unsigned. */
export function boundOf(operation: Operation, [a, b]: readonly Value[]): number {
  const ones = (most: number): number => (most === 0 ? 0 : ALL_BITS >>> Math.clz32(most));
  const count = typeof b?.constant === 'number' ? b.constant & 31 : undefined;
  switch (operation) {
    case 'i32.and':
      return Math.min(a.most, b.most);
    case 'i32.or':
    case 'i32.xor':
      return ones(Math.max(a.most, b.most));
    case 'i32.add':
      return Math.min(a.most + b.most, ALL_BITS);
    case 'i32.mul':
      return Math.min(a.most * b.most, ALL_BITS);
    case 'i32.shl':
      return count === undefined ? ALL_BITS : Math.min(a.most * 2 ** count, ALL_BITS);
    case 'i32.shr_u':
      return a.most >>> (count ?? 0);
    case 'i32.shr_s':
      return a.most < 2 ** 31 ? a.most >>> (count ?? 0) : ALL_BITS;
    default:
      if (!comparisons.has(operation)) comparisons.set(operation, COMPARISON.test(operation));
      return comparisons.get(operation) ? 1 : ALL_BITS;
  }
}
