// Vectors for generated emulators. Each is a list of 128-bit chunks, lowest lanes first.
import type { ValueBuilder } from './builder.js';
import type { Operation } from './operations.js';
import type { Value } from './value.js';
import { buildExtreme, narrowToHalf, widenHalf, type Words } from './build-scalars.js';
import { F32_NAN, F64_NAN } from '../base/numeric/floats.js';

export type Shape = 'i8x16' | 'i16x8' | 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2';
type Sign = 's' | 'u';
type Chunks = readonly Value[];

const CHUNK_BYTES = 16;
const LANE_BYTES = { i8x16: 1, i16x8: 2, i32x4: 4, i64x2: 8, f32x4: 4, f64x2: 8 };
const WIDER: Partial<Record<Shape, Shape>> = { i8x16: 'i16x8', i16x8: 'i32x4', i32x4: 'i64x2' };

const lanesIn = (shape: Shape): number => CHUNK_BYTES / LANE_BYTES[shape];

/** Several times as fast as `Array.from`. */
function times<Item>(length: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < length; index++) items.push(make(index));
  return items;
}

function constantChunk(b: ValueBuilder, shape: Shape, valueAt: (lane: number) => number | bigint): Value {
  const size = LANE_BYTES[shape];
  return b.v128(
    times(CHUNK_BYTES, (at) => Number((BigInt(valueAt(Math.floor(at / size))) >> BigInt(8 * (at % size))) & 0xffn)),
  );
}

/** `values` repeat as often as it takes. */
export function buildConstants(
  b: ValueBuilder,
  shape: Shape,
  count: number,
  values: readonly (number | bigint)[],
): Value[] {
  const each = lanesIn(shape);
  return times(count / each, (chunk) =>
    constantChunk(b, shape, (lane) => values[(chunk * each + lane) % values.length]),
  );
}

export function buildSplat(b: ValueBuilder, shape: Shape, count: number, value: Value): Value[] {
  return times(count / lanesIn(shape), () => b.op(`${shape}.splat`, value));
}

export function buildEach(b: ValueBuilder, operation: Operation, ...vectors: Chunks[]): Value[] {
  return vectors[0].map((_, chunk) => b.op(operation, ...vectors.map((vector) => vector[chunk])));
}

export function buildChoice(b: ValueBuilder, condition: Value, then: Chunks, otherwise: Chunks): Value[] {
  return then.map((chunk, index) => b.select(condition, chunk, otherwise[index]));
}

/** An `extend` or an `extmul`, whose lanes are twice as wide as those of `from`. */
export function buildWidening(
  b: ValueBuilder,
  verb: 'extend' | 'extmul',
  from: Shape,
  sign: Sign,
  ...vectors: Chunks[]
): Value[] {
  return vectors[0].flatMap((_, chunk) =>
    ['low', 'high'].map((half) =>
      b.op(`${WIDER[from]!}.${verb}_${half}_${from}_${sign}`, ...vectors.map((vector) => vector[chunk])),
    ),
  );
}

/** A saturating `narrow`. */
export function buildNarrowing(b: ValueBuilder, operation: Operation, vector: Chunks): Value[] {
  return times(vector.length / 2, (chunk) => b.op(operation, vector[2 * chunk], vector[2 * chunk + 1]));
}

/** Extends each lane, or keeps its low part. */
export function buildResize(b: ValueBuilder, from: Shape, to: Shape, sign: Sign, vector: Chunks): Value[] {
  const ratio = LANE_BYTES[from] / LANE_BYTES[to];
  if (ratio < 1) return buildResize(b, WIDER[from]!, to, sign, buildWidening(b, 'extend', from, sign, vector));
  return buildPermutation(
    b,
    to,
    times(vector.length * lanesIn(from), (lane) => lane * ratio),
    vector,
  );
}

