import type { DataSpec } from '../../contract/assembly-spec.js';
import type { MemorySpec } from '../../contract/spec.js';
import { impliedOperand, type Operand } from './arguments.js';
import { walk } from './expression.js';
import {
  BaseItem,
  Code,
  Counter,
  Data,
  Label,
  type DataValues,
  type Details,
  type Item,
  type ItemContext,
} from './items.js';
import type { SymbolResolver } from './symbol-resolver.js';
import { Problem, quote } from './problem.js';
import type { InputSection } from './sections.js';
import type { Occurrence } from './source.js';
import type { Equate, FileScope } from './symbols.js';

/** A value that was needed while the source was read, and that depended on addresses which were not final then. */
export interface EarlyValue {
  readonly equate: Equate;
  readonly number: bigint;
}

/** Ends a rehearsal when a condition or count depends on a label, since a rehearsal lays nothing out. */
export class NeedsAddresses extends Error {}

/** Adds the items and symbols of one file to the program. */
export class FileAssembler {
  /** The statement that is being read. */
  occurrence!: Occurrence;
  section: InputSection;
  previous: InputSection;
  readonly savedSections: (readonly [InputSection, InputSection])[] = [];
  /** Cleared by `.align 0`. */
  alignsData = true;
  /** In a rehearsal, this stands for every label. */
  private anyLabel?: Label;
  private context?: ItemContext;
  /** What the section's end is sure to be a multiple of, after data that aligned itself; or 0. */
  private alignedTo = 0;
  /** The first and last statement of the bundle that `||` would join. */
  private bundle?: { readonly first: Code; last: Code; count: number };

  constructor(
    readonly resolver: SymbolResolver,
    readonly scope: FileScope,
    private readonly earlyValues: EarlyValue[],
    /** It only counts statements (see `readSources`), so it keeps symbols for conditions to test, and no items. */
    readonly rehearsal: boolean,
  ) {
    this.section = this.previous = resolver.sections.open(scope, '.text');
  }

  get memory(): MemorySpec {
    const { spec } = this.resolver.machine;
    return spec.memories[this.section.output?.spec.memory ?? spec.dataMemory];
  }

  switchTo(section: InputSection): void {
    [this.previous, this.section, this.bundle] = [this.section, section, undefined];
    this.alignsData = true;
    this.alignedTo = 0;
  }

  add(details: Details, size = 0, section = this.section): void {
    this.append(Object.assign(new BaseItem(this.contextFor(section), this.occurrence), details, { size }), section);
    this.alignedTo = 0;
  }

  /** See `Data` for `values`. */
  data(spec: DataSpec, values: DataValues | number, size: number): void {
    this.append(new Data(this.contextFor(this.section), this.occurrence, spec, values, size), this.section);
    if (this.alignedTo > 0 && size % this.alignedTo !== 0) this.alignedTo = 0;
  }

  counter(name: string): void {
    this.append(new Counter(this.contextFor(this.section), this.occurrence, name), this.section);
  }

  label(name: string): void {
    if (!this.rehearsal) this.scope.define(name, this.mark(name), true);
    else this.scope.redefine(name, (this.anyLabel ??= this.mark(name)));
  }

  assign(name: string, operand: Operand, once: boolean): void {
    const equate = this.equate(operand);
    if (this.rehearsal) this.scope.redefine(name, equate);
    else this.scope.define(name, equate, once);
  }

  /** Before data that aligns itself. */
  alignData(boundary: number): void {
    if (!this.alignsData || this.alignedTo === boundary) return;
    this.align(boundary, { takesLabels: true });
    this.alignedTo = boundary;
  }

  align(
    boundary: number,
    options: { fill?: Operand; most?: number; takesLabels?: boolean },
    section = this.section,
  ): void {
    if (!section.moved) section.align = Math.max(section.align, boundary);
    if (boundary > 1) this.add({ kind: 'align', boundary, takesLabels: false, ...options }, 0, section);
  }

