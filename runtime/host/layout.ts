// Where a program's stack, heap and board memory lie.
import { InputError } from '../base/diagnostic.js';
import type { Machine } from '../contract/machine.js';
import { UNDECLARED_RAM, type ProgramImage, type Segment } from '../contract/image.js';
import type { GuestMemory } from '../state/memory.js';
import { AddressSpace, MEMORY_LIMIT, PAGE, roundUp, SPARE, type Range } from './address-space.js';
import type { Audience, Location } from '../contract/host-spec.js';

const HEAP_ROOM = 64 << 20;

export function addressOf(image: ProgramImage, location: Location): number | undefined {
  if (typeof location === 'number') return location;
  return image.symbols.find(({ name }) => name === location)?.address;
}

/** A file with only bytes and addresses. */
export function isFlat({ origin }: ProgramImage): boolean {
  return origin === 'hex' || origin === 'binary';
}

const AUDIENCES: Record<NonNullable<Audience['for']>, (image: ProgramImage) => boolean> = {
  assembly: ({ origin }) => origin === 'assembly',
  binary: ({ origin }) => origin !== 'assembly',
  // A program linked for an operating system loads its own headers, which its C library reads.
  bare: ({ programHeaders }) => programHeaders === undefined,
  // Symbols that the user gives are constants.
  stripped: (image) =>
    AUDIENCES.binary(image) && AUDIENCES.bare(image) && image.symbols.every(({ kind }) => kind === 'constant'),
};

/** Whether something that a description meant for some programs applies to this one. */
export function appliesTo(image: ProgramImage, audience: Audience): boolean {
  if (audience.for && !AUDIENCES[audience.for](image)) return false;
  return audience.with === undefined || addressOf(image, audience.with) !== undefined;
}

/** Maps all that a process starts with, besides the image's own segments. */
export function layOut(machine: Machine, memory: GuestMemory, image: ProgramImage, stackSize?: number): AddressSpace {
  const paged = memory.spec.size === undefined;
  const segments = image.segments.filter((segment) => segment.memory === machine.spec.dataMemory && segment.size > 0);
  const program = segments.map(({ address, size }) => ({ start: address, end: address + size }));
  const ram = boardMemory(machine, image, memory.limit);
  const undeclared = paged && AUDIENCES.stripped(image) ? undeclaredMemory(segments, memory.limit) : [];
  const stack = stackRange(machine, memory.limit, stackSize);
  if (paged) {
    for (const { start, end } of [...ram, ...undeclared]) memory.map(start, end - start);
    if (stack) memory.map(stack.start, Math.min(stack.end + SPARE, memory.limit) - stack.start);
    // Writable segments go first, so that they get a page that they share with code.
    for (const { address, size, writable } of segments.toSorted((a, b) => Number(b.writable) - Number(a.writable))) {
      if (image.origin === 'elf') fillGaps(memory, Math.max(address - (address % PAGE), PAGE), address, writable);
      fillGaps(memory, address + size, roundUp(address + size, PAGE) + SPARE, writable);
    }
  }
  const floors = (machine.host.heaps ?? []).filter((heap) => appliesTo(image, heap)).map(({ start }) => start);
  // Address 0 would look like a failed allocation.
  const data = isFlat(image) ? [...program, ...undeclared] : program;
  const dataEnd = data.reduce((highest, { end }) => Math.max(highest, end), 1);
  const heapStart = Math.max(paged ? roundUp(dataEnd, PAGE) : dataEnd, ...floors);
  return new AddressSpace(memory, heapStart, stack ? [...program, stack] : program, ram, stack);
}

/** No lower than the end of all that `layOut` maps, with room for a heap that lies above the stack. */
export function expectedEnd(machine: Machine, image: ProgramImage): number {
  const room = HEAP_ROOM + (AUDIENCES.stripped(image) ? UNDECLARED_RAM : 0);
  const heaps = (machine.host.heaps ?? []).filter((heap) => appliesTo(image, heap));
  return [
    ...image.segments.map(({ address, size }) => address + size + room),
    ...heaps.map(({ start }) => start + room),
    ...boardMemory(machine, image, 2 ** 32).map(({ end }) => end + PAGE),
    // Without a stack, mappings are handed out downwards from `MEMORY_LIMIT`.
    (machine.host.stack?.top ?? MEMORY_LIMIT) + PAGE,
  ].reduce((highest, end) => Math.max(highest, end));
}

function stackRange({ host }: Machine, limit: number, size?: number): Range | undefined {
  if (!host.stack) return undefined;
  const { top } = host.stack;
  if (top > limit) throw InputError.of(`the stack's top, 0x${top.toString(16)}, is outside memory`);
  return { start: Math.max(top - (size ?? host.stack.size), 0), end: top };
}

function boardMemory({ host }: Machine, image: ProgramImage, limit: number): Range[] {
  return (host.rams ?? []).flatMap((ram) => {
    const [start, end] = [addressOf(image, ram.start), addressOf(image, ram.end)];
    if (start === undefined || end === undefined || start >= end || end > limit || !appliesTo(image, ram)) return [];
    // Symbols so far apart lie in two memories of the board.
    if (typeof ram.start === 'string' && end - start > MEMORY_LIMIT / 2) return [];
    const chosen = ram.for || ram.with || typeof ram.start === 'string' || (start <= image.entry && image.entry < end);
    return chosen ? [{ start, end }] : [];
  });
}

/** What follows each writable segment, up to the next segment. */
function undeclaredMemory(segments: readonly Segment[], limit: number): Range[] {
  const sorted = segments.toSorted((a, b) => a.address - b.address);
  return sorted.flatMap(({ address, size, writable }, index) => {
    const start = address + size;
    const end = Math.min(start + UNDECLARED_RAM, sorted[index + 1]?.address ?? limit);
    return writable && start < end ? [{ start, end }] : [];
  });
}

/** Maps the parts of a range that are not mapped yet. */
function fillGaps(memory: GuestMemory, start: number, end: number, writable: boolean): void {
  const last = Math.min(end, memory.limit);
  for (let address = roundUp(start, SPARE); address < last; address += SPARE)
    if (!memory.canRead(address, 1)) memory.map(address, SPARE, writable);
}
