import type { Machine } from '../../contract/machine.js';
import type { Value } from '../../contract/value.js';
import { ChargeList } from '../../timing/counts.js';
import type { Adjustment } from '../../timing/holds.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import { issueStateKey, type IssueState } from '../../timing/issue-state.js';
import { IssueClock } from '../../timing/issue.js';
import type { Redirect } from '../../timing/redirects.js';
import { Case } from '../ir/cases.js';
import type { Values } from '../ir/values.js';

export type SymbolicAdjustment = Omit<Adjustment, 'cycles'> & { readonly cycles: Value };

/** One way in which an instruction can issue. */
export interface IssueOutcome {
  readonly when: Case;
  readonly charges: readonly number[];
  readonly state: IssueState;
}

export interface StepIssue {
  /** With just one, the clock has moved on and the block can too. Otherwise each needs a branch of its own. */
  readonly outcomes: readonly IssueOutcome[];
  /** Held cycles that make no difference to later instructions, and so are just counted at run time. */
  readonly counted: readonly SymbolicAdjustment[];
}

/** An instruction whose timing can turn out in more ways than this is left to the interpreter. */
const MOST_OUTCOMES = 16;

/** Each block starts one afresh; it is kept only because a machine may have many registers. */
const clocks = new WeakMap<Machine, IssueClock>();

/** Runs the issue clock of an interlocked machine beside a block that is being translated. */
export class BlockClock {
  private readonly clock: IssueClock;
  /** The cells of the scoreboard that may be busy, in order. */
  private readonly cells: number[] = [];

  constructor(
    machine: Machine,
    private readonly values: Values,
    state: IssueState,
  ) {
    this.clock = clocks.get(machine) ?? new IssueClock(machine);
    clocks.set(machine, this.clock);
    this.restore(state);
    this.noteCells(state.busy);
  }

  /** The state now, or after a jump lands. */
  save(redirect?: Redirect): IssueState {
    return redirect ? this.clock.saveAfter(redirect, this.cells) : this.clock.save(this.cells);
  }

  /** The ticks for which an instruction would wait, if it came next. Negative if it would pair with the last. */
  waitOf(bundle: InterlockedBundle): number {
    return this.clock.waitOf(bundle);
  }

  get sharedHold(): number {
    return this.clock.sharedHold;
  }

  restore(state: IssueState): void {
    this.clock.tick = 0;
    this.clock.restore(state);
  }

  /** For an instruction whose timing is known now. Adds to `charges`. */
  issue(bundle: InterlockedBundle, adjustments: readonly Adjustment[], charges: ChargeList): void {
    this.noteCells(bundle.interlocks.gives);
    this.clock.issue(bundle, charges, adjustments);
  }

  /**
   * For one whose timing depends on data. `branches` says that the block ends here anyway, so that telling cases apart
   * costs little. Gives undefined, with the clock unmoved, if there are too many.
   */
  issueEachWay(
    bundle: InterlockedBundle,
    adjustments: readonly SymbolicAdjustment[],
    branches: boolean,
  ): StepIssue | undefined {
    const { values } = this;
    const before = this.save();
    const outcomeOf = (when: Case, symbolic: readonly SymbolicAdjustment[]): IssueOutcome => {
      const charges = new ChargeList();
      const known = symbolic.map((each) => ({ ...each, cycles: when.numberOf(each.cycles) ?? each.cycles.most }));
      this.restore(before);
      this.issue(bundle, known, charges);
      return { when, charges: charges.pairs, state: this.save() };
    };
    const always = new Case(values, values.yes);
    const eachWay = (
      told: readonly SymbolicAdjustment[],
      counted: readonly SymbolicAdjustment[],
    ): StepIssue | undefined => {
      const cases = always.split(
        told.map(({ cycles }) => cycles),
        MOST_OUTCOMES,
      );
      return cases && { outcomes: cases.map((when) => outcomeOf(when, told)), counted };
    };
    // Past some length, a hold has outlasted all that was pending, and what comes on top only adds.
    const withHoldsUpTo = (length: number): StepIssue | undefined => {
      const open = adjustments.filter(isOpenHold);
      if (open.length !== adjustments.filter(({ cycles }) => cycles.constant === undefined).length) return undefined;
      const cut = (cycles: (each: SymbolicAdjustment) => Value): SymbolicAdjustment[] =>
        adjustments.map((each) => (isOpenHold(each) ? { ...each, cycles: cycles(each) } : each));
      if (open.length > 1 && length > 0) return undefined;
      this.restore(before);
      if (this.clock.sharedHold > length) return undefined;
      const [short, long] = [cut(() => values.i32(length)), adjustments].map((each) => outcomeOf(always, each).state);
      if (issueStateKey(short) !== issueStateKey(long)) return undefined;
      const told = cut(({ cycles }) => atMost(values, cycles, length));
      const excess = ({ cycles }: SymbolicAdjustment): Value =>
        values.op('i32.sub', cycles, atMost(values, cycles, length));
      return eachWay(
        told,
        open.map((each) => ({ ...each, cycles: length === 0 ? each.cycles : excess(each) })),
      );
    };
    const ways = branches
      ? (eachWay(adjustments, []) ?? withHoldsUpTo(0))
      : (withHoldsUpTo(0) ?? eachWay(adjustments, []));
    const result = ways ?? withHoldsUpTo(3) ?? withHoldsUpTo(MOST_OUTCOMES - 1);
    this.restore(result?.outcomes.length === 1 ? result.outcomes[0].state : before);
    return result;
  }

  private noteCells(pairs: readonly number[]): void {
    for (let i = 0; i < pairs.length; i += 2) {
      if (this.cells.includes(pairs[i])) continue;
      const later = this.cells.findIndex((cell) => cell > pairs[i]);
      this.cells.splice(later < 0 ? this.cells.length : later, 0, pairs[i]);
    }
  }
}

function isOpenHold({ kind, cycles }: SymbolicAdjustment): boolean {
  return (kind === 'hold' || kind === 'issueHold') && cycles.constant === undefined;
}

/** `most` is one less than a power of two. The mask changes nothing, but tells how small the result is. */
function atMost(values: Values, value: Value, most: number): Value {
  const bound = values.i32(most);
  return values.op('i32.and', values.select(values.op('i32.lt_u', value, bound), value, bound), bound);
}
