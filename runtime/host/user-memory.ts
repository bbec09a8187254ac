import type { GuestMemory } from '../state/memory.js';
import { SystemError } from './io.js';
import type { StructureSpec } from '../contract/host-spec.js';

const LONGEST_PATH = 4095;

/** The guest's memory as services see it: a bad address is `EFAULT`, and text has one byte in each unit. */
export class UserMemory {
  constructor(readonly memory: GuestMemory) {}

  read(address: number, length: number): Uint8Array {
    const { memory } = this;
    if (!memory.canRead(address, length)) throw new SystemError('EFAULT');
    if (memory.unitBytes === 1) return memory.read(address, length);
    return Uint8Array.from({ length }, (_, i) => this.byteAt(address + i));
  }

  write(address: number, bytes: Uint8Array): void {
    const { memory } = this;
    this.checkWritable(address, bytes.length);
    if (bytes.length === 0) return;
    if (memory.unitBytes === 1) memory.write(address, bytes);
    else bytes.forEach((byte, i) => memory.writeInteger(address + i, memory.unitBytes, BigInt(byte)));
  }

  checkWritable(address: number, length: number): void {
    if (!this.memory.canWrite(address, length)) throw new SystemError('EFAULT');
  }

  /** The bytes before the first zero. */
  readString(address: number, longest = Infinity): Uint8Array {
    for (let length = 0; length <= longest; length++) {
      if (!this.memory.canRead(address + length, 1)) throw new SystemError('EFAULT');
      if (this.byteAt(address + length) === 0) return this.read(address, length);
    }
    throw new SystemError('ENAMETOOLONG');
  }

  readPath(address: number): string {
    return new TextDecoder().decode(this.readString(address, LONGEST_PATH));
  }

  /** Writes text and its final zero, and gives the units used. */
  writeString(address: number, text: string, room = Infinity): number {
    const bytes = new TextEncoder().encode(`${text}\0`);
    if (bytes.length > room) throw new SystemError('ERANGE');
    this.write(address, bytes);
    return bytes.length;
  }

  /** How many units an integer of this many bytes takes. */
  units(bytes: number): number {
    return Math.ceil(bytes / this.memory.unitBytes);
  }

  readInteger(address: number, bytes: number): bigint {
    const units = this.units(bytes);
    if (!this.memory.canRead(address, units)) throw new SystemError('EFAULT');
    return this.memory.readInteger(address, units * this.memory.unitBytes);
  }

  writeInteger(address: number, bytes: number, value: number | bigint): void {
    const units = this.units(bytes);
    this.checkWritable(address, units);
    this.memory.writeInteger(address, units * this.memory.unitBytes, BigInt(value));
  }

  /** An element of an array of integers. */
  readElement(array: number, index: number, bytes: number): number {
    return Number(this.readInteger(array + index * this.units(bytes), bytes));
  }

  writeArray(address: number, bytes: number, values: readonly (number | bigint)[]): void {
    values.forEach((value, index) => this.writeInteger(address + index * this.units(bytes), bytes, value));
  }

  readField(address: number, { fields }: StructureSpec, name: string): bigint {
    if (!Object.hasOwn(fields, name)) return 0n;
    const [offset, bytes] = fields[name];
    return BigInt.asIntN(8 * bytes, this.readInteger(address + offset, bytes));
  }

  /** Whatever has no value becomes zero. */
  writeStructure(address: number, { size, fields }: StructureSpec, values: Record<string, number | bigint>): void {
    this.write(address, new Uint8Array(size));
    for (const [name, [offset, bytes]] of Object.entries(fields))
      this.writeInteger(address + offset, bytes, values[name] ?? 0);
  }

  private byteAt(address: number): number {
    const { bytes, unitBytes, littleEndian } = this.memory;
    return bytes[address * unitBytes + (littleEndian ? 0 : unitBytes - 1)];
  }
}
