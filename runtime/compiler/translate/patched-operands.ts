// Lets compiled code read an instruction's operands from memory. Decoders and translations work on plain numbers, so
// we run both on every value of the bits that change, and see what becomes of those bits.
import type { Builder, Placed, Translation } from '../../contract/builder.js';
import type { CodeReader, Machine } from '../../contract/machine.js';
import type { Value } from '../../contract/value.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { PatchedBundle, PatchedNumber, PatchedPart } from '../../state/patched-bundle.js';
import { CallRecorder } from './call-recorder.js';
import type { BlockDraft } from './block-draft.js';

interface Bit {
  readonly byte: number;
  readonly shift: number;
}

/**
 * Tries each value of the `free` bits of a bundle. Gives nothing unless they change only numbers in its translation,
 * and each bit adds a fixed amount to each number.
 */
export function studyPatches(
  machine: Machine,
  bundle: DecodedBundle,
  code: CodeReader,
  free: readonly number[],
): PatchedBundle | undefined {
  if (!canBePatched(machine, bundle)) return undefined;
  const bits = free.flatMap((mask, byte) =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((shift) => (mask >> shift) & 1).map((shift): Bit => ({ byte, shift })),
  );
  const trial = new Trial(machine, bundle, code, free);
  const base = trial.numbers()?.slice();
  if (!base) return undefined;

  const weights: number[][] = [];
  for (const bit of bits) {
    trial.flip(bit);
    const numbers = trial.numbers();
    if (!numbers) return undefined;
    weights.push(numbers.map((number, i) => (number - base[i]) | 0));
    trial.flip(bit);
  }

  // In a Gray code each value differs from the one before in a single bit.
  const expected = Int32Array.from(base);
  for (let count = 1; count < 2 ** bits.length; count++) {
    const which = 31 - Math.clz32(count & -count);
    const sign = trial.flip(bits[which]) ? 1 : -1;
    const numbers = trial.numbers();
    if (!numbers) return undefined;
    for (let i = 0; i < expected.length; i++) {
      expected[i] += sign * weights[which][i];
      if (expected[i] !== numbers[i]) return undefined;
    }
  }

  const parts = trial.recorder.parts.map(({ start, end, armEnds }): PatchedPart => {
    const numbers = new Map<number, PatchedNumber>();
    for (let i = start; i < end; i++) {
      const terms = termsOf(
        bits,
        weights.map((row) => row[i]),
      );
      if (terms.length > 0) numbers.set(i - start, { base: base[i], terms });
    }
    return { numbers, armEnds };
  });
  return { free, parts };
}

/** Its operands must be used up in the step in which it issues, and by its translation alone. */
function canBePatched({ spec, predictor, translations }: Machine, bundle: DecodedBundle): boolean {
  if (bundle.instructions.length !== 1 || (predictor && bundle.mayJump)) return false;
  return spec.pipeline.kind === 'interlocked' || translations[bundle.first.opcode].every(({ stage }) => stage === 0);
}

/** Joins neighbouring bits whose weights double. */
function termsOf(bits: readonly Bit[], weights: readonly number[]): PatchedNumber['terms'] {
  const terms: PatchedNumber['terms'][number][] = [];
  bits.forEach(({ byte, shift }, i) => {
    if (weights[i] === 0) return;
    const last = terms.at(-1);
    const follows = last?.byte === byte && (last.mask + 1) << last.shift === 1 << shift;
    if (follows && Math.imul(last.factor, last.mask + 1) === weights[i]) last.mask = 2 * last.mask + 1;
    else terms.push({ byte, shift, mask: 1, factor: weights[i] });
  });
  return terms;
}

/** Decodes and translates a bundle with other values in its free bits, which are all 0 at first. */
class Trial {
  readonly recorder: CallRecorder;
  private readonly registerOperands: readonly number[];
  private readonly bits: number[];

