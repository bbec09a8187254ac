import { decline, type Evaluation } from '../contract/evaluation.js';
import type { Bundle, CodeReader, Machine } from '../contract/machine.js';
import { NO_INSTRUCTION, SharedInstructions, type Instruction } from './instructions.js';
import type { GuestMemory } from './memory.js';
import type { RegisterLayout } from './registers.js';
import { delaysNothing, interlocksOf, NO_INTERLOCKS, soonestNeedOf, type Interlocks } from '../timing/scoreboard.js';

/** A site in a snapshot. One that was overwritten cannot be decoded again, so it holds its instructions. */
export type SavedSite = number | (Bundle & { readonly fault?: Site['fault'] });

const NO_CYCLES: readonly number[] = [];
const MOST_TARGETS = 512;

/** A decoded bundle, with what has been counted and learned at its address. */
export class Site {
  readonly nextPc: number;
  /** Its first instruction, or one that does nothing where none can run. */
  readonly first: Instruction;
  /** Cycles beyond the first on a machine with no pipeline. */
  readonly extraCost: number;
  /** The most cycles that its fragments can stall. */
  readonly mostStallCycles: number;
  /**
   * The first instruction's operands again, for `evaluate`. They start as no number, or else one large operand would
   * make V8 hold them all as doubles.
   */
  readonly operand0: number = undefined as never;
  readonly operand1: number = undefined as never;
  readonly operand2: number = undefined as never;
  readonly operand3: number = undefined as never;
  /** Only the stage-by-stage interpreter may run it. */
  special: boolean;
  /** Its bytes were overwritten. */
  stale = false;
  issues = 0;
  /** The cycles charged to it besides one for each issue, by cause. */
  extraCycles = NO_CYCLES;

  /** How often an interpreter reached it by a jump. */
  arrivals = 0;
  /** How often an interpreter saw a jump land just after it. */
  landings = 0;
  /** The count of arrivals from which the compiled emulator wants to be told of each. */
  wakeAt = Infinity;
  manyTargets: Set<number> | undefined = undefined;
  private lastTarget = -1;
  /** The addresses at which an interpreter has seen it access memory lie between these. */
  lowestAccess = Infinity;
  highestAccess = -Infinity;
  /** It has left the window that compiled code expected. */
  strays = false;
  /** An access of the loop that starts here has failed the check before that loop. */
  sweepsAstray = false;
  /** One of its jumps was seen to be a call, on a machine with a link register. */
  calls = false;

  /** The sites that last followed it, to spare a look-up. */
  next: Site | undefined = undefined;
  target: Site | undefined = undefined;
  /** It delays no instruction, if `next` follows it. */
  harmless = false;

  constructor(
    readonly address: number,
    readonly size: number,
    readonly instructions: readonly Instruction[],
    readonly interlocks: Interlocks,
    readonly evaluate: Evaluation,
    /** Why nothing can run here. */
    readonly fault: 'illegal' | 'fetch' | undefined,
  ) {
    this.nextPc = (address + size) >>> 0;
    this.first = instructions.length > 0 ? instructions[0] : NO_INSTRUCTION;
    ({ 0: this.operand0, 1: this.operand1, 2: this.operand2, 3: this.operand3 } = this.first.operands);
    this.extraCost = 0;
    this.mostStallCycles = 0;
    this.special = fault !== undefined;
    for (let i = 0; i < instructions.length; i++) {
      const { spec } = instructions[i];
      this.extraCost = Math.max(this.extraCost, spec.cost - 1);
      this.mostStallCycles += spec.mostStallCycles;
      this.special ||= spec.special;
    }
  }

  charge(cause: number, cycles: number): void {
    while (this.extraCycles.length <= cause) this.extraCycles = this.extraCycles.concat(0);
    (this.extraCycles as number[])[cause] += cycles;
  }

  /** Where its jumps have landed. */
  get targets(): readonly number[] {
    return this.manyTargets ? [...this.manyTargets] : this.lastTarget < 0 ? [] : [this.lastTarget];
  }

  save(): SavedSite {
    const { address, size, fault, stale } = this;
    const instructions = stale ? this.instructions.map(({ opcode, operands }) => ({ opcode, operands })) : [];
    return stale ? { address, size, instructions, fault } : address;
  }

  noteAccess(address: number): void {
    if (address < this.lowestAccess) this.lowestAccess = address;
    if (address > this.highestAccess) this.highestAccess = address;
  }

  noteTarget(address: number): void {
    if (address === this.lastTarget) return;
    if (this.lastTarget >= 0) this.manyTargets ??= new Set([this.lastTarget]);
    if (this.manyTargets && this.manyTargets.size < MOST_TARGETS) this.manyTargets.add(address);
    this.lastTarget = address;
  }
}

/** Decodes each bundle once, and again after it is overwritten. */
export class CodeStore {
  /** Called before a write drops any site. */
  onWrite: (address: number, size: number) => void = () => undefined;
  /** Called before the fast engines are kept from an address, or let back. */
  onBarrier: (address: number) => void = () => undefined;
  /** What a new site's `wakeAt` is. */
  wakeAt = Infinity;
  /** Goes up whenever a site becomes stale. */
  version = 0;
  /** Addresses where only the stage-by-stage interpreter may run. */
  private readonly barriers = new Set<number>();
  private readonly sites = new Map<number, Site>();
  /** The counts of overwritten code: one site for each address and list of opcodes. */
  private readonly overwritten = new Map<string, Site>();
  /** The earliest time at which any instruction needs a value. */
  readonly soonestNeed: number;
  private readonly shared: SharedInstructions;
  private longest = 1;

