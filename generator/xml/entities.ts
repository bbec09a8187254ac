import type { Diagnostics, Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { MOST_BYTES, MOST_DEPTH, refuse, tooDeep } from '../description/limits.js';
import { Slice } from '../description/text.js';
import { EditedText } from './edited-text.js';
import { decodeReferences, standInFor } from './library.js';

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&(?:(#\d+|#x[\da-fA-F]+|[A-Za-z_][\w.-]*);)?/g;
const DOCTYPE_HEAD = /<!DOCTYPE\s+[^\s[>]+\s*(SYSTEM|PUBLIC)?/y;
const DECLARATION = /\s+|\[|<!--[^]*?-->|<!ENTITY\s+([A-Za-z_][\w.-]*)\s+(?:"([^"]*)"|'([^']*)')\s*>/dy;
const DOCTYPE_END = /\]?\s*>/y;
const BARE_AMPERSAND = 'a bare `&` is not allowed in XML: write `&amp;`, or wrap the text in `<![CDATA[ … ]]>`';

/** An `&`, and the name and `;` that should follow it. */
export interface Reference {
  /** Empty after a bare `&`. */
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

interface Declaration {
  readonly start: number;
  readonly literal: Text;
}

export function* referencesIn(text: string, offset = 0): Generator<Reference> {
  if (!text.includes('&')) return;
  for (const { 0: found, 1: name = '', index } of text.matchAll(REFERENCE))
    yield { name, start: offset + index, end: offset + index + found.length };
}

function characterOf(name: string): string | undefined {
  const code = name.startsWith('#') ? Number(name[1] === 'x' ? `0${name.slice(1)}` : name.slice(1)) : 0;
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

/** The entities of one file: where they are declared, and whether their uses are sound and within the limits. */
export class Entities {
  /** What each declared entity stands for when it is read as text. */
  readonly texts = new Map<string, string>();
  private readonly declared = new Map<string, Declaration>();
  /** The replacement text of each entity that has a `<` in it, or uses one that has. */
  private readonly markup = new Map<string, Text>();
  private readonly opened = new Set<string>();
  private expandedLength = 0;

  constructor(
    private readonly source: Text,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Returns the offset just past the DOCTYPE. */
  readDoctype(start: number): number {
    const text = this.source.value;
    DOCTYPE_HEAD.lastIndex = start;
    const head = DOCTYPE_HEAD.exec(text);
    if (!head || head[1]) this.refuse('external entities and DTDs are not allowed', this.source.placeAt(start));
    let at = (DECLARATION.lastIndex = start + head[0].length);
    for (let found; (found = DECLARATION.exec(text)); at = DECLARATION.lastIndex) {
      if (found[1]) this.declare(found[1], at, new Slice(this.source, ...(found.indices![2] ?? found.indices![3])));
    }
    DOCTYPE_END.lastIndex = at;
    if (!DOCTYPE_END.test(text)) {
      const message = 'a DOCTYPE may only declare entities with their text; external entities are not allowed';
      this.refuse(message, this.source.placeAt(at));
    }
    // An entity that is recursive or too large is refused even if nothing uses it.
    for (const name of this.declared.keys()) this.resolve(name);
    return DOCTYPE_END.lastIndex;
  }

  /** The text that a reference stands for, if it is a sound one. */
  textOf(name: string): string | undefined {
    return characterOf(name) ?? PREDEFINED.get(name) ?? this.texts.get(name);
  }

  markupOf(name: string): Text | undefined {
    return this.markup.get(name);
  }

  /** Readies a reference to be read as text by the parser. Tells whether it is a sound one. */
  useAsText(reference: Reference, user: EditedText): boolean {
    const text = this.textOf(reference.name);
    if (text === undefined) return false;
    this.spend(text.length, () => user.original.placeAt(reference.start));
    const standIn = standInFor(reference.name, text);
    if (standIn !== undefined) user.replace(reference.start, reference.end, standIn);
    return true;
  }

  spend(characters: number, where: () => Place): void {
    if ((this.expandedLength += characters) > MOST_BYTES)
      this.refuse('entities expand past the limit of 16 MiB', where());
  }

  private declare(name: string, start: number, literal: Text): void {
    if (PREDEFINED.has(name)) return;
    const earlier = this.declared.get(name);
    if (earlier) {
      const message = `the entity \`${name}\` is declared twice; this one counts, but other XML tools take the first`;
      const note = { message: 'first declared here', place: this.source.placeAt(earlier.start) };
      this.diagnostics.warning(message, this.source.placeAt(start), note);
    }
    this.declared.set(name, { start, literal });
  }

  private resolve(name: string): void {
    const declaration = this.declared.get(name);
    if (!declaration || this.texts.has(name)) return;
    const place = (): Place => this.source.placeAt(declaration.start);
    if (this.opened.has(name)) this.refuse(`the entity \`${name}\` is recursive, which is not allowed`, place());
    if (this.opened.size >= MOST_DEPTH) this.refuse(tooDeep('entities'), place());
    this.opened.add(name);
    const replacement = this.replacementText(declaration.literal);
    const asText = new EditedText(replacement);
    const used = new Map<string, string>();
    let mayHoldMarkup = replacement.value.includes('<');
    for (const reference of referencesIn(replacement.value)) {
      this.resolve(reference.name);
      this.useAsText(reference, asText);
      if (this.texts.has(reference.name)) used.set(reference.name, this.texts.get(reference.name)!);
      mayHoldMarkup ||= this.markup.has(reference.name);
    }
    this.texts.set(name, decodeReferences(asText.result.value, used));
    if (mayHoldMarkup) this.markup.set(name, replacement);
    this.opened.delete(name);
  }

  /** XML replaces character numbers when an entity is declared, and other references when it is used. */
  private replacementText(literal: Text): Text {
    const edited = new EditedText(literal);
    for (const reference of referencesIn(literal.value)) {
      const { name, start, end } = reference;
      const character = characterOf(name);
      if (character !== undefined) edited.replace(start, end, character);
      else if (!this.declared.has(name) && !PREDEFINED.has(name)) reportReference(reference, literal, this.diagnostics);
    }
    return edited.result;
  }

  private refuse(message: string, place: Place): never {
    return refuse(this.diagnostics, message, place);
  }
}

/** Explains a reference that stands for nothing. */
export function reportReference({ name, start }: Reference, user: Text, diagnostics: Diagnostics): void {
  const message = name.startsWith('#') ? `\`&${name};\` is not a character that XML allows` : BARE_AMPERSAND;
  const notes = /^\w/.test(name) ? [{ message: `this file declares no entity \`${name}\`` }] : [];
  diagnostics.error(message, user.placeAt(start), ...notes);
}
