import type { Machine } from '../contract/machine.js';
import { RegisterLayout } from '../state/registers.js';
import { DATA_STALL, PAIRS, type Account } from './counts.js';
import { blockingCycles, chargeHolds, NO_ADJUSTMENTS, type Adjustment } from './holds.js';
import { InterlockTable, type InterlockedBundle } from './interlocks.js';
import { groupSpan, IssueRules, type SavedRules } from './issue-rules.js';
import { NOTHING_PENDING, type IssueState } from './issue-state.js';
import { chargeRedirect, type Redirect } from './redirects.js';
import { Scoreboard } from './scoreboard.js';

/**
 * When each instruction of an interlocked machine issues, given them in program order. It counts in ticks: the cycles
 * in which the pipeline is not frozen. The early engine runs it beside a program, and the translator beside a block.
 */
export class IssueClock {
  /** The tick in which the next instruction could issue on its own. */
  tick = 0;
  readonly scoreboard: Scoreboard;
  readonly rules: IssueRules | undefined;
  /** No instruction, with the jump that lands after it, takes more ticks than this. */
  readonly mostTicks: number;
  private readonly soonestNeed: number;
  private readonly layout: RegisterLayout;

  constructor(machine: Machine, enabled = true) {
    const table = InterlockTable.of(machine);
    this.layout = RegisterLayout.of(machine.spec);
    this.scoreboard = new Scoreboard(this.layout.cellCount, machine.spec.pipeline.phases.length);
    this.rules = enabled && table.hasRules ? new IssueRules(machine) : undefined;
    this.mostTicks = 2 * table.longestWait + (this.rules?.longestWait ?? 0);
    this.soonestNeed = table.soonestNeed;
  }

  /** The first tick in which the next instruction could issue at all, along with the last if need be. */
  get earliestTick(): number {
    return this.rules?.group?.tick ?? this.tick;
  }

  /** The hold that the next instruction would share, if it issued along with the last. */
  get sharedHold(): number {
    return this.rules?.group?.hold ?? 0;
  }

  /** The ticks for which an instruction would wait, if it came next. */
  waitOf(bundle: InterlockedBundle): number {
    const { rules, scoreboard, tick } = this;
    return (rules ? rules.plan(bundle, tick, scoreboard).tick : scoreboard.earliest(bundle.interlocks, tick)) - tick;
  }

  /** Issues the next instruction, and charges it for its waits and its holds. */
  issue(bundle: InterlockedBundle, account: Account, adjustments = NO_ADJUSTMENTS): void {
    const { interlocks } = bundle;
    if (this.rules !== undefined || adjustments.length > 0) return this.issueByRules(bundle, account, adjustments);
    const issuedAt = this.scoreboard.earliest(interlocks, this.tick);
    this.scoreboard.issue(interlocks, issuedAt);
    if (issuedAt > this.tick) account.charge(DATA_STALL, issuedAt - this.tick);
    if (interlocks.hold > 0) chargeHolds(interlocks.holds, adjustments, 0, account);
    this.tick = issuedAt + 1 + interlocks.hold;
  }

  /**
   * From this phase on nothing waits, so an instruction that `delaysNothing` may just add a tick, in place of `issue`.
   * Should another than its usual successor come straight after it, call `recordLate`.
   */
  get quietPhase(): number {
    return this.scoreboard.horizon - this.soonestNeed;
  }

  /** Puts the instruction that issued last on the scoreboard, in case it is not there. It must have no hold. */
  recordLate({ interlocks }: InterlockedBundle): void {
    this.scoreboard.issue(interlocks, this.tick - 1);
  }

  /** Puts an instruction's results on the scoreboard. They come later by as much as `hold` exceeds its fixed holds. */
  record({ interlocks }: InterlockedBundle, issuedAt: number, hold: number, adjustments: readonly Adjustment[]): void {
    const tick = issuedAt + hold - interlocks.hold;
    this.scoreboard.issue(interlocks, tick);
    for (const { kind, subject, cycles } of adjustments)
      if (kind === 'latency') this.scoreboard.postpone(interlocks, this.layout.cellsOf[subject], tick + cycles);
  }

  /** A jump lands after the instruction that `account` belongs to. */
  redirect(redirect: Redirect, account: Account): void {
    chargeRedirect(redirect, account);
    this.tick += redirect.penalty;
    this.rules?.redirect(redirect, this.tick);
  }

  /** Only `cells` can be busy, if they are given. */
  save(cells?: readonly number[]): IssueState {
    return this.stateAt(this.earliestTick, cells);
  }

  /** What `save` would give if a jump landed now. */
  saveAfter(redirect: Redirect, cells?: readonly number[]): IssueState {
    const { rules } = this;
    const tick = this.tick + redirect.penalty;
    if (!rules) return this.stateAt(tick, cells);
    const after = rules.copy();
    after.redirect(redirect, tick);
    return this.stateAt(tick, cells, after);
  }

  restore({ busy, rules }: IssueState): void {
    this.scoreboard.reset(busy, this.tick);
    this.tick += groupSpan(rules);
    this.restoreRules(rules);
  }

  /** Takes rules that were saved when the clock stood where it does now. */
  restoreRules(rules: SavedRules): void {
    this.rules?.restore(rules, this.tick - groupSpan(rules));
  }

  private stateAt(tick: number, cells: readonly number[] | undefined, rules = this.rules): IssueState {
    return {
      busy: this.scoreboard.busy(tick, this.soonestNeed, cells),
      rules: rules?.save(tick) ?? NOTHING_PENDING.rules,
    };
  }

  private issueByRules(bundle: InterlockedBundle, account: Account, adjustments: readonly Adjustment[]): void {
    const { rules, scoreboard } = this;
    const { interlocks } = bundle;
    const plan = rules?.plan(bundle, this.tick, scoreboard);
    const issuedAt = plan?.tick ?? scoreboard.earliest(interlocks, this.tick);
    if (plan) for (const { cause, cycles } of plan.waits) account.charge(cause, cycles);
    else if (issuedAt > this.tick) account.charge(DATA_STALL, issuedAt - this.tick);
    const group = rules?.groupAt(issuedAt);
    if (group) account.charge(PAIRS, 1);
    const hold = Math.max(blockingCycles(interlocks.holds, adjustments), group?.hold ?? 0);
    chargeHolds(interlocks.holds, adjustments, group?.hold ?? 0, account);
    this.record(bundle, issuedAt, hold, adjustments);
    rules?.issue(bundle, issuedAt, hold, adjustments);
    this.tick = issuedAt + 1 + hold;
  }
}
