import { targetsOf } from '../engines/core/site-profile.js';
import type { FunctionMap } from '../state/functions.js';
import type { Site } from '../engines/core/site.js';
import type { Core } from '../engines/core/core.js';
import { entryNumber, type Catalogue, type RegionRecord } from './protocol/records.js';
import type { RegionTable } from '../engines/compiled/region-table.js';
import { hasWorkInFlight, settle, stateKey, type PipelineState } from './protocol/pipeline-state.js';
import { Slots } from './ir/slots.js';
import type { Compilation } from './ir/block.js';
import { growRegion, type Entry, type Policy, type Region } from './translate/grow-region.js';
import { encodeModule, REGION } from './wasm/module.js';
import { writeRegion } from './wasm/region-writer.js';
import type { Windows } from './ir/windows.js';

export interface TranslationStatistics {
  compiledCycles: number;
  blocks: number;
  /** Blocks that are specialised on something in flight. */
  duplicates: number;
  translateSeconds: number;
}

/** What lasts when compiled code is discarded. */
export interface TranslatorSettings {
  readonly core: Core;
  readonly functions: FunctionMap;
  readonly guards: boolean;
  /** The threshold for hot code, by which all waiting is scaled. */
  readonly warmth: number;
  /** The budget of a small region, in cycles. */
  readonly optimiseAfter: number;
  readonly statistics: TranslationStatistics;
  /** How often the compiled code at each address was overwritten. */
  readonly patches: ReadonlyMap<number, number>;
  readonly steady: ReadonlyMap<number, number>;
  readonly onRegion?: (region: Region) => void;
}

/** The host's optimiser takes more than linear time on larger functions. */
export const MOST_REGION_STEPS = 2000;
/** A first look at code that has not run takes this much. */
const FIRST_STEPS = 64;
const MOST_LEAF_STEPS = 64;
/** Each costs a comparison and a call. */
const MOST_EXPECTED_CALLEES = 3;
/** Optimising this many steps takes as long as the rest of making a module. */
const STEPS_PER_MODULE = 200;
const MOST_VERSIONS = 24;
/** Code that was overwritten this often is left to the interpreter. */
const MOST_PATCHES = 3;

/** Chooses what goes in a region, and turns regions into linked code. */
export class Translator implements Compilation {
  readonly core: Core;
  readonly slots: Slots;
  readonly steady: ReadonlyMap<number, number>;
  /** The size of each bundle that compiled code depends on, by address. */
  readonly covered = new Map<number, number>();
  longestBundle = 0;
  /** The states in which calls were seen to come back to an address. */
  private readonly returnStates = new Map<number, Map<string, PipelineState>>();
  private readonly leaders = new Set<number>();
  private readonly notLeaves = new Set<number>();

  constructor(
    private readonly settings: TranslatorSettings,
    readonly catalogue: Catalogue,
    readonly linker: RegionTable,
    readonly windows: Windows | undefined,
  ) {
    this.core = settings.core;
    this.slots = Slots.of(settings.core.registers.layout);
    this.steady = settings.steady;
  }

  siteAt(address: number): Site {
    const site = this.core.code.at(address);
    this.cover(address, site.size);
    return site;
  }

  cover(address: number, size: number): void {
    this.covered.set(address, size);
    this.longestBundle = Math.max(this.longestBundle, size);
  }

  isBarrier({ special, address }: Site): boolean {
    return special || (this.settings.patches.get(address) ?? 0) >= MOST_PATCHES;
  }

  isLeader({ address, profile: { arrivals } }: Site, previous: number): boolean {
    const { functions } = this.settings;
    // A block's buffer stalls are all charged to its first bundle.
    return (
      arrivals > 0 ||
      this.leaders.has(address) ||
      (!!this.core.timing.buffer && functions.nameAt(address) !== functions.nameAt(previous))
    );
  }

  noteReturn({ pc, state }: Entry): void {
    if (!this.returnStates.has(pc)) this.returnStates.set(pc, new Map());
    this.returnStates.get(pc)!.set(stateKey(state), state);
  }

  /** Translates a little from code that is about to run for the first time. */
  translateFirst(entry: Entry): void {
    const policy = this.policy({ mostSteps: FIRST_STEPS, includes: (_, next) => !this.regionOf(next) });
    this.link([this.build(entry, policy)], false);
  }

  /** Translates the code round a hot entry that has run `least` times or more. */
  translateHot(entry: Entry, least: number): void {
    const includes = (site: Site, next: Entry): boolean => site.counts.issues >= least && !this.regionOf(next);
    this.link([this.build(entry, this.policy({ includes }))], false);
  }

