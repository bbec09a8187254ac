// What of a program goes into a flat file, and what the file loses.
import { InputError } from '../../base/diagnostic.js';
import { UNDECLARED_RAM, type ProgramImage, type Segment } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import type { MemorySpec } from '../../contract/spec.js';
import { hex, type Piece } from './pieces.js';

const LARGEST_BINARY = 2 ** 29;
const LARGEST_TEXT = 2 ** 27;
const HEAP_SERVICES = ['brk', 'sbrk'];

/** A flat file holds one memory. */
export interface Contents {
  readonly spec: MemorySpec;
  /** In order of address. */
  readonly pieces: readonly Piece[];
  /** Only the code memory has one. */
  readonly entry?: number;
}

/** For the formats that give addresses. They leave out a section of zeros if the program runs as well without it. */
export function textContents(
  machine: Machine,
  image: ProgramImage,
  name?: string,
  { allZeros = false } = {},
): Contents {
  const { memory, filled, blank } = segmentsOf(machine, image, name);
  const spec = machine.spec.memories[memory];
  // The heap follows the last data in the file, and so could lie on zeros that were left out.
  const heapFollows = spec.size !== undefined && memory === machine.spec.dataMemory && hasHeap(machine);
  const segments = [...filled, ...(allZeros || heapFollows ? blank : unreached(spec, filled, blank))];
  if (segments.reduce((sum, { size }) => sum + size * spec.unitBytes, 0) > LARGEST_TEXT)
    throw InputError.of('the program is too large for this format: use elf');
  const entry = memory === machine.spec.codeMemory ? image.entry : undefined;
  return { spec, pieces: piecesOf(spec, segments), entry };
}

/** From the lowest address that holds anything to the highest, with zeros in the gaps. */
export function writeBinary(machine: Machine, image: ProgramImage, name?: string): Uint8Array {
  const { memory, filled } = segmentsOf(machine, image, name);
  const pieces = piecesOf(machine.spec.memories[memory], filled);
  if (pieces.length === 0) return new Uint8Array(0);
  const [first, last] = [pieces[0], pieces.at(-1)!];
  const length = last.start + last.bytes.length - first.start;
  if (length > LARGEST_BINARY)
    throw InputError.of('the sections lie so far apart that raw binary would pass 512 MiB: use elf or ihex');
  const file = new Uint8Array(length);
  for (const { start, bytes } of pieces) file.set(bytes, start - first.start);
  return file;
}

/** Why a flat file of this program would not run as its source does, each with the remedy. */
export function flatFileLosses(machine: Machine, image: ProgramImage, isBinary: boolean, name?: string): string[] {
  const { memory, filled, blank } = segmentsOf(machine, image, name);
  if (memory !== machine.spec.codeMemory || filled.length === 0) return [];
  const losses: string[] = [];
  const other = image.segments.find((segment) => segment.memory !== memory && segment.bytes.length > 0);
  if (other)
    losses.push(`this file leaves out ${machine.spec.memories[other.memory].name}: to run the program, use elf`);
  const watched = hostSymbols(machine);
  const defines = image.symbols
    .filter(({ name }) => watched.has(name))
    .map(({ name, address }) => `-D '${name}=${hex(address)}'`);
  if (defines.length > 0) losses.push(`this format has no symbols: run the file with ${defines.join(' ')}`);
  if (!isBinary) return losses;
  const lowest = filled.reduce((least, { address }) => Math.min(least, address), Infinity);
  if (image.entry !== lowest)
    losses.push(`raw binary has no entry: run the file with --load ${hex(lowest)} --entry ${hex(image.entry)}`);
  for (const { address } of unreached(machine.spec.memories[memory], filled, blank))
    losses.push(`raw binary leaves out the zeros at ${hex(address)}, so a run has no memory there: use elf or ihex`);
  return losses;
}

/** Without a name, of the one memory that the program fills. */
function segmentsOf(
  { spec }: Machine,
  { segments }: ProgramImage,
  name: string | undefined,
): { memory: number; filled: Segment[]; blank: Segment[] } {
  const isFilled = ({ bytes }: Segment): boolean => bytes.length > 0;
  const names = spec.memories.map((memory) => memory.name);
  const used = [...new Set(segments.filter(isFilled).map((segment) => names[segment.memory]))];
  if (name === undefined && used.length > 1)
    throw InputError.of(
      `the program fills ${used.join(' and ')}, but this format holds one memory: choose it with --memory`,
    );
  const memory = names.indexOf(name ?? used[0] ?? names[spec.codeMemory]);
  if (memory < 0) throw InputError.of(`${spec.name} has no memory \`${name}\`, only ${names.join(', ')}`);
  const own = segments.filter((segment) => segment.memory === memory);
  return { memory, filled: own.filter(isFilled), blank: own.filter((segment) => !isFilled(segment)) };
}

/** The sections of zeros that lie outside the memory that a flat file gets when it is loaded. */
function unreached(spec: MemorySpec, filled: readonly Segment[], blank: readonly Segment[]): Segment[] {
  const reaches = (data: Segment, { address, size }: Segment): boolean =>
    data.address <= address && address + size <= data.address + data.size + UNDECLARED_RAM;
  return spec.size === undefined ? blank.filter((zeros) => !filled.some((data) => reaches(data, zeros))) : [];
}

function piecesOf({ unitBytes }: MemorySpec, segments: readonly Segment[]): Piece[] {
  return segments
    .toSorted((a, b) => a.address - b.address)
    .map(({ address, size, bytes }) => ({
      start: address * unitBytes,
      bytes: bytes.length > 0 ? bytes : new Uint8Array(size * unitBytes),
    }));
}

function hasHeap({ host }: Machine): boolean {
  return (host.calls ?? []).some(({ calls }) => calls.some(({ service }) => HEAP_SERVICES.includes(service)));
}

/** The symbols that the host looks for. `main` is not among them, since a flat file's entry may return as it does. */
function hostSymbols({ host }: Machine): Set<string | number | undefined> {
  const { hooks = [], settings = [], rams = [], heaps = [], calls = [], cio, tohost } = host;
  return new Set([
    ...hooks.map(({ symbol }) => symbol),
    ...settings.map(({ value }) => value).filter((value) => value !== 'entry'),
    ...rams.flatMap(({ start, end }) => [start, end]),
    ...[...settings, ...rams, ...heaps, ...calls].map((audience) => audience.with),
    ...[cio?.symbol, cio?.buffer, ...(cio?.otherBuffers ?? []), tohost?.symbol, tohost?.reply],
  ]);
}
