import type { Machine } from '../../contract/machine.js';
import { CodeDecoder } from '../../state/code-decoder.js';
import { DecodedBundle } from '../../state/decoded-bundle.js';
import { functionNameAt } from '../../state/functions.js';
import { NO_INSTRUCTION } from '../../state/instructions.js';
import { FAST_STORE } from '../../state/memory.js';
import { RegisterLayout } from '../../state/registers.js';
import { newProfile, type SiteProfile } from '../../state/site-profile.js';
import { InstructionBuffer } from '../../timing/instruction-buffer.js';
import { InterlockTable, type Interlocks } from '../../timing/interlocks.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import { fetchWaitStates, memoryUnits } from '../../timing/timing.js';
import { fetchFrom } from '../protocol/code-pages.js';
import { entryKey, settle, type Entry, type PipelineState } from '../protocol/pipeline-state.js';
import type { RegionRecord } from '../protocol/records.js';
import type { Request, Settings, Window } from '../protocol/request.js';
import type { Assumptions } from '../protocol/result.js';
import { Slots } from './slots.js';
import { Windows } from './windows.js';

/** Gives the bundle at an address if the caller has decoded it already, from the same bytes as the request has. */
export type DecodedAlready = (address: number) => InterlockedBundle | undefined;

const NEVER_RUN: Readonly<SiteProfile> = newProfile();

/** One request being compiled. It answers questions about the guest from the request, and notes what was relied on. */
export class Compilation {
  readonly settings: Settings;
  readonly layout: RegisterLayout;
  readonly slots: Slots;
  readonly windows: Windows | undefined;
  /** Only for its bounds: the driver works out what blocks do to the buffer. */
  readonly buffer: InstructionBuffer | undefined;
  /** The timing units that have no state. */
  readonly memoryUnits: readonly ReturnType<typeof memoryUnits>[];
  readonly fetchWaitStates: ReturnType<typeof fetchWaitStates>;
  /** The targets of jumps that this request has met. */
  readonly leaders = new Set<number>();
  private readonly covered = new Map<number, InterlockedBundle>();
  private readonly fixedWindows = new Map<number, Window>();
  private readonly missing: number[] = [];
  private readonly resting = new Set<number>();
  private readonly decoder: CodeDecoder;
  private readonly interlocks: InterlockTable;

  constructor(
    readonly machine: Machine,
    readonly request: Request,
    private readonly decoded?: DecodedAlready,
  ) {
    const { instructionBuffer } = machine.spec;
    this.settings = request.settings;
    const memory = { canRead: (): boolean => true, fetch: this.fetch.bind(this) };
    this.decoder = new CodeDecoder(machine, memory, request.code.bundles);
    this.interlocks = InterlockTable.of(machine);
    this.layout = RegisterLayout.of(machine.spec);
    this.slots = Slots.of(this.layout);
    this.windows = request.plainMemory && new Windows(request.plainMemory);
    this.memoryUnits = machine.spec.memories.map((_, memory) =>
      this.settings.timing ? memoryUnits(machine.spec, memory) : [],
    );
    this.fetchWaitStates = this.settings.timing ? fetchWaitStates(machine.spec) : [];
    this.buffer = this.settings.timing && instructionBuffer ? new InstructionBuffer(instructionBuffer) : undefined;
  }

  get assumptions(): Assumptions {
    const covered: number[] = [];
    for (const { address, size } of this.covered.values()) covered.push(address, size);
    const { version } = this.request.code;
    return { covered, missing: this.missing, resting: [...this.resting], version, windows: this.windows?.added ?? [] };
  }

  /** Compiled code must stop before this bundle, without looking at it. */
  stopsShortOf(address: number): boolean {
    const rests = this.request.code.resting.has(address);
    if (rests) this.resting.add(address);
    return rests;
  }

  /** Decodes a bundle, and notes that the compiled code depends on it. */
  bundleAt(address: number): InterlockedBundle {
    const known = this.covered.get(address);
    if (known) return known;
    const bundle = this.decoded?.(address) ?? this.withInterlocks(this.decoder.decode(address));
    this.covered.set(address, bundle);
    return bundle;
  }

  /** Whether an instruction starts here. It guides choices only, so nothing depends on the answer staying true. */
  decodes(address: number): boolean {
    return !(this.covered.get(address) ?? this.decoder.decode(address)).fault;
  }

  /** This request or an earlier one has translated the bundle, or looked ahead into it. */
  isCovered(address: number): boolean {
    return this.covered.has(address) || this.request.history.covered.has(address);
  }

  issuesAt(address: number): number {
    return this.request.profile.counts.get(address | 0)?.issues ?? 0;
  }

  profileAt(address: number): Readonly<SiteProfile> {
    return this.request.profile.sites.get(address | 0) ?? NEVER_RUN;
  }

  /** The newest region that an earlier request made for an entry. */
  regionOf(entry: Entry): RegionRecord | undefined {
    return this.request.history.regions.get(entryKey(entry));
  }

  /** The entry at `pc`, without the scoreboard entries that cannot matter there. */
  entryAt(pc: number, state: PipelineState): Entry {
    const { resting } = this.request.code;
    if (resting.size === 0) return { pc, state: settle(this, state, pc) };
    // Looking ahead ends at a fault, and then keeps all that is pending.
    const bundleAt = (address: number): InterlockedBundle =>
      resting.has(address)
        ? this.withInterlocks(new DecodedBundle(address, 1, [], 'illegal', NO_INSTRUCTION))
        : this.bundleAt(address);
    return { pc, state: resting.has(pc) ? state : settle({ machine: this.machine, bundleAt }, state, pc) };
  }

  /** The bundle must be left to the interpreter. */
  isBarrier({ fault, address }: DecodedBundle): boolean {
    const { barriers, avoided } = this.request.code;
    return !!fault || barriers.has(address) || avoided.has(address);
  }

  /** A block that has reached `address` from `previous` should end before it. */
  isLeader(address: number, previous: number): boolean {
    const { history, code } = this.request;
    if (this.profileAt(address).arrivals > 0 || this.leaders.has(address) || history.leaders.has(address)) return true;
    // A block's buffer stalls are all charged to its first bundle, so it must keep to one function.
    return !!this.buffer && functionNameAt(code.functions, address) !== functionNameAt(code.functions, previous);
  }

  /** For a memory of fixed size. It is always the same object, since checks are merged only if they share one. */
  windowBelow(end: number): Window {
    if (!this.fixedWindows.has(end)) this.fixedWindows.set(end, { start: 0, end, flag: FAST_STORE });
    return this.fixedWindows.get(end)!;
  }

  /** A limit on size, lowered if the request asks for that. */
  limit(usual: number): number {
    return Math.max(Math.floor(usual / this.request.shrink), 1);
  }

  private withInterlocks(decoded: DecodedBundle): InterlockedBundle {
    const bundle = decoded as DecodedBundle & { interlocks: Interlocks };
    bundle.interlocks = this.interlocks.of(bundle);
    return bundle;
  }

  private fetch(address: number, units: number): number {
    const { memories, codeMemory } = this.machine.spec;
    const word = fetchFrom(this.request.code.pages, memories[codeMemory], address, units);
    if (word < 0) this.missing.push(address, units);
    return word;
  }
}
