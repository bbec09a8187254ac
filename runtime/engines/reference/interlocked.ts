import type { Site } from '../core/site.js';
import { NO_TICK, NOT_ISSUED, type InterlockedFlight } from './interlocked-flight.js';
import { InterlockedPipeline } from './interlocked-pipeline.js';
import { noteProgress } from './progress.js';
import type { Core } from '../core/core.js';
import type { Datapath } from '../core/datapath.js';
import { FROZEN, STEADY_SLICE, SteadyCycles } from './steady-cycles.js';
import type { FlightQueue } from './flight-queue.js';
import type { HostCall, Interpreter, Pause } from '../core/interpreter.js';

/** How a cycle ended. After the last two, the pipeline is emptied. */
const enum Outcome {
  Done,
  Paused,
  Frozen,
  Refetches,
  HandsOver,
}

/** Runs an interlocked pipeline cycle by cycle. In each, an instruction acts before any younger one. */
export class InterlockedInterpreter implements Interpreter {
  /** False after a faster engine has run: the pipeline is then empty, and fills from the shared state. */
  primed = false;
  /** The run has paused part-way through a cycle, before the first stage that executes. */
  paused = false;
  /** The cycle has begun, but waits for the freezes of the instruction that retires in it. */
  frozen = false;
  readonly pipeline: InterlockedPipeline;
  readonly datapath: Datapath;
  private readonly queue: FlightQueue;
  private readonly steady: SteadyCycles;
  private readonly width: number;

  constructor(
    private readonly core: Core,
    callHost: HostCall,
  ) {
    this.pipeline = new InterlockedPipeline(core, callHost);
    this.datapath = this.pipeline.datapath;
    this.queue = this.pipeline.queue;
    this.steady = new SteadyCycles(core, this.pipeline);
    this.width = core.timing.clock.rules ? (core.machine.spec.pipeline.issueWidth ?? 1) : 1;
  }

  synchronise(): number {
    return this.pipeline.synchronise();
  }

  run(): Pause {
    return this.runCycles(false);
  }

  runToBoundary(): Pause {
    return this.runCycles(true);
  }

  /** Oldest first, each with the stage that it is in. */
  get flights(): InterlockedFlight[] {
    const { now, issueStage } = this.pipeline;
    const flights = this.queue.slice();
    const { issuer } = this.pipeline;
    let ahead = now < issuer.vacantAt ? this.width : 0;
    for (const flight of flights) {
      if (flight.issuedAt === NOT_ISSUED) {
        flight.stage = issueStage - Math.max(flight.mayIssueAt - now, Math.floor(ahead++ / this.width));
      } else
        flight.stage = now <= issuer.lastTickOf(flight) ? issueStage : Math.max(now - flight.origin, issueStage + 1);
    }
    return flights;
  }

  /** The address of the instruction that the run paused before, or else of the oldest that has not retired. */
  get pc(): number {
    return this.next?.pc ?? this.core.flow.pc;
  }

  /**
   * Before a debugger changes the state, retires what cannot be done again and empties the pipeline, so that the rest
   * sees the change. That costs no cycles.
   */
  drain(): void {
    const { core, queue, next } = this;
    const done = next ? queue.positionOf(next) : queue.slice().findLastIndex(({ irrevocable }) => irrevocable) + 1;
    queue.reveal();
    for (const flight of queue.slice(0, done)) if (queue.isInFlight(flight)) this.pipeline.settle(flight);
    while (queue.count > 0 && queue.at(0).settled) this.pipeline.retire(queue.at(0));
    core.stops.passed ||= this.paused;
    this.paused = this.frozen = false;
    if (!core.ending) this.flush();
  }

  goTo(address: number): void {
    this.core.flow.goTo(address);
  }

  /** Forgets what is in flight, and leaves the registers and the scoreboard to the caller. */
  abandonFlights(): void {
    this.queue.count = this.queue.issued = 0;
    this.pipeline.frontEnd.goesStraight = false;
    this.pipeline.issuer.vacantAt = NO_TICK;
  }

  /** Puts an instruction of a snapshot in a stage. `now` is set already. */
  launch(site: Site, stage: number): InterlockedFlight {
    return this.queue.add(site, this.pipeline.now + this.pipeline.issueStage - stage);
  }

  /** Ends the restoring of a snapshot, whose flights have their writes hidden. */
  resume(): void {
    if (this.queue.issued === 0)
      this.pipeline.issuer.freeAt = this.core.timing.clock.tick - (this.queue.count > 0 ? this.queue.at(0).penalty : 0);
    else this.pipeline.issuer.follow();
    this.queue.markHidden(this.visible);
  }

  /** The instruction that the run has paused before. */
  private get next(): InterlockedFlight | undefined {
    return this.paused ? this.flights.find(({ settled }) => !settled) : undefined;
  }

  /** How many of the instructions in flight have their results in the architectural state. */
  private get visible(): number {
    const { next } = this;
    return next ? this.queue.positionOf(next) : 0;
  }

  /** Empties the pipeline, and winds the clock back to the fetch of the first instruction that has not retired. */
  private flush(): void {
    if (!this.primed) return;
    this.queue.keep(0);
    if (this.core.timing.enabled)
      this.core.cycles -= this.pipeline.now + this.pipeline.issueStage - this.core.timing.clock.tick;
    this.primed = false;
  }

  private runCycles(handsOver: boolean): Pause {
    const { queue } = this;
    queue.reveal();
    try {
      return this.runRevealed(handsOver);
    } finally {
      queue.hide(this.visible);
    }
  }

