import type { MemorySpec } from '../contract/spec.js';
import {
  ARENA_LIMIT,
  GRANULE_BITS,
  GRANULE_BYTES,
  outOfMemory,
  pagedLimitAt,
  type Arena,
  type MemoryPlace,
} from './arena.js';
import { CodeMarks } from './code-marks.js';

/** Something that answers the guest's loads and stores in a range of memory. */
export interface Device {
  load(access: DeviceAccess): bigint;
  store(access: DeviceAccess, value: bigint): void;
}

export interface DeviceAccess {
  readonly address: number;
  readonly bytes: number;
  readonly cycle: number;
  /** Freezes the pipeline for some cycles, as a `device` stall. */
  wait(cycles: number): void;
}

export interface MappedDevice {
  readonly address: number;
  readonly size: number;
  readonly device: Device;
}

// What is known of each granule.
export const READABLE = 1;
export const WRITABLE = 2;
/** Something was decoded from it. */
const CODE = 4;
/** It holds a device or a watchpoint. */
export const WATCHED = 8;
/** Any access that starts here and is no longer than a granule needs no other check. */
export const FAST_LOAD = 64;
/** The highest flag, and only set with `FAST_LOAD`, so that compiled code tests either with one comparison. */
export const FAST_STORE = 128;

/** A run of granules that all have a fast flag, from one byte up to another. */
export interface FastRange {
  readonly start: number;
  readonly end: number;
  readonly flag: number;
}

/** A write to the code memory. */
export interface CodeWrite {
  readonly address: number;
  readonly size: number;
  /** The bytes that it replaced, if they are known. */
  readonly before: Uint8Array | undefined;
}

const MOST_BYTES_TO_FILL = 2 << 20;

/** One memory of the guest. Addresses and sizes count units; `bytes` counts bytes. */
export class GuestMemory {
  /** The first address that cannot exist. */
  readonly limit: number;
  /** Where the host is short of memory, those of a 32-bit space end before `limit`. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly flags: Uint8Array;
  readonly unitBytes: number;
  readonly littleEndian: boolean;
  readonly devices: MappedDevice[] = [];
  /** Called after a write has changed bytes that were decoded as code. */
  onCodeWrite: (write: CodeWrite) => void = () => undefined;
  /** Called when the granule at an address loses one of the fast flags. */
  onSlowed: (address: number, flags: number) => void = () => undefined;
  /** Some range is watched, so bounds alone do not make an access safe. */
  watched = false;
  /** The offsets of the bytes of patched bundles, which are code even where no bit of them is marked. */
  readonly patchedBytes = new Set<number>();
  private readonly marks: CodeMarks | undefined;
  private knownFastRanges: readonly FastRange[] | undefined = undefined;
  /** Every granule that was ever mapped or watched lies in one of these. */
  private readonly extents: { first: number; last: number }[] = [];

  constructor(
    readonly spec: MemorySpec,
    arena: Arena,
    readonly place: MemoryPlace,
  ) {
    this.unitBytes = spec.unitBytes;
    this.littleEndian = spec.endian === 'little';
    this.limit = spec.size ?? pagedLimitAt(place.base);
    this.bytes = new Uint8Array(
      arena.buffer,
      place.base,
      Math.min(this.limit * this.unitBytes, arena.buffer.byteLength - place.base),
    );
    this.view = new DataView(arena.buffer, place.base, this.bytes.length);
    this.flags = new Uint8Array(arena.buffer, place.flags, place.granules);
    if (place.codeMap !== undefined) this.marks = new CodeMarks(arena.buffer, place, this.limit * this.unitBytes);
    if (spec.size !== undefined) this.map(0, spec.size);
  }

