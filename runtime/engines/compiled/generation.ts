import { readInt64, writeInt64 } from '../../base/bytes.js';
import type { LeaveRecord } from '../../compiler/protocol/records.js';
import { LAST_VERSION, MOST_HOLDERS } from '../../compiler/protocol/repeats.js';
import type { Job } from '../../compiler/protocol/request.js';
import { noteTarget } from '../../state/site-profile.js';
import type { Site } from '../core/site.js';
import type { BufferStates } from './buffer-states.js';
import { entryNumber } from './code-index.js';
import { gatherCounters } from './counts.js';
import { LateTranslation } from './late-translation.js';
import type { LinkedModule } from './linked-modules.js';
import { timed, type RunContext, type Translator } from './translator.js';

/** Interpreting code this often takes about as long as translating it: with early evaluation, and stage by stage. */
export const HOT_THRESHOLD = 400;
export const STAGED_HOT_THRESHOLD = 120;
/** A loop with fewer turns than this for each call waits for its function to be translated. */
const LOOP_PATIENCE = 16;
const MOST_ENTRIES_AT_ADDRESS = 32;
/** A region that has used this share of its budget is optimised along with one that has used all. */
const WARM_SHARE = 1 / 32;
/** How many times longer optimising takes than a first translation. */
const OPTIMISING_COST = 4;
/** Compiled code runs about this many cycles in the time that translating one step takes. */
const CYCLES_PER_STEP = 50_000;
/** A region that has used up its budget while another job is under way gets this share of it back. */
const REFUND_SHARE = 1 / 8;
/** The count at which the budget of a region that could not be optimised starts, so that it does not ask again. */
const NEVER_USED_UP = -(2 ** 50);

/** Compiled code that shares its settings and tables. This decides when to add to it. */
export class Generation {
  /** How often each region was left for code that it could take in. */
  private readonly leaves: number[] = [];
  /** For addresses with some region: how many they have, and how often each state without one was met. */
  private readonly entriesAt = new Map<number, number>();
  private readonly heat = new Map<number, number>();
  private late: LateTranslation | undefined;

  /**
   * Code is translated once it has been jumped to `threshold` times. Even where that is 0, `hotThreshold` scales the
   * wait before a region grows.
   */
  constructor(
    private readonly run: RunContext,
    readonly translator: Translator,
    readonly buffers: BufferStates | undefined,
    private readonly threshold: number,
    private readonly hotThreshold: number,
  ) {}

  get isUsable(): boolean {
    const { index, windows, modules } = this.translator;
    return !index.full && !this.buffers?.full && !windows?.broken && !modules.isWasteful;
  }

  /** Takes some modules out of use. Compiled code must unwind before it runs again, as they may be on the stack. */
  discard(modules: readonly LinkedModule[]): void {
    const { core } = this.run;
    const { index, table } = this.translator;
    // A late job may name these modules' regions and instructions. The region that asked for it must be able to again.
    if (this.late) this.leaves.length = 0;
    this.late = undefined;
    for (const { regions, flows, held, firstRegion } of modules) {
      gatherCounters(core, { ...index.records, flows, computedCalls: [] }, table.view);
      regions.forEach(({ entry, budget }, i) => {
        const [pc, state] = [entry.pc, index.numberOf(entry.state)];
        if (budget) writeInt64(table.view, budget.counter, 0);
        if (table.regionAt(pc, state) !== firstRegion + i) return;
        table.unlink(pc, state);
        this.translator.forgetRegion(entry, held[i]);
        // It must become hot again.
        this.entriesAt.set(pc, Math.max((this.entriesAt.get(pc) ?? 0) - 1, 0));
        this.heat.delete(entryNumber(pc, state));
        const profile = core.code.profiles.get(pc | 0);
        if (profile) Object.assign(profile, { arrivals: 1, wakeAt: undefined });
      });
    }
    table.dropAliases();
    this.translator.modules.remove(modules);
    this.translator.forgetReturnsInFlight();
  }

