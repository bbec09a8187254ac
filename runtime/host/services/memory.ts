// Calls that give out memory.
import { PAGE, roundUp } from '../address-space.js';
import type { Call, Service } from '../call.js';
import { isHostFile } from '../descriptors.js';
import { SystemError } from '../io.js';
import type { Process } from '../process.js';
import type { SharedMapping } from '../shared-mappings.js';

const PROT_WRITE = 2;
const [MAP_SHARED, MAP_PRIVATE] = [1, 2];
const MREMAP_MAYMOVE = 1;
const MADV_DONTNEED = 4;

export const memoryServices: Record<string, Service> = {
  brk(call, { space }) {
    space.setBreak(call.unsigned(0));
    return space.state.heapEnd;
  },
  sbrk(call, { space, memory }) {
    const start = space.state.heapEnd;
    if (!space.setBreak(start + roundUp(call.signed(0), memory.units(call.wordBytes)))) throw new SystemError('ENOMEM');
    return start;
  },
  mmap: (call, process) => map(call, process, call.unsigned(5)),
  mmap2: (call, process) => map(call, process, call.unsigned(5) * PAGE),
  munmap(call, process) {
    if (call.unsigned(1) === 0) throw new SystemError('EINVAL');
    unmap(process, pageArgument(call), call.unsigned(1));
    return 0;
  },
  msync(call, { descriptors: { mappings }, guest }) {
    const [start, size] = [pageArgument(call), roundUp(call.unsigned(1), PAGE)];
    if (!guest.memory.canRead(start, size)) throw new SystemError('ENOMEM');
    mappings.save(mappings.within(start, size));
    return 0;
  },
  mremap(call, process) {
    const { space, descriptors } = process;
    const { memory } = process.guest;
    const start = pageArgument(call);
    const [size, newSize] = [roundUp(call.unsigned(1), PAGE), roundUp(call.unsigned(2), PAGE)];
    if (size === 0 || newSize === 0 || call.unsigned(3) > MREMAP_MAYMOVE) throw new SystemError('EINVAL');
    if (!memory.canRead(start, size)) throw new SystemError('EFAULT');
    if (newSize <= size) {
      unmap(process, start + newSize, size - newSize);
      return start;
    }
    if (call.unsigned(3) !== MREMAP_MAYMOVE) throw new SystemError('ENOMEM');
    const moved = space.map(newSize);
    memory.write(moved, memory.bytes.subarray(start * memory.unitBytes, (start + size) * memory.unitBytes));
    const shared = descriptors.mappings.within(start, size).find(({ length }) => length === size);
    if (shared) moveMapping(process, shared, moved, newSize);
    unmap(process, start, size);
    return moved;
  },
  mprotect(call, { space, descriptors }) {
    const [start, size] = [pageArgument(call), roundUp(call.unsigned(1), PAGE)];
    const writable = (call.unsigned(2) & PROT_WRITE) !== 0;
    if (writable) {
      const isReadOnly = ({ key }: SharedMapping): boolean => !descriptors.state.files[key].mode.write;
      if (descriptors.mappings.within(start, size).some(isReadOnly)) throw new SystemError('EACCES');
      descriptors.mappings.allowStores(start, size);
    }
    space.protect(start, size, writable);
    return 0;
  },
  madvise(call, { space, guest, descriptors }) {
    const [start, size] = [pageArgument(call), roundUp(call.unsigned(1), PAGE)];
    if (!guest.memory.canRead(start, size)) throw new SystemError('ENOMEM');
    const isPrivate = descriptors.mappings.within(start, size).length === 0;
    if (call.unsigned(2) === MADV_DONTNEED && isPrivate && guest.memory.canWrite(start, size))
      space.zero(start, start + size);
    return 0;
  },
};

function pageArgument(call: Call): number {
  if (call.unsigned(0) % PAGE !== 0) throw new SystemError('EINVAL');
  return call.unsigned(0);
}

function unmap({ space, descriptors }: Process, start: number, size: number): void {
  descriptors.unmap(start, roundUp(size, PAGE));
  space.unmap(start, size);
}

function map(call: Call, { space, descriptors, memory }: Process, offset: number): number {
  const [length, flags, descriptor] = [roundUp(call.unsigned(1), PAGE), call.unsigned(3), call.signed(4)];
  const writable = (call.unsigned(2) & PROT_WRITE) !== 0;
  if (length === 0 || offset % PAGE !== 0 || !(flags & (MAP_SHARED | MAP_PRIVATE))) throw new SystemError('EINVAL');
  const fixed = flags & call.constants.MAP_FIXED ? pageArgument(call) : undefined;
  const file = flags & call.constants.MAP_ANONYMOUS ? undefined : descriptors.get(descriptor);
  const hasContents = file !== undefined && file.device !== 'zero';
  const isShared = hasContents && (flags & MAP_SHARED) !== 0;
  if (hasContents && !isHostFile(file)) throw new SystemError('ENODEV');
  if (hasContents && (!file.mode.read || (isShared && writable && !file.mode.write))) throw new SystemError('EACCES');
  // Where a unit is wider than a byte, memory is no image of the file.
  const canShare = memory.memory.unitBytes === 1;
  if (isShared && writable && !canShare) throw new SystemError('ENODEV');

  if (fixed !== undefined) descriptors.unmap(fixed, length);
  const contents = hasContents ? descriptors.read(descriptor, length, offset) : new Uint8Array(0);
  const address = space.map(length, fixed);
  memory.write(address, contents);
  if (isShared && canShare) {
    const { inode } = descriptors.status(descriptor);
    descriptors.mappings.add({ address, length, offset, inode, key: descriptors.keyOf(descriptor), writable });
  }
  if (!writable) space.protect(address, length, false);
  return address;
}

/** Gives a shared mapping a new size, at the place that its memory has moved to. */
function moveMapping({ descriptors, guest }: Process, old: SharedMapping, address: number, length: number): void {
  const added = descriptors.fileSystem.read(
    descriptors.handleOfKey(old.key),
    old.offset + old.length,
    length - old.length,
  );
  guest.memory.write(address + old.length, added);
  descriptors.mappings.add({ ...old, address, length });
}
