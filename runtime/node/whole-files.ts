import { closeSync, fstatSync, openSync, lstatSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { InputError } from '../base/diagnostic.js';

const FIRST_READ_BYTES = 1 << 16;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EEXIST: 'something of that name is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

export function isFileError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}

export function describeFileError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

/** Stops one byte past `limit`, so that a huge or endless file can be refused quickly. */
export function readUpTo(file: string, limit: number): Buffer {
  const handle = openSync(file, 'r');
  try {
    let bytes = Buffer.allocUnsafe(Math.min(limit, fstatSync(handle).size || FIRST_READ_BYTES) + 1);
    let length = 0;
    for (let count; length <= limit && (count = readSync(handle, bytes, length, bytes.length - length, null)) > 0;) {
      length += count;
      if (length === bytes.length && length <= limit) bytes = Buffer.concat([bytes], Math.min(limit + 1, 2 * length));
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(handle);
  }
}

/**
 * Writes files so that nobody sees half of one, and none is replaced unless all could be written.
 * Throws an `InputError`.
 */
export function writeWhole(files: Iterable<readonly [path: string, content: string | Uint8Array]>): void {
  const drafts = new Map<string, string>();
  let current = '';
  try {
    for (const [path, content] of files) {
      current = path;
      // A device, a pipe or a link such as /dev/stdout must not be replaced, only written to.
      if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(path, content);
      else {
        const draft = `${path}.${Math.random().toString(36).slice(2)}.tmp`;
        drafts.set(path, draft);
        writeFileSync(draft, content);
      }
    }
    for (const [path, draft] of drafts) renameSync(draft, (current = path));
  } catch (error) {
    for (const draft of drafts.values()) rmSync(draft, { force: true });
    throw InputError.of(`cannot write ${current}: ${describeFileError(error)}`);
  }
}
