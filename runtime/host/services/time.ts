// Clocks, which count cycles so that runs repeat.
import type { Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { SystemError } from '../io.js';
import { START_SECONDS, type Process } from '../process.js';
import type { StructureSpec } from '../../contract/host-spec.js';

const SECOND = 1_000_000_000n;
const CALENDAR_CLOCKS = [0, 5, 8, 11];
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
    const utime = (process.nanoseconds() * TICKS_PER_SECOND) / SECOND;
    if (call.unsigned(0)) process.memory.writeStructure(call.unsigned(0), call.structure('tms'), { utime });
    return utime;
  },
  getrusage(call, process) {
    process.memory.writeStructure(call.unsigned(1), call.structure('rusage'), split(process.nanoseconds()));
    return 0;
  },
  milliseconds: (_, process) => now(process, 0) / 1_000_000n,
  sleepMilliseconds(call, process) {
    sleep(process, call.bits(0) * 1_000_000n);
  },
};

function now(process: Process, clock: number): bigint {
  if (clock < 0 || clock > LAST_CLOCK) throw new SystemError('EINVAL');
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

function duration({ memory }: Process, address: number, layout: StructureSpec): bigint {
  const [seconds, rest] = ['sec', 'nsec'].map((name) => memory.readField(address, layout, name));
  // A 32-bit guest leaves the upper half of a 64-bit count of nanoseconds undefined.
  const nanoseconds = BigInt.asIntN(32, rest);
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

/** Moves the clocks on, at no cost in cycles or real time. */
function sleep({ state }: Process, nanoseconds: bigint): number {
  if (nanoseconds > 0n) state.sleptMicroseconds += Number((nanoseconds + 999n) / 1000n);
  return 0;
}
