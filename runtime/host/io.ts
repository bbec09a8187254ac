import { concatenate } from '../base/bytes.js';
import type { ErrorName } from './constants.js';

/** The guest's world outside the simulator. What is left out is empty, dropped or refused. */
export interface HostIo {
  /** Standard output (1) or standard error (2). The bytes are the receiver's to keep. */
  write?(stream: 1 | 2, bytes: Uint8Array): void;
  /** Some standard input, at most `length` bytes. Nothing means the end. */
  read?(length: number): Uint8Array;
  isTerminal?(stream: 0 | 1 | 2): boolean;
  /** The simulator's own words, such as the name of an unknown call. */
  warn?(message: string): void;
  readonly files?: FileSystem;
}

/** Files, by path or by the handle that `open` gave. Each method fails with a `SystemError`. */
export interface FileSystem {
  open(path: string, mode: OpenMode): number;
  close(handle: number): void;
  read(handle: number, position: number, length: number): Uint8Array;
  write(handle: number, position: number, bytes: Uint8Array): number;
  truncate(handle: number, size: number): void;
  status(file: number | string, followLink: boolean): FileStatus;
  list(path: string): readonly { readonly name: string; readonly mode: number; readonly inode: number }[];
  readLink(path: string): string;
  /** The absolute path, with no links in it. */
  realPath(path: string): string;
  remove(path: string): void;
  rename(from: string, to: string): void;
  /** Gives a file a second name. A symbolic link at `from` is followed. */
  link(from: string, to: string): void;
  makeDirectory(path: string, permissions: number): void;
  removeDirectory(path: string): void;
  // Without one of these, its calls fail with `EPERM`.
  makeSymbolicLink?(target: string, path: string): void;
  setPermissions?(file: number | string, permissions: number): void;
  /** In seconds since 1970. */
  setTimes?(file: number | string, followLink: boolean, accessed: number, modified: number): void;
}

export interface OpenMode {
  readonly read: boolean;
  readonly write: boolean;
  readonly append?: boolean;
  readonly create?: boolean;
  readonly exclusive?: boolean;
  readonly truncate?: boolean;
  readonly noFollow?: boolean;
  readonly nonBlocking?: boolean;
  readonly permissions?: number;
}

export interface FileStatus {
  /** The type and permissions, as in POSIX's `st_mode`. */
  readonly mode: number;
  readonly size: number;
  readonly inode: number;
  readonly links: number;
  /** Seconds since 1970. */
  readonly modified: number;
}

export const FILE_TYPE = {
  mask: 0o170000,
  pipe: 0o010000,
  device: 0o020000,
  directory: 0o040000,
  regular: 0o100000,
} as const;

export function isRegular({ mode }: FileStatus): boolean {
  return (mode & FILE_TYPE.mask) === FILE_TYPE.regular;
}

export function isDirectory({ mode }: FileStatus): boolean {
  return (mode & FILE_TYPE.mask) === FILE_TYPE.directory;
}

/** A failure that the guest is told of, in its own ABI's terms. */
export class SystemError extends Error {
  constructor(readonly code: ErrorName) {
    super(code);
    this.name = 'SystemError';
  }
}

/** Runs `action`, and gives what `onFailure` makes of its `SystemError`. */
export function attempt<T>(action: () => T, onFailure: (code: ErrorName) => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof SystemError) return onFailure(error.code);
    throw error;
  }
}

/** Gives `input` to the guest and keeps what it prints. */
export class MemoryIo implements HostIo {
  readonly warnings: string[] = [];
  private readonly written: Record<1 | 2, Uint8Array[]> = { 1: [], 2: [] };
  private input: Uint8Array;

  constructor(
    input: string | Uint8Array = '',
    readonly files?: FileSystem,
  ) {
    this.input = typeof input === 'string' ? new TextEncoder().encode(input) : input;
  }

  write(stream: 1 | 2, bytes: Uint8Array): void {
    this.written[stream].push(bytes);
  }

  read(length: number): Uint8Array {
    const bytes = this.input.subarray(0, length);
    this.input = this.input.subarray(length);
    return bytes;
  }

  warn(message: string): void {
    this.warnings.push(message);
  }

  bytes(stream: 1 | 2 = 1): Uint8Array {
    return concatenate(this.written[stream]);
  }

  text(stream: 1 | 2 = 1): string {
    return new TextDecoder().decode(this.bytes(stream));
  }
}
