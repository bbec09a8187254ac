import type { MachineSpec } from '../../contract/spec.js';
import type { Value } from '../../contract/value.js';
import { GRANULE_BYTES } from '../../state/arena.js';
import { FAST_LOAD, FAST_STORE, type FastRange } from '../../state/memory.js';
import type { SiteProfile } from '../../state/site-profile.js';
import type { PlainMemory, Window } from '../protocol/request.js';
import type { Values } from './values.js';

/** A window stops this far short of a distant end, since heaps often give a little back. */
const MARGIN = 16 << 10;

/** Whether any address from `lowest` to `lowest + spread` lies outside a window. */
export function outside(values: Values, { start, end }: Window, lowest: Value, spread = 0): Value {
  return values.op('i32.ge_u', values.op('i32.sub', lowest, values.i32(start)), values.i32(end - start - spread));
}

/** The size of the data memory less one, if that size is a power of two. Narrow pointers wrap round by this mask. */
export function addressMask({ memories, dataMemory }: MachineSpec): number | undefined {
  const { size } = memories[dataMemory];
  return size !== undefined && size < 2 ** 31 && (size & (size - 1)) === 0 ? size - 1 : undefined;
}

/** Of the offsets that are the same under `mask`, the nearest to 0, so that a step back is negative. */
export function nearestOffset(offset: number, mask: number): number {
  return (offset << Math.clz32(mask)) >> Math.clz32(mask);
}

/** Whether a number in the window that equals the address under `mask` must be the address itself. */
export function isExact({ address, window }: { address: Value; window: Window }, mask: number): boolean {
  return address.most <= mask && window.end - 1 <= mask;
}

/**
 * Chooses windows. An instruction that has kept to one is checked against its bounds, which takes the host half as
 * long as looking up flags.
 */
export class Windows {
  readonly added: Window[] = [];

  constructor(private readonly memory: PlainMemory) {}

  /** A load takes a window of stores if it can, so that the two share their check. */
  around(profile: Readonly<SiteProfile>, flag: number, bytes: number): Window | undefined {
    if (profile.leftWindow || profile.lowestAccess > profile.highestAccess) return undefined;
    return this.find(profile, FAST_STORE, bytes) ?? (flag === FAST_LOAD ? this.find(profile, flag, bytes) : undefined);
  }

  private find(
    { lowestAccess, highestAccess }: Readonly<SiteProfile>,
    flag: number,
    bytes: number,
  ): Window | undefined {
    const { windows, ranges, codeEnds } = this.memory;
    const fits = ({ start, end, flag: own, widest = bytes }: Window, beyond = 0): boolean =>
      own === flag && start <= lowestAccess && highestAccess < end + beyond && bytes <= widest;
    const known = windows.find((window) => fits(window)) ?? this.added.find((window) => fits(window));
    // The granule after a fast one is plain too, so an access that ends within it is safe.
    const tail = GRANULE_BYTES - bytes + 1;
    const range = known ? undefined : ranges.find((each) => fits(each, tail));
    if (!range) return known;

    // Writable code that has not run yet is likely to, and would then shrink the window.
    const floor = Math.max(range.start, ...codeEnds.filter((end) => flag === FAST_STORE && end <= lowestAccess));
    const start = Math.min(Math.ceil(floor / GRANULE_BYTES), Math.floor(lowestAccess / GRANULE_BYTES)) * GRANULE_BYTES;
    const window: Window =
      highestAccess >= range.end
        ? { start: Math.min(start, range.end - GRANULE_BYTES), end: range.end + tail, flag, widest: bytes }
        : { start, end: range.end - highestAccess > 4 * MARGIN ? this.shortEnd(range) : range.end, flag };
    this.added.push(window);
    return window;
  }

  /** The margin takes nothing from the program's own segments, which are never given back. */
  private shortEnd({ end }: FastRange): number {
    const below = this.memory.segmentEnds.filter((own) => own <= end + GRANULE_BYTES);
    return Math.min(end, Math.max(end - MARGIN, ...below));
  }
}
