// Linux calls that name files.
import type { Call, Service } from '../call.js';
import type { Constants, StructureName } from '../constants.js';
import { attempt, isDirectory, SystemError, type FileStatus, type OpenMode } from '../io.js';
import type { Process } from '../process.js';
import { writeStatus } from './descriptors.js';

export const AT = { FDCWD: -100, SYMLINK_NOFOLLOW: 0x100, REMOVEDIR: 0x200, EMPTY_PATH: 0x1000 };
const RENAME_NOREPLACE = 1;

/** A service on one path. Its further arguments start at `next`. */
type PathService = (path: string, next: number, call: Call, process: Process) => number | void;

const open: PathService = (path, next, call, { descriptors, state }) => {
  const flags = call.unsigned(next);
  if (flags & call.constants.O_DIRECTORY && !isDirectory(descriptors.statusOfPath(path, true)))
    throw new SystemError('ENOTDIR');
  const permissions = call.unsigned(next + 1) & 0o777 & ~state.umask;
  const nonBlocking = (flags & call.constants.O_NONBLOCK) !== 0;
  const descriptor = descriptors.open(path, { ...decodeOpenFlags(flags, call.constants), nonBlocking, permissions });
  return descriptors.setCloseOnExec(descriptor, (flags & call.constants.O_CLOEXEC) !== 0);
};

const access: PathService = (path, next, call, { descriptors }) => {
  const wanted = call.unsigned(next);
  if (wanted > 7) throw new SystemError('EINVAL');
  const owners = descriptors.statusOfPath(path, true).mode >> 6;
  if (wanted & ~owners) throw new SystemError('EACCES');
};

const mkdir: PathService = (path, next, call, { descriptors, state }) =>
  descriptors.fileSystem.makeDirectory(path, call.unsigned(next) & 0o777 & ~state.umask);

const readlink: PathService = (path, next, call, { descriptors, memory }) => {
  if (call.signed(next + 1) <= 0) throw new SystemError('EINVAL');
  const target = new TextEncoder().encode(descriptors.fileSystem.readLink(path)).subarray(0, call.signed(next + 1));
  memory.write(call.unsigned(next), target);
  return target.length;
};

const renameat: Service = (call, process) => {
  process.descriptors.fileSystem.rename(pathAt(call, process, 0), pathAt(call, process, 2));
  return 0;
};

export const pathServices: Record<string, Service> = {
  open: plain(open),
  openat: relative(open),
  creat: plain((path, next, call, { descriptors, state }) => {
    const permissions = call.unsigned(next) & 0o777 & ~state.umask;
    return descriptors.open(path, { read: false, write: true, create: true, truncate: true, permissions });
  }),
  /** Its flags are 0 to read, 1 to write a new file and 9 to append. */
  openSimply: plain((path, next, call, { descriptors }) => {
    const flags = call.unsigned(next);
    if (![0, 1, 9].includes(flags)) throw new SystemError('EINVAL');
    const write = flags !== 0;
    return descriptors.open(path, { read: !write, write, create: write, truncate: flags === 1, append: flags === 9 });
  }),
  access: plain(access),
  faccessat: relative(access),
  mkdir: plain(mkdir),
  mkdirat: relative(mkdir),
  readlink: plain(readlink),
  readlinkat: relative(readlink),
  rmdir: plain((path, _next, _call, { descriptors }) => descriptors.fileSystem.removeDirectory(path)),
  unlink: plain((path, _next, _call, { descriptors }) => descriptors.fileSystem.remove(path)),
  unlinkat: relative((path, next, call, { descriptors: { fileSystem } }) =>
    call.unsigned(next) & AT.REMOVEDIR ? fileSystem.removeDirectory(path) : fileSystem.remove(path),
  ),
  link(call, process) {
    process.descriptors.fileSystem.link(pathOf(call, process, 0), pathOf(call, process, 1));
    return 0;
  },
  linkat(call, process) {
    process.descriptors.fileSystem.link(pathAt(call, process, 0), pathAt(call, process, 2));
    return 0;
  },
  symlink: (call, process) => makeSymbolicLink(call, process, pathOf(call, process, 1)),
  symlinkat: (call, process) => makeSymbolicLink(call, process, pathAt(call, process, 1)),
  truncate: plain((path, next, call, process) => truncate(process, path, call.signed(next))),
  truncate64: plain((path, next, call, process) => truncate(process, path, call.long(next))),
  rename(call, process) {
    process.descriptors.fileSystem.rename(pathOf(call, process, 0), pathOf(call, process, 1));
    return 0;
  },
  renameat,
  renameat2(call, process) {
    if (call.unsigned(4) > RENAME_NOREPLACE) throw new SystemError('EINVAL');
    if (call.unsigned(4) === RENAME_NOREPLACE && exists(process, pathAt(call, process, 2)))
      throw new SystemError('EEXIST');
    return renameat(call, process);
  },
  stat: status('stat', true),
  lstat: status('stat', false),
  stat64: status('stat64', true),
  lstat64: status('stat64', false),
  fstatat64: (call, process) => writeStatus(call, process, 2, 'stat64', statusAt(call, process, call.unsigned(3))),
  statx: (call, process) => writeStatus(call, process, 4, 'statx', statusAt(call, process, call.unsigned(2))),
  chdir: plain((path, _next, _call, { descriptors }) => {
    if (!isDirectory(descriptors.statusOfPath(path, true))) throw new SystemError('ENOTDIR');
    descriptors.state.directory = descriptors.fileSystem.realPath(path);
  }),
  getcwd: (call, { descriptors, memory }) =>
    memory.writeString(call.unsigned(0), descriptors.fileSystem.realPath(descriptors.resolve('.')), call.unsigned(1)),
  umask(call, { state }) {
    const previous = state.umask;
    state.umask = call.unsigned(0) & 0o777;
    return previous;
  },
};

