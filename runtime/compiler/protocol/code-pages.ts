import type { MemorySpec } from '../../contract/spec.js';
import { GRANULE_BYTES } from '../../state/arena.js';

export const PAGE_BYTES = 16 * GRANULE_BYTES;

/** A copy of a page of code memory. It is short where the memory ends. */
export interface CodePage {
  readonly bytes: Uint8Array;
  /** A bit for each granule that is mapped. */
  readonly mapped: number;
}

/** By the address of their first byte, over `PAGE_BYTES`. */
export type CodePages = ReadonlyMap<number, CodePage>;

/** The byte at an offset into code memory, or -1 if the pages lack it. */
export function byteIn(pages: CodePages, offset: number): number {
  const page = pages.get(Math.floor(offset / PAGE_BYTES));
  const within = offset % PAGE_BYTES;
  return page && within < page.bytes.length && (page.mapped >> (within / GRANULE_BYTES)) & 1 ? page.bytes[within] : -1;
}

/** As `CodeReader.fetch`. */
export function fetchFrom(pages: CodePages, { unitBytes, endian }: MemorySpec, address: number, units: number): number {
  const bytes = units * unitBytes;
  let word = 0;
  for (let i = 0; i < bytes; i++) {
    const byte = byteIn(pages, address * unitBytes + (endian === 'little' ? bytes - 1 - i : i));
    if (byte < 0) return -1;
    word = word * 256 + byte;
  }
  return word;
}
