import { attempt, FILE_TYPE, SystemError, type FileStatus, type FileSystem, type HostIo, type OpenMode } from './io.js';
import { SharedMappings, type SharedMapping } from './shared-mappings.js';
import {
  descriptorNamed,
  deviceNamed,
  deviceStatus,
  readDevice,
  readPipe,
  writeDevice,
  writePipe,
  type DeviceName,
  type Pipe,
} from './special-files.js';
import type { GuestMemory } from '../state/memory.js';
import type { Terminal } from './terminal.js';

export const MOST_DESCRIPTORS = 1024;
/** Pipes have inode numbers past those of the streams and devices. */
const FIRST_PIPE_INODE = 16;

/** What one or more descriptors refer to: a standard stream, a device, an end of a pipe, or a file of the host. */
export interface OpenFile {
  readonly stream?: 0 | 1 | 2;
  readonly device?: DeviceName;
  /** A key of `pipes`. */
  readonly pipe?: number;
  /** Absolute, or relative to where the run started. */
  readonly path: string;
  mode: OpenMode;
  /** A directory's position counts its `entries`. */
  position: number;
  /** A directory as it was when the guest began to read it, so that changes to it move no other entry. */
  entries?: ReturnType<FileSystem['list']>;
  lock?: 'shared' | 'exclusive';
}

export function isHostFile({ stream, device, pipe }: OpenFile): boolean {
  return (stream ?? device ?? pipe) === undefined;
}

export interface DescriptorsState {
  /** By descriptor, keys of `files`. */
  table: (number | null)[];
  files: Record<number, OpenFile>;
  nextKey: number;
  /** The guest's working directory, once it has changed. */
  directory?: string;
  pipes?: Record<number, Pipe>;
  /** The descriptors that have `FD_CLOEXEC`. */
  closeOnExec?: number[];
  mappings?: readonly SharedMapping[];
}

/** The file descriptors of a process. Positions are kept here, so that a snapshot holds them. */
export class Descriptors {
  state: DescriptorsState = { table: [0, 1, 2], files: { 0: stream(0), 1: stream(1), 2: stream(2) }, nextKey: 3 };
  readonly mappings: SharedMappings;
  private readonly handles = new Map<number, number>();

  constructor(
    private readonly io: HostIo,
    private readonly terminal: Terminal,
    memory: GuestMemory,
    private readonly randomBytes: (length: number) => Uint8Array,
  ) {
    this.mappings = new SharedMappings(memory, {
      read: (key, position, length) => this.fileSystem.read(this.handleOfKey(key), position, length),
      write: (key, position, bytes) => this.fileSystem.write(this.handleOfKey(key), position, bytes),
    });
  }

  get fileSystem(): FileSystem {
    if (!this.io.files) throw new SystemError('ENOENT');
    return this.io.files;
  }

  /** A path from the guest's working directory, or from the directory open as `base`. */
  resolve(path: string, base?: number): string {
    if (path === '') throw new SystemError('ENOENT');
    if (path.startsWith('/')) return path;
    if (base !== undefined && !isHostFile(this.get(base))) throw new SystemError('ENOTDIR');
    const directory = base === undefined ? this.state.directory : this.get(base).path;
    return directory === undefined ? path : `${directory}/${path}`;
  }

  /** Opens a resolved path as the lowest free descriptor from `lowest` up. */
  open(path: string, mode: OpenMode, lowest = 0): number {
    const descriptor = this.lowestFree(lowest);
    const [device, original] = [deviceNamed(path), descriptorNamed(path)];
    if ((device ?? original) !== undefined && mode.create && mode.exclusive) throw new SystemError('EEXIST');
    if (original !== undefined) return this.duplicate(this.existing(original), descriptor);
    const handle = device ? undefined : this.fileSystem.open(path, mode);
    const key = this.add(descriptor, { device, path, mode, position: 0 });
    if (handle !== undefined) this.handles.set(key, handle);
    if (mode.truncate) this.updateMappings(descriptor, (inode) => this.mappings.afterTruncate(inode, 0));
    return descriptor;
  }

  /** Gives the descriptors of the end that reads and the end that writes. */
  openPipe(nonBlocking: boolean): [number, number] {
    const reader = this.lowestFree();
    const writer = this.lowestFree(reader + 1);
    const pipe = this.state.nextKey;
    (this.state.pipes ??= {})[pipe] = { bytes: [], readers: 1, writers: 1 };
    this.add(reader, { pipe, path: '', mode: { read: true, write: false, nonBlocking }, position: 0 });
    this.add(writer, { pipe, path: '', mode: { read: false, write: true, nonBlocking }, position: 0 });
    return [reader, writer];
  }

