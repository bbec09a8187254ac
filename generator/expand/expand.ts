import type { Diagnostics, Note } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import { MOST_DEPTH, MOST_ELEMENTS, MOST_INSTRUCTIONS, refuse, tooDeep, tooMany } from '../description/limits.js';
import type { Base, Constant } from '../description/model.js';
import { placeOf, required, words } from '../description/read.js';
import { DIRECTIVES } from '../schema/directives.js';
import { ELEMENT_TYPES, type ElementType } from '../schema/elements.js';
import { validateAttributes } from './validate.js';
import { concatenate, Reached } from '../description/text.js';
import type { XmlFiles } from '../xml/files.js';
import { isElement, type XmlElement } from '../xml/parse.js';
import { copyOf } from '../variants/copy.js';
import { extend, faultKindsIn } from '../variants/extend.js';
import type { MergeContext } from '../variants/merge.js';
import { DeclarationFinder, type Reader, type Written } from './declarations.js';
import { readIntent, reportStrayChange } from './intents.js';
import { type Generation, openLineage } from './lineage.js';
import { ExpandedElement } from './expanded-element.js';
import { Parameters, type Settings } from './parameters.js';
import { countRows, splitRows } from './rows.js';
import { Scope } from './scope.js';
import { Substituter } from './substitute.js';

export interface Expansion {
  readonly root: Element;
  readonly bases: readonly Base[];
  readonly parameters: ReadonlyMap<string, string | number>;
  readonly constants: ReadonlyMap<string, Constant>;
  /** Elements that were left out because of an error. What they would have declared is not missed aloud. */
  readonly rejected: readonly Element[];
}

/** The element that expanded content goes into. */
interface Parent {
  readonly element: ExpandedElement;
  readonly type: ElementType;
}

/** Turns files into one validated tree: parameters, includes, conditions, templates and `extends`. */
export class Expander {
  private readonly substituter: Substituter;
  private readonly parameters: Parameters;
  private readonly lineage: readonly Generation[];
  private readonly declarations: DeclarationFinder;
  private readonly rejected: Element[] = [];
  private readonly including = new Set<XmlElement>();
  /** The root of the variant that is being expanded, if it is one. */
  private variant?: Element;
  private depth = 0;
  private elements = 0;
  private instructions = 0;

  constructor(
    file: string,
    private readonly files: XmlFiles,
    settings: Settings,
    private readonly diagnostics: Diagnostics,
  ) {
    this.substituter = new Substituter(diagnostics);
    this.parameters = new Parameters(settings, diagnostics);
    this.lineage = openLineage(file, files, diagnostics);
    const reader: Reader = {
      keeps: (written, scope) => this.substituter.keeps(written, scope),
      openInclude: (written, scope) => this.openInclude(written, scope),
      read: (written, scope) => {
        const type = ELEMENT_TYPES.get(written.name)!;
        const element = this.open(written, type, scope);
        if (element) this.expandContent(written, { element, type }, scope);
        return element;
      },
    };
    this.declarations = new DeclarationFinder(this.lineage, this.parameters, reader, diagnostics);
  }

  expand(): Expansion {
    const { diagnostics, parameters, rejected } = this;
    this.declarations.findAll();
    parameters.reportUnknownSettings();
    const roots = this.lineage.map((generation, level) => this.expandMachine(generation, level > 0));
    const spend: MergeContext['spend'] = (nodes, where) => this.substituter.spend(nodes, 0, where);
    const merged = roots.reduce((base, variant) => extend(base, variant, { diagnostics, spend }));
    // After a change that went astray, the checks would only blame what the base says.
    if (roots.length > 1) diagnostics.throwIfErrors();
    const root = copyOf(merged, { children: [...merged.children, ...parameters.elements.values()] });
    const bases = roots
      .slice(0, -1)
      .map((base) => ({ name: required(base, 'name').value, faultKinds: faultKindsIn(base) }));
    return { root, bases: bases.reverse(), parameters: parameters.values, constants: parameters.constants, rejected };
  }

  private expandMachine({ written, scope }: Generation, isVariant: boolean): Element {
    const type = ELEMENT_TYPES.get('machine')!;
    const root = this.open(written, type, scope) ?? new ExpandedElement(written, undefined);
    this.variant = isVariant ? root : undefined;
    this.expandContent(written, { element: root, type }, scope);
    return root;
  }

  /** The element with its attributes, if they make sense, and no content yet. */
  private open(written: XmlElement, type: ElementType, scope: Scope): ExpandedElement | undefined {
    const element = new ExpandedElement(written, scope.step, scope.includes);
    this.substituter.spend(1 + written.attributes.length, 0, () => element.place);
    if (++this.elements > MOST_ELEMENTS) refuse(this.diagnostics, tooMany('elements', MOST_ELEMENTS), element.place);
    let complete = true;
    for (const { name, value } of written.attributes) {
      if (name === 'if') continue;
      // The columns are not known yet in the documentation of a template itself.
      const text = name === 'doc' && type.key === 'template' ? value : this.substituter.substitute(value, scope);
      if (text) element.attributes.set(name, text);
      else complete = false;
    }
    if (type.key !== 'machine' && !DIRECTIVES.includes(type.key)) readIntent(element, this.diagnostics);
    if (complete && validateAttributes(element, type, this.diagnostics)) return element;
    return void this.reject(element);
  }

