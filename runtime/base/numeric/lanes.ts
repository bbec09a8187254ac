// Vectors for generated interpreters. A vector is its lanes' little-endian bytes, and is never changed once made.

/** A lane of 1, 2 or 4 bytes. */
export function laneOf(vector: Uint8Array, lane: number, bytes: number, signed: boolean): number {
  let word = 0;
  for (let at = lane * bytes, end = at + bytes; at < end; at++) word = (word >>> 8) | (vector[at] << 24);
  return signed ? word >> (32 - 8 * bytes) : word >>> (32 - 8 * bytes);
}

export function bigLaneOf(vector: Uint8Array, lane: number, signed: boolean): bigint {
  return (BigInt(laneOf(vector, 2 * lane + 1, 4, signed)) << 32n) | BigInt(laneOf(vector, 2 * lane, 4, false));
}

/** Makes a vector of lanes of 1, 2 or 4 bytes, to which values wrap. */
export function packLanes(count: number, bytes: number, valueAt: (lane: number) => number): Uint8Array {
  const vector = new Uint8Array(count * bytes);
  for (let lane = 0, at = 0; lane < count; lane++) {
    const value = valueAt(lane) | 0;
    for (let shift = 0; shift < 8 * bytes; shift += 8) vector[at++] = value >> shift;
  }
  return vector;
}

export function packBigLanes(count: number, valueAt: (lane: number) => bigint): Uint8Array {
  let value = 0n;
  return packLanes(2 * count, 4, (word) => {
    value = word % 2 === 0 ? valueAt(word / 2) : value >> 32n;
    return Number(BigInt.asIntN(32, value));
  });
}

/** Each lane is the one of the joined vectors that `sourceOf` names, or 0 if there is none. */
export function pickLanes(
  vectors: Uint8Array[],
  count: number,
  bytes: number,
  sourceOf: (lane: number) => number,
): Uint8Array {
  const picked = new Uint8Array(count * bytes);
  for (let lane = 0; lane < count; lane++) {
    let from = sourceOf(lane) * bytes;
    for (const vector of vectors) {
      if (from >= 0 && from < vector.length)
        for (let at = 0; at < bytes; at++) picked[lane * bytes + at] = vector[from + at];
      from -= vector.length;
    }
  }
  return picked;
}

export function reduceLanes<Lane>(
  count: number,
  valueAt: (lane: number) => Lane,
  combine: (a: Lane, b: Lane) => Lane,
): Lane {
  let result = valueAt(0);
  for (let lane = 1; lane < count; lane++) result = combine(result, valueAt(lane));
  return result;
}
