import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { GRANULE_BITS, GRANULE_BYTES } from '../../state/arena.js';
import { FAST_LOAD, FAST_STORE } from '../../state/memory.js';
import type { Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { ALL_BITS } from '../ir/fold.js';
import type { Values } from '../ir/values.js';
import { outside } from '../ir/windows.js';
import type { MemoryLayout, Window } from '../protocol/request.js';

/** Where an access lies in the arena, and whether it must be left to the interpreter. */
export interface Location {
  readonly address: Value;
  readonly offset: number;
  readonly unusual: Value;
  /** It is unusual only if it leaves this window. */
  readonly window?: Window;
}

/** Offsets from one base share a check in spans of this size. */
const SPAN = GRANULE_BYTES / 2;

export function baseAndOffset(value: Value): [base: Value, offset: number] {
  const offset = value.kind === 'i32.add' ? value.operands[1].constant : undefined;
  return typeof offset === 'number' ? [value.operands[0], offset] : [value, 0];
}

/** Takes apart a value whose low bits are cleared. Any other has no such bits. */
export function unaligned(value: Value): [source: Value, lowBits: number] {
  const mask = value.kind === 'i32.and' ? value.operands[1].constant : undefined;
  return typeof mask === 'number' && mask < 0 && (~mask & -mask) === 0 ? [value.operands[0], ~mask] : [value, 0];
}

/** Finds guest memory in the arena for one block, and checks each address once. */
export class BlockMemory {
  private readonly flagsAt = new Map<number, Value>();

  constructor(
    private readonly values: Values,
    private readonly statements: Statement[],
    private readonly compilation: Compilation,
  ) {}

  /** For an access that the bundle at `pc` makes to the memory with number `index`. */
  locate(pc: number, index: number, address: Value, bytes: number, storing: boolean): Location {
    const flag = storing ? FAST_STORE : FAST_LOAD;
    const { size, unitBytes } = this.compilation.machine.spec.memories[index];
    const memory = this.compilation.settings.memories[index];
    return size === undefined
      ? this.locatePaged(pc, memory, address, bytes, flag)
      : this.locateFixed(pc, memory, unitBytes, address, bytes, flag);
  }

  read(type: ValueType, address: Value, offset: number, bytes: number, signed: boolean): Value {
    const most = signed || bytes >= 4 ? ALL_BITS : 2 ** (8 * bytes) - 1;
    const value = this.values.read(type, 'load', [offset, bytes, Number(signed)], most, address);
    this.statements.push({ kind: 'define', value });
    return value;
  }

  /** Reverses the low `bytes` bytes. What lies above them in the result is not defined. */
  swapBytes(value: Value, bytes: number): Value {
    const { values } = this;
    const op = (name: string, a: Value, b: number): Value => values.op(`i32.${name}`, a, values.i32(b));
    if (bytes === 1) return value;
    if (bytes === 2) return values.op('i32.or', op('shl', value, 8), op('and', op('shr_u', value, 8), 0xff));
    if (bytes === 4) {
      return values.op(
        'i32.or',
        op('rotr', op('and', value, 0x00ff00ff), 8),
        op('rotl', op('and', value, 0xff00ff00), 8),
      );
    }
    const half = (wide: Value): Value =>
      values.op('i64.extend_i32_u', this.swapBytes(values.op('i32.wrap_i64', wide), 4));
    const high = values.op('i64.shl', half(value), values.i64(32n));
    return values.op('i64.or', high, half(values.op('i64.shr_u', value, values.i64(32n))));
  }

  private locatePaged(pc: number, memory: MemoryLayout, address: Value, bytes: number, flag: number): Location {
    const { values } = this;
    if (bytes > GRANULE_BYTES) return { address, offset: 0, unusual: values.yes };
    const [base, displacement] = baseAndOffset(address);
    const window = this.compilation.windows?.around(this.compilation.profileAt(pc), flag);
    if (window) {
      // The host adds an offset without wrapping round, which is the same wherever the sum lies in the window.
      const folded = displacement <= window.start && displacement >= -memory.place.base;
      const offset = memory.place.base + (folded ? displacement : 0);
      return { address: folded ? base : address, offset, unusual: outside(values, window, address), window };
    }
    // A negative displacement is checked on its own: rounding it down could leave the object that it points into.
    const remainder = bytes <= SPAN && displacement > 0 ? displacement % SPAN : 0;
    const anchor = values.op('i32.add', address, values.i32(-remainder));
    const unusual = this.lacks(memory, values.op('i32.shr_u', anchor, values.i32(GRANULE_BITS)), flag);
    return { address: anchor, offset: memory.place.base + remainder, unusual };
  }

  private locateFixed(
    pc: number,
    memory: MemoryLayout,
    unitBytes: number,
    address: Value,
    bytes: number,
    flag: number,
  ): Location {
    const { values } = this;
    const { place, limit, watched } = memory;
    const units = bytes / unitBytes;
    let unusual = units > limit ? values.yes : values.op('i32.gt_u', address, values.i32(limit - units));
    const byteAddress = (of: Value): Value => values.op('i32.shl', of, values.i32(Math.log2(unitBytes)));
    const safe = values.select(unusual, values.no, address);
    if (watched) {
      const granule = values.op('i32.shr_u', byteAddress(safe), values.i32(GRANULE_BITS));
      unusual = bytes > GRANULE_BYTES ? values.yes : values.either(unusual, this.lacks(memory, granule, flag));
    }
    const codeMap = flag === FAST_STORE ? place.codeMap : undefined;
    if (codeMap !== undefined) {
      for (let unit = 0; unit < units; unit += 4) {
        const marks = this.read('i32', safe, codeMap + unit, Math.min(units, 4), false);
        unusual = values.either(unusual, values.truth(marks));
      }
    }
    // Where only the bounds are checked, they are a window, so the check can be merged or hoisted.
    const onlyBounds = !watched && codeMap === undefined && units <= limit;
    const window =
      onlyBounds && !this.compilation.profileAt(pc).leftWindow
        ? this.compilation.windowBelow(limit - units + 1)
        : undefined;
    return { address: byteAddress(address), offset: place.base, unusual, window };
  }

  /** Flags change only while the interpreter runs, so a block reads each once. */
  private lacks({ place }: MemoryLayout, granule: Value, flag: number): Value {
    const key = granule.id * 2 ** 32 + place.flags;
    let flags = this.flagsAt.get(key);
    if (!flags) this.flagsAt.set(key, (flags = this.read('i32', granule, place.flags, 1, false)));
    return this.values.op('i32.lt_u', flags, this.values.i32(flag));
  }
}
