import type { UnitSpec } from '../contract/spec.js';
import type { Adjustment } from './holds.js';
import type { InterlockedBundle } from './interlocks.js';
import type { IssueUnit } from './unit.js';

/** The units of one kind, such as two adders. An instruction takes the one that is free first. */
export class BusyUnits implements IssueUnit {
  /** When each is free again, the earliest first. */
  private freeAt: number[] = [];

  constructor(
    private readonly unit: number,
    private readonly spec: UnitSpec,
  ) {
    this.restore([], 0);
  }

  readyAt(bundle: InterlockedBundle): number {
    let taken = 0;
    for (const { spec } of bundle.instructions) if (spec.uses?.some(({ unit }) => unit === this.unit)) taken++;
    return taken === 0 ? 0 : this.freeAt[Math.min(taken, this.spec.count) - 1];
  }

  causeOf(): number {
    return this.spec.cause;
  }

  issue({ instructions }: InterlockedBundle, tick: number, adjustments: readonly Adjustment[]): void {
    let more = 0;
    for (const { kind, subject, cycles } of adjustments)
      if (kind === 'busy' && subject === this.unit) more = Math.max(more, cycles);
    for (const { spec } of instructions) {
      const use = spec.uses?.find(({ unit }) => unit === this.unit);
      if (!use) continue;
      this.freeAt = this.freeAt.with(0, tick + use.cycles + more).sort((a, b) => a - b);
    }
  }

  save(tick: number): number[] {
    return this.freeAt.map((at) => at - tick).filter((at) => at > 0);
  }

  restore(busy: readonly number[], tick: number): void {
    this.freeAt = [...new Array<number>(this.spec.count - busy.length).fill(0), ...busy.map((at) => tick + at)];
  }
}
