import { empty } from '../../base/lists.js';
import { FREE_REDIRECT, type Redirect } from '../../timing/redirects.js';
import { extraCost } from '../../timing/timing.js';
import type { Access, Stall } from '../../timing/unit.js';
import type { Site } from '../core/site.js';
import type { Core, Ending } from '../core/core.js';
import { Abandon, Datapath, type Pipeline } from '../core/datapath.js';
import { Flight, mostTemporaries } from '../core/flight.js';
import { NOWHERE, type HostCall, type Interpreter, type Pause } from '../core/interpreter.js';

/** Interprets an exposed pipeline, where nothing waits. A machine with no pipeline is one with a single stage. */
export class ExposedInterpreter implements Interpreter, Pipeline {
  readonly datapath: Datapath;
  /** Oldest first. Each has a fragment still to run. */
  readonly flights: Flight[] = [];
  /** The bundle that issues once its fetch stalls have passed. */
  fetched: Site | undefined = undefined;
  /** Nothing more issues, and the run ends this way when the pipeline is empty. */
  ending: Ending | undefined = undefined;
  private readonly spare: Flight[] = [];
  private readonly accesses: Access[] = [];
  private readonly stalls: Stall[] = [];
  private readonly phases: number;
  private readonly temporaries: number;
  /** Traces lay the stalls of a cycle's accesses on this instruction. */
  private lastToAccess: Flight | undefined = undefined;
  private opensLoop: Flight['opensLoop'] = undefined;

  constructor(
    private readonly core: Core,
    readonly callHost: HostCall,
  ) {
    this.datapath = new Datapath(core, this);
    this.phases = core.machine.spec.pipeline.phases.length;
    this.temporaries = mostTemporaries(core.machine);
  }

  run(): Pause {
    return this.runCycles(false, NOWHERE);
  }

  runToBoundary(awaited: number): Pause {
    return this.runCycles(true, awaited);
  }

  synchronise(): number {
    return this.datapath.current.stalls.reduce((sum, { cycles }) => sum + cycles, this.core.cycles);
  }

  instructionsBefore(): number {
    const { flights, datapath } = this;
    const sinceOwn = flights.filter(({ stage }) => stage <= datapath.current.stage);
    return this.core.countInstructions() - sinceOwn.length;
  }

  /** Nothing is squashed: every instruction that has been fetched is a delay slot. */
  redirectFrom(): Redirect {
    return FREE_REDIRECT;
  }

  /** The address of the bundle that issues next. */
  get pc(): number {
    return this.core.flow.pc;
  }

  goTo(address: number): void {
    this.core.flow.goTo(address);
    this.fetched = undefined;
  }

  /** Puts an instruction in flight, behind those that already are. */
  launch(site: Site, index: number): Flight {
    const flight = this.spare.pop() ?? new Flight(this.temporaries);
    flight.begin(site, index);
    this.flights.push(flight);
    this.core.probe?.launched(flight);
    return flight;
  }

  /** Forgets the instructions in flight, which another engine has taken. */
  abandonFlights(): void {
    this.spare.push(...this.flights.splice(0));
  }

  private runCycles(pauses: boolean, awaited: number): Pause {
    const { core } = this;
    let arrived = false;
    let moved = false;
    for (;;) {
      if (core.freezes.length > 0) core.thaw();
      if (this.ending && this.flights.length === 0 && core.freezes.length === 0) core.ending = this.ending;
      if (core.ending) return 'ended';
      core.stopIfAskedNowAndThen();
      if (core.cycles >= core.limit) return 'limit';
      if (
        pauses &&
        moved &&
        core.cycles >= core.handsOverFrom &&
        !this.ending &&
        !this.fetched &&
        !core.stops.pending
      ) {
        if (core.flow.pc === awaited) return 'boundary';
        if (
          arrived ||
          (core.flow.loops.length > 0 && core.flow.loops[core.flow.loops.length - 1].end === core.flow.pc)
        ) {
          if (core.code.arriveAt(core.code.after(core.flow.last!, core.flow.pc))) return 'boundary';
        }
      }
      if (core.flow.idle === 0 && !this.ending && !this.fetched) {
        if (!this.fetch()) return 'break';
        if (core.freezes.length > 0 || this.ending) continue;
      }
      if (core.flow.idle > 1 && !this.ending && !core.probe && this.flights.length + core.flow.jumps.length === 0)
        this.skipIdleCycles();
      arrived = this.cycle();
      moved = true;
    }
  }

  /** With nothing in flight, all but the last idle cycle before the limit can pass at once. */
  private skipIdleCycles(): void {
    const { core } = this;
    const cycles = Math.min(core.flow.idle, core.limit - core.cycles) - 1;
    core.flow.idle -= cycles;
    core.cycles += cycles;
    core.flow.last!.counts.charge(core.timing.busyCause, cycles);
  }

  /** Gives false if the run should pause before the next bundle. */
  private fetch(): boolean {
    const { core } = this;
    if (core.flow.loops.length > 0) core.flow.turnLoops();
    let site = core.flow.last ? core.code.after(core.flow.last, core.flow.pc) : core.code.at(core.flow.pc);
    const { stops } = core;
    if ((site.special || stops.pending) && !stops.passed && stops.pausesAt(site.address)) {
      stops.passed = true;
      return false;
    }
    stops.passed = false;
    if (site.special && core.stops.hooks.has(site.address)) {
      this.runHook(site);
      if (this.ending) return true;
      site = core.code.at(core.flow.pc);
    }
    this.fetched = site;
    if (!site.fault && core.timing.watchesFetches) {
      core.timing.fetch(site, core.flow.loops.at(-1), this.stalls);
      this.freeze(site);
    }
    return true;
  }

