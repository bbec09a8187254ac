import { compile, type CompilerHooks } from '../../compiler/compile.js';
import {
  entryKey,
  settle,
  stateKey,
  type DecodedCode,
  type Entry,
  type PipelineState,
} from '../../compiler/protocol/pipeline-state.js';
import { addHolder, LAST_VERSION } from '../../compiler/protocol/repeats.js';
import type { GuestCode, Job, Request, Settings } from '../../compiler/protocol/request.js';
import { TooLarge, type CompiledModule } from '../../compiler/protocol/result.js';
import type { FunctionMap } from '../../state/functions.js';
import type { Core } from '../core/core.js';
import type { Site } from '../core/site.js';
import type { Background } from './background.js';
import type { CodeCopy } from './code-copy.js';
import type { CodeIndex } from './code-index.js';
import { LinkedModules } from './linked-modules.js';
import type { RegionTable } from './region-table.js';
import type { WindowWatch } from './window-watch.js';

export interface TranslationStatistics {
  compiledCycles: number;
  blocks: number;
  /** Blocks that are specialised on something in flight. */
  duplicates: number;
  translateSeconds: number;
  /** How many regions each pass has changed, by its name. */
  readonly changedBy: Map<string, number>;
  /** Translations that were too large or too deep, or that the host refused. */
  refusals: number;
  /** Modules that were made in the background. */
  linkedLate: number;
}

/** What lasts for a whole run, however often its compiled code is discarded. */
export interface RunContext {
  readonly core: Core;
  readonly functions: FunctionMap;
  readonly statistics: TranslationStatistics;
  /** See `GuestCode.avoided`. */
  readonly avoided: Set<number>;
  /** See `GuestCode.resting`. */
  readonly resting: ReadonlyMap<number, unknown>;
  readonly codeCopy: CodeCopy;
  readonly hooks: CompilerHooks;
  readonly background?: Background;
}

/** The `shrink` of each attempt at a job. The last makes a region of one step. */
const SHRINKS = [1, 8, 64, Infinity];
/** Optimised regions that were any smaller would be slower than those that they replace. */
const OPTIMISED_SHRINKS = [1, 8];

/** The driver's side of translation: it makes requests from the running machine, and links what comes back. */
export class Translator implements DecodedCode {
  readonly machine: Core['machine'];
  /** The size of each bundle that compiled code depends on, by address. */
  readonly covered = new Map<number, number>();
  /** See `History.holders`. */
  readonly holders = new Map<number, readonly string[]>();
  readonly modules = new LinkedModules();
  private readonly leaders = new Set<number>();
  private readonly returnStates = new Map<number, Map<string, PipelineState>>();

  constructor(
    private readonly run: RunContext,
    readonly settings: Settings,
    readonly index: CodeIndex,
    readonly table: RegionTable,
    readonly windows: WindowWatch | undefined,
  ) {
    this.machine = run.core.machine;
  }

  /** Does a job, in smaller regions if it must. Gives nothing if it cannot be done at all. */
  translate(job: Job): CompiledModule | undefined {
    for (const shrink of job.kind === 'optimise' ? OPTIMISED_SHRINKS : SHRINKS) {
      const module = this.attempt(job, shrink);
      if (module && this.link(module)) return module;
    }
    return undefined;
  }

  /** Tells whether the host took the module, which it may have `compiled` already. */
  link(module: CompiledModule, compiled?: WebAssembly.Module): boolean {
    const { statistics, hooks } = this.run;
    try {
      this.table.link(module, compiled);
    } catch (error) {
      // Hosts report their own limits in these ways. But so they do invalid code, which is our fault.
      const refused = error instanceof RangeError || error instanceof WebAssembly.CompileError;
      if (!refused || hooks.verify) throw error;
      statistics.refusals++;
      return false;
    }
    this.modules.add(module, this.index.firstFree, this.run.core.cycles);
    this.index.add(module);
    const { covered, windows } = module.assumptions;
    // The windows come first, since decoding marks memory as code, which may shrink them.
    this.windows?.windows.push(...windows);
    // Counts go to sites, which must be decoded before their bytes can change.
    for (let i = 0; i < covered.length; i += 2) this.bundleAt(covered[i]);
    for (const address of module.leaders) this.leaders.add(address);
    module.records.regions.forEach(({ entry }, i) => {
      const key = entryKey(entry);
      for (const pc of module.held[i]) this.holders.set(pc, addHolder(this.holders.get(pc) ?? [], key));
    });
    statistics.blocks += module.records.blocks.length;
    statistics.duplicates += module.duplicates;
    for (const pass of module.changedBy) statistics.changedBy.set(pass, (statistics.changedBy.get(pass) ?? 0) + 1);
    return true;
  }