  constructor(
    private readonly machine: Machine,
    private readonly bundle: DecodedBundle,
    private readonly code: CodeReader,
    private readonly free: readonly number[],
  ) {
    const { spec } = bundle.first;
    this.bits = free.map(() => 0);
    this.recorder = new CallRecorder(machine, spec);
    this.registerOperands = [...spec.reads, ...spec.writes].flatMap(({ operand }) => operand ?? []);
  }

  /** Tells whether the bit is now set. */
  flip({ byte, shift }: Bit): boolean {
    return ((this.bits[byte] ^= 1 << shift) & (1 << shift)) !== 0;
  }

  /** The numbers in its translation, unless something else differs from the first trial. */
  numbers(): readonly number[] | undefined {
    const { address, size, nextPc, first } = this.bundle;
    const decoded = this.machine.decode(this, address);
    if (decoded?.size !== size || decoded.instructions.length !== 1) return undefined;
    const { opcode, operands } = decoded.instructions[0];
    if (opcode !== first.opcode || this.registerOperands.some((i) => operands[i] !== first.operands[i]))
      return undefined;
    return this.recorder.record(this.machine.translations[opcode], { pc: address, nextPc, operands });
  }

  /** As `CodeReader.fetch`. */
  fetch(address: number, units: number): number {
    const { memories, codeMemory } = this.machine.spec;
    const { unitBytes, endian } = memories[codeMemory];
    const start = (address - this.bundle.address) * unitBytes;
    const length = units * unitBytes;
    let word = this.code.fetch(address, units);
    if (word < 0) return word;
    for (let i = Math.max(-start, 0); i < length && start + i < this.free.length; i++) {
      const shift = 8 * (endian === 'little' ? i : length - 1 - i);
      word = ((word & ~(this.free[start + i] << shift)) | (this.bits[start + i] << shift)) >>> 0;
    }
    return word;
  }
}

/** The translation of a patched bundle for one step of a block, with its numbers worked out from memory. */
export function rereading(draft: BlockDraft, translation: Translation, { parts }: PatchedBundle): Translation {
  const { values, memory, compilation } = draft;
  const { memories, codeMemory } = compilation.machine.spec;
  const { base: start } = compilation.settings.memories[codeMemory].place;
  const bytes: (Value | undefined)[] = [];
  const build = ({ base, terms }: PatchedNumber, { pc }: Placed): Value => {
    const address = values.i32(pc * memories[codeMemory].unitBytes);
    const addends = terms.map(({ byte, shift, mask, factor }) => {
      const whole = (bytes[byte] ??= memory.read('i32', address, start + byte, 1, false));
      const field = values.op('i32.and', values.op('i32.shr_u', whole, values.i32(shift)), values.i32(mask));
      return values.op('i32.mul', field, values.i32(factor));
    });
    return [...addends, values.i32(base)].reduce((sum, addend) => values.op('i32.add', sum, addend));
  };
  return translation.map((part, i) => ({
    ...part,
    translate: (b, placed) =>
      part.translate(
        substituting(b, parts[i], (number) => build(number, placed)),
        placed,
      ),
  }));
}

/** A builder like `b`, which gives `build`'s values in place of a fragment's patched numbers. */
function substituting(b: Builder, { numbers, armEnds }: PatchedPart, build: (number: PatchedNumber) => Value): Builder {
  let position = 0;
  const own: Partial<Builder> = {
    i32(value) {
      const number = numbers.get(position++);
      return number ? build(number) : b.i32(value);
    },
    i64(value) {
      const number = numbers.get(position++);
      return number ? b.op('i64.extend_i32_s', build(number)) : b.i64(value);
    },
    // An arm that is never reached is not translated, so its calls are skipped here.
    when(condition, then, otherwise) {
      const [thenEnd, end] = armEnds.get(position++)!;
      b.when(condition, then, () => {
        position = thenEnd;
        otherwise?.();
      });
      position = end;
    },
  };
  return new Proxy(b, { get: (_, name: keyof Builder) => own[name] ?? b[name].bind(b) });
}
