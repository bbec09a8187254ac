import { InputError } from '../../base/diagnostic.js';
import type { Bundle, CodeReader, Machine } from '../../contract/machine.js';
import type { MemorySpec } from '../../contract/spec.js';
import type { ProgramImage, ProgramSymbol, Segment } from '../../contract/image.js';
import { assemble } from './assemble.js';
import { findClash } from './bundle-rules.js';
import { matchAt } from '../../base/scanner.js';
import { NAME } from './characters.js';
import { encodePieces, UnitBuffer, unitsOf } from './encode.js';
import { addressValue, type Linkage } from './evaluate.js';
import { formatBundle, formatHex, formatInstruction } from './format.js';
import { Language } from './language.js';
import { formatAddress, wordsOf } from './listing.js';
import { Modes } from './modes.js';
import { Problem } from './problem.js';
import { ZERO_SECTION } from './sections.js';
import { Selector, sizeOf, type InstructionPiece, type Piece } from './select.js';

type Image = Pick<ProgramImage, 'entry' | 'segments' | 'symbols'>;

/** A bundle, or else units that are shown as data. */
interface Row {
  readonly address: number;
  readonly size: number;
  readonly bundle?: Bundle;
  /** Its units are all zero, and shown as `.space`. */
  readonly blank?: boolean;
}

const INDENT = ' '.repeat(8);
const TEXT_WIDTH = 40;
const DATA_ROW_BYTES = 8;
const LEAST_BLANK_BYTES = 32;

export function requireEncodings({ spec, assembly }: Machine, what: string): void {
  if (!assembly.encoded)
    throw InputError.of(`${spec.name} has no encodings, so there is nothing to ${what}: run its programs from source`);
}

/** Assembly source for the same bytes. What no instruction would give back exactly is written as data. */
export function disassemble(machine: Machine, image: Image): string {
  requireEncodings(machine, 'disassemble');
  const named = new Disassembler(machine, image, true);
  const text = named.text();
  // Where a label's address decides an instruction's size, the assembler might settle on another layout.
  return named.mayMove && !assemblesTo(machine, text, image) ? new Disassembler(machine, image, false).text() : text;
}

