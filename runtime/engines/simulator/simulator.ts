import { Emulator, type EmulatorOptions } from '../compiled/emulator.js';
import { checkSnapshot, restoreRun, saveRun, type Snapshot } from './snapshot.js';
import { upgradeSnapshot } from './snapshot-upgrade.js';
import { checkFormat } from '../../contract/format.js';
import type { Break, WatchKind } from '../core/stops.js';
import type { Guest } from '../../host/guest.js';
import { Host, type HostOptions } from '../../host/bindings/host.js';
import { InputError } from '../../base/diagnostic.js';
import { suggest } from '../../base/suggest.js';
import { EarlyInterpreter } from '../early/early.js';
import { ExposedInterpreter } from '../reference/exposed.js';
import { InterlockedInterpreter } from '../reference/interlocked.js';
import type { Interpreter } from '../core/interpreter.js';
import type { Bundle, Machine } from '../../contract/machine.js';
import { FunctionMap } from '../../state/functions.js';
import type { Observer } from '../core/picture.js';
import { Probe } from '../core/probe.js';
import { profileOf, type Profile } from './profile.js';
import { interpretedReport, reportOf, type EngineName, type Report, type Stop } from './report.js';
import type { ProgramImage } from '../../contract/image.js';
import { Core, type CoreOptions } from '../core/core.js';
import type { Device, GuestMemory } from '../../state/memory.js';

export interface SimulatorOptions extends CoreOptions, EmulatorOptions, HostOptions {
  readonly engine?: EngineName;
}

/** The interpreters ask `shouldStop` as they go. Compiled code cannot, so it is left after this many cycles. */
const MOST_UNASKED_CYCLES = 2 ** 26;

/** One program on one machine. */
export class Simulator {
  /** @internal */
  readonly core: Core;
  /** @internal */
  readonly staged: ExposedInterpreter | InterlockedInterpreter;
  /** @internal */
  readonly emulator: Emulator | undefined;
  /** @internal */
  readonly host: Host;
  private readonly engineName: EngineName;
  private readonly engine: Pick<Interpreter, 'run'>;
  private readonly functions: FunctionMap;
  private alarm: { readonly cycle: number; readonly handler: () => void } | undefined;
  private broke: Break | undefined;
  private seconds = 0;
  private running = false;
  private disposed = false;

  constructor(
    readonly machine: Machine,
    readonly image: ProgramImage,
    options: SimulatorOptions = {},
  ) {
    checkFormat(machine);
    const { name, pipeline, codeMemory } = machine.spec;
    const interlocked = pipeline.kind === 'interlocked';
    this.engineName = options.engine ?? 'compiled';
    if (this.engineName === 'early' && !interlocked) {
      throw InputError.of(`the early engine needs an interlocked pipeline, which ${name} does not have`);
    }
    const core = (this.core = refusing(() => new Core(machine, image, options)));
    refusing(() => this.loadSegments());
    this.functions = new FunctionMap(image, codeMemory);

    const callHost = (binding: string): void => {
      this.host.call(binding);
      core.stopIfAsked();
    };
    const staged = interlocked ? new InterlockedInterpreter(core, callHost) : new ExposedInterpreter(core, callHost);
    this.staged = staged;
    const quick = staged instanceof InterlockedInterpreter ? new EarlyInterpreter(core, staged) : staged;
    this.emulator =
      this.engineName === 'compiled' ? new Emulator(core, staged, quick, this.functions, options) : undefined;
    this.engine = this.emulator ?? (this.engineName === 'early' ? quick : staged);
    this.host = new Host(machine, this.guest(), image, options);
  }

  get cycles(): number {
    return this.core.cycles;
  }

  /** The address of the next instruction. Setting it drops any pending jump. */
  get pc(): number {
    return this.staged.pc;
  }

  set pc(address: number) {
    if (address === this.pc) return;
    this.beforeChange();
    this.staged.goTo(address >>> 0);
    this.core.stops.passed = true;
  }

  /** Why the last run gave `break`. */
  get lastBreak(): Break | undefined {
    return this.broke;
  }

  /** Runs until the next bundle is about to execute, or for at most `cycles` cycles. */
  step(cycles = Infinity): Stop | 'break' {
    const { stops } = this.core;
    // At the start, the first bundle is already the next one.
    if (this.core.cycles === 0 && !this.broke) stops.passed = true;
    stops.pending ??= { reason: 'step' };
    const stop = this.run(cycles);
    if (stops.pending?.reason === 'step') stops.pending = undefined;
    return stop;
  }

  /** Runs for at most `cycles` more cycles. `break` means a breakpoint or a watchpoint. */
  run(cycles = Infinity): Stop | 'break' {
    const { core } = this;
    if (this.disposed || this.running) throw new Error(`the simulator is ${this.running ? 'running' : 'disposed'}`);
    const start = performance.now();
    this.running = true;
    try {
      return this.runUntil(core.cycles + Math.floor(cycles));
    } finally {
      this.running = false;
      this.seconds += (performance.now() - start) / 1000;
    }
  }

