import { concatenate } from '../base/bytes.js';
import type { HostIo } from './io.js';

const NEWLINE = 10;
const READ_AHEAD = 4096;
const NOTHING = new Uint8Array(0);

/** The standard streams. Reads by line and by count share one input. */
export class Terminal {
  /** Input that was taken from outside and that the guest has not read yet. */
  pending: Uint8Array = NOTHING;

  constructor(private readonly io: HostIo) {}

  write(stream: 1 | 2, bytes: Uint8Array): void {
    if (bytes.length > 0) this.io.write?.(stream, bytes);
  }

  print(text: string): void {
    this.write(1, new TextEncoder().encode(text));
  }

  read(length: number): Uint8Array {
    if (length > 0 && this.pending.length === 0) this.pending = this.io.read?.(Math.max(length, READ_AHEAD)) ?? NOTHING;
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    return bytes;
  }

  /** Up to and including a line end, or `length` bytes, or the rest of the input. */
  readLine(length: number): Uint8Array {
    const line: Uint8Array[] = [];
    while (line.length < length && line.at(-1)?.[0] !== NEWLINE) {
      const byte = this.read(1);
      if (byte.length === 0) break;
      line.push(byte);
    }
    return concatenate(line);
  }
}
