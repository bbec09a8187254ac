// What Intel HEX and S-records share: each line is a record of bytes in hexadecimal, which ends with a checksum.
import { InputError } from '../../base/diagnostic.js';

export const RECORD_BYTES = 16;

const DIGIT_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));

export class RecordLine {
  /** Without the spaces around it. */
  readonly text: string;

  constructor(
    private readonly file: string,
    private readonly line: number,
    private readonly lineText: string,
  ) {
    this.text = lineText.trim();
  }

  /** `offset` counts characters of `text`. */
  error(message: string, offset = 0): InputError {
    const { file, line, lineText } = this;
    return InputError.of(message, { file, line, column: lineText.indexOf(this.text) + offset + 1, lineText });
  }

  /** The bytes from `offset` on. The first is a count, which leaves out `uncounted` of them. */
  bytes(offset: number, uncounted: number): Uint8Array {
    const digits = this.text.slice(offset);
    const stray = digits.search(/[^\da-f]/i);
    if (stray >= 0) throw this.error('expected a hexadecimal digit', offset + stray);
    const bytes = new Uint8Array(digits.length >> 1).map((_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
    const [count = 0] = bytes;
    const wanted = 2 * (count + uncounted);
    if (digits.length === wanted) return bytes;
    throw this.error(`a record whose count is ${count} has ${wanted} digits, not ${digits.length}`, offset);
  }

  /** All the bytes of a record add up to `total`. */
  checkSum(bytes: Uint8Array, total: number): void {
    const wanted = checksumOf(bytes.subarray(0, -1), total);
    if (wanted !== bytes.at(-1))
      throw this.error(`the checksum should be ${DIGIT_PAIRS[wanted]}`, this.text.length - 2);
  }
}

/** The lines that are not blank. DOS tools may end a file with Ctrl-Z. */
export function recordLines(file: string, text: string): RecordLine[] {
  const lines = text.split('\x1a', 1)[0].split('\n');
  return lines.map((line, index) => new RecordLine(file, index + 1, line)).filter((line) => line.text !== '');
}

/** The digits of a record's bytes, and of the checksum that makes them add up to `total`. */
export function recordDigits(bytes: readonly number[], total: number): string {
  return digitsOf([...bytes, checksumOf(bytes, total)]);
}

export function digitsOf(bytes: Iterable<number>): string {
  let digits = '';
  for (const byte of bytes) digits += DIGIT_PAIRS[byte];
  return digits;
}

export function toBigEndian(value: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => (value >>> (8 * (count - 1 - index))) & 0xff);
}

export function fromBigEndian(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

function checksumOf(bytes: Iterable<number>, total: number): number {
  let rest = total;
  for (const byte of bytes) rest -= byte;
  return rest & 0xff;
}