  private reject(element: Element): void {
    this.substituter.spend(20, 0, () => element.place);
    this.rejected.push(element);
  }

  private expandContent(written: XmlElement, parent: Parent, scope: Scope): void {
    const isDirective = DIRECTIVES.includes(written.name);
    if (++this.depth > 2 * MOST_DEPTH + 2 || scope.depth > MOST_DEPTH) {
      const place = written.source.placeAt(written.start);
      refuse(this.diagnostics, tooDeep('elements, templates and includes'), place);
    }
    this.substituter.spend(written.content.length >> 3, 0, () => parent.element.place);
    for (const node of written.content) {
      if (!isElement(node)) this.addText(node, parent, scope);
      else if (isDirective && node.name === 'doc') continue;
      else if (written.name === 'template' && node.name === 'rows') continue;
      else if (!this.declarations.declared.has(node) && this.substituter.keeps(node, scope))
        this.expandElement(node, parent, scope);
    }
    this.depth--;
  }

  private addText(written: Text, { element, type }: Parent, scope: Scope): void {
    if (type.text) {
      const text = this.substituter.substitute(written, scope);
      if (text) element.addText(text);
      else element.damaged = true;
      return;
    }
    this.substituter.spend(0, written.value.length >> 4, () => element.place);
    const stray = written.value.search(/\S/);
    if (stray >= 0) {
      const notes = type.children.has('code') ? [{ message: 'a fragment goes inside <code>' }] : [];
      this.diagnostics.error(`<${type.tag}> holds no text`, written.placeAt(stray), ...notes);
    }
  }

  private expandElement(written: XmlElement, parent: Parent, scope: Scope): void {
    if (written.name === 'include') return this.expandInclude(written, parent, scope);
    if (written.name === 'template') return this.expandTemplate(written, parent, scope);
    if (written.name === 'rows')
      return this.diagnostics.error('<rows> stands directly in a <template>', written.source.placeAt(written.start));
    if (written.name === 'part') {
      if (this.open(written, ELEMENT_TYPES.get('part')!, scope)) this.expandContent(written, parent, scope);
      return;
    }
    const type = parent.type.children.get(written.name);
    if (!type || type.key === 'parameter')
      return this.reportMisplaced(new ExpandedElement(written, scope.step), parent);
    const element = this.open(written, type, scope);
    if (!element) return void (parent.element.damaged = true);
    const mayChange = parent.element === this.variant || parent.element.intent === 'amend';
    if (!mayChange && reportStrayChange(element, this.diagnostics)) return this.reject(element);
    if (type.key === 'instruction' && ++this.instructions > MOST_INSTRUCTIONS)
      refuse(this.diagnostics, tooMany('instructions', MOST_INSTRUCTIONS), element.place);
    const earlier = type.once && parent.element.children.find(({ name }) => name === element.name);
    if (earlier) {
      this.substituter.spend(parent.element.children.length, 0, () => element.place);
      const note = { message: 'the first is here', place: earlier.place };
      return this.diagnostics.error(`<${parent.type.tag}> holds only one <${type.tag}>`, element.place, note);
    }
    this.expandContent(written, { element, type }, scope);
    parent.element.children.push(element);
    if (element.damaged) parent.element.damaged = true;
  }

  private reportMisplaced(element: ExpandedElement, { element: holder, type: parent }: Parent): void {
    const { name, place } = element;
    for (const attribute of element.written.attributes) element.attributes.set(attribute.name, attribute.value);
    this.reject(element);
    holder.damaged = true;
    if (name === 'parameter')
      return this.diagnostics.error('a <parameter> stands directly in <machine> or <part>, outside templates', place);
    const homes = [...ELEMENT_TYPES.values()].filter(({ children }) => children.has(name));
    const list = (tags: Iterable<string>): string => [...new Set(tags)].map((tag) => `<${tag}>`).join(', ');
    const notes: Note[] = suggest(name, [...parent.children.keys(), ...DIRECTIVES]);
    if (homes.length > 0) notes.push({ message: `it belongs in ${list(homes.map(({ tag }) => tag))}` });
    if (parent.attributes.has(name)) notes.push({ message: `write it as an attribute: ${name}="…"` });
    if (notes.length === 0) notes.push({ message: `<${parent.tag}> may hold ${list(parent.children.keys())}` });
    const problem = homes.length > 0 ? `<${name}> cannot stand` : `unknown element <${name}>`;
    this.diagnostics.error(`${problem} in <${parent.tag}>`, place, ...notes);
  }

