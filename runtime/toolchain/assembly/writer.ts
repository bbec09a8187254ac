import type { Bundle, Machine } from '../../contract/machine.js';
import type { Segment } from '../../contract/image.js';
import type { Operand } from './arguments.js';
import { findClash } from './bundle-rules.js';
import { UNIT, valuesOf } from './data.js';
import { dataBits, encodePieces, UnitBuffer, unitsOf } from './encode.js';
import { constant } from './evaluate.js';
import type { Code, Data, Item, Origin } from './items.js';
import { alignUp, type Layout } from './layout.js';
import { MOST_PROGRAM_BYTES } from './limits.js';
import { UndefinedSymbol, type SymbolResolver } from './symbol-resolver.js';
import { explainUndefined } from './near-miss.js';
import { hex, Problem, quote } from './problem.js';
import { FatalProblem, type ProblemLog } from './problem-log.js';
import { TABLE_SECTION, ZERO_SECTION, type OutputSection } from './sections.js';
import { sizeOf, type InstructionPiece, type Piece } from './select.js';
import { placeOf, type Occurrence } from './source.js';
import type { DataSpec } from '../../contract/assembly-spec.js';

export interface NamedSegment extends Segment {
  readonly section: string;
}

/** Items of one section at consecutive addresses. */
interface Run {
  readonly output: OutputSection;
  readonly address: number;
  end: number;
  readonly items: Item[];
}

/** Told of every item that is written, with its instructions if it has any. */
export type ItemObserver = (item: Item, buffer: UnitBuffer, pieces?: readonly Piece[]) => void;

/** Turns placed items into bytes, and reports whatever does not fit. */
export class Writer {
  /** The code of a machine with no encodings. */
  readonly bundles = new Map<number, Bundle>();
  private readonly machine: Machine;
  private readonly firstItems = new Set<Item>();
  private buffer!: UnitBuffer;
  /** The last bundle that was written, which padding may lengthen. */
  private last?: { readonly address: number; readonly pieces: readonly Piece[] };

  constructor(
    private readonly resolver: SymbolResolver,
    private readonly layout: Layout,
    private readonly problems: ProblemLog,
    private readonly observe?: ItemObserver,
  ) {
    this.machine = resolver.machine;
  }

  write(): NamedSegment[] {
    const runs = this.resolver.sections.outputs.flatMap((output) => this.runsOf(output));
    this.checkRoom(runs.filter((run) => run.end > run.address));
    // The table goes last, since its values are gathered as the rest is written.
    const isTable = (run: Run): number => Number(run.output.spec.name === TABLE_SECTION);
    const segments = runs.sort((a, b) => isTable(a) - isTable(b)).map((run) => this.writeRun(run));
    return segments.filter((segment) => segment.size > 0).sort((a, b) => a.memory - b.memory || a.address - b.address);
  }

  private runsOf(output: OutputSection): Run[] {
    const runs: Run[] = [{ output, address: output.address, end: output.address, items: [] }];
    let run = runs[0];
    for (const input of output.inputs) {
      run.end = input.address;
      this.firstItems.add(input.items[0]);
      for (const item of input.items) {
        if (item.kind === 'origin' && item.absolute && item.address !== run.end)
          runs.push((run = { output, address: item.address, end: item.address, items: [] }));
        run.items.push(item);
        run.end = item.address + item.size;
      }
    }
    run.end = output.end;
    return runs;
  }

  private checkRoom(runs: Run[]): void {
    let bytes = 0;
    let before: Run | undefined;
    for (const run of runs.sort((a, b) => a.output.spec.memory - b.output.spec.memory || a.address - b.address)) {
      const { name, memory } = run.output.spec;
      const { size = 2 ** 32, unitBytes, name: memoryName } = this.machine.spec.memories[memory];
      const refuse = (message: string, address: number, ...notes: Problem['notes']): void =>
        this.problems.add(this.occurrenceAt(run, address), new FatalProblem(message, undefined, notes));
      if (run.address < 0 || run.end > size)
        refuse(
          `this lies outside memory ${quote(memoryName)}, whose last address is ${hex(size - 1)}`,
          run.address < 0 ? run.address : size,
        );
      if ((bytes += (run.end - run.address) * unitBytes) > MOST_PROGRAM_BYTES)
        refuse('the program is larger than the limit of 2 GiB of guest memory', run.end - 1);
      if (before?.output.spec.memory === memory && before.end > run.address) {
        const note = { message: 'this is already there', place: placeOf(this.occurrenceAt(before, run.address)) };
        refuse(`${quote(name)} overlaps ${quote(before.output.spec.name)} at ${hex(run.address)}`, run.address, note);
      }
      before = run;
    }
  }

