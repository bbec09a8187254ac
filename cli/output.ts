// Plain writes: Node's own streams take a large share of a short run just to load.
import { writeAll } from '../runtime/node/streams.js';

/** Whoever read our output has gone, as `head` does. */
export class ClosedOutput extends Error {}

export function write(handle: number, text: string | Uint8Array): void {
  try {
    writeAll(handle, typeof text === 'string' ? Buffer.from(text) : text);
  } catch (error) {
    if (handle !== 2) throw (error as NodeJS.ErrnoException).code === 'EPIPE' ? new ClosedOutput() : error;
  }
}

/** Writes to standard output. Adds no line end. */
export function print(text: string | Uint8Array): void {
  write(1, text);
}

/** Writes to standard error. Adds no line end. */
export function printError(text: string): void {
  write(2, text);
}