/** Each lane is the one that `sources` names, or 0 for -1. */
export function buildPermutation(b: ValueBuilder, shape: Shape, sources: readonly number[], vector: Chunks): Value[] {
  const size = LANE_BYTES[shape];
  const chunks = [...vector, constantChunk(b, shape, () => 0)];
  const bytes = sources.flatMap((lane) =>
    times(size, (at) => (lane < 0 ? vector.length * CHUNK_BYTES : lane * size) + at),
  );
  return times(bytes.length / CHUNK_BYTES, (chunk) => {
    const wanted = bytes.slice(chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES);
    if (wanted.every((byte, at) => byte === (wanted[0] & ~15) + at)) return chunks[wanted[0] >> 4];
    const origins = wanted.map((byte) => originOf(chunks[byte >> 4], byte & 15));
    // A compound vector that is written and read again is shuffled there and back.
    if (origins.every(([value, place], at) => value === origins[0][0] && place === at)) return origins[0][0];
    const [first, ...others] = new Set(wanted.map((byte) => byte >> 4));
    // Where each byte lies in the result so far.
    let places = wanted.map((byte) => byte & 15);
    let result = chunks[first];
    if (others.length === 0) return b.lanes('i8x16.shuffle', places, result, result);
    for (const other of others) {
      const lanes = wanted.map((byte, at) => (byte >> 4 === other ? CHUNK_BYTES + (byte & 15) : places[at]));
      result = b.lanes('i8x16.shuffle', lanes, result, chunks[other]);
      places = times(CHUNK_BYTES, (at) => at);
    }
    return result;
  });
}

/** Where a byte was before any shuffles. */
function originOf(chunk: Value, place: number): [Value, number] {
  while (chunk.kind === 'i8x16.shuffle')
    [chunk, place] = [chunk.operands[chunk.immediates[place] >> 4], chunk.immediates[place] & 15];
  return [chunk, place];
}

/** The same for sources that are known only at run time, in lanes of the same shape. */
export function buildLookup(b: ValueBuilder, shape: Shape, sources: Chunks, vector: Chunks): Value[] {
  const size = LANE_BYTES[shape];
  const all = (value: number | bigint): Value => constantChunk(b, shape, () => value);
  return sources.map((source) => {
    const lane = b.op('v128.and', source, all(lanesIn(shape) - 1));
    const firstByte = b.op(`${shape}.shl`, lane, b.i32(Math.log2(size)));
    const spread = b.lanes(
      'i8x16.shuffle',
      times(CHUNK_BYTES, (at) => at - (at % size)),
      firstByte,
      firstByte,
    );
    const bytes = b.op('v128.or', spread, all(0x0706050403020100n));
    const home = b.op(`${shape}.shr_u`, source, b.i32(Math.log2(lanesIn(shape))));
    return vector
      .map((chunk, index) =>
        b.op('v128.and', b.op('i8x16.swizzle', chunk, bytes), b.op(`${shape}.eq`, home, all(index))),
      )
      .reduce((joined, part) => b.op('v128.or', joined, part));
  });
}

/** Shifts every lane by one unsigned i32, which `bounded` promises is less than their width. */
export function buildLaneShift(
  b: ValueBuilder,
  shape: Shape,
  name: string,
  vector: Chunks,
  count: Value,
  bounded: boolean,
): Value[] {
  const most = b.i32(8 * LANE_BYTES[shape] - 1);
  const places = bounded ? count : buildExtreme(b, 'i32.lt_u', count, most);
  const shifted = vector.map((chunk) => b.op(`${shape}.${name}`, chunk, places));
  if (bounded || name === 'shr_s') return shifted;
  return shifted.map((chunk) =>
    b.select(
      b.op('i32.le_u', count, most),
      chunk,
      constantChunk(b, shape, () => 0),
    ),
  );
}

export function buildLane(b: ValueBuilder, shape: Shape, sign: Sign, vector: Chunks, lane: number): Value {
  const each = lanesIn(shape);
  const suffix = LANE_BYTES[shape] < 4 ? `_${sign}` : '';
  return b.lanes(`${shape}.extract_lane${suffix}`, [lane % each], vector[Math.floor(lane / each)]);
}

/** For what WebAssembly can only do to one value at a time. */
export function buildLaneByLane(
  b: ValueBuilder,
  shape: Shape,
  inputs: readonly (readonly [Shape, Sign, Chunks])[],
  build: (...lanes: Value[]) => Value,
): Value[] {
  const each = lanesIn(shape);
  const count = inputs[0][2].length * lanesIn(inputs[0][0]);
  return times(count / each, (chunk) =>
    times(each, (lane) => build(...inputs.map((input) => buildLane(b, ...input, chunk * each + lane)))).reduce(
      (result, value, lane) => b.lanes(`${shape}.replace_lane`, [lane], result, value),
      constantChunk(b, shape, () => 0),
    ),
  );
}

