import type { MemorySpec } from '../../contract/spec.js';
import { GRANULE_BITS, GRANULE_BYTES } from '../../state/arena.js';

export const PAGE_BYTES = 16 * GRANULE_BYTES;

/** A copy of a page of code memory. It is short where the memory ends. */
export interface CodePage {
  readonly bytes: Uint8Array;
  /** A bit for each granule that is mapped. */
  readonly mapped: number;
}

/** By the address of their first byte, over `PAGE_BYTES`. */
export type CodePages = ReadonlyMap<number, CodePage>;

/** The page that holds some bytes of code memory, if one has them all and they are mapped. */
export function pageWith(pages: CodePages, offset: number, bytes: number): Uint8Array | undefined {
  const page = pages.get(Math.floor(offset / PAGE_BYTES));
  const start = offset % PAGE_BYTES;
  if (!page || start + bytes > page.bytes.length) return undefined;
  const granules = (2 << ((start + bytes - 1) >> GRANULE_BITS)) - (1 << (start >> GRANULE_BITS));
  return (page.mapped & granules) === granules ? page.bytes : undefined;
}

/** The byte at an offset into code memory, or -1 if the pages lack it. */
export function byteIn(pages: CodePages, offset: number): number {
  return pageWith(pages, offset, 1)?.[offset % PAGE_BYTES] ?? -1;
}

/** As `CodeReader.fetch`. */
export function fetchFrom(pages: CodePages, { unitBytes, endian }: MemorySpec, address: number, units: number): number {
  const offset = address * unitBytes;
  const bytes = units * unitBytes;
  const page = pageWith(pages, offset, bytes);
  let word = 0;
  for (let i = 0; i < bytes; i++) {
    const at = offset + (endian === 'little' ? bytes - 1 - i : i);
    const byte = page ? page[at % PAGE_BYTES] : byteIn(pages, at);
    if (byte < 0) return -1;
    word = word * 256 + byte;
  }
  return word;
}
