import type { Machine } from '../contract/machine.js';
import { BusyUnits } from './busy-units.js';
import { DATA_STALL } from './counts.js';
import { FetchQueue } from './fetch-queue.js';
import { FrontStages } from './front-stages.js';
import { fixedHolds, type Adjustment } from './holds.js';
import type { InterlockedBundle } from './interlocks.js';
import type { Redirect } from './redirects.js';
import type { Scoreboard } from './scoreboard.js';
import type { IssueUnit, Stall } from './unit.js';

/** The instructions that have issued in one tick, while another may yet join them. */
export interface IssueGroup {
  readonly tick: number;
  readonly size: number;
  /** The longest of their holds. */
  readonly hold: number;
  /** The cells that they write. */
  readonly written: readonly number[];
}

/** When a bundle can issue, and what it waits for until then, in order. */
export interface IssuePlan {
  readonly tick: number;
  readonly waits: readonly Stall[];
}

/** The state of the rules, as plain data: the open group less its tick, then each unit's; empty if all are. */
export type SavedRules = readonly (readonly number[])[];

/** The ticks from the open group's until an instruction could issue on its own; 0 with no such group. */
export function groupSpan(saved: SavedRules): number {
  const [size, hold] = saved[0] ?? [];
  return size === undefined ? 0 : 1 + hold;
}

/** Whether anything but operands, holds and jumps decides when a machine's instructions issue. */
export function needsIssueRules(machine: Machine): boolean {
  const { pipeline, fetchQueue, units } = machine.spec;
  return !!(pipeline.issueWidth ?? fetchQueue ?? units?.length) || longestEarlyHold(machine) > 0;
}

/** What an instruction may wait for besides its operands, and whether it can issue along with the one before. */
export class IssueRules {
  group: IssueGroup | undefined = undefined;
  /** No bundle waits for these rules for longer than this, beyond what earlier instructions' own figures tell. */
  readonly longestWait: number;
  private readonly width: number;
  /** A bundle must pass these before its operands are known, and those after. */
  private readonly beforeOperands: readonly IssueUnit[];
  private readonly afterOperands: readonly IssueUnit[];
  private readonly units: readonly IssueUnit[];

  constructor(machine: Machine) {
    const { spec } = machine;
    const earlyHold = longestEarlyHold(machine);
    const queue = spec.fetchQueue && new FetchQueue(spec);
    const stages = earlyHold > 0 ? new FrontStages(spec.pipeline.issueStage, earlyHold) : undefined;
    this.width = spec.pipeline.issueWidth ?? 1;
    this.longestWait = queue?.longestWait ?? 0;
    this.beforeOperands = [queue, stages].filter((unit) => unit !== undefined);
    this.afterOperands = (spec.units ?? []).map((unit, index) => new BusyUnits(index, unit));
    this.units = [...this.beforeOperands, ...this.afterOperands];
  }

  /** `tick` is the first in which the bundle could issue on its own. A cycle goes to the first thing that it lacks. */
  plan(bundle: InterlockedBundle, tick: number, scoreboard: Scoreboard): IssuePlan {
    const waits: Stall[] = [];
    if (this.group && this.mayJoin(this.group, bundle, scoreboard)) return { tick: this.group.tick, waits };
    const waitUntil = (ready: number, cause: number): void => {
      if (ready > tick) waits.push({ cause, cycles: ready - tick });
      tick = Math.max(tick, ready);
    };
    for (const unit of this.beforeOperands) waitUntil(unit.readyAt(bundle), unit.causeOf(bundle));
    waitUntil(scoreboard.earliest(bundle.interlocks, tick), DATA_STALL);
    for (const unit of this.afterOperands) waitUntil(unit.readyAt(bundle), unit.causeOf(bundle));
    return { tick, waits };
  }

  /** The group that a bundle joins by issuing in `tick`, if any. */
  groupAt(tick: number): IssueGroup | undefined {
    return this.group?.tick === tick ? this.group : undefined;
  }

  /** `hold` is the longest in the bundle's group so far. */
  issue(bundle: InterlockedBundle, tick: number, hold: number, adjustments: readonly Adjustment[]): void {
    for (const unit of this.units) unit.issue(bundle, tick, adjustments);
    const { size = 0, written = [] } = this.groupAt(tick) ?? {};
    this.group = undefined;
    if (size + 1 >= this.width || standsAlone(bundle) || bundle.mayJump) return;
    const cells = bundle.interlocks.gives.filter((_, i) => i % 2 === 0);
    this.group = { tick, size: size + 1, hold, written: [...new Set([...written, ...cells])].sort((a, b) => a - b) };
  }

  /** A jump lands, and its target could issue in `tick`. */
  redirect(redirect: Redirect, tick: number): void {
    this.group = undefined;
    for (const unit of this.units) unit.redirect?.(redirect, tick);
  }

  /** `tick` is the open group's, if there is one. */
  save(tick: number, next?: InterlockedBundle): SavedRules {
    const { group } = this;
    const saved = [
      group ? [group.size, group.hold, ...group.written] : [],
      ...this.units.map((unit) => unit.save(tick, next)),
    ];
    return saved.some(({ length }) => length > 0) ? saved : [];
  }

  restore([group = [], ...units]: SavedRules, tick: number): void {
    const [size, hold, ...written] = group;
    this.group = size === undefined ? undefined : { tick, size, hold, written };
    this.units.forEach((unit, i) => unit.restore(units[i] ?? [], tick));
  }

  /** One that goes its own way from here. */
  copy(): IssueRules {
    const units = this.units.map((unit) => shallowCopy(unit));
    const split = this.beforeOperands.length;
    return Object.assign(shallowCopy(this), {
      units,
      beforeOperands: units.slice(0, split),
      afterOperands: units.slice(split),
    });
  }

  private mayJoin({ tick, written }: IssueGroup, bundle: InterlockedBundle, scoreboard: Scoreboard): boolean {
    const { interlocks } = bundle;
    const clashes = (pairs: readonly number[]): boolean =>
      pairs.some((cell, i) => i % 2 === 0 && written.includes(cell));
    if (standsAlone(bundle) || clashes(interlocks.needs) || clashes(interlocks.gives)) return false;
    return scoreboard.earliest(interlocks, tick) === tick && this.units.every((unit) => unit.readyAt(bundle) <= tick);
  }
}

function shallowCopy<T extends object>(object: T): T {
  return Object.assign(Object.create(Object.getPrototypeOf(object) as object) as T, object);
}

function standsAlone({ fault, first }: InterlockedBundle): boolean {
  return fault !== undefined || first.spec.issuesAlone === true;
}

function longestEarlyHold({ spec, instructions }: Machine): number {
  let longest = 0;
  for (const instruction of instructions) {
    let cycles = 0;
    for (const hold of fixedHolds(instruction)) if (hold.stage < spec.pipeline.issueStage) cycles += hold.cycles;
    longest = Math.max(longest, cycles);
  }
  return longest;
}
