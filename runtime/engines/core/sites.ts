import type { Bundle, Machine } from '../../contract/machine.js';
import { CodeDecoder } from '../../state/code-decoder.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { CodeWrite, GuestMemory } from '../../state/memory.js';
import type { PatchedBundle } from '../../state/patched-bundle.js';
import { AccessCheck, type SiteProfile } from '../../state/site-profile.js';
import type { Counts } from '../../timing/counts.js';
import { InterlockTable } from '../../timing/interlocks.js';
import { Site, type SavedSite } from './site.js';

/** Leaving compiled code for an access takes about as long as running this many cycles of it. */
const CYCLES_PER_EXIT = 16_384;

const NO_SITES: readonly Site[] = [];

/** What the compiled emulator must know of changes to the sites. */
export interface SiteListener {
  /** Called before a write drops a site, unless it changes only the free bits of a patched bundle. */
  overwriting(site: Site): void;
  /** Called once all that the write touches are dropped. */
  overwritten(site: Site, write: CodeWrite): void;
  /** The bundle should be translated anew, as its barrier or its way of checking accesses has changed. */
  outmoded(address: number): void;
  /** Every site was forgotten. */
  cleared(): void;
  /** How many slow accesses in a row show that a site needs a finer check. */
  readonly slowAccesses: number;
}

