// Vectors in fragments. A vector is plain bytes until it is read as lanes, and lanes compute as scalars do.
import type { Place } from '../../runtime/base/diagnostic.js';
import type { BuiltIn } from './built-ins.js';
import type { Call } from './calls.js';
import { describe, expectInteger, expectScalar, isFloat, unify } from './coercion.js';
import { laneBits } from './demand.js';
import { fail, type Expansion } from './expansion.js';
import { convert, fromBits, fromHalf, toBits, toHalf } from './floats.js';
import { BIT, parseIntegerType, rangeOf, spanning, union, widthOf, type IntegerType } from './range.js';
import { checkConstantFits } from './storage.js';
import {
  binary,
  compare,
  constant,
  derive,
  laneConstants,
  logical,
  pack,
  select,
  truth,
  unsigned,
  wrap,
  ZERO,
} from './terms.js';
import type { Term } from './tree.js';

const MOST_LANES = 2048;

/** How a vector is read: `s16`, `f32`, or `s16x2` for lanes whose two 16-bit parts lie in its two halves. */
interface Format {
  readonly letter: string;
  readonly partBits: number;
  readonly parts: number;
  /** The lane of a plain vector that holds all the parts. */
  readonly slotBits: number;
}

function parseFormat(name: string, place: Place): Format {
  const [, letter, bits, count = '1'] = /^([suf])(8|16|32|64)(?:x([234]))?$/.exec(name) ?? [];
  const [partBits, parts] = [Number(bits), Number(count)];
  if (!letter || partBits * parts > 64 || (letter === 'f' && (partBits === 8 || parts > 1)))
    fail(`\`${name}\` is not a type of lane, such as \`s16\`, \`u8\`, \`f16\` or \`s16x2\``, place);
  return { letter, partBits, parts, slotBits: partBits * (parts === 3 ? 4 : parts) };
}

const times = (length: number, make: (index: number) => number): number[] => Array.from({ length }, (_, i) => make(i));

function countOf(bytes: number, { partBits, parts }: Format, place: Place): number {
  if (bytes % (16 * parts) !== 0) fail(`a vector of ${bytes * 8} bits does not divide into ${parts} vectors`, place);
  return (bytes * 8) / (partBits * parts);
}

function unpack(expansion: Expansion, vector: Term, lane: IntegerType, name = 'vector'): Term {
  const facts = { range: rangeOf(lane), declared: lane, lanes: (vector.bytes! * 8) / lane.bits };
  return derive({ kind: 'unpack', lane }, [expansion.hold(name, vector)], facts);
}

function permute(vectors: readonly Term[], bits: number, sources: readonly number[]): Term {
  return derive({ kind: 'permute', bits, sources }, vectors, { type: 'vector', bytes: (sources.length * bits) / 8 });
}

/** `vector.s16` */
export function readLanes(expansion: Expansion, vector: Term, formatName: string, place: Place): Term {
  const format = parseFormat(formatName, place);
  const { letter, partBits, parts, slotBits } = format;
  const count = countOf(vector.bytes!, format, place);
  const slotParts = slotBits / partBits;
  const sources = times(count * slotParts, (at) =>
    at % slotParts < parts ? (at % slotParts) * count + Math.floor(at / slotParts) : -1,
  );
  const signed = letter === 's';
  const lanes = unpack(expansion, parts > 1 ? permute([vector], partBits, sources) : vector, {
    bits: slotBits,
    signed,
  });
  if (letter !== 'f') return wrap(lanes, { bits: partBits * parts, signed });
  return partBits === 16 ? fromHalf(lanes) : fromBits(lanes, partBits === 32 ? 'f32' : 'f64');
}

