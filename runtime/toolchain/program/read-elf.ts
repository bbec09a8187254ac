import type { Machine } from '../../contract/machine.js';
import { ElfFile } from './elf-file.js';
import type { ProgramImage, ProgramSymbol, Segment } from '../../contract/image.js';
import { misfit } from './pieces.js';

// Offsets in the file header, a program header, a section header and a symbol.
// prettier-ignore
const E = { order: 5, type: 16, machine: 18, entry: 24, phoff: 28, shoff: 32, phentsize: 42, phnum: 44, shentsize: 46, shnum: 48 };
const P = { type: 0, offset: 4, vaddr: 8, paddr: 12, filesz: 16, memsz: 20, flags: 24, bytes: 32 };
const SH = { type: 4, flags: 8, offset: 16, size: 20, link: 24, bytes: 40 };
const ST = { name: 0, value: 4, size: 8, info: 12, section: 14, bytes: 16 };

const [ET_REL, ET_EXEC, ET_DYN] = [1, 2, 3];
const [PT_LOAD, PT_INTERP] = [1, 3];
const [PF_X, PF_W] = [1, 2];
const SHT_SYMTAB = 2;
const SHF_EXECINSTR = 4;
const [SHN_UNDEF, SHN_ABS] = [0, 0xfff1];
/** By `STT_…`. Sections, files and thread-local symbols are left out. */
const SYMBOL_KINDS = ['label', 'object', 'function'] as const;
/** Longer names are cut, so that a table with no zeros in it still loads in linear time. */
const LONGEST_NAME = 4096;

export function readElf(machine: Machine, name: string, bytes: Uint8Array): ProgramImage {
  const file = new ElfFile(name, bytes);
  checkHeader(machine, file);
  const [offset, count, entrySize] = [file.word(E.phoff), file.half(E.phnum), file.half(E.phentsize)];
  const headers = file.table(offset, count, entrySize, P.bytes, 'the program headers', E.phoff);
  const interpreter = headers.find((header) => file.word(header + P.type) === PT_INTERP);
  if (interpreter !== undefined)
    throw file.error('this program is dynamically linked: link it with -static', interpreter);
  if (file.half(E.type) === ET_DYN)
    throw file.error('this is a library or a position-independent program: link it with -static -no-pie', E.type);
  const loads = headers.filter((header) => file.word(header + P.type) === PT_LOAD && file.word(header + P.memsz) > 0);
  if (loads.length === 0) throw file.error('this ELF file has nothing to load', E.phnum);

  // Some linkers leave every physical address zero.
  const physical = loads.some((header) => file.word(header + P.paddr) !== 0);
  const segments = loads.map((header) => readSegment(machine, file, header, physical ? P.paddr : P.vaddr));
  // A bare-metal program copies its data from where it is loaded to where it runs.
  const destinations = loads
    .filter((header) => physical && file.word(header + P.paddr) !== file.word(header + P.vaddr))
    .map((header) => ({ ...readSegment(machine, file, header, P.vaddr), bytes: new Uint8Array(0), writable: true }));
  const holder = loads.find((header) => {
    const start = offset - file.word(header + P.offset);
    return start >= 0 && start + count * entrySize <= file.word(header + P.filesz);
  });
  const address = holder && file.word(holder + P.vaddr) + offset - file.word(holder + P.offset);
  return {
    origin: 'elf',
    entry: file.word(E.entry),
    segments: [...destinations, ...segments],
    symbols: readSymbols(machine, file),
    programHeaders: address === undefined ? undefined : { address, count, entrySize },
  };
}

function checkHeader({ spec, host }: Machine, file: ElfFile): void {
  const [type, wanted, found] = [file.half(E.type), host.elf?.machine ?? 0, file.half(E.machine)];
  if (found !== wanted)
    throw file.error(
      `this ELF file is for another processor: its e_machine is ${found}, and ${spec.name}'s is ${wanted}`,
      E.machine,
    );
  const { endian } = spec.memories[spec.codeMemory];
  if (file.order !== endian)
    throw file.error(`this ELF file is ${file.order}-endian, and ${spec.name} is ${endian}-endian`, E.order);
  if (type === ET_REL) throw file.error('this is an object file: link it first', E.type);
  if (type !== ET_EXEC && type !== ET_DYN) throw file.error(`ELF files of type ${type} cannot be run`, E.type);
}

function readSegment(machine: Machine, file: ElfFile, header: number, addressField: number): Segment {
  const [flags, fileSize, memorySize] = [P.flags, P.filesz, P.memsz].map((field) => file.word(header + field));
  if (fileSize > memorySize) throw file.error('a segment is larger in the file than in memory', header + P.filesz);
  const executable = (flags & PF_X) !== 0;
  const memory = memoryOf(machine, flags, executable);
  const segment = {
    memory,
    address: file.word(header + addressField),
    size: Math.ceil(memorySize / machine.spec.memories[memory].unitBytes),
    bytes: file.slice(file.word(header + P.offset), fileSize, 'a segment', header + P.offset),
    writable: (flags & PF_W) !== 0,
    executable,
  };
  const problem = misfit(machine, segment);
  if (problem) throw file.error(problem, header + addressField);
  return segment;
}

/** On a machine with several memories, bits 20 to 27 of the flags may hold a memory's index plus one. */
function memoryOf({ spec }: Machine, flags: number, executable: boolean): number {
  const named = ((flags >>> 20) & 0xff) - 1;
  if (spec.memories.length > 1 && named in spec.memories) return named;
  return executable ? spec.codeMemory : spec.dataMemory;
}

function readSymbols(machine: Machine, file: ElfFile): ProgramSymbol[] {
  const count = file.word(E.shoff) === 0 ? 0 : file.half(E.shnum);
  const sections = file.table(
    file.word(E.shoff),
    count,
    file.half(E.shentsize),
    SH.bytes,
    'the section headers',
    E.shoff,
  );
  const table = sections.find((section) => file.word(section + SH.type) === SHT_SYMTAB);
  if (table === undefined) return [];
  const strings = sections.at(file.word(table + SH.link));
  if (strings === undefined) throw file.error('the symbol table has no string table', table + SH.link);
  const names = file.slice(file.word(strings + SH.offset), file.word(strings + SH.size), 'the symbol names', strings);
  const length = Math.floor(file.word(table + SH.size) / ST.bytes);
  const decoder = new TextDecoder();

  const symbols: ProgramSymbol[] = [];
  for (const entry of file.table(file.word(table + SH.offset), length, ST.bytes, ST.bytes, 'the symbols', table)) {
    const [info, section, start] = [file.byte(entry + ST.info), file.half(entry + ST.section), file.word(entry)];
    const kind = SYMBOL_KINDS.at(info & 0xf);
    if (!kind || section === SHN_UNDEF || !names[start]) continue;
    const text = names.subarray(start, start + LONGEST_NAME);
    const end = text.indexOf(0);
    const name = decoder.decode(end < 0 ? text : text.subarray(0, end));
    // Mapping symbols only mark where code and data change.
    if (info === 0 && /^\$[adtx]/.test(name)) continue;
    const flags = section < sections.length ? file.word(sections[section] + SH.flags) : 0;
    symbols.push({
      name,
      memory: memoryOf(machine, flags, (flags & SHF_EXECINSTR) !== 0),
      address: file.word(entry + ST.value),
      size: file.word(entry + ST.size),
      kind: section === SHN_ABS && kind === 'label' ? 'constant' : kind,
      global: info >> 4 !== 0,
    });
  }
  return symbols;
}