  /** Zeros with a label, in another section. */
  reserve(name: string, size: number, boundary: number, section: InputSection): Label {
    const count = impliedOperand(BigInt(size));
    this.align(boundary, {}, section);
    const label = this.mark(name, section);
    this.add({ kind: 'fill', data: { name: '.space' }, count }, 0, section);
    return label;
  }

  /** `sharedText` is a copy of the statement's text that takes no more room to keep. */
  code(modes: number, joined: boolean, sharedText: string | undefined): void {
    const { spec, assembly } = this.resolver.machine;
    const code = new Code(this.contextFor(this.section, modes), this.occurrence, sharedText);
    const isDirective = this.occurrence.statement.text.startsWith('.');
    this.alignedTo = 0;
    if (this.section.output && this.section.output.spec.memory !== spec.codeMemory && !isDirective)
      throw new Problem(`section ${quote(this.section.name)} is in a memory that holds no code`, undefined, [
        { message: 'write `.text` first' },
      ]);
    if (!joined) {
      if (!isDirective && !this.section.moved && this.section.output?.spec.code)
        this.section.align = Math.max(this.section.align, this.resolver.selector.language.instructionAlignment);
      this.section.items.push(code);
      this.bundle = { first: code, last: code, count: 1 };
      return;
    }
    if (!this.bundle) throw new Problem('`||` must follow an instruction, with no label or directive between');
    // One instruction too many is enough for the bundle to be refused later, so any more are dropped.
    if (this.bundle.count++ > assembly.bundles!.size) return;
    this.bundle.last = this.bundle.last.joined = code;
  }

  /** Keeps an expression for later, with the address that `.` has now. */
  equate(operand: Operand): Equate {
    this.resolver.heap.keep(operand.end - operand.start);
    let usesHere = false;
    walk(operand.expression, (part) => (usesHere ||= part.op === 'name' && part.name === '.'));
    const { statement, frame, order } = this.occurrence;
    const equate: Equate = {
      kind: 'equate',
      statement,
      frame,
      order,
      operand,
      here: usesHere ? this.mark('') : undefined,
    };
    this.resolver.settleIfConstant(equate);
    if (!equate.known && !this.rehearsal) this.resolver.equates.push(equate);
    return equate;
  }

  /** The value of an expression that decides what is read next. */
  numberNow(operand: Operand): bigint {
    const equate = this.equate(operand);
    const isConstant = equate.known !== undefined;
    if (!isConstant && this.rehearsal) throw new NeedsAddresses();
    const { number, real } = this.resolver.valueOf(equate);
    if (real !== undefined) throw new Problem(`expected an integer, not the float ${real}`, operand);
    if (!isConstant) this.earlyValues.push({ equate, number });
    return number;
  }

  /** The same, for a size or a count. */
  countNow(operand: Operand, most = 2 ** 32): number {
    const number = this.numberNow(operand);
    if (number < 0n || number > most) throw new Problem(`this must be from 0 to ${most}, not ${number}`, operand);
    return Number(number);
  }

  private mark(name: string, section = this.section): Label {
    const label = new Label(this.contextFor(section), this.occurrence, name);
    this.append(label, section);
    return label;
  }

  private append(item: Item, section: InputSection): void {
    this.bundle = undefined;
    if (this.rehearsal) return;
    section.items.push(item);
    this.resolver.heap.keep(item.kind === 'fill' ? item.count.end - item.count.start : 0);
  }

  /** The last item's context, if it will do. Only code has `modes`. */
  private contextFor(section: InputSection, modes = this.context?.modes ?? 0): ItemContext {
    const { statement, frame } = this.occurrence;
    const { source, original } = statement;
    const last = this.context;
    const isSame = last?.frame === frame && last.section === section && last.modes === modes;
    if (isSame && last.source === source && last.original === original) return last;
    return (this.context = { source, original, frame, section, modes });
  }
}
