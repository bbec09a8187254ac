import type { AssembledProgram } from '../assembly/assemble.js';
import { alignUp, PAGE } from '../assembly/layout.js';
import { lastAtOrBefore } from '../assembly/source.js';
import type { NamedSegment } from '../assembly/writer.js';
import { InputError } from '../../base/diagnostic.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramSymbol } from '../../contract/image.js';

const [HEADER_BYTES, PROGRAM_HEADER_BYTES, SECTION_HEADER_BYTES, SYMBOL_BYTES] = [52, 32, 40, 16];
const [ET_EXEC, PT_LOAD] = [2, 1];
const [PF_X, PF_W, PF_R] = [1, 2, 4];
const [SHT_PROGBITS, SHT_SYMTAB, SHT_STRTAB, SHT_NOBITS] = [1, 2, 3, 8];
const [SHF_WRITE, SHF_ALLOC, SHF_EXECINSTR] = [1, 2, 4];
const [SHN_LORESERVE, SHN_ABS] = [0xff00, 0xfff1];
const SYMBOL_TYPES = { label: 0, constant: 0, object: 1, function: 2 };

/** Segments that are loaded together, and where their bytes lie in the file. */
interface Load {
  readonly segments: NamedSegment[];
  offset: number;
  fileSize: number;
}

/** A field's size in bytes, and its value. */
type Fields = readonly (readonly [bytes: 1 | 2 | 4, value: number])[];

class StringTable {
  private readonly encoder = new TextEncoder();
  private buffer = new Uint8Array(256);
  private length = 1;

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  add(text: string): number {
    const offset = this.length;
    const mostEnd = offset + 3 * text.length + 1;
    if (mostEnd > this.buffer.length) {
      const { bytes } = this;
      (this.buffer = new Uint8Array(2 * mostEnd)).set(bytes);
    }
    this.length += this.encoder.encodeInto(text, this.buffer.subarray(offset)).written + 1;
    return offset;
  }
}

/**
 * A 32-bit executable. Addresses count units, and the sizes of segments and sections count bytes. On a machine with
 * several memories, bits 20 to 27 of their flags hold the memory's index plus one.
 */
