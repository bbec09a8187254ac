import type { WatchKind } from '../../../engines/core/stops.js';
import type { Simulator } from '../../../engines/simulator/simulator.js';

/** A breakpoint or a watchpoint, as a `Z` packet gives it. */
export interface GdbPoint {
  readonly kind: 'swbreak' | 'hwbreak' | WatchKind;
  readonly memory: string;
  readonly address: number;
  /** A breakpoint has none. */
  readonly size?: number;
}

const keyOf = ({ kind, memory, address, size }: GdbPoint): string => `${kind} ${memory} ${address} ${size}`;

/** GDB's breakpoints and watchpoints. Adding or removing one twice is as doing it once. */
export class GdbPoints {
  private readonly points = new Map<string, { readonly point: GdbPoint; readonly unwatch?: () => void }>();

  constructor(private readonly simulator: Simulator) {}

  get all(): GdbPoint[] {
    return [...this.points.values()].map(({ point }) => point);
  }

  /** The kind of the breakpoint at an address. If there are both, it is the software one. */
  breakpointAt(address: number): 'swbreak' | 'hwbreak' | undefined {
    const here = this.all.filter((point) => point.address === address);
    return (['swbreak', 'hwbreak'] as const).find((kind) => here.some((point) => point.kind === kind));
  }

  add(point: GdbPoint): void {
    const { kind, memory, address, size } = point;
    if (this.points.has(keyOf(point))) return;
    const breaks = kind === 'swbreak' || kind === 'hwbreak';
    if (breaks) this.simulator.setBreakpoint(address);
    const unwatch = breaks ? undefined : this.simulator.watch(address, size!, kind, memory);
    this.points.set(keyOf(point), { point, unwatch });
  }

  remove(point: GdbPoint): void {
    const { unwatch } = this.points.get(keyOf(point)) ?? {};
    if (!this.points.delete(keyOf(point))) return;
    if (unwatch) unwatch();
    else if (!this.breakpointAt(point.address)) this.simulator.clearBreakpoint(point.address);
  }

  clear(): void {
    for (const point of this.all) this.remove(point);
  }
}
