// Carries requests to another thread. Cloning a request whole would take longer than most translations, so the tables
// that only grow go as changes, and those that the guest keeps changing go as numbers.
import type { Bundle } from '../../contract/machine.js';
import { newProfile, type SiteProfile } from '../../state/site-profile.js';
import type { CodePage } from './code-pages.js';
import type { RegionRecord } from './records.js';
import type { GuestCode, History, Request, RunProfile } from './request.js';

/** Rows to set, or with no value to delete. */
type Changes<Key, Value> = readonly (readonly [Key, Value | undefined])[];

export interface RequestMessage {
  readonly rest: Omit<Request, 'code' | 'profile' | 'history'>;
  readonly code: Omit<GuestCode, 'pages' | 'bundles' | 'functions'>;
  readonly history: Omit<History, 'regions' | 'holders'>;
  /** Absent if it is the same as in the message before. */
  readonly program: Program | undefined;
  readonly pages: Changes<number, CodePage>;
  readonly regions: Changes<string, RegionRecord>;
  readonly holders: Changes<number, readonly string[]>;
  readonly profile: PackedProfile;
}

interface Program {
  readonly bundles: ReadonlyMap<number, Bundle> | undefined;
  readonly functions: GuestCode['functions'];
}

interface PackedProfile {
  /** Pairs of an address and its issues. */
  readonly counts: Float64Array;
  /** For each site, its address and then its `NUMERIC` fields. */
  readonly sites: Float64Array;
  /** Each other field that a site has, with the site's address. */
  readonly others: readonly (readonly [address: number, field: Field, value: unknown])[];
}

type Field = keyof SiteProfile;

const BLANK = newProfile();
const FIELDS = Object.keys(BLANK) as Field[];
const NUMERIC = FIELDS.filter((field) => BLANK[field] !== undefined);
const OTHERS = FIELDS.filter((field) => BLANK[field] === undefined);

/** A copy of a table whose rows are replaced, never altered. Each end keeps one. */
class Mirror<Key, Value> {
  readonly rows = new Map<Key, Value>();

  /** Catches up with `table`, and gives what that took. */
  follow(table: ReadonlyMap<Key, Value>): Changes<Key, Value> {
    const changes: [Key, Value | undefined][] = [];
    table.forEach((value, key) => this.rows.get(key) !== value && changes.push([key, value]));
    this.rows.forEach((_, key) => !table.has(key) && changes.push([key, undefined]));
    this.apply(changes);
    return changes;
  }

  apply(changes: Changes<Key, Value>): ReadonlyMap<Key, Value> {
    for (const [key, value] of changes) {
      if (value === undefined) this.rows.delete(key);
      else this.rows.set(key, value);
    }
    return this.rows;
  }
}

/** One end of a channel. One end packs requests, and the other must unpack a clone of each message, in order. */
export class RequestChannel {
  private readonly pages = new Mirror<number, CodePage>();
  private readonly regions = new Mirror<string, RegionRecord>();
  private readonly holders = new Mirror<number, readonly string[]>();
  private program: Program | undefined;

  pack(request: Request): RequestMessage {
    const { code: wholeCode, history: wholeHistory, profile, ...rest } = request;
    const { pages, bundles, functions, ...code } = wholeCode;
    const { regions, holders, ...history } = wholeHistory;
    const isSame = this.program?.functions === functions && this.program.bundles === bundles;
    this.program = { bundles, functions };
    return {
      rest,
      code,
      history,
      program: isSame ? undefined : this.program,
      pages: this.pages.follow(pages),
      regions: this.regions.follow(regions),
      holders: this.holders.follow(holders),
      profile: packProfile(profile),
    };
  }

  /** The request holds until the next message is unpacked. */
  unpack({ rest, code, history, program, pages, regions, holders, profile }: RequestMessage): Request {
    this.program = program ?? this.program!;
    return {
      ...rest,
      code: { ...code, ...this.program, pages: this.pages.apply(pages) },
      history: { ...history, regions: this.regions.apply(regions), holders: this.holders.apply(holders) },
      profile: unpackProfile(profile),
    };
  }
}

function packProfile(profile: RunProfile): PackedProfile {
  const counts = new Float64Array(2 * profile.counts.size);
  let at = 0;
  profile.counts.forEach(({ issues }, address) => {
    counts[at++] = address;
    counts[at++] = issues;
  });
  const sites = new Float64Array((1 + NUMERIC.length) * profile.sites.size);
  const others: [number, Field, unknown][] = [];
  at = 0;
  profile.sites.forEach((site, address) => {
    sites[at++] = address;
    for (let i = 0; i < NUMERIC.length; i++) sites[at++] = Number(site[NUMERIC[i]]);
    for (let i = 0; i < OTHERS.length; i++)
      if (site[OTHERS[i]] !== undefined) others.push([address, OTHERS[i], site[OTHERS[i]]]);
  });
  return { counts, sites, others };
}

function unpackProfile(packed: PackedProfile): RunProfile {
  const counts = new Map<number, { issues: number }>();
  for (let at = 0; at < packed.counts.length; at += 2)
    counts.set(packed.counts[at] | 0, { issues: packed.counts[at + 1] });
  const sites = new Map<number, SiteProfile>();
  for (let at = 0; at < packed.sites.length;) {
    const site = newProfile();
    sites.set(packed.sites[at++] | 0, site);
    for (const field of NUMERIC) {
      const value = packed.sites[at++];
      (site as Record<Field, unknown>)[field] = typeof BLANK[field] === 'boolean' ? value !== 0 : value;
    }
  }
  for (const [address, field, value] of packed.others) (sites.get(address) as Record<Field, unknown>)[field] = value;
  return { counts, sites };
}
