import type { RegisterLayout } from '../../state/registers.js';
import type { ValueType } from '../../contract/operations.js';
import { VECTOR_BYTES } from '../protocol/area.js';

/** What compiled code holds in one local: an integer register, or sixteen bytes of a vector. */
export interface Slot {
  readonly offset: number;
  readonly bytes: number;
  readonly bits: number;
  readonly signed: boolean;
  readonly type: ValueType;
  /** The other slots that share bytes with it. */
  readonly overlaps: number[];
}

export class Slots {
  readonly all: Slot[] = [];
  /** For each register, lowest bytes first. Vectors that overlap share their slots. */
  readonly ofRegister: readonly (readonly number[])[];

  /** For a slot whose spare bits belong to other views: one that spans all its bytes. */
  readonly whole = new Map<number, number>();

  constructor({ specs, groupOf }: RegisterLayout) {
    const groups = new Map<number, number[]>();
    const slotFor = (register: number, wanted: Slot): number => {
      const group = groups.get(groupOf[register]) ?? [];
      groups.set(groupOf[register], group);
      const twin = group.find((index) => this.all[index].type === 'v128' && this.all[index].offset === wanted.offset);
      if (wanted.type === 'v128' && twin !== undefined) return twin;
      const added = this.all.push(wanted) - 1;
      for (const index of group) {
        const other = this.all[index];
        if (other.offset >= wanted.offset + wanted.bytes || wanted.offset >= other.offset + other.bytes) continue;
        other.overlaps.push(added);
        wanted.overlaps.push(index);
      }
      group.push(added);
      return added;
    };
    this.ofRegister = specs.map(({ offset, bytes, bits, type }, register) => {
      if (type !== 'vector') {
        const signed = type === 'signed';
        return [slotFor(register, { offset, bytes, bits, signed, type: bits > 32 ? 'i64' : 'i32', overlaps: [] })];
      }
      return Array.from({ length: bytes / VECTOR_BYTES }, (_, i) => {
        const piece = { offset: offset + i * VECTOR_BYTES, bytes: VECTOR_BYTES, bits: 128, signed: false };
        return slotFor(register, { ...piece, type: 'v128', overlaps: [] });
      });
    });
    this.ofRegister.forEach(([index], register) => {
      const slot = this.all[index];
      if (slot.bits === 8 * slot.bytes || slot.overlaps.length === 0) return;
      this.whole.set(index, slotFor(register, { ...slot, bits: 8 * slot.bytes, overlaps: [] }));
    });
  }

  private static readonly known = new WeakMap<RegisterLayout, Slots>();

  static of(layout: RegisterLayout): Slots {
    let slots = this.known.get(layout);
    if (!slots) this.known.set(layout, (slots = new Slots(layout)));
    return slots;
  }
}
