// Plain writes: Node's own streams take a large share of a short run just to load.
import { writeSync } from 'node:fs';

const RETRY_MILLISECONDS = 2;

/** Whoever read our output has gone, as `head` does. */
export class ClosedOutput extends Error {}

export function write(handle: number, text: string | Uint8Array): void {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(handle, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
      else if (handle === 2) return;
      else throw code === 'EPIPE' ? new ClosedOutput() : error;
    }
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
