import { InputError } from '../../base/diagnostic.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import type { Cell, Term } from './expression.js';
import type { Break, WatchKind } from '../../engines/core/stops.js';

export interface Condition {
  readonly text: string;
  readonly term: Term;
}

export type Trigger =
  { readonly kind: 'break'; readonly addresses: readonly number[] } | { readonly kind: WatchKind; readonly cell: Cell };

/** A breakpoint or a watchpoint. */
export type Point = Trigger & {
  readonly number: number;
  /** As it was asked for. */
  readonly text: string;
  readonly condition?: Condition;
  hits: number;
  /** A watchpoint's value, before and after the last access. */
  values?: readonly [before: bigint, after: bigint];
  /** Why its condition could not be worked out, which stops the run. */
  problem?: InputError;
};

/** The user's breakpoints and watchpoints, several of which may share a place. */
export class Points {
  private readonly points = new Map<Point, () => void>();
  private count = 0;
  /** The debugger's own breakpoint, while it steps over a call. */
  private landing: { readonly address: number; readonly condition: () => boolean } | undefined;

  constructor(private readonly simulator: Simulator) {}

  get all(): Point[] {
    return [...this.points.keys()];
  }

  add(trigger: Trigger, text: string, condition?: Condition): Point {
    const values = trigger.kind === 'break' ? undefined : ([trigger.cell.read(), trigger.cell.read()] as const);
    const point: Point = { ...trigger, number: ++this.count, text, condition, hits: 0, values };
    if (trigger.kind === 'break') {
      const update = (): void => trigger.addresses.forEach((address) => this.update(address));
      this.points.set(point, update);
      update();
    } else {
      const { address, size, memory } = trigger.cell.range;
      this.points.set(point, this.simulator.watch(address, size, trigger.kind, memory));
    }
    return point;
  }

  remove(point: Point): void {
    const undo = this.points.get(point);
    this.points.delete(point);
    undo?.();
  }

  /** Gives a function that removes it. */
  setLanding(address: number, condition: () => boolean): () => void {
    this.landing = { address, condition };
    this.update(address);
    return () => {
      this.landing = undefined;
      this.update(address);
    };
  }

  hasLanded(): boolean {
    return this.landing?.address === this.simulator.pc && this.landing.condition();
  }

  /** Takes the watched values again, after the user has changed some. */
  refresh(): void {
    for (const point of this.all) this.reread(point);
  }

  /** Counts and gives the points that stop the run at this pause. */
  hitBy(pause: Break): Point[] {
    const watching = pause.reason === 'watchpoint' ? this.all.filter((point) => isMet(point, pause)) : [];
    for (const point of watching) this.reread(point);
    const hit = [...watching, ...this.at(this.simulator.pc)].filter(holds);
    for (const point of hit) point.hits++;
    return hit;
  }

  private reread(point: Point): void {
    if (point.kind === 'break') return;
    const { memory, address, size } = point.cell.range;
    if (this.simulator.memory(memory).canRead(address, size)) point.values = [point.values![1], point.cell.read()];
  }

  private at(address: number): Point[] {
    return this.all.filter((point) => point.kind === 'break' && point.addresses.includes(address));
  }

  private update(address: number): void {
    const conditions = this.at(address).map((point) => (): boolean => holds(point));
    if (this.landing?.address === address) conditions.push(this.landing.condition);
    if (conditions.length === 0) this.simulator.clearBreakpoint(address);
    else this.simulator.setBreakpoint(address, () => conditions.some((condition) => condition()));
  }
}

function isMet(point: Point, { address, kind }: Extract<Break, { reason: 'watchpoint' }>): boolean {
  if (point.kind === 'break' || (point.kind !== kind && point.kind !== 'access')) return false;
  return address >= point.cell.range.address && address < point.cell.range.address + point.cell.range.size;
}

function holds(point: Point): boolean {
  point.problem = undefined;
  try {
    return point.condition?.term.read() !== 0n;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    point.problem = error;
    return true;
  }
}
