import { InputError } from '../../base/diagnostic.js';

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const [CLASS, ORDER] = [4, 5];
const HEADER_BYTES = 52;

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** The byte order of an ELF file, or undefined for anything else. */
export function elfByteOrder(bytes: Uint8Array): 'little' | 'big' | undefined {
  return isElf(bytes) ? ([undefined, 'little', 'big'] as const)[bytes[ORDER]] : undefined;
}

/** Checked reads from a 32-bit ELF file. An error's column is its offset in the file plus one. */
export class ElfFile {
  readonly order: 'little' | 'big';
  private readonly view: DataView;

  constructor(
    private readonly name: string,
    private readonly bytes: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.slice(0, HEADER_BYTES, 'the ELF header', 0);
    if (bytes[CLASS] === 2) throw this.error('this is a 64-bit ELF file, and only 32-bit files can be loaded', CLASS);
    if (bytes[CLASS] !== 1) throw this.error(`unknown ELF class ${bytes[CLASS]}`, CLASS);
    const order = elfByteOrder(bytes);
    if (!order) throw this.error(`unknown ELF byte order ${bytes[ORDER]}`, ORDER);
    this.order = order;
  }

  error(message: string, offset: number): InputError {
    return InputError.of(message, { file: this.name, line: 1, column: offset + 1 });
  }

  byte(offset: number): number {
    return this.bytes[offset];
  }

  half(offset: number): number {
    return this.view.getUint16(offset, this.order === 'little');
  }

  word(offset: number): number {
    return this.view.getUint32(offset, this.order === 'little');
  }

  /** A part of the file, which the field at `source` points to. */
  slice(offset: number, size: number, what: string, source: number): Uint8Array {
    if (size > 0 && offset + size > this.bytes.length)
      throw this.error(
        `${what} would end at byte ${offset + size}, but the file has only ${this.bytes.length}`,
        source,
      );
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + (size > 0 ? offset : 0), size);
  }

  /** The offsets of the entries of a table, each of which needs `needed` bytes. */
  table(offset: number, count: number, entrySize: number, needed: number, what: string, source: number): number[] {
    if (count > 0 && entrySize < needed) throw this.error(`the entries of ${what} are too small`, source);
    this.slice(offset, count * entrySize, what, source);
    return Array.from({ length: count }, (_, index) => offset + index * entrySize);
  }
}