export function writeElf({ spec, host }: Machine, program: AssembledProgram): Uint8Array {
  const { segments } = program;
  if (segments.length + 4 > SHN_LORESERVE)
    throw InputError.of('the program has too many separate pieces for an ELF file');
  const unitBytes = (segment: NamedSegment): number => spec.memories[segment.memory].unitBytes;
  const memoryFlags = ({ memory }: NamedSegment): number => (spec.memories.length > 1 ? (memory + 1) << 20 : 0);
  const isPaged = ({ memory }: NamedSegment): boolean => spec.memories[memory].size === undefined;
  const loads = loadsOf(segments, isPaged);
  const offsets = new Map<NamedSegment, number>();
  let end = HEADER_BYTES + loads.length * PROGRAM_HEADER_BYTES;
  for (const load of loads) {
    const [first] = load.segments;
    // A loader maps whole pages, so a byte's offset and its address must agree within one.
    load.offset = isPaged(first) ? alignUp(end, PAGE) + (first.address % PAGE) : alignUp(end, 4);
    for (const segment of load.segments) {
      const start = (segment.address - first.address) * unitBytes(segment);
      offsets.set(segment, load.offset + start);
      if (segment.bytes.length > 0) load.fileSize = start + segment.bytes.length;
    }
    end = load.offset + load.fileSize;
  }

  const [names, sectionNames] = [new StringTable(), new StringTable()];
  const symbols = program.symbols.filter(({ address }) => address >= -(2 ** 31) && address < 2 ** 32);
  symbols.sort((a, b) => Number(a.global) - Number(b.global));
  const nameOffsets = symbols.map(({ name }) => names.add(name));
  const [symbolsName, namesName, sectionNamesName] = ['.symtab', '.strtab', '.shstrtab'].map((name) =>
    sectionNames.add(name),
  );
  const sections = segments.map((segment) => {
    const { section, address, size, bytes, executable } = segment;
    const flags = SHF_ALLOC | SHF_WRITE | (executable ? SHF_EXECINSTR : 0) | memoryFlags(segment);
    const type = bytes.length > 0 ? SHT_PROGBITS : SHT_NOBITS;
    return words(
      sectionNames.add(section),
      type,
      flags,
      address,
      offsets.get(segment)!,
      size * unitBytes(segment),
      0,
      0,
      1,
      0,
    );
  });
  const symbolsAt = alignUp(end, 4);
  const namesAt = symbolsAt + (symbols.length + 1) * SYMBOL_BYTES;
  const sectionNamesAt = namesAt + names.bytes.length;
  const sectionsAt = alignUp(sectionNamesAt + sectionNames.bytes.length, 4);
  const firstGlobal = symbols.filter((symbol) => !symbol.global).length + 1;
  sections.push(
    words(
      symbolsName,
      SHT_SYMTAB,
      0,
      0,
      symbolsAt,
      namesAt - symbolsAt,
      segments.length + 2,
      firstGlobal,
      4,
      SYMBOL_BYTES,
    ),
    words(namesName, SHT_STRTAB, 0, 0, namesAt, names.bytes.length, 0, 0, 1, 0),
    words(sectionNamesName, SHT_STRTAB, 0, 0, sectionNamesAt, sectionNames.bytes.length, 0, 0, 1, 0),
  );
  const programHeaders = loads.flatMap(({ segments: own, offset, fileSize }) => {
    const [first, last] = [own[0], own.at(-1)!];
    const flags = PF_R | PF_W | (own.some((segment) => segment.executable) ? PF_X : 0) | memoryFlags(first);
    const memorySize = (last.address + last.size - first.address) * unitBytes(first);
    return words(PT_LOAD, offset, first.address, first.address, fileSize, memorySize, flags, isPaged(first) ? PAGE : 1);
  });

  const littleEndian = spec.memories[spec.codeMemory].endian === 'little';
  const file = new Uint8Array(sectionsAt + (sections.length + 1) * SECTION_HEADER_BYTES);
  const put = (offset: number, fields: Fields): void => putFields(file, offset, fields, littleEndian);
  file.set([0x7f, 0x45, 0x4c, 0x46, 1, littleEndian ? 1 : 2, 1]);
  put(16, [
    ...halves(ET_EXEC, host.elf?.machine ?? 0),
    ...words(1, program.entry, HEADER_BYTES, sectionsAt, program.elfFlags),
    ...halves(
      HEADER_BYTES,
      PROGRAM_HEADER_BYTES,
      loads.length,
      SECTION_HEADER_BYTES,
      sections.length + 1,
      sections.length,
    ),
    ...programHeaders,
  ]);
  for (const [{ bytes }, offset] of offsets) if (bytes.length > 0) file.set(bytes, offset);
  // One at a time, since the fields of millions of symbols would fill the heap.
  symbols.forEach((symbol, index) =>
    put(symbolsAt + (index + 1) * SYMBOL_BYTES, [
      ...words(nameOffsets[index], symbol.address, symbol.size),
      [1, (Number(symbol.global) << 4) | SYMBOL_TYPES[symbol.kind]],
      [1, 0],
      [2, sectionOf(symbol, segments)],
    ]),
  );
  file.set(names.bytes, namesAt);
  file.set(sectionNames.bytes, sectionNamesAt);
  put(sectionsAt + SECTION_HEADER_BYTES, sections.flat());
  return file;
}

/** Segments that share a page are loaded as one, or the later would wipe the earlier. */
function loadsOf(segments: readonly NamedSegment[], isPaged: (segment: NamedSegment) => boolean): Load[] {
  const loads: Load[] = [];
  for (const segment of segments) {
    const before = loads.at(-1)?.segments.at(-1);
    const sharesPage =
      before?.memory === segment.memory && alignUp(before.address + before.size, PAGE) > segment.address;
    if (sharesPage && isPaged(segment)) loads.at(-1)!.segments.push(segment);
    else loads.push({ segments: [segment], offset: 0, fileSize: 0 });
  }
  return loads;
}

/** A label goes with the last section of its memory that starts at or before it. */
function sectionOf({ kind, memory, address }: ProgramSymbol, segments: readonly NamedSegment[]): number {
  const index = lastAtOrBefore(
    segments.length,
    (i) => (segments[i].memory - memory || segments[i].address - address) <= 0,
  );
  return kind !== 'constant' && segments[index]?.memory === memory ? index + 1 : SHN_ABS;
}

function words(...values: number[]): Fields {
  return values.map((value) => [4, value]);
}

function halves(...values: number[]): Fields {
  return values.map((value) => [2, value]);
}

function putFields(file: Uint8Array, start: number, fields: Fields, littleEndian: boolean): void {
  let offset = start;
  for (const [bytes, value] of fields) {
    for (let byte = 0; byte < bytes; byte++)
      file[offset + (littleEndian ? byte : bytes - 1 - byte)] = value >>> (8 * byte);
    offset += bytes;
  }
}
