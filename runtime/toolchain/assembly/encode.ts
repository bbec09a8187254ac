import type { MemorySpec } from '../../contract/spec.js';
import { floatBits, integerOf, type Value } from './evaluate.js';
import { Problem, type Where } from './problem.js';
import type { InstructionPiece, Piece } from './select.js';
import type { AssemblySpec, DataSpec, Field } from '../../contract/assembly-spec.js';

/** Bytes that stand for a range of a memory, addressed in its units. */
export class UnitBuffer {
  constructor(
    readonly memory: MemorySpec,
    readonly address: number,
    readonly bytes: Uint8Array,
  ) {}

  /** Stores the low bits of an integer in `units` units. */
  write(address: number, units: number, value: number | bigint): void {
    const { unitBits, unitBytes, endian } = this.memory;
    const start = (address - this.address) * unitBytes;
    const count = units * unitBytes;
    const small = typeof value === 'number' && unitBits === 8 && units <= 4;
    for (let byte = 0; byte < count; byte++) {
      const at = start + (endian === 'little' ? byte : count - 1 - byte);
      if (small) this.bytes[at] = value >> (8 * byte);
      else {
        const unit = BigInt.asUintN(unitBits, BigInt(value) >> BigInt(Math.floor(byte / unitBytes) * unitBits));
        this.bytes[at] = Number((unit >> BigInt(8 * (byte % unitBytes))) & 0xffn);
      }
    }
  }

  read(address: number, units: number): bigint {
    const { unitBits, unitBytes, endian } = this.memory;
    const bytes = this.slice(address, units);
    let value = 0n;
    for (let byte = 0; byte < bytes.length; byte++) {
      const shift = Math.floor(byte / unitBytes) * unitBits + 8 * (byte % unitBytes);
      value |= BigInt(bytes[endian === 'little' ? byte : bytes.length - 1 - byte]) << BigInt(shift);
    }
    return value;
  }

  slice(address: number, units: number): Uint8Array {
    const start = (address - this.address) * this.memory.unitBytes;
    return this.bytes.subarray(start, start + units * this.memory.unitBytes);
  }

  /** Repeats the `period` units at `address` until `total` units hold them. */
  repeat(address: number, period: number, total: number): void {
    const bytes = this.slice(address, total);
    for (let done = period * this.memory.unitBytes; done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
  }
}

export function unitsOf(data: Pick<DataSpec, 'bits'>, memory: MemorySpec): number {
  return Math.ceil((data.bits ?? 1) / memory.unitBits);
}

/** The bits that a data directive stores. A value may be signed or unsigned, but it must fit. */
export function dataBits(data: DataSpec, memory: MemorySpec, value: Value, where?: Where): bigint {
  const bits = data.bits ?? memory.unitBits;
  if (data.float) return floatBits(value, bits);
  const number = integerOf(value, where);
  if (number === BigInt.asIntN(bits, number) || number === BigInt.asUintN(bits, number)) return number;
  const range = `${-(1n << BigInt(bits - 1))} to ${(1n << BigInt(bits)) - 1n}`;
  throw new Problem(`${number} does not fit in ${bits} bits, which hold ${range}`, where);
}

export function widthOf(field: Field): number {
  return typeof field === 'string' ? field.length : field[1] - field[2] + 1;
}

/** Writes pieces one after the other. `continued` says that more of the last bundle will follow. */
export function encodePieces(
  assembly: AssemblySpec,
  pieces: readonly Piece[],
  buffer: UnitBuffer,
  start: number,
  continued = false,
): void {
  let address = start;
  pieces.forEach((piece, index) => {
    if (piece.opcode === undefined) buffer.write(address, piece.size, dataBits(piece.data, buffer.memory, piece.value));
    else encodeInstruction(assembly, piece, pieces[index + 1]?.joined ?? continued, buffer, address);
    address += piece.size;
  });
}

function encodeInstruction(
  assembly: AssemblySpec,
  piece: InstructionPiece,
  continued: boolean,
  buffer: UnitBuffer,
  start: number,
): void {
  const bundleBit = Number(continued === (assembly.bundles?.continues === 1));
  let address = start;
  for (const fields of assembly.instructions[piece.opcode].words) {
    let word = 0;
    let bits = 0;
    for (const field of fields) {
      bits += widthOf(field);
      if (typeof field === 'string')
        for (const bit of field) word = word * 2 + (bit === 'p' ? bundleBit : +(bit === '1'));
      else {
        const size = 2 ** widthOf(field);
        const shifted = Math.floor(piece.fields[field[0]] / 2 ** field[2]);
        word = word * size + (shifted - Math.floor(shifted / size) * size);
      }
    }
    buffer.write(address, bits / buffer.memory.unitBits, word);
    address += bits / buffer.memory.unitBits;
  }
}
