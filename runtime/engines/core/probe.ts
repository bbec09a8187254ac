import { DATA_STALL } from '../../timing/counts.js';
import type { Access } from '../../timing/unit.js';
import { Execution, ExecutionLog, type Bits, type ExecutionListener } from './execution.js';
import type { Flight, PendingStore } from './flight.js';
import type { DecodedInstruction } from '../../contract/machine.js';
import type { RegisterAccess } from '../../contract/spec.js';
import type { Core } from './core.js';
import { fromLittleEndian } from '../../base/bytes.js';
import type { RegisterValue } from '../../state/registers.js';

/** An older instruction that a register's value comes from. */
export interface Dependence {
  readonly register: string;
  readonly id: number;
  readonly pc: number;
  /** Where that instruction is in this cycle. It is absent if that has retired, and its result is still on its way. */
  readonly stage?: number;
}

export interface AccessPicture {
  readonly memory: string;
  readonly address: number;
  readonly bytes: number;
  /** What a store writes. A load has none. */
  readonly stored?: bigint;
}

/** What one instruction does in one cycle. */
export interface InstructionPicture {
  /** Counts up in the order of fetching. */
  readonly id: number;
  readonly pc: number;
  /** The units of code that its bundle takes, and its position in that. */
  readonly size: number;
  readonly slot: number;
  /** Absent where nothing could be decoded. */
  readonly instruction: DecodedInstruction | undefined;
  readonly stage: number;
  /** `waits` for an operand, `holds` its stage, is `blocked` by the one ahead, or is `squashed` by an older one. */
  status: 'runs' | 'waits' | 'holds' | 'blocked' | 'squashed';
  /** Why it waits or holds: a cause of stalls. */
  cause?: string;
  /** It issues in this cycle, along with the instruction before it. */
  paired?: boolean;
  /** In the cycle in which the predictor guesses for it, and in the one in which it resolves: the guess. */
  prediction?: { readonly target: number | undefined; readonly wrong?: boolean };
  /** It is complete, and counts as executed. On an exposed pipeline that is so once it has no fragments left. */
  retires: boolean;
  /** It faulted, and does not count. */
  faults: boolean;
  waitsFor: readonly Dependence[];
  forwarded: readonly Dependence[];
  /** The writes that reach the register file. */
  readonly writes: { readonly register: string; readonly value: bigint }[];
  readonly accesses: AccessPicture[];
  /** Those that exist by the end of this stage. */
  temporaries: Readonly<Record<string, RegisterValue>>;
}

export interface CyclePicture {
  /** The cycles before this one. */
  readonly cycle: number;
  /** Why the whole pipeline stands still, if it does: a cause of stalls, or `busy` during an instruction's cost. */
  readonly frozen?: string;
  /** On an exposed pipeline: the `id` of the instruction whose cost or stall that is. A fetch's stall has none. */
  readonly frozenBy?: number;
  /** Oldest first. There are none while frozen. */
  readonly instructions: readonly InstructionPicture[];
}

export type Observer = (picture: CyclePicture) => void;

/** Turns what the stage-by-stage interpreter does into a log of executions and a picture of each cycle. */
export class Probe {
  private readonly observers = new Set<Observer>();
  private readonly log = new ExecutionLog();
  private readonly interlocked: boolean;
  private readonly stalls: { readonly by: Execution; readonly cycles: number }[] = [];
  /** Who freezes an exposed pipeline after the last cycle, in turn. */
  private readonly freezers: { readonly id: number; readonly until: number }[] = [];
  private nextId = 0;
  private pictures = new Map<Flight, InstructionPicture>();
  /** The last instruction to retire that wrote each cell. */
  private readonly writers = new Map<number, { id: number; pc: number }>();
  /** The first cycle that has not been shown. The interpreter replays a few when it must fetch again. */
  private unshown = 0;
  /** By id: the accesses of such a cycle, which go into the next picture. */
  private readonly unshownAccesses = new Map<number, AccessPicture[]>();

  /** The core has a probe for as long as somebody observes or listens. */
  static of(core: Core): Probe {
    return (core.probe ??= new Probe(core));
  }

  private constructor(private readonly core: Core) {
    this.interlocked = core.machine.spec.pipeline.kind === 'interlocked';
  }

  /** Pictures cost several times as much as the log, so they are made only for observers. */
  get draws(): boolean {
    return this.observers.size > 0;
  }

  /** Gives a function that ends this. */
  observe(observer: Observer): () => void {
    this.observers.add(observer);
    return () => {
      this.observers.delete(observer);
      this.leaveIfUnused();
    };
  }

  /** Tells of each instruction that is not squashed. Gives a function that tells of the rest, and ends this. */
  listen(listener: ExecutionListener): () => void {
    this.log.listeners.add(listener);
    return () => {
      this.log.deliverAll();
      this.log.listeners.delete(listener);
      this.leaveIfUnused();
    };
  }

