import { DATA_STALL } from '../../timing/counts.js';
import type { Core } from './core.js';
import { Dependences } from './dependences.js';
import type { MemoryAccess, RegisterWrite } from './execution.js';
import type { Flight } from './flight.js';
import { isJoined, picturesOfMembers, temporariesOf } from './members.js';
import type { AccessPicture, CyclePicture, InstructionPicture, Observer } from './picture.js';

/** Makes a picture of each cycle from what a probe hears, and shows it to the observers. */
export class Painter {
  readonly observers = new Set<Observer>();
  /** Those of the cycle that is under way, oldest first. */
  private readonly pictures = new Map<Flight, InstructionPicture>();
  private readonly dependences: Dependences;
  /** Who freezes an exposed pipeline after the last cycle, in turn. */
  private freezers: { readonly id: number; readonly until: number }[] = [];
  /** The first cycle that has not been shown. The interpreter replays a few when it must fetch again. */
  private unshown = 0;
  /** By id: the accesses of such a cycle, which go into the next picture. */
  private readonly unshownAccesses = new Map<number, AccessPicture[]>();
  private readonly memberOf = new WeakMap<AccessPicture, number>();

  constructor(
    private readonly core: Core,
    private readonly idOf: (flight: Flight) => number,
  ) {
    this.dependences = new Dependences(core, this.pictures);
  }

  restart(): void {
    this.unshown = 0;
    this.freezers = [];
    this.pictures.clear();
    this.dependences.clear();
  }

  begin(flights: readonly Flight[]): void {
    this.pictures.clear();
    this.freezers = [];
    for (const flight of flights) {
      const { pc, stage, site, index } = flight;
      const id = this.idOf(flight);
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

  resume(flights: readonly Flight[]): void {
    if (!flights.some((flight) => this.pictures.has(flight))) this.begin(flights);
  }

  annotate(flight: Flight, notes: Partial<InstructionPicture>): void {
    Object.assign(this.pictures.get(flight) ?? {}, notes);
  }

  note(flight: Flight, status: InstructionPicture['status'], cause: number | undefined): void {
    const picture = this.pictures.get(flight);
    if (!picture) return;
    picture.status = status;
    if (cause !== undefined) picture.cause = this.core.timing.causes[cause];
    if (!picture.instruction || status === 'squashed') return;
    if (status === 'waits' && cause === DATA_STALL) picture.waitsFor = this.dependences.awaitedBy(flight);
    if (status === 'runs') picture.forwarded = this.dependences.forwardedTo(flight, picture.stage);
    picture.temporaries = temporariesOf(
      flight,
      flight.instruction,
      status === 'runs' ? picture.stage : picture.stage - 1,
    );
  }

  retired(flight: Flight, faulted: boolean): void {
    const picture = this.pictures.get(flight);
    if (!picture) return;
    picture.retires = !faulted;
    picture.faults = faulted;
    this.dependences.retired(flight, picture);
  }

  wrote(flight: Flight, { register, value }: RegisterWrite): void {
    this.pictures
      .get(flight)
      ?.writes.push({ register: this.core.registers.specs[register].name, value: BigInt(value) });
  }

  accessed(flight: Flight, { memory, address, bytes, stored, member }: MemoryAccess): void {
    const access = { memory: this.core.memories[memory].spec.name, address, bytes };
    const picture = stored === undefined ? access : { ...access, stored: BigInt(stored) };
    if (member > 0) this.memberOf.set(picture, member);
    this.pictures.get(flight)?.accesses.push(picture);
  }

  end(cycle: number): void {
    const instructions = [...this.pictures].flatMap(([flight, picture]) => this.ofEachMember(flight, picture));
    this.pictures.clear();
    const mispredicted = instructions.find(({ prediction, status }) => prediction?.wrong && status !== 'squashed');
    for (const picture of mispredicted ? instructions : [])
      if (picture.status === 'squashed' && picture.id > mispredicted!.id) picture.wrongPath = true;
    this.show({ cycle, instructions });
  }

  /** Exposed: after the freezes that are expected already, this instruction causes one. */
  expectFreeze(id: number, cycles: number): void {
    this.freezers.push({ id, until: (this.freezers.at(-1)?.until ?? this.core.cycles) + cycles });
  }

  frozen(first: number, cycles: number, cause: number): void {
    const frozen = this.core.timing.causes[cause] ?? 'busy';
    // An interlocked pipeline freezes part-way through a cycle, for the instruction that is next to retire.
    const retiring = [...this.pictures.values()].find(({ retires, faults }) => !retires && !faults);
    for (let cycle = first; cycle < first + cycles; cycle++) {
      const by = this.freezers.find(({ until }) => cycle < until) ?? (this.isInterlocked ? retiring : undefined);
      this.show({ cycle, frozen, ...(by && { frozenBy: by.id }), instructions: [] });
    }
  }

  /** Those that have not left the pipeline show as blocked, with the operands that they will be forwarded. */
  glimpse(flights: readonly Flight[]): readonly InstructionPicture[] {
    this.resume(flights);
    return [...this.pictures].flatMap(([flight, picture]) => {
      if (!picture.instruction || picture.status !== 'blocked') return this.ofEachMember(flight, picture);
      const forwarded = this.dependences.forwardedTo(flight, picture.stage);
      const temporaries = temporariesOf(flight, flight.instruction, picture.stage - 1);
      return this.ofEachMember(flight, { ...picture, forwarded, temporaries });
    });
  }

  private ofEachMember(flight: Flight, picture: InstructionPicture): InstructionPicture | InstructionPicture[] {
    if (!isJoined(flight.site)) return picture;
    return picturesOfMembers(picture, flight, this.core.registers.specs, (access) => this.memberOf.get(access) ?? 0);
  }

  private get isInterlocked(): boolean {
    return this.core.machine.spec.pipeline.kind === 'interlocked';
  }

  private show(picture: CyclePicture): void {
    if (picture.cycle < this.unshown && !picture.instructions.some(({ retires, faults }) => retires || faults)) {
      for (const { id, accesses } of picture.instructions) this.unshownAccesses.set(id, accesses);
      return;
    }
    this.unshown = picture.cycle + 1;
    for (const observer of this.observers) observer(picture);
  }
}