/** The sites of a run. Each bundle is decoded once, and again after it is overwritten. */
export class Sites {
  listener: SiteListener | undefined = undefined;
  /** The count of arrivals from which the compiled emulator wants to be told of each. */
  wakeAt = Infinity;
  /** It wants none of this many, as compiled code would soon be left again. */
  arrivalsToSkip = 0;
  /** Without a compiled emulator, nothing reads the addresses in the profiles. */
  guidesTranslation = false;
  /** Addresses where only the stage-by-stage interpreter may run. */
  readonly barriers = new Set<number>();
  /** The records of the current sites as plain tables, for the compiler. Like `sites`, they go by signed address. */
  readonly counts = new Map<number, Counts>();
  readonly profiles = new Map<number, SiteProfile>();
  /** The bundles that compiled code reads again each time, by address. Each has a current site. */
  readonly patched = new Map<number, PatchedBundle>();
  /** Goes up when a translation that is under way would be outdated, although the bytes of its code are the same. */
  version = 0;
  /** The bytes from which the site of each patched bundle was decoded. */
  private readonly decodedFrom = new Map<number, Uint8Array>();
  private readonly sites = new Map<number, Site>();
  /** Keeps the counts of overwritten code: one site for each address and list of opcodes that no current site has. */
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
    memory.onCodeWrite = (write): void => this.overwrite(write);
  }

  at(address: number): Site {
    return this.sites.get(address | 0) ?? this.decode(address);
  }

  /** The site at `address`, if it has been decoded. */
  known(address: number): Site | undefined {
    return this.sites.get(address | 0);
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
    // With `??`, V8 would allocate a number for Infinity at every jump.
    const arrivals = ++profile.arrivals;
    if (profile.wakeAt === undefined ? arrivals < this.wakeAt : arrivals < profile.wakeAt) return false;
    return this.arrivalsToSkip === 0 || --this.arrivalsToSkip === 0;
  }

  /** Keeps the fast engines from running the bundle at `address`, or lets them again. */
  setBarrier(address: number, present: boolean): void {
    if (present === this.barriers.has(address)) return;
    if (present) this.barriers.add(address);
    else this.barriers.delete(address);
    this.listener?.outmoded(address);
    const site = this.sites.get(address | 0);
    if (site) site.special = this.isSpecial(site);
  }

  /** The interpreter has made an access for a site, which compiled code could make only with this check. */
  noteSlowAccess({ profile, address }: Site, check: AccessCheck, cycle: number): void {
    const { listener } = this;
    if (!listener || profile.accessCheck >= check) return;
    if (profile.slowAccesses++ === 0) profile.slowSince = cycle;
    if (profile.slowAccesses < listener.slowAccesses) return;
    profile.slowAccesses = 0;
    // Many loops come to the end of a range once in a while, and are better off with the quick check.
    if (check === AccessCheck.Near && cycle - profile.slowSince > listener.slowAccesses * CYCLES_PER_EXIT) return;
    profile.accessCheck = check;
    this.version++;
    listener.outmoded(address);
  }

  /** From now on, compiled code may change the free bits of a current site. None may depend on their values. */
  allowPatches(site: Site, bundle: PatchedBundle): void {
    this.patched.set(site.address, bundle);
    this.version++;
    this.unmarkFreeBits(site);
  }

  /** Decodes the patched bundles again that compiled code has changed. */
  catchUp(): void {
    if (this.decodedFrom.size === 0) return;
    const { bytes, unitBytes } = this.memory;
    for (const [address, known] of this.decodedFrom) {
      let same = 0;
      while (same < known.length && known[same] === bytes[address * unitBytes + same]) same++;
      if (same === known.length) continue;
      this.drop(this.at(address));
      this.unmarkFreeBits(this.at(address));
    }
  }

  /** The sites that have counted something, in a form and an order that do not depend on what else was decoded. */
  counted(): Site[] {
    const hasCounted = ({ counts }: Site): boolean => counts.issues > 0 || counts.extraCycles.some(Boolean);
    for (const [key, site] of [...this.overwritten])
      if (hasCounted(site) && keyOf(this.decoder.decode(site.address)) === key) this.at(site.address);
    return [...this.all()].filter(hasCounted).sort((a, b) => a.address - b.address || (keyOf(a) < keyOf(b) ? -1 : 1));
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
    for (const table of [this.patched, this.decodedFrom, this.memory.patchedBytes]) table.clear();
    this.version++;
    this.listener?.cleared();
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
    if (this.overwritten.size > 0) this.revive(site);
    this.sites.set(address | 0, site);
    this.counts.set(address | 0, site.counts);
    this.longest = Math.max(this.longest, site.size);
    if (!this.predecoded) this.memory.markCode(address, site.size);
    return site;
  }

  private revive(site: Site): void {
    const key = keyOf(site);
    const earlier = this.overwritten.get(key);
    if (earlier) site.succeed(earlier);
    this.overwritten.delete(key);
  }

  private overlapping(address: number, size: number): Site[] {
    const overlaps = (site: Site): boolean => site.address < address + size && site.address + site.size > address;
    if (size > this.sites.size) return [...this.sites.values()].filter(overlaps);
    const found: Site[] = [];
    for (let start = address - this.longest + 1; start < address + size; start++) {
      const site = this.sites.get(start | 0);
      if (site && overlaps(site)) found.push(site);
    }
    return found;
  }

  private overwrite(write: CodeWrite): void {
    const { listener } = this;
    const sites = this.overlapping(write.address, write.size);
    const kept = this.patched.size > 0 ? sites.filter((site) => this.onlyPatches(site, write)) : NO_SITES;
    // Compiled code hands in its counts by address, so all of it goes before any site does.
    for (const site of sites) if (!kept.includes(site)) listener?.overwriting(site);
    for (const site of sites) {
      this.drop(site);
      if (!kept.includes(site)) this.forbidPatches(site);
    }
    for (const { address } of kept) this.unmarkFreeBits(this.at(address));
    for (const site of sites) if (!kept.includes(site)) listener?.overwritten(site, write);
  }

  /** Whether a write changes nothing in a site but its free bits. */
  private onlyPatches(site: Site, write: CodeWrite): boolean {
    const free = this.patched.get(site.address)?.free;
    return !!free && !!this.changesTo(site, write)?.every((bits, i) => (bits & ~free[i]) === 0);
  }

  /** The bits that a write has changed in each byte of a site, if they are known. */
  changesTo(site: Site, { address, before }: CodeWrite): number[] | undefined {
    if (!before) return undefined;
    const { bytes, unitBytes } = this.memory;
    const changes: number[] = [];
    for (let byte = site.address * unitBytes; byte < (site.address + site.size) * unitBytes; byte++) {
      const at = byte - address * unitBytes;
      changes.push(at >= 0 && at < before.length ? before[at] ^ bytes[byte] : 0);
    }
    return changes;
  }

  /** Bits that another site shares stay marked. */
  private unmarkFreeBits({ address, size }: Site): void {
    const { memory } = this;
    this.decodedFrom.set(address, memory.read(address, size));
    for (let i = 0; i < size * memory.unitBytes; i++) memory.patchedBytes.add(address * memory.unitBytes + i);
    if (this.overlapping(address, size).length === 1) memory.unmarkBits(address, this.patched.get(address)!.free);
  }

  private forbidPatches({ address }: Site): void {
    const { memory, patched } = this;
    if (patched.size === 0 || !patched.has(address)) return;
    patched.get(address)!.free.forEach((_, i) => memory.patchedBytes.delete(address * memory.unitBytes + i));
    patched.delete(address);
    this.decodedFrom.delete(address);
    this.version++;
  }

  private drop(site: Site): void {
    const address = site.address | 0;
    this.sites.delete(address);
    this.counts.delete(address);
    this.profiles.delete(address);
    site.stale = true;
    this.overwritten.set(keyOf(site), site);
  }

  /** For a site that was never current. It may be in the pipeline, so it counts, along with those like it. */
  private outdate(site: Site): Site {
    site.stale = true;
    const key = keyOf(site);
    const current = this.sites.get(site.address | 0);
    const like = current && keyOf(current) === key ? current : this.overwritten.get(key);
    if (like) site.succeed(like);
    else this.overwritten.set(key, site);
    return site;
  }
}

function keyOf({ address, instructions, first }: DecodedBundle): string {
  return `${address} ${instructions.length === 1 ? first.opcode : instructions.map(({ opcode }) => opcode).join()}`;
}
