import { InputError } from '../base/diagnostic.js';
import { MOST_PREDICTOR_BYTES } from '../contract/predictor.js';
import type { MachineSpec } from '../contract/spec.js';

export const GRANULE_BITS = 8;
export const GRANULE_BYTES = 1 << GRANULE_BITS;
const WASM_PAGE = 1 << 16;
export const ARENA_LIMIT = 2 ** 32;
/** The room for all that comes before a memory with no fixed size. The guest can map what it leaves of the 32 bits. */
const PAGED_BASE = 0x1000_0000;
export const PAGED_LIMIT = ARENA_LIMIT - PAGED_BASE;
/** Large memories of fixed size may overrun that room by this much, which the guest can then map less. */
const MOST_OVERRUN = 36 << 20;

/** The first address that the guest cannot map, in a memory with no fixed size that starts at `base`. */
export const pagedLimitAt = (base: number): number => Math.min(PAGED_LIMIT, ARENA_LIMIT - base);

/** What a description's registers may take. The counts of hardware loops come after them. */
export const MOST_REGISTER_BYTES = 1 << 20;

/** Registers start at 0. Then come the compiled emulator's own data, the caches, the predictor, the profile and the memories. */
export const REGISTER_AREA_BYTES = MOST_REGISTER_BYTES + WASM_PAGE;
export const EMULATOR_AREA_BYTES = 47 << 20;

export const CACHE_AREA = REGISTER_AREA_BYTES + EMULATOR_AREA_BYTES;
/** Each of the two caches has room for its counts and a million tags. */
export const CACHE_BYTES = 16 + (4 << 20);
export const PREDICTOR_AREA = CACHE_AREA + 2 * CACHE_BYTES;
export const PROFILE_AREA = PREDICTOR_AREA + MOST_PREDICTOR_BYTES;
const PROFILE_AREA_BYTES = 34 << 20;

/** A code memory larger than this has its marks in pages. See `CodeMarks`. */
const MOST_FLAT_MARKS = 4 << 20;
export const MARK_PAGE_BITS = 16;
export const MARK_PAGE_BYTES = 1 << MARK_PAGE_BITS;
export const MARK_PAGES = MOST_FLAT_MARKS / MARK_PAGE_BYTES;

export interface MemoryPlace {
  readonly base: number;
  /** A byte of flags for each granule. */
  readonly flags: number;
  readonly granules: number;
  /** The code memory's `CodeMarks`, and in a large one an i32 for each page, which says where in them its own start. */
  readonly codeMap?: number;
  readonly codeDirectory?: number;
}

interface MemoryPlan {
  readonly places: readonly MemoryPlace[];
  /** Past the last memory of fixed size, where one with no fixed size starts. */
  readonly end: number;
  readonly paged: boolean;
  readonly fits: boolean;
}

export function placeMemories(spec: Pick<MachineSpec, 'memories' | 'codeMemory'>): MemoryPlan {
  let end = Math.ceil((PROFILE_AREA + PROFILE_AREA_BYTES) / GRANULE_BYTES) * GRANULE_BYTES;
  const take = (bytes: number): number => {
    const start = end;
    // The slack lets a load that is predicated off read from address 0 of the smallest memory.
    end += (Math.ceil(bytes / GRANULE_BYTES) + 1) * GRANULE_BYTES;
    return start;
  };
  const laidOut = spec.memories.map(({ size, unitBytes }, index) => {
    const bytes = size === undefined ? ARENA_LIMIT : size * unitBytes;
    const granules = Math.ceil(bytes / GRANULE_BYTES);
    const isCode = index === spec.codeMemory;
    const codeMap = isCode ? take(Math.min(bytes, MOST_FLAT_MARKS)) : undefined;
    const codeDirectory = isCode && bytes > MOST_FLAT_MARKS ? take(4 * Math.ceil(bytes / MARK_PAGE_BYTES)) : undefined;
    const flags = take(granules);
    return { granules, flags, base: size === undefined ? undefined : take(bytes), codeMap, codeDirectory };
  });
  end = Math.ceil(end / WASM_PAGE) * WASM_PAGE;
  const places = laidOut.map((place) => ({ ...place, base: place.base ?? end }));
  const paged = spec.memories.some(({ size }) => size === undefined);
  return { places, end, paged, fits: end <= (paged ? PAGED_BASE + MOST_OVERRUN : ARENA_LIMIT) };
}

/** What the host knows of limits on this process's memory. */
export interface MemoryShortage {
  /** A 32-bit space should take no more than the program is expected to reach. */
  isTight(): boolean;
  /** The limits, and how to get an arena of this size. */
  remedy(bytes: number): string[];
}

let shortage: MemoryShortage | undefined;

export function setMemoryShortage(known: MemoryShortage): void {
  shortage = known;
}

/** The error for an arena of this size that cannot be had. */
export function outOfMemory(what: string, bytes: number): InputError {
  const known = shortage?.remedy(bytes) ?? [];
  const notes =
    known.length > 0 ? known : ['free some memory, raise `ulimit -v` and `ulimit -d`, or dispose of other simulators'];
  const message = `${what} needs ${Math.ceil(bytes / 2 ** 20)} MiB of address space, which this process cannot get`;
  return InputError.of(message, undefined, ...notes.map((note) => ({ message: note })));
}

// A WebAssembly memory reserves gigabytes of address space, so short runs take turns with a few.
const spare: WebAssembly.Memory[] = [];
const MOST_SPARE = 4;

function takeMemory(pages: number, machineName: string): WebAssembly.Memory {
  const index = spare.findIndex(({ buffer }) => buffer.byteLength === pages * WASM_PAGE);
  if (index >= 0) return spare.splice(index, 1)[0];
  // V8 collects its garbage before it gives up.
  if (shortage?.isTight()) spare.length = 0;
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory(`each simulator of ${machineName}`, pages * WASM_PAGE) : error;
  }
}

/** The one WebAssembly memory that holds all guest state. The host commits only the pages that are touched. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly buffer: ArrayBuffer;
  readonly places: readonly MemoryPlace[];

  /** `expectedEnd` gives the first address of a 32-bit space that the program is not expected to map. */
  constructor(spec: MachineSpec, expectedEnd = (): number => PAGED_LIMIT) {
    const { places, end, paged, fits } = placeMemories(spec);
    if (!fits) throw new RangeError(`the memories of ${spec.name} are too large`);
    this.places = places;
    const pagedBytes = paged ? Math.min(shortage?.isTight() ? expectedEnd() : Infinity, pagedLimitAt(end)) : 0;
    this.memory = takeMemory(Math.ceil((end + pagedBytes) / WASM_PAGE), spec.name);
    this.buffer = this.memory.buffer;
  }

  /** Offers the memory for reuse. Its owners have made it zero again, wherever they count on that. */
  release(): void {
    if (spare.push(this.memory) > MOST_SPARE) spare.shift();
  }
}
