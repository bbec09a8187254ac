import type { WindowShape } from '../../runtime/contract/decode.js';
import { widthOf } from '../../runtime/toolchain/assembly/encode.js';
import type { InstructionForm } from '../../runtime/contract/assembly-spec.js';
import type { MemorySpec } from '../../runtime/contract/spec.js';
import { fieldRange } from './field-range.js';
import type { FormOperand } from './forms.js';

/** A bit of an operand's field, and its position in the code: 32 times its window, plus its place in that. */
export interface PlacedBit {
  readonly bit: number;
  readonly position: number;
}

/** An encoding as the decoder sees it, in windows. */
export interface Pattern {
  readonly opcode: number;
  readonly form: InstructionForm;
  readonly operands: readonly FormOperand[];
  /** By window: the bits that are the same in all its words, and their values. */
  readonly mask: readonly number[];
  readonly match: readonly number[];
  /** By operand: its other bits. */
  readonly bits: readonly (readonly PlacedBit[])[];
  /** By word: the position of each bit, lowest first. */
  readonly positions: readonly (readonly number[])[];
  readonly bundleBit?: number;
}

export function windowShape(memory: MemorySpec, longest: number): WindowShape {
  const units = Math.max(1, Math.min(longest, Math.floor(4 / memory.unitBytes)));
  return { units, stride: memory.unitBytes * 8, bigEndian: memory.endian === 'big' };
}

export function patternOf(
  opcode: number,
  form: InstructionForm,
  operands: readonly FormOperand[],
  { units, stride, bigEndian }: WindowShape,
  unitBits: number,
): Pattern {
  const windows = Math.ceil(form.size / units);
  const [mask, match] = [new Array<number>(windows).fill(0), new Array<number>(windows).fill(0)];
  const bits = operands.map((): PlacedBit[] => []);
  const fix = (position: number, value: number): void => {
    mask[position >> 5] |= 1 << position;
    match[position >> 5] |= value << position;
  };
  let bundleBit: number | undefined;
  let start = 0;
  const positions = form.words.map((fields) => {
    const width = fields.reduce((sum, field) => sum + widthOf(field), 0);
    const own = Array.from({ length: width }, (_, bit) => {
      const unit = start + (bigEndian ? width / unitBits - 1 - Math.floor(bit / unitBits) : Math.floor(bit / unitBits));
      const slot = bigEndian ? units - 1 - (unit % units) : unit % units;
      return Math.floor(unit / units) * 32 + slot * stride + (bit % unitBits);
    });
    let next = width;
    for (const field of fields) {
      for (let index = 0; index < widthOf(field); index++) {
        const position = own[--next];
        if (typeof field !== 'string') {
          const bit = field[1] - index;
          const fixed = fieldRange(operands[field[0]].kind).fixedBit(bit);
          if (fixed === undefined) bits[field[0]].push({ bit, position });
          else fix(position, fixed);
        } else if (field[index] === 'p') bundleBit = position;
        else if (field[index] !== '-') fix(position, Number(field[index]));
      }
    }
    start += width / unitBits;
    return own;
  });
  return { opcode, form, operands, mask, match, bits, positions, bundleBit };
}
