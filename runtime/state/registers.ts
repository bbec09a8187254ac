import type { MachineSpec, RegisterSpec } from '../contract/spec.js';
import { REGISTER_AREA_BYTES } from './arena.js';
import { fromLittleEndian } from '../base/bytes.js';

export type RegisterValue = number | bigint | Uint8Array;

const TWO_TO_32 = 2 ** 32;
/** The widest integer that a JavaScript number holds exactly. */
export const NUMBER_BITS = 53;

/** Stand for the word of a register that is always zero, and of any other that has none. */
export const ZERO = -2;
const OTHER = -1;

/** How a machine's registers overlap. After its own come the counts of the open hardware loops. */
export class RegisterLayout {
  readonly specs: readonly RegisterSpec[];
  readonly firstLoopCount: number;
  readonly bytes: number;
  /** Registers that overlap, directly or through a third, are in one group. */
  readonly groupOf: Int32Array;
  readonly groups: { offset: number; end: number; members: number }[] = [];
  /** Cells are the pieces that no register's edge cuts. The scoreboard tracks them. */
  readonly cellsOf: readonly (readonly number[])[];
  readonly cellCount: number;
  /** The steady registers that compiled code can take as constant. */
  readonly steady: readonly number[];
  readonly byName = new Map<string, number>();

  constructor(spec: MachineSpec) {
    const end = spec.registers.reduce((most, { offset, bytes }) => Math.max(most, offset + bytes), 0);
    const start = Math.ceil(end / 4) * 4;
    const loopCounts = Array.from({ length: spec.loopDepth }, (_, depth): RegisterSpec => ({
      name: `loop count ${depth}`,
      aliases: [],
      offset: start + 4 * depth,
      bytes: 4,
      bits: 32,
      type: 'unsigned',
      hidden: true,
    }));
    this.specs = [...spec.registers, ...loopCounts];
    this.firstLoopCount = spec.registers.length;
    this.bytes = start + 4 * spec.loopDepth;
    if (this.bytes > REGISTER_AREA_BYTES) throw new RangeError(`the registers of ${spec.name} are too large`);

    this.groupOf = new Int32Array(this.specs.length);
    for (const [register, { offset, bytes }] of [...this.specs.entries()].sort((a, b) => a[1].offset - b[1].offset)) {
      let group = this.groups.at(-1);
      if (!group || offset >= group.end) this.groups.push((group = { offset, end: offset, members: 0 }));
      group.end = Math.max(group.end, offset + bytes);
      group.members++;
      this.groupOf[register] = this.groups.length - 1;
    }

    const edges = [...new Set(this.specs.flatMap(({ offset, bytes }) => [offset, offset + bytes]))].sort(
      (a, b) => a - b,
    );
    const cellAt = new Map(edges.map((edge, cell) => [edge, cell]));
    this.cellCount = edges.length;
    this.cellsOf = this.specs.map(({ offset, bytes, constant }) => {
      const first = cellAt.get(offset)!;
      return Array.from({ length: constant ? 0 : cellAt.get(offset + bytes)! - first }, (_, i) => first + i);
    });

    this.steady = [...this.specs.keys()].filter((register) => {
      const { steady, bits } = this.specs[register];
      return steady && bits <= 32 && this.groups[this.groupOf[register]].members === 1;
    });
    spec.registers.forEach(({ name, aliases }, register) => {
      for (const spelling of [name, ...aliases]) this.byName.set(spelling.toLowerCase(), register);
    });
  }

  private static readonly known = new WeakMap<MachineSpec, RegisterLayout>();

  static of(spec: MachineSpec): RegisterLayout {
    let layout = this.known.get(spec);
    if (!layout) this.known.set(spec, (layout = new RegisterLayout(spec)));
    return layout;
  }
}

/** The architectural registers. A write fills all of a register's bytes, and a read ignores those past its width. */
export class RegisterFile {
  readonly bytes: Uint8Array;
  readonly specs: readonly RegisterSpec[];
  readonly constant: Uint8Array;
  /** For a signed register of 32 bits that can be written, its place in `words`; otherwise `ZERO` or `OTHER`. */
  readonly wordOf: Int32Array;
  readonly words: Int32Array;
  private readonly view: DataView;
  private readonly offsets: Int32Array;
  private readonly sizes: Int32Array;
  private readonly widths: Int32Array;
  private readonly signed: Uint8Array;

