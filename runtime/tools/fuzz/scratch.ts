import type { MachineSpec, MemorySpec } from '../../contract/spec.js';
import type { GuestMemory } from '../../state/memory.js';
import { Random } from './random.js';

const PAGED_START = 0x2000_0000;
const PAGED_UNITS = 1 << 14;
const MOST_BYTES = 1 << 18;
/** The fillings are slices of one table, which start this many bytes apart. Saved trials rely on that table. */
const FILLING_STEP = 16;
export const FILLINGS = 4096;

/** The part of the data memory that random programs work on, and its random contents. */
export class Scratch {
  readonly start: number;
  readonly size: number;
  /** Addresses that are multiples of this suit most accesses. */
  readonly alignment: number;
  private readonly memory: MemorySpec;
  private readonly table: Uint8Array;

  constructor(spec: MachineSpec) {
    const { size, unitBytes, unitBits, endian } = (this.memory = spec.memories[spec.dataMemory]);
    this.start = size === undefined ? PAGED_START : 0;
    this.size = Math.min(size ?? PAGED_UNITS, MOST_BYTES / unitBytes);
    this.alignment = unitBytes === 1 ? 4 : 1;
    this.table = new Uint8Array(Math.ceil((this.size * unitBytes) / 8) * 8 + FILLINGS * FILLING_STEP);

    const random = new Random(0);
    const view = new DataView(this.table.buffer);
    const little = endian === 'little';
    const words = Array.from({ length: 1024 }, () =>
      random.chance(0.15) ? this.pointer(random) : Number(random.pattern(32)),
    );
    for (let at = 0; at < this.table.length; at += 4) view.setUint32(at, random.pick(words), little);
    // A unit's bytes may have more bits than it does.
    for (let at = 0; at < this.table.length && unitBits < 8 * unitBytes; at++) {
      const lowerBits = 8 * (little ? at % unitBytes : unitBytes - 1 - (at % unitBytes));
      this.table[at] &= (1 << Math.min(Math.max(unitBits - lowerBits, 0), 8)) - 1;
    }
  }

  holds(address: number, bytes: number): boolean {
    return address >= this.start && address + bytes / this.memory.unitBytes <= this.start + this.size;
  }

  /** Mostly aligned, and near one of a few places, so that loads meet stores. */
  pointer(random: Random): number {
    const place = this.start + Math.floor((this.size * random.between(1, 3)) / 4);
    const near = place + (random.chance(0.9) ? 8 * random.between(-4, 4) : random.between(-32, 32));
    return Math.min(Math.max(near, this.start), this.start + this.size - 1);
  }

  contents(filling: number): Uint8Array {
    const start = (filling % FILLINGS) * FILLING_STEP;
    return this.table.subarray(start, start + this.size * this.memory.unitBytes);
  }

  fill(memory: GuestMemory, filling: number | undefined): void {
    if (this.memory.size === undefined) memory.map(this.start, this.size);
    if (filling !== undefined) memory.write(this.start, this.contents(filling));
  }
}
