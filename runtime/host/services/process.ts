// Calls about the process itself, which is alone and has one thread.
import { MEMORY_LIMIT, PAGE } from '../address-space.js';
import type { Call, Service } from '../call.js';
import { MOST_DESCRIPTORS } from '../descriptors.js';
import { SystemError } from '../io.js';
import { PROCESS_ID, USER_ID, type Process } from '../process.js';

const RLIMIT_STACK = 3;
const UTSNAME_FIELD = 65;
/** A nice value of 0, as the kernel gives it. */
const NORMAL_PRIORITY = 20;
const FUTEX_WAKE = 1;
const MOST_RANDOM_BYTES = 1 << 25;

export const processServices: Record<string, Service> = {
  exit: (call, process) => process.exit(Number(call.bits(0) & 0xffn)),
  /** For calls that have nothing to do here. */
  succeed: () => 0,
  nothing: () => undefined,
  /** Fails without a warning, for calls that C libraries try and can do without. */
  unsupported() {
    throw new SystemError('ENOSYS');
  },
  setRegister(call, process) {
    process.setRegister(call.spec.register!, call.bits(0));
    return 0;
  },
  argumentCount: (_, { commandLine }) => commandLine.length,
  /** For start-up code that asks for its arguments: `argv` ends at the given address, and its strings lie below. */
  pushArguments(call, { commandLine, memory }) {
    const argv = call.unsigned(0) - (commandLine.length + 1) * memory.units(call.wordBytes);
    let top = argv;
    const pointers = commandLine.map((argument) => {
      top -= new TextEncoder().encode(argument).length + 1;
      memory.writeString(top, argument);
      return top;
    });
    memory.writeArray(argv, call.wordBytes, [...pointers, 0]);
    return top;
  },
  getpid: () => PROCESS_ID,
  getppid: () => 1,
  getuid: () => USER_ID,
  /** The process leads its own group and session. */
  getpgid(call) {
    if (![0, PROCESS_ID].includes(call.signed(0))) throw new SystemError('ESRCH');
    return PROCESS_ID;
  },
  getpriority: () => NORMAL_PRIORITY,
  /** There is one processor. */
  sched_getaffinity(call, { memory }) {
    if (call.unsigned(1) === 0 || call.unsigned(1) % call.wordBytes !== 0) throw new SystemError('EINVAL');
    memory.writeInteger(call.unsigned(2), call.wordBytes, 1);
    return call.wordBytes;
  },
  uname(call, { memory, machine }) {
    const architecture = machine.host.architecture ?? machine.spec.name;
    const fields = ['Linux', 'cyclesmith', '6.1.0', '#1', architecture.slice(0, UTSNAME_FIELD - 1), ''];
    memory.write(call.unsigned(0), new TextEncoder().encode(fields.map((f) => f.padEnd(UTSNAME_FIELD, '\0')).join('')));
    return 0;
  },
  sysinfo(call, process) {
    const pages = MEMORY_LIMIT / PAGE;
    const uptime = process.nanoseconds() / 1_000_000_000n;
    const values = { uptime, totalram: pages, freeram: pages, procs: 1, mem_unit: PAGE };
    process.memory.writeStructure(call.unsigned(0), call.structure('sysinfo'), values);
    return 0;
  },
  getrlimit(call, process) {
    const limit = resourceLimit(call, process, call.unsigned(0)) ?? call.constants.RLIM_INFINITY;
    process.memory.writeStructure(call.unsigned(1), call.structure('rlimit'), { cur: limit, max: limit });
    return 0;
  },
  prlimit64(call, process) {
    const limit = resourceLimit(call, process, call.unsigned(1)) ?? -1;
    if (call.unsigned(3))
      process.memory.writeStructure(call.unsigned(3), call.structure('rlimit64'), { cur: limit, max: limit });
    return 0;
  },
  getrandom(call, process) {
    const length = Math.min(call.unsigned(1), MOST_RANDOM_BYTES);
    process.memory.checkWritable(call.unsigned(0), length);
    process.memory.write(call.unsigned(0), process.randomBytes(length));
    return length;
  },
  /** There is nobody to wake, and nobody who could end a wait. */
  futex(call) {
    if ((call.unsigned(1) & 0x7f) !== FUTEX_WAKE) throw new SystemError('EAGAIN');
    return 0;
  },
};

function resourceLimit(call: Call, { space: { stack } }: Process, resource: number): number | undefined {
  if (resource === RLIMIT_STACK && stack) return stack.end - stack.start;
  return resource === call.constants.RLIMIT_NOFILE ? MOST_DESCRIPTORS : undefined;
}