  /** A hook sees the writes of every earlier instruction, so those complete first, in no time. */
  private runHook(site: Site): void {
    const { core, datapath } = this;
    while (this.flights.length > 0) {
      this.runPhases();
      empty(this.accesses);
      empty(this.stalls);
    }
    core.probe?.dropStalls();
    if (this.ending) return;
    const flight = (datapath.current = this.launch(site, 0));
    core.stops.hooks.get(site.address)!();
    flight.hideWrites(core.registers);
    this.commit(flight);
    this.abandonFlights();
  }

  /** Runs one cycle, and tells whether a jump landed at its end. */
  private cycle(): boolean {
    const { core, fetched } = this;
    if (core.flow.jumps.length > 0) core.flow.ageJumps();
    if (fetched) this.issue(fetched);
    else {
      if (core.flow.idle > 0) core.flow.idle--;
      core.flow.last!.counts.charge(core.timing.busyCause, 1);
    }
    core.probe?.beginCycle(this.flights);
    this.runPhases();
    core.probe?.endCycle(core.cycles);
    core.cycles++;

    if (this.accesses.length > 0) this.timeAccesses();
    core.probe?.settleCycle();
    if (this.stalls.length > 0) this.freeze(core.flow.last!);
    if (this.opensLoop) {
      const { count, start, end } = this.opensLoop;
      core.registers.write(core.registers.layout.firstLoopCount + core.flow.loops.length, count);
      core.flow.loops.push({ start, end });
      this.opensLoop = undefined;
    }
    const landed = core.flow.jumps.length > 0 ? core.flow.land() : undefined;
    if (landed && core.calls) core.profileJump(landed, core.cycles + core.frozenCycles);
    return landed !== undefined;
  }

  private timeAccesses(): void {
    const { core, stalls } = this;
    const known = stalls.length;
    core.timing.access(this.accesses, stalls);
    empty(this.accesses);
    for (let i = known; i < stalls.length; i++) core.probe?.stalled(this.lastToAccess!, stalls[i].cycles);
  }

  private issue(site: Site): void {
    const { core } = this;
    this.fetched = undefined;
    core.flow.last = site;
    core.flow.pc = site.nextPc;
    if (site.fault) {
      const flight = this.launch(site, 0);
      site.counts.charge(core.timing.busyCause, 1);
      this.handle(flight, new Abandon({ kind: site.fault, pc: site.address, address: site.address }));
      flight.hideWrites(core.registers);
      return;
    }
    site.counts.issues++;
    core.freeze(site, core.timing.busyCause, extraCost(site));
    for (let index = 0; index < site.instructions.length; index++) this.launch(site, index);
    core.probe?.stalled(this.flights.at(-1)!, extraCost(site));
  }

  /** Runs what is due in each phase, then moves every instruction on a stage. */
  private runPhases(): void {
    const { flights, datapath } = this;
    for (let phase = 0; phase < this.phases; phase++) {
      for (let i = 0; i < flights.length; i++) {
        const flight = flights[i];
        if (flight.dueStage !== flight.stage || flight.duePhase !== phase) continue;
        const step = flight.takeStep();
        datapath.current = flight;
        datapath.stage = flight.stage;
        try {
          step.run(datapath, flight);
        } catch (error) {
          this.handle(flight, error);
        }
        // Others see its writes only from the next phase on.
        if (flight.writeCount > 0) flight.hideWrites(this.core.registers);
      }
      for (let i = 0; i < flights.length; i++) this.commit(flights[i]);
    }

    const faulted = this.ending?.stop === 'fault';
    let kept = 0;
    for (let i = 0; i < flights.length; i++) {
      const flight = flights[i];
      this.core.probe?.note(flight, 'runs');
      if (flight.finished || faulted) this.core.probe?.retired(flight, flight.site.fault !== undefined);
      flight.stage++;
      if (flight.finished || faulted) this.spare.push(flight);
      else flights[kept++] = flight;
    }
    while (flights.length > kept) flights.pop();
  }

  private handle(flight: Flight, error: unknown): void {
    if (!(error instanceof Abandon) || !error.fault) throw error;
    if (this.datapath.trap(flight, error.fault)) this.core.flow.jumps = [];
  }

  private commit(flight: Flight): void {
    const { registers, probe } = this.core;
    if (flight.writeCount > 0) {
      flight.revealWrites(registers);
      if (probe !== undefined) flight.showWrites(probe);
      flight.writeCount = 0;
    }
    if (flight.eventful !== true) return;
    this.datapath.commitStores(flight);
    for (const jump of flight.jumps) this.core.flow.jumps.push(jump);
    for (const access of flight.accesses) this.accesses.push(access);
    if (flight.accesses.length > 0) this.lastToAccess = flight;
    for (const stall of flight.stalls) {
      this.stalls.push(stall);
      probe?.stalled(flight, stall.cycles);
    }
    this.opensLoop = flight.opensLoop ?? this.opensLoop;
    if (flight.ending && this.ending?.stop !== 'fault') {
      this.ending = flight.ending.stop === 'fault' ? flight.ending : (this.ending ?? flight.ending);
    }
    flight.dropEffects();
  }

  private freeze(site: Site): void {
    for (const { cause, cycles } of this.stalls) this.core.freeze(site, cause, cycles);
    empty(this.stalls);
  }
}
