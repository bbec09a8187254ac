import type { BranchFacts } from '../../timing/predictor.js';
import type { Core } from '../core/core.js';
import type { Prediction } from '../core/prediction.js';
import type { FlightQueue } from './flight-queue.js';
import type { FrontEnd } from './front-end.js';
import { NOT_ISSUED, type InterlockedFlight } from './interlocked-flight.js';

/**
 * Fetches along the predictor's guesses. The guess that counts is made again when the branch resolves, in program
 * order; it differs from the first only if an older branch had yet to resolve then.
 */
export class Speculation {
  /** How many stages the predictor lies before the issue stage. */
  private readonly lead: number;

  constructor(
    private readonly core: Core,
    readonly prediction: Prediction,
    private readonly queue: FlightQueue,
    private readonly frontEnd: FrontEnd,
  ) {
    this.lead = core.machine.spec.pipeline.issueStage - prediction.unit.spec.stage;
  }

  /** At the end of a cycle, follows the guesses for the branches that have passed the predictor's stage. */
  steer(now: number): void {
    const { queue, lead } = this;
    for (let position = 0; position < queue.count; position++) {
      const flight = queue.at(position);
      if (flight.guessed || flight.resolved || !flight.site.mayJump) continue;
      if (lead === 0 ? flight.issuedAt === NOT_ISSUED : now < flight.mayIssueAt - lead) return;
      flight.mark('guessed');
      const branch = this.branchOf(flight);
      flight.expected = branch && this.prediction.expect(flight.site, branch);
      if (branch) this.core.probe?.predicted(flight, flight.expected?.target);
      if (!flight.expected) continue;
      queue.keep(position + 1 + flight.expected.after);
      this.frontEnd.goesStraight = false;
    }
  }

  /** Whether an instruction is a branch that has just got past its jumps. */
  isDue(flight: InterlockedFlight): boolean {
    const branch = flight.resolved ? undefined : this.prediction.branchAt(flight.site);
    return branch !== undefined && flight.dueStage > branch.stage;
  }

  /** Whether an older instruction may yet jump, which would change what the predictor knows. */
  isOutOfOrder(flight: InterlockedFlight): boolean {
    return this.queue.olderThan(flight).some(({ site, finished, resolved }) => site.mayJump && !finished && !resolved);
  }

  /** Tells whether what has been fetched after the branch is `right`, or is `wrong` although it makes no jump. */
  resolve(flight: InterlockedFlight): 'right' | 'wrong' | 'jumps' {
    const followed = flight.expected?.target;
    const branch = this.branchOf(flight);
    flight.mark('resolved');
    flight.expected = undefined;
    const guess = branch && this.prediction.resolve(flight, branch, flight.predictorUndo);
    const jump = flight.jumps.at(-1);
    if (branch) this.core.probe?.resolved(flight, guess?.target, jump?.redirect.guess === 'wrong');
    if (!jump) return followed === undefined ? 'right' : 'wrong';
    // A guess of the next bundle is wrong, and costs as much, if the branch is not taken.
    return followed === jump.target && guess?.target === followed && jump.redirect.guess !== 'wrong'
      ? 'right'
      : 'jumps';
  }

  /** Undefined if the predictor is not asked about it. */
  private branchOf(flight: InterlockedFlight): BranchFacts | undefined {
    return this.isInDelaySlot(flight) ? undefined : this.prediction.branchAt(flight.site);
  }

  private isInDelaySlot(flight: InterlockedFlight): boolean {
    const older = this.queue.olderThan(flight).reverse();
    for (const [distance, { jumps, abandoned }] of older.entries()) {
      if (jumps.some(({ after }) => after > distance)) return true;
      if (abandoned) return false;
    }
    return this.core.flow.jumps.some(({ after }) => after > older.length);
  }
}
