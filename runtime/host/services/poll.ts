// Linux calls that wait for open files. Nothing changes while the process waits, so each answers or times out at once.
import type { Call, Service } from '../call.js';
import type { StructureName } from '../constants.js';
import { MOST_DESCRIPTORS, type Descriptors } from '../descriptors.js';
import { SystemError } from '../io.js';
import type { Process } from '../process.js';
import { ATOMIC_WRITE, cannotWait, roomIn } from '../special-files.js';
import { duration } from './time.js';

const POLL = { IN: 1, PRI: 2, OUT: 4, ERR: 8, HUP: 0x10, NVAL: 0x20, RDNORM: 0x40 };
const READABLE = POLL.IN | POLL.RDNORM;
const ALWAYS_REPORTED = POLL.ERR | POLL.HUP | POLL.NVAL;
/** The events that put a descriptor in each of `select`'s three sets. */
const SELECTED = [POLL.IN | POLL.HUP | POLL.ERR, POLL.OUT | POLL.ERR, POLL.PRI];
const POLLFD = { size: 8, descriptor: 0, wanted: 4, found: 6 };

export const pollServices: Record<string, Service> = {
  poll(call, process) {
    const milliseconds = call.signed(2);
    return wait(process, poll(call, process), milliseconds < 0 ? undefined : BigInt(milliseconds) * 1_000_000n);
  },
  ppoll: withTimeout(poll, 2, 'timespec'),
  ppoll_time64: withTimeout(poll, 2, 'timespec64'),
  select: withTimeout(select, 4, 'timeval'),
  pselect6: withTimeout(select, 4, 'timespec'),
  pselect6_time64: withTimeout(select, 4, 'timespec64'),
};

/** Standard input always counts as ready, since a run that depended on when its input came would not repeat. */
function eventsOf(descriptors: Descriptors, descriptor: number): number {
  const file = descriptors.get(descriptor);
  const pipe = descriptors.pipeOf(file);
  if (file.stream !== undefined) return file.mode.read ? READABLE : POLL.OUT;
  if (!pipe) return READABLE | POLL.OUT;
  if (file.mode.read) return (pipe.bytes.length > 0 ? READABLE : 0) | (pipe.writers === 0 ? POLL.HUP : 0);
  return (roomIn(pipe) >= ATOMIC_WRITE ? POLL.OUT : 0) | (pipe.readers === 0 ? POLL.ERR : 0);
}

function poll(call: Call, { descriptors, memory }: Process): number {
  if (call.unsigned(1) > MOST_DESCRIPTORS) throw new SystemError('EINVAL');
  let ready = 0;
  for (let index = 0; index < call.unsigned(1); index++) {
    const entry = call.unsigned(0) + index * POLLFD.size;
    const descriptor = memory.readElement(entry + POLLFD.descriptor, 0, 4) | 0;
    const events = descriptor < 0 ? 0 : descriptors.isOpen(descriptor) ? eventsOf(descriptors, descriptor) : POLL.NVAL;
    const found = events & (memory.readElement(entry + POLLFD.wanted, 0, 2) | ALWAYS_REPORTED);
    memory.writeInteger(entry + POLLFD.found, 2, found);
    if (found !== 0) ready++;
  }
  return ready;
}

function select(call: Call, { descriptors, memory }: Process): number {
  if (call.signed(0) < 0) throw new SystemError('EINVAL');
  const count = Math.min(call.signed(0), MOST_DESCRIPTORS);
  const bits = 8 * call.wordBytes;
  let ready = 0;
  const keepReady = (set: number, first: number, events: number): bigint => {
    const asked = memory.readInteger(set + memory.units(first / 8), call.wordBytes);
    let kept = 0n;
    for (let descriptor = first; descriptor < Math.min(first + bits, count); descriptor++) {
      const bit = 1n << BigInt(descriptor - first);
      if (!(asked & bit) || !(eventsOf(descriptors, descriptor) & events)) continue;
      kept |= bit;
      ready++;
    }
    return kept;
  };
  // A bad descriptor must leave every set as it was.
  const sets = SELECTED.map((events, index) => {
    const set = call.unsigned(1 + index);
    return Array.from({ length: set ? Math.ceil(count / bits) : 0 }, (_, word) => keepReady(set, word * bits, events));
  });
  sets.forEach((words, index) => memory.writeArray(call.unsigned(1 + index), call.wordBytes, words));
  return ready;
}

/** Argument `index` points to the longest wait, and gets the time that is left. */
function withTimeout(countReady: typeof poll, index: number, layout: StructureName): Service {
  return (call, process) => {
    const pointer = call.unsigned(index);
    const timeout = pointer ? duration(process, pointer, call.structure(layout)) : undefined;
    const ready = wait(process, countReady(call, process), timeout);
    if (ready === 0) process.memory.writeStructure(pointer, call.structure(layout), {});
    return ready;
  };
}

function wait(process: Process, ready: number, nanoseconds: bigint | undefined): number {
  if (ready > 0) return ready;
  if (nanoseconds === undefined) throw cannotWait(false);
  process.sleep(nanoseconds);
  return 0;
}
