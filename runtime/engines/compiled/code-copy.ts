import { byteIn, PAGE_BYTES, pageWith, type CodePage, type CodePages } from '../../compiler/protocol/code-pages.js';
import type { Assumptions } from '../../compiler/protocol/result.js';
import { GRANULE_BYTES } from '../../state/arena.js';
import type { GuestMemory } from '../../state/memory.js';
import type { Core } from '../core/core.js';

/**
 * The pages of code memory that requests carry. Stores do not update them, so they may be out of date, and each
 * translation is checked against memory before it is used.
 */
export class CodeCopy {
  private readonly pages = new Map<number, CodePage>();

  private readonly memory: GuestMemory;

  constructor(private readonly core: Core) {
    this.memory = core.memories[core.machine.spec.codeMemory];
  }

  /** Pages that are likely to be right for a translation from `pc`. The first call copies the program's code. */
  pagesFor(pc: number | undefined): CodePages {
    const { pages, memory } = this;
    const { image, machine } = this.core;
    if (image.bundles) return pages;
    for (const { executable, memory: index, address, bytes } of pages.size === 0 ? image.segments : [])
      if (executable && index === machine.spec.codeMemory) this.refresh(address, bytes.length / memory.unitBytes);
    if (pc !== undefined && !this.matches(pc, 1)) this.refresh(pc, 1);
    return pages;
  }

  /** Tells whether a translation saw the code as it is now. If not, the pages that misled it are copied again. */
  confirm({ covered, missing, version }: Assumptions): boolean {
    if (version !== this.core.code.version) return false;
    const { patched } = this.core.code;
    const outdated: number[] = [];
    for (let i = 0; i < (this.core.image.bundles ? 0 : covered.length);) {
      // Most bundles follow the one before, and are compared along with it.
      const start = covered[i];
      let end = start;
      const free = patched.get(start)?.free;
      do end += covered[(i += 2) - 1];
      while (!free && covered[i] === end && !patched.has(end));
      if (!this.matches(start, end - start, free)) outdated.push(start, end - start);
    }
    for (let i = 0; i < missing.length; i += 2)
      if (this.memory.canRead(missing[i], missing[i + 1])) outdated.push(missing[i], missing[i + 1]);
    for (let i = 0; i < outdated.length; i += 2)
      if (!this.matches(outdated[i], outdated[i + 1])) this.refresh(outdated[i], outdated[i + 1]);
    return outdated.length === 0;
  }

  private refresh(address: number, size: number): void {
    const { unitBytes, bytes } = this.memory;
    const end = (address + size) * unitBytes;
    for (let page = Math.floor((address * unitBytes) / PAGE_BYTES); page * PAGE_BYTES < end; page++) {
      const start = page * PAGE_BYTES;
      let mapped = 0;
      for (let granule = 0; granule < PAGE_BYTES / GRANULE_BYTES; granule++)
        if (this.memory.canRead((start + granule * GRANULE_BYTES) / unitBytes, 1)) mapped |= 1 << granule;
      this.pages.set(page, { bytes: bytes.slice(start, start + PAGE_BYTES), mapped });
    }
  }

  /** `free` has the bits of each byte that may differ. */
  private matches(address: number, size: number, free?: readonly number[]): boolean {
    const { memory, pages } = this;
    const { unitBytes, bytes } = memory;
    const start = address * unitBytes;
    const length = size * unitBytes;
    const page = memory.canRead(address, size) ? pageWith(pages, start, length) : undefined;
    for (let at = start; at < start + length; at++) {
      const copied = page ? page[at % PAGE_BYTES] : byteIn(pages, at);
      const mapped = page || memory.canRead(Math.floor(at / unitBytes), 1);
      if (copied === (mapped ? bytes[at] : -1)) continue;
      if (copied < 0 || !mapped || ((copied ^ bytes[at]) & ~(free?.[at - start] ?? 0)) !== 0) return false;
    }
    return true;
  }
}