  report(): Report {
    const { compiledCycles = 0, blocks = 0, duplicates = 0, translateSeconds = 0 } = this.emulator?.statistics ?? {};
    const runSeconds = Math.max(this.seconds - translateSeconds, 0);
    const engine = { name: this.engineName, compiledCycles, blocks, duplicates, translateSeconds, runSeconds };
    const interpreted = this.emulator && interpretedReport(this.emulator.interpreter.all, this.functions);
    return reportOf(this.core, this.functions, interpreted ? { ...engine, interpreted } : engine);
  }

  /** Cycles and calls by function and by path of calls. It needs the `profile` option. */
  profile(): Profile {
    const { calls, cycles } = this.core;
    if (!calls) throw new Error('a profile needs the profile option');
    return profileOf(calls, this.functions, cycles);
  }

  /** A register's bits, unsigned. */
  readRegister(name: string): bigint {
    const { registers } = this.core;
    const register = this.registerNamed(name);
    return registers.toBits(register, registers.get(register));
  }

  writeRegister(name: string, value: bigint): void {
    const { registers } = this.core;
    const register = this.registerNamed(name);
    this.beforeChange();
    if (!registers.constant[register]) registers.put(register, registers.fromBits(register, value));
  }

  /** A copy of `size` units. */
  readMemory(address: number, size: number, name?: string): Uint8Array {
    return this.mapped(address, size, name).read(address, size);
  }

  /** Writes whole units, also where the guest cannot. */
  writeMemory(address: number, bytes: Uint8Array, name?: string): void {
    const memory = this.mapped(address, Math.ceil(bytes.length / this.memory(name).unitBytes), name);
    this.beforeChange();
    memory.write(address, bytes);
  }

  /** Pauses each run before the bundle at `address`, whenever `condition` holds there. */
  setBreakpoint(address: number, condition: () => boolean = () => true): void {
    this.core.stops.setBreakpoint(address >>> 0, condition);
  }

  clearBreakpoint(address: number): void {
    this.core.stops.setBreakpoint(address >>> 0, undefined);
  }

  /** Pauses each run after an instruction that accesses these units of memory. Gives a function that ends this. */
  watch(address: number, size: number, kind: WatchKind = 'write', name?: string): () => void {
    const { stops, memories } = this.core;
    const memory = this.memory(name);
    const watchpoint = { memory: memories.indexOf(memory), address, size, kind };
    this.keepOffFastPath(memory, address, size);
    stops.watchpoints.add(watchpoint);
    return () => {
      stops.watchpoints.delete(watchpoint);
      memory.unwatch(
        address,
        size,
        [...stops.watchpoints].filter((other) => other.memory === watchpoint.memory),
      );
    };
  }

  /** Shows `observer` every cycle, which makes runs interpret stage by stage. Gives a function that ends this. */
  observe(observer: Observer): () => void {
    return Probe.of(this.core).observe(observer);
  }

  /** The whole state, with the pipeline in flight, as JSON data. Devices, breakpoints and open files are not in it. */
  save(): Snapshot {
    return saveRun(this.core, this.staged, this.host);
  }

  /** Takes a snapshot of the same machine and program, made with the same timing options on any engine. */
  restore(snapshot: Snapshot): void {
    const upgraded = upgradeSnapshot(snapshot, this.machine);
    checkSnapshot(this.core, upgraded);
    const restore = (from: Snapshot): void => {
      this.emulator?.discard();
      this.alarm = this.broke = undefined;
      this.core.probe?.restart();
      restoreRun(this.core, this.staged, this.host, from);
    };
    const before = this.save();
    try {
      restore(upgraded);
    } catch (error) {
      restore(before);
      throw error instanceof InputError ? error : InputError.of('the snapshot is damaged');
    }
  }

  /**
   * A memory by name, or the data memory.
   * @internal
   */
  memory(name?: string): GuestMemory {
    const { memories, dataMemory } = this.machine.spec;
    const names = memories.map((memory) => memory.name);
    if (name !== undefined && !names.includes(name)) {
      throw InputError.of(`there is no memory \`${name}\``, undefined, ...suggest(name, names));
    }
    return this.core.memories[name === undefined ? dataMemory : names.indexOf(name)];
  }

  /**
   * Takes back the run's ending, for a debugger. An instruction that faulted is the next one again.
   * @internal
   */
  revive(): void {
    const { core, staged } = this;
    const { ending } = core;
    if (!ending) return;
    core.ending = undefined;
    if (staged instanceof ExposedInterpreter) staged.ending = undefined;
    this.beforeChange();
    if (ending.stop === 'fault') staged.goTo(ending.fault.pc);
    core.stops.passed = true;
  }

