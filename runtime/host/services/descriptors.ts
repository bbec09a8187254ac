// Linux calls on open files.
import type { Call, Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { isHostFile } from '../descriptors.js';
import { concatenate } from '../../base/bytes.js';
import { isDirectory, SystemError, type FileStatus } from '../io.js';
import { USER_ID, type Process } from '../process.js';

const MOST_VECTORS = 1024;
const STATX_BASIC_STATS = 0x7ff;
const FALLOC_FL_KEEP_SIZE = 1;
const DIRENT = { inode: 0, next: 8, length: 16, type: 18, name: 19 };

export const descriptorServices: Record<string, Service> = {
  read: (call, process) => readInto(process, call.signed(0), call.unsigned(1), call.unsigned(2)),
  pread64: (call, process) => readInto(process, call.signed(0), call.unsigned(1), call.unsigned(2), call.long(3)),
  write: (call, { descriptors, memory }) =>
    descriptors.write(call.signed(0), memory.read(call.unsigned(1), call.unsigned(2))),
  pwrite64: (call, { descriptors, memory }) =>
    descriptors.write(call.signed(0), memory.read(call.unsigned(1), call.unsigned(2)), call.long(3)),
  readv: (call, process) => readVectors(call, process),
  writev: (call, process) => writeVectors(call, process),
  preadv: (call, process) => readVectors(call, process, splitPosition(call)),
  pwritev: (call, process) => writeVectors(call, process, splitPosition(call)),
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
    if (!isHostFile(descriptors.get(call.signed(0)))) throw new SystemError('EINVAL');
    descriptors.mappings.save();
    return 0;
  },
  fadvise64(call, { descriptors }) {
    const { stream, pipe } = descriptors.get(call.signed(0));
    if ((stream ?? pipe) !== undefined) throw new SystemError('ESPIPE');
    return 0;
  },
  fallocate(call, { descriptors }) {
    const [descriptor, mode] = [call.signed(0), call.unsigned(1)];
    const [offset, length] = [call.long(2), call.long(2 + 8 / call.wordBytes)];
    const file = descriptors.get(descriptor);
    if (offset < 0 || length <= 0) throw new SystemError('EINVAL');
    if (mode > FALLOC_FL_KEEP_SIZE) throw new SystemError('EOPNOTSUPP');
    if (!file.mode.write) throw new SystemError('EBADF');
    if (!isHostFile(file)) throw new SystemError(file.device ? 'ENODEV' : 'ESPIPE');
    if (mode === 0 && offset + length > descriptors.status(descriptor).size)
      descriptors.truncate(descriptor, offset + length);
    return 0;
  },
  fchdir(call, { descriptors }) {
    if (!isDirectory(descriptors.status(call.signed(0)))) throw new SystemError('ENOTDIR');
    descriptors.state.directory = descriptors.fileSystem.realPath(descriptors.get(call.signed(0)).path);
    return 0;
  },
  pipe: (call, process) => openPipe(call, process, 0),
  pipe2: (call, process) => openPipe(call, process, call.unsigned(1)),
  /** `pipe` for a convention that gives the two descriptors in two result registers. */
  pipePair(call, { descriptors }) {
    const [reader, writer] = descriptors.openPipe(false);
    return BigInt(reader) | (BigInt(writer) << BigInt(8 * call.wordBytes));
  },
  dup: (call, { descriptors }) => descriptors.duplicate(call.signed(0), descriptors.lowestFree()),
  dup2: (call, { descriptors }) => descriptors.duplicate(call.signed(0), call.signed(1)),
  dup3(call, { descriptors }) {
    if (call.signed(0) === call.signed(1)) throw new SystemError('EINVAL');
    const copy = descriptors.duplicate(call.signed(0), call.signed(1));
    return descriptors.setCloseOnExec(copy, (call.unsigned(2) & call.constants.O_CLOEXEC) !== 0);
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
    if (!isHostFile(file)) throw new SystemError('ENOTDIR');
    const [buffer, room] = [call.unsigned(1), call.unsigned(2)];
    let used = 0;
    if (file.position === 0 || !file.entries) file.entries = descriptors.fileSystem.list(file.path);
    while (file.position < file.entries.length) {
      const { name, mode, inode } = file.entries[file.position];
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
  const accessed = process.accessTime(status);
  process.memory.writeStructure(call.unsigned(index), call.structure(layout), {
    ...{ mask: STATX_BASIC_STATS, dev: 1, ino: inode, mode, nlink: links, uid: USER_ID, gid: USER_ID },
    ...{ size, blksize: 4096, blocks: Math.ceil(size / 512), atime: accessed, mtime: modified, ctime: modified },
  });
  return 0;
}

function openPipe(call: Call, { descriptors, memory }: Process, flags: number): number {
  const { O_NONBLOCK, O_CLOEXEC } = call.constants;
  if (flags & ~(O_NONBLOCK | O_CLOEXEC)) throw new SystemError('EINVAL');
  memory.checkWritable(call.unsigned(0), 2 * memory.units(4));
  const ends = descriptors.openPipe((flags & O_NONBLOCK) !== 0);
  for (const end of ends) descriptors.setCloseOnExec(end, (flags & O_CLOEXEC) !== 0);
  memory.writeArray(call.unsigned(0), 4, ends);
  return 0;
}

/** `preadv` and `pwritev` take a position's low word first, in either byte order. */
function splitPosition(call: Call): number {
  return call.wordBytes === 8 ? call.signed(3) : call.signed(4) * 2 ** 32 + call.unsigned(3);
}

function readVectors(call: Call, process: Process, position?: number): number {
  const parts = vectors(call, process);
  for (const { address, length } of parts) process.memory.checkWritable(address, length);
  const total = parts.reduce((sum, { length }) => sum + length, 0);
  const bytes = process.descriptors.read(call.signed(0), total, position);
  let offset = 0;
  for (const { address, length } of parts) process.memory.write(address, bytes.subarray(offset, (offset += length)));
  return bytes.length;
}

function writeVectors(call: Call, process: Process, position?: number): number {
  const parts = vectors(call, process).map(({ address, length }) => process.memory.read(address, length));
  return process.descriptors.write(call.signed(0), concatenate(parts), position);
}

function vectors(call: Call, { memory }: Process): { address: number; length: number }[] {
  if (call.unsigned(2) > MOST_VECTORS) throw new SystemError('EINVAL');
  const word = (index: number): number => memory.readElement(call.unsigned(1), index, call.wordBytes);
  const parts = Array.from({ length: call.unsigned(2) }, (_, i) => ({ address: word(2 * i), length: word(2 * i + 1) }));
  if (parts.reduce((sum, { length }) => sum + length, 0) >= 2 ** 31) throw new SystemError('EINVAL');
  return parts;
}
