import { UNIT, valuesOf } from './data.js';
import { unitsOf } from './encode.js';
import { integerOf } from './evaluate.js';
import type { Code, Data, Fill, Item, Label, Leb128 } from './items.js';
import type { SymbolResolver } from './symbol-resolver.js';
import { ignoreProblem, Problem } from './problem.js';
import { FatalProblem, type ProblemLog } from './problem-log.js';
import { TABLE_SECTION, USUAL_SECTIONS, type InputSection, type OutputSection } from './sections.js';
import { sizeOf, type Piece, type Refusal } from './select.js';

/** In a memory with no size, programs start here, and data starts on a new page, away from the code. */
const PAGED_START = 0x10000;
export const PAGE = 4096;
/** After this many passes code only grows, so that two choices cannot undo each other for ever. */
const FREE_PASSES = 10;
const MOST_PASSES = 64;
const LONG_STATEMENT = 100_000;

export function alignUp(address: number, boundary: number): number {
  return Math.ceil(address / boundary) * boundary;
}

/** Finds every item's size and address. Each depends on the other, so it goes round until nothing changes. */
export class Layout {
  /** The size of the first bundle of each statement that has several. */
  private readonly firstBundles = new Map<Code, number>();
  private tableSize = 0;
  /** The first characters of the machine's operators. */
  private readonly operatorMarks: readonly string[];

  constructor(private readonly resolver: SymbolResolver) {
    this.operatorMarks = [...new Set(resolver.selector.language.notation.operators.map((name) => name[0]))];
    resolver.placeEarly = (definition) => definition.kind === 'label' && this.placeEarly(definition.section);
  }

  settle(problems: ProblemLog): void {
    const { resolver } = this;
    const outputs = resolver.sections.outputs;
    let open = outputs.flatMap((output) => output.inputs.map((input) => ({ input, items: input.items })));
    resolver.stage = 'sizing';
    for (let pass = 0; ; pass++) {
      this.place(outputs);
      resolver.evaluateEquates();
      let changed: Item | undefined;
      // An operator that pairs with a later instruction finds it only the second time round.
      for (let round = 0; round === 0 || (round === 1 && resolver.missedUse); round++) {
        resolver.missedUse = false;
        for (const { input, items } of open)
          for (const item of items) if (this.resize(item, input, pass >= FREE_PASSES)) changed = item;
      }
      const tableChanged =
        this.tableSize < resolver.table.size || (this.tableSize > resolver.table.size && pass < FREE_PASSES);
      if (tableChanged) this.tableSize = resolver.table.size;
      if (!changed && !tableChanged) return;
      if (changed && pass >= MOST_PASSES)
        problems.add(
          changed,
          new FatalProblem('the size of this depends on addresses that depend on it, and never settles'),
        );
      if (pass === 0)
        open = open.map(({ input, items }) => ({ input, items: items.filter((item) => this.mayChange(item)) }));
    }
  }

  /** The pieces of a statement and those joined to it, as lists by statement; or the one that does not fit. */
  select(code: Code): { part: Code; pieces: readonly Piece[] }[] | { part: Code; refusal: Refusal } {
    const { selector } = this.resolver;
    const parts: { part: Code; pieces: readonly Piece[] }[] = [];
    let { address } = code;
    for (let part: Code | undefined = code; part; part = part.joined) {
      this.resolver.visit(part);
      try {
        const pieces = selector.select(
          selector.line(part.text),
          { address, bundle: code.address, joined: part !== code },
          part.modes,
        );
        if (typeof pieces === 'function') return { part, refusal: pieces };
        parts.push({ part, pieces });
        address += sizeOf(pieces);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        return { part, refusal: () => error };
      }
    }
    return parts;
  }

  /** How many values a fill has. */
  count(fill: Fill): number {
    const count = this.resolver.integer(fill, fill.count, fill.address);
    if (count < 0n || count > 2n ** 32n) throw new Problem(`this count cannot be ${count}`, fill.count);
    return Number(count);
  }

  leb128(item: Leb128): number[] {
    return item.values.flatMap((operand) => {
      const units: number[] = [];
      let rest = this.resolver.integer(item, operand, item.address);
      if (rest < 0n && !item.signed) throw new Problem(`${rest} is negative`, operand);
      for (; rest !== (item.signed ? BigInt.asIntN : BigInt.asUintN)(7, rest); rest >>= 7n)
        units.push(Number(rest & 0x7fn) | 0x80);
      return [...units, Number(rest & 0x7fn)];
    });
  }

  /** Places what has been read of a section as if it started at 0, for a condition that compares labels. */
  private placeEarly(section: InputSection): void {
    if (section.placed === section.items.length || this.resolver.stage !== 'reading') return;
    const { resolver } = this;
    resolver.suspended(() => {
      for (; section.placed < section.items.length; section.placed++) {
        const item = section.items[section.placed];
        item.address = section.end;
        this.resize(item, section, false);
        if (item.kind === 'code') item.settled = false;
        section.end = this.placeItem(item, section, section.end, []);
      }
    });
  }