  pipeOf({ pipe }: OpenFile): Pipe | undefined {
    return pipe === undefined ? undefined : this.state.pipes![pipe];
  }

  closesOnExec(descriptor: number): boolean {
    return this.state.closeOnExec?.includes(descriptor) ?? false;
  }

  setCloseOnExec(descriptor: number, closes: boolean): number {
    if (closes === this.closesOnExec(descriptor)) return descriptor;
    const others = this.state.closeOnExec?.filter((other) => other !== descriptor) ?? [];
    this.state.closeOnExec = closes ? [...others, descriptor] : others;
    return descriptor;
  }

  openStream(number: 0 | 1 | 2, lowest = 0): number {
    const descriptor = this.lowestFree(lowest);
    this.add(descriptor, stream(number));
    return descriptor;
  }

  get(descriptor: number): OpenFile {
    return this.state.files[this.keyOf(descriptor)];
  }

  close(descriptor: number): void {
    const key = this.keyOf(descriptor);
    this.state.table[descriptor] = null;
    this.setCloseOnExec(descriptor, false);
    this.dropIfUnused(key);
  }

  /** Saves and ends the shared mappings in a range of memory. */
  unmap(address: number, length: number): void {
    const keys = new Set(this.mappings.within(address, length).map(({ key }) => key));
    this.mappings.remove(address, length);
    for (const key of keys) this.dropIfUnused(key);
  }

  /** Makes `target` refer to the same file, closing what it referred to. */
  duplicate(descriptor: number, target: number): number {
    const key = this.keyOf(descriptor);
    if (target < 0 || target >= MOST_DESCRIPTORS) throw new SystemError('EBADF');
    if (target !== descriptor && this.isOpen(target)) this.close(target);
    this.assign(target, key);
    return target;
  }

  /** Moves a file to a descriptor of the guest's choice, which may lie past the usual limit. */
  rename(descriptor: number, target: number): void {
    if (target === descriptor) return;
    if (this.isOpen(target)) this.close(target);
    this.assign(target, this.keyOf(descriptor));
    this.close(descriptor);
  }

  lowestFree(lowest = 0): number {
    for (let descriptor = lowest; descriptor < MOST_DESCRIPTORS; descriptor++)
      if (!this.isOpen(descriptor)) return descriptor;
    throw new SystemError('EMFILE');
  }

  /** Reads at `position` if it is given; otherwise at the file's own position, which moves on. */
  read(descriptor: number, length: number, position?: number): Uint8Array {
    const file = this.usable(descriptor, 'read', position);
    if (file.stream !== undefined) return this.terminal.read(length);
    if (file.device) return readDevice(file.device, length, this.randomBytes);
    if (file.pipe !== undefined) return readPipe(this.pipeOf(file)!, length, file.mode.nonBlocking);
    this.updateMappings(descriptor, (inode) => this.mappings.beforeRead(inode, position ?? file.position, length));
    const bytes = this.fileSystem.read(this.handleOf(descriptor), position ?? file.position, length);
    if (position === undefined) file.position += bytes.length;
    return bytes;
  }

  write(descriptor: number, bytes: Uint8Array, position?: number): number {
    const file = this.usable(descriptor, 'write', position);
    if (file.stream) {
      this.terminal.write(file.stream, bytes);
      return bytes.length;
    }
    if (file.device) return writeDevice(file.device, bytes);
    if (file.pipe !== undefined) return writePipe(this.pipeOf(file)!, bytes, file.mode.nonBlocking);
    const start = file.mode.append ? this.status(descriptor).size : (position ?? file.position);
    const count = this.fileSystem.write(this.handleOf(descriptor), start, bytes);
    this.updateMappings(descriptor, (inode) => this.mappings.afterWrite(inode, start, bytes.subarray(0, count)));
    if (position === undefined) file.position = start + count;
    return count;
  }

  /** `whence` is 0 for the start, 1 for the position and 2 for the end. */
  seek(descriptor: number, offset: number, whence: number): number {
    const file = this.get(descriptor);
    if (file.device) return 0;
    if (!isHostFile(file)) throw new SystemError('ESPIPE');
    const position = offset + (whence === 0 ? 0 : whence === 1 ? file.position : this.status(descriptor).size);
    if (whence < 0 || whence > 2 || position < 0 || !Number.isSafeInteger(position)) throw new SystemError('EINVAL');
    return (file.position = position);
  }

