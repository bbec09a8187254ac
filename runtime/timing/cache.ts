import { CACHE_BYTES } from '../state/arena.js';
import type { Access, TimingUnit } from './unit.js';

/** Sizes are in bytes. The line and the number of sets are powers of two. */
export interface CacheSpec {
  readonly size: number;
  readonly ways: number;
  readonly line: number;
  readonly missCycles: number;
}

/** What compiled code must know of a cache, as plain data. */
export type CacheLayout = Pick<Cache, 'spec' | 'sets' | 'shift' | 'base' | 'cause'>;

/** The most that an access of this many units can stall. */
export function mostCacheStalls({ spec, shift }: CacheLayout, units: number): number {
  return (Math.ceil((units - 1) / 2 ** shift) + 1) * spec.missCycles;
}

/** Two 64-bit counts come before the tags. */
export const CACHE_HEADER_BYTES = 16;
export const MOST_CACHE_LINES = (CACHE_BYTES - CACHE_HEADER_BYTES) / 4;

/** An LRU, write-allocate cache. It lives in the arena, where compiled code works on it too. */
export abstract class Cache implements TimingUnit {
  readonly sets: number;
  /** An address shifted right by this is its line. */
  readonly shift: number;
  /** Each set's lines plus one, the most recently used first. */
  readonly tags: Int32Array;
  /** Accesses, then misses. Each line that an access touches counts once. */
  readonly counts: Float64Array;

  constructor(
    readonly spec: CacheSpec,
    protected readonly memory: number,
    protected readonly unitBytes: number,
    buffer: ArrayBuffer,
    readonly base: number,
    readonly cause: number,
  ) {
    const { size, ways, line, missCycles } = spec;
    this.sets = size / ways / line;
    this.shift = Math.log2(line / unitBytes);
    if (!Number.isInteger(this.shift) || this.shift < 0 || line < 2) {
      throw new RangeError(`a cache line must be a power of two, and at least ${Math.max(2, unitBytes)} bytes`);
    }
    if (!Number.isInteger(ways) || !Number.isInteger(Math.log2(this.sets)) || this.sets < 1) {
      throw new RangeError('the size of a cache must be its ways times its line times a power of two');
    }
    if (size / line > MOST_CACHE_LINES) throw new RangeError(`a cache may have at most ${MOST_CACHE_LINES} lines`);
    if (!Number.isInteger(missCycles) || missCycles < 0 || missCycles > 1e6) {
      throw new RangeError('a cache miss must cost from 0 to 1000000 cycles');
    }
    this.counts = new Float64Array(buffer, base, 2);
    this.tags = new Int32Array(buffer, base + CACHE_HEADER_BYTES, this.sets * ways);
  }

  /** Touches `units` units from `address`, and gives the cycles lost. */
  protected touch(address: number, units: number): number {
    const { tags, counts, shift } = this;
    const { ways, missCycles } = this.spec;
    let lost = 0;
    for (let line = address >>> shift; line <= (address + units - 1) >>> shift; line++) {
      const first = (line & (this.sets - 1)) * ways;
      const tag = (line + 1) | 0;
      let way = first;
      while (way < first + ways - 1 && tags[way] !== tag) way++;
      counts[0]++;
      if (tags[way] !== tag) {
        counts[1]++;
        lost += missCycles;
      }
      for (; way > first; way--) tags[way] = tags[way - 1];
      tags[first] = tag;
    }
    return lost;
  }

  get layout(): CacheLayout {
    const { spec, sets, shift, base, cause } = this;
    return { spec, sets, shift, base, cause };
  }

  clear(): void {
    this.counts.fill(0);
    this.tags.fill(0);
  }
}

export class InstructionCache extends Cache {
  fetch(address: number, size: number): number {
    return this.touch(address, size);
  }
}

export class DataCache extends Cache {
  access(accesses: readonly Access[], position: number): number {
    const { memory, address, bytes } = accesses[position];
    return memory === this.memory ? this.touch(address, bytes / this.unitBytes) : 0;
  }
}
