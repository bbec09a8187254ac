import type { Operation, ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { tested } from '../ir/values.js';
import type { Slots } from '../ir/slots.js';
import type { Save } from '../ir/block.js';
import { jumpTargets, type Node } from '../ir/region.js';
import type { Code } from './code.js';

/** Locals of each type by number, made when first asked for. */
export class LocalBank {
  private readonly locals: Record<ValueType, number[]> = { i32: [], i64: [], f32: [], f64: [], v128: [] };

  constructor(private readonly code: Code) {}

  at(type: ValueType, index: number): number {
    return (this.locals[type][index] ??= this.code.newLocal(type));
  }

  /** One local for each of these types, the same whenever the types are. */
  forAll(types: readonly ValueType[]): number[] {
    const used = { i32: 0, i64: 0, f32: 0, f64: 0, v128: 0 };
    return types.map((type) => this.at(type, used[type]++));
  }
}

/** Writes the code that computes a block's values: each where it is first needed, and into a local if needed again. */
export class ValueWriter {
  private readonly registers: LocalBank;
  private readonly scratch: LocalBank;
  private used = { i32: 0, i64: 0, f32: 0, f64: 0, v128: 0 };
  private uses: Uint32Array = new Uint32Array();
  private held: ReadonlySet<number> = new Set();
  /** The slots that are not saved, each with its newest value once the block has written one. */
  private unsaved = new Map<number, Value | undefined>();
  /** The slots whose saves wait for a way out of the block. */
  private waiting: ReadonlySet<number> = new Set();
  private carried: readonly number[] = [];
  private localOf: (number | undefined)[] = [];
  /** The values that are in locals, in the order in which they got there. */
  private stored: Value[] = [];

  constructor(
    private readonly code: Code,
    private readonly slots: Slots,
  ) {
    this.registers = new LocalBank(code);
    this.scratch = new LocalBank(code);
  }

  /** `carried` has the local of each carried value. */
  beginBlock(node: Node, carried: readonly number[]): void {
    const { uses, held, unsaved, smallLoop } = node;
    const passedOn = jumpTargets(node).flatMap((next) => (next.smallLoop ? [] : [...next.unsaved]));
    this.waiting = smallLoop ? unsaved : new Set(passedOn);
    this.used = { i32: 0, i64: 0, f32: 0, f64: 0, v128: 0 };
    this.uses = uses;
    this.held = held;
    this.unsaved = new Map([...unsaved].map((slot) => [slot, undefined]));
    this.carried = carried;
    this.localOf = new Array<number | undefined>(uses.length);
    this.stored = [];
  }

  registerLocal(slot: number): number {
    return this.registers.at(this.slots.all[slot].type, slot);
  }

  isUsed(value: Value): boolean {
    return value.kind === 'constant' || this.uses[value.id] > 0;
  }

  /** Writes code that may be skipped, and so forgets what it computed. */
  aside(write: () => void): void {
    const { length } = this.stored;
    const used = { ...this.used };
    write();
    for (const { id } of this.stored.splice(length)) this.localOf[id] = undefined;
    this.used = used;
  }

  /** Writes rare code for when a condition is `wanted`. Of two things that must both fail, the second is tested only if the first has. */
  rarelyIf(condition: Value, wanted: boolean, write: () => void): void {
    const { kind, operands } = condition;
    if (kind === 'i32.eqz') return this.rarelyIf(operands[0], !wanted, write);
    const second = kind === 'select' && operands[1].constant === 1 ? operands[2] : kind === 'i32.or' && operands[1];
    if (second && !wanted) return this.rarelyIf(operands[0], false, () => this.rarelyIf(second, false, write));
    this.push(tested(condition));
    if (!wanted) this.code.op('i32.eqz');
    this.code.rarely(() => this.aside(write));
  }

  define(value: Value): void {
    if (this.uses[value.id] === 0 || this.localOf[value.id] !== undefined || value.kind === 'constant') return;
    if (value.kind === 'entry' && this.held.has(value.immediates[0])) {
      this.localOf[value.id] = this.registerLocal(value.immediates[0]);
      return;
    }
    this.compute(value);
    this.code.set(this.keep(value));
  }

  /** Defines a value as what `push` gives. */
  defineAs(value: Value, push: () => void): void {
    if (!this.isUsed(value)) return;
    push();
    this.code.set(this.keep(value));
  }

  push(value: Value): Code {
    const { code } = this;
    if (value.kind === 'constant') return this.constant(value);
    const local = value.kind === 'carried' ? this.carried[value.immediates[0]] : this.localOf[value.id];
    if (local !== undefined) return code.get(local);
    this.compute(value);
    return this.uses[value.id] > 1 ? code.tee(this.keep(value)) : code;
  }

  /** Pushes a register slot as the block finds it. */
  pushAtEntry(slot: number): Code {
    if (this.held.has(slot)) return this.code.get(this.registerLocal(slot));
    this.loadRegister(slot);
    return this.code;
  }

  loadRegister(index: number): void {
    const { type, offset, bytes, bits, signed, overlaps } = this.slots.all[index];
    this.code.i32(0).load(type, offset, bytes, signed);
    if (bits === 8 * bytes || overlaps.length === 0) return;
    // Another view may have written the bits past its width.
    const integer = type as 'i32' | 'i64';
    const spare = (integer === 'i32' ? 32 : 64) - bits;
    for (const shift of ['shl', signed ? 'shr_s' : 'shr_u']) this.code[integer](spare).op(`${integer}.${shift}`);
  }

  save({ slot, value }: Save): void {
    if (!this.waiting.has(slot)) {
      this.unsaved.delete(slot);
      return this.store(slot, value);
    }
    this.define(value);
    this.unsaved.set(slot, value);
  }

  /** Brings the register file up to date, for a way out of the block. */
  saveAll(deferred: readonly Save[]): void {
    for (const [slot, value] of this.unsaved) if (!deferred.some((save) => save.slot === slot)) this.store(slot, value);
    for (const { slot, value } of deferred) this.store(slot, value);
  }

  /** The same for a way on, but for the slots that stay unsaved. */
  saveAllBut(kept: ReadonlySet<number>): void {
    for (const [slot, value] of this.unsaved) if (!kept.has(slot)) this.store(slot, value);
  }

  private store(slot: number, value: Value | undefined): void {
    const { type, offset, bytes } = this.slots.all[slot];
    this.code.storeAt(type, offset, () => (value ? this.push(value) : this.code.get(this.registerLocal(slot))), bytes);
  }

  private keep(value: Value): number {
    this.stored.push(value);
    return (this.localOf[value.id] = this.scratch.at(value.type, this.used[value.type]++));
  }

  private compute({ kind, type, operands, immediates }: Value): void {
    const { code } = this;
    if (kind === 'entry' || kind === 'reload') return this.loadRegister(immediates[0]);
    if (kind === 'select') {
      for (const index of [1, 2, 0]) this.push(operands[index]);
      code.select();
      return;
    }
    for (const operand of operands) this.push(operand);
    if (kind === 'load') code.load(type, immediates[0], immediates[1], immediates[2] === 1);
    else if (kind === 'carried') code.get(this.carried[immediates[0]]);
    else code.op(kind as Operation).append(immediates);
  }

  private constant({ type, constant, immediates }: Value): Code {
    if (type === 'v128') return this.code.v128(immediates);
    if (type === 'i64') return this.code.i64(constant!);
    return type === 'i32' ? this.code.i32(constant as number) : this.code.float(type, constant as number);
  }
}
