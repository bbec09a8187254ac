import { GRANULE_BITS, GRANULE_BYTES } from '../../state/arena.js';
import type { Site } from '../../engines/core/site.js';
import { FAST_LOAD, FAST_STORE, type GuestMemory } from '../../state/memory.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Value } from '../../contract/value.js';
import type { Values } from './values.js';

/** A range of a 32-bit space in which every granule has `flag`. */
export interface Window {
  readonly start: number;
  readonly end: number;
  readonly flag: number;
}

/** A window stops this far short of a distant end, since heaps often give a little back. */
const MARGIN = 16 << 10;

/** Whether any address from `lowest` to `lowest + spread` lies outside a window. */
export function outside(values: Values, { start, end }: Window, lowest: Value, spread = 0): Value {
  return values.op('i32.ge_u', values.op('i32.sub', lowest, values.i32(start)), values.i32(end - start - spread));
}

/**
 * An instruction that has kept to one window is checked against that window's bounds, which takes the host half as
 * much as looking up flags. Compiled code must go when a window that it uses shrinks.
 */
export class Windows {
  /** Some window has shrunk. */
  broken = false;
  private readonly used: Window[] = [];

  constructor(
    readonly memory: GuestMemory,
    private readonly image: ProgramImage,
  ) {
    memory.onSlowed = (address, flags): void => {
      this.broken ||= this.used.some(({ start, end, flag }) => address >= start && address < end && flags & flag);
    };
  }

  /** A load takes a window of stores if it can, so that the two share their check. */
  around(site: Site, flag: number): Window | undefined {
    if (site.profile.strays || site.profile.lowestAccess > site.profile.highestAccess) return undefined;
    return this.find(site, FAST_STORE) ?? (flag === FAST_LOAD ? this.find(site, FAST_LOAD) : undefined);
  }

  private find({ profile: { lowestAccess, highestAccess } }: Site, flag: number): Window | undefined {
    const { flags } = this.memory;
    const known = this.used.find(
      ({ start, end, flag: own }) => own === flag && start <= lowestAccess && highestAccess < end,
    );
    if (known || !(flags[lowestAccess >>> GRANULE_BITS] & flag)) return known;

    // Writable code that has not run yet is likely to, and would then shrink the window.
    const codeEnds = this.image.segments
      .filter(({ executable }) => executable)
      .map(({ address, size }) => address + size);
    const floor = Math.max(0, ...codeEnds.filter((end) => flag === FAST_STORE && end <= lowestAccess));
    let [first, last] = [lowestAccess >>> GRANULE_BITS, lowestAccess >>> GRANULE_BITS];
    while ((first - 1) * GRANULE_BYTES >= floor && flags[first - 1] & flag) first--;
    while (flags[last + 1] & flag) last++;
    const end = (last + 1) * GRANULE_BYTES;
    const window = { start: first * GRANULE_BYTES, end: end - highestAccess > 4 * MARGIN ? end - MARGIN : end, flag };
    if (highestAccess >= window.end) return undefined;
    this.used.push(window);
    return window;
  }
}