  private place(outputs: readonly OutputSection[]): void {
    const { memories } = this.resolver.machine.spec;
    const ends = memories.map((memory): number => (memory.size === undefined ? PAGED_START : 0));
    let afterCode = false;
    for (const output of outputs) {
      const { name, memory, code, address, align = 1 } = output.spec;
      const newPage = afterCode && !code && memories[memory].size === undefined;
      const isTable = name === TABLE_SECTION && this.tableSize > 0;
      let at = address ?? alignUp(alignUp(ends[memory], newPage ? PAGE : 1), isTable ? this.resolver.tableUnits : 1);
      if (output.inputs.length > 0) at = alignUp(at, Math.max(align, output.inputs[0].align));
      output.address = at;
      if (isTable) at += this.tableSize * this.resolver.tableUnits;
      for (const input of output.inputs) {
        const labels: Label[] = [];
        at = input.address = alignUp(at, Math.max(align, input.align));
        for (const item of input.items) at = this.placeItem(item, input, at, labels);
        at = input.end = input.moved ? at : alignUp(at, align);
      }
      output.end = at;
      // An empty section with an address of its own does not move those that follow, unless every machine has it.
      if (at > output.address || address === undefined || USUAL_SECTIONS.includes(name)) ends[memory] = at;
      afterCode = code;
    }
    this.resolver.moved();
  }

  /** Gives the address after it. `labels` holds the labels just before it, which move with it if it is aligned. */
  private placeItem(item: Item, section: InputSection, start: number, labels: Label[]): number {
    item.address = start;
    let labelled = start;
    if (item.kind === 'label') labels.push(item);
    else if (item.kind === 'code') labelled = item.address = this.bundleStart(item, start);
    else if (item.kind === 'align') {
      const gap = alignUp(start, item.boundary) - start;
      item.size = gap > (item.most ?? gap) ? 0 : gap;
      if (item.takesLabels) labelled += item.size;
    } else if (item.kind === 'origin' && item.value !== undefined) {
      if (item.absolute) item.address = item.value;
      else item.size = Math.max(0, section.address + item.value - start);
    }
    if (labelled !== start) for (const label of labels) label.address = labelled;
    const passesLabelsOn = item.kind === 'label' || (item.kind === 'align' && item.size === 0);
    if (!passesLabelsOn) labels.length = 0;
    return item.address + item.size;
  }

  private bundleStart(code: Code, start: number): number {
    const boundary = this.resolver.machine.assembly.bundles?.boundary;
    if (!boundary) return start;
    const size = this.firstBundles.get(code) ?? code.size;
    return (start % boundary) + size > boundary ? alignUp(start, boundary) : start;
  }

  /** Whether anything changed. Problems wait until the addresses are final, when they are found again. */
  private resize(item: Item, section: InputSection, onlyGrow: boolean): boolean {
    const { resolver } = this;
    const { size } = item;
    if (item.kind === 'code') {
      if (!item.settled) item.size = Math.max(this.sizeOfCode(item), onlyGrow ? size : 0);
    } else if (item.kind === 'origin') {
      const { value } = item;
      ignoreProblem(() => {
        const target = resolver.value(item, item.target, item.address);
        item.value = Number(integerOf(target)) - (item.absolute || target.addresses !== 1 ? 0 : section.address);
      });
      return item.value !== value;
    } else if (item.kind === 'fill' && section.output) {
      const units = unitsOf(item.data, resolver.machine.spec.memories[section.output.spec.memory]);
      ignoreProblem(() => (item.size = this.count(item) * units));
    } else if (item.kind === 'leb128') ignoreProblem(() => (item.size = this.leb128(item).length));
    else if (item.kind === 'data' && section.output && this.mayUseOperators(item)) {
      // An operator may add to the table, which must be as long as it will be.
      const memory = resolver.machine.spec.memories[section.output.spec.memory];
      for (const value of Array.from(valuesOf(item, resolver.selector.language, memory)))
        if (typeof value !== 'number') ignoreProblem(() => resolver.value(item, value, item.address));
    }
    return item.size !== size;
  }

  private sizeOfCode(code: Code): number {
    const { selector } = this.resolver;
    selector.evaluator.unsettled = false;
    const parts = this.select(code);
    if (!Array.isArray(parts)) return code.size || selector.language.shortestInstruction;
    code.settled = !selector.evaluator.unsettled;
    const own = parts.length === 1 ? parts[0].pieces : parts.flatMap((part) => part.pieces);
    const fillers = selector.slotFillers(own, code.modes);
    if (this.resolver.machine.assembly.bundles?.boundary) {
      const second = own.findIndex((piece, index) => index > 0 && !piece.joined);
      if (second > 0 || fillers.length > 0)
        this.firstBundles.set(code, sizeOf(second > 0 ? own.slice(0, second) : own));
      else this.firstBundles.delete(code);
    }
    return sizeOf(own) + sizeOf(fillers);
  }

  private mayChange(item: Item): boolean {
    if (item.kind === 'data') return this.mayUseOperators(item);
    if (item.kind === 'code') return !item.settled;
    return item.kind === 'fill' || item.kind === 'origin' || item.kind === 'leb128';
  }

  /** A long statement is taken to, since searching it again for each of its items would be slow. */
  private mayUseOperators({ data, text }: Data): boolean {
    return data !== UNIT && this.operatorMarks.some((mark) => text.length > LONG_STATEMENT || text.includes(mark));
  }
}
