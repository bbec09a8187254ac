// Linux calls on the flags and locks of open files.
import type { Service } from '../call.js';
import { isHostFile, MOST_DESCRIPTORS } from '../descriptors.js';
import { SystemError } from '../io.js';
import { cannotWait } from '../special-files.js';

const F = { DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, SETLK: 6, SETLKW: 7, DUPFD_CLOEXEC: 1030 };
const FD_CLOEXEC = 1;
/** The values of `l_type`, the first two bytes of a `struct flock`. */
const RECORD_LOCK = { read: 0, write: 1, none: 2 };
const LOCK = { SH: 1, EX: 2, NB: 4, UN: 8 };

export const controlServices: Record<string, Service> = {
  fcntl(call, { descriptors, memory }) {
    const [descriptor, command, argument] = [call.signed(0), call.signed(1), call.unsigned(2)];
    const file = descriptors.get(descriptor);
    const { read, write, append, nonBlocking } = file.mode;
    const { O_APPEND, O_NONBLOCK, F_GETLK, F_GETLK64, F_SETLK64, F_SETLKW64 } = call.constants;
    switch (command) {
      case F.DUPFD:
      case F.DUPFD_CLOEXEC: {
        if (argument >= MOST_DESCRIPTORS) throw new SystemError('EINVAL');
        const copy = descriptors.duplicate(descriptor, descriptors.lowestFree(argument));
        return descriptors.setCloseOnExec(copy, command === F.DUPFD_CLOEXEC);
      }
      case F.GETFD:
        return descriptors.closesOnExec(descriptor) ? FD_CLOEXEC : 0;
      case F.SETFD:
        descriptors.setCloseOnExec(descriptor, (argument & FD_CLOEXEC) !== 0);
        return 0;
      case F.GETFL:
        return (write ? (read ? 2 : 1) : 0) | (append ? O_APPEND : 0) | (nonBlocking ? O_NONBLOCK : 0);
      case F.SETFL:
        file.mode = { ...file.mode, append: (argument & O_APPEND) !== 0, nonBlocking: (argument & O_NONBLOCK) !== 0 };
        return 0;
      // Record locks hold only against other processes, and there are none.
      case F_GETLK:
      case F_GETLK64:
        memory.writeInteger(argument, 2, RECORD_LOCK.none);
        return 0;
      case F.SETLK:
      case F.SETLKW:
      case F_SETLK64:
      case F_SETLKW64: {
        const type = memory.readElement(argument, 0, 2);
        if (type > RECORD_LOCK.none) throw new SystemError('EINVAL');
        if ((type === RECORD_LOCK.read && !read) || (type === RECORD_LOCK.write && !write))
          throw new SystemError('EBADF');
        return 0;
      }
      default:
        throw new SystemError('EINVAL');
    }
  },
  /** These locks hold between the process's own open files. The host does not see them. */
  flock(call, { descriptors }) {
    const file = descriptors.get(call.signed(0));
    const operation = call.unsigned(1) & ~LOCK.NB;
    if (![LOCK.SH, LOCK.EX, LOCK.UN].includes(operation)) throw new SystemError('EINVAL');
    file.lock = undefined;
    if (operation === LOCK.UN || !isHostFile(file)) return 0;
    const { inode } = descriptors.status(call.signed(0));
    const blocks = (descriptor: number): boolean => {
      const lock = descriptors.isOpen(descriptor) && descriptors.get(descriptor).lock;
      return (
        !!lock && (lock === 'exclusive' || operation === LOCK.EX) && descriptors.status(descriptor).inode === inode
      );
    };
    if ([...descriptors.state.table.keys()].some(blocks)) throw cannotWait((call.unsigned(1) & LOCK.NB) !== 0);
    file.lock = operation === LOCK.EX ? 'exclusive' : 'shared';
    return 0;
  },
};
