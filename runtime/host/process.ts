import type { Machine } from '../contract/machine.js';
import type { AddressSpace } from './address-space.js';
import type { ErrorName } from './constants.js';
import { Descriptors } from './descriptors.js';
import type { Guest } from './guest.js';
import type { HostIo } from './io.js';
import { Terminal } from './terminal.js';
import { UserMemory } from './user-memory.js';

export const PROCESS_ID = 1000;
export const USER_ID = 1000;
/** Every run starts on 1 January 2020. */
export const START_SECONDS = 1_577_836_800;
const SIGPIPE = 13;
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
    this.descriptors = new Descriptors(io, this.terminal);
    this.frequency = machine.host.frequency ?? DEFAULT_FREQUENCY;
  }

  setRegister(register: number, value: number | bigint): void {
    const { bits } = this.machine.spec.registers[register];
    this.guest.writeRegister(register, BigInt.asUintN(bits, BigInt(value)));
  }

  exit(status: number): void {
    this.guest.exit(status & 0xff);
  }

  /** Like a process whose reader has gone, a guest that cannot write its output ends quietly. */
  noteFailure(code: ErrorName): void {
    if (code === 'EPIPE') this.exit(128 + SIGPIPE);
  }

  /** The time since the start, by the cycle count. */
  nanoseconds(): bigint {
    const running = (BigInt(this.guest.cycles()) * 1_000_000_000n) / BigInt(this.frequency);
    return running + BigInt(this.state.sleptMicroseconds) * 1000n;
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
