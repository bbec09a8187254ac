import fs from 'node:fs';
import { join } from 'node:path';
import { isDirectory, SystemError, type FileStatus, type FileSystem, type OpenMode } from '../host/io.js';
import { forGuest } from './errors.js';
import { Sandbox } from './sandbox.js';

const LONGEST_TRANSFER = 2 ** 31 - 4096;

/** The real files under some directories. Relative paths start from the first. */
export class NodeFiles implements FileSystem {
  private readonly sandbox: Sandbox;
  /** Pipes and devices, which have no positions. */
  private readonly streams = new Set<number>();

  constructor(directories: readonly string[]) {
    this.sandbox = new Sandbox(directories);
  }

  open(path: string, mode: OpenMode): number {
    const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_NOFOLLOW } = fs.constants;
    const exclusive = mode.create && mode.exclusive;
    const real = this.sandbox.resolve(path, !mode.noFollow && !exclusive);
    const access = mode.write ? (mode.read ? O_RDWR : O_WRONLY) : O_RDONLY;
    const flags = access | (mode.create ? O_CREAT : 0) | (exclusive ? O_EXCL : 0) | (mode.truncate ? O_TRUNC : 0);
    return forGuest(() => {
      const handle = fs.openSync(real, flags | O_NOFOLLOW, mode.permissions ?? 0o666);
      if (!fs.fstatSync(handle).isFile()) this.streams.add(handle);
      return handle;
    });
  }

  close(handle: number): void {
    this.streams.delete(handle);
    forGuest(() => fs.closeSync(handle));
  }

  read(handle: number, position: number, length: number): Uint8Array {
    const buffer = new Uint8Array(Math.min(length, LONGEST_TRANSFER));
    const count = forGuest(() => fs.readSync(handle, buffer, 0, buffer.length, this.place(handle, position)));
    return count === buffer.length ? buffer : buffer.slice(0, count);
  }

  write(handle: number, position: number, bytes: Uint8Array): number {
    const length = Math.min(bytes.length, LONGEST_TRANSFER);
    return forGuest(() => fs.writeSync(handle, bytes, 0, length, this.place(handle, position)));
  }

  truncate(handle: number, size: number): void {
    forGuest(() => fs.ftruncateSync(handle, size));
  }

  status(file: number | string, followLink: boolean): FileStatus {
    return forGuest(() =>
      statusOf(typeof file === 'number' ? fs.fstatSync(file) : fs.lstatSync(this.sandbox.resolve(file, followLink))),
    );
  }

  list(path: string): { name: string; mode: number; inode: number }[] {
    const directory = this.realPath(path);
    return forGuest(() =>
      ['.', '..', ...fs.readdirSync(directory).sort()].map((name) => {
        const { mode, inode } = statusOf(fs.lstatSync(name === '..' ? directory : join(directory, name)));
        return { name, mode, inode };
      }),
    );
  }

  readLink(path: string): string {
    return forGuest(() => fs.readlinkSync(this.sandbox.resolve(path, false)));
  }

  realPath(path: string): string {
    return this.sandbox.resolve(path, true);
  }

  remove(path: string): void {
    if (isDirectory(this.status(path, false))) throw new SystemError('EISDIR');
    forGuest(() => fs.unlinkSync(this.sandbox.resolveEntry(path)));
  }

  rename(from: string, to: string): void {
    const [source, target] = [from, to].map((path) => this.sandbox.resolveEntry(path));
    this.sandbox.checkMove(source, target);
    forGuest(() => fs.renameSync(source, target));
  }

  link(from: string, to: string): void {
    // Some systems follow a symbolic link here, so the sandbox must see where it leads.
    forGuest(() => fs.linkSync(this.sandbox.resolve(from, true), this.sandbox.resolveEntry(to)));
  }

  makeDirectory(path: string, permissions: number): void {
    forGuest(() => fs.mkdirSync(this.sandbox.resolve(path, false), permissions));
  }

  removeDirectory(path: string): void {
    forGuest(() => fs.rmdirSync(this.sandbox.resolveEntry(path)));
  }

  makeSymbolicLink(target: string, path: string): void {
    const link = this.sandbox.resolveEntry(path);
    this.sandbox.checkLink(link, target);
    forGuest(() => fs.symlinkSync(target, link));
  }

  setPermissions(file: number | string, permissions: number): void {
    if (typeof file === 'number') forGuest(() => fs.fchmodSync(file, permissions));
    else forGuest(() => fs.chmodSync(this.sandbox.resolve(file, true), permissions));
  }

  setTimes(file: number | string, followLink: boolean, accessed: number, modified: number): void {
    // Node would take a negative number for the present.
    const times = [new Date(1000 * accessed), new Date(1000 * modified)] as const;
    if (typeof file === 'number') forGuest(() => fs.futimesSync(file, ...times));
    else forGuest(() => fs.lutimesSync(this.sandbox.resolve(file, followLink), ...times));
  }

  private place(handle: number, position: number): number | null {
    return this.streams.has(handle) ? null : position;
  }
}

/** Inode numbers are cut to 31 bits, because a 32-bit C library fails on one that does not fit. */
function statusOf({ mode, size, ino, nlink, mtimeMs }: fs.Stats): FileStatus {
  return { mode, size, inode: ino % 2 ** 31 || 1, links: nlink, modified: Math.floor(mtimeMs / 1000) };
}
