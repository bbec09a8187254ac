import type { Diagnostics, Note, Place } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import { field, required, words } from '../description/read.js';
import { concatenate, Replacement } from '../description/text.js';
import type { ElementType } from '../schema/elements.js';
import { copyOf, executeOf, partsOf } from './copy.js';
import { hasSyntax, keyOf, matches, namesOf, withoutNames } from './names.js';

export interface MergeContext {
  readonly diagnostics: Diagnostics;
  /** Counts work towards the limit on a description's size. */
  readonly spend: (nodes: number, where: () => Place) => void;
}

/** The position of one of the base's elements. */
interface Slot {
  /** Absent once it is removed or replaced. */
  element?: Element;
  readonly replacements: Element[];
}

interface Found {
  readonly slot: Slot;
  readonly key: string;
}

/** The key of an element that has no name. */
const NAMELESS = '';
/** An attribute that may also be written as a child of another name. */
const CHILD_FOR: Readonly<Record<string, string>> = { at: 'timing' };

/** Applies the children of a variant's element to those of the base's. */
export class Merger {
  private readonly slots: Slot[];
  /** By tag, then key. */
  private readonly index = new Map<string, Map<string, Slot[]>>();

  constructor(
    private readonly base: Element,
    private readonly type: ElementType,
    private readonly context: MergeContext,
  ) {
    this.slots = partsOf(base).map((element) => {
      const slot = { element, replacements: [] };
      const byKey = this.index.get(element.name) ?? new Map<string, Slot[]>();
      this.index.set(element.name, byKey);
      for (const key of this.keysOf(element)) {
        if (!byKey.get(key)?.push(slot)) byKey.set(key, [slot]);
      }
      return slot;
    });
  }

  /** Removes first, then replaces, amends in the order written, and adds. */
  merge(parts: readonly Element[]): Element[] {
    const own = parts.filter(({ name }) => name !== 'remove');
    for (const removal of parts) if (removal.name === 'remove') this.remove(removal);
    const wanting = (intent: Element['intent']): Element[] => own.filter((each) => this.intentOf(each) === intent);
    const [replacements, amendments] = [wanting('replace'), wanting('amend')];
    // Several forms of an instruction may replace one, so all are looked up before any goes.
    const targets = replacements.map((element) => this.targetsOf(element, 'replace'));
    replacements.forEach((element, i) => {
      for (const found of targets[i]) this.drop(found);
      targets[i].at(0)?.slot.replacements.push(copyOf(element));
    });
    for (const amendment of amendments) {
      const slots = new Set(this.targetsOf(amendment, 'amend').map(({ slot }) => slot));
      for (const slot of slots) slot.element = this.amended(slot.element!, amendment);
    }
    const decided = new Set([...replacements, ...amendments]);
    const added = own.filter((element) => !decided.has(element) && this.mayAdd(element));
    return [
      ...this.slots.flatMap(({ element, replacements }) => [...replacements, ...(element ? [element] : [])]),
      ...added,
    ];
  }

  private typeOf({ name }: Element): ElementType {
    return this.type.children.get(name)!;
  }

  private keysOf(element: Element): string[] {
    const type = this.typeOf(element);
    const keys = namesOf(element, type).map((name) => keyOf(name, type));
    return keys.length > 0 && !type.once ? keys : [NAMELESS];
  }

  /** Inside an amendment, giving a child again that can stand only once, as a stage's `<hold>`, must mean to replace it. */
  private intentOf(element: Element): Element['intent'] {
    const { once, restatable } = this.typeOf(element);
    const isInBase = (): boolean => this.keysOf(element).some((key) => this.find(element.name, key, true).length > 0);
    const restates = this.type.key !== 'machine' && (once || restatable) && isInBase();
    return element.intent ?? (restates ? 'replace' : undefined);
  }

  /** What is left of the base's elements with this tag, and a name that fits the pattern. */
  private find(tag: string, pattern: string, isLiteral = false): Found[] {
    const byKey = this.index.get(tag) ?? new Map<string, Slot[]>();
    const isPattern = !isLiteral && pattern.includes('*');
    if (isPattern) this.context.spend(byKey.size >> 4, () => this.base.place);
    return (isPattern ? [...byKey.keys()].filter((key) => matches(pattern, key)) : [pattern])
      .flatMap((key) => byKey.get(key)?.map((slot) => ({ slot, key })) ?? [])
      .filter(({ slot, key }) => slot.element && this.keysOf(slot.element).includes(key));
  }

  private targetsOf(element: Element, verb: 'replace' | 'amend'): Found[] {
    const type = this.typeOf(element);
    return this.select(type, type.once ? [] : namesOf(element, type), verb, element);
  }

