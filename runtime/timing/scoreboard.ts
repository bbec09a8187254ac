import type { Interlocks } from './interlocks.js';

/** When each cell's newest value can be read. Ticks are the cycles in which the pipeline is not frozen. */
export class Scoreboard {
  /** V8 keeps a plain list in small integers for as long as they do, which is faster than doubles. */
  private readonly times: number[];
  /** No cell is ready later than this. Only the scoreboard sets it. */
  horizon = 0;

  constructor(
    cells: number,
    readonly phases: number,
  ) {
    this.times = [...new Int32Array(cells)];
  }

  get readyAt(): readonly number[] {
    return this.times;
  }

  /** The first tick from `tick` on in which the instruction can issue. */
  earliest(interlocks: Interlocks, tick: number): number {
    return this.horizon - interlocks.soonestNeed > tick * this.phases ? this.afterWaiting(interlocks, tick) : tick;
  }

  issue(interlocks: Interlocks, tick: number): void {
    const now = tick * this.phases;
    this.give(interlocks.firstGive, now + interlocks.firstGiveTime);
    if (interlocks.long !== true) return;
    const { gives } = interlocks;
    for (let i = 2; i < gives.length; i += 2) this.give(gives[i], now + gives[i + 1]);
  }

  /** Makes the results in some cells ready as if the instruction had issued in a later tick. */
  postpone({ gives }: Interlocks, cells: readonly number[], tick: number): void {
    for (let i = 0; i < gives.length; i += 2)
      if (cells.includes(gives[i])) this.give(gives[i], tick * this.phases + gives[i + 1]);
  }

  /** Issues the instruction in `tick` if it can, and notes what that changes in `before`, for `undo`. */
  issueIfReady(interlocks: Interlocks, tick: number, before: number[]): boolean {
    const { times, horizon } = this;
    const now = tick * this.phases;
    if (horizon - interlocks.soonestNeed > now && this.afterWaiting(interlocks, tick) > tick) return false;
    if (interlocks.long === true) {
      const { gives } = interlocks;
      for (let i = 2; i < gives.length; i += 2) before[i >> 1] = times[gives[i]];
    }
    before[0] = times[interlocks.firstGive];
    this.issue(interlocks, tick);
    return true;
  }

  undo({ gives }: Interlocks, before: readonly number[]): void {
    for (let i = 0; i < gives.length; i += 2) this.times[gives[i]] = before[i >> 1];
  }

  private afterWaiting(interlocks: Interlocks, tick: number): number {
    const { times, phases } = this;
    const first = times[interlocks.firstNeed] - interlocks.firstNeedTime;
    const second = times[interlocks.secondNeed] - interlocks.secondNeedTime;
    let start = first > second ? first : second;
    if (interlocks.long === true) {
      const { needs } = interlocks;
      for (let i = 4; i < needs.length; i += 2) start = Math.max(start, times[needs[i]] - needs[i + 1]);
    }
    const wait = start - tick * phases;
    return wait > 0 ? tick + (((wait + phases - 1) / phases) | 0) : tick;
  }

  private give(cell: number, ready: number): void {
    if (ready > this.horizon) this.horizon = ready;
    else if (ready <= this.times[cell]) return;
    this.times[cell] = ready;
  }

  /** Pairs of a cell and the phases from `tick` until it is ready, if more than `least`, among `cells` or all. */
  busy(tick: number, least: number, cells?: readonly number[]): number[] {
    const pairs: number[] = [];
    const now = tick * this.phases;
    if (this.horizon <= now + least) return pairs;
    for (let i = 0; i < (cells ?? this.times).length; i++) {
      const cell = cells ? cells[i] : i;
      // The lists must hold small integers, or all code that reads them slows down.
      if (this.times[cell] > now + least) pairs.push(cell, (this.times[cell] - now) | 0);
    }
    return pairs;
  }

  reset(busy: readonly number[], tick: number): void {
    this.clear();
    for (let i = 0; i < busy.length; i += 2) this.give(busy[i], tick * this.phases + busy[i + 1]);
  }

  /** Takes an earlier `readyAt`. */
  restore(readyAt: readonly number[]): void {
    if (readyAt.length > this.times.length) throw new RangeError('too many cells');
    this.clear();
    readyAt.forEach((ready, cell) => this.give(cell, Number(ready)));
  }

  private clear(): void {
    this.times.fill(0);
    this.horizon = 0;
  }
}
