import type { Site } from '../../state/code.js';
import { NO_TICK, NOT_ISSUED, type InterlockedFlight } from './interlocked-flight.js';
import { SteadyPipeline } from './interlocked-steady.js';
import type { Interpreter, Pause } from './interpreter.js';

/** How a cycle ended. After the last two, the pipeline is emptied. */
const enum Outcome {
  Done,
  Paused,
  Refetches,
  HandsOver,
}

/** Runs an interlocked pipeline cycle by cycle. In each, an instruction acts before any younger one. */
export class InterlockedInterpreter extends SteadyPipeline implements Interpreter {
  /** False after a faster engine has run: the pipeline is then empty, and fills from the shared state. */
  primed = false;
  /** The run has paused part-way through a cycle, before the first stage that executes. */
  paused = false;

  run(): Pause {
    return this.runCycles(false);
  }

  runToBoundary(): Pause {
    return this.runCycles(true);
  }

  /** Oldest first, each with the stage that it is in. */
  get flights(): InterlockedFlight[] {
    const { now, issueStage } = this;
    const flights = this.queue.slice();
    let ahead = Infinity;
    for (const flight of flights) {
      const issued = flight.issuedAt !== NOT_ISSUED;
      const reached = issued ? Math.max(now - flight.origin, issueStage + 1) : issueStage - (flight.mayIssueAt - now);
      ahead = flight.stage = issued ? reached : Math.min(reached, issueStage, ahead - 1);
    }
    return flights;
  }

  /** The address of the instruction that the run paused before, or else of the oldest that has not retired. */
  get pc(): number {
    return this.next?.pc ?? this.core.pc;
  }

  /**
   * Before a debugger changes the state, retires what cannot be done again and empties the pipeline, so that the rest
   * sees the change. That costs no cycles.
   */
  drain(): void {
    const { core, queue, next } = this;
    const done = next ? queue.positionOf(next) : queue.slice().findLastIndex(({ irrevocable }) => irrevocable) + 1;
    queue.reveal();
    for (const flight of queue.slice(0, done)) if (queue.isInFlight(flight)) this.settle(flight);
    while (queue.count > 0 && queue.at(0).settled) this.retire(queue.at(0));
    core.stops.passed ||= this.paused;
    this.paused = false;
    if (!core.ending) this.flush();
  }

  goTo(address: number): void {
    Object.assign(this.core, { pc: address, jumps: [] });
    this.core.buffer?.redirect();
  }

  /** Forgets what is in flight, and leaves the registers and the scoreboard to the caller. */
  abandonFlights(): void {
    this.queue.count = this.queue.issued = 0;
    this.calm = false;
  }

  /** Puts an instruction of a snapshot in a stage. `now` is set already. */
  launch(site: Site, stage: number): InterlockedFlight {
    return this.queue.add(site, this.now + this.issueStage - stage, 0);
  }

  /** Ends the restoring of a snapshot, whose flights have their writes hidden. */
  resume(): void {
    if (this.queue.issued === 0) this.freeAt = this.core.tick - (this.queue.count > 0 ? this.queue.at(0).penalty : 0);
    this.queue.markHidden(this.visible);
  }

  /** The instruction that the run has paused before. */
  private get next(): InterlockedFlight | undefined {
    return this.paused ? this.flights.find(({ stage }) => stage === this.firstExecuting) : undefined;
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
    if (this.core.timing) this.core.cycles -= this.now + this.issueStage - this.core.tick;
    this.primed = false;
  }

  private runCycles(handsOver: boolean): Pause {
    const { core, queue } = this;
    this.attentive = !core.timing || !!(core.icache ?? core.buffer ?? core.probe);
    queue.reveal();
    try {
      return this.runRevealed(handsOver);
    } finally {
      queue.hide(this.visible);
    }
  }