  /** Sends the guest's loads and stores in a range of data memory to `device`. */
  mapDevice(address: number, size: number, device: Device): void {
    const memory = this.memory();
    memory.devices.push({ address, size, device });
    this.keepOffFastPath(memory, address, size);
  }

  /** Closes the guest's files and frees its memory for the next simulator. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.host.close();
    this.emulator?.dispose();
    this.core.dispose();
  }

  /** The bundles in the pipeline, oldest first, each with the stage that it runs next. */
  inFlight(): { readonly stage: number; readonly bundle: Bundle }[] {
    // Each instruction of a bundle may have a flight of its own.
    const firsts = this.staged.flights.filter(
      ({ stage, index }, i, flights) => i === 0 || flights[i - 1].stage !== stage || flights[i - 1].index >= index,
    );
    return firsts.map(({ stage, site: { address, size, instructions } }) => ({
      stage,
      bundle: { address, size, instructions },
    }));
  }

  private runUntil(limit: number): Stop | 'break' {
    const { core } = this;
    for (;;) {
      const engine = core.probe || core.stops.pending ? this.staged : this.engine;
      if (core.shouldStop?.()) limit = Math.min(limit, core.cycles);
      const unasked = core.shouldStop && engine === this.emulator ? MOST_UNASKED_CYCLES : Infinity;
      core.limit = Math.min(limit, core.cycles + unasked, this.alarm?.cycle ?? Infinity);
      const pause = engine.run();
      if (pause === 'ended') return core.ending!.stop;
      if (pause === 'break') {
        this.running = false;
        this.broke = core.stops.take(this.pc);
        this.running = true;
        if (this.broke) return 'break';
        continue;
      }
      if (!this.alarm || core.cycles < this.alarm.cycle) {
        if (core.cycles >= limit) return 'limit';
        continue;
      }
      const { handler } = this.alarm;
      this.alarm = undefined;
      this.running = false;
      handler();
      this.running = true;
    }
  }

  private beforeChange(): void {
    // A device that changes something acts as part of the instruction that reached it.
    if (this.staged instanceof InterlockedInterpreter && !this.running) this.staged.drain();
  }

  private keepOffFastPath(memory: GuestMemory, address: number, size: number): void {
    if (!memory.watched && memory.spec.size !== undefined) this.emulator?.discard();
    memory.watch(address, size);
  }

  private mapped(address: number, size: number, name: string | undefined): GuestMemory {
    const memory = this.memory(name);
    if (memory.canRead(address, size)) return memory;
    throw InputError.of(
      `${memory.spec.name} has nothing mapped at some of the ${size} units from 0x${address.toString(16)}`,
    );
  }

  private registerNamed(name: string): number {
    const { byName } = this.core.registers.layout;
    const register = byName.get(name.toLowerCase());
    if (register !== undefined) return register;
    throw InputError.of(`there is no register \`${name}\``, undefined, ...suggest(name, byName.keys()));
  }

  private loadSegments(): void {
    // Where a granule is shared, the writable segment decides.
    const segments = this.image.segments.toSorted((a, b) => Number(a.writable) - Number(b.writable));
    for (const { memory: index, address, size, bytes, writable } of segments) {
      const memory = this.core.memories[index];
      if (address + size > memory.limit) {
        const range = `0x${address.toString(16)} to 0x${(address + size).toString(16)}`;
        throw new RangeError(
          `the program takes ${range}, but ${memory.spec.name} ends at 0x${memory.limit.toString(16)}`,
        );
      }
      if (memory.spec.size === undefined) memory.map(address, size, writable);
      memory.write(address, bytes);
    }
  }

  /** During a run the host acts as part of the instruction that called it; before one, directly. */
  private guest(): Guest {
    const { core, staged } = this;
    const { registers } = core;
    const { datapath } = staged;
    return {
      memory: this.memory(),
      readRegister: (register) => registers.toBits(register, registers.get(register)),
      writeRegister: (register, bits): void => {
        const value = registers.fromBits(register, bits);
        if (this.running) datapath.writeAny(register, value);
        else if (!registers.constant[register]) registers.put(register, value);
      },
      cycles: () => (this.running ? staged.synchronise() : core.cycles),
      exit: (status): void => {
        if (this.running) datapath.halt(status);
        else core.ending ??= { stop: 'exit', status };
      },
      setAlarm: (cycle, handler): void => {
        this.alarm = { cycle, handler };
        core.limit = Math.min(core.limit, cycle);
      },
      onIssue: (address, handler): void => {
        core.stops.hooks.set(address, () => {
          handler();
          core.stopIfAsked();
        });
        core.code.setBarrier(address, true);
      },
      mapDevice: (address, size, device) => this.mapDevice(address, size, device),
    };
  }
}

/** Turns a size or an address that cannot be had into a plain error. */
function refusing<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof RangeError ? InputError.of(error.message) : error;
  }
}