  /** Makes a range accessible, widened to granules of 256 bytes. What was never written is zero. */
  map(address: number, size: number, writable = true): void {
    if (address < 0 || address + size > this.limit) throw new RangeError(`cannot map ${size} units at ${address}`);
    if (size === 0) return;
    // Refusing the guest in its own terms would make its results depend on the host.
    if ((address + size) * this.unitBytes > this.bytes.length)
      throw outOfMemory(`a program that maps memory up to 0x${(address + size).toString(16)}`, ARENA_LIMIT);
    const [first, last] = this.granules(address, size);
    this.knownFastRanges = undefined;
    const isFresh = !this.extents.some((extent) => first + 1 <= extent.last && last - 1 >= extent.first);
    const touching = this.extents.find((extent) => first <= extent.last + 1 && last >= extent.first - 1);
    if (touching)
      Object.assign(touching, { first: Math.min(first, touching.first), last: Math.max(last, touching.last) });
    else this.extents.push({ first, last });
    const access = writable ? READABLE | WRITABLE : READABLE;
    if (!isFresh || last - first < 8) return this.change(first, last, WRITABLE, access);
    // Only the ends of a large range depend on what lies beside it.
    this.flags.fill(access | FAST_LOAD | (writable ? FAST_STORE : 0), first + 1, last - 2);
    this.change(last - 2, last, WRITABLE, access);
    this.change(first, first, WRITABLE, access);
  }

  /** Makes a range inaccessible, and zero when it is mapped again. */
  unmap(address: number, size: number): void {
    if (size === 0) return;
    const [first, last] = this.granules(address, size);
    this.zero(first, last);
    this.noteWrite(address, size);
    this.change(first, last, READABLE | WRITABLE, 0);
  }

  canRead(address: number, size: number): boolean {
    return this.allows(address, size, READABLE);
  }

  canWrite(address: number, size: number): boolean {
    return this.allows(address, size, WRITABLE);
  }

  /** A copy of a range, which the caller has checked. */
  read(address: number, size: number): Uint8Array {
    return this.bytes.slice(address * this.unitBytes, (address + size) * this.unitBytes);
  }

  /** Writes a range that the caller has checked. Code in it is decoded again. */
  write(address: number, bytes: Uint8Array): void {
    const size = Math.ceil(bytes.length / this.unitBytes);
    const before = this.holdsCode(address, size) ? this.read(address, size) : undefined;
    this.bytes.set(bytes, address * this.unitBytes);
    if (before) this.noteChanges(address, before);
  }

  /** An unsigned integer of 1 to 8 bytes, in the memory's byte order. */
  readInteger(address: number, bytes: number): bigint {
    const start = address * this.unitBytes;
    let value = 0n;
    for (let i = 0; i < bytes; i++)
      value = (value << 8n) | BigInt(this.bytes[start + (this.littleEndian ? bytes - 1 - i : i)]);
    return value;
  }

  writeInteger(address: number, bytes: number, value: bigint): void {
    const lowestFirst = Uint8Array.from({ length: bytes }, (_, i) => Number((value >> BigInt(8 * i)) & 0xffn));
    this.write(address, this.littleEndian ? lowestFirst : lowestFirst.reverse());
  }

  /** The decoder's view: see `CodeReader`. */
  fetch(address: number, units: number): number {
    if (!this.canRead(address, units)) return -1;
    const bytes = units * this.unitBytes;
    if (bytes === 4) return this.view.getUint32(address * this.unitBytes, this.littleEndian);
    let word = 0;
    for (let i = 0; i < bytes; i++)
      word = word * 256 + this.bytes[address * this.unitBytes + (this.littleEndian ? bytes - 1 - i : i)];
    return word;
  }

  /** From now on, writes to this range reach `onCodeWrite`. */
  markCode(address: number, size: number): void {
    const first = this.firstGranule(address);
    const last = this.lastGranule(address, size);
    this.marks!.mark(address * this.unitBytes, Math.min(address + size, this.limit) * this.unitBytes);
    if (last > first + 1 || !(this.flags[first] & this.flags[last] & CODE)) this.change(first, last, 0, CODE);
  }

