import type { Bundle } from '../../contract/machine.js';
import { DecodedBundle, type DecodeFault } from '../../state/decoded-bundle.js';
import { Counts } from '../../timing/counts.js';
import type { Interlocks } from '../../timing/interlocks.js';
import { newProfile, type SiteProfile } from '../../state/site-profile.js';

/** A site in a snapshot. One that was overwritten cannot be decoded again, so it holds its instructions. */
export type SavedSite = number | (Bundle & { readonly fault?: DecodeFault });

/** A bundle in a running program: the way from its address to each record that the run keeps of it. */
export class Site extends DecodedBundle {
  counts = new Counts();
  /** Only the stage-by-stage interpreter may run it: it cannot be decoded, or has a breakpoint or a hook. */
  special = false;
  /** Its bytes were overwritten. */
  stale = false;
  /** The sites that last followed it, in memory and by a jump, to spare a look-up. */
  next: Site | undefined = undefined;
  target: Site | undefined = undefined;
  /** It makes no instruction wait, provided that `next` follows it. */
  delaysNothing = false;
  private knownProfile: SiteProfile | undefined = undefined;

  constructor(
    { address, size, instructions, fault, first }: DecodedBundle,
    readonly interlocks: Interlocks,
    /** Where its profile is listed, once it has one. */
    private readonly profiles: Map<number, SiteProfile>,
  ) {
    super(address, size, instructions, fault, first);
  }

  /** Made on first use, since most bundles neither jump nor access memory. */
  get profile(): SiteProfile {
    return this.knownProfile ?? this.startProfile();
  }

  /** Goes on with the records of a site that had the same address and opcodes. */
  succeed({ counts, knownProfile }: Site): void {
    this.counts = counts;
    this.knownProfile = knownProfile;
    if (knownProfile && !this.stale) this.profiles.set(this.address | 0, knownProfile);
  }

  save(): SavedSite {
    const { address, size, fault, stale } = this;
    const instructions = stale ? this.instructions.map(({ opcode, operands }) => ({ opcode, operands })) : [];
    return stale ? { address, size, instructions, fault } : address;
  }

  private startProfile(): SiteProfile {
    const profile = (this.knownProfile = newProfile());
    if (!this.stale) this.profiles.set(this.address | 0, profile);
    return profile;
  }
}
