import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { ARENA_LIMIT, GRANULE_BITS, GRANULE_BYTES, MARK_PAGE_BITS, MARK_PAGE_BYTES } from '../../state/arena.js';
import { FAST_LOAD, FAST_STORE, READABLE, WATCHED, WRITABLE } from '../../state/memory.js';
import { AccessCheck } from '../../state/site-profile.js';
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

interface Access {
  readonly memory: MemoryLayout;
  readonly bytes: number;
  readonly flag: typeof FAST_LOAD | typeof FAST_STORE;
  readonly check: AccessCheck;
  /** What a store of at most 8 bytes writes, in the order of the host. */
  readonly stored: Value | undefined;
}

const ALL_GRANULES = ARENA_LIMIT / GRANULE_BYTES;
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
  locate(pc: number, index: number, address: Value, bytes: number, storing: boolean, stored?: Value): Location {
    const { size, unitBytes } = this.compilation.machine.spec.memories[index];
    const memory = this.compilation.settings.memories[index];
    const check = this.compilation.profileAt(pc).accessCheck;
    const access: Access = { memory, bytes, flag: storing ? FAST_STORE : FAST_LOAD, check, stored };
    return size === undefined
      ? this.locatePaged(pc, address, access)
      : this.locateFixed(pc, unitBytes, address, access);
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

  private locatePaged(pc: number, address: Value, access: Access): Location {
    const { values } = this;
    const { memory, bytes, flag } = access;
    if (bytes > GRANULE_BYTES) return { address, offset: 0, unusual: values.yes };
    const [base, displacement] = baseAndOffset(address);
    const window = this.compilation.windows?.around(this.compilation.profileAt(pc), flag, bytes);
    if (window) {
      // The host adds an offset without wrapping round, which is the same wherever the sum lies in the window.
      const folded = displacement <= window.start && displacement >= -memory.place.base;
      const offset = memory.place.base + (folded ? displacement : 0);
      return { address: folded ? base : address, offset, unusual: outside(values, window, address), window };
    }
    if (access.check !== AccessCheck.Quick) {
      const refused = this.refuses(address, access);
      // The exact check reads the bytes themselves.
      const start = access.check === AccessCheck.Exact ? values.select(refused, values.no, address) : address;
      const unusual = values.either(refused, this.changesCode(start, access));
      return { address, offset: memory.place.base, unusual };
    }
    // A negative displacement is checked on its own: rounding it down could leave the object that it points into.
    const remainder = bytes <= SPAN && displacement > 0 ? displacement % SPAN : 0;
    const anchor = values.op('i32.add', address, values.i32(-remainder));
    const unusual = this.lacks(memory, values.op('i32.shr_u', anchor, values.i32(GRANULE_BITS)), flag);
    return { address: anchor, offset: memory.place.base + remainder, unusual };
  }

  private locateFixed(pc: number, unitBytes: number, address: Value, access: Access): Location {
    const { values } = this;
    const { memory, bytes, flag } = access;
    const { place, limit, watched } = memory;
    const units = bytes / unitBytes;
    let unusual = units > limit ? values.yes : values.op('i32.gt_u', address, values.i32(limit - units));
    const byteAddress = (of: Value): Value => values.op('i32.shl', of, values.i32(Math.log2(unitBytes)));
    const onlyBounds = !watched && (flag === FAST_LOAD || place.codeMap === undefined);
    const start = onlyBounds ? values.no : byteAddress(values.select(unusual, values.no, address));
    if (watched && bytes > GRANULE_BYTES) unusual = values.yes;
    else if (watched) {
      const granule = values.op('i32.shr_u', start, values.i32(GRANULE_BITS));
      unusual = values.either(
        unusual,
        access.check === AccessCheck.Quick ? this.lacks(memory, granule, flag) : this.refuses(start, access),
      );
    }
    if (unusual !== values.yes) unusual = values.either(unusual, this.changesCode(start, access));
    // Where only the bounds are checked, they are a window, so the check can be merged or hoisted.
    const window =
      onlyBounds && units <= limit && !this.compilation.profileAt(pc).leftWindow
        ? this.compilation.windowBelow(limit - units + 1)
        : undefined;
    return { address: byteAddress(address), offset: place.base, unusual, window };
  }

  /** Whether a granule that an access touches forbids it or is watched, or the access crosses one where it may not. */
  private refuses(start: Value, { memory, bytes, flag, check }: Access): Value {
    const { values } = this;
    const needed = flag === FAST_STORE ? WRITABLE : READABLE;
    const forbids = (byte: Value): Value => {
      const flags = this.flagsOf(memory, values.op('i32.shr_u', byte, values.i32(GRANULE_BITS)));
      return values.op('i32.ne', values.op('i32.and', flags, values.i32(needed | WATCHED)), values.i32(needed));
    };
    if (bytes === 1) return forbids(start);
    const last = values.op('i32.add', start, values.i32(bytes - 1));
    return values.either(
      forbids(start),
      check === AccessCheck.Exact ? forbids(last) : this.crosses(start, bytes, GRANULE_BYTES),
    );
  }

  /** Whether some bytes run over a multiple of `boundary`. */
  private crosses(start: Value, bytes: number, boundary: number): Value {
    const { values } = this;
    return values.op('i32.gt_u', values.op('i32.and', start, values.i32(boundary - 1)), values.i32(boundary - bytes));
  }

  /** Whether a store that lies within its memory hits marked code. The exact check asks whether it changes a marked bit. */
  private changesCode(start: Value, { memory: { place }, bytes, flag, check, stored }: Access): Value {
    const { values } = this;
    if (flag !== FAST_STORE || place.codeMap === undefined) return values.no;
    let [marksAt, hits] = [start, values.no];
    if (place.codeDirectory !== undefined) {
      const page = values.op('i32.shr_u', start, values.i32(MARK_PAGE_BITS));
      const within = values.op('i32.and', start, values.i32(MARK_PAGE_BYTES - 1));
      const pageAt = this.read('i32', values.op('i32.shl', page, values.i32(2)), place.codeDirectory, 4, false);
      marksAt = values.op('i32.add', pageAt, within);
      // The marks of the next page lie elsewhere. The near check of a 32-bit space has refused such a store already.
      if (bytes > 1 && !(check === AccessCheck.Near && place.granules === ALL_GRANULES))
        hits = this.crosses(start, bytes, MARK_PAGE_BYTES);
    }
    if (check === AccessCheck.Exact && stored) {
      const type = bytes === 8 ? 'i64' : 'i32';
      const changed = values.op(`${type}.xor`, this.read(type, start, place.base, bytes, false), stored);
      const marked = values.op(`${type}.and`, changed, this.read(type, marksAt, place.codeMap, bytes, false));
      return values.either(hits, values.op(`${type}.ne`, marked, values.zero(type)));
    }
    for (let skip = 0; skip < bytes; skip += 4) {
      const marks = this.read('i32', marksAt, place.codeMap + skip, Math.min(bytes, 4), false);
      hits = values.either(hits, values.truth(marks));
    }
    return hits;
  }

  private lacks(memory: MemoryLayout, granule: Value, flag: number): Value {
    return this.values.op('i32.lt_u', this.flagsOf(memory, granule), this.values.i32(flag));
  }

  /** Flags change only while the interpreter runs, so a block reads each once. */
  private flagsOf({ place }: MemoryLayout, granule: Value): Value {
    const key = granule.id * 2 ** 32 + place.flags;
    let flags = this.flagsAt.get(key);
    if (!flags) this.flagsAt.set(key, (flags = this.read('i32', granule, place.flags, 1, false)));
    return flags;
  }
}