  /** A module is being made in the background, and nothing else is translated until it has come. */
  get isWaiting(): boolean {
    return this.late !== undefined;
  }

  /** Tells whether an entry has a region, after translating one if it was jumped to `patience` times and is hot. */
  findRegion(pc: number, state: number, patience: number): boolean {
    const { threshold, translator, entriesAt, heat } = this;
    const isFree = this.catchUp();
    if (translator.table.regionAt(pc, state) !== undefined) return true;
    if (!isFree) return false;
    const site = this.run.core.code.at(pc);
    const entries = entriesAt.get(pc) ?? 0;
    const entry = { pc, state: translator.index.states[state] };
    if (
      entries >= MOST_ENTRIES_AT_ADDRESS ||
      ((site.special || this.run.avoided.has(pc) || this.run.resting.has(pc)) && entry.state.loops.at(-1)?.end !== pc)
    )
      return false;
    if (threshold > 0) {
      if (site.profile.arrivals < Math.max(threshold, patience) || this.prefersFunction(site)) return false;
      const met = (heat.get(entryNumber(pc, state)) ?? 0) + 1;
      heat.set(entryNumber(pc, state), met);
      // Each copy that some region has of this code makes it less likely that one more is needed.
      const copies = Math.max(translator.holders.get(pc)?.length ?? 0, entries > 0 ? 1 : 0);
      if (met < threshold * Math.min(copies, MOST_HOLDERS)) return false;
    }
    entriesAt.set(pc, entries + 1);
    const leastIssues = this.functionStart(pc) === pc ? 1 : Math.ceil(threshold / 32);
    if (!this.translate(threshold === 0 ? { kind: 'first', entry } : { kind: 'hot', entry, leastIssues })) {
      this.run.avoided.add(pc);
      return false;
    }
    site.profile.wakeAt = 0;
    return true;
  }

  /** Learns where a region was left for, and counts that. */
  noteLeave({ region, jump, landing, returned }: LeaveRecord, pc: number, state: number): number {
    const { code } = this.run.core;
    if (jump !== undefined) noteTarget(code.at(jump).profile, pc);
    if (landing !== undefined) code.at(landing).profile.landings++;
    if (returned) this.translator.noteReturn(pc, this.translator.index.states[state]);
    return this.countLeave(region);
  }

  /**
   * Translates a region again once leaving it has cost about as much as that will. Gives how long new regions nearby
   * should wait for this to happen.
   */
  countLeave(region: number): number {
    const { translator, leaves } = this;
    const { regions } = translator.index.records;
    const { optimisedWith } = regions[region];
    const together = optimisedWith ?? [region];
    const steps = together.reduce((sum, other) => sum + regions[other].steps, 0);
    const cost = (HOT_THRESHOLD / 4 + 2 * steps) * (optimisedWith ? OPTIMISING_COST : 1);
    const enough = Math.ceil((cost * this.hotThreshold) / HOT_THRESHOLD);
    if ((leaves[region] ?? 0) + 1 === enough && !this.catchUp()) return 2 * enough;
    leaves[region] = (leaves[region] ?? 0) + 1;
    if (leaves[region] === enough && this.isUsable) {
      // Regions that were optimised together call each other directly, so they are replaced together.
      if (optimisedWith) this.optimise(optimisedWith);
      else if (this.newest(region) === region && regions[region].version < LAST_VERSION)
        this.replace({ kind: 'grow', entry: regions[region].entry, takesTranslated: this.threshold === 0 }, steps);
    }
    return leaves[region] <= enough ? 2 * enough : 0;
  }