  /** Lets compiled code change some bits of the bytes from `address` on, until they are marked again. */
  unmarkBits(address: number, masks: readonly number[]): void {
    masks.forEach((mask, i) => this.marks!.release(address * this.unitBytes + i, mask));
  }

  /** Keeps accesses to this range off the fast path. */
  watch(address: number, size: number): void {
    this.watched = true;
    const [first, last] = this.granules(address, size);
    this.extents.push({ first, last });
    this.change(first, last, 0, WATCHED);
  }

  /** Undoes `watch`, except where a device or one of `others` still needs it. */
  unwatch(address: number, size: number, others: readonly { address: number; size: number }[]): void {
    this.change(...this.granules(address, size), WATCHED, 0);
    for (const other of [...this.devices, ...others])
      this.change(...this.granules(other.address, other.size), 0, WATCHED);
  }

  holdsCode(address: number, size: number): boolean {
    const { marks, flags, patchedBytes, unitBytes } = this;
    if (!marks) return false;
    const end = (address + size) * unitBytes;
    for (let byte = address * unitBytes; byte < end; byte++) {
      if (!(flags[byte >>> GRANULE_BITS] & CODE)) byte += GRANULE_BYTES - 1 - (byte % GRANULE_BYTES);
      else if (marks.at(byte) !== 0 || (patchedBytes.size > 0 && patchedBytes.has(byte))) return true;
    }
    return false;
  }

  /** Tells of a write that was made straight to `bytes`. */
  noteWrite(address: number, size: number): void {
    if (this.holdsCode(address, size)) this.onCodeWrite({ address, size, before: undefined });
  }

  /** The same, for a write that replaced `before`. The units that it left as they were do not count. */
  noteChanges(address: number, before: Uint8Array): void {
    const { bytes, unitBytes, marks } = this;
    const start = address * unitBytes;
    let [first, end] = [0, before.length];
    while (first < end && before[first] === bytes[start + first]) first++;
    while (first < end && before[end - 1] === bytes[start + end - 1]) end--;
    if (first === end) return;
    first -= first % unitBytes;
    end = Math.ceil(end / unitBytes) * unitBytes;
    // Whatever is still code afterwards is decoded and marked again.
    for (let i = first; i < end; i++) if (marks!.at(start + i) !== 0) marks!.release(start + i, 0xff);
    const size = (end - first) / unitBytes;
    this.onCodeWrite({ address: address + first / unitBytes, size, before: before.slice(first, end) });
  }

  deviceAt(address: number): Device | undefined {
    return this.devices.find((entry) => address >= entry.address && address < entry.address + entry.size)?.device;
  }

  /** The mapped ranges in order, each as long as it can be. */
  ranges(): { address: number; size: number; writable: boolean }[] {
    const ranges: { address: number; size: number; writable: boolean }[] = [];
    const units = GRANULE_BYTES / this.unitBytes;
    let granule = 0;
    for (const extent of this.extents.toSorted((a, b) => a.first - b.first)) {
      for (granule = Math.max(granule, extent.first); granule <= extent.last; granule++) {
        if (!(this.flags[granule] & READABLE)) continue;
        const address = granule * units;
        const size = Math.min(units, this.limit - address);
        const writable = (this.flags[granule] & WRITABLE) !== 0;
        const previous = ranges.at(-1);
        if (previous?.writable === writable && previous.address + previous.size === address) previous.size += size;
        else ranges.push({ address, size, writable });
      }
    }
    return ranges;
  }

  /** For each of the two fast flags, the longest runs that have it. */
  fastRanges(): readonly FastRange[] {
    return (this.knownFastRanges ??= [...this.runsWith(FAST_LOAD), ...this.runsWith(FAST_STORE)]);
  }

  /** No less than all that was ever mapped. */
  get mappedBytes(): number {
    return this.extents.reduce((bytes, { first, last }) => bytes + (last - first + 1) * GRANULE_BYTES, 0);
  }

