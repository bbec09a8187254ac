import type { Compilation } from '../ir/compilation.js';
import { heldBlocks, type Region } from '../ir/region.js';
import { entryKey, type Entry } from '../protocol/pipeline-state.js';
import { addHolder } from '../protocol/repeats.js';

/** Bounds how many regions hold a copy of each block. Without that, each way into a large function would copy the rest of it. */
export class Holders {
  /** The rows of `History.holders` that this request has changed. */
  private readonly changed = new Map<number, readonly string[]>();

  constructor(
    private readonly compilation: Compilation,
    private readonly most: number,
  ) {}

  /** Tells which blocks the region of an entry may hold. */
  allowedFor(entry: Entry): (pc: number) => boolean {
    const key = entryKey(entry);
    return (pc) => {
      const holders = this.of(pc);
      return holders.length < this.most || holders.includes(key);
    };
  }

  add(region: Region): void {
    const key = entryKey(region.entry);
    for (const pc of heldBlocks(region)) this.changed.set(pc, addHolder(this.of(pc), key));
  }

  private of(pc: number): readonly string[] {
    return this.changed.get(pc) ?? this.compilation.request.history.holders.get(pc) ?? [];
  }
}
