// Bytes at addresses: all that a flat file holds. Flat files are those with no sections and no symbols.
import type { InputError } from '../../base/diagnostic.js';
import type { ProgramImage, Segment } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import { PAGED_LIMIT } from '../../state/arena.js';

export interface Piece {
  /** It counts bytes, whatever the memory's unit. */
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** A piece of a text file, which can point to where it was written. */
export interface WrittenPiece extends Piece {
  error(message: string): InputError;
}

/** Why a segment cannot be loaded, if it cannot. */
export function misfit({ spec }: Machine, { memory, address, size }: Segment): string | undefined {
  const { name, size: limit = PAGED_LIMIT } = spec.memories[memory];
  if (address + size <= limit) return undefined;
  return `the range from ${hex(address)} to ${hex(address + size)} does not fit in ${name}, which ends at ${hex(limit)}`;
}

export function hex(value: number): string {
  return `0x${value.toString(16)}`;
}

/** Bytes of the code memory whose use is unknown, so that they may be run and written. */
export function rawSegment({ spec }: Machine, address: number, bytes: Uint8Array): Segment {
  const size = Math.ceil(bytes.length / spec.memories[spec.codeMemory].unitBytes);
  return { memory: spec.codeMemory, address, size, bytes, writable: true, executable: true };
}

/** Widens pieces to whole words, and joins those that then touch. Where two overlap, the later in the list wins. */
export function joinPieces(pieces: readonly Piece[], wordBytes = 1): Piece[] {
  const groups: { start: number; end: number; members: number[] }[] = [];
  for (const index of [...pieces.keys()].sort((a, b) => pieces[a].start - pieces[b].start)) {
    const piece = pieces[index];
    const start = piece.start - (piece.start % wordBytes);
    const end = Math.ceil((piece.start + piece.bytes.length) / wordBytes) * wordBytes;
    const last = groups.at(-1);
    if (last && start <= last.end) {
      last.end = Math.max(last.end, end);
      last.members.push(index);
    } else groups.push({ start, end, members: [index] });
  }
  return groups.map(({ start, end, members }) => {
    const bytes = new Uint8Array(end - start);
    for (const index of members.sort((a, b) => a - b)) bytes.set(pieces[index].bytes, pieces[index].start - start);
    return { start, bytes };
  });
}

export function refuseOverlaps(pieces: readonly WrittenPiece[]): void {
  const sorted = pieces.toSorted((a, b) => a.start - b.start);
  const second = sorted.find(({ start }, i) => i > 0 && start < sorted[i - 1].start + sorted[i - 1].bytes.length);
  if (second) throw second.error('this data overlaps that of another record');
}

/** Puts pieces in the code memory. Without an `entry`, which counts units, the program starts at its lowest address. */
export function flatImage(machine: Machine, pieces: readonly WrittenPiece[], entry: number | undefined): ProgramImage {
  const { unitBytes } = machine.spec.memories[machine.spec.codeMemory];
  for (const piece of pieces) {
    const problem = misfit(machine, rawSegment(machine, Math.floor(piece.start / unitBytes), piece.bytes));
    if (problem) throw piece.error(problem);
  }
  const segments = joinPieces(pieces).map(({ start, bytes }) => {
    if (start % unitBytes === 0) return rawSegment(machine, start / unitBytes, bytes);
    throw pieces.find((piece) => piece.start === start)!.error(`this data starts inside a unit of ${unitBytes} bytes`);
  });
  return { origin: 'hex', entry: entry ?? segments[0].address, segments, symbols: [] };
}
