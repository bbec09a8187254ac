/** The first causes of an interlocked machine. */
export const DATA_STALL = 0;
export const BRANCH_STALL = 1;

/** These are charged as causes are, but count events. */
export const PREDICTIONS = -1;
export const MISPREDICTIONS = -2;
/** An instruction that issues along with the one before it, and so has no cycle of its own. */
export const PAIRS = -3;
/** Takes back an issue and its cycle, for an instruction that compiled code has counted and that then traps. */
export const ABANDONED = -4;

/** The cycles that a list of pairs of a cause and a count adds. */
export function cyclesIn(charges: readonly number[]): number {
  let cycles = 0;
  for (let i = 0; i < charges.length; i += 2) {
    if (charges[i] >= 0) cycles += charges[i + 1];
    else if (charges[i] === PAIRS || charges[i] === ABANDONED) cycles -= charges[i + 1];
  }
  return cycles;
}

/** Whatever cycles can be charged to: a bundle's counts in a run, or a list while code is translated. */
export interface Account {
  charge(cause: number, cycles: number): void;
}

const NOTHING: readonly number[] = [];

/** What one bundle has cost so far. */
export class Counts implements Account {
  issues = 0;
  /** The cycles besides one for each issue, by cause. */
  extraCycles = NOTHING;
  /** Predictions, mispredictions and pairs. */
  events = NOTHING;

  charge(cause: number, count: number): void {
    if (cause >= 0 && cause < this.extraCycles.length) (this.extraCycles as number[])[cause] += count;
    else if (cause >= 0) this.extraCycles = added(this.extraCycles, cause, count);
    else if (cause === ABANDONED) this.issues -= count;
    else this.events = added(this.events, ~cause, count);
  }

  /** `charges` has pairs of a cause and its count. */
  chargeEach(charges: readonly number[], times: number): void {
    for (let i = 0; i < charges.length; i += 2) this.charge(charges[i], charges[i + 1] * times);
  }

  eventsOf(kind: typeof PREDICTIONS | typeof MISPREDICTIONS | typeof PAIRS): number {
    return this.events[~kind] ?? 0;
  }

  add({ issues, extraCycles, events }: Pick<Counts, 'issues' | 'extraCycles' | 'events'>): void {
    this.issues += issues;
    extraCycles.forEach((cycles, cause) => this.charge(cause, cycles));
    events.forEach((count, kind) => this.charge(~kind, count));
  }
}

function added(counts: readonly number[], index: number, count: number): readonly number[] {
  while (counts.length <= index) counts = counts.concat(0);
  (counts as number[])[index] += count;
  return counts;
}

/** Collects charges as pairs of a cause and its cycles. */
export class ChargeList implements Account {
  readonly pairs: number[] = [];

  charge(cause: number, cycles: number): void {
    this.pairs.push(cause, cycles);
  }
}
