import { suggest } from '../../base/suggest.js';
import type { Machine } from '../../contract/machine.js';
import { impliedOperand, type Operand } from './arguments.js';
import { addressValue, constant, integerOf, type Linkage, type Value } from './evaluate.js';
import { walk } from './expression.js';
import { ignoreProblem, Problem, quote } from './problem.js';
import type { Report } from './report.js';
import { Sections, TABLE_SECTION, ZERO_SECTION } from './sections.js';
import { Selector } from './select.js';
import { placeOf, type Site, type SourceFile } from './source.js';
import { definedTwice, FileScope, isNumericLabel, type Definition, type Equate, type Found } from './symbols.js';

/** Symbols that C libraries expect, by the section whose start or end they mark. */
const BOUNDS = new Map<string, readonly [string, 'address' | 'end']>([
  ['_etext', ['.text', 'end']],
  ['_edata', [ZERO_SECTION, 'address']],
  ['__bss_start', [ZERO_SECTION, 'address']],
  ['_end', [ZERO_SECTION, 'end']],
]);

export class UndefinedSymbol extends Problem {}

/** Gives names their values, across all the files of a program. */
export class Linker implements Linkage {
  readonly sections: Sections;
  readonly selector: Selector;
  readonly scopes: FileScope[] = [];
  readonly globals = new Map<string, Found>();
  /** Those that need addresses, in order. */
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
  /** An operator looked for a use that was not there yet. */
  missedUse = false;
  private site!: Site;
  private layout = 0;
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
    this.layout++;
    this.uses.clear();
    this.table.clear();
  }

  /** From now on a missing symbol is a problem, so nothing worked out with a stand-in may be kept. */
  startWriting(): void {
    this.stage = 'writing';
    this.layout++;
    this.evaluateEquates();
  }

  /** In order, so that each finds those before it already worked out. Problems come up again where one is used. */
  evaluateEquates(): void {
    for (const equate of this.equates) ignoreProblem(() => this.valueOf(equate));
  }

  /** Names are looked up as seen from this statement. */
  visit(site: Site): void {
    this.site = site;
  }

  /** Sizes items in the middle of working out a value, and leaves that work as it was. */
  suspended(sizing: () => void): void {
    const { site, stage } = this;
    const { here } = this.selector.evaluator;
    this.stage = 'sizing';
    sizing();
    this.layout++;
    [this.site, this.stage, this.selector.evaluator.here] = [site, stage, here];
  }

  value(site: Site, { expression }: Operand, here: number): Value {
    this.site = site;
    this.selector.evaluator.here = here;
    return this.selector.evaluator.evaluate(expression);
  }

  integer(site: Site, operand: Operand, here: number): bigint {
    return integerOf(this.value(site, operand, here), operand);
  }

  /** Works out an equate at once if it needs no address, which keeps a long series of `.set n, n + 1` shallow. */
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
    const { scope } = this.site.frame;
    const own = scope.find(name, this.site.order);
    const found = own && own.entry.binding !== 'weak' ? own : (this.globals.get(name) ?? own);
    if (!found) return this.provided(name) ?? this.missing(name, offset, scope);
    const value = this.valueOf(found.definition);
    const { binding, common } = found.entry;
    return binding === 'global' || binding === 'weak' || (common && !binding) ? { ...value, global: true } : value;
  }

  valueOf(definition: Definition): Value {
    if (definition.kind === 'label') {
      if (this.stage === 'reading') this.placeEarly(definition);
      return { number: BigInt(definition.address), addresses: 1, label: definition };
    }
    const { known } = definition;
    if (known && (known.layout ?? this.layout) === this.layout) return known.value;
    const [{ site }, { evaluator }] = [this, this.selector];
    const { here } = evaluator;
    try {
      if (definition.busy) throw new Problem('this symbol is defined in terms of itself');
      definition.busy = true;
      const label = definition.here && this.valueOf(definition.here);
      const value = this.value(definition, definition.operand, Number(label?.number ?? 0));
      const based = label && value.addresses === 1 && !value.label ? { ...value, label: label.label } : value;
      definition.known = { value: based, layout: this.layout };
      return based;
    } catch (error) {
      if (error instanceof Problem) error.site ??= definition;
      throw error;
    } finally {
      definition.busy = false;
      [this.site, evaluator.here] = [site, here];
    }
  }

  /** Makes the table of global symbols, once every file is read. */
  joinFiles(report: Report): void {
    for (const entry of this.scopes.flatMap((scope) => [...scope.entries.values()])) {
      const definition = entry.definitions.at(-1);
      if (!definition || (entry.binding !== 'global' && entry.binding !== 'weak')) continue;
      const earlier = this.globals.get(entry.name);
      if (earlier?.entry.binding === 'global' && entry.binding === 'global')
        report.add(definition, definedTwice(entry.name, earlier.definition));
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
    if (symbol) return this.selector.evaluator.formula(symbol.formula, new Map());
    const bound = BOUNDS.get(name);
    return bound && addressValue(this.sections.named(bound[0])[bound[1]]);
  }

  private missing(name: string, offset: number, scope: FileScope): Value {
    const numeric = isNumericLabel(name);
    if (this.stage === 'reading')
      throw new Problem(`${quote(name)} must be defined before this line, which needs its value at once`, offset);
    if (!numeric && (this.allowUndefined || scope.entries.get(name)?.binding === 'weak')) {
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
    const hidden = this.scopes.map((other) => other.entries.get(name)?.definitions[0]).find(Boolean);
    if (hidden) return [{ message: 'another file defines it, but without `.globl`', place: placeOf(hidden) }];
    if (scope.entries.size + this.globals.size > 20_000) return [];
    const defined = [...scope.entries.values()].filter((entry) => entry.definitions.length > 0);
    return suggest(name, [...defined.map((entry) => entry.name), ...this.globals.keys()]);
  }

  /** A scope for a new file, with the symbols given on the command line. */
  addScope(source: SourceFile, defines: ReadonlyMap<string, bigint>): FileScope {
    const scope = new FileScope();
    const site = { statement: { source, offset: 0, text: '' }, frame: { scope, depth: 0 }, order: 0 };
    for (const [name, value] of defines) {
      const operand = impliedOperand(value);
      scope.define(name, { ...site, kind: 'equate', operand, known: { value: constant(value) } }, false);
    }
    this.scopes.push(scope);
    return scope;
  }
}