  constructor(
    readonly layout: RegisterLayout,
    buffer: ArrayBuffer,
  ) {
    const specs = (this.specs = layout.specs);
    this.bytes = new Uint8Array(buffer, 0, layout.bytes);
    this.view = new DataView(buffer, 0, layout.bytes);
    this.words = new Int32Array(buffer, 0, layout.bytes / 4);
    this.wordOf = new Int32Array(specs.length);
    this.offsets = new Int32Array(specs.length);
    this.sizes = new Int32Array(specs.length);
    this.widths = new Int32Array(specs.length);
    this.signed = new Uint8Array(specs.length);
    this.constant = new Uint8Array(specs.length);
    const isAlone = (register: number): boolean => layout.groups[layout.groupOf[register]].members === 1;
    specs.forEach(({ offset, bytes, bits, type, constant, reset }, register) => {
      this.offsets[register] = offset;
      this.wordOf[register] = constant
        ? !reset && isAlone(register)
          ? ZERO
          : OTHER
        : bits === 32 && type === 'signed'
          ? offset / 4
          : OTHER;
      this.sizes[register] = bytes;
      this.widths[register] = bits;
      this.signed[register] = Number(type === 'signed');
      this.constant[register] = Number(constant ?? false);
      if (reset) this.put(register, this.fromBits(register, reset));
    });
  }

  read(register: number): number {
    const word = this.wordOf[register];
    return word >= 0 ? this.words[word] : this.readOther(register);
  }

  /** Takes a value that `wrap` gave. */
  write(register: number, value: number): void {
    const word = this.wordOf[register];
    if (word >= 0) this.words[word] = value;
    else this.writeOther(register, value);
  }

  private readOther(register: number): number {
    const offset = this.offsets[register];
    const size = this.sizes[register];
    if (size === 4) return this.wrapNarrow(register, this.view.getInt32(offset, true));
    if (size === 2) return this.wrapNarrow(register, this.view.getInt16(offset, true));
    if (size === 1) return this.wrapNarrow(register, this.view.getInt8(offset));
    return this.joinWide(register, this.view.getInt32(offset + 4, true), this.view.getUint32(offset, true));
  }

  private writeOther(register: number, value: number): void {
    const offset = this.offsets[register];
    const size = this.sizes[register];
    if (size >= 4) this.view.setInt32(offset, value, true);
    else if (size === 2) this.view.setInt16(offset, value, true);
    else this.view.setInt8(offset, value);
    if (size === 8) this.view.setInt32(offset + 4, Math.floor(value / TWO_TO_32), true);
  }

  wrap(register: number, value: number): number {
    if (this.widths[register] <= 32) return this.wrapNarrow(register, value);
    return this.joinWide(register, Math.floor(value / TWO_TO_32), value >>> 0);
  }

  isWide(register: number): boolean {
    return this.sizes[register] > 4;
  }

  /** All the bytes of a register that is not wide, as `write` takes them. */
  wordIn(register: number): number {
    const offset = this.offsets[register];
    const size = this.sizes[register];
    return size === 4
      ? this.view.getInt32(offset, true)
      : size === 2
        ? this.view.getInt16(offset, true)
        : this.view.getInt8(offset);
  }

  bytesOf(register: number): Uint8Array {
    return this.bytes.slice(this.offsets[register], this.offsets[register] + this.sizes[register]);
  }

  /** The value as fragments see it: a number up to 53 bits, a bigint above, or a vector's bytes. */
  get(register: number): RegisterValue {
    const { offset, bits, type } = this.specs[register];
    if (type === 'vector') return this.bytesOf(register);
    return bits <= NUMBER_BITS ? this.read(register) : this.fromBits(register, this.view.getBigUint64(offset, true));
  }

  put(register: number, value: RegisterValue): void {
    if (typeof value === 'number') this.write(register, value);
    else if (typeof value === 'bigint') this.view.setBigUint64(this.offsets[register], value, true);
    else this.bytes.set(value, this.offsets[register]);
  }

  /** The value that has these low bits, in the form that `get` gives. */
  fromBits(register: number, pattern: bigint): RegisterValue {
    const { bytes, bits, type } = this.specs[register];
    if (type === 'vector')
      return Uint8Array.from({ length: bytes }, (_, i) => Number((pattern >> BigInt(8 * i)) & 0xffn));
    const value = type === 'signed' ? BigInt.asIntN(bits, pattern) : BigInt.asUintN(bits, pattern);
    return bits <= NUMBER_BITS ? Number(value) : value;
  }

  toBits(register: number, value: RegisterValue): bigint {
    if (typeof value === 'object') return fromLittleEndian(value);
    return BigInt.asUintN(this.widths[register], BigInt(value));
  }

  private wrapNarrow(register: number, value: number): number {
    const spare = 32 - this.widths[register];
    return this.signed[register] ? (value << spare) >> spare : (value << spare) >>> spare;
  }

  private joinWide(register: number, high: number, low: number): number {
    const spare = 64 - this.widths[register];
    return (this.signed[register] ? (high << spare) >> spare : (high << spare) >>> spare) * TWO_TO_32 + low;
  }
}
