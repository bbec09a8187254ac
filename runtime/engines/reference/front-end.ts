import type { Redirect } from '../../timing/redirects.js';
import type { Core } from '../core/core.js';
import type { FlightQueue } from './flight-queue.js';
import type { IssueStage } from './issue-stage.js';

/** The stages before the issue stage of an interlocked pipeline: which instruction is fetched next. */
export class FrontEnd {
  /** No jump can land on the next fetch, and nothing stops it. Whoever may have changed that clears it. */
  goesStraight = false;

  constructor(
    private readonly core: Core,
    private readonly queue: FlightQueue,
    private readonly issuer: IssueStage,
  ) {}

  /** Fetches an instruction, which can reach the issue stage in tick `mayIssueAt`. */
  fetch(mayIssueAt: number): void {
    const { queue, core } = this;
    if (queue.count === 0) {
      // Any jump that leads here has retired, and the clock has its penalty.
      this.issuer.freeAt = core.timing.clock.tick;
      queue.add(core.code.at(core.flow.pc), mayIssueAt);
    } else if (this.goesStraight === true) queue.add(core.code.following(queue.at(queue.count - 1).site), mayIssueAt);
    else this.fetchPastJumps(mayIssueAt);
  }

  /** The newest jump that lands here decides the address, and the dearest the penalty. */
  private fetchPastJumps(mayIssueAt: number): void {
    const { core, queue } = this;
    let target = -1;
    let ledBy: Redirect | undefined;
    let goesStraight = true;
    const { count } = queue;
    const newest = queue.at(count - 1);
    // Past the oldest instruction come the jumps of those that have retired.
    for (let distance = 0, flight = newest; distance <= count; distance++, flight = flight.older) {
      const retired = distance === count;
      if (!retired && flight.eventful !== true) continue;
      if (!retired && (flight.ending !== undefined || flight.refetches === true)) return;
      const jumps = retired ? core.flow.jumps : flight.expected === undefined ? flight.jumps : [flight.expected];
      for (let i = jumps.length - 1; i >= 0; i--) {
        const jump = jumps[i];
        if (jump.after > distance) goesStraight = false;
        if (jump.after !== distance) continue;
        if (target < 0) target = jump.target;
        if (ledBy === undefined || jump.redirect.penalty > ledBy.penalty) ledBy = jump.redirect;
      }
      // A trap drops the jumps that were pending.
      if (flight.abandoned === true) break;
    }
    this.goesStraight = goesStraight;
    const { site } = newest;
    queue.add(core.code.after(site, target < 0 ? site.nextPc : target), mayIssueAt, ledBy);
  }
}