  private openInclude(written: XmlElement, scope: Scope): Written | undefined {
    const include = this.open(written, ELEMENT_TYPES.get('include')!, scope);
    if (!include) return undefined;
    const file = required(include, 'file');
    if (scope.depth >= MOST_DEPTH) refuse(this.diagnostics, tooDeep('includes'), include.place);
    const part = this.files.openBeside(written, file.value, file.placeAt(0));
    if (this.including.has(part)) refuse(this.diagnostics, `${file.value} includes itself`, file.placeAt(0));
    if (part.name !== 'part')
      refuse(this.diagnostics, `the root of an included file must be <part>, not <${part.name}>`, file.placeAt(0));
    return [
      part,
      new Scope(scope, { message: 'included from here', text: written.source, offset: written.start }, file.value),
    ];
  }

  private expandInclude(written: XmlElement, parent: Parent, scope: Scope): void {
    const [part, inner] = this.openInclude(written, scope) ?? [];
    if (!part || !inner || !this.substituter.keeps(part, inner)) return;
    this.including.add(part);
    this.expandElement(part, parent, inner);
    this.including.delete(part);
  }

  private expandTemplate(written: XmlElement, parent: Parent, scope: Scope): void {
    const template = this.open(written, ELEMENT_TYPES.get('template')!, scope);
    if (template) this.repeat(template, this.rowsOf(template, scope, 0), parent, scope);
  }

  private *rowsOf(template: ExpandedElement, scope: Scope, depth: number): Generator<Text[]> {
    const columns = columnsOf(template);
    const range = template.attributes.get('range');
    const tables = template.written.content.filter(isElement).filter(({ name }) => name === 'rows');
    if (range && columns.length !== 1)
      this.diagnostics.error('a template with a `range` has one column', placeOf(template, 'columns'));
    else if (range) yield* countRows(range, this.diagnostics);
    else if (tables.length === 0) this.diagnostics.error('a template needs <rows> or a `range`', template.place);
    for (const written of tables) {
      const table = this.substituter.keeps(written, scope) && this.open(written, ELEMENT_TYPES.get('rows')!, scope);
      if (!table) continue;
      if (table.attributes.has('template')) yield* this.borrowedRows(table, columns, scope, depth);
      const stray = written.content.filter(isElement).find(({ name }) => name !== 'doc');
      if (stray)
        this.diagnostics.error('<rows> holds only text; write `&lt;` for `<`', stray.source.placeAt(stray.start));
      const text = concatenate(written.content.flatMap((node) => (isElement(node) ? [] : node)));
      this.substituter.spend(0, text.value.length, () => table.place);
      yield* splitRows(scope.step ? new Reached(text, scope.step) : text, columns, this.diagnostics);
    }
  }

  private *borrowedRows(table: Element, columns: readonly string[], scope: Scope, depth: number): Generator<Text[]> {
    const name = required(table, 'template');
    const written = this.declarations.templates.get(name.value);
    if (!written) {
      const notes = suggest(name.value, this.declarations.templates.keys());
      this.reject(table);
      return this.diagnostics.error(`unknown template \`${name.value}\``, name.placeAt(0), ...notes);
    }
    if (depth >= MOST_DEPTH) refuse(this.diagnostics, tooDeep('templates'), table.place);
    const lender = this.open(written, ELEMENT_TYPES.get('template')!, scope);
    if (!lender) return;
    const theirs = columnsOf(lender);
    const byName = columns.every((column) => theirs.includes(column));
    if (!byName && theirs.length !== columns.length) {
      const message = `use only names from the columns of \`${name.value}\`, or as many columns as it has`;
      return this.diagnostics.error(message, name.placeAt(0), {
        message: 'they are',
        place: placeOf(lender, 'columns'),
      });
    }
    const positions = columns.map((column, i) => (byName ? theirs.indexOf(column) : i));
    for (const cells of this.rowsOf(lender, scope, depth + 1)) yield positions.map((position) => cells[position]);
  }

  private repeat(template: ExpandedElement, rows: Iterable<Text[]>, parent: Parent, scope: Scope): void {
    const columns = columnsOf(template);
    if (new Set(columns).size < columns.length)
      return this.diagnostics.error('two columns have the same name', placeOf(template, 'columns'));
    for (const cells of rows) {
      this.substituter.spend(cells.length, 0, () => template.place);
      const inner = new Scope(scope, { message: 'in this row of the template', text: cells[0], offset: 0 });
      const complete = cells.every((cell, i) => {
        const text = cell.value.includes('${') ? this.substituter.substitute(cell, inner) : cell;
        return text && inner.variables.set(columns[i], { text, isColumn: true });
      });
      if (complete) this.expandContent(template.written, parent, inner);
    }
  }
}

function columnsOf(template: Element): string[] {
  return words(template.attributes.get('columns')).map((column) => column.value);
}