  truncate(descriptor: number, size: number): void {
    const file = this.get(descriptor);
    if (!isHostFile(file) || !file.mode.write || size < 0) throw new SystemError('EINVAL');
    this.fileSystem.truncate(this.handleOf(descriptor), size);
    this.updateMappings(descriptor, (inode) => this.mappings.afterTruncate(inode, size));
  }

  status(descriptor: number): FileStatus {
    const file = this.get(descriptor);
    if (isHostFile(file)) return this.fileSystem.status(this.handleOf(descriptor), true);
    if (file.device) return deviceStatus(file.device);
    const type = this.isTerminal(descriptor) ? FILE_TYPE.device : FILE_TYPE.pipe;
    const inode = file.stream === undefined ? FIRST_PIPE_INODE + file.pipe! : file.stream + 1;
    return { mode: type | 0o600, size: 0, inode, links: 1, modified: 0 };
  }

  /** The status of what `open` would find at a resolved path. */
  statusOfPath(path: string, followLink: boolean): FileStatus {
    const [device, original] = [deviceNamed(path), descriptorNamed(path)];
    if (original !== undefined) return this.status(this.existing(original));
    return device ? deviceStatus(device) : this.fileSystem.status(path, followLink);
  }

  isTerminal(descriptor: number): boolean {
    const { stream } = this.get(descriptor);
    return stream !== undefined && (this.io.isTerminal?.(stream) ?? false);
  }

  save(): DescriptorsState {
    return this.mappings.list.length > 0 ? { ...this.state, mappings: this.mappings.list } : this.state;
  }

  /** Files that are not open here any more are opened again when they are next used. */
  restore({ mappings = [], ...state }: DescriptorsState): void {
    for (const key of [...this.handles.keys()])
      if (state.files[key]?.path !== this.state.files[key].path) this.release(key);
    this.state = state;
    this.mappings.list = mappings;
  }

  closeAll(): void {
    for (const key of [...this.handles.keys()]) this.release(key);
  }

  private usable(descriptor: number, use: 'read' | 'write', position?: number): OpenFile {
    const file = this.get(descriptor);
    if (position !== undefined && (file.stream ?? file.pipe) !== undefined) throw new SystemError('ESPIPE');
    if (position !== undefined && !(position >= 0 && Number.isSafeInteger(position))) throw new SystemError('EINVAL');
    if (!file.mode[use]) throw new SystemError('EBADF');
    return file;
  }

  private updateMappings(descriptor: number, update: (inode: number) => void): void {
    if (this.mappings.list.length > 0 && isHostFile(this.get(descriptor))) update(this.status(descriptor).inode);
  }

  /** A descriptor that is not open has no name in /dev. */
  private existing(descriptor: number): number {
    if (!this.isOpen(descriptor)) throw new SystemError('ENOENT');
    return descriptor;
  }

  private dropIfUnused(key: number): void {
    const { table, files, pipes } = this.state;
    if (table.includes(key) || this.mappings.list.some((mapping) => mapping.key === key)) return;
    const pipe = this.pipeOf(files[key]);
    if (pipe) pipe[files[key].mode.read ? 'readers' : 'writers']--;
    if (pipe && pipe.readers + pipe.writers === 0) delete pipes![files[key].pipe!];
    delete files[key];
    this.release(key);
  }

  isOpen(descriptor: number): boolean {
    return typeof this.state.table[descriptor] === 'number';
  }

  keyOf(descriptor: number): number {
    if (!this.isOpen(descriptor)) throw new SystemError('EBADF');
    return this.state.table[descriptor]!;
  }

  /** The file system's handle of a host file. */
  handleOf(descriptor: number): number {
    return this.handleOfKey(this.keyOf(descriptor));
  }

  handleOfKey(key: number): number {
    const { path, mode } = this.state.files[key];
    if (!this.handles.has(key))
      this.handles.set(key, this.fileSystem.open(path, { read: mode.read, write: mode.write }));
    return this.handles.get(key)!;
  }

  private add(descriptor: number, file: OpenFile): number {
    const key = this.state.nextKey++;
    this.state.files[key] = file;
    this.assign(descriptor, key);
    return key;
  }

  private assign(descriptor: number, key: number): void {
    while (this.state.table.length < descriptor) this.state.table.push(null);
    this.state.table[descriptor] = key;
  }

  private release(key: number): void {
    const handle = this.handles.get(key);
    this.handles.delete(key);
    if (handle !== undefined)
      attempt(
        () => this.fileSystem.close(handle),
        () => undefined,
      );
  }
}

function stream(number: 0 | 1 | 2): OpenFile {
  return { stream: number, path: '', mode: { read: number === 0, write: number !== 0 }, position: 0 };
}