  /** With no names, it takes all of the type. A name that finds nothing is an error. */
  private select(type: ElementType, names: readonly Text[], verb: string, asker: Element): Found[] {
    const syntax = verb === 'remove' ? field(asker, 'syntax') : undefined;
    return (names.length > 0 ? names : [undefined]).flatMap((name) => {
      const named = this.find(type.tag, name ? keyOf(name, type) : '*', name && verb === 'replace');
      const found = named.filter(({ slot }) => hasSyntax(slot.element!, syntax));
      if (found.length > 0) return found;
      const what = `<${type.tag}>${name ? ` \`${name.value}\`` : ''}${named.length > 0 ? ' with this syntax' : ''}`;
      const known = this.find(type.tag, '*').map(({ key }) => key);
      const notes = name && named.length === 0 ? suggest(name.value, known) : [];
      this.reportMissing(`${what} to ${verb}`, name?.placeAt(0) ?? asker.place, notes);
      return [];
    });
  }

  private reportMissing(what: string, place: Place, notes: Note[]): void {
    // What is sought may have been left out for a mistake of its own.
    if (this.base.damaged) return;
    if (this.type.key !== 'machine') notes.push({ message: `in this <${this.type.tag}>`, place: this.base.place });
    this.context.diagnostics.error(`the base has no ${what}`, place, ...notes);
  }

  private remove(removal: Element): void {
    const tag = required(removal, 'element');
    const names = words(field(removal, 'name'));
    const type = this.type.children.get(tag.value);
    if (tag.value === 'include') this.removeIncludes(names, removal);
    else if (tag.value === 'parameter') this.context.diagnostics.error(PARAMETER_RULE, removal.place);
    else if (!type) {
      const notes = suggest(tag.value, this.type.children.keys());
      this.context.diagnostics.error(`<${this.type.tag}> never holds <${tag.value}>`, tag.placeAt(0), ...notes);
    } else {
      for (const found of this.select(type, names, 'remove', removal)) this.drop(found);
    }
  }

  private removeIncludes(files: readonly Text[], removal: Element): void {
    if (files.length === 0) this.context.diagnostics.error('give the `name` of the included file', removal.place);
    const originals = partsOf(this.base);
    for (const file of files) {
      this.context.spend(originals.length >> 4, () => removal.place);
      const slots = this.slots.filter((_, i) => originals[i].includes?.some((each) => matches(file.value, each)));
      for (const slot of slots) slot.element = undefined;
      if (slots.length > 0) continue;
      const known = new Set(originals.flatMap(({ includes = [] }) => includes));
      const notes = known.size > 0 ? [{ message: `it includes ${[...known].join(', ')}` }] : [];
      this.reportMissing(`<include> of \`${file.value}\` to remove`, file.placeAt(0), notes);
    }
  }

  private drop({ slot, key }: Found): void {
    slot.element &&= withoutNames(slot.element, this.typeOf(slot.element), (each) => each === key);
  }

  private amended(element: Element, amendment: Element): Element {
    const type = this.typeOf(element);
    this.context.spend(1 + element.children.length + amendment.children.length, () => amendment.place);
    // `execute` adds fragments, as its child form does.
    const executed = words(amendment.attributes.get('execute')).map(executeOf);
    const given = [...amendment.attributes].filter(
      ([name]) => name !== 'execute' && (type.once || name !== type.namedBy),
    );
    // Some things may be written as an attribute or as a child. The amendment's way of writing one drops the other.
    const childFor = (attribute: string): string => CHILD_FOR[attribute] ?? attribute;
    const isField = (tag: string): boolean => type.children.get(tag)?.once ?? false;
    const asChildren = new Set(amendment.children.map(({ name }) => name).filter(isField));
    const asAttributes = new Set(given.map(([name]) => childFor(name)).filter(isField));
    const dropped = [...element.attributes.keys()].filter((name) => asChildren.has(childFor(name)));
    const kept = element.children.filter(({ name }) => !asAttributes.has(name));
    const { text } = amendment;
    return copyOf(element, {
      attributes: Object.fromEntries([...dropped.map((name) => [name, undefined]), ...given]),
      children: new Merger(copyOf(element, { children: kept }), type, this.context).merge([
        ...executed,
        ...partsOf(amendment),
      ]),
      text: text.value.trim() === '' ? element.text : concatenate([element.text, new Replacement('\n', text, 0), text]),
      damaged: element.damaged || amendment.damaged,
    });
  }

  /** Reports an element that has the name of one of the base's, and does not say what it means by that. */
  private mayAdd(element: Element): boolean {
    const type = this.typeOf(element);
    const names = type.once ? [undefined] : namesOf(element, type);
    if (type.key === 'stall' || (element.intent === 'add' && !type.once)) return true;
    for (const name of names) {
      const [clash] = this.find(type.tag, name ? keyOf(name, type) : NAMELESS, true);
      if (!clash) continue;
      const what = `<${type.tag}>${name ? ` \`${name.value}\`` : ''}`;
      const hasForms = type.namedBy === 'mnemonic' || (this.type.key !== 'machine' && !type.once);
      const choices = `write replace="true" to replace it, or amend="true" to change it`;
      this.context.diagnostics.error(
        `the base already has the ${what}`,
        name?.placeAt(0) ?? element.place,
        { message: "the base's is here", place: clash.slot.element!.place },
        { message: hasForms ? `${choices}, or replace="false" to have both` : choices },
      );
      return false;
    }
    return true;
  }
}

export const PARAMETER_RULE =
  'a parameter is replaced or removed by its plain name, outside templates and outside any part or include with a condition';
