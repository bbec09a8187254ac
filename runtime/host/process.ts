import type { Machine } from '../contract/machine.js';
import type { AddressSpace } from './address-space.js';
import { CONSTANTS, SIGNALS, type Constants, type ErrorName, type SignalName } from './constants.js';
import { Descriptors } from './descriptors.js';
import type { Guest } from './guest.js';
import { attempt, type FileStatus, type HostIo } from './io.js';
import { Terminal } from './terminal.js';
import { UserMemory } from './user-memory.js';

export const PROCESS_ID = 1000;
export const USER_ID = 1000;
/** Every run starts on 1 January 2020. */
export const START_SECONDS = 1_577_836_800;
const [SIG_DFL, SIG_IGN] = [0, 1];
const HARMLESS_SIGNALS: readonly SignalName[] = ['SIGCHLD', 'SIGCONT', 'SIGURG', 'SIGWINCH'];
const DEFAULT_FREQUENCY = 100_000_000;

export interface ProcessState {
  /** Time that the guest has slept, which takes no cycles. */
  sleptMicroseconds: number;
  randomDraws: number;
  warnings: string[];
  umask: number;
  /** Semihosting's last error, and its place in the features file. */
  lastError: number;
  featuresPosition: number;
  /** The byte order of C I/O parameters, once a request has shown it. */
  cioOrder?: 'little' | 'big';
  signals: { actions: Record<number, { handler: number; bytes: number[] }>; blocked: number[]; pending: number[] };
  /** The signal that ended the process, if one did and it has a name. */
  fatalSignal?: SignalName;
  /** When the last `alarm` is due, in seconds since the start. */
  alarmSeconds?: number;
  /** By inode, the times that the guest gave a file. The host's own time of access would keep runs from repeating. */
  fileTimes?: Record<number, { accessed: number; modified: number }>;
  /** The halves of a `tohost` command that have arrived, and the cycle at which it runs without the other. */
  tohost: { low?: number; high?: number; deadline?: number };
}

/** What the services share: the running program and its resources. */
export class Process {
  readonly memory: UserMemory;
  readonly terminal: Terminal;
  readonly descriptors: Descriptors;
  readonly frequency: number;
  state: ProcessState = {
    sleptMicroseconds: 0,
    randomDraws: 0,
    warnings: [],
    umask: 0o022,
    lastError: 0,
    featuresPosition: 0,
    signals: { actions: {}, blocked: [], pending: [] },
    tohost: {},
  };

  constructor(
    readonly machine: Machine,
    readonly guest: Guest,
    readonly space: AddressSpace,
    /** The program's name, then its arguments. */
    readonly commandLine: readonly string[],
    private readonly io: HostIo,
  ) {
    this.memory = new UserMemory(guest.memory);
    this.terminal = new Terminal(io);
    this.descriptors = new Descriptors(io, this.terminal, guest.memory, (length) => this.randomBytes(length));
    this.frequency = machine.host.frequency ?? DEFAULT_FREQUENCY;
  }

  setRegister(register: number, value: number | bigint): void {
    const { bits } = this.machine.spec.registers[register];
    this.guest.writeRegister(register, BigInt.asUintN(bits, BigInt(value)));
  }

  exit(status: number, signal?: SignalName): void {
    this.state.fatalSignal = signal;
    attempt(
      () => this.descriptors.mappings.save(),
      (code) => this.warnOnce(`a mapped file could not be written: ${code}`),
    );
    this.guest.exit(status & 0xff);
  }

  /** Sends the process a signal, numbered as in `constants`. It is blocked, ignored or fatal. */
  raise(signal: number, constants: Constants): void {
    const { actions, blocked, pending } = this.state.signals;
    const handler = actions[signal]?.handler ?? SIG_DFL;
    const name = (Object.keys(SIGNALS) as SignalName[]).find((name) => constants[name] === signal);
    if (blocked.includes(signal) && name !== 'SIGKILL') {
      if (!pending.includes(signal)) pending.push(signal);
    } else if (handler === SIG_DFL) {
      if (!HARMLESS_SIGNALS.some((harmless) => constants[harmless] === signal)) this.exit(128 + signal, name);
    } else if (handler !== SIG_IGN) {
      this.warnOnce(`the handler of signal ${signal} was skipped: signal handlers are not simulated`);
    }
  }

  /** Like a process whose reader has gone, a guest that cannot write its output gets `SIGPIPE`. */
  noteFailure(code: ErrorName, constants: Constants = CONSTANTS): void {
    if (code === 'EPIPE') this.raise(constants.SIGPIPE, constants);
    if (code === 'EDEADLK') this.warnOnce('a call that would wait for ever failed with EDEADLK: the process is alone');
  }

  /** The time since the start, asleep or not. */
  nanoseconds(): bigint {
    return this.runningNanoseconds() + BigInt(this.state.sleptMicroseconds) * 1000n;
  }

  /** The processor's time, by the cycle count. */
  runningNanoseconds(): bigint {
    return (BigInt(this.guest.cycles()) * 1_000_000_000n) / BigInt(this.frequency);
  }

  /** Moves the clocks on, at no cost in cycles or real time. */
  sleep(nanoseconds: bigint): void {
    if (nanoseconds > 0n) this.state.sleptMicroseconds += Number((nanoseconds + 999n) / 1000n);
  }

  /** The time that the guest gave a file, unless that has changed since. */
  accessTime({ inode, modified }: FileStatus): number {
    const given = this.state.fileTimes?.[inode];
    return given?.modified === modified ? given.accessed : modified;
  }

  /** 32 bits that depend only on the cycle count and the draws so far. */
  random(): number {
    let bits = (this.guest.cycles() + Math.imul(++this.state.randomDraws, 0x9e3779b9)) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  randomBytes(length: number): Uint8Array {
    return new Uint8Array(length).map(() => this.random());
  }

  warnOnce(message: string): void {
    const { warnings } = this.state;
    // A guest that has lost its way can make a new unknown call in every cycle.
    if (warnings.length >= 100 || warnings.includes(message)) return;
    warnings.push(message);
    this.io.warn?.(message);
  }
}
