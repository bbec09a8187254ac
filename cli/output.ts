// Plain writes: Node's own streams take a large share of a short run just to load.
import { accessSync, constants, statSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../runtime/base/diagnostic.js';
import { describeFileError } from '../runtime/node/whole-files.js';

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

/** A file that cannot be written is better found before a long run than after it. */
export function checkWritable(file: string | undefined): string | undefined {
  if (file === undefined) return undefined;
  try {
    const status = statSync(file, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    accessSync(status ? file : dirname(file), constants.W_OK);
    return file;
  } catch (error) {
    throw InputError.of(`cannot write ${file}: ${describeFileError(error)}`);
  }
}
