import { empty } from '../../base/lists.js';
import { branchOf } from '../../compiler/translate/branch-facts.js';
import { PREDICTION } from '../../timing/holds.js';
import { NO_GUESS, trapAt, type BranchFacts, type PredictorUnit } from '../../timing/predictor.js';
import { mispredicted, predicted, redirectFrom, type Redirect } from '../../timing/redirects.js';
import type { PendingJump } from './control-flow.js';
import type { Core } from './core.js';
import type { Flight } from './flight.js';
import type { Site } from './site.js';

/** Puts the branches of an interpreter to the predictor, in program order. One in a delay slot is not put to it. */
export class Prediction {
  private readonly branches = new WeakMap<Site, BranchFacts | undefined>();

  constructor(
    private readonly core: Core,
    readonly unit: PredictorUnit,
  ) {}

  branchAt(site: Site): BranchFacts | undefined {
    const { branches, core } = this;
    if (!site.mayJump) return undefined;
    if (!branches.has(site))
      branches.set(
        site,
        branchOf(core.machine, site, (address) => core.code.at(address).nextPc),
      );
    return branches.get(site);
  }

  /** The jump that the predictor expects just now, if any. */
  expect(site: Site, branch: BranchFacts): PendingJump | undefined {
    const target = this.unit.guess(branch);
    if (target === NO_GUESS) return undefined;
    const redirect = predicted(this.unit.spec, this.unguessed(site, branch), branch.delaySlots);
    return { after: branch.delaySlots, target, kind: 'jump', redirect, from: site };
  }

  /**
   * Sets the cost of the jump that a branch has made by the guess, and lets the predictor learn. A branch that was
   * wrongly guessed to be taken gets a jump to the next bundle. Gives the guess.
   */
  resolve(flight: Flight, branch: BranchFacts, undoLog?: number[]): PendingJump | undefined {
    const { site, jumps } = flight;
    const made = jumps.at(-1);
    const expected = this.expect(site, branch);
    const wrong = expected?.target !== made?.target;
    this.unit.learn(branch, made?.target ?? NO_GUESS, wrong, undoLog);
    flight.eventful = true;
    flight.adjustments.push(PREDICTION);
    empty(jumps);
    const redirect = wrong ? mispredicted(this.unguessed(site, branch)) : expected?.redirect;
    if (redirect) jumps.push({ after: 0, target: site.nextPc, kind: 'jump', from: site, ...made, redirect });
    return expected;
  }

  noteTrap({ address, nextPc }: Site, handler: number, undoLog?: number[]): void {
    this.unit.learn(trapAt(address, nextPc), handler, true, undoLog);
  }

  private unguessed({ first }: Site, { stage, delaySlots }: BranchFacts): Redirect {
    return redirectFrom(this.core.machine.spec.pipeline, first.spec, stage, delaySlots);
  }
}
