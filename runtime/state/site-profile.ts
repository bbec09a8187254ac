const MOST_TARGETS = 512;

/** How compiled code checks an access that has no window. Each lets more through than the one before, and takes longer. */
export const enum AccessCheck {
  /** By one flag, which fails by the end of a range and near code. */
  Quick,
  /** By the bytes that it touches, which must lie in one granule. */
  Near,
  /** It may also cross into the next granule, and store to code if it changes no marked bit. */
  Exact,
}

/** What has been seen to happen at one address, as plain data. It guides translation, and no report depends on it. */
export interface SiteProfile {
  /** How often an interpreter reached it by a jump. */
  arrivals: number;
  /** How often a jump landed just after it. */
  landings: number;
  /** The count of arrivals from which the compiled emulator wants to be told of each, if not the usual one. */
  wakeAt: number | undefined;
  /** Where its jumps last landed, or -1; and all such places, if there was more than one. */
  lastTarget: number;
  manyTargets: Set<number> | undefined;
  /** The addresses at which an interpreter has seen it access memory lie between these. */
  lowestAccess: number;
  highestAccess: number;
  /** It has left the window that compiled code expected. */
  leftWindow: boolean;
  /** The check that its accesses have often needed. */
  accessCheck: AccessCheck;
  /** How many accesses that need more an interpreter has made for it lately, and the cycle of the first. */
  slowAccesses: number;
  slowSince: number;
  /** An access of the loop that starts here has failed the check before that loop. */
  failedLoopCheck: boolean;
  /** It has faulted, and the trap fragment ran. */
  traps: boolean;
  /** It has reached an `ieee…` function that compiled code took to be out of its way. */
  meetsRareFloats: boolean;
  /** The early engine has had to give it up part-way. */
  needsStages: boolean;
  /** One of its jumps was seen to be a call, on a machine with a link register. */
  calls: boolean;
}

export function newProfile(): SiteProfile {
  return {
    arrivals: 0,
    landings: 0,
    wakeAt: undefined,
    lastTarget: -1,
    manyTargets: undefined,
    lowestAccess: Infinity,
    highestAccess: -Infinity,
    leftWindow: false,
    accessCheck: AccessCheck.Quick,
    slowAccesses: 0,
    slowSince: 0,
    failedLoopCheck: false,
    traps: false,
    meetsRareFloats: false,
    needsStages: false,
    calls: false,
  };
}

export function targetsOf({ manyTargets, lastTarget }: Readonly<SiteProfile>): readonly number[] {
  return manyTargets ? [...manyTargets] : lastTarget < 0 ? [] : [lastTarget];
}

export function noteAccess(profile: SiteProfile, address: number): void {
  if (address < profile.lowestAccess) profile.lowestAccess = address;
  if (address > profile.highestAccess) profile.highestAccess = address;
}

export function noteTarget(profile: SiteProfile, address: number): void {
  if (address === profile.lastTarget) return;
  if (profile.lastTarget >= 0) profile.manyTargets ??= new Set([profile.lastTarget]);
  if (profile.manyTargets && profile.manyTargets.size < MOST_TARGETS) profile.manyTargets.add(address);
  profile.lastTarget = address;
}
