// The C I/O protocol of debuggers. A request is a 32-bit length, a command byte, eight bytes of
// parameters, and data. The reply overwrites it, with no command byte.
import { attempt, SystemError } from '../io.js';
import { START_SECONDS, type Process } from '../process.js';
import { decodeOpenFlags } from '../services/paths.js';

const [COMMAND, PARAMETERS, DATA] = [4, 5, 13];
const [REPLY_PARAMETERS, REPLY_DATA] = [4, 12];
const PARAMETER_BYTES = 8;
const [OPEN, WRITE, SEEK] = [0xf0, 0xf3, 0xf4];
const WIDE_RESULTS = [SEEK, 0xf8, 0xf9];
/** newlib passes its own flag values. */
const OPEN_FLAGS = { O_APPEND: 0x8, O_CREAT: 0x200, O_TRUNC: 0x400, O_EXCL: 0x800, O_NOFOLLOW: 0 };

interface Request {
  /** The 16-bit parameter at a byte offset. */
  short(offset: number): number;
  integer(offset: number): number;
  readonly data: Uint8Array;
  /** The data as strings that end in zeros. */
  paths(): string[];
}

/** Gives the result, or the data to return, whose length is then the result. */
type Command = (request: Request, process: Process) => number | Uint8Array;

const COMMANDS: Readonly<Record<number, Command>> = {
  0xf0: function open({ short, paths }, { descriptors }) {
    // The guest chooses the descriptor.
    const opened = descriptors.open(paths()[0], decodeOpenFlags(short(2), OPEN_FLAGS));
    descriptors.rename(opened, short(0));
    return short(0);
  },
  0xf1: function close({ short }, { descriptors }) {
    descriptors.close(short(0));
    return 0;
  },
  0xf2: function read({ short }, { descriptors }) {
    return descriptors.read(short(0), short(2));
  },
  0xf3: function write({ short, data }, { descriptors }) {
    return descriptors.write(short(0), data.subarray(0, short(2)));
  },
  0xf4: function seek({ short, integer }, { descriptors }) {
    return descriptors.seek(short(0), integer(2), short(6));
  },
  0xf5: function unlink({ paths }, { descriptors }) {
    descriptors.fileSystem.remove(paths()[0]);
    return 0;
  },
  0xf6: function getEnvironment() {
    return Uint8Array.of(0);
  },
  0xf7: function rename({ paths }, { descriptors }) {
    const [from, to = ''] = paths();
    descriptors.fileSystem.rename(from, to);
    return 0;
  },
  0xf8: function time(_, process) {
    return START_SECONDS + Number(process.nanoseconds() / 1_000_000_000n);
  },
  0xf9: function clock(_, { guest }) {
    return guest.cycles();
  },
  0xff: function synchronise() {
    return 0;
  },
};

export function serveCio(process: Process, buffer: number): void {
  const { memory } = process;
  const reply = (result: number | Uint8Array): void => {
    const data = typeof result === 'number' ? new Uint8Array(0) : result;
    const parameters = new Uint8Array(PARAMETER_BYTES);
    const view = new DataView(parameters.buffer);
    const value = typeof result === 'number' ? result : data.length;
    const littleEndian = process.state.cioOrder === 'little';
    if (WIDE_RESULTS.includes(memory.read(buffer + COMMAND, 1)[0])) view.setInt32(0, value, littleEndian);
    else view.setInt16(0, value, littleEndian);
    memory.write(buffer + REPLY_DATA, data);
    memory.write(buffer + REPLY_PARAMETERS, parameters);
    memory.writeInteger(buffer, 4, data.length);
  };
  attempt(
    () => reply(perform(process, buffer)),
    (code) => {
      process.noteFailure(code);
      if (memory.memory.canWrite(buffer, REPLY_DATA)) reply(-1);
    },
  );
}

/**
 * Parameters should be little-endian, but newlib 3 swaps their bytes whatever the machine's order. The first request
 * that can tell settles the order, and until then they count as swapped.
 */
function parameterOrder({ state }: Process, command: number, parameters: DataView, length: number): 'little' | 'big' {
  const fits = (littleEndian: boolean): boolean =>
    parameters.getUint16(0, littleEndian) < 256 &&
    (command !== WRITE || parameters.getUint16(2, littleEndian) === length);
  const hasDescriptor = command >= OPEN && command <= SEEK;
  if (hasDescriptor && fits(true) !== fits(false)) state.cioOrder ??= fits(true) ? 'little' : 'big';
  return state.cioOrder ?? 'big';
}

function perform(process: Process, buffer: number): number | Uint8Array {
  const { memory } = process;
  const [command] = memory.read(buffer + COMMAND, 1);
  if (!(command in COMMANDS)) {
    process.warnOnce(`unknown C I/O command: 0x${command.toString(16)}`);
    throw new SystemError('ENOSYS');
  }
  const parameters = new DataView(memory.read(buffer + PARAMETERS, PARAMETER_BYTES).buffer);
  const data = memory.read(buffer + DATA, memory.readElement(buffer, 0, 4));
  const littleEndian = parameterOrder(process, command, parameters, data.length) === 'little';
  const request: Request = {
    short: (offset) => parameters.getUint16(offset, littleEndian),
    integer: (offset) => parameters.getInt32(offset, littleEndian),
    data,
    paths: () => new TextDecoder().decode(data).split('\0'),
  };
  return COMMANDS[command](request, process);
}