  /** The run goes on from another cycle. */
  restart(): void {
    this.unshown = 0;
    this.writers.clear();
    this.log.clear();
    this.freezers.length = 0;
  }

  launched(flight: Flight): void {
    flight.execution = new Execution(this, this.nextId++, flight.site, flight.index);
  }

  /** `flights` are oldest first. */
  beginCycle(flights: readonly Flight[]): void {
    if (!this.interlocked) for (const flight of flights) this.log.add(this.executionOf(flight));
    if (!this.draws) return;
    this.pictures = new Map();
    for (const flight of flights) {
      const { pc, stage, site, index } = flight;
      const { id } = this.executionOf(flight);
      const decoded = site.instructions.at(index);
      const instruction = decoded && { opcode: decoded.opcode, operands: decoded.operands };
      this.pictures.set(flight, {
        id,
        pc,
        size: site.size,
        slot: index,
        instruction,
        stage,
        status: 'blocked',
        retires: false,
        faults: false,
        waitsFor: [],
        forwarded: [],
        writes: [],
        accesses: this.unshownAccesses.get(id) ?? [],
        temporaries: {},
      });
    }
    this.unshownAccesses.clear();
  }

  /** Goes on with a cycle that may have begun unwatched. */
  resumeCycle(flights: readonly Flight[]): void {
    if (!flights.some((flight) => this.pictures.has(flight))) this.beginCycle(flights);
  }

  paired(flight: Flight): void {
    this.annotate(flight, { paired: true });
  }

  /** `target` is undefined if the branch is expected not to be taken. */
  predicted(flight: Flight, target: number | undefined): void {
    this.annotate(flight, { prediction: { target } });
  }

  resolved(flight: Flight, target: number | undefined, wrong: boolean): void {
    this.annotate(flight, { prediction: { target, wrong } });
  }

  note(flight: Flight, status: InstructionPicture['status'], cause?: number): void {
    const picture = this.draws ? this.pictures.get(flight) : undefined;
    if (!picture) return;
    picture.status = status;
    if (cause !== undefined) picture.cause = this.core.timing.causes[cause];
    const instruction = flight.site.instructions.at(flight.index);
    if (!instruction || status === 'squashed') return;
    const { reads } = instruction.spec;
    if (status === 'waits' && cause === DATA_STALL) {
      const late = reads.filter((read) => this.isLate(flight, read));
      picture.waitsFor = this.dependences(flight, late);
    }
    if (status === 'runs') picture.forwarded = this.forwardedTo(flight, picture.stage);
    picture.temporaries = temporariesOf(flight, status === 'runs' ? picture.stage : picture.stage - 1);
  }

  retired(flight: Flight, faulted: boolean): void {
    const execution = this.executionOf(flight);
    execution.complete = true;
    execution.faults = faulted;
    if (this.interlocked) this.log.add(execution);
    const picture = this.draws ? this.pictures.get(flight) : undefined;
    if (!picture) return;
    picture.retires = !faulted;
    picture.faults = faulted;
    const { gives } = flight.site.interlocks;
    for (let i = 0; i < gives.length; i += 2) this.writers.set(gives[i], picture);
  }

  wrote(flight: Flight, register: number): void {
    const { registers } = this.core;
    const { name, bits } = registers.specs[register];
    const value = bitsOf(registers.get(register), bits);
    this.executionOf(flight).writes.push({ register, value });
    if (this.draws) this.pictures.get(flight)?.writes.push({ register: name, value: BigInt(value) });
  }

  accessed(flight: Flight, { memory, address, bytes, value }: Access & Partial<PendingStore>): void {
    const stored = value === undefined ? undefined : bitsOf(value, 8 * bytes);
    this.executionOf(flight).accesses.push({ memory, address, bytes, stored });
    if (!this.draws) return;
    const access = { memory: this.core.memories[memory].spec.name, address, bytes };
    this.pictures.get(flight)?.accesses.push(stored === undefined ? access : { ...access, stored: BigInt(stored) });
  }

  /** Exposed: the instruction freezes the pipeline for this long after the present cycle. */
  stalled(flight: Flight, cycles: number): void {
    if (cycles > 0) this.stalls.push({ by: this.executionOf(flight), cycles });
  }

  /** Exposed: the instructions in flight have completed in no time. */
  skipStalls(): void {
    this.stalls.length = 0;
    this.log.deliverComplete();
  }

  /** Exposed: all the freezes that the last cycle has caused are known. */
  settleCycle(): void {
    let until = this.core.cycles;
    this.freezers.length = 0;
    for (const { by, cycles } of this.stalls) {
      this.log.postpone(by, cycles);
      this.freezers.push({ id: by.id, until: (until += cycles) });
    }
    this.stalls.length = 0;
    this.log.deliverComplete();
  }

  /** The cycle that is under way, where a breakpoint has stopped it. */
  get current(): readonly InstructionPicture[] {
    return [...this.pictures.values()];
  }

