import type { MemorySpec } from '../contract/spec.js';
import type { Access, TimingUnit } from './unit.js';

/** The arithmetic that the rule needs, so that it serves for numbers and for the values of compiled code alike. */
export interface PortArithmetic<Access, Truth> {
  readonly no: Truth;
  either(a: Truth, b: Truth): Truth;
  /** The earlier access is made, and the two start in the same run of `units` units. */
  meet(earlier: Access, later: Access, units: number): Truth;
}

const ON_NUMBERS: PortArithmetic<Access, boolean> = {
  no: false,
  either: (a, b) => a || b,
  meet: (a, b, units) => Math.floor(a.address / units) === Math.floor(b.address / units),
};

/** A memory in equal parts. In one cycle, each access to a part after the first costs a cycle. */
export class Ports implements TimingUnit {
  readonly cause: number;
  private readonly unitsEach: number;

  constructor(
    private readonly memory: number,
    { size = 2 ** 32, ports }: MemorySpec,
  ) {
    this.cause = ports!.cause;
    this.unitsEach = Math.ceil(size / ports!.count);
  }

  access(accesses: readonly Access[], position: number): number {
    return position > 0 && this.conflicts(ON_NUMBERS, accesses, position) ? 1 : 0;
  }

  /** Whether the access at `position` finds its port taken by an earlier one of its cycle. */
  conflicts<A extends { readonly memory: number }, Truth>(
    arithmetic: PortArithmetic<A, Truth>,
    accesses: readonly A[],
    position: number,
  ): Truth {
    let taken = arithmetic.no;
    if (accesses[position].memory !== this.memory) return taken;
    for (let i = 0; i < position; i++) {
      if (accesses[i].memory !== this.memory) continue;
      taken = arithmetic.either(taken, arithmetic.meet(accesses[i], accesses[position], this.unitsEach));
    }
    return taken;
  }
}
