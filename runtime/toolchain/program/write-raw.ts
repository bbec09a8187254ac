// Raw binary and Intel HEX. Each holds one memory, and counts its bytes.
import { InputError } from '../../base/diagnostic.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage } from '../../contract/image.js';

const LARGEST_BINARY = 2 ** 29;
const RECORD_BYTES = 16;
const [DATA, END, UPPER_ADDRESS, START] = [0, 1, 4, 5];

/** Without a name, the one memory that the program fills. */
function contentsOf(
  { spec }: Machine,
  image: ProgramImage,
  name: string | undefined,
): { memory: number; pieces: { start: number; bytes: Uint8Array }[] } {
  const filled = image.segments.filter(({ bytes }) => bytes.length > 0);
  const names = spec.memories.map((memory) => memory.name);
  const used = [...new Set(filled.map((segment) => names[segment.memory]))];
  if (name === undefined && used.length > 1)
    throw InputError.of(
      `the program fills ${used.join(' and ')}, but this format holds one memory: choose it with --memory`,
    );
  const memory = names.indexOf(name ?? used[0] ?? names[spec.codeMemory]);
  if (memory < 0) throw InputError.of(`${spec.name} has no memory \`${name}\`, only ${names.join(', ')}`);
  const pieces = filled
    .filter((segment) => segment.memory === memory)
    .map(({ address, bytes }) => ({ start: address * spec.memories[memory].unitBytes, bytes }));
  return { memory, pieces: pieces.sort((a, b) => a.start - b.start) };
}

/** From the lowest address that holds anything to the highest, with zeros in the gaps. */
export function writeBinary(machine: Machine, image: ProgramImage, memory?: string): Uint8Array {
  const { pieces } = contentsOf(machine, image, memory);
  if (pieces.length === 0) return new Uint8Array(0);
  const [first, last] = [pieces[0], pieces.at(-1)!];
  const length = last.start + last.bytes.length - first.start;
  if (length > LARGEST_BINARY)
    throw InputError.of('the sections lie so far apart that raw binary would pass 512 MiB: use elf or ihex');
  const file = new Uint8Array(length);
  for (const { start, bytes } of pieces) file.set(bytes, start - first.start);
  return file;
}

export function writeHex(machine: Machine, image: ProgramImage, name?: string): string {
  const { memory, pieces } = contentsOf(machine, image, name);
  if (pieces.reduce((sum, { bytes }) => sum + bytes.length, 0) > LARGEST_BINARY / 4)
    throw InputError.of('the program is too large for Intel HEX: use elf');
  const records: string[] = [];
  let upper = 0;
  for (const { start, bytes } of pieces) {
    for (let offset = 0; offset < bytes.length;) {
      const address = start + offset;
      const count = Math.min(RECORD_BYTES, bytes.length - offset, 0x10000 - (address & 0xffff));
      if (address >>> 16 !== upper) records.push(record(UPPER_ADDRESS, 0, bigEndian((upper = address >>> 16), 2)));
      records.push(record(DATA, address & 0xffff, bytes.subarray(offset, offset + count)));
      offset += count;
    }
  }
  const { memories, codeMemory } = machine.spec;
  if (memory === codeMemory) records.push(record(START, 0, bigEndian(image.entry * memories[memory].unitBytes, 4)));
  return [...records, record(END, 0, [])].join('');
}

function bigEndian(value: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => (value >>> (8 * (count - 1 - index))) & 0xff);
}

function record(type: number, address: number, data: Uint8Array | number[]): string {
  const bytes = [data.length, ...bigEndian(address, 2), type, ...data];
  bytes.push(-bytes.reduce((sum, byte) => sum + byte, 0) & 0xff);
  return `:${bytes
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join('')
    .toUpperCase()}\n`;
}
