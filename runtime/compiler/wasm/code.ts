import { OPERATIONS, type Operation, type ValueType } from '../../contract/operations.js';
import type { Relocation } from '../protocol/result.js';

export const TYPE_CODES: Readonly<Record<ValueType, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  v128: 0x7b,
};
export const TYPE_BYTES: Readonly<Record<ValueType, number>> = { i32: 4, i64: 8, f32: 4, f64: 8, v128: 16 };

const LOADS: Readonly<Record<ValueType, number[]>> = {
  i32: [0x28],
  i64: [0x29],
  f32: [0x2a],
  f64: [0x2b],
  v128: [0xfd, 0],
};
const STORES: Readonly<Record<ValueType, number[]>> = {
  i32: [0x36],
  i64: [0x37],
  f32: [0x38],
  f64: [0x39],
  v128: [0xfd, 11],
};
const NO_RESULT = 0x40;

/** A growing run of bytes, with WebAssembly's encodings of numbers. */
export class Bytes {
  length = 0;
  /** V8 allocates so short an array much faster than a longer one. */
  protected data = new Uint8Array(64);

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.data.slice(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
    return this;
  }

  append(bytes: readonly number[]): this {
    for (let i = 0; i < bytes.length; i++) this.byte(bytes[i]);
    return this;
  }

  include({ data, length }: Bytes): this {
    this.reserve(length);
    if (length > 64) this.data.set(data.subarray(0, length), this.length);
    else for (let i = 0; i < length; i++) this.data[this.length + i] = data[i];
    this.length += length;
    return this;
  }

  unsigned(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    return this.byte(value);
  }

  signed(value: number): this {
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.byte((value & 0x7f) | 0x80);
    return this.byte(value & 0x7f);
  }

  /** Appends `content` after its length. */
  sized(content: readonly number[]): this {
    return this.unsigned(content.length).append(content);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.data.length) return;
    const { data } = this;
    this.data = new Uint8Array(Math.max(4096, 2 * (this.length + more)));
    this.data.set(data);
  }
}

/** The body of one function. Each method appends the instruction that it is named after. */
export class Code extends Bytes {
  readonly locals: ValueType[] = [];
  /** The open blocks, loops and ifs. A label is any object that stands for one. */
  private readonly labels: unknown[] = [];
  /** Pairs of an `if`'s position and whether it is likely taken. */
  readonly hints: [number, boolean][] = [];

  /** Their offsets count from the start of this code. */
  readonly relocations: Relocation[] = [];

  usesTable = false;

  constructor(private readonly parameters: number) {
    super();
  }

  newLocal(type: ValueType): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  op(...operations: Operation[]): this {
    for (let i = 0; i < operations.length; i++) this.append(OPERATIONS.get(operations[i])!.code);
    return this;
  }

  i32(value: number): this {
    return this.byte(0x41).signed(value | 0);
  }

  /** An i32 constant from 0 to 2 ** 27, whose value is not known yet. Gives the function that sets it. */
  laterI32(): (value: number) => void {
    const start = this.byte(0x41).length;
    this.append([0, 0, 0, 0]);
    return (value) => this.data.set([value | 0x80, (value >> 7) | 0x80, (value >> 14) | 0x80, value >> 21], start);
  }

  /** An i32 constant that the driver fills in: the number of one of the module's states, or the place of a callee. */
  relocated(kind: 'state' | 'callee', index: number): this {
    this.relocations.push({ offset: this.byte(0x41).length, kind, index });
    return this.byte(0x80).byte(0x80).byte(0x80).byte(0);
  }

  /** The key of an address in one of the module's states. Only the first, the empty one, has a number that is known. */
  key(pc: number, state: number): this {
    if (state === 0) return this.halves(pc, 0);
    this.relocations.push({ offset: this.byte(0x42).length, kind: 'key', index: state });
    for (let shift = 0; shift < 32; shift += 7) this.byte(((pc >>> shift) & 0x7f) | 0x80);
    return this.byte(0x80).byte(0x80).byte(0);
  }

  i64(value: number | bigint): this {
    if (typeof value === 'number') return this.halves(value, Math.floor(value / 2 ** 32));
    return this.halves(Number(BigInt.asIntN(32, value)), Number(value >> 32n));
  }