  constructor(
    private readonly machine: Machine,
    private readonly layout: RegisterLayout,
    private readonly memory: GuestMemory,
    private readonly predecoded: ReadonlyMap<number, Bundle> | undefined,
  ) {
    this.soonestNeed = machine.spec.pipeline.kind === 'interlocked' ? soonestNeedOf(machine) : 0;
    this.shared = new SharedInstructions(machine);
    memory.onCodeWrite = (address, size): void => this.drop(address, size);
  }

  at(address: number): Site {
    return this.sites.get(address | 0) ?? this.decode(address);
  }

  following(previous: Site): Site {
    const { next } = previous;
    return next !== undefined && next.stale !== true ? next : this.linkNext(previous);
  }

  /** The site at `address`, which runs after `previous`. */
  after(previous: Site, address: number): Site {
    if (address === previous.nextPc) return this.following(previous);
    return this.decodedTarget(previous, address) ?? (previous.target = this.decode(address));
  }

  /** The same for a jump's target, if that has been decoded. */
  decodedTarget(previous: Site, address: number): Site | undefined {
    const { target } = previous;
    return target !== undefined && target.address === address && target.stale !== true
      ? target
      : (previous.target = this.sites.get(address | 0));
  }

  /** The address `bundles` bundles past `address`. */
  skip(address: number, bundles: number): number {
    for (let i = 0; i < bundles; i++) address = this.at(address).nextPc;
    return address;
  }

  /** Keeps the fast engines from running the bundle at `address`, or lets them again. */
  setBarrier(address: number, present: boolean): void {
    if (present === this.barriers.has(address)) return;
    if (present) this.barriers.add(address);
    else this.barriers.delete(address);
    this.onBarrier(address);
    const site = this.sites.get(address | 0);
    if (site) site.special = present || site.fault !== undefined || site.instructions.some(({ spec }) => spec.special);
  }

  *all(): Iterable<Site> {
    yield* this.sites.values();
    for (const site of this.overwritten.values()) yield site;
  }

  /** The site that takes counts for `site`, which may have been overwritten since it was fetched. */
  accountOf(site: Site): Site {
    if (site.stale !== true) return site;
    const key = `${site.address} ${site.instructions.map(({ opcode }) => opcode).join()}`;
    const account = this.overwritten.get(key) ?? site;
    this.overwritten.set(key, account);
    return account;
  }

  restore(saved: SavedSite): Site {
    if (typeof saved === 'number') return this.at(saved);
    return Object.assign(this.siteOf(saved, saved.fault), { stale: true });
  }

  /** Forgets every site and its counts. */
  clear(): void {
    for (const site of this.sites.values()) site.stale = true;
    this.sites.clear();
    this.overwritten.clear();
  }

  private linkNext(previous: Site): Site {
    const next = (previous.next = this.at(previous.nextPc));
    const phases = this.machine.spec.pipeline.phases.length;
    previous.harmless = delaysNothing(previous.interlocks, next.interlocks, phases, this.soonestNeed);
    return next;
  }

  private siteOf(bundle: Bundle, fault: Site['fault']): Site {
    const { machine } = this;
    const { address, size } = bundle;
    const { pipeline } = machine.spec;
    const instructions = this.shared.of(bundle);
    const interlocks =
      pipeline.kind === 'interlocked' && !fault
        ? interlocksOf(pipeline, this.layout, instructions[0].spec, instructions[0].operands)
        : NO_INTERLOCKS;
    const evaluation = fault || interlocks.freezes ? undefined : machine.evaluations?.[instructions[0].opcode];
    const site = new Site(address, size, instructions, interlocks, evaluation ?? decline, fault);
    site.special ||= this.barriers.has(address);
    site.wakeAt = this.wakeAt;
    return site;
  }

  private decode(address: number): Site {
    const { machine, memory } = this;
    let end = address + 1;
    let unmapped = !memory.canRead(address, 1);
    const reader: CodeReader = {
      fetch: (from, units) => {
        const word = memory.fetch(from, units);
        if (word < 0) unmapped = true;
        else end = Math.max(end, from + units);
        return word;
      },
    };
    const bundle = this.predecoded ? this.predecoded.get(address) : machine.decode(reader, address);
    const fault = bundle ? undefined : unmapped ? 'fetch' : 'illegal';
    const site = this.siteOf(bundle ?? { address, size: end - address, instructions: [] }, fault);
    if (fault === 'fetch') {
      // It may be mapped later.
      site.stale = true;
      return site;
    }
    this.sites.set(address | 0, site);
    this.longest = Math.max(this.longest, site.size);
    if (!this.predecoded) memory.markCode(address, site.size);
    return site;
  }

  private drop(address: number, size: number): void {
    this.onWrite(address, size);
    const candidates =
      size > this.sites.size
        ? [...this.sites.values()]
        : Array.from({ length: size + this.longest - 1 }, (_, i) => this.sites.get((address + size - 1 - i) | 0));
    for (const site of candidates) {
      if (!site || site.address >= address + size || site.address + site.size <= address) continue;
      this.sites.delete(site.address | 0);
      site.stale = true;
      this.version++;
      const account = this.accountOf(site);
      if (account === site) continue;
      account.issues += site.issues;
      site.extraCycles.forEach((cycles, cause) => account.charge(cause, cycles));
    }
  }
}
