import { GDB_SIGNALS, type GdbSignal } from '../../../contract/gdb-spec.js';
import type { PendingJump } from '../../../engines/core/control-flow.js';
import type { Ending } from '../../../engines/core/core.js';
import type { Simulator } from '../../../engines/simulator/simulator.js';
import { countsBefore } from '../position.js';

const MEMORY_FAULTS = ['fetch', 'load', 'store'];

interface Write {
  readonly memory: string;
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** What GDB's `load` has written. It outlasts a reset, as a board's flash does. */
export interface Download {
  readonly writes: readonly Write[];
  readonly entry: number;
}

/**
 * One run of the program under GDB. To the simulator a fault or a fatal signal is the end, but to GDB it is a stop: the
 * ending is taken back when GDB changes something or goes on, and holds only if GDB passes the signal to the program.
 */
export class Debuggee {
  /** As at the last stop. A change empties the pipeline, which moves the simulator's own count. */
  counts = { cycles: 0, instructions: 0 };
  private fatal: { readonly signal: number; readonly ending: Ending } | undefined;
  /** A delay slot that faulted, whose jumps are pending again if the run goes on from there. */
  private slot: { readonly pc: number; readonly jumps: readonly PendingJump[] } | undefined;
  /** GDB's writes to memory since the last stop. */
  private writes: Write[] = [];
  private stoppedAt: number;

  constructor(
    readonly simulator: Simulator,
    private downloaded?: Download,
  ) {
    for (const { memory, address, bytes } of downloaded?.writes ?? []) simulator.writeMemory(address, bytes, memory);
    if (downloaded) simulator.pc = downloaded.entry;
    this.stoppedAt = simulator.pc;
  }

  get pc(): number {
    const { ending } = this.simulator.core;
    return ending?.stop === 'fault' ? ending.fault.pc : this.simulator.pc;
  }

  set pc(address: number) {
    this.simulator.revive();
    this.simulator.pc = address;
  }

  /** Whether GDB has set the program counter since the last stop. */
  get hasJumped(): boolean {
    return this.pc !== this.stoppedAt;
  }

  /** The protocol has no packet for `load`. It shows as writes to memory that cover the program counter. */
  get download(): Download | undefined {
    const { pc, writes } = this;
    const { memories, codeMemory } = this.simulator.machine.spec;
    const { name, unitBytes } = memories[codeMemory];
    const covers = ({ memory, address, bytes }: Write): boolean =>
      memory === name && address <= pc && pc < address + bytes.length / unitBytes;
    if (!writes.some(covers)) return this.downloaded;
    // A patch of the next instruction covers it too, but leaves it where the run had come to.
    const isPatch = this.counts.instructions > 0 && !this.hasJumped;
    return isPatch ? this.downloaded : { writes, entry: pc };
  }

  writeRegister(name: string, value: bigint): void {
    this.simulator.revive();
    this.simulator.writeRegister(name, value);
  }

  writeMemory(address: number, bytes: Uint8Array, memory: string): void {
    this.simulator.revive();
    this.simulator.writeMemory(address, bytes, memory);
    this.writes.push({ memory, address, bytes });
  }

  /** Notes that the run has stopped. If it has ended by a fault or a signal, gives GDB's number for that. */
  stop(): number | undefined {
    const { core } = this.simulator;
    this.counts = countsBefore(this.simulator);
    this.stoppedAt = this.pc;
    const name = core.ending && this.signalOf(core.ending);
    if (!name) return undefined;
    this.fatal = { signal: GDB_SIGNALS[name], ending: core.ending! };
    if (core.ending!.stop === 'fault') this.slot = { pc: this.pc, jumps: core.flow.jumpsAtEnding };
    return this.fatal.signal;
  }

  /** If `signal` is the one that stopped the run, ends the run by it. Any other is not passed on. */
  diesOf(signal: number): boolean {
    if (signal !== this.fatal?.signal) return false;
    this.simulator.core.ending = this.fatal.ending;
    return true;
  }

  resume(): void {
    const { simulator, slot } = this;
    this.downloaded = this.download;
    this.writes = [];
    simulator.revive();
    if (slot?.pc !== simulator.pc) return;
    simulator.core.flow.jumps.push(...slot.jumps.map((jump) => ({ ...jump })));
    this.slot = undefined;
  }

  private signalOf(ending: Ending): GdbSignal | undefined {
    const { machine, host } = this.simulator;
    if (ending.stop === 'exit') return host.fatalSignal;
    const { kind } = ending.fault;
    const { signals = {} } = machine.host.gdb ?? {};
    if (Object.hasOwn(signals, kind)) return signals[kind];
    return MEMORY_FAULTS.includes(kind) ? 'SIGSEGV' : 'SIGILL';
  }
}