  private runRevealed(handsOver: boolean): Pause {
    const { core } = this;
    const timing = core.timing.enabled === true;
    for (;;) {
      if (core.freezes.length > 0 && !this.paused) this.thaw();
      if (core.ending !== undefined && core.freezes.length === 0) return 'ended';
      if (core.cycles >= core.limit) return 'limit';
      const isSteady = this.beginCycle() && !handsOver && this.steady.canRun;
      const first = isSteady ? this.steady.run() : 0;
      const cycle = core.cycles;
      const outcome = first === FROZEN ? Outcome.Frozen : this.act(first, handsOver);
      if (outcome === Outcome.Paused) return 'break';
      this.frozen = outcome === Outcome.Frozen;
      if (this.frozen) continue;
      this.pipeline.now++;
      if (core.probe !== undefined) this.show(cycle, outcome);
      if (timing) core.cycles = cycle + 1;
      if (outcome === Outcome.Done) core.stopIfAskedNowAndThen(isSteady ? STEADY_SLICE : 1);
      if (outcome === Outcome.Done || core.ending !== undefined) continue;
      this.flush();
      if (outcome === Outcome.Refetches) continue;
      core.thaw();
      return 'boundary';
    }
  }

  /** Gives false if it only goes on with a cycle that had begun. */
  private beginCycle(): boolean {
    const { core } = this;
    if (this.paused === true || this.frozen === true) {
      if (this.frozen) core.probe?.resumeCycle(this.flights);
      this.paused = this.frozen = false;
      return false;
    }
    if (this.primed !== true) this.prime();
    else this.fetch();
    if (core.probe?.draws) core.probe.beginCycle(this.flights);
    return true;
  }

  /** Fetches as many instructions as can issue together, if the stages up to the issue stage have room. */
  private fetch(): void {
    const { queue, width } = this;
    const { frontEnd, issuer, issueStage, now } = this.pipeline;
    const room = (now < issuer.vacantAt ? issueStage : issueStage + 1) * width - (queue.count - queue.issued);
    for (let left = room < width ? room : width; left > 0; left--) frontEnd.fetch(now + issueStage);
  }

  /** Lets each instruction from position `first` on do what is due. Doing it again after a pause does nothing twice. */
  private act(first: number, handsOver: boolean): Outcome {
    const { core, queue, pipeline } = this;
    const { issueStage, now } = pipeline;
    /** An older instruction has fragments left. */
    let overtakes = false;
    for (let position = 0; position < first; position++) overtakes ||= queue.at(position).dueAt !== NO_TICK;
    for (let position = first; position < queue.count; position++) {
      const flight = queue.at(position);
      const waiting = position === queue.issued;
      if (waiting && !pipeline.issue(flight)) break;
      const stops = flight.site.special === true || core.stops.pending !== undefined;
      if (stops && this.pausesBefore(flight)) return Outcome.Paused;
      if (flight.dueAt === now && (!overtakes || pipeline.keepOrder(flight))) {
        pipeline.runFragments(flight, Math.max(flight.dueStage, issueStage));
      }
      if (flight.dueAt !== NO_TICK) overtakes = true;
      if (position === 0 && now - flight.origin === pipeline.lastStage) {
        if (!pipeline.retire(flight)) return Outcome.Frozen;
        if (handsOver && core.cycles >= core.handsOverFrom && this.canHandOver()) return Outcome.HandsOver;
        if (flight.refetches === true || core.ending !== undefined) return Outcome.Refetches;
        position--;
      }
    }
    pipeline.speculation?.steer(now);
    return Outcome.Done;
  }

  private thaw(): void {
    if (this.core.probe === undefined) this.core.thaw();
    else this.whileHidden(() => this.core.thaw());
  }

  /** An observer that reads a register must see the architectural state. */
  private whileHidden(action: () => void): void {
    this.queue.hide(0);
    try {
      action();
    } finally {
      this.queue.reveal();
    }
  }

  /** The first instruction may yet pair with one that has retired, so the clock can go back to that one's tick. */
  private prime(): void {
    const { core, pipeline } = this;
    const { tick, earliestTick } = core.timing.clock;
    core.cycles -= tick - earliestTick;
    pipeline.now = earliestTick - pipeline.issueStage;
    pipeline.issuer.vacantAt = pipeline.now;
    pipeline.frontEnd.goesStraight = false;
    this.primed = true;
    this.fetch();
    if (core.stops.passed) this.queue.at(0).mark('passed');
    core.stops.passed = false;
  }

  private pausesBefore(flight: InterlockedFlight): boolean {
    const { pipeline } = this;
    const { firstExecuting, issueStage, issuer, now } = pipeline;
    const arrives = now === (firstExecuting > issueStage ? issuer.lastTickOf(flight) + 1 : flight.issuedAt);
    if (!arrives || flight.passed || !this.core.stops.pausesAt(flight.pc) || !pipeline.settleBefore(flight))
      return false;
    flight.mark('passed');
    return (this.paused = true);
  }

  private canHandOver(): boolean {
    const { limit, cycles, frozenCycles, stops } = this.core;
    if (stops.pending || limit - cycles <= 2 * (this.pipeline.lastStage + 1) + frozenCycles) return false;
    const flights = this.queue.slice();
    // What lies past a jump that has yet to be made may never run.
    const sure = flights.findIndex(({ site, finished }) => site.mayJump && !finished) + 1 || flights.length;
    return !flights.some(({ irrevocable, site }, position) => irrevocable || (site.special && position < sure));
  }

  /** Tells the probe what each instruction did in the cycle that has just passed. */
  private show(cycle: number, outcome: Outcome): void {
    const probe = this.core.probe!;
    if (!probe.draws) return probe.endCycle(cycle);
    const before = this.queue.slice().map(({ stage }) => stage);
    const flights = outcome === Outcome.Done ? this.flights : [];
    noteProgress(probe, this.pipeline, flights, before);
    this.whileHidden(() => probe.endCycle(cycle));
  }
}
