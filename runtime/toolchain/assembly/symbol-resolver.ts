import { suggest } from '../../base/suggest.js';
import type { Machine } from '../../contract/machine.js';
import { impliedOperand, type Operand } from './arguments.js';
import { addressValue, constant, integerOf, type Linkage, type Value } from './evaluate.js';
import { walk } from './expression.js';
import { HeapWatch } from './heap-watch.js';
import { ignoreProblem, Problem, quote } from './problem.js';
import type { ProblemLog } from './problem-log.js';
import { Sections, TABLE_SECTION, ZERO_SECTION } from './sections.js';
import { Selector } from './select.js';
import { placeOf, type Occurrence, type SourceFile } from './source.js';
import { definedTwice, FileScope, isNumericLabel, type Definition, type Equate, type Found } from './symbols.js';

/** Symbols that C libraries expect, by the section whose start or end they mark. */
const BOUNDS = new Map<string, readonly [string, 'address' | 'end']>([
  ['_etext', ['.text', 'end']],
  ['_edata', [ZERO_SECTION, 'address']],
  ['__bss_start', [ZERO_SECTION, 'address']],
  ['_end', [ZERO_SECTION, 'end']],
]);

export class UndefinedSymbol extends Problem {}

/** An equate that is being worked out, and those it uses that have not been looked at yet. */
interface Pending {
  readonly equate: Equate;
  uses?: Equate[];
}

function circular(equate: Equate): Problem {
  return Object.assign(new Problem('this symbol is defined in terms of itself'), { occurrence: equate });
}

/** Holds the sections and symbols of all the files of a program, and gives names their values. */
export class SymbolResolver implements Linkage {
  readonly sections: Sections;
  readonly selector: Selector;
  readonly heap = new HeapWatch();
  /** The description's own symbols that the program has used. */
  readonly providedUsed = new Map<string, Value>();
  readonly scopes: FileScope[] = [];
  readonly globals = new Map<string, Found>();
  /** The equates that need addresses, in order. */
  readonly equates: Equate[] = [];
  /** The place of each value in the table of `entry(x)`. */
  readonly table = new Map<bigint, number>();
  /** Names that nothing defines, if the program may have them. */
  readonly undefinedNames = new Set<string>();
  /**
   * While `reading`, only what is already defined exists. While `sizing`, a missing symbol is taken to lie close by,
   * since it is reported when `writing`.
   */
  stage: 'reading' | 'sizing' | 'writing' = 'reading';
  /** Called while reading, before a label's address is used. */
  placeEarly: (definition: Definition) => void = () => undefined;
  /** An operator that pairs with another looked for it before it was evaluated. */
  missedUse = false;
  private occurrence!: Occurrence;
  /** Counts the layouts that have been tried. A value that depends on addresses holds for one of them. */
  private layout = 0;
  /** Kept so that each equate in a long chain need not find the same problem again. */
  private readonly failures = new Map<Equate, Problem>();
  private failuresAreStale = false;
  /** How many calls of `workOut` are open. */
  private workingOut = 0;
  private readonly uses = new Map<string, Value>();

  constructor(
    readonly machine: Machine,
    private readonly allowUndefined: boolean,
  ) {
    this.sections = new Sections(machine.spec, machine.assembly);
    this.selector = new Selector(machine, this);
  }

  /** The units that one word of the table takes. */
  get tableUnits(): number {
    const { unitBits } = this.machine.spec.memories[this.sections.named(TABLE_SECTION).spec.memory];
    return Math.ceil((this.selector.language.data.get('.word')!.bits ?? 1) / unitBits);
  }

  /** Forgets whatever was worked out from addresses. */
  moved(): void {
    this.forgetValues();
    this.uses.clear();
    this.table.clear();
  }

  /** From now on a missing symbol is an error, so values that used a made-up address for one are forgotten. */
  startWriting(): void {
    this.stage = 'writing';
    this.forgetValues();
    this.evaluateEquates();
  }

  /** A problem is ignored here, since it comes up again where the equate is used. */
  evaluateEquates(): void {
    for (const equate of this.equates) ignoreProblem(() => this.valueOf(equate));
  }

  /** Names are looked up as seen from this statement. */
  visit(occurrence: Occurrence): void {
    this.occurrence = occurrence;
  }