type OpenFlags = Pick<Constants, 'O_APPEND' | 'O_CREAT' | 'O_EXCL' | 'O_TRUNC' | 'O_NOFOLLOW'>;

export function decodeOpenFlags(flags: number, values: OpenFlags): OpenMode {
  const has = (name: keyof OpenFlags): boolean => (flags & values[name]) !== 0;
  return {
    read: (flags & 3) !== 1,
    write: (flags & 3) !== 0,
    append: has('O_APPEND'),
    create: has('O_CREAT'),
    exclusive: has('O_EXCL'),
    truncate: has('O_TRUNC'),
    noFollow: has('O_NOFOLLOW'),
  };
}

function exists({ descriptors }: Process, path: string): boolean {
  return attempt(
    () => Boolean(descriptors.statusOfPath(path, false)),
    () => false,
  );
}

function makeSymbolicLink(call: Call, { descriptors: { fileSystem }, memory }: Process, path: string): number {
  const target = memory.readPath(call.unsigned(0));
  if (target === '') throw new SystemError('ENOENT');
  if (!fileSystem.makeSymbolicLink) throw new SystemError('EPERM');
  fileSystem.makeSymbolicLink(target, path);
  return 0;
}

function truncate({ descriptors }: Process, path: string, size: number): void {
  const descriptor = descriptors.open(path, { read: false, write: true });
  try {
    descriptors.truncate(descriptor, size);
  } finally {
    descriptors.close(descriptor);
  }
}

function plain(service: PathService): Service {
  return (call, process) => service(pathOf(call, process, 0), 1, call, process) ?? 0;
}

/** The form whose first argument is the directory that the path starts from. */
function relative(service: PathService): Service {
  return (call, process) => service(pathAt(call, process, 0), 2, call, process) ?? 0;
}

export function pathOf(call: Call, { descriptors, memory }: Process, index: number, base?: number): string {
  return descriptors.resolve(memory.readPath(call.unsigned(index)), base);
}

export function pathAt(call: Call, process: Process, index: number): string {
  const base = call.signed(index);
  return pathOf(call, process, index + 1, base === AT.FDCWD ? undefined : base);
}

function status(layout: StructureName, followLink: boolean): Service {
  return plain((path, next, call, process) =>
    writeStatus(call, process, next, layout, process.descriptors.statusOfPath(path, followLink)),
  );
}

function statusAt(call: Call, process: Process, flags: number): FileStatus {
  const { descriptors, memory } = process;
  if (!(flags & AT.EMPTY_PATH) || memory.readPath(call.unsigned(1)) !== '')
    return descriptors.statusOfPath(pathAt(call, process, 0), !(flags & AT.SYMLINK_NOFOLLOW));
  if (call.signed(0) === AT.FDCWD) return descriptors.fileSystem.status(descriptors.resolve('.'), true);
  return descriptors.status(call.signed(0));
}