/** What `vector.s16 = value` makes of a vector of so many bytes. One value fills every lane. */
export function writeLanes(value: Term, formatName: string, bytes: number, place: Place): Term {
  const format = parseFormat(formatName, place);
  const { letter, partBits, parts, slotBits } = format;
  const count = countOf(bytes, format, place);
  if (value.type === 'vector' || (value.lanes ?? count) !== count)
    fail(`this has ${count} lanes of \`${formatName}\`, but is given ${describe(value)}`, place);
  if (letter !== 'f') checkConstantFits(expectInteger(value, place), partBits * parts, place);
  const vector = pack(letter === 'f' ? encodeFloat(value, partBits, place) : value, slotBits, count);
  if (parts === 1) return vector;
  return permute(
    [vector],
    partBits,
    times(count * parts, (at) => ((at % count) * slotBits) / partBits + Math.floor(at / count)),
  );
}

function encodeFloat(value: Term, bits: number, place: Place): Term {
  const type = bits === 64 ? 'f64' : 'f32';
  const float = value.kind === 'constant' || value.kind === 'real' ? convert(value, type, place) : value;
  if (float.type !== type) fail(`these lanes take an ${type}, but are given ${describe(value)}`, place);
  return bits === 16 ? toHalf(float, place) : toBits(float);
}

/** Moves lanes about in their bits, and gives the result their type again. A lane from nowhere is 0. */
function rearrange(
  expansion: Expansion,
  parts: readonly Term[],
  { count, leastBits = 1, place }: { count: number; leastBits?: number; place: Place },
  move: (vectors: Term[], bits: number) => Term,
): Term {
  const [first] = parts;
  const integers = parts.map((part) => (isFloat(part) ? toBits(part) : part));
  const range = integers.map((part) => part.range).reduce(union, ZERO.range);
  if (widthOf(range) > 64) fail('these lanes have more than 64 bits: cast them', place);
  const counts = [count, ...parts.map((part) => part.lanes!)];
  const bits = Math.max(...counts.map((each) => laneBits(Math.max(widthOf(range), leastBits), each)));
  const moved = move(
    integers.map((part) => pack(part, bits, part.lanes!)),
    bits,
  );
  const lanes = { ...unpack(expansion, moved, { bits, signed: range.min < 0n }, 'moved'), range };
  if (isFloat(first)) return fromBits(lanes, first.type);
  const isOneType = parts.every(
    ({ declared }) => declared?.bits === first.declared?.bits && declared?.signed === first.declared?.signed,
  );
  return { ...lanes, declared: isOneType ? first.declared : undefined };
}

function shuffle(expansion: Expansion, lanes: Term, sources: Term, count: number, place: Place): Term {
  if (sources.kind === 'laneConstants') {
    const known = sources.values.map((source) => (source >= 0n && source < lanes.lanes! ? Number(source) : -1));
    return rearrange(expansion, [lanes], { count, place }, (vectors, bits) => permute(vectors, bits, known));
  }
  const leastBits = widthOf(union(sources.range, spanning(BigInt(lanes.lanes! - 1))));
  if (leastBits > 64) fail('these lane numbers have more than 64 bits: cast them', place);
  return rearrange(expansion, [lanes], { count, leastBits, place }, ([vector], bits) =>
    derive({ kind: 'lookup', bits }, [vector, sources], {
      type: 'vector',
      bytes: (count * bits) / 8,
      lanes: undefined,
    }),
  );
}

/** `lanes[index]`, which is 0 if there is no such lane. */
export function pickLane(expansion: Expansion, lanes: Term, index: Term, place: Place): Term {
  if (isFloat(lanes)) return fromBits(pickLane(expansion, toBits(lanes), index, place), lanes.type);
  const count = lanes.lanes!;
  if (index.kind !== 'constant') {
    const held = expansion.hold('index', expectScalar(index, place));
    const exists = logical('&&', compare('>=', held, ZERO), compare('<', held, constant(count)));
    const source = select(exists, unsigned(held, widthOf(spanning(BigInt(count)))), constant(count));
    const fewest = 128 / laneBits(widthOf(union(lanes.range, ZERO.range)), count);
    return pickLane(expansion, shuffle(expansion, lanes, source, fewest, place), ZERO, place);
  }
  checkLaneNumber(index, count, place);
  if (widthOf(lanes.range) > 64) fail('these lanes have more than 64 bits: cast them', place);
  const lane =
    lanes.kind === 'unpack'
      ? lanes.lane
      : { bits: laneBits(widthOf(lanes.range), count), signed: lanes.range.min < 0n };
  const { range, declared } = lanes;
  return derive({ kind: 'pick', lane, index: Number(index.value) }, [pack(lanes, lane.bits, count)], {
    range,
    declared,
  });
}