  /** Interrupts the value that is being worked out, to size some items. */
  suspended(sizing: () => void): void {
    const { occurrence, stage } = this;
    const { here } = this.selector.evaluator;
    this.stage = 'sizing';
    sizing();
    this.forgetValues();
    [this.occurrence, this.stage, this.selector.evaluator.here] = [occurrence, stage, here];
  }

  value(occurrence: Occurrence, { expression }: Operand, here: number): Value {
    this.occurrence = occurrence;
    this.selector.evaluator.here = here;
    return this.selector.evaluator.evaluate(expression);
  }

  integer(occurrence: Occurrence, operand: Operand, here: number): bigint {
    return integerOf(this.value(occurrence, operand, here), operand);
  }

  /** Works out an equate once and for all, if it needs no address. */
  settleIfConstant(equate: Equate): void {
    let isConstant = true;
    walk(equate.operand.expression, (part) => {
      const definition = part.op === 'name' && equate.frame.scope.find(part.name, equate.order)?.definition;
      const known = definition && definition.kind === 'equate' && definition.known;
      if (part.op === 'operator' || (part.op === 'name' && !(known && known.layout === undefined))) isConstant = false;
    });
    if (isConstant) equate.known = { value: this.value(equate, equate.operand, 0) };
  }

  symbol(name: string, offset: number): Value {
    const found = this.find(name, this.occurrence);
    if (!found) return this.provided(name) ?? this.missing(name, offset, this.occurrence.frame.scope);
    const value = this.valueOf(found.definition);
    const { binding, common } = found.entry;
    return binding === 'global' || binding === 'weak' || (common && !binding) ? { ...value, global: true } : value;
  }

  valueOf(definition: Definition): Value {
    if (definition.kind === 'label') {
      if (this.stage === 'reading') this.placeEarly(definition);
      return { number: BigInt(definition.address), addresses: 1, label: definition };
    }
    if (!this.isCurrent(definition)) this.workOut(definition);
    return definition.known!.value;
  }

  /** Makes the table of global symbols, once every file is read. */
  joinFiles(problems: ProblemLog): void {
    for (const entry of this.scopes.flatMap((scope) => [...scope.fullEntries()])) {
      const definition = entry.definitions.at(-1);
      if (!definition || (entry.binding !== 'global' && entry.binding !== 'weak')) continue;
      const earlier = this.globals.get(entry.name);
      if (earlier?.entry.binding === 'global' && entry.binding === 'global')
        problems.add(definition, definedTwice(entry.name, earlier.definition));
      else if (!earlier || (earlier.entry.binding === 'weak' && entry.binding === 'global'))
        this.globals.set(entry.name, { entry, definition });
    }
  }

  tableStart(): Value {
    return addressValue(this.sections.named(TABLE_SECTION).address);
  }

  tableEntry({ number }: Value): Value {
    if (!this.table.has(number)) this.table.set(number, this.table.size);
    return addressValue(this.sections.named(TABLE_SECTION).address + this.table.get(number)! * this.tableUnits);
  }

  noteUse(operator: string, address: number, value: Value): void {
    this.uses.set(operator + address, value);
    this.failuresAreStale = true;
  }

  findUse(operators: readonly string[], address: number): Value | undefined {
    const use = operators.map((operator) => this.uses.get(operator + address)).find(Boolean);
    this.missedUse ||= !use;
    return use;
  }

  /** The value of a symbol that the description or the assembler gives to programs that do not define it. */
  provided(name: string): Value | undefined {
    if (this.stage === 'reading') return undefined;
    const symbol = this.machine.assembly.symbols.find((own) => own.name === name);
    if (symbol) {
      const value = this.selector.evaluator.formula(symbol.formula, new Map());
      if (this.stage === 'writing') this.providedUsed.set(name, value);
      return value;
    }
    const bound = BOUNDS.get(name);
    return bound && addressValue(this.sections.named(bound[0])[bound[1]]);
  }

  private isCurrent({ known }: Equate): boolean {
    return known !== undefined && (known.layout ?? this.layout) === this.layout;
  }

