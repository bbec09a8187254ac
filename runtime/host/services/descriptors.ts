// Linux calls on open files.
import type { Call, Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { MOST_DESCRIPTORS } from '../descriptors.js';
import { concatenate } from '../../base/bytes.js';
import { SystemError, type FileStatus } from '../io.js';
import { USER_ID, type Process } from '../process.js';

const MOST_VECTORS = 1024;
const STATX_BASIC_STATS = 0x7ff;
const F = { DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, DUPFD_CLOEXEC: 1030 };
const DIRENT = { inode: 0, next: 8, length: 16, type: 18, name: 19 };

export const descriptorServices: Record<string, Service> = {
  read: (call, process) => readInto(process, call.signed(0), call.unsigned(1), call.unsigned(2)),
  pread64: (call, process) => readInto(process, call.signed(0), call.unsigned(1), call.unsigned(2), call.long(3)),
  write: (call, { descriptors, memory }) =>
    descriptors.write(call.signed(0), memory.read(call.unsigned(1), call.unsigned(2))),
  pwrite64: (call, { descriptors, memory }) =>
    descriptors.write(call.signed(0), memory.read(call.unsigned(1), call.unsigned(2)), call.long(3)),
  readv(call, process) {
    const parts = vectors(call, process);
    for (const { address, length } of parts) process.memory.checkWritable(address, length);
    const total = parts.reduce((sum, { length }) => sum + length, 0);
    const bytes = process.descriptors.read(call.signed(0), total);
    let offset = 0;
    for (const { address, length } of parts) process.memory.write(address, bytes.subarray(offset, (offset += length)));
    return bytes.length;
  },
  writev(call, process) {
    const parts = vectors(call, process).map(({ address, length }) => process.memory.read(address, length));
    return process.descriptors.write(call.signed(0), concatenate(parts));
  },
  close(call, { descriptors }) {
    descriptors.close(call.signed(0));
    return 0;
  },
  lseek(call, { descriptors }) {
    const position = descriptors.seek(call.signed(0), call.signed(1), call.signed(2));
    if (position >= 2 ** (8 * call.wordBytes - 1)) throw new SystemError('EOVERFLOW');
    return position;
  },
  llseek(call, { descriptors, memory }) {
    const offset = call.signed(1) * 2 ** 32 + call.unsigned(2);
    memory.writeInteger(call.unsigned(3), 8, descriptors.seek(call.signed(0), offset, call.signed(4)));
    return 0;
  },
  ftruncate(call, { descriptors }) {
    descriptors.truncate(call.signed(0), call.signed(1));
    return 0;
  },
  ftruncate64(call, { descriptors }) {
    descriptors.truncate(call.signed(0), call.long(1));
    return 0;
  },
  fsync(call, { descriptors }) {
    if (descriptors.get(call.signed(0)).stream !== undefined) throw new SystemError('EINVAL');
    return 0;
  },
  dup: (call, { descriptors }) => descriptors.duplicate(call.signed(0), descriptors.lowestFree()),
  dup2: (call, { descriptors }) => descriptors.duplicate(call.signed(0), call.signed(1)),
  dup3(call, { descriptors }) {
    if (call.signed(0) === call.signed(1)) throw new SystemError('EINVAL');
    return descriptors.duplicate(call.signed(0), call.signed(1));
  },
  fcntl(call, { descriptors }) {
    const [descriptor, argument] = [call.signed(0), call.unsigned(2)];
    const file = descriptors.get(descriptor);
    const { O_APPEND } = call.constants;
    switch (call.signed(1)) {
      case F.DUPFD:
      case F.DUPFD_CLOEXEC:
        if (argument >= MOST_DESCRIPTORS) throw new SystemError('EINVAL');
        return descriptors.duplicate(descriptor, descriptors.lowestFree(argument));
      case F.GETFD:
      case F.SETFD:
        return 0;
      case F.GETFL:
        return (file.mode.write ? (file.mode.read ? 2 : 1) : 0) | (file.mode.append ? O_APPEND : 0);
      case F.SETFL:
        file.mode = { ...file.mode, append: (argument & O_APPEND) !== 0 };
        return 0;
      default:
        throw new SystemError('EINVAL');
    }
  },
  ioctl(call, { descriptors, memory }) {
    if (!descriptors.isTerminal(call.signed(0)) || call.unsigned(1) !== call.constants.TCGETS)
      throw new SystemError('ENOTTY');
    memory.writeStructure(call.unsigned(2), call.structure('termios'), {});
    return 0;
  },
  fstat: (call, process) => writeStatus(call, process, 1, 'stat', process.descriptors.status(call.signed(0))),
  fstat64: (call, process) => writeStatus(call, process, 1, 'stat64', process.descriptors.status(call.signed(0))),
  getdents64(call, { descriptors, memory }) {
    const file = descriptors.get(call.signed(0));
    if (file.stream !== undefined) throw new SystemError('ENOTDIR');
    const [buffer, room] = [call.unsigned(1), call.unsigned(2)];
    let used = 0;
    // A directory's position counts entries.
    for (const { name, mode, inode } of descriptors.fileSystem.list(file.path).slice(file.position)) {
      const length = (DIRENT.name + new TextEncoder().encode(name).length + 8) & ~7;
      if (used + length > room) {
        if (used === 0) throw new SystemError('EINVAL');
        break;
      }
      const entry = buffer + used;
      memory.writeString(entry + DIRENT.name, name);
      memory.writeInteger(entry + DIRENT.inode, 8, inode);
      memory.writeInteger(entry + DIRENT.next, 8, ++file.position);
      memory.writeInteger(entry + DIRENT.length, 2, length);
      memory.writeInteger(entry + DIRENT.type, 1, mode >> 12);
      used += length;
    }
    return used;
  },
};

/** The buffer is checked first, so that a bad one loses no input. */
export function readInto(process: Process, descriptor: number, buffer: number, length: number, at?: number): number {
  process.descriptors.get(descriptor);
  process.memory.checkWritable(buffer, length);
  const bytes = process.descriptors.read(descriptor, length, at);
  process.memory.write(buffer, bytes);
  return bytes.length;
}

/** Fills the structure that argument `index` points to. */
export function writeStatus(call: Call, process: Process, index: number, layout: StructureName, status: FileStatus): 0 {
  const { mode, size, inode, links, modified } = status;
  process.memory.writeStructure(call.unsigned(index), call.structure(layout), {
    ...{ mask: STATX_BASIC_STATS, dev: 1, ino: inode, mode, nlink: links, uid: USER_ID, gid: USER_ID },
    ...{ size, blksize: 4096, blocks: Math.ceil(size / 512), atime: modified, mtime: modified, ctime: modified },
  });
  return 0;
}

function vectors(call: Call, { memory }: Process): { address: number; length: number }[] {
  if (call.unsigned(2) > MOST_VECTORS) throw new SystemError('EINVAL');
  const word = (index: number): number => memory.readElement(call.unsigned(1), index, call.wordBytes);
  const parts = Array.from({ length: call.unsigned(2) }, (_, i) => ({ address: word(2 * i), length: word(2 * i + 1) }));
  if (parts.reduce((sum, { length }) => sum + length, 0) >= 2 ** 31) throw new SystemError('EINVAL');
  return parts;
}
