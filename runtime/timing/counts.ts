/** The first causes of an interlocked machine. */
export const DATA_STALL = 0;
export const BRANCH_STALL = 1;

/** Whatever cycles can be charged to: a bundle's counts in a run, or a list while code is translated. */
export interface Account {
  charge(cause: number, cycles: number): void;
}

const NO_CYCLES: readonly number[] = [];

/** What one bundle has cost so far. */
export class Counts implements Account {
  issues = 0;
  /** The cycles besides one for each issue, by cause. */
  extraCycles = NO_CYCLES;

  charge(cause: number, cycles: number): void {
    while (this.extraCycles.length <= cause) this.extraCycles = this.extraCycles.concat(0);
    (this.extraCycles as number[])[cause] += cycles;
  }

  add(issues: number, extraCycles: readonly number[]): void {
    this.issues += issues;
    extraCycles.forEach((cycles, cause) => this.charge(cause, cycles));
  }
}

/** Collects charges as pairs of a cause and its cycles. */
export class ChargeList implements Account {
  readonly pairs: number[] = [];

  charge(cause: number, cycles: number): void {
    this.pairs.push(cause, cycles);
  }
}