  /** Notes that compiled code depends on the bundle. */
  bundleAt(address: number): Site {
    const site = this.run.core.code.at(address);
    this.covered.set(address, site.size);
    return site;
  }

  /** As `settle`, on the numbers of states. */
  settled(pc: number, number: number): number {
    const state = this.index.states[number];
    const same = settle(this, state, pc);
    return same === state ? number : this.index.numberOf(same);
  }

  /** A call has come back to `pc` in a state that its region did not expect. */
  noteReturn(pc: number, state: PipelineState): void {
    if (!this.returnStates.has(pc)) this.returnStates.set(pc, new Map());
    this.returnStates.get(pc)!.set(stateKey(state), state);
  }

  /** An entry has no region any more, so it holds none of these blocks. */
  forgetRegion(entry: Entry, held: readonly number[]): void {
    const key = entryKey(entry);
    this.index.newest.delete(key);
    for (const pc of held)
      this.holders.set(
        pc,
        this.holders.get(pc)!.filter((holder) => holder !== key),
      );
  }

  /** For when code has changed: a state names instructions by their address. */
  forgetReturnsInFlight(): void {
    for (const states of this.returnStates.values())
      for (const [key, { leftovers, jumps, idle }] of states)
        if (leftovers.length + jumps.length + idle > 0) states.delete(key);
  }

  /** It refers to the run's own tables, so it holds only until the guest goes on, unless it is cloned. */
  request(job: Job, shrink = 1): Request {
    const { settings, covered, holders, leaders, returnStates } = this;
    const { core, functions, avoided, resting, codeCopy } = this.run;
    const pages = codeCopy.pagesFor('entry' in job ? job.entry.pc : undefined);
    const { counts, profiles, barriers, patched, version } = core.code;
    const code: GuestCode = {
      pages,
      bundles: core.image.bundles,
      functions: functions.symbols,
      barriers,
      avoided,
      resting,
      patched,
      version,
    };
    return {
      job,
      shrink,
      settings,
      code,
      profile: { counts, sites: profiles },
      history: { regions: this.index.newest, covered, holders, leaders, returnStates },
      plainMemory: this.mayGuess(job) ? this.windows?.plainMemory : undefined,
      firstFree: this.index.firstFree,
    };
  }

  /** A wrong guess is mended by the next version of a region, so the last makes none. */
  private mayGuess(job: Job): boolean {
    const replaced = job.kind === 'grow' ? [job.entry] : job.kind === 'optimise' ? job.entries : [];
    return replaced.every((entry) => (this.index.newest.get(entryKey(entry))?.version ?? 0) + 1 < LAST_VERSION);
  }

  private attempt(job: Job, shrink: number): CompiledModule | undefined {
    const { code } = this.run.core;
    // The site of a patched bundle may lag behind memory.
    const known = (address: number): Site | undefined => (code.patched.has(address) ? undefined : code.known(address));
    try {
      for (;;) {
        const module = compile(this.machine, this.request(job, shrink), this.run.hooks, known);
        if (this.run.codeCopy.confirm(module.assumptions)) return module;
      }
    } catch (error) {
      if (!(error instanceof TooLarge) && !isStackOverflow(error)) throw error;
      this.run.statistics.refusals++;
      return undefined;
    }
  }
}

/** How much stack is left depends on the guest's open calls, so no limit in the compiler can rule this out. */
function isStackOverflow(error: unknown): boolean {
  // Firefox has a kind of error for it.
  return error instanceof Error && (error.name === 'InternalError' || /call stack size/.test(error.message));
}

/** What compiled code may take as fixed in a run. */
export function settingsOf(
  core: Core,
  chosen: Pick<Settings, 'guards' | 'optimiseAfter' | 'steady'> & Partial<Settings>,
): Settings {
  const { enabled, causes, busyCause, icache, dcache } = core.timing;
  const constants = new Map<number, number | bigint>();
  core.registers.specs.forEach(({ constant, type }, register) => {
    if (constant && type !== 'vector') constants.set(register, core.registers.get(register) as number | bigint);
  });
  return {
    countsInstructions: false,
    ...chosen,
    timing: enabled,
    causes,
    busyCause,
    icache: icache?.layout,
    dcache: dcache?.layout,
    tracksCalls: core.calls !== undefined,
    memories: core.memories.map(({ place, limit, watched }) => ({ place, limit, watched })),
    constants,
  };
}

export function timed<T>(statistics: TranslationStatistics, translate: () => T): T {
  const start = performance.now();
  const result = translate();
  statistics.translateSeconds += (performance.now() - start) / 1000;
  return result;
}
