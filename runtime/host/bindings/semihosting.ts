// Semihosting, version 2: the guest gives an operation's number, and the address of a block of parameters.
import { ERRORS } from '../constants.js';
import { attempt, SystemError, type OpenMode } from '../io.js';
import { START_SECONDS, type Process } from '../process.js';
import { readInto } from '../services/descriptors.js';
import type { SemihostingSpec } from '../../contract/host-spec.js';

const APPLICATION_EXIT = 0x20026;
const CONSOLE = ':tt';
const FEATURES = ':semihosting-features';
/** The magic number, then flags for an exit with a status and for a separate standard error. */
const FEATURE_BYTES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0b11);
/** The features file has a handle of its own, beyond all descriptors. */
const FEATURES_HANDLE = 0x7fff;
/** A handle is never 0, and C libraries take 1 and 2 for the standard streams. */
const FIRST_HANDLE = 3;

interface Request {
  readonly parameter: number;
  readonly wordBytes: number;
  /** A word of the parameter block. */
  word(index: number): number;
  /** The text whose address is in one word and whose length is in another. */
  text(address: number, length: number): string;
}

type Operation = (request: Request, process: Process) => number | bigint | void;

const OPERATIONS: Readonly<Record<number, Operation>> = {
  0x01: function open({ word, text }, { descriptors, state }) {
    const [path, mode] = [text(0, 2), word(1)];
    if (mode > 11) throw new SystemError('EINVAL');
    if (path === CONSOLE) return descriptors.openStream(mode < 4 ? 0 : mode < 8 ? 1 : 2, FIRST_HANDLE);
    if (path !== FEATURES) return descriptors.open(descriptors.resolve(path), openMode(mode), FIRST_HANDLE);
    if (mode > 1) throw new SystemError('EACCES');
    state.featuresPosition = 0;
    return FEATURES_HANDLE;
  },
  0x02: function close({ word }, { descriptors }) {
    if (word(0) !== FEATURES_HANDLE) descriptors.close(word(0));
    return 0;
  },
  0x03: function writeCharacter({ parameter }, { terminal, memory }) {
    terminal.write(1, memory.read(parameter, 1));
  },
  0x04: function writeString({ parameter }, { terminal, memory }) {
    terminal.write(1, memory.readString(parameter));
  },
  0x05: function write({ word }, process) {
    return shortfall(process, word(2), () => process.descriptors.write(word(0), process.memory.read(word(1), word(2))));
  },
  0x06: function read({ word }, process) {
    return shortfall(process, word(2), () => {
      if (word(0) !== FEATURES_HANDLE) return readInto(process, word(0), word(1), word(2));
      const bytes = FEATURE_BYTES.subarray(process.state.featuresPosition).subarray(0, word(2));
      process.memory.write(word(1), bytes);
      process.state.featuresPosition += bytes.length;
      return bytes.length;
    });
  },
  0x07: function readCharacter(_, { terminal }) {
    return terminal.read(1)[0] ?? -1;
  },
  0x08: function isError({ word, wordBytes }) {
    return Number(word(0) >= 2 ** (8 * wordBytes - 1));
  },
  0x09: function isTerminal({ word }, { descriptors }) {
    return Number(word(0) !== FEATURES_HANDLE && descriptors.isTerminal(word(0)));
  },
  0x0a: function seek({ word }, { descriptors, state }) {
    if (word(0) === FEATURES_HANDLE) state.featuresPosition = word(1);
    else descriptors.seek(word(0), word(1), 0);
    return 0;
  },
  0x0c: function fileLength({ word }, { descriptors }) {
    return word(0) === FEATURES_HANDLE ? FEATURE_BYTES.length : descriptors.status(word(0)).size;
  },
  0x0d: function temporaryName({ word }, { memory }) {
    memory.writeString(word(0), `semihosting-${word(1) & 0xff}.tmp`, word(2));
    return 0;
  },
  0x0e: function remove({ text }, { descriptors }) {
    descriptors.fileSystem.remove(descriptors.resolve(text(0, 1)));
    return 0;
  },
  0x0f: function rename({ text }, { descriptors }) {
    descriptors.fileSystem.rename(descriptors.resolve(text(0, 1)), descriptors.resolve(text(2, 3)));
    return 0;
  },
  0x10: function centiseconds(_, process) {
    return process.nanoseconds() / 10_000_000n;
  },
  0x11: function time(_, process) {
    return BigInt(START_SECONDS) + process.nanoseconds() / 1_000_000_000n;
  },
  0x12: function system() {
    throw new SystemError('EPERM');
  },
  0x13: function lastError(_, { state }) {
    return state.lastError;
  },
  0x15: function commandLine({ word, parameter, wordBytes }, { memory, commandLine }) {
    const length = memory.writeString(word(0), commandLine.slice(1).join(' '), word(1)) - 1;
    memory.writeArray(parameter, wordBytes, [word(0), length]);
    return 0;
  },
  0x16: function heapInformation({ word, wordBytes }, { memory, space }) {
    const end = space.ram.find(({ start, end }) => start <= space.heapStart && space.heapStart < end)?.end;
    // Zeros tell the C library to use the linker's values.
    memory.writeArray(word(0), wordBytes, end ? [space.heapStart, end, end, space.heapStart] : [0, 0, 0, 0]);
    return 0;
  },
  0x18: function exit(request, process) {
    if (request.wordBytes === 8) return OPERATIONS[0x20](request, process);
    process.exit(request.parameter === APPLICATION_EXIT ? 0 : 1);
  },
  0x20: function exitWithStatus({ word }, process) {
    process.exit(word(0) === APPLICATION_EXIT ? word(1) : 1);
  },
  0x30: function elapsed({ parameter, wordBytes }, { memory, guest }) {
    const ticks = BigInt(guest.cycles());
    memory.writeArray(parameter, wordBytes, wordBytes === 8 ? [ticks] : [ticks, ticks >> 32n]);
    return 0;
  },
  0x31: function tickFrequency(_, { frequency }) {
    return frequency;
  },
};

export function serveSemihosting(process: Process, spec: SemihostingSpec): void {
  const { guest, memory } = process;
  const number = Number(guest.readRegister(spec.operation));
  const parameter = Number(guest.readRegister(spec.parameter));
  const wordBytes = process.machine.spec.registers[spec.parameter].bytes;
  const word = (index: number): number => memory.readElement(parameter, index, wordBytes);
  const text = (address: number, length: number): string =>
    new TextDecoder().decode(memory.read(word(address), word(length)));
  const result = orElse(process, -1, () => {
    if (number in OPERATIONS) return OPERATIONS[number]({ parameter, wordBytes, word, text }, process);
    process.warnOnce(`unknown semihosting call: 0x${number.toString(16)}`);
    throw new SystemError('ENOSYS');
  });
  if (result !== undefined) process.setRegister(spec.result, result);
}

/** Modes count through r, w and a in fours. Bit 1 is `+`, and bit 0 is `b`. */
function openMode(mode: number): OpenMode {
  const [kind, update] = ['rwa'[mode >> 2], (mode & 2) !== 0];
  const creates = kind !== 'r';
  return {
    read: !creates || update,
    write: creates || update,
    create: creates,
    truncate: kind === 'w',
    append: kind === 'a',
  };
}

/** Reads and writes give the number of bytes that they did not transfer. */
function shortfall(process: Process, length: number, transfer: () => number): number {
  return length - orElse(process, 0, transfer);
}

function orElse<T>(process: Process, failure: T, action: () => T): T {
  return attempt(action, (code) => {
    process.noteFailure(code);
    process.state.lastError = ERRORS[code];
    return failure;
  });
}
