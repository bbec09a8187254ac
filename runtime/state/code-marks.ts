import { MARK_PAGE_BITS, MARK_PAGE_BYTES, MARK_PAGES, type MemoryPlace } from './arena.js';

/** The first page of marks stays zero. The second is all ones, and stands for any that there is no room for. */
const FULL_PAGE = MARK_PAGE_BYTES;
const FIRST_OWN_PAGE = 2 * MARK_PAGE_BYTES;

/**
 * For each byte of the code memory, the bits that compiled code may not change by itself, since something was decoded
 * from them. Ranges count bytes. A large memory has marks only for pages with code, and a directory to find them.
 */
export class CodeMarks {
  private readonly marks: Uint8Array;
  private readonly directory: Int32Array | undefined;
  private readonly pagesInUse: number[] = [];
  /** The marks from here on are zero. */
  private end = 0;

  constructor(buffer: ArrayBuffer, { codeMap, codeDirectory }: MemoryPlace, bytes: number) {
    const paged = codeDirectory !== undefined;
    this.marks = new Uint8Array(buffer, codeMap, paged ? MARK_PAGES * MARK_PAGE_BYTES : bytes);
    if (paged) this.directory = new Int32Array(buffer, codeDirectory, Math.ceil(bytes / MARK_PAGE_BYTES));
  }

  at(byte: number): number {
    return this.marks[this.placeOf(byte)];
  }

  mark(start: number, end: number): void {
    for (let byte = start; byte < end; byte++) {
      if (this.directory?.[byte >>> MARK_PAGE_BITS] === 0) this.addPage(byte >>> MARK_PAGE_BITS);
      const place = this.placeOf(byte);
      this.marks[place] = 0xff;
      if (place >= this.end) this.end = place + 1;
    }
  }

  /** Takes some bits out of a byte's mark. */
  release(byte: number, bits: number): void {
    const place = this.placeOf(byte);
    if (!this.directory || place >= FIRST_OWN_PAGE) this.marks[place] &= ~bits;
  }

  clear(): void {
    this.marks.fill(0, 0, this.end);
    for (const page of this.pagesInUse.splice(0)) this.directory![page] = 0;
    this.end = 0;
  }

  private placeOf(byte: number): number {
    return this.directory ? this.directory[byte >>> MARK_PAGE_BITS] + (byte % MARK_PAGE_BYTES) : byte;
  }

  private addPage(page: number): void {
    const place = FIRST_OWN_PAGE + (this.pagesInUse.push(page) - 1) * MARK_PAGE_BYTES;
    if (place === this.marks.length) this.marks.fill(0xff, FULL_PAGE, FIRST_OWN_PAGE);
    this.directory![page] = place < this.marks.length ? place : FULL_PAGE;
  }
}
