import type { Machine } from '../contract/machine.js';
import type { DecodedBundle } from '../state/decoded-bundle.js';
import { RegisterLayout } from '../state/registers.js';
import { BRANCH_STALL, DATA_STALL, type Account } from './counts.js';
import { InterlockTable, type Interlocks } from './interlocks.js';
import type { Redirect } from './redirects.js';
import { Scoreboard } from './scoreboard.js';

export interface InterlockedBundle extends DecodedBundle {
  readonly interlocks: Interlocks;
}

/**
 * When each instruction of an interlocked machine issues, given them in program order. It counts in ticks: the cycles
 * in which the pipeline is not frozen. The early engine runs it beside a program, and the translator beside a block.
 */
export class IssueClock {
  /** The tick in which the next instruction could issue. */
  tick = 0;
  readonly scoreboard: Scoreboard;
  private readonly soonestNeed: number;

  constructor(machine: Machine) {
    const { spec } = machine;
    this.scoreboard = new Scoreboard(RegisterLayout.of(spec).cellCount, spec.pipeline.phases.length);
    this.soonestNeed = InterlockTable.of(machine).soonestNeed;
  }

  /** The ticks for which an instruction would wait, if it came next. */
  waitOf({ interlocks }: InterlockedBundle): number {
    return this.scoreboard.earliest(interlocks, this.tick) - this.tick;
  }

  /** Issues the next instruction, and charges it for its wait and its hold. */
  issue(bundle: InterlockedBundle, account: Account): void {
    const { interlocks } = bundle;
    const issuedAt = this.scoreboard.earliest(interlocks, this.tick);
    this.scoreboard.issue(interlocks, issuedAt);
    if (issuedAt > this.tick) account.charge(DATA_STALL, issuedAt - this.tick);
    if (interlocks.hold > 0) account.charge(bundle.first.spec.hold!.cause, interlocks.hold);
    this.tick = issuedAt + 1 + interlocks.hold;
  }

  /**
   * A short cut for an instruction that `delaysNothing`: if it need not wait either, it issues without going on the
   * scoreboard. Should another than its usual successor come straight after it, call `recordLate`.
   */
  issueUnrecorded(): boolean {
    const { scoreboard, tick } = this;
    if (tick * scoreboard.phases < scoreboard.horizon - this.soonestNeed) return false;
    this.tick = tick + 1;
    return true;
  }

  /** Puts the instruction that issued last on the scoreboard, in case it is not there. It must have no hold. */
  recordLate({ interlocks }: InterlockedBundle): void {
    this.scoreboard.issue(interlocks, this.tick - 1);
  }

  /** A jump lands after the instruction that `account` belongs to. */
  redirect({ penalty }: Redirect, account: Account): void {
    if (penalty === 0) return;
    account.charge(BRANCH_STALL, penalty);
    this.tick += penalty;
  }
}