function assemblesTo(machine: Machine, text: string, image: Image): boolean {
  try {
    const { segments } = assemble(machine, [{ file: 'disassembly', text }]);
    return image.segments.every(({ memory, address, bytes }) => {
      const own = segments.find(
        (each) => each.memory === memory && each.address <= address && address < each.address + each.size,
      );
      const start = own ? (address - own.address) * machine.spec.memories[memory].unitBytes : 0;
      return bytes.every((byte, index) => byte === own?.bytes[start + index]);
    });
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

class Disassembler {
  /** A label was given to a mnemonic that has several sizes. */
  mayMove = false;
  private readonly language: Language;
  private readonly selector: Selector;
  private readonly modes: Modes;
  private readonly lines: string[] = [];
  private readonly addresses = new Map<string, number>();
  private labels: ProgramSymbol[] = [];
  private usedLabel = false;

  constructor(
    private readonly machine: Machine,
    private readonly image: Image,
    private readonly namesOperands: boolean,
  ) {
    const refuse = (): never => {
      throw new Problem('a disassembled line needs nothing but labels');
    };
    const linkage: Linkage = {
      symbol: (name) => ((this.usedLabel = true), addressValue(this.addresses.get(name) ?? refuse())),
      tableStart: refuse,
      tableEntry: refuse,
      noteUse: () => undefined,
      findUse: refuse,
    };
    this.language = Language.of(machine);
    this.selector = new Selector(machine, linkage);
    this.modes = new Modes(machine.assembly, this.language.initialModes);
  }

  text(): string {
    const { spec, assembly } = this.machine;
    for (const { initially, off } of assembly.modes) {
      const directive = initially && off.find((each) => !each.includes('*'));
      if (directive && this.modes.run(directive.split(' ')[0].toLowerCase(), directive))
        this.lines.push(INDENT + directive);
    }
    const symbols = this.usableSymbols();
    const parts = this.image.segments.map((segment) => {
      const own = symbols.filter(({ memory }) => memory === segment.memory);
      const buffer = wholeUnits(spec.memories[segment.memory], segment);
      const rows = this.rowsOf(segment, buffer, own);
      const starts = new Set(rows.map((row) => row.address));
      return { segment, buffer, rows, labels: own.filter(({ address }) => starts.has(address)) };
    });
    this.labels = parts.flatMap((part) => part.labels);
    for (const { name, address } of this.labels) this.addresses.set(name, address);
    const written = new Set<string>();
    for (const { segment, buffer, rows, labels } of parts) {
      const labelsAt = new Map<number, ProgramSymbol[]>();
      for (const label of labels.filter(({ name }) => !written.has(name) && written.add(name)))
        labelsAt.set(label.address, [...(labelsAt.get(label.address) ?? []), label]);
      let section: string | undefined;
      for (const row of rows) {
        const wanted = this.sectionFor(segment, buffer.slice(row.address, row.size).length === 0);
        if (wanted !== section)
          this.lines.push('', `${INDENT}${(section = wanted)} ${formatHex(this.machine, row.address)}`);
        for (const label of labelsAt.get(row.address) ?? []) this.writeLabel(label);
        this.writeRow(row, buffer);
      }
    }
    return `${this.lines.join('\n').replace(/^\n/, '')}\n`;
  }

  /** The first of each name that can be a label, and one for the entry. */
  private usableSymbols(): ProgramSymbol[] {
    const { spec, assembly } = this.machine;
    const [entry] = assembly.entrySymbols;
    const symbols = new Map<string, ProgramSymbol>();
    const isEntry = ({ name, address }: ProgramSymbol): boolean => name === entry && address === this.image.entry;
    if (entry !== undefined && !this.image.symbols.some(isEntry))
      symbols.set(entry, {
        name: entry,
        memory: spec.codeMemory,
        address: this.image.entry,
        size: 0,
        kind: 'label',
        global: true,
      });
    for (const symbol of this.image.symbols.toSorted((a, b) => Number(b.global) - Number(a.global))) {
      const { name, kind } = symbol;
      const isName =
        matchAt(NAME, name, 0) === name && name !== '.' && name[0] !== assembly.dialect.hexPrefix && !/\s/.test(name);
      if (isName && kind !== 'constant' && !symbols.has(name)) symbols.set(name, symbol);
    }
    return [...symbols.values()].sort((a, b) => a.address - b.address);
  }

  private sectionFor({ memory, executable }: Segment, pastBytes: boolean): string {
    const own = this.machine.assembly.sections.filter((section) => section.memory === memory);
    const section =
      (pastBytes && own.find(({ name }) => name === ZERO_SECTION)) ||
      own.find(({ code }) => code === executable) ||
      own[0];
    if (!section) throw InputError.of(`no section lies in memory ${this.machine.spec.memories[memory].name}`);
    return section.name;
  }

  /** No row runs over a symbol, so that decoding starts afresh at each. */
  private rowsOf(segment: Segment, buffer: UnitBuffer, symbols: readonly ProgramSymbol[]): Row[] {
    const { unitBytes } = buffer.memory;
    const [filled, end] = [
      segment.address + Math.ceil(segment.bytes.length / unitBytes),
      segment.address + segment.size,
    ];
    const stops = [...new Set([filled, end, ...symbols.map(({ address }) => address)])].sort((a, b) => a - b);
    const isCode = segment.executable && segment.memory === this.machine.spec.codeMemory;
    const step = isCode ? this.language.instructionAlignment : Math.max(1, DATA_ROW_BYTES / unitBytes);
    const objects = new Set(symbols.filter(({ kind }) => kind === 'object').map(({ address }) => address));
    const rows: Row[] = [];
    let { address } = segment;
    for (const stop of stops.filter((each) => each <= end)) {
      const decodes = isCode && !objects.has(address);
      const code: CodeReader = { fetch: (at, units) => (at + units > stop ? -1 : rawBits(buffer, at, units)) };
      for (; address < stop; address += rows.at(-1)!.size) {
        const zeros = address < filled ? leadingZeros(buffer.slice(address, stop - address)) : Infinity;
        const blank = Math.min(stop - address, Math.floor(zeros / unitBytes / step) * step);
        const bundle = decodes && zeros < LEAST_BLANK_BYTES ? this.machine.decode(code, address) : undefined;
        const size = Math.min(stop - address, decodes ? step : Math.max(step, DATA_ROW_BYTES / unitBytes));
        if (zeros >= LEAST_BLANK_BYTES && blank > 0) rows.push({ address, size: blank, blank: true });
        else rows.push({ address, size: bundle?.size ?? size, bundle });
      }
    }
    return rows;
  }

  private writeLabel({ name, kind, global }: ProgramSymbol): void {
    if (kind === 'function') this.lines.push('');
    if (global) this.lines.push(`${INDENT}.globl ${name}`);
    if (kind !== 'label') this.lines.push(`${INDENT}.type ${name}, ${kind}`);
    this.lines.push(`${name}:`);
  }

  private writeRow({ address, size, bundle, blank }: Row, buffer: UnitBuffer): void {
    const { machine } = this;
    if (blank) return this.writeLine(INDENT, `.space ${size}`, buffer, address, '');
    for (const labels of bundle ? (this.namesOperands ? [this.labels, undefined] : [undefined]) : []) {
      const texts = bundle!.instructions.map((instruction) => formatInstruction(machine, instruction, labels));
      if (!this.givesBack(texts, bundle!, buffer)) continue;
      let at = address;
      for (const [index, { opcode }] of bundle!.instructions.entries()) {
        this.writeLine(
          index > 0 ? '     || ' : INDENT,
          texts[index],
          buffer,
          at,
          wordsOf(machine, opcode, buffer, at).join(' '),
        );
        at += machine.assembly.instructions[opcode].size;
      }
      return;
    }
    this.writeLine(
      INDENT,
      this.dataText(buffer, address, size),
      buffer,
      address,
      bundle ? formatBundle(machine, bundle) : '',
    );
  }

  private writeLine(start: string, text: string, buffer: UnitBuffer, address: number, remark: string): void {
    const [mark] = this.machine.assembly.dialect.comments;
    const comment = `${formatAddress(buffer, address)}${remark && `: ${remark}`}`;
    this.lines.push(
      `${start}${text.padEnd(TEXT_WIDTH)} ${mark ? `${mark} ${comment}` : `/* ${comment.replaceAll('*/', '* /')} */`}`,
    );
  }

  /** With the widest directive of up to 32 bits that divides the row and does not align itself. */
  private dataText(buffer: UnitBuffer, address: number, size: number): string {
    const { memory } = buffer;
    const fitting = this.machine.assembly.data.filter(({ bits = memory.unitBits, float, aligned }) => {
      const units = bits / memory.unitBits;
      return (
        !float &&
        (!aligned || units === 1) &&
        (bits <= 32 || units === 1) &&
        Number.isInteger(units) &&
        size % units === 0
      );
    });
    const data = fitting.reduce((best, each) =>
      unitsOf(each, memory) > unitsOf(best, memory) ||
      (each.name === '.word' && unitsOf(each, memory) === unitsOf(best, memory))
        ? each
        : best,
    );
    const units = unitsOf(data, memory);
    const digits = Math.ceil((units * memory.unitBits) / 4);
    const values = Array.from({ length: size / units }, (_, i) =>
      formatHex(this.machine, buffer.read(address + i * units, units), digits),
    );
    return `${data.name} ${values.join(', ')}`;
  }

  /** Whether the assembler would make these very bytes of these lines. */
  private givesBack(texts: readonly string[], { address, size, instructions }: Bundle, buffer: UnitBuffer): boolean {
    const { selector, machine } = this;
    const pieces: Piece[] = [];
    for (const [index, text] of texts.entries()) {
      const line = selector.line(text);
      const position = { address: address + sizeOf(pieces), bundle: address, joined: index > 0 };
      this.usedLabel = false;
      try {
        const own = selector.select(line, position, this.modes.current);
        if (typeof own === 'function' || own.length !== 1 || own[0].opcode === undefined) return false;
        pieces.push(...own);
      } catch (error) {
        if (error instanceof Problem) return false;
        throw error;
      }
      const ownSize = machine.assembly.instructions[instructions[index].opcode].size;
      const mayShrink = line.matches.some(({ form }) => form.opcode === undefined || form.spec.size !== ownSize);
      this.mayMove ||= this.usedLabel && mayShrink;
    }
    if (sizeOf(pieces) !== size || selector.slotFillers(pieces, this.modes.current).length > 0) return false;
    if (findClash(machine, pieces as InstructionPiece[])) return false;
    const again = new UnitBuffer(buffer.memory, address, new Uint8Array(size * buffer.memory.unitBytes));
    encodePieces(machine.assembly, pieces, again, address);
    const original = buffer.slice(address, size);
    return again.bytes.every((byte, index) => byte === original[index]);
  }
}

function leadingZeros(bytes: Uint8Array): number {
  const first = bytes.findIndex((byte) => byte !== 0);
  return first < 0 ? bytes.length : first;
}

/** As `CodeReader.fetch` gives them. */
function rawBits(buffer: UnitBuffer, address: number, units: number): number {
  const bytes = buffer.slice(address, units);
  const add = (value: number, byte: number): number => value * 256 + byte;
  return buffer.memory.endian === 'big' ? bytes.reduce(add, 0) : bytes.reduceRight(add, 0);
}

/** A file may end in the middle of a unit, whose rest is then zero. */
function wholeUnits(memory: MemorySpec, { address, bytes }: Segment): UnitBuffer {
  const whole = new Uint8Array(Math.ceil(bytes.length / memory.unitBytes) * memory.unitBytes);
  whole.set(bytes);
  return new UnitBuffer(memory, address, whole);
}