  /** Translates a region again, with all round it that has run. Code that was never interpreted may have run `unseen`. */
  grow(index: number, unseen: boolean): void {
    const { regions, states } = this.catalogue.data;
    const { pc, state, version } = regions[index];
    const includes = ({ counts: { issues }, profile: { arrivals }, address }: Site): boolean =>
      issues + arrivals > 0 || (unseen && this.covered.has(address));
    const policy = this.policy({ mayGrow: version < MOST_VERSIONS, includes });
    this.link([this.build({ pc, state: states[state] }, policy)], false);
  }

  policy(choices: Partial<Policy> & Pick<Policy, 'includes'>): Policy {
    return {
      mostSteps: MOST_REGION_STEPS,
      guards: this.settings.guards,
      mayGrow: true,
      // Where jumps overlap, following each that might be taken would double the states with every one.
      follows: ({ profile: { landings } }, { state }) => landings > 0 || state.jumps.length === 0,
      targetsOf: ({ profile }) => targetsOf(profile),
      mostCallees: MOST_EXPECTED_CALLEES,
      statesAt: (returnPc, callees) => this.statesAt(returnPc, callees),
      inlines: () => false,
      ...choices,
    };
  }

  build(entry: Entry, policy: Policy): Region {
    const includes: Policy['includes'] = (site, next, branch) => {
      if (branch?.jump) this.leaders.add(site.address);
      return policy.includes(site, next, branch);
    };
    return growRegion(this, entry, { ...policy, includes });
  }

  /** Gives the module's bytes. */
  link(regions: readonly Region[], optimised: boolean): Uint8Array<ArrayBuffer> {
    const { catalogue, linker } = this;
    const { statistics, onRegion } = this.settings;
    const first = catalogue.data.regions.length;
    const optimisedWith = optimised ? regions.map((_, i) => first + i) : undefined;
    const records = regions.map((region) => this.recordOf(region, optimisedWith));
    catalogue.data.regions.push(...records);
    // A region that is not optimised will be replaced, so calls of it go through the table.
    const siblings = new Map(optimised ? records.map(({ pc, state }, i) => [entryNumber(pc, state), i]) : []);
    const functions = regions.map((region, i) => {
      statistics.blocks += region.nodes.length;
      statistics.duplicates += region.nodes.filter(({ specialised }) => hasWorkInFlight(specialised)).length;
      onRegion?.(region);
      return {
        name: `${first + i}`,
        signature: REGION,
        code: writeRegion(this, catalogue, region, first + i, siblings),
      };
    });
    const bytes = encodeModule([], functions);
    linker.link(bytes, first, optimised);
    return bytes;
  }

  /** The newest region for an entry. */
  regionOf({ pc, state }: Entry): RegionRecord | undefined {
    const index = this.linker.regionAt(pc, this.catalogue.numberOf(state));
    return index === undefined ? undefined : this.catalogue.data.regions[index];
  }

  /** As `settle`, on the numbers of states. */
  settled(pc: number, number: number): number {
    const state = this.catalogue.data.states[number];
    const same = settle(this.core, state, pc, (address) => this.siteAt(address));
    return same === state ? number : this.catalogue.numberOf(same);
  }

  isSmallLeaf(callee: Entry): boolean {
    if (this.notLeaves.has(callee.pc) || this.core.code.at(callee.pc).counts.issues === 0) return false;
    const policy = this.policy({ mostSteps: MOST_LEAF_STEPS, includes: ({ counts }) => counts.issues > 0 });
    const { nodes, full, steps } = this.build(callee, policy);
    const calls = nodes.some(({ transfers }) => transfers.some(({ kind }) => kind === 'call'));
    if (full || calls || steps > MOST_LEAF_STEPS) this.notLeaves.add(callee.pc);
    return !this.notLeaves.has(callee.pc);
  }

  private recordOf({ entry, nodes, steps }: Region, optimisedWith: readonly number[] | undefined): RegionRecord {
    const { catalogue } = this;
    const returning = nodes.flatMap(({ block, returns }) =>
      returns.length > 0 ? [] : block.branches.filter(({ jump }) => jump?.kind === 'return'),
    );
    const cycles = Math.ceil(this.settings.optimiseAfter * (1 + steps / STEPS_PER_MODULE));
    return {
      pc: entry.pc,
      state: catalogue.numberOf(entry.state),
      steps,
      returns: [...new Set(returning.map((branch) => catalogue.numberOf(branch.state)))],
      version: (this.regionOf(entry)?.version ?? -1) + 1,
      budget: optimisedWith ? undefined : { counter: catalogue.newCounter(), cycles },
      optimisedWith,
    };
  }

  private statesAt(returnPc: number, callees: readonly Entry[]): PipelineState[] {
    const likely = callees.flatMap((callee) => this.regionOf(callee)?.returns ?? []);
    return [
      ...likely.map((state) => this.catalogue.data.states[state]),
      ...(this.returnStates.get(returnPc)?.values() ?? []),
    ];
  }
}

export function timed(statistics: TranslationStatistics, translate: () => void): void {
  const start = performance.now();
  translate();
  statistics.translateSeconds += (performance.now() - start) / 1000;
}
