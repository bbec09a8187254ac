import type { Machine } from '../../contract/machine.js';
import type { ProgramSymbol } from '../../contract/image.js';
import { unitsOf, widthOf, type UnitBuffer } from './encode.js';
import { formatInstruction } from './format.js';
import type { HeapWatch } from './heap-watch.js';
import { isCounter, type Code, type Item } from './items.js';
import { LISTING_TOO_LONG, MOST_LISTING_CHARACTERS } from './limits.js';
import { FatalProblem, type ProblemLog } from './problem-log.js';
import type { Piece } from './select.js';
import type { Occurrence } from './source.js';

const CONTENT_WIDTH = 18;
const MOST_DATA_ROWS = 4;

/** The words of an instruction in hexadecimal, as its encoding divides them. */
export function wordsOf(machine: Machine, opcode: number, buffer: UnitBuffer, start: number): string[] {
  let address = start;
  return machine.assembly.instructions[opcode].words.map((fields) => {
    const units = fields.reduce((bits, field) => bits + widthOf(field), 0) / buffer.memory.unitBits;
    address += units;
    return hexAt(buffer, address - units, units);
  });
}

export function hexAt(buffer: UnitBuffer, address: number, units: number): string {
  const digits = Math.ceil((units * buffer.memory.unitBits) / 4);
  return buffer.read(address, units).toString(16).padStart(digits, '0');
}

export function formatAddress(buffer: Pick<UnitBuffer, 'memory'>, address: number): string {
  const digits = ((buffer.memory.size ?? 2 ** 32) - 1).toString(16).length;
  return address.toString(16).padStart(digits, '0');
}

/** Shows each statement that made something beside its address and contents, in the order of the source. */
export class Listing {
  private readonly entries: { item: Item; buffer: UnitBuffer; pieces?: readonly Piece[] }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly heap: HeapWatch,
    private readonly problems: ProblemLog,
  ) {}

  add(item: Item, buffer: UnitBuffer, pieces?: readonly Piece[]): void {
    if (item.size > 0 || (item.kind === 'label' && item.text !== '')) this.entries.push({ item, buffer, pieces });
  }

  text(symbols: readonly ProgramSymbol[]): string {
    const lines: string[] = [];
    let file: string | undefined;
    let characters = 0;
    for (const { item, buffer, pieces } of this.entries.sort((a, b) => a.item.order - b.item.order)) {
      const { name } = item.statement.source;
      if (name !== file) lines.push(...(file === undefined ? [] : ['']), `${(file = name)}:`);
      const row = (occurrence: Occurrence | undefined, address: number, contents: string, text: string): void => {
        const line = occurrence ? String(occurrence.statement.source.placeAt(occurrence.statement.offset).line) : '';
        lines.push(
          `${line.padStart(6)}  ${formatAddress(buffer, address)}  ${contents.padEnd(CONTENT_WIDTH)} ${text}`.trimEnd(),
        );
        const { length } = lines.at(-1)!;
        if ((characters += length + 1) > MOST_LISTING_CHARACTERS)
          this.problems.add(item, new FatalProblem(LISTING_TOO_LONG));
        this.problems.guard(item, () => this.heap.keep(length));
      };
      if (item.kind === 'label' && !isCounter(item)) row(item, item.address, '', `${item.text}:`);
      else if (item.kind === 'code') this.codeRows(item, buffer, pieces!, row);
      else dataRows(item, buffer, row);
    }
    const table = symbols.map(({ name, kind, address, memory, global }) => {
      const shown = address < 0 ? address : formatAddress({ memory: this.machine.spec.memories[memory] }, address);
      return `        ${shown}  ${`${global ? 'global' : 'local'} ${kind}`.padEnd(CONTENT_WIDTH)} ${name}`;
    });
    return [...lines, '', 'Symbols:', ...table, ''].join('\n');
  }

  /** A statement that is one instruction takes one row. Any other is followed by the instructions that it became. */
  private codeRows(code: Code, buffer: UnitBuffer, pieces: readonly Piece[], row: Row): void {
    const parts: Code[] = [];
    for (let part: Code | undefined = code; part; part = part.joined) parts.push(part);
    const written = (index: number): string => `${index > 0 ? ' || ' : '    '}${parts[index].statement.text}`;
    const oneEach = parts.length === pieces.length;
    if (!oneEach) parts.forEach((part, index) => row(part, code.address, '', written(index)));
    let { address } = code;
    for (const [index, piece] of pieces.entries()) {
      const isData = piece.opcode === undefined;
      const contents = isData
        ? hexAt(buffer, address, piece.size)
        : wordsOf(this.machine, piece.opcode, buffer, address).join(' ');
      const made = isData ? piece.data.name : formatInstruction(this.machine, piece);
      row(oneEach ? parts[index] : undefined, address, contents, oneEach ? written(index) : `      = ${made}`);
      address += piece.size;
    }
  }
}

type Row = (occurrence: Occurrence | undefined, address: number, contents: string, text: string) => void;

function dataRows(item: Item, buffer: UnitBuffer, row: Row): void {
  const text = `    ${item.statement.text}`;
  if (item.kind !== 'data' && item.kind !== 'leb128') return row(item, item.address, '', text);
  const units = item.kind === 'data' ? unitsOf(item.data, buffer.memory) : 1;
  const perRow = Math.max(1, Math.floor(CONTENT_WIDTH / (hexAt(buffer, item.address, units).length + 1)));
  for (let index = 0, done = 0; done < item.size; index++, done += perRow * units) {
    if (index === MOST_DATA_ROWS) return row(undefined, item.address + done, '…', '');
    const count = Math.min(perRow, (item.size - done) / units);
    const values = Array.from({ length: count }, (_, i) => hexAt(buffer, item.address + done + i * units, units));
    row(index === 0 ? item : undefined, item.address + done, values.join(' '), index === 0 ? text : '');
  }
}
