// Clocks, which count cycles so that runs repeat.
import type { Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { SystemError } from '../io.js';
import { START_SECONDS, type Process } from '../process.js';
import type { StructureSpec } from '../../contract/host-spec.js';

const SECOND = 1_000_000_000n;
const CALENDAR_CLOCKS = [0, 5, 8, 11];
const PROCESSOR_CLOCKS = [2, 3];
const RUSAGE_CHILDREN = -1;
const LAST_CLOCK = 11;
const TIMER_ABSTIME = 1;
const TICKS_PER_SECOND = 100n;

export const timeServices: Record<string, Service> = {
  time(call, process) {
    const { sec } = split(now(process, 0));
    if (call.unsigned(0)) process.memory.writeInteger(call.unsigned(0), call.wordBytes, sec);
    return sec;
  },
  gettimeofday(call, process) {
    const { memory } = process;
    if (call.unsigned(0)) memory.writeStructure(call.unsigned(0), call.structure('timeval'), split(now(process, 0)));
    if (call.unsigned(1)) memory.writeArray(call.unsigned(1), 4, [0, 0]);
    return 0;
  },
  clock_gettime: readClock('timespec', now),
  clock_gettime64: readClock('timespec64', now),
  clock_getres: readClock('timespec', resolution),
  clock_getres_time64: readClock('timespec64', resolution),
  nanosleep: (call, process) => sleep(process, duration(process, call.unsigned(0), call.structure('timespec'))),
  clock_nanosleep: sleepOnClock('timespec'),
  clock_nanosleep_time64: sleepOnClock('timespec64'),
  times(call, process) {
    const utime = (process.runningNanoseconds() * TICKS_PER_SECOND) / SECOND;
    if (call.unsigned(0)) process.memory.writeStructure(call.unsigned(0), call.structure('tms'), { utime });
    return (process.nanoseconds() * TICKS_PER_SECOND) / SECOND;
  },
  getrusage(call, process) {
    const used = call.signed(0) === RUSAGE_CHILDREN ? 0n : process.runningNanoseconds();
    process.memory.writeStructure(call.unsigned(1), call.structure('rusage'), split(used));
    return 0;
  },
  milliseconds: (_, process) => now(process, 0) / 1_000_000n,
  sleepMilliseconds(call, process) {
    sleep(process, call.bits(0) * 1_000_000n);
  },
};

function now(process: Process, clock: number): bigint {
  if (clock > LAST_CLOCK) throw new SystemError('EINVAL');
  // A negative number names the processor's time of a process or a thread.
  if (clock < 0 || PROCESSOR_CLOCKS.includes(clock)) return process.runningNanoseconds();
  return process.nanoseconds() + (CALENDAR_CLOCKS.includes(clock) ? BigInt(START_SECONDS) * SECOND : 0n);
}

function resolution({ frequency }: Process): bigint {
  return BigInt(Math.ceil(Number(SECOND) / frequency));
}

function split(nanoseconds: bigint): Record<'sec' | 'usec' | 'nsec', bigint> {
  return { sec: nanoseconds / SECOND, usec: (nanoseconds % SECOND) / 1000n, nsec: nanoseconds % SECOND };
}

function readClock(layout: StructureName, read: (process: Process, clock: number) => bigint): Service {
  return (call, process) => {
    const time = split(read(process, call.signed(0)));
    if (call.unsigned(1)) process.memory.writeStructure(call.unsigned(1), call.structure(layout), time);
    return 0;
  };
}

/** Reads a `timespec` or a `timeval`, in nanoseconds. */
export function duration({ memory }: Process, address: number, layout: StructureSpec): bigint {
  const [seconds, micro, nano] = ['sec', 'usec', 'nsec'].map((name) => memory.readField(address, layout, name));
  // A 32-bit guest leaves the upper half of a 64-bit count of nanoseconds undefined.
  const nanoseconds = BigInt.asIntN(32, nano) + 1000n * micro;
  if (seconds < 0n || nanoseconds < 0n || nanoseconds >= SECOND) throw new SystemError('EINVAL');
  return seconds * SECOND + nanoseconds;
}

function sleepOnClock(layout: StructureName): Service {
  return (call, process) => {
    const start = now(process, call.signed(0));
    const time = duration(process, call.unsigned(2), call.structure(layout));
    return sleep(process, call.unsigned(1) & TIMER_ABSTIME ? time - start : time);
  };
}

function sleep(process: Process, nanoseconds: bigint): number {
  process.sleep(nanoseconds);
  return 0;
}
