// The values and layouts of generic 32-bit Linux. A description overrides those that differ on its machine.
import type { StructureSpec } from '../contract/host-spec.js';

// prettier-ignore
export const ERRORS = {
  EPERM: 1, ENOENT: 2, ESRCH: 3, EIO: 5, ENXIO: 6, EBADF: 9, EAGAIN: 11, ENOMEM: 12, EACCES: 13, EFAULT: 14, EBUSY: 16,
  EEXIST: 17, EXDEV: 18, ENODEV: 19, ENOTDIR: 20, EISDIR: 21, EINVAL: 22, EMFILE: 24, ENOTTY: 25, EFBIG: 27, ENOSPC: 28,
  ESPIPE: 29, EROFS: 30, EPIPE: 32, ERANGE: 34, EDEADLK: 35, ENAMETOOLONG: 36, ENOSYS: 38, ENOTEMPTY: 39, ELOOP: 40,
  EINTR: 4, EOVERFLOW: 75, EOPNOTSUPP: 95,
};

// prettier-ignore
export const SIGNALS = {
  SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGILL: 4, SIGTRAP: 5, SIGABRT: 6, SIGBUS: 7, SIGFPE: 8, SIGKILL: 9, SIGUSR1: 10,
  SIGSEGV: 11, SIGUSR2: 12, SIGPIPE: 13, SIGALRM: 14, SIGTERM: 15, SIGCHLD: 17, SIGCONT: 18, SIGURG: 23, SIGXCPU: 24,
  SIGXFSZ: 25, SIGVTALRM: 26, SIGPROF: 27, SIGWINCH: 28, SIGSYS: 31,
};

// prettier-ignore
export const CONSTANTS = {
  ...ERRORS, ...SIGNALS,
  EOF: -1,
  O_CREAT: 0x40, O_EXCL: 0x80, O_TRUNC: 0x200, O_APPEND: 0x400, O_DIRECTORY: 0x10000, O_NOFOLLOW: 0x20000,
  O_NONBLOCK: 0x800, O_CLOEXEC: 0x80000, F_GETLK: 5, F_GETLK64: 12, F_SETLK64: 13, F_SETLKW64: 14,
  MAP_FIXED: 0x10, MAP_ANONYMOUS: 0x20,
  TCGETS: 0x5401, RLIMIT_NOFILE: 7, RLIM_INFINITY: 0xffff_ffff,
  SIG_BLOCK: 0, SIG_UNBLOCK: 1, SIG_SETMASK: 2,
};

export type ErrorName = keyof typeof ERRORS;
export type SignalName = keyof typeof SIGNALS;
export type Constants = Readonly<typeof CONSTANTS>;

// prettier-ignore
const STAT: StructureSpec = {
  size: 104,
  fields: {
    dev: [0, 8], ino: [8, 8], mode: [16, 4], nlink: [20, 4], uid: [24, 4], gid: [28, 4], size: [48, 8],
    blksize: [56, 4], blocks: [64, 8], atime: [72, 4], mtime: [80, 4], ctime: [88, 4],
  },
};

// prettier-ignore
export const STRUCTURES = {
  stat: STAT,
  stat64: STAT,
  statx: {
    size: 256,
    fields: {
      mask: [0, 4], blksize: [4, 4], nlink: [16, 4], uid: [20, 4], gid: [24, 4], mode: [28, 2], ino: [32, 8],
      size: [40, 8], blocks: [48, 8], atime: [64, 8], ctime: [96, 8], mtime: [112, 8], dev: [140, 4],
    },
  },
  timeval: { size: 8, fields: { sec: [0, 4], usec: [4, 4] } },
  timespec: { size: 8, fields: { sec: [0, 4], nsec: [4, 4] } },
  timespec64: { size: 16, fields: { sec: [0, 8], nsec: [8, 8] } },
  tms: { size: 16, fields: { utime: [0, 4] } },
  rusage: { size: 72, fields: { sec: [0, 4], usec: [4, 4] } },
  rlimit: { size: 8, fields: { cur: [0, 4], max: [4, 4] } },
  rlimit64: { size: 16, fields: { cur: [0, 8], max: [8, 8] } },
  sysinfo: { size: 64, fields: { uptime: [0, 4], totalram: [16, 4], freeram: [20, 4], procs: [40, 2], mem_unit: [52, 4] } },
  sigaction: { size: 16, fields: { handler: [0, 4] } },
  termios: { size: 36, fields: {} },
} satisfies Record<string, StructureSpec>;

export type StructureName = keyof typeof STRUCTURES;