/** `lanes[index] = value` */
export function replaceLane(lanes: Term, index: Term, value: Term, place: Place): Term {
  checkLaneNumber(expectScalar(index, place), lanes.lanes!, place);
  if (value.lanes) fail(`one lane cannot hold ${describe(value)}`, place);
  return select(compare('==', laneNumbers(lanes.lanes!), index), ...unify(value, lanes, place));
}

function checkLaneNumber({ range }: Term, count: number, place: Place): void {
  if (range.max < 0n || range.min >= count)
    fail(`a lane number must be from 0 to ${count - 1}, not ${range.min}`, place);
}

function laneNumbers(count: number): Term {
  return laneConstants(times(count, (lane) => lane).map(BigInt));
}

function expectLanes(call: Call, position: number, value = call.value(position)): Term {
  if (value.lanes) return value;
  return fail(`expected lanes, as in \`x.s16\`, but this is ${describe(value)}`, call.args[position].place);
}

function laneCount(call: Call, position: number, most: number): number {
  const count = call.constant(position, 'a count of lanes', 2, most);
  return count % 2 === 0 ? count : fail('a count of lanes must be even', call.args[position].place);
}

export function reduce(call: Call, operator: '+' | 'min' | 'max'): Term {
  const lanes = expectLanes(call, 0, call.integer(0));
  const range = operator === '+' ? binary('*', lanes, constant(lanes.lanes!)).range : lanes.range;
  return call.expansion.hold('total', derive({ kind: 'reduce', operator }, [lanes], { range, lanes: undefined }));
}

function join(call: Call): Term {
  const parts = call.values().map((value, position) => expectLanes(call, position, value));
  for (const part of parts) unify({ ...part, lanes: undefined }, parts[0], call.place);
  const count = parts.reduce((sum, part) => sum + part.lanes!, 0);
  if (count > MOST_LANES) fail(`a value has at most ${MOST_LANES} lanes`, call.place);
  const { expansion, place } = call;
  return rearrange(expansion, parts, { count, place }, (vectors, bits) =>
    permute(
      vectors,
      bits,
      times(count, (lane) => lane),
    ),
  );
}

export const VECTOR_BUILT_INS: Record<string, BuiltIn> = {
  lanes: [1, (call) => constant(expectLanes(call, 0).lanes!)],
  laneNumbers: [1, (call) => laneNumbers(laneCount(call, 0, MOST_LANES))],
  sum: [1, (call) => reduce(call, '+')],
  join: [[2, 16], join],
  shuffle: [
    2,
    (call) => {
      const [lanes, sources] = call.values().map((value, position) => expectLanes(call, position, value));
      return shuffle(call.expansion, lanes, expectInteger(sources, call.args[1].place), sources.lanes!, call.place);
    },
  ],
  mask: [
    2,
    (call) => {
      const lanes = laneCount(call, 1, 64);
      return derive({ kind: 'mask' }, [call.scalar(0)], { range: rangeOf(BIT), declared: BIT, lanes });
    },
  ],
  maskBits: [
    1,
    (call) => {
      const lanes = truth(expectLanes(call, 0, call.integer(0)));
      const declared = parseIntegerType(`u${lanes.lanes}`) ?? fail('a mask has at most 64 lanes', call.place);
      return call.expansion.hold(
        'mask',
        derive({ kind: 'maskBits' }, [lanes], { range: rangeOf(declared), declared, lanes: undefined }),
      );
    },
  ],
};
