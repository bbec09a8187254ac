import { studyPatches } from '../../compiler/translate/patched-operands.js';
import { GRANULE_BITS } from '../../state/arena.js';
import type { CodeWrite } from '../../state/memory.js';
import type { Counts } from '../../timing/counts.js';
import type { Core } from '../core/core.js';
import type { Site } from '../core/site.js';
import type { LinkedModule } from './linked-modules.js';

/** What stores have done to the bundle at one address since it last had other opcodes. */
interface History {
  /** Sites with the same address and opcodes share these. */
  readonly counts: Counts;
  /** For each of its bytes, the bits that have changed. */
  changed: readonly number[];
  overwrites: number;
  studies: number;
  /** How often it had issued at the last study. */
  issuesAtStudy: number;
}

/** Making a module takes as long as translating this many more steps. */
const STEPS_PER_MODULE = 50;
/** A study tries every value of the bits that change. */
const MOST_FREE_BITS = 16;
/** It makes this many trials in the time that the interpreter takes for a bundle that it must decode again. */
const TRIALS_PER_ISSUE = 4;
/** A bundle that was overwritten less often is not studied. */
const LEAST_OVERWRITES = 3;
/** Each is looked at whenever compiled code is left. */
const MOST_PATCHED = 1024;
/** Looking whether a rest is over takes about as long as interpreting this many cycles. */
const CYCLES_PER_LOOK = 4;

/**
 * Decides what becomes of code that is overwritten. If only its operands keep changing, compiled code is made to read
 * them from memory. Otherwise it rests: it is interpreted until it has stayed the same for long enough.
 */
export class Overwrites {
  /** The resting bundles, and the cycle until which each rests. */
  readonly resting = new Map<number, number>();
  private readonly histories = new Map<number, History>();
  /** How long an overwritten bundle rests, by its address without the low bits. Neighbours tend to change together. */
  private readonly waits = new Map<number, number>();
  private nextWakeAt = 0;

  /** Interpreting a step `hotThreshold` times takes about as long as translating it. */
  constructor(
    private readonly core: Core,
    private readonly hotThreshold: number,
  ) {}

  /** A store has ended some modules. If they had not yet paid for their translation, the next ones wait twice as long. */
  noteLoss(modules: readonly LinkedModule[]): void {
    if (modules.length === 0) return;
    const { core, waits } = this;
    const cost = modules.reduce((sum, { steps }) => sum + steps + STEPS_PER_MODULE, 0) * this.hotThreshold;
    const paid = modules.some(({ since }) => core.cycles - since >= cost);
    const areas = new Set<number>();
    for (const { covered } of modules)
      for (let i = 0; i < covered.length; i += 2) areas.add(covered[i] >>> GRANULE_BITS);
    for (const area of areas) {
      const wait = waits.get(area) ?? 0;
      if (!paid) waits.set(area, Math.max(2 * wait, cost));
      else if (wait > cost) waits.set(area, wait / 2);
      else waits.delete(area);
    }
  }

  /** A write has dropped a site. */
  note(site: Site, write: CodeWrite): void {
    const { core, resting } = this;
    const { address } = site;
    const wait = this.waits.get(address >>> GRANULE_BITS);
    if (wait !== undefined) resting.set(address, core.cycles + wait);
    if (site.counts.issues === 0) return;
    this.noteArrival(address);
    if (this.study(site, write) && resting.has(address)) {
      resting.set(address, 0);
      this.nextWakeAt = core.code.arrivalsToSkip = 0;
    }
  }

  /** Compiled code was left at `address`, or would have been. A tight loop round a resting bundle is best interpreted. */
  noteArrival(address: number): void {
    if (this.resting.has(address)) this.core.code.arrivalsToSkip = this.hotThreshold;
  }

  /** Ends the rests that are over, now and then, and gives their addresses. */
  wake(): ReadonlySet<number> | undefined {
    const { core, resting } = this;
    if (resting.size === 0 || core.cycles < this.nextWakeAt) return undefined;
    this.nextWakeAt = core.cycles + CYCLES_PER_LOOK * (this.hotThreshold + resting.size);
    const woken = new Set<number>();
    // What has not run, such as data that follows a jump, may as well go on resting.
    for (const [address, until] of resting)
      if (until <= core.cycles && core.code.counts.get(address | 0)?.issues) woken.add(address);
    if (woken.size === 0) return undefined;
    for (const address of woken) resting.delete(address);
    core.code.version++;
    return woken;
  }

  /** For a run whose cycles start again from elsewhere. */
  clear(): void {
    for (const table of [this.resting, this.histories, this.waits]) table.clear();
    this.core.code.arrivalsToSkip = this.nextWakeAt = 0;
  }

  /** Tells whether the bundle has become a patched one. A study waits until interpreting has cost as much. */
  private study(dropped: Site, write: CodeWrite): boolean {
    const { code, machine, memories } = this.core;
    const { address, size, counts } = dropped;
    const history = this.histories.get(address);
    if (history?.counts !== counts) {
      this.histories.set(address, { counts, changed: [], overwrites: 1, studies: 0, issuesAtStudy: counts.issues });
      return false;
    }
    const changed = code.changesTo(dropped, write);
    if (!changed) return false;
    history.changed = changed.map((bits, i) => bits | (history.changed[i] ?? 0));
    let bits = 0;
    for (const mask of history.changed) for (let rest = mask; rest !== 0; rest &= rest - 1) bits++;
    const due = 2 ** Math.min(bits, MOST_FREE_BITS) / TRIALS_PER_ISSUE + this.hotThreshold * 2 ** history.studies;
    if (++history.overwrites < LEAST_OVERWRITES || counts.issues - history.issuesAtStudy < due) return false;
    history.studies++;
    history.issuesAtStudy = counts.issues;

    const site = code.at(address);
    const memory = memories[machine.spec.codeMemory];
    const worthIt = bits <= MOST_FREE_BITS && site.size === size && code.patched.size < MOST_PATCHED;
    const patched = worthIt ? studyPatches(machine, site, memory, history.changed) : undefined;
    if (patched) code.allowPatches(site, patched);
    // Other code may have been here when some of the bits changed.
    else history.changed = [];
    return patched !== undefined;
  }
}
