import { empty } from '../../base/lists.js';
import type { Redirect } from '../../timing/redirects.js';
import type { Stall } from '../../timing/unit.js';
import type { PendingJump } from '../core/control-flow.js';
import type { Site } from '../core/site.js';
import { Flight } from '../core/flight.js';

export const NOT_ISSUED = -1;
/** The tick of something that is not to happen. */
export const NO_TICK = -(1 << 30);

/** An instruction in an interlocked pipeline. Its ticks are counted less the stages before the issue stage. */
export class InterlockedFlight extends Flight {
  /** Its neighbours in its queue's ring. */
  older: InterlockedFlight = this;
  younger: InterlockedFlight = this;
  mayIssueAt = 0;
  /** When it left the issue stage. */
  issuedAt = NOT_ISSUED;
  /** After issue, it leaves stage number s in this tick plus s. */
  origin = 0;
  /** When its next fragment runs. */
  dueAt = NO_TICK;
  /** The jump that led to it, and its penalty again. */
  ledBy: Redirect | undefined = undefined;
  penalty = 0;
  /** On a machine with issue rules: what it waits for before it issues. */
  waits: readonly Stall[] = [];
  /** What the scoreboard held for its results, in case it is squashed. */
  readonly readyBefore: number[] = [];

  // A flight with any of these is `eventful`.
  /** It faulted, or a hook stopped the run before it: it does not count. */
  abandoned = false;
  /** Its freezes are all known. */
  settled = false;
  /** It has done something that cannot be done again. */
  irrevocable = false;
  /** What follows it must be fetched again when it retires. */
  refetches = false;
  /** It is past the point where a breakpoint pauses. */
  passed = false;
  /** It has passed the predictor's stage, and the jump that fetching then followed, until it has resolved. */
  guessed = false;
  expected: PendingJump | undefined = undefined;
  /** It is past its jumps, and the predictor has learned from it. The list says how to take that back. */
  resolved = false;
  readonly predictorUndo: number[] = [];

  /** `place` is where it lies in its queue's ring. */
  constructor(
    temporaries: number,
    readonly place: number,
  ) {
    super(temporaries);
  }

  /** The same as `begin` for a site's only instruction, written out as it runs in nearly every cycle. */
  fetch(site: Site, mayIssueAt: number, ledBy: Redirect | undefined): void {
    const instruction = site.first;
    this.site = site;
    this.instruction = instruction;
    this.dueStage = instruction.firstStage;
    this.step = this.stage = this.writeCount = 0;
    this.mayIssueAt = mayIssueAt;
    if (ledBy !== this.ledBy) {
      this.ledBy = ledBy;
      this.penalty = ledBy === undefined ? 0 : ledBy.penalty;
    }
    this.issuedAt = NOT_ISSUED;
    if (this.eventful === true) this.dropEvents();
  }

  override finish(): void {
    super.finish();
    this.dueAt = NO_TICK;
  }

  mark(flag: 'abandoned' | 'settled' | 'irrevocable' | 'refetches' | 'passed' | 'guessed' | 'resolved'): void {
    this[flag] = this.eventful = true;
  }

  protected override dropEvents(): void {
    super.dropEvents();
    this.abandoned = this.settled = this.irrevocable = this.refetches = this.passed = false;
    this.guessed = this.resolved = false;
    this.expected = undefined;
    empty(this.predictorUndo);
  }
}
