import type { MemorySpec } from '../../contract/spec.js';
import { impliedOperand, type Operand } from './arguments.js';
import { walk } from './expression.js';
import type { Code, Item, Label, Unplaced } from './items.js';
import type { Linker } from './linker.js';
import { Problem, quote } from './problem.js';
import type { InputSection } from './sections.js';

import type { Site } from './source.js';
import type { Equate, FileScope, SymbolEntry } from './symbols.js';

/** A value that was needed while the source was read, and that depended on addresses which were not final then. */
export interface EarlyValue {
  readonly equate: Equate;
  readonly number: bigint;
}

/** Ends a rehearsal, which has no addresses to decide by. */
export class NeedsAddresses extends Error {}

/** Adds the items and symbols of one file to the program. */
export class Builder {
  /** The statement that is being read. */
  site!: Site;
  section: InputSection;
  previous: InputSection;
  readonly savedSections: (readonly [InputSection, InputSection])[] = [];
  /** Cleared by `.align 0`. */
  alignsData = true;
  /** In a rehearsal, this stands for every label. */
  private anyLabel?: SymbolEntry;
  /** The first and last statement of the bundle that `||` would join. */
  private bundle?: { readonly first: Code; last: Code; count: number };

  constructor(
    readonly linker: Linker,
    readonly scope: FileScope,
    private readonly earlyValues: EarlyValue[],
    /** Only what steers the reading is kept. */
    readonly rehearsal: boolean,
  ) {
    this.section = this.previous = linker.sections.open(scope, '.text');
  }

  get memory(): MemorySpec {
    const { spec } = this.linker.machine;
    return spec.memories[this.section.output?.spec.memory ?? spec.dataMemory];
  }

  switchTo(section: InputSection): void {
    [this.previous, this.section, this.bundle] = [this.section, section, undefined];
    this.alignsData = true;
  }

  add<Each extends Item>(item: Unplaced<Each>, size = 0, section = this.section): Each {
    const { statement, frame, order } = this.site;
    const placed = Object.assign(item, { statement, frame, order, address: 0, size }) as unknown as Each;
    if (!this.rehearsal) section.items.push(placed);
    this.bundle = undefined;
    return placed;
  }

  mark(name?: string, section = this.section): Label {
    return this.add<Label>({ kind: 'label', section, name }, 0, section);
  }

  label(name: string): void {
    if (!this.rehearsal) this.scope.define(name, this.mark(name), true);
    else this.scope.entries.set(name, (this.anyLabel ??= { name, definitions: [this.mark(name)] }));
  }

  assign(name: string, operand: Operand, once: boolean): void {
    const equate = this.equate(operand);
    if (this.rehearsal) this.scope.entries.set(name, { name, definitions: [equate] });
    else this.scope.define(name, equate, once);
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

  code(modes: number, joined: boolean): void {
    const { spec, assembly } = this.linker.machine;
    const { statement, frame, order } = this.site;
    const code: Code = {
      kind: 'code',
      statement,
      frame,
      order,
      address: 0,
      size: 0,
      modes,
      joined: undefined,
      settled: false,
    };
    const isDirective = statement.text.startsWith('.');
    if (this.section.output && this.section.output.spec.memory !== spec.codeMemory && !isDirective)
      throw new Problem(`section ${quote(this.section.name)} is in a memory that holds no code`, undefined, [
        { message: 'write `.text` first' },
      ]);
    if (!joined) {
      if (!isDirective && !this.section.moved && this.section.output?.spec.code)
        this.section.align = Math.max(this.section.align, this.linker.selector.language.instructionAlignment);
      this.section.items.push(code);
      this.bundle = { first: code, last: code, count: 1 };
      return;
    }
    if (!this.bundle) throw new Problem('`||` must follow an instruction, with no label or directive between');
    // Any that are left out make no difference, since the bundle is refused for its size.
    if (this.bundle.count++ > assembly.bundles!.size) return;
    this.bundle.last = this.bundle.last.joined = code;
  }

  /** Keeps an expression for later, with the address that `.` has now. */
  equate(operand: Operand): Equate {
    let usesHere = false;
    walk(operand.expression, (part) => (usesHere ||= part.op === 'name' && part.name === '.'));
    const { statement, frame, order } = this.site;
    const equate: Equate = {
      kind: 'equate',
      statement,
      frame,
      order,
      operand,
      here: usesHere ? this.mark() : undefined,
    };
    this.linker.settleIfConstant(equate);
    if (!equate.known && !this.rehearsal) this.linker.equates.push(equate);
    return equate;
  }

  /** The value of an expression that decides what is read next. */
  numberNow(operand: Operand): bigint {
    const equate = this.equate(operand);
    const isConstant = equate.known !== undefined;
    if (!isConstant && this.rehearsal) throw new NeedsAddresses();
    const { number, real } = this.linker.valueOf(equate);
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
}