  /** Tells whether a region has used up its budget. If so, it is optimised, with all the others that are warm. */
  promote(region: number): boolean {
    const { regions } = this.translator.index.records;
    const isFree = this.catchUp();
    if (this.shareUsed(region) < 1) return false;
    if (regions[this.newest(region) ?? region].optimisedWith || !this.isUsable) return true;
    if (!isFree) {
      this.setUsed(region, Math.floor((1 - REFUND_SHARE) * regions[region].budget!.cycles));
      return false;
    }
    const warm = [...regions.keys()].filter((other) => this.shareUsed(other) >= WARM_SHARE);
    const candidates = [...new Set(warm.flatMap((other) => this.newest(other) ?? []))];
    let failed = false;
    // A region that was only inlined starts its budget again, in case something else calls it.
    const restartBudgets = (): void => {
      for (const other of warm) if (this.newest(other) === other) this.setUsed(other, failed ? NEVER_USED_UP : 0);
    };
    const chosen = candidates.filter((other) => !regions[other].optimisedWith);
    this.optimise(chosen, () => {
      failed = true;
      restartBudgets();
    });
    restartBudgets();
    return true;
  }

  private optimise(chosen: readonly number[], onFailure?: () => void): void {
    const { regions } = this.translator.index.records;
    const newest = chosen
      .map((region) => regions[this.newest(region) ?? region])
      .filter(({ version }) => version <= LAST_VERSION);
    if (newest.length === 0) return onFailure?.();
    timed(this.run.statistics, () => this.run.core.gatherCounts());
    const steps = newest.reduce((sum, region) => sum + region.steps, 0);
    this.replace({ kind: 'optimise', entries: newest.map(({ entry }) => entry) }, OPTIMISING_COST * steps, onFailure);
  }

  /** Does a job that replaces regions. The guest has those to go on in, so the job may be done in the background. */
  private replace(job: Job, steps: number, onFailure = (): void => undefined): void {
    const { run, translator } = this;
    const { background, core, statistics } = run;
    const isUrgent = job.kind === 'grow' && core.cycles < steps * CYCLES_PER_STEP;
    const workload = { steps, sites: core.code.counts.size, blocks: statistics.blocks, isUrgent };
    if (this.threshold > 0 && background?.accepts(workload))
      this.late = timed(statistics, () => new LateTranslation(run, translator, background, job, onFailure));
    else if (!this.translate(job)) onFailure();
  }

  /** Links the module that is being made in the background, if it has come. Tells whether a new job may start. */
  private catchUp(): boolean {
    if (!this.late) return true;
    if (!this.isUsable || !this.late.finish()) return false;
    this.late = undefined;
    return this.isUsable;
  }

  private setUsed(region: number, cycles: number): void {
    const { index, table } = this.translator;
    writeInt64(table.view, index.records.regions[region].budget!.counter, cycles);
  }

  private translate(job: Job): boolean {
    return timed(this.run.statistics, () => this.translator.translate(job)) !== undefined;
  }

  private shareUsed(region: number): number {
    const { budget } = this.translator.index.records.regions[region];
    return budget ? readInt64(this.translator.table.view, budget.counter) / budget.cycles : 0;
  }

  /** Undefined once that has been discarded. */
  private newest(region: number): number | undefined {
    const { index, table } = this.translator;
    const { pc, state } = index.records.regions[region].entry;
    return table.regionAt(pc, index.numberOf(state));
  }

  /**
   * A short loop is hot before its function is, and a region for each would translate the loop twice. So this makes the
   * loop wait, and the function hot at its next call.
   */
  private prefersFunction(site: Site): boolean {
    const start = this.functionStart(site.address);
    const later = LOOP_PATIENCE * this.threshold;
    if (start === undefined || start === site.address || site.profile.arrivals >= later) return false;
    const entry = this.run.core.code.at(start);
    if (entry.profile.arrivals * LOOP_PATIENCE < site.profile.arrivals) return false;
    entry.profile.arrivals = Math.max(entry.profile.arrivals, this.threshold);
    if ((site.profile.wakeAt ?? this.threshold) > 0) site.profile.wakeAt = later;
    return true;
  }

  private functionStart(pc: number): number | undefined {
    return this.run.functions.around(pc)?.address;
  }
}