  /** An i64 constant from its two halves. */
  halves(low: number, high: number): this {
    this.byte(0x42);
    for (low |= 0; high !== low >> 31 || low < -0x40 || low >= 0x40; high >>= 7) {
      this.byte((low & 0x7f) | 0x80);
      low = (low >>> 7) | (high << 25);
    }
    return this.byte(low & 0x7f);
  }

  float(type: 'f32' | 'f64', value: number): this {
    const view = new DataView(new ArrayBuffer(TYPE_BYTES[type]));
    if (type === 'f32') view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    return this.byte(type === 'f32' ? 0x43 : 0x44).append([...new Uint8Array(view.buffer)]);
  }

  v128(bytes: readonly number[]): this {
    return this.byte(0xfd).byte(0x0c).append(bytes);
  }

  zero(type: ValueType): this {
    if (type === 'v128') return this.v128(new Array<number>(TYPE_BYTES.v128).fill(0));
    return type === 'i32' || type === 'i64' ? this[type](0) : this.float(type, 0);
  }

  get(local: number): this {
    return this.byte(0x20).unsigned(local);
  }

  set(local: number): this {
    return this.byte(0x21).unsigned(local);
  }

  tee(local: number): this {
    return this.byte(0x22).unsigned(local);
  }

  select(): this {
    return this.byte(0x1b);
  }

  /** Only an i32 may be narrower in memory than its type. */
  load(type: ValueType, offset: number, bytes = TYPE_BYTES[type], signed = false): this {
    if (bytes < TYPE_BYTES[type]) this.byte((bytes === 1 ? 0x2d : 0x2f) - Number(signed));
    else this.append(LOADS[type]);
    return this.byte(0).unsigned(offset);
  }

  store(type: ValueType, offset: number, bytes = TYPE_BYTES[type]): this {
    if (bytes < TYPE_BYTES[type]) this.byte(bytes === 1 ? 0x3a : 0x3b);
    else this.append(STORES[type]);
    return this.byte(0).unsigned(offset);
  }

  loadAt(type: ValueType, address: number): this {
    return this.i32(0).load(type, address);
  }

  storeAt(type: ValueType, address: number, value: () => void, bytes = TYPE_BYTES[type]): this {
    this.i32(0);
    value();
    return this.store(type, address, bytes);
  }

  addAt(type: ValueType, address: number, amount: () => void): this {
    return this.storeAt(type, address, () => {
      this.loadAt(type, address);
      amount();
      this.op(`${type}.add`);
    });
  }

  block(label: unknown): this {
    return this.open(0x02, label);
  }

  loop(label: unknown): this {
    return this.open(0x03, label);
  }

  end(): this {
    this.labels.pop();
    return this.byte(0x0b);
  }

  if(body: () => void): this {
    this.open(0x04, undefined);
    body();
    return this.end();
  }

  /** An `if` that is kept out of the hot path. */
  rarely(body: () => void): this {
    this.hints.push([this.length, false]);
    return this.if(body);
  }

  /** An `if` whose other way is kept out of the hot path. */
  mostly(body: () => void): this {
    this.hints.push([this.length, true]);
    return this.if(body);
  }

  br(label: unknown): this {
    return this.byte(0x0c).unsigned(this.depthOf(label));
  }

  brIf(label: unknown): this {
    return this.byte(0x0d).unsigned(this.depthOf(label));
  }

  brTable(labels: readonly unknown[], otherwise: unknown): this {
    this.byte(0x0e).unsigned(labels.length);
    for (const label of labels) this.unsigned(this.depthOf(label));
    return this.unsigned(this.depthOf(otherwise));
  }

  return(): this {
    return this.byte(0x0f);
  }

  call(index: number): this {
    return this.byte(0x10).unsigned(index);
  }

  /** Calls the region whose place in the table is on the stack. Its signature is a module's first. */
  callRegion(): this {
    this.usesTable = true;
    return this.byte(0x11).byte(0).byte(1);
  }

  /** Calls a function of `SUPPORT`. Their signatures come next. */
  callSupport(index: number): this {
    return this.i32(index)
      .byte(0x11)
      .byte(1 + index)
      .byte(0);
  }

  unreachable(): this {
    return this.byte(0x00);
  }

  private open(opcode: number, label: unknown): this {
    this.labels.push(label);
    return this.byte(opcode).byte(NO_RESULT);
  }

  private depthOf(label: unknown): number {
    const position = this.labels.lastIndexOf(label);
    if (position < 0) throw new Error('a branch leaves its block');
    return this.labels.length - 1 - position;
  }
}
