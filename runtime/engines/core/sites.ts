import type { Bundle, Machine } from '../../contract/machine.js';
import { CodeDecoder } from '../../state/code-decoder.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { GuestMemory } from '../../state/memory.js';
import type { SiteProfile } from '../../state/site-profile.js';
import type { Counts } from '../../timing/counts.js';
import { InterlockTable } from '../../timing/interlocks.js';
import { Site, type SavedSite } from './site.js';

/** The sites of a run. Each bundle is decoded once, and again after it is overwritten. */
export class Sites {
  /** Called before a write drops any site. */
  onWrite: (address: number, size: number) => void = () => undefined;
  /** Called before the fast engines are kept from an address, or let back. */
  onBarrier: (address: number) => void = () => undefined;
  /** The count of arrivals from which the compiled emulator wants to be told of each. */
  wakeAt = Infinity;
  /** Addresses where only the stage-by-stage interpreter may run. */
  readonly barriers = new Set<number>();
  /** The records of the current sites as plain tables, for the compiler. Like `sites`, they go by signed address. */
  readonly counts = new Map<number, Counts>();
  readonly profiles = new Map<number, SiteProfile>();
  private readonly sites = new Map<number, Site>();
  /** Keeps the counts of overwritten code: one site for each address and list of opcodes. */
  private readonly overwritten = new Map<string, Site>();
  private readonly decoder: CodeDecoder;
  private readonly interlocks: InterlockTable;
  private longest = 1;

  constructor(
    machine: Machine,
    private readonly memory: GuestMemory,
    private readonly predecoded: ReadonlyMap<number, Bundle> | undefined,
  ) {
    this.decoder = new CodeDecoder(machine, memory, predecoded);
    this.interlocks = InterlockTable.of(machine);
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

  /** Counts an arrival by a jump, and tells whether the compiled emulator wants to know of it. */
  arriveAt({ profile }: Site): boolean {
    return ++profile.arrivals >= (profile.wakeAt ?? this.wakeAt);
  }

  /** Keeps the fast engines from running the bundle at `address`, or lets them again. */
  setBarrier(address: number, present: boolean): void {
    if (present === this.barriers.has(address)) return;
    if (present) this.barriers.add(address);
    else this.barriers.delete(address);
    this.onBarrier(address);
    const site = this.sites.get(address | 0);
    if (site) site.special = this.isSpecial(site);
  }

  /** Between them, these hold every count once. */
  *all(): Iterable<Site> {
    yield* this.sites.values();
    yield* this.overwritten.values();
  }

  restore(saved: SavedSite): Site {
    return typeof saved === 'number'
      ? this.at(saved)
      : this.outdate(this.siteOf(this.decoder.from(saved, saved.fault)));
  }

  /** Forgets every site and its counts. */
  clear(): void {
    for (const site of this.sites.values()) site.stale = true;
    for (const table of [this.sites, this.counts, this.profiles, this.overwritten]) table.clear();
  }

  private linkNext(previous: Site): Site {
    const next = (previous.next = this.at(previous.nextPc));
    previous.delaysNothing = this.interlocks.delaysNothing(previous, next);
    return next;
  }

  private isSpecial({ address, fault }: DecodedBundle): boolean {
    return fault !== undefined || this.barriers.has(address);
  }

  private siteOf(bundle: DecodedBundle): Site {
    const site = new Site(bundle, this.interlocks.of(bundle), this.profiles);
    site.special = this.isSpecial(bundle);
    return site;
  }

  private decode(address: number): Site {
    const site = this.siteOf(this.decoder.decode(address));
    // It may be mapped later.
    if (site.fault === 'fetch') return this.outdate(site);
    this.sites.set(address | 0, site);
    this.counts.set(address | 0, site.counts);
    this.longest = Math.max(this.longest, site.size);
    if (!this.predecoded) this.memory.markCode(address, site.size);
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
      for (const table of [this.sites, this.counts, this.profiles]) table.delete(site.address | 0);
      this.outdate(site);
    }
  }

  /** A stale site may still be in the pipeline, so it goes on counting, along with those like it. */
  private outdate(site: Site): Site {
    site.stale = true;
    const key = `${site.address} ${site.instructions.map(({ opcode }) => opcode).join()}`;
    const earlier = this.overwritten.get(key);
    if (earlier) {
      earlier.counts.add(site.counts);
      site.counts = earlier.counts;
    } else this.overwritten.set(key, site);
    return site;
  }
}