  private occurrenceAt({ items }: Run, address: number): Occurrence {
    const anywhere = (): Item =>
      this.resolver.sections.outputs.flatMap((o) => o.inputs).find((i) => i.items[0])!.items[0];
    return items.find((item) => item.address + item.size > address) ?? items.at(-1) ?? anywhere();
  }

  private writeRun({ output, address, end, items }: Run): NamedSegment {
    const { name, memory, code } = output.spec;
    const spec = this.machine.spec.memories[memory];
    const isBlank = name === ZERO_SECTION && items.every(writesOnlyZeros);
    const bytes = new Uint8Array(isBlank ? 0 : (end - address) * spec.unitBytes);
    this.buffer = new UnitBuffer(spec, address, bytes);
    this.last = undefined;
    let at = address;

    for (const item of items) {
      // Padding between two files does not join the last bundle of the first, since GNU ld could not do that.
      if (this.firstItems.has(item)) this.last = undefined;
      if (item.address > at && code) this.pad(at, item.address);
      this.problems.guard(item, () => this.writeItem(item, output));
      at = item.address + item.size;
    }
    this.last = undefined;
    if (end > at && code) this.pad(at, end);
    if (name === TABLE_SECTION && address === output.address) {
      const units = this.resolver.tableUnits;
      for (const [value, index] of this.resolver.table) this.buffer.write(address + index * units, units, value);
    }
    const executable = code || items.some((item) => item.kind === 'code' && !item.text.startsWith('.'));
    return { section: name, memory, address, size: end - address, bytes, writable: true, executable };
  }

  private writeItem(item: Item, output: OutputSection): void {
    this.resolver.heap.keep();
    if (item.kind === 'code') return this.writeCode(item);
    if (item.kind === 'data') this.writeData(item);
    else if (item.kind === 'leb128')
      this.layout.leb128(item).forEach((unit, i) => this.buffer.write(item.address + i, 1, unit));
    else if (item.kind === 'fill') {
      this.layout.count(item);
      this.fill(item, item.data, item.value);
    } else if (item.kind === 'origin') {
      this.checkOrigin(item, output);
      this.fill(item, UNIT, item.fill);
    } else if (item.kind === 'align' && item.fill) this.fill(item, UNIT, item.fill);
    else if (item.kind === 'align' && output.spec.code) this.pad(item.address, item.address + item.size);
    this.observe?.(item, this.buffer);
  }

  private checkOrigin(item: Origin, output: OutputSection): void {
    const value = this.resolver.value(item, item.target, item.address);
    const start = output.inputs.findLast((input) => input.address <= item.address)?.address ?? 0;
    const reached = value.addresses === 1 ? item.address : item.address - start;
    if (!item.absolute && value.number < reached)
      throw new Problem(`this would move back, from ${hex(reached)} to ${hex(value.number)}`, item.target);
  }

  private writeData(item: Data): void {
    const { data } = item;
    const { memory } = this.buffer;
    const values = valuesOf(item, this.resolver.selector.language, memory);
    const units = unitsOf(data, memory);
    for (let index = 0, { address } = item; index < values.length; index++, address += units) {
      const value = values[index];
      if (typeof value === 'number') this.buffer.write(address, units, value);
      else this.buffer.write(address, units, dataBits(data, memory, this.resolver.value(item, value, address), value));
    }
  }

  private fill(item: Item, data: DataSpec, operand: Operand | undefined): void {
    const { memory } = this.buffer;
    const value = operand ? this.resolver.value(item, operand, item.address) : constant(0);
    const bits = dataBits(data, memory, value, operand);
    if (bits === 0n || item.size === 0) return;
    this.buffer.write(item.address, unitsOf(data, memory), bits);
    this.buffer.repeat(item.address, unitsOf(data, memory), item.size);
  }

  private writeCode(code: Code): void {
    const parts = this.layout.select(code);
    if (!Array.isArray(parts)) return this.refuse(parts.part, parts.refusal());
    const own = parts.length === 1 ? parts[0].pieces : parts.flatMap((part) => part.pieces);
    const pieces = [...own, ...this.resolver.selector.slotFillers(own, code.modes)];
    const end = code.address + sizeOf(pieces);
    if (end > code.address + code.size) throw new Problem('the size of this depends on addresses, and never settles');
    if (this.machine.assembly.bundles) this.checkBundles(code, parts);
    this.put(pieces, code.address);
    this.pad(end, code.address + code.size);
    this.observe?.(code, this.buffer, pieces);
  }

