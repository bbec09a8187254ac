import type { Machine } from '../../contract/machine.js';
import { PAGED_LIMIT } from '../../state/arena.js';
import type { Segment } from '../../contract/image.js';

/** Why a segment cannot be loaded, if it cannot. */
export function misfit({ spec }: Machine, { memory, address, size }: Segment): string | undefined {
  const { name, size: limit = PAGED_LIMIT } = spec.memories[memory];
  if (address + size <= limit) return undefined;
  const hex = (value: number): string => `0x${value.toString(16)}`;
  return `the range from ${hex(address)} to ${hex(address + size)} does not fit in ${name}, which ends at ${hex(limit)}`;
}

/** Bytes of the code memory whose use is unknown, so that they may be run and written. */
export function rawSegment({ spec }: Machine, address: number, bytes: Uint8Array): Segment {
  const size = Math.ceil(bytes.length / spec.memories[spec.codeMemory].unitBytes);
  return { memory: spec.codeMemory, address, size, bytes, writable: true, executable: true };
}
