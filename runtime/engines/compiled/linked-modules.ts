import type { CompiledModule } from '../../compiler/protocol/result.js';
import type { FirstFree, Records } from '../../compiler/protocol/records.js';

/** What must be known of a module to discard it alone. Its regions may call each other directly, so they go together. */
export interface LinkedModule extends Pick<Records, 'regions' | 'flows'>, Pick<CompiledModule, 'held'> {
  readonly firstRegion: number;
  readonly steps: number;
  /** The cycle in which it was linked. */
  readonly since: number;
  /** As in `Assumptions`. */
  readonly covered: readonly number[];
  readonly resting: readonly number[];
  /** The addresses in `covered` lie between these. */
  readonly lowest: number;
  readonly highest: number;
}

/** With fewer steps than this in discarded modules, their records are not worth starting again for. */
const LEAST_WASTE = 20_000;

/** The modules of one generation that may still run. */
export class LinkedModules {
  private modules: LinkedModule[] = [];
  private linkedSteps = 0;
  private discardedSteps = 0;

  /** Most records are those of discarded modules. */
  get isWasteful(): boolean {
    return this.discardedSteps > Math.max(LEAST_WASTE, this.linkedSteps - this.discardedSteps);
  }

  add({ records: { regions, flows }, held, assumptions }: CompiledModule, { region }: FirstFree, since: number): void {
    const { covered, resting } = assumptions;
    let [lowest, highest] = [Infinity, -Infinity];
    for (let i = 0; i < covered.length; i += 2) {
      lowest = Math.min(lowest, covered[i]);
      highest = Math.max(highest, covered[i]);
    }
    const steps = regions.reduce((sum, { steps: own }) => sum + own, 0);
    this.linkedSteps += steps;
    this.modules.push({ regions, flows, held, firstRegion: region, steps, since, covered, resting, lowest, highest });
  }

  /** Those that were made from the bundle at `address`. */
  covering(address: number): LinkedModule[] {
    return this.modules.filter(
      ({ covered, lowest, highest }) =>
        address >= lowest && address <= highest && covered.some((start, i) => start === address && i % 2 === 0),
    );
  }

  /** Those that stop short of one of these bundles, because it was resting. */
  stoppingAt(addresses: ReadonlySet<number>): LinkedModule[] {
    return this.modules.filter(({ resting }) => resting.some((address) => addresses.has(address)));
  }

  remove(modules: readonly LinkedModule[]): void {
    this.modules = this.modules.filter((module) => !modules.includes(module));
    for (const { steps } of modules) this.discardedSteps += steps;
  }
}
