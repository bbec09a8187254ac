import { ALL_BITS } from '../ir/fold.js';
import type { Value } from '../../contract/value.js';
import type { Values } from '../ir/values.js';
import type { Slot, Slots } from '../ir/slots.js';
import type { Block, Statement } from '../ir/block.js';

/**
 * The registers as a block has left them so far. Every write is also saved to the register file, so that leaving
 * compiled code or calling a region has little to store.
 */
export class BlockRegisters {
  readonly known: Map<number, Value>;
  readonly changed: Set<number>;

  constructor(
    private readonly slots: Slots,
    private readonly values: Values,
    private readonly statements: Statement[],
    sofar?: Pick<Block, 'known' | 'changed'>,
  ) {
    this.known = new Map(sofar?.known);
    this.changed = new Set(sofar?.changed);
  }

  read(index: number): Value {
    let value = this.known.get(index);
    if (!value) this.known.set(index, (value = this.fromOtherViews(index) ?? this.load(index)));
    return value;
  }

  write(index: number, value: Value): void {
    if (this.known.get(index) === value && !this.slots.whole.has(index)) return;
    const slot = this.slots.all[index];
    for (const other of slot.overlaps) {
      const outer = this.slots.all[other];
      const before = this.known.get(other);
      const updates = before && outer.bytes > slot.bytes && outer.type !== 'v128';
      if (updates) this.known.set(other, overlay(this.values, outer, before, slot, value));
      else this.known.delete(other);
      this.changed.add(other);
    }
    this.known.set(index, value);
    this.changed.add(index);
    this.statements.push({ kind: 'save', slot: index, value });
  }

  /** Reading a register back from memory just after a part of it was stored would stall the host. */
  private fromOtherViews(index: number): Value | undefined {
    const { all } = this.slots;
    const slot = all[index];
    if (slot.type === 'v128' || !slot.overlaps.some((other) => this.known.has(other))) return undefined;
    const integers = slot.overlaps.filter((other) => all[other].type !== 'v128');
    const outer = integers.find((other) => this.known.has(other) && contains(all[other], slot));
    const parts =
      outer === undefined ? integers.filter((other) => this.known.has(other) && isPlain(all[other])) : [outer];
    const covered = new Set(parts.flatMap((other) => bytesOf(all[other])));
    for (const other of parts.length > 0 ? integers : []) {
      const bytes = bytesOf(all[other]);
      if (!isPlain(all[other]) || !contains(slot, all[other]) || bytes.some((byte) => covered.has(byte))) continue;
      parts.push(other);
      for (const byte of bytes) covered.add(byte);
    }
    if (!bytesOf(slot).every((byte) => covered.has(byte))) return undefined;
    return parts.reduce(
      (value, other) => overlay(this.values, slot, value, all[other], this.known.get(other) ?? this.load(other)),
      this.values.zero(slot.type),
    );
  }

  private load(index: number): Value {
    const { type, bits, signed } = this.slots.all[index];
    const most = signed || bits >= 32 ? ALL_BITS : 2 ** bits - 1;
    const value = this.values.read(type, this.changed.has(index) ? 'reload' : 'entry', [index], most);
    this.statements.push({ kind: 'define', value });
    return value;
  }
}

const isPlain = ({ bits, bytes }: Slot): boolean => bits === 8 * bytes;
const bytesOf = ({ offset, bytes }: Slot): number[] => Array.from({ length: bytes }, (_, i) => offset + i);

/** The value of `outer` decides all of `inner`. */
function contains(outer: Slot, inner: Slot): boolean {
  return outer.offset <= inner.offset && 8 * inner.offset + inner.bits <= 8 * outer.offset + outer.bits;
}

/** What integer slot `read`, which held `before`, holds after `value` is written to the overlapping slot `written`. */
export function overlay(values: Values, read: Slot, before: Value, written: Slot, value: Value): Value {
  const type = read.type === 'i64' || written.type === 'i64' ? 'i64' : 'i32';
  const number = (n: bigint): Value => (type === 'i64' ? values.i64(n) : values.i32(Number(BigInt.asIntN(32, n))));
  const widen = (narrow: Value): Value => (narrow.type === type ? narrow : values.op('i64.extend_i32_u', narrow));
  const shift = BigInt(8 * (written.offset - read.offset));
  const ones = (1n << BigInt(8 * written.bytes)) - 1n;
  const mask = shift < 0n ? ones >> -shift : ones << shift;
  let result = values.op(`${type}.${shift < 0n ? 'shr_u' : 'shl'}`, widen(value), number(shift < 0n ? -shift : shift));
  if (~mask & ((1n << BigInt(read.bits)) - 1n)) {
    const kept = values.op(`${type}.and`, widen(before), number(~mask));
    result = values.op(`${type}.or`, kept, values.op(`${type}.and`, result, number(mask)));
  }
  return values.wrap(read.type === type ? result : values.op('i32.wrap_i64', result), read.bits, read.signed);
}
