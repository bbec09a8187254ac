import type { WaitStatesSpec } from '../contract/spec.js';
import type { Access, TimingUnit } from './unit.js';

export function rangeAt(ranges: readonly WaitStatesSpec[], address: number): WaitStatesSpec | undefined {
  for (const range of ranges) if (address >= range.first && address <= range.last) return range;
  return undefined;
}

/** Loads and stores in one range of slow addresses. */
export class DataWaitStates implements TimingUnit {
  readonly cause: number;

  constructor(
    readonly memory: number,
    readonly range: WaitStatesSpec,
  ) {
    this.cause = range.cause;
  }

  access(accesses: readonly Access[], position: number): number {
    const { memory, address, stores } = accesses[position];
    const { first, last } = this.range;
    return memory === this.memory && address >= first && address <= last ? this.cyclesFor(stores === true) : 0;
  }

  cyclesFor(stores: boolean): number {
    return stores ? this.range.store : this.range.load;
  }
}

/** Bundles in one range of slow addresses, on a machine with no fetch queue to hide the wait. It has no state. */
export class FetchWaitStates implements TimingUnit {
  readonly cause: number;

  constructor(private readonly range: WaitStatesSpec) {
    this.cause = range.cause;
  }

  fetch(address: number): number {
    const { first, last, fetch } = this.range;
    return address >= first && address <= last ? fetch : 0;
  }
}