  /** Works out the equates that `goal` uses and then itself, with no recursion, so that a chain may be of any length. */
  private workOut(goal: Equate): void {
    if (goal.busy) throw this.failures.get(goal) ?? circular(goal);
    if (this.workingOut++ === 0 && (this.failuresAreStale || this.stage === 'reading')) {
      if (this.failures.size > 0) this.failures.clear();
      this.failuresAreStale = false;
    }
    const pending: Pending[] = [{ equate: goal }];
    for (let top = pending.at(-1); top; top = pending.at(-1)) {
      const { equate } = top;
      if (!top.uses && (equate.busy || this.isCurrent(equate) || this.failures.has(equate))) {
        pending.pop();
        if (equate.busy) this.failCircle(equate, pending);
        continue;
      }
      equate.busy = true;
      const used = (top.uses ??= this.equatesUsedBy(equate)).pop();
      if (used) pending.push({ equate: used });
      else this.evaluateEquate(pending.pop()!.equate);
    }
    this.workingOut--;
    if (!this.isCurrent(goal)) throw this.failures.get(goal)!;
  }

  /** Each equate from `first` to the top of the stack is defined in terms of itself. */
  private failCircle(first: Equate, pending: readonly Pending[]): void {
    for (let index = pending.length - 1; index >= 0 && !this.failures.has(pending[index].equate); index--) {
      const { equate } = pending[index];
      this.failures.set(equate, circular(equate));
      if (equate === first) return;
    }
  }

  /** The last first. */
  private equatesUsedBy(equate: Equate): Equate[] {
    const used: Equate[] = [];
    walk(equate.operand.expression, (part) => {
      const definition = part.op === 'name' ? this.find(part.name, equate)?.definition : undefined;
      if (definition?.kind === 'equate') used.push(definition);
    });
    return used.reverse();
  }

  private evaluateEquate(equate: Equate): void {
    const [{ occurrence }, { evaluator }] = [this, this.selector];
    const { here } = evaluator;
    try {
      const label = equate.here && this.valueOf(equate.here);
      const value = this.value(equate, equate.operand, Number(label?.number ?? 0));
      const based = label && value.addresses === 1 && !value.label ? { ...value, label: label.label } : value;
      equate.known = { value: based, layout: this.layout };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      error.occurrence ??= equate;
      if (!this.failures.has(equate)) this.failures.set(equate, error);
    }
    equate.busy = false;
    [this.occurrence, evaluator.here] = [occurrence, here];
  }

  private find(name: string, { frame, order }: Occurrence): Found | undefined {
    const own = frame.scope.find(name, order);
    return own && own.entry.binding !== 'weak' ? own : (this.globals.get(name) ?? own);
  }

  private forgetValues(): void {
    this.layout++;
    this.failuresAreStale = true;
  }

  private missing(name: string, offset: number, scope: FileScope): Value {
    const numeric = isNumericLabel(name);
    if (this.stage === 'reading')
      throw new Problem(`${quote(name)} must be defined before this line, which needs its value at once`, offset);
    if (!numeric && (this.allowUndefined || scope.lookUp(name)?.binding === 'weak')) {
      if (this.allowUndefined) this.undefinedNames.add(name);
      return { ...addressValue(0), global: true };
    }
    if (this.stage === 'sizing') return addressValue(this.selector.evaluator.here);
    if (numeric) {
      const side = name.endsWith('b') ? 'before' : 'after';
      throw new Problem(`there is no label ${quote(`${name.slice(0, -1)}:`)} ${side} this line`, offset);
    }
    throw new UndefinedSymbol(`undefined symbol ${quote(name)}`, offset, this.hintsFor(name, scope));
  }

  private hintsFor(name: string, scope: FileScope): Problem['notes'] {
    const hidden = this.scopes.map((other) => other.lookUp(name)?.definitions[0]).find(Boolean);
    if (hidden) return [{ message: 'another file defines it, but without `.globl`', place: placeOf(hidden) }];
    if (scope.size + this.globals.size > 20_000) return [];
    const defined = [...scope.entries()].filter((entry) => entry.definitions.length > 0);
    return suggest(name, [...defined.map((entry) => entry.name), ...this.globals.keys()]);
  }

  /** A scope for a new file, with the symbols given on the command line. */
  addScope(source: SourceFile, defines: ReadonlyMap<string, bigint>): FileScope {
    const scope = new FileScope();
    const occurrence = { statement: { source, offset: 0, text: '' }, frame: { scope, depth: 0 }, order: 0 };
    for (const [name, value] of defines) {
      const operand = impliedOperand(value);
      scope.define(name, { ...occurrence, kind: 'equate', operand, known: { value: constant(value) } }, false);
    }
    this.scopes.push(scope);
    return scope;
  }
}