  /** Leaves its part of the arena all zero, for the next simulator. */
  clear(): void {
    for (const { first, last } of this.extents.splice(0)) {
      this.zero(first, last);
      this.flags.fill(0, first, last + 1);
    }
    this.marks?.clear();
  }

  private runsWith(flag: number): FastRange[] {
    const { flags } = this;
    const words = new Int32Array(flags.buffer, flags.byteOffset, flags.length >> 2);
    const inAllFour = Math.imul(flag, 0x01010101);
    const runs: FastRange[] = [];
    let granule = 0;
    for (const { first, last } of this.extents.toSorted((a, b) => a.first - b.first)) {
      for (granule = Math.max(granule, first); granule <= last; granule++) {
        const start = granule;
        while (flags[granule] & flag)
          granule += granule % 4 === 0 && (words[granule >> 2] & inAllFour) === inAllFour ? 4 : 1;
        if (granule > start) runs.push({ start: start * GRANULE_BYTES, end: granule * GRANULE_BYTES, flag });
      }
    }
    return runs;
  }

  private granules(address: number, size: number): [first: number, last: number] {
    return [this.firstGranule(address), this.lastGranule(address, size)];
  }

  private firstGranule(address: number): number {
    return (address * this.unitBytes) >>> GRANULE_BITS;
  }

  private lastGranule(address: number, size: number): number {
    return Math.min(Math.floor(((address + size) * this.unitBytes - 1) / GRANULE_BYTES), this.flags.length - 1);
  }

  private allows(address: number, size: number, flag: number): boolean {
    if (size === 0) return true;
    if (address < 0 || address + size > this.limit) return false;
    const end = (address + size) * this.unitBytes;
    for (let granule = this.firstGranule(address); granule * GRANULE_BYTES < end; granule++) {
      if (!(this.flags[granule] & flag)) return false;
    }
    return true;
  }

  private change(first: number, last: number, clear: number, set: number): void {
    const { flags } = this;
    const whole = Math.floor(this.bytes.length / GRANULE_BYTES);
    for (let granule = last; granule >= Math.max(first - 1, 0); granule--) {
      const own = granule < first ? flags[granule] : (flags[granule] & ~clear) | set;
      const next = granule + 1 < whole ? flags[granule + 1] : 0;
      const fastLoad = own & next & READABLE && !((own | next) & WATCHED);
      const fastStore = own & next & WRITABLE && !((own | next) & (WATCHED | CODE));
      const before = flags[granule];
      flags[granule] = (own & ~(FAST_LOAD | FAST_STORE)) | (fastLoad ? FAST_LOAD : 0) | (fastStore ? FAST_STORE : 0);
      if ((before ^ flags[granule]) & (FAST_LOAD | FAST_STORE)) this.knownFastRanges = undefined;
      const lost = before & ~flags[granule] & (FAST_LOAD | FAST_STORE);
      if (lost !== 0) this.onSlowed(granule * GRANULE_BYTES, lost);
    }
  }

  private zero(first: number, last: number): void {
    const end = Math.min((last + 1) * GRANULE_BYTES, this.bytes.length);
    if (end - first * GRANULE_BYTES <= MOST_BYTES_TO_FILL) {
      this.bytes.fill(0, first * GRANULE_BYTES, end);
      return;
    }
    // Writing would make the host commit the pages that were never touched.
    const { buffer, byteOffset } = this.bytes;
    const words = new Int32Array(
      buffer,
      byteOffset + first * GRANULE_BYTES,
      Math.ceil(end / GRANULE_BYTES - first) * (GRANULE_BYTES / 4),
    );
    for (let i = 0; i < words.length; i += 8) {
      const low = words[i] | words[i + 1] | words[i + 2] | words[i + 3];
      if ((low | words[i + 4] | words[i + 5] | words[i + 6] | words[i + 7]) !== 0) words.fill(0, i, i + GRANULE_BYTES);
    }
  }
}