  /**
   * The cycle that a stopped run is in or is about to start, also if the ones before were not watched. Those that
   * have not left the pipeline show as blocked, with the operands that they will be forwarded.
   */
  glimpse(flights: readonly Flight[]): readonly InstructionPicture[] {
    this.resumeCycle(flights);
    return [...this.pictures].map(([flight, picture]) => {
      if (!picture.instruction || picture.status !== 'blocked') return picture;
      const { stage } = picture;
      return { ...picture, forwarded: this.forwardedTo(flight, stage), temporaries: temporariesOf(flight, stage - 1) };
    });
  }

  endCycle(cycle: number): void {
    this.log.date(cycle);
    if (this.interlocked) this.log.deliverComplete();
    if (!this.draws) return;
    const instructions = this.current;
    this.pictures = new Map();
    this.show({ cycle, instructions });
  }

  frozen(first: number, cycles: number, cause: number): void {
    if (!this.draws) return;
    const frozen = this.core.timing.causes[cause] ?? 'busy';
    for (let cycle = first; cycle < first + cycles; cycle++) {
      const by = this.freezers.find(({ until }) => cycle < until);
      this.show({ cycle, frozen, ...(by && { frozenBy: by.id }), instructions: [] });
    }
  }

  private leaveIfUnused(): void {
    if (this.observers.size + this.log.listeners.size === 0 && this.core.probe === this) this.core.probe = undefined;
  }

  /** An instruction that was launched unwatched has no record yet, or one that an earlier probe left. */
  private executionOf(flight: Flight): Execution {
    if (flight.execution?.recorder !== this) this.launched(flight);
    return flight.execution!;
  }

  private annotate(flight: Flight, notes: Partial<InstructionPicture>): void {
    Object.assign(this.pictures.get(flight) ?? {}, notes);
  }

  private show(picture: CyclePicture): void {
    if (picture.cycle < this.unshown && !picture.instructions.some(({ retires, faults }) => retires || faults)) {
      for (const { id, accesses } of picture.instructions) this.unshownAccesses.set(id, accesses);
      return;
    }
    this.unshown = picture.cycle + 1;
    for (const observer of this.observers) observer(picture);
  }

  private forwardedTo(flight: Flight, stage: number): Dependence[] {
    const { kind, issueStage, forwarding } = this.core.machine.spec.pipeline;
    if (kind !== 'interlocked' || !forwarding || stage < issueStage) return [];
    const due = flight.site.instructions[flight.index].spec.reads.filter((read) => read.stage === stage);
    return this.dependences(flight, due).filter((from) => from.stage !== undefined);
  }

  /** Whether this is among the reads that are ready last. */
  private isLate({ operands, site }: Flight, { register, operand }: RegisterAccess): boolean {
    const { registers } = this.core;
    const { scoreboard } = this.core.timing.clock;
    const { needs } = site.interlocks;
    const own = registers.layout.cellsOf[register ?? operands[operand!]];
    const ticks = needs.flatMap((cell, i) =>
      i % 2 === 0 ? [{ cell, tick: Math.ceil((scoreboard.readyAt[cell] - needs[i + 1]) / scoreboard.phases) }] : [],
    );
    const latest = Math.max(...ticks.map(({ tick }) => tick));
    return ticks.some(({ cell, tick }) => tick === latest && own.includes(cell));
  }

  private dependences(flight: Flight, reads: readonly RegisterAccess[]): Dependence[] {
    const { specs, cellsOf } = this.core.registers.layout;
    const older = [...this.pictures].filter(
      ([, { id, status }]) => id < this.executionOf(flight).id && status !== 'squashed',
    );
    const registers = new Set(reads.map(({ register, operand }) => register ?? flight.operands[operand!]));
    return [...registers].flatMap((register) => {
      const cells = cellsOf[register];
      const gives = ([{ site }]: [Flight, InstructionPicture]): boolean =>
        site.interlocks.gives.some((cell, i) => i % 2 === 0 && cells.includes(cell));
      const inFlight = older.findLast(gives)?.[1];
      const writer = inFlight ?? this.writers.get(cells[0]);
      return writer ? [{ register: specs[register].name, id: writer.id, pc: writer.pc, stage: inFlight?.stage }] : [];
    });
  }
}

function bitsOf(value: RegisterValue, bits: number): Bits {
  if (typeof value === 'object') return BigInt.asUintN(bits, fromLittleEndian(value));
  if (typeof value === 'number' && bits <= 32) return (value << (32 - bits)) >>> (32 - bits);
  return BigInt.asUintN(bits, BigInt(value));
}

/** Those that outlive the stage that makes them, and exist by the end of stage `made`. */
function temporariesOf(flight: Flight, made: number): Record<string, RegisterValue> {
  return Object.fromEntries(
    flight.site.instructions[flight.index].spec.temporaries.flatMap(({ name, holder, firstStage, lastStage }, i) =>
      firstStage <= made && lastStage > firstStage && flight[holder][i] !== undefined
        ? [[name, flight[holder][i]]]
        : [],
    ),
  );
}