  private refuse(code: Code, problem: Problem): void {
    const isOwn = problem instanceof UndefinedSymbol && !problem.occurrence;
    this.problems.add(
      code,
      isOwn ? explainUndefined(this.resolver.selector.language, code.statement.text, problem) : problem,
    );
  }

  private checkBundles(code: Code, parts: readonly { part: Code; pieces: readonly Piece[] }[]): void {
    const { boundary = Infinity } = this.machine.assembly.bundles!;
    const serial =
      parts.length > 1 &&
      parts.find(
        ({ pieces }) =>
          pieces.slice(1).some((piece) => !piece.joined) || pieces.some((piece) => piece.opcode === undefined),
      );
    if (serial)
      return this.problems.add(serial.part, new Problem('this takes more than one bundle, so `||` cannot join it'));
    const owners = parts.flatMap(({ part, pieces }) => pieces.map(() => part));
    let { address } = code;
    for (const bundle of bundlesOf(parts.flatMap((part) => part.pieces))) {
      const clash = bundle[0].opcode === undefined ? undefined : findClash(this.machine, bundle as InstructionPiece[]);
      if (clash) {
        const [earlier, later] = [owners[clash.earlier], owners[clash.later]];
        const message = `${quote(earlier.statement.text)} and ${quote(later.statement.text)} ${clash.reason}`;
        return this.problems.add(
          later,
          new Problem(message, undefined, [{ message: 'the first is here', place: placeOf(earlier) }]),
        );
      }
      if ((address % boundary) + sizeOf(bundle) > boundary)
        throw new Problem(`this bundle crosses a multiple of ${boundary}`);
      address += sizeOf(bundle);
    }
  }

  private put(pieces: readonly Piece[], start: number): void {
    const { assembly } = this.machine;
    encodePieces(assembly, pieces, this.buffer, start);
    if (assembly.encoded && !assembly.bundles?.boundary) return;
    let address = start;
    for (const bundle of bundlesOf(pieces)) {
      const instructions = bundle.flatMap((piece) =>
        piece.opcode === undefined ? [] : [{ opcode: piece.opcode, operands: piece.operands }],
      );
      this.last = instructions.length > 0 ? { address, pieces: bundle } : undefined;
      if (!assembly.encoded && this.last) this.bundles.set(address, { address, size: 1, instructions });
      address += sizeOf(bundle);
    }
  }

  /** Fills a gap in code so that execution can run through it. What no instruction fits stays zero, at its start. */
  private pad(start: number, end: number): void {
    if (end <= start) return;
    const { selector } = this.resolver;
    const { dialect, encoded } = this.machine.assembly;
    const from = encoded ? this.lengthenLastBundle(start, end) : start;
    let at = end;
    for (const pieces of dialect.padding.map((text) => selector.fixed(text))) {
      const size = sizeOf(pieces);
      const count = Math.floor((at - from) / size);
      at -= count * size;
      for (let copy = 0; copy < (encoded ? Math.min(count, 1) : count); copy++) this.put(pieces, at + copy * size);
      if (encoded && count > 1) this.buffer.repeat(at, size, count * size);
    }
    this.last = undefined;
  }

  /** Up to the next boundary, padding joins the bundle before it and so costs no cycle. Gives where that stopped. */
  private lengthenLastBundle(start: number, end: number): number {
    const { assembly } = this.machine;
    const { last } = this;
    if (!last || last.address + sizeOf(last.pieces) !== start) return start;
    const limit = Math.min(end, alignUp(start, assembly.bundles!.boundary!));
    const pieces = [...last.pieces];
    for (const filler of assembly.dialect.padding.map((text) => this.resolver.selector.fixed(text, true)))
      while (last.address + sizeOf(pieces) + sizeOf(filler) <= limit && pieces.length < assembly.bundles!.size)
        pieces.push(...filler);
    encodePieces(assembly, pieces, this.buffer, last.address);
    return last.address + sizeOf(pieces);
  }
}

function writesOnlyZeros(item: Item): boolean {
  if (item.kind === 'fill') return item.value === undefined;
  return item.kind === 'label' || ((item.kind === 'align' || item.kind === 'origin') && item.fill === undefined);
}

export function bundlesOf(pieces: readonly Piece[]): Piece[][] {
  const bundles: Piece[][] = [];
  for (const piece of pieces) {
    if (piece.joined && bundles.length > 0) bundles.at(-1)!.push(piece);
    else bundles.push([piece]);
  }
  return bundles;
}
