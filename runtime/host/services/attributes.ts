// Linux calls that change a file's permissions, owner and times.
import type { Call, Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { isHostFile } from '../descriptors.js';
import { SystemError } from '../io.js';
import { START_SECONDS, USER_ID, type Process } from '../process.js';
import { AT, pathAt, pathOf } from './paths.js';

/** Without set-user-ID and set-group-ID, by which a guest's file could act with its user's rights. */
const PERMISSIONS = 0o1777;
const UNCHANGED_OWNER = -1;
const UTIME = { NOW: 2 ** 30 - 1, OMIT: 2 ** 30 - 2 };

/** A path, or the file system's handle. */
type File = string | number;

export const attributeServices: Record<string, Service> = {
  chmod: (call, process) => setPermissions(process, pathOf(call, process, 0), call.unsigned(1)),
  fchmod: (call, process) => setPermissions(process, openFile(call, process), call.unsigned(1)),
  fchmodat: (call, process) => setPermissions(process, pathAt(call, process, 0), call.unsigned(2)),
  chown: (call, process) => keepOwner(call, process, pathOf(call, process, 0), true, 1),
  lchown: (call, process) => keepOwner(call, process, pathOf(call, process, 0), false, 1),
  fchown: (call, process) => keepOwner(call, process, openFile(call, process), true, 1),
  fchownat: (call, process) =>
    keepOwner(call, process, pathAt(call, process, 0), !(call.unsigned(4) & AT.SYMLINK_NOFOLLOW), 2),
  utime(call, process) {
    const time = (index: number): number =>
      call.unsigned(1) ? process.memory.readElement(call.unsigned(1), index, call.wordBytes) : now(process);
    return setTimes(process, pathOf(call, process, 0), true, [time(0), time(1)]);
  },
  utimes: (call, process) => setTimes(process, pathOf(call, process, 0), true, readTimes(call, process, 1, 'timeval')),
  utimensat: setTimesAt('timespec'),
  utimensat_time64: setTimesAt('timespec64'),
};

/** The standard streams, devices and pipes are not the guest's to change. */
function openFile(call: Call, { descriptors }: Process): File {
  if (!isHostFile(descriptors.get(call.signed(0)))) throw new SystemError('EPERM');
  return descriptors.handleOf(call.signed(0));
}

function setPermissions({ descriptors: { fileSystem } }: Process, file: File, permissions: number): number {
  if (!fileSystem.setPermissions) throw new SystemError('EPERM');
  fileSystem.setPermissions(file, permissions & PERMISSIONS);
  return 0;
}

/** Every file is the guest's, and it cannot give one away. The user and the group start at argument `first`. */
function keepOwner(call: Call, { descriptors }: Process, file: File, followLink: boolean, first: number): number {
  descriptors.fileSystem.status(file, followLink);
  if ([first, first + 1].some((index) => ![UNCHANGED_OWNER, USER_ID].includes(call.signed(index))))
    throw new SystemError('EPERM');
  return 0;
}

function now(process: Process): number {
  return START_SECONDS + Number(process.nanoseconds() / 1_000_000_000n);
}

function setTimesAt(layout: StructureName): Service {
  return (call, process) => {
    const file = call.unsigned(1) ? pathAt(call, process, 0) : openFile(call, process);
    return setTimes(process, file, !(call.unsigned(3) & AT.SYMLINK_NOFOLLOW), readTimes(call, process, 2, layout));
  };
}

/** The two times that argument `index` points to, in whole seconds. One that is to stay as it is is undefined. */
function readTimes(call: Call, process: Process, index: number, name: StructureName): (number | undefined)[] {
  const [pointer, layout] = [call.unsigned(index), call.structure(name)];
  return [pointer, pointer + layout.size].map((address) => {
    const field = (name: string): bigint => process.memory.readField(address, layout, name);
    const nanoseconds = pointer ? Number(BigInt.asUintN(32, field('nsec'))) : UTIME.NOW;
    if (nanoseconds === UTIME.NOW) return now(process);
    if (nanoseconds === UTIME.OMIT) return undefined;
    if (nanoseconds >= 1e9) throw new SystemError('EINVAL');
    return Number(field('sec'));
  });
}

function setTimes(process: Process, file: File, followLink: boolean, wanted: (number | undefined)[]): number {
  const { fileSystem } = process.descriptors;
  if (!fileSystem.setTimes) throw new SystemError('EPERM');
  const status = fileSystem.status(file, followLink);
  const [accessed = process.accessTime(status), modified = status.modified] = wanted;
  fileSystem.setTimes(file, followLink, accessed, modified);
  (process.state.fileTimes ??= {})[status.inode] = { accessed, modified };
  return 0;
}
