// What generated decoders share. They read code in windows of up to 32 bits, whatever the lengths of its words.
import type { CodeReader, DecodedInstruction, Decoder } from './machine.js';

export interface WindowShape {
  readonly units: number;
  /** The bits that hold one unit. */
  readonly stride: number;
  readonly bigEndian: boolean;
}

type InstructionDecoder = (code: CodeReader, address: number, pc: number) => DecodedInstruction | undefined;

/** Units past the end of what is mapped read as zero, since a short instruction may lie just before it. */
export function readWindow(code: CodeReader, address: number, shape: WindowShape): number {
  for (let units = shape.units; units > 0; units--) {
    const bits = code.fetch(address, units);
    if (bits >= 0) return shape.bigEndian ? bits << ((shape.units - units) * shape.stride) : bits | 0;
  }
  return 0;
}

function isMapped(code: CodeReader, address: number, size: number): boolean {
  return code.fetch(address, 1) >= 0 && code.fetch(address + size - 1, 1) >= 0;
}

/** `sizes` goes by opcode. */
export function scalarDecoder(decodeInstruction: InstructionDecoder, sizes: readonly number[]): Decoder {
  return (code, address) => {
    const instruction = decodeInstruction(code, address, address);
    if (!instruction || !isMapped(code, address, sizes[instruction.opcode])) return undefined;
    return { address, size: sizes[instruction.opcode], instructions: [instruction] };
  };
}

export interface BundleShape {
  readonly size: number;
  readonly boundary?: number;
  /** Whether the instruction at this address is followed by another of the same bundle. */
  continues(code: CodeReader, address: number): boolean;
}

export function bundleDecoder(
  decodeInstruction: InstructionDecoder,
  sizes: readonly number[],
  shape: BundleShape,
): Decoder {
  return (code, address) => {
    const instructions: DecodedInstruction[] = [];
    const room = shape.boundary ? shape.boundary - (address % shape.boundary) : Infinity;
    let size = 0;
    while (instructions.length < shape.size) {
      const start = address + size;
      const instruction = decodeInstruction(code, start, address);
      if (!instruction) return undefined;
      size += sizes[instruction.opcode];
      if (size > room || !isMapped(code, start, sizes[instruction.opcode])) return undefined;
      instructions.push(instruction);
      if (!shape.continues(code, start)) return { address, size, instructions };
    }
    return undefined;
  };
}
