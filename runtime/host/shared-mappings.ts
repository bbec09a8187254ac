import type { GuestMemory } from '../state/memory.js';

/** Part of a file that `mmap` has shared with the guest. */
export interface SharedMapping {
  readonly address: number;
  readonly length: number;
  readonly offset: number;
  readonly inode: number;
  /** The key of the open file, which the mapping keeps open. */
  readonly key: number;
  /** The guest has been allowed to store into it. */
  readonly writable: boolean;
}

/** Open files, by key. */
interface Files {
  read(key: number, position: number, length: number): Uint8Array;
  write(key: number, position: number, bytes: Uint8Array): void;
}

/**
 * Keeps shared mappings and their files in step. A mapping differs from its file only by the guest's stores: a write to
 * the file is copied into it at once, and the stores are saved before the guest reads the file.
 */
export class SharedMappings {
  list: readonly SharedMapping[] = [];

  constructor(
    private readonly memory: GuestMemory,
    private readonly files: Files,
  ) {}

  add(mapping: SharedMapping): void {
    this.list = [...this.list, mapping];
  }

  /** Notes that the guest may now store into a range of memory. */
  allowStores(address: number, length: number): void {
    this.list = this.list.map((mapping) =>
      part(mapping, address - mapping.address, length).length > 0 ? { ...mapping, writable: true } : mapping,
    );
  }

  /** The parts of mappings in a range of memory. */
  within(address: number, length: number): SharedMapping[] {
    return this.list.flatMap((mapping) => part(mapping, address - mapping.address, length));
  }

  beforeRead(inode: number, position: number, length: number): void {
    this.save(this.list.flatMap((mapping) => partInFile(mapping, inode, position, length)));
  }

  afterWrite(inode: number, position: number, bytes: Uint8Array): void {
    for (const { address, offset, length } of this.list.flatMap((it) => partInFile(it, inode, position, bytes.length)))
      this.memory.write(address, bytes.subarray(offset - position, offset - position + length));
  }

  afterTruncate(inode: number, size: number): void {
    for (const { address, length } of this.list.flatMap((mapping) => partInFile(mapping, inode, size, Infinity)))
      this.memory.write(address, new Uint8Array(length));
  }

  /** Passes the guest's stores on to the file, and to other mappings of the same bytes. */
  save(parts = this.list): void {
    for (const { key, inode, offset, address, length } of parts.filter(({ writable }) => writable)) {
      const before = this.files.read(key, offset, length);
      const after = this.memory.read(address, before.length);
      if (after.every((byte, i) => byte === before[i])) continue;
      this.files.write(key, offset, after);
      for (const other of this.list.flatMap((mapping) => partInFile(mapping, inode, offset, after.length))) {
        if (other.address - other.offset === address - offset) continue;
        const skipped = other.offset - offset;
        const merge = (byte: number, i: number): number =>
          after[skipped + i] === before[skipped + i] ? byte : after[skipped + i];
        this.memory.write(other.address, this.memory.read(other.address, other.length).map(merge));
      }
    }
  }

  /** Saves and forgets what lies in a range of memory. */
  remove(address: number, length: number): void {
    this.save(this.within(address, length));
    this.list = this.list.flatMap((mapping) => [
      ...part(mapping, 0, address - mapping.address),
      ...part(mapping, address + length - mapping.address, Infinity),
    ]);
  }
}

/** What a mapping has of `length` bytes from its byte number `first`, if anything. */
function part(mapping: SharedMapping, first: number, length: number): SharedMapping[] {
  const [start, end] = [Math.max(first, 0), Math.min(first + length, mapping.length)];
  if (start >= end) return [];
  return [{ ...mapping, address: mapping.address + start, offset: mapping.offset + start, length: end - start }];
}

function partInFile(mapping: SharedMapping, inode: number, position: number, length: number): SharedMapping[] {
  return mapping.inode === inode ? part(mapping, position - mapping.offset, length) : [];
}
