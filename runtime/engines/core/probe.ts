import { fromLittleEndian } from '../../base/bytes.js';
import type { RegisterValue } from '../../state/registers.js';
import type { Access } from '../../timing/unit.js';
import type { Core } from './core.js';
import { Execution, ExecutionLog, type Bits, type ExecutionListener } from './execution.js';
import type { Flight, PendingStore } from './flight.js';
import { executionsOfMembers, isJoined } from './members.js';
import { Painter } from './painter.js';
import type { InstructionPicture, Observer } from './picture.js';

/**
 * Hears what the stage-by-stage interpreter does. It keeps a log of executions and, only while there are observers, has
 * a picture of each cycle made, which costs several times as much.
 */
export class Probe {
  private readonly log = new ExecutionLog();
  private painter: Painter | undefined = undefined;
  private readonly interlocked: boolean;
  /** Exposed: the freezes that will follow the present cycle. */
  private readonly stalls: { readonly by: Execution; readonly cycles: number }[] = [];
  private nextId = 0;

  /** The core has a probe for as long as somebody observes or listens. */
  static of(core: Core): Probe {
    return (core.probe ??= new Probe(core));
  }

  private constructor(private readonly core: Core) {
    this.interlocked = core.machine.spec.pipeline.kind === 'interlocked';
  }

  get draws(): boolean {
    return this.painter !== undefined;
  }

  /** Gives a function that ends this. */
  observe(observer: Observer): () => void {
    const painter = (this.painter ??= new Painter(this.core, (flight) => this.executionOf(flight).id));
    painter.observers.add(observer);
    return () => {
      painter.observers.delete(observer);
      if (painter.observers.size === 0 && this.painter === painter) this.painter = undefined;
      this.leaveIfUnused();
    };
  }

  /** Tells of each instruction that is not squashed. Gives a function that tells of the rest, and ends this. */
  listen(listener: ExecutionListener): () => void {
    const ofEachMember: ExecutionListener = (execution) =>
      isJoined(execution.bundle)
        ? executionsOfMembers(execution).forEach((each) => listener(each))
        : listener(execution);
    const hearer = this.interlocked && this.core.machine.assembly.bundles ? ofEachMember : listener;
    this.log.listeners.add(hearer);
    return () => {
      this.log.deliverAll();
      this.log.listeners.delete(hearer);
      this.leaveIfUnused();
    };
  }

  /** The run goes on from another cycle. */
  restart(): void {
    this.log.clear();
    this.painter?.restart();
  }

  launched(flight: Flight): void {
    flight.execution = new Execution(this, this.nextId, flight.site, flight.index);
    this.nextId += this.interlocked ? Math.max(flight.site.instructions.length, 1) : 1;
  }

  /** `flights` are oldest first. */
  beginCycle(flights: readonly Flight[]): void {
    if (!this.interlocked) for (const flight of flights) this.log.add(this.executionOf(flight));
    this.painter?.begin(flights);
  }

  /** Goes on with a cycle that may have begun unwatched. */
  resumeCycle(flights: readonly Flight[]): void {
    this.painter?.resume(flights);
  }

  /** The instruction before it has issued in this cycle, and this one has `joined` it or not. */
  paired(flight: Flight, joined: boolean): void {
    if (joined) this.executionOf(flight).paired = true;
    this.painter?.annotate(flight, { paired: joined });
  }

  /** `target` is undefined if the branch is expected not to be taken. */
  predicted(flight: Flight, target: number | undefined): void {
    this.painter?.annotate(flight, { prediction: { target } });
  }

  resolved(flight: Flight, target: number | undefined, wrong: boolean): void {
    const prediction = (this.executionOf(flight).prediction = { target, wrong });
    this.painter?.annotate(flight, { prediction });
  }

  note(flight: Flight, status: InstructionPicture['status'], cause?: number): void {
    this.painter?.note(flight, status, cause);
  }

  retired(flight: Flight, faulted: boolean): void {
    const execution = this.executionOf(flight);
    execution.complete = true;
    execution.faults = faulted;
    if (this.interlocked) this.log.add(execution);
    this.painter?.retired(flight, faulted);
  }

  wrote(flight: Flight, register: number): void {
    const { registers } = this.core;
    const write = { register, value: bitsOf(registers.get(register), registers.specs[register].bits) };
    this.executionOf(flight).addWrite(write);
    this.painter?.wrote(flight, write);
  }

  accessed(flight: Flight, { memory, address, bytes, value }: Access & Partial<PendingStore>): void {
    const stored = value === undefined ? undefined : bitsOf(value, 8 * bytes);
    const access = { memory, address, bytes, stored, member: flight.member };
    this.executionOf(flight).addAccess(access);
    this.painter?.accessed(flight, access);
  }

  endCycle(cycle: number): void {
    this.log.date(cycle);
    if (this.interlocked) this.log.deliverComplete();
    this.painter?.end(cycle);
  }

  /** Exposed: the instruction freezes the pipeline for this long after the present cycle. */
  stalled(flight: Flight, cycles: number): void {
    if (cycles > 0) this.stalls.push({ by: this.executionOf(flight), cycles });
  }

  /** Exposed: all the freezes that the last cycle has caused are known. */
  settleCycle(): void {
    for (const { by, cycles } of this.stalls) {
      this.log.postpone(by, cycles);
      this.painter?.expectFreeze(by.id, cycles);
    }
    this.dropStalls();
  }

  /** Exposed: no more freezes follow from what has run so far. */
  dropStalls(): void {
    while (this.stalls.length > 0) this.stalls.pop();
    this.log.deliverComplete();
  }

  frozen(first: number, cycles: number, cause: number): void {
    this.painter?.frozen(first, cycles, cause);
  }

  /** For an observer: the cycle that a stopped run is in or is about to start, also if earlier ones went unwatched. */
  glimpse(flights: readonly Flight[]): readonly InstructionPicture[] {
    return this.painter!.glimpse(flights);
  }

  private leaveIfUnused(): void {
    if (!this.painter && this.log.listeners.size === 0 && this.core.probe === this) this.core.probe = undefined;
  }

  /** An instruction that was launched unwatched has no record yet, or one that an earlier probe left. */
  private executionOf(flight: Flight): Execution {
    if (flight.execution?.recorder !== this) this.launched(flight);
    return flight.execution!;
  }
}

function bitsOf(value: RegisterValue, bits: number): Bits {
  if (typeof value === 'object') return BigInt.asUintN(bits, fromLittleEndian(value));
  if (typeof value === 'number' && bits <= 32) return (value << (32 - bits)) >>> (32 - bits);
  return BigInt.asUintN(bits, BigInt(value));
}
