// Pipes and the files of /dev. They exist inside the process alone, so they need nothing of the host.
import { FILE_TYPE, SystemError, type FileStatus } from './io.js';

const DEVICES = ['null', 'zero', 'full', 'random', 'urandom'] as const;
const STREAMS = ['stdin', 'stdout', 'stderr'];
const PIPE_CAPACITY = 65536;
/** A write of up to this many bytes goes into a pipe whole or not at all. */
export const ATOMIC_WRITE = 4096;

export type DeviceName = (typeof DEVICES)[number];

export function deviceNamed(path: string): DeviceName | undefined {
  return DEVICES.find((name) => path === `/dev/${name}`);
}

/** The descriptor that a path such as `/dev/stdin` or `/dev/fd/3` stands for. */
export function descriptorNamed(path: string): number | undefined {
  const [, stream, number] = /^\/dev\/(?:(stdin|stdout|stderr)|fd\/(\d+))$/.exec(path) ?? [];
  return stream ? STREAMS.indexOf(stream) : number ? Number(number) : undefined;
}

export function deviceStatus(name: DeviceName): FileStatus {
  return { mode: FILE_TYPE.device | 0o666, size: 0, inode: 4 + DEVICES.indexOf(name), links: 1, modified: 0 };
}

export function readDevice(name: DeviceName, length: number, random: (length: number) => Uint8Array): Uint8Array {
  return name.endsWith('random') ? random(length) : new Uint8Array(name === 'null' ? 0 : length);
}

export function writeDevice(name: DeviceName, bytes: Uint8Array): number {
  if (name === 'full') throw new SystemError('ENOSPC');
  return bytes.length;
}

/** What a pipe holds, and how many open files read and write it. */
export interface Pipe {
  readonly bytes: number[];
  readers: number;
  writers: number;
}

export function roomIn({ bytes }: Pipe): number {
  return PIPE_CAPACITY - bytes.length;
}

export function readPipe(pipe: Pipe, length: number, nonBlocking = false): Uint8Array {
  if (length > 0 && pipe.bytes.length === 0 && pipe.writers > 0) throw cannotWait(nonBlocking);
  return Uint8Array.from(pipe.bytes.splice(0, length));
}

export function writePipe(pipe: Pipe, bytes: Uint8Array, nonBlocking = false): number {
  if (bytes.length === 0) return 0;
  if (pipe.readers === 0) throw new SystemError('EPIPE');
  if (roomIn(pipe) < (bytes.length <= ATOMIC_WRITE ? bytes.length : 1)) throw cannotWait(nonBlocking);
  const taken = bytes.subarray(0, roomIn(pipe));
  for (const byte of taken) pipe.bytes.push(byte);
  return taken.length;
}

/** The process is alone, so a wait for another would never end. */
export function cannotWait(nonBlocking: boolean): SystemError {
  return new SystemError(nonBlocking ? 'EAGAIN' : 'EDEADLK');
}