  private runRevealed(handsOver: boolean): Pause {
    const { core } = this;
    const timing = core.timing === true;
    for (;;) {
      if (core.freezes.length > 0 && !this.paused) this.thaw();
      if (core.ending !== undefined && core.freezes.length === 0) return 'ended';
      if (core.cycles >= core.limit) return 'limit';
      const resumes = this.paused;
      this.beginCycle();
      const first = !handsOver && !resumes && this.isSteady ? this.runSteadily() : 0;
      const cycle = core.cycles;
      const outcome = first < this.queue.count ? this.finishCycle(first, handsOver) : Outcome.Done;
      if (outcome === Outcome.Paused) return 'break';
      this.now++;
      if (core.probe !== undefined) this.show(cycle, outcome);
      if (timing) core.cycles = cycle + 1;
      if (outcome === Outcome.Done || core.ending !== undefined) continue;
      this.flush();
      if (outcome === Outcome.Refetches) continue;
      core.thaw();
      return 'boundary';
    }
  }

  private beginCycle(): void {
    const { core, queue } = this;
    if (this.paused === true) this.paused = false;
    else {
      if (this.primed !== true) this.prime();
      else if (queue.count - queue.issued <= this.issueStage) this.fetch();
      if (core.probe !== undefined) core.probe.beginCycle(this.flights);
    }
  }

  /** Lets each instruction from position `first` on act. Running it again after a pause does nothing twice. */
  private finishCycle(first: number, handsOver: boolean): Outcome {
    const { core, queue, issueStage, now } = this;
    /** An older instruction has fragments left. */
    let overtakes = false;
    for (let position = 0; position < first; position++) overtakes ||= queue.at(position).dueAt !== NO_TICK;
    for (let position = first; position < queue.count; position++) {
      const flight = queue.at(position);
      const waiting = position === queue.issued;
      if (waiting && !this.issue(flight)) break;
      const stops = flight.site.special === true || core.stops.pending !== undefined;
      if (stops && this.pausesBefore(flight)) return Outcome.Paused;
      if (flight.dueAt === now) {
        if (!overtakes || this.keepOrder(flight)) this.runFragments(flight, Math.max(flight.dueStage, issueStage));
      }
      if (flight.dueAt !== NO_TICK) overtakes = true;
      if (position === 0 && now - flight.origin === this.lastStage) {
        this.retire(flight);
        if (flight.eventful === true && (flight.refetches === true || core.ending !== undefined)) {
          return handsOver && this.canHandOver() ? Outcome.HandsOver : Outcome.Refetches;
        }
        if (handsOver && this.canHandOver()) return Outcome.HandsOver;
        position--;
      }
      if (waiting) break;
    }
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

  private prime(): void {
    const { core } = this;
    this.now = core.tick - this.issueStage;
    this.freeAt = core.tick;
    this.primed = true;
    this.calm = false;
    this.fetch();
    if (core.stops.passed) this.queue.at(0).mark('passed');
    core.stops.passed = false;
  }

  private pausesBefore(flight: InterlockedFlight): boolean {
    const arrives = this.now === flight.issuedAt + this.firstExecuting - this.issueStage;
    if (!arrives || flight.passed || !this.core.stops.pausesAt(flight.pc) || !this.settleBefore(flight)) return false;
    flight.mark('passed');
    return (this.paused = true);
  }

  private canHandOver(): boolean {
    const { limit, cycles, frozenCycles, stops } = this.core;
    if (stops.pending || limit - cycles <= 2 * (this.lastStage + 1) + frozenCycles) return false;
    return !this.queue.slice().some(({ irrevocable, site }) => irrevocable || site.special);
  }

  /** Tells the probe what each instruction did in the cycle that has just passed. */
  private show(cycle: number, outcome: Outcome): void {
    const probe = this.core.probe!;
    const before = this.queue.slice().map(({ stage }) => stage);
    const flights = outcome === Outcome.Done ? this.flights : [];
    flights.forEach((flight, i) => {
      if (flight.stage > before[i]) probe.note(flight, 'runs');
      else if (flight.issuedAt !== NOT_ISSUED) probe.note(flight, 'holds');
      else if (flight.stage === this.issueStage && this.now > this.freeAt + flight.penalty) probe.note(flight, 'waits');
    });
    this.whileHidden(() => probe.endCycle(cycle));
  }
}
