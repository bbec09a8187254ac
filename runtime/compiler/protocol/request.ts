// What the compiler is given. All of it is plain data that `structuredClone` can copy to another thread.
import type { ProgramSymbol } from '../../contract/image.js';
import type { Bundle } from '../../contract/machine.js';
import type { MemoryPlace } from '../../state/arena.js';
import type { FastRange } from '../../state/memory.js';
import type { PatchedBundle } from '../../state/patched-bundle.js';
import type { SiteProfile } from '../../state/site-profile.js';
import type { CacheLayout } from '../../timing/cache.js';
import type { CodePages } from './code-pages.js';
import type { Entry, PipelineState } from './pipeline-state.js';
import type { FirstFree, RegionRecord } from './records.js';

/**
 * One module's worth of work. The tables are the driver's own, so a request costs nothing to make, and the compiler
 * only reads them. Leaving rows out of `profile` or `history` makes the code slower, never wrong.
 */
export interface Request {
  readonly job: Job;
  /** Divides the limits on the size of blocks and regions. It is 1 until a translation has proved too large. */
  readonly shrink: number;
  readonly settings: Settings;
  readonly code: GuestCode;
  readonly profile: RunProfile;
  readonly history: History;
  /** Absent if accesses must be checked by their flags alone. */
  readonly plainMemory: PlainMemory | undefined;
  readonly firstFree: FirstFree;
}

export type Job =
  /** A little of the code that is about to run for the first time. */
  | { readonly kind: 'first'; readonly entry: Entry }
  /** The code round a hot entry that has issued `leastIssues` times. */
  | { readonly kind: 'hot'; readonly entry: Entry; readonly leastIssues: number }
  /** A region again, with all round it that has run. If nothing is interpreted first, translated code counts as run. */
  | { readonly kind: 'grow'; readonly entry: Entry; readonly takesTranslated: boolean }
  /** Some regions again, with their callees, through every pass and for the host's optimiser. */
  | { readonly kind: 'optimise'; readonly entries: readonly Entry[] }
  | AheadJob;

/** The next batch of the code that can be found before the start. */
export interface AheadJob {
  readonly kind: 'ahead';
  /** All that were found so far. The first `done` of them are translated. */
  readonly entries: readonly Entry[];
  readonly done: number;
  /** The addresses in each function, by its name, that words of the program point at. */
  readonly labels: ReadonlyMap<string, readonly number[]>;
  readonly executable: readonly Range[];
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** What compiled code takes as fixed. When any of it changes, the driver discards that code. */
export interface Settings {
  /** Leftovers always run behind a test, and never make a duplicate. */
  readonly guards: boolean;
  /** About how many cycles a small region runs before it asks to be optimised. */
  readonly optimiseAfter: number;
  /** False counts no stalls. */
  readonly timing: boolean;
  /** The names of the causes of stalls. */
  readonly causes: readonly string[];
  /** Charged for an instruction's cost and for idle cycles. */
  readonly busyCause: number;
  readonly icache: CacheLayout | undefined;
  readonly dcache: CacheLayout | undefined;
  /** Calls and returns are recorded in the call tree. */
  readonly tracksCalls: boolean;
  /** Each block adds to `INSTRUCTIONS`, since the guest often reads that count. */
  readonly countsInstructions: boolean;
  readonly memories: readonly MemoryLayout[];
  /** The values of the registers that ignore writes, and of those that are taken not to change. */
  readonly constants: ReadonlyMap<number, number | bigint>;
  readonly steady: ReadonlyMap<number, number>;
}

/** Where a memory of the guest lies in the arena. */
export interface MemoryLayout {
  readonly place: MemoryPlace;
  /** The first address that cannot exist. */
  readonly limit: number;
  /** It has a device or a watchpoint, so bounds alone do not make an access safe. */
  readonly watched: boolean;
}

export interface GuestCode {
  readonly pages: CodePages;
  /** In place of pages, on a machine with no encodings. */
  readonly bundles: ReadonlyMap<number, Bundle> | undefined;
  /** In order of address. */
  readonly functions: readonly ProgramSymbol[];
  /** The bundles that only the interpreter may run, as they have a breakpoint or a hook. */
  readonly barriers: ReadonlySet<number>;
  /** The bundles that could not be translated. */
  readonly avoided: ReadonlySet<number>;
  /** The bundles that are likely to be overwritten soon, as keys. Compiled code keeps from depending on them. */
  readonly resting: ReadonlyMap<number, unknown>;
  /** The bundles whose operands must be read from memory each time. */
  readonly patched: ReadonlyMap<number, PatchedBundle>;
  /** The driver's count of changes to those two tables. */
  readonly version: number;
}

/** What the run has done so far. Both tables go by address, as a signed number. */
export interface RunProfile {
  readonly counts: ReadonlyMap<number, { readonly issues: number }>;
  readonly sites: ReadonlyMap<number, Readonly<SiteProfile>>;
}

/** What earlier translations made and found. */
export interface History {
  /** The newest region of each entry, by `entryKey`. */
  readonly regions: ReadonlyMap<string, RegionRecord>;
  /** The size of each bundle that compiled code depends on, by address. */
  readonly covered: ReadonlyMap<number, number>;
  /** For the address of each block, the `entryKey` of each region that has held a copy of it. */
  readonly holders: ReadonlyMap<number, readonly string[]>;
  /** The targets of translated jumps. Blocks end before them, so that no code is translated twice. */
  readonly leaders: ReadonlySet<number>;
  /** The states in which calls were seen to come back to an address, by `stateKey`. */
  readonly returnStates: ReadonlyMap<number, ReadonlyMap<string, PipelineState>>;
}

/** A range that an access is expected to keep to, so that a comparison with its bounds is all the check it needs. */
export interface Window extends FastRange {
  /** If it goes on into the last granule of its range, the most bytes that an access may have. */
  readonly widest?: number;
}

/** The parts of the 32-bit space that need no check but their bounds. */
export interface PlainMemory {
  /** Each is as long as it can be, but stops where a window has shrunk before. */
  readonly ranges: readonly FastRange[];
  /** Those that compiled code relies on already. */
  readonly windows: readonly Window[];
  /** Where the program's executable segments end. */
  readonly codeEnds: readonly number[];
  /** Where all its segments end. */
  readonly segmentEnds: readonly number[];
}
