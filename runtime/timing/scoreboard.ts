import type { Machine } from '../contract/machine.js';
import type { InstructionSpec, PipelineSpec, RegisterAccess } from '../contract/spec.js';
import type { RegisterLayout } from '../state/registers.js';

/**
 * When an instruction of an interlocked machine needs and gives values. Each list has pairs of a cell and a time,
 * counted in phases from the start of the cycle in which the instruction issues.
 */
export interface Interlocks {
  readonly needs: readonly number[];
  readonly gives: readonly number[];
  /** Extra cycles in the stage after the issue stage, during which older instructions move on. */
  readonly hold: number;
  /** It holds any stage. */
  readonly holds: boolean;
  /** It holds a later stage, which freezes the whole pipeline. */
  readonly freezes: boolean;
  /** The least time in `needs`. */
  readonly soonestNeed: number;
  /** The first two pairs of `needs` and the first of `gives` again, as the interpreters read fields faster. */
  readonly firstNeed: number;
  readonly firstNeedTime: number;
  readonly secondNeed: number;
  readonly secondNeedTime: number;
  readonly firstGive: number;
  readonly firstGiveTime: number;
  /** The lists have more than those. */
  readonly long: boolean;
}

/** So far off that a pair with this time has no effect. */
const NEVER = 1 << 29;

export const NO_INTERLOCKS: Interlocks = interlocks(0, false, [], []);

function interlocks(hold: number, freezes: boolean, needs: readonly number[], gives: readonly number[]): Interlocks {
  const { 0: firstNeed = 0, 1: firstNeedTime = NEVER, 2: secondNeed = 0, 3: secondNeedTime = NEVER } = needs;
  const { 0: firstGive = 0, 1: firstGiveTime = -NEVER } = gives;
  const long = needs.length > 4 || gives.length > 2;
  let soonestNeed = NEVER;
  for (let i = 1; i < needs.length; i += 2) if (needs[i] < soonestNeed) soonestNeed = needs[i];
  return {
    hold,
    holds: hold > 0 || freezes,
    freezes,
    needs,
    gives,
    soonestNeed,
    firstNeed,
    firstNeedTime,
    secondNeed,
    secondNeedTime,
    firstGive,
    firstGiveTime,
    long,
  };
}

/** An instruction's interlocks so far, by its register operands as the digits of one number. */
interface Shared {
  readonly registerOperands: readonly number[];
  readonly known: Map<number, Interlocks>;
}

const shared = new WeakMap<InstructionSpec, Shared>();
const MOST_SHARED = 1 << 15;

export function interlocksOf(
  pipeline: PipelineSpec,
  layout: RegisterLayout,
  instruction: InstructionSpec,
  operands: readonly number[],
): Interlocks {
  const { registerOperands, known } = shared.get(instruction) ?? share(instruction);
  let key = 0;
  for (let i = 0; i < registerOperands.length; i++) key = key * layout.specs.length + operands[registerOperands[i]];
  let result = known.get(key);
  if (result === undefined) {
    result = workOut(pipeline, layout, instruction, operands);
    if (Number.isSafeInteger(key) && known.size < MOST_SHARED) known.set(key, result);
  }
  return result;
}

function share(instruction: InstructionSpec): Shared {
  const operands = [...instruction.reads, ...instruction.writes].flatMap(({ operand }) => operand ?? []);
  const entry = { registerOperands: [...new Set(operands)], known: new Map<number, Interlocks>() };
  shared.set(instruction, entry);
  return entry;
}

function workOut(
  { stages, phases, issueStage, forwarding }: PipelineSpec,
  layout: RegisterLayout,
  instruction: InstructionSpec,
  operands: readonly number[],
): Interlocks {
  const hold = instruction.hold?.stage === issueStage + 1 ? instruction.hold.cycles : 0;
  const timeOf = (stage: number, phase: number): number => (stage - issueStage) * phases.length + phase;
  const list = (accesses: readonly RegisterAccess[], time: (access: RegisterAccess) => number): number[] => {
    const pairs: number[] = [];
    for (const access of accesses) {
      for (const cell of layout.cellsOf[access.register ?? operands[access.operand!]]) pairs.push(cell, time(access));
    }
    return pairs.slice();
  };
  return interlocks(
    hold,
    hold === 0 && instruction.hold !== undefined,
    list(instruction.reads, ({ stage, phase }) => (forwarding ? timeOf(stage, phase) : 0)),
    list(instruction.writes, ({ stage, phase, delay = 0 }) =>
      forwarding
        ? timeOf(stage + (stage > issueStage ? hold : 0) + delay, phase + 1)
        : timeOf(stages.length - 1 + hold + delay, 0),
    ),
  );
}

/** The earliest time at which any instruction of a machine needs a value. */
export function soonestNeedOf({ spec, instructions }: Machine): number {
  const { forwarding, issueStage, phases } = spec.pipeline;
  let soonest = forwarding ? NEVER : 0;
  for (const { reads } of forwarding ? instructions : [])
    for (const { stage, phase } of reads) soonest = Math.min(soonest, (stage - issueStage) * phases.length + phase);
  return soonest;
}

/** Whether an instruction can delay no other, if `next` follows it. `soonestNeed` is the machine's. */
export function delaysNothing(
  { gives, holds }: Interlocks,
  { needs }: Interlocks,
  phases: number,
  soonestNeed: number,
): boolean {
  for (let i = 0; i < gives.length; i += 2) {
    if (gives[i + 1] > 2 * phases + soonestNeed) return false;
    for (let j = 0; j < needs.length; j += 2)
      if (needs[j] === gives[i] && gives[i + 1] > phases + needs[j + 1]) return false;
  }
  return !holds;
}

/** No less than the cycles that any instruction can wait for its operands. */
export function longestWait({ spec, instructions }: Machine): number {
  let longest = 0;
  for (const { hold, writes } of instructions) {
    for (const { delay = 0 } of writes) longest = Math.max(longest, delay + (hold?.cycles ?? 0));
  }
  return longest + spec.pipeline.stages.length;
}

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

  /** Pairs of a cell and the phases from `tick` until it is ready, for each that is not, among `cells` or all. */
  busy(tick: number, cells?: readonly number[]): number[] {
    const pairs: number[] = [];
    const now = tick * this.phases;
    if (this.horizon <= now) return pairs;
    for (let i = 0; i < (cells ?? this.times).length; i++) {
      const cell = cells ? cells[i] : i;
      // The lists must hold small integers, or all code that reads them slows down.
      if (this.times[cell] > now) pairs.push(cell, (this.times[cell] - now) | 0);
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
