import { NO_STAGE } from '../../state/instructions.js';
import { blockingCycles, issueStageCycles } from '../../timing/holds.js';
import type { IssueRules } from '../../timing/issue-rules.js';
import type { IssueClock } from '../../timing/issue.js';
import type { Scoreboard } from '../../timing/scoreboard.js';
import type { Core } from '../core/core.js';
import type { FlightQueue } from './flight-queue.js';
import { NO_TICK, type InterlockedFlight } from './interlocked-flight.js';

/** The issue stage of an interlocked pipeline: when an instruction may leave it, and when it then leaves the others. */
export class IssueStage {
  /** The first tick in which the next instruction could issue on its own, but for a jump's penalty. */
  freeAt = 0;
  /** The first tick in which no instruction that has issued holds this stage. */
  vacantAt = 0;
  readonly index: number;
  private readonly isLast: boolean;
  private readonly clock: IssueClock;
  private readonly scoreboard: Scoreboard;

  constructor(
    private readonly core: Core,
    private readonly queue: FlightQueue,
  ) {
    this.index = core.machine.spec.pipeline.issueStage;
    this.isLast = this.index === core.machine.spec.pipeline.stages.length - 1;
    this.clock = core.timing.clock;
    this.scoreboard = this.clock.scoreboard;
  }

  /** Lets the oldest instruction that has not issued do so, if it is in this stage and need not wait. */
  tryIssue(flight: InterlockedFlight, now: number): boolean {
    if (now < flight.mayIssueAt) return false;
    if (this.clock.rules !== undefined) return this.tryByRules(flight, now);
    // The fetch may have come early, so a jump's penalty is kept here.
    if (now < this.freeAt + flight.penalty) return false;
    if (this.scoreboard.issueIfReady(flight.site.interlocks, now, flight.readyBefore) !== true) return false;
    this.enter(flight, now);
    return true;
  }

  /** Takes an instruction as issued, with its fixed holds. */
  enter(flight: InterlockedFlight, issuedAt: number): void {
    const { hold, holds } = flight.site.interlocks;
    this.queue.issued++;
    this.freeAt = issuedAt + 1 + hold;
    if (hold > 0) this.vacantAt = issuedAt + 1 + holds.inIssueStage;
    flight.issuedAt = issuedAt;
    flight.origin = issuedAt + hold - this.index;
    this.schedule(flight);
  }

  /** The tick in which an instruction that has issued runs the fragments of a stage. */
  tickOf(flight: InterlockedFlight, stage: number): number {
    return stage > this.index ? flight.origin + stage : flight.issuedAt;
  }

  schedule(flight: InterlockedFlight): void {
    flight.dueAt = flight.dueStage === NO_STAGE ? NO_TICK : this.tickOf(flight, flight.dueStage);
  }

  holdOf({ origin, issuedAt }: InterlockedFlight): number {
    return origin + this.index - issuedAt;
  }

  /** The last tick that an instruction that has issued spends in this stage. */
  lastTickOf(flight: InterlockedFlight): number {
    const { issuedAt, site, adjustments } = flight;
    // With no later stage, a hold that it shares with its pair is spent here too.
    return issuedAt + (this.isLast ? this.holdOf(flight) : issueStageCycles(site.interlocks.holds, adjustments));
  }

  /** Takes in an instruction's adjustments. Those that issued with it cannot pass it, so they share its hold. */
  adjust(flight: InterlockedFlight): void {
    const { queue, clock } = this;
    for (let position = queue.positionOf(flight); position < queue.issued; position++) {
      const member = queue.at(position);
      if (member.issuedAt !== flight.issuedAt) break;
      const own = blockingCycles(member.site.interlocks.holds, member.adjustments);
      const hold = Math.max(own, this.sharedHold(member, position));
      member.origin = member.issuedAt + hold - this.index;
      clock.record(member.site, member.issuedAt, hold, member.adjustments);
      this.schedule(member);
    }
    this.follow();
  }

  /** Goes on from the youngest instruction that has issued. */
  follow(): void {
    const last = this.queue.at(this.queue.issued - 1);
    this.freeAt = last.origin + this.index + 1;
    this.vacantAt = this.lastTickOf(last) + 1;
  }

  /** The hold of those that issued in the same tick as the instruction at `position`, before it. */
  private sharedHold({ older, issuedAt }: InterlockedFlight, position: number): number {
    if (position === 0) return this.clock.rules?.groupAt(issuedAt)?.hold ?? 0;
    return older.issuedAt === issuedAt ? this.holdOf(older) : 0;
  }

  private tryByRules(flight: InterlockedFlight, now: number): boolean {
    const { queue, clock } = this;
    const alone = this.freeAt + flight.penalty;
    const lastIssuedAt = queue.issued > 0 ? flight.older.issuedAt : clock.earliestTick;
    if (now < alone && now !== lastIssuedAt) return false;
    const { tick, waits } = this.rulesAfterIssued().plan(flight.site, alone, this.scoreboard);
    if (tick < alone && tick < now) throw new Error('an instruction was fetched too late to pair');
    flight.waits = waits;
    if (now < tick || !this.scoreboard.issueIfReady(flight.site.interlocks, now, flight.readyBefore)) return false;
    this.enter(flight, now);
    if (now >= alone) return true;
    this.adjust(flight);
    this.core.probe?.paired(flight, true);
    return true;
  }

  /** The shared state's rules know only of what has retired. */
  private rulesAfterIssued(): IssueRules {
    const { queue, clock } = this;
    const rules = clock.rules!.copy();
    for (const flight of queue.slice(0, queue.issued)) {
      const hold = this.holdOf(flight);
      rules.issue(flight.site, flight.issuedAt, hold, flight.adjustments);
      const { ledBy } = flight.younger;
      if (ledBy) rules.redirect(ledBy, flight.issuedAt + 1 + hold + ledBy.penalty);
    }
    return rules;
  }
}
