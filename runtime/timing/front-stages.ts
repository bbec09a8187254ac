import { BRANCH_STALL } from './counts.js';
import { issueStageCycles, type Adjustment } from './holds.js';
import type { InterlockedBundle } from './interlocks.js';
import type { Redirect } from './redirects.js';
import type { IssueUnit } from './unit.js';

/** The stages up to the issue stage, on a machine that holds some of the earlier ones. Each has room for one bundle. */
export class FrontStages implements IssueUnit {
  /** When the last bundle left each. */
  private leftAt: number[] = [];

  /** No bundle holds these stages for more than `longestHold` cycles in all. */
  constructor(
    private readonly issueStage: number,
    private readonly longestHold: number,
  ) {
    this.restart(0);
  }

  readyAt(bundle: InterlockedBundle): number {
    return this.passage(bundle).at(-1)! + 1;
  }

  causeOf({ interlocks }: InterlockedBundle): number {
    return interlocks.holds.early.at(-1)?.cause ?? BRANCH_STALL;
  }

  issue(bundle: InterlockedBundle, tick: number, adjustments: readonly Adjustment[]): void {
    this.leftAt = [...this.passage(bundle), tick + issueStageCycles(bundle.interlocks.holds, adjustments)];
  }

  redirect({ guess }: Redirect, tick: number): void {
    if (guess !== 'followed') this.restart(tick);
  }

  save(tick: number): number[] {
    const { issueStage, longestHold } = this;
    return this.leftAt.map((at, stage) => Math.max(at - tick, stage - (issueStage + 1) * (longestHold + 1)));
  }

  restore(saved: readonly number[], tick: number): void {
    if (saved.length === 0) this.restart(tick);
    else this.leftAt = saved.map((at) => tick + at);
  }

  /** The next bundle starts just in time to issue in `tick`, were it not for its holds. */
  private restart(tick: number): void {
    this.leftAt = Array.from({ length: this.issueStage + 1 }, (_, stage) => tick - 1 - this.issueStage + stage);
  }

  /** When a bundle leaves each stage before the issue stage: after its holds there, once the next stage is free. */
  private passage({ interlocks }: InterlockedBundle): number[] {
    const { leftAt } = this;
    let tick = leftAt[0];
    return leftAt.slice(1).map((nextFreeAt, stage) => {
      for (const hold of interlocks.holds.early) if (hold.stage === stage) tick += hold.cycles;
      return (tick = Math.max(tick + 1, nextFreeAt));
    });
  }
}