export function buildReduction(
  b: ValueBuilder,
  shape: Shape,
  name: 'add' | 'min' | 'max',
  sign: Sign,
  vector: Chunks,
): Value {
  if (shape === 'i64x2' && name !== 'add') {
    const lanes = times(2 * vector.length, (lane) => buildLane(b, shape, sign, vector, lane));
    return lanes.reduce((best, lane) => buildExtreme(b, `i64.${name === 'min' ? 'lt' : 'gt'}_${sign}`, best, lane));
  }
  const operation: Operation = name === 'add' ? `${shape}.add` : `${shape}.${name}_${sign}`;
  let result = vector.reduce((total, chunk) => b.op(operation, total, chunk));
  for (let span = CHUNK_BYTES / 2; span >= LANE_BYTES[shape]; span /= 2)
    result = b.op(
      operation,
      result,
      b.lanes(
        'i8x16.shuffle',
        times(CHUNK_BYTES, (at) => at ^ span),
        result,
        result,
      ),
    );
  return buildLane(b, shape, sign, [result], 0);
}

/** The lanes that each mask's bits were made from. Going there and back would be slow. */
const MASK_LANES = new WeakMap<Value, { shape: Shape; mask: Chunks }>();

/** All ones in each lane whose bit is set. */
export function buildMask(b: ValueBuilder, shape: Shape, count: number, bits: Value): Value[] {
  const made = MASK_LANES.get(bits);
  if (made?.shape === shape && made.mask.length * lanesIn(shape) === count) return [...made.mask];
  if (shape === 'i8x16') return buildNarrowing(b, 'i8x16.narrow_i16x8_s', buildMask(b, 'i16x8', count, bits));
  if (shape === 'i64x2' && count > 2)
    return buildWidening(b, 'extend', 'i32x4', 's', buildMask(b, 'i32x4', count, bits));
  const each = lanesIn(shape);
  const span = shape === 'i16x8' ? 16 : 32;
  return times(count / each, (chunk) => {
    const offset = (chunk * each) % span;
    const start = chunk * each - offset;
    const part =
      bits.type === 'i64'
        ? b.op('i32.wrap_i64', b.op('i64.shr_u', bits, b.i64(BigInt(start))))
        : b.op('i32.shr_u', bits, b.i32(start));
    const own = constantChunk(b, shape, (lane) => 1 << (offset + lane));
    return b.op(`${shape}.eq`, b.op('v128.and', b.op(span === 16 ? 'i16x8.splat' : 'i32x4.splat', part), own), own);
  });
}

/** The reverse: an i32 for up to 32 lanes, and otherwise an i64. */
export function buildMaskBits(b: ValueBuilder, shape: Shape, mask: Chunks): Value {
  const each = lanesIn(shape);
  const isWide = mask.length * each > 32;
  const all = mask
    .map((chunk, index) => {
      const bits = b.op(`${shape}.bitmask`, chunk);
      if (!isWide) return b.op('i32.shl', bits, b.i32(index * each));
      return b.op('i64.shl', b.op('i64.extend_i32_u', bits), b.i64(BigInt(index * each)));
    })
    .reduce((joined, part) => b.op(`${joined.type}.or`, joined, part));
  MASK_LANES.set(all, { shape, mask });
  return all;
}

export function buildFloatLaneBits(b: ValueBuilder, shape: Shape, vector: Chunks): Value[] {
  const nan = constantChunk(b, shape, () => (shape === 'f32x4' ? F32_NAN : F64_NAN));
  return vector.map((chunk) => b.op('v128.bitselect', chunk, nan, b.op(`${shape}.eq`, chunk, chunk)));
}

function vectorWords(b: ValueBuilder): Words {
  return {
    constant: (value) => constantChunk(b, 'i32x4', () => value),
    op: (name, first, second) =>
      b.op(name === 'and' || name === 'or' ? `v128.${name}` : `i32x4.${name}`, first, second),
    shift: (name, value, count) => b.op(`i32x4.${name}`, value, b.i32(count)),
    float: (name, first, second) => b.op(`f32x4.${name}`, first, second),
    select: (condition, then, otherwise) => b.op('v128.bitselect', then, otherwise, condition),
  };
}

/** Each half float is in a lane of 32 bits. */
export function buildFromHalves(b: ValueBuilder, vector: Chunks): Value[] {
  return vector.map((chunk) => widenHalf(vectorWords(b), chunk));
}

export function buildToHalves(b: ValueBuilder, vector: Chunks): Value[] {
  return vector.map((chunk) => narrowToHalf(vectorWords(b), chunk));
}

/** The lesser or greater of signed 64-bit lanes. */
export function buildWideExtreme(b: ValueBuilder, name: 'min' | 'max', first: Chunks, second: Chunks): Value[] {
  return buildEach(
    b,
    'v128.bitselect',
    first,
    second,
    buildEach(b, name === 'min' ? 'i64x2.lt_s' : 'i64x2.gt_s', first, second),
  );
}
