import type { FetchQueueSpec, MachineSpec, WaitStatesSpec } from '../contract/spec.js';
import { issueStageCycles, type Adjustment } from './holds.js';
import type { InterlockedBundle } from './interlocks.js';
import type { Redirect } from './redirects.js';
import type { IssueUnit } from './unit.js';
import { rangeAt } from './wait-states.js';

/** A tick so long ago that nothing waits for it. */
const LONG_AGO = -(1 << 28);

/** What the queue is like once a bundle is wholly in it. */
interface Fill {
  /** When the last word entered, and when it would have, cut short at the bundle's end. */
  readonly enteredAt: number;
  readonly cutAt: number;
  /** The units that have come in with the bundle but belong to later ones. */
  readonly surplus: number;
}

/**
 * The queue between code memory and the issue stage, as docs/timing.md defines it. It looks no further ahead than the
 * bundle that it is asked about: when each word entered follows from when earlier bundles left.
 */
export class FetchQueue implements IssueUnit {
  private fill: Fill = { enteredAt: LONG_AGO, cutAt: LONG_AGO, surplus: 0 };
  /** When each of the last units left, the latest first. */
  private leftAt: number[] = [];
  private readonly spec: FetchQueueSpec;
  private readonly waitStates: readonly WaitStatesSpec[];
  /** Only the first bundle after a jump can wait, so nothing else need be remembered. */
  private readonly keepsUp: boolean;
  /** However full the queue is, a word that entered earlier than this many ticks ago makes no difference. */
  private readonly memorySpan: number;
  /** No bundle waits for longer than this. */
  readonly longestWait: number;

  constructor({ fetchQueue, memories, codeMemory, pipeline, predictor }: MachineSpec) {
    const { width, depth, longest } = (this.spec = fetchQueue!);
    this.waitStates = (memories[codeMemory].waitStates ?? []).filter(({ fetch }) => fetch > 0);
    const slowest = 1 + this.waitStates.reduce((most, { fetch }) => Math.max(most, fetch), 0);
    this.keepsUp = slowest === 1 && longest <= width && !pipeline.issueWidth && predictor?.stage !== 0;
    this.memorySpan = (depth + 2) * slowest;
    this.longestWait = (Math.ceil(longest / width) + 1) * slowest;
    this.restart(0);
  }

  readyAt(bundle: InterlockedBundle): number {
    return this.fillFor(bundle).enteredAt + 1;
  }

  causeOf({ address }: InterlockedBundle): number {
    return rangeAt(this.waitStates, address)?.cause ?? this.spec.cause;
  }

  issue(bundle: InterlockedBundle, tick: number, adjustments: readonly Adjustment[]): void {
    if (this.keepsUp) return this.restore([], tick);
    const left = tick + issueStageCycles(bundle.interlocks.holds, adjustments);
    this.fill = this.fillFor(bundle);
    this.leftAt = [...new Array<number>(bundle.size).fill(left), ...this.leftAt].slice(0, this.spec.depth);
  }

  redirect({ guess }: Redirect, tick: number): void {
    if (guess === 'followed') this.fill = { ...this.fill, enteredAt: this.fill.cutAt, surplus: 0 };
    else this.restart(tick);
  }

  save(tick: number, next?: InterlockedBundle): number[] {
    const { enteredAt, surplus } = this.fill;
    if (this.keepsUp && (enteredAt === LONG_AGO || (next && this.readyAt(next) <= tick))) return [];
    const entered = Math.max(enteredAt - tick, -this.memorySpan);
    const left = this.leftAt.map((at) => at - tick).filter((at) => at > entered + 1);
    return [surplus, entered, ...left];
  }

  restore([surplus = 0, entered, ...left]: readonly number[], tick: number): void {
    const enteredAt = entered === undefined ? LONG_AGO : tick + entered;
    this.fill = { enteredAt, cutAt: enteredAt, surplus };
    this.leftAt = left.map((at) => tick + at);
  }

  /** Empties the queue. The first word comes just in time for a bundle that issues in `tick`. */
  private restart(tick: number): void {
    this.restore([0, -2], tick);
  }

  private fillFor({ address, size }: InterlockedBundle): Fill {
    const { width } = this.spec;
    let { enteredAt, surplus: held } = this.fill;
    let cutAt = enteredAt;
    while (held < size) {
      const wait = rangeAt(this.waitStates, address + held)?.fetch ?? 0;
      held += width - ((address + held) % width);
      cutAt = this.firstWithRoom(Math.min(held, size), enteredAt + 1) + wait;
      enteredAt = this.firstWithRoom(held, enteredAt + 1) + wait;
    }
    return { enteredAt, cutAt, surplus: held - size };
  }

  /** The first tick from `tick` on in which earlier bundles have left room for this many units. */
  private firstWithRoom(units: number, tick: number): number {
    return Math.max(tick, this.leftAt.at(Math.max(this.spec.depth - units, 0)) ?? LONG_AGO);
  }
}
