import { Diagnostics, InputError, type Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { MOST_DEPTH, MOST_ELEMENTS, refuse, tooDeep, tooMany } from '../description/limits.js';
import { Reached } from '../description/text.js';
import { DIRECTIVES } from '../schema/directives.js';
import { ELEMENT_TYPES } from '../schema/elements.js';
import { EditedText } from './edited-text.js';
import { type Entities, type Reference, referencesIn, reportReference } from './entities.js';
import { isForeignAttribute } from './library.js';
import {
  endTagAt,
  explainBrokenTag,
  sectionAt,
  type StartTag,
  startTagAt,
  unfinished,
  withoutNamespace,
} from './tags.js';

const MOST_ATTRIBUTES = 1000;
const EMPTY_COMMENT = '<!---->';
const BARE_LESS_THAN = 'a bare `<` is not allowed in XML: write `&lt;`';
const BARE_IN_TEXT = `${BARE_LESS_THAN}, or wrap the text in \`<![CDATA[ … ]]>\``;

const TEXT_TYPES = [...ELEMENT_TYPES.values()].filter(({ text }) => text);
const TEXT_HOLDERS = new Set(TEXT_TYPES.map(({ tag }) => tag));
const ALLOWED_IN_TEXT = new Set([...DIRECTIVES, ...TEXT_TYPES.flatMap(({ children }) => [...children.keys()])]);

/** Where an entity is used. */
interface EntityUse {
  readonly depth: number;
  readonly inText: boolean;
  readonly elementsSoFar: number;
}

/**
 * Checks that a file, or an entity in it, is well formed and within the limits: fast-xml-parser takes both on trust.
 * A bare `<` or `&` is reported and reading goes on.
 */
export class MarkupChecker {
  private readonly open: { name: string; start: number; inText: boolean }[] = [];
  private readonly edited: EditedText;
  private elements: number;

  constructor(
    private readonly source: Text,
    private readonly entities: Entities,
    private readonly diagnostics: Diagnostics,
    private readonly use?: EntityUse,
  ) {
    this.edited = new EditedText(source);
    this.elements = use?.elementsSoFar ?? 0;
  }

  /** Gives the text for the parser: the same, but with the markup of entities put in where they are used. */
  check(): Text {
    const text = this.source.value;
    for (let at = 0; at < text.length;) {
      const next = text.indexOf('<', at);
      this.checkText(text.slice(at, next < 0 ? undefined : next), at);
      if (next < 0) break;
      at = this.checkMarkup(next);
    }
    const unclosed = this.open.at(-1);
    if (unclosed) this.refuse(`<${unclosed.name}> is never closed: add </${unclosed.name}>`, unclosed.start);
    if (this.elements === 0) this.refuse('the file is empty; a description is XML, in one <machine>', 0);
    return this.edited.result;
  }

  private get depth(): number {
    return this.open.length + (this.use?.depth ?? 0);
  }

  /** Whether this is inside an element that holds text. */
  private get inText(): boolean {
    return (this.open.at(-1) ?? this.use)?.inText ?? false;
  }

  private checkText(text: string, start: number): void {
    const stray = this.depth === 0 ? text.search(/\S/) : -1;
    if (stray >= 0) this.refuse('text outside the root element; a description is XML, in one <machine>', start + stray);
    for (const reference of referencesIn(text, start)) {
      if (!this.includeMarkup(reference)) this.checkReference(reference);
    }
  }

  private checkReference(reference: Reference): void {
    if (!this.entities.useAsText(reference, this.edited)) reportReference(reference, this.source, this.diagnostics);
  }

  /** Tells whether the entity is markup. One such as `a < b`, or `<b>bold</b>` in a `<doc>`, is only text. */
  private includeMarkup({ name, start, end }: Reference): boolean {
    const markup = this.entities.markupOf(name);
    if (!markup) return false;
    this.entities.spend(markup.value.length, () => this.source.placeAt(start));
    const text = new Reached(markup, { message: `\`&${name};\` is used here`, text: this.source, offset: start });
    const use = { depth: this.depth, inText: this.inText, elementsSoFar: this.elements };
    const mayBeText = use.inText || !/^\s*[<&]/.test(markup.value);
    const diagnostics = mayBeText ? new Diagnostics() : this.diagnostics;
    const checker = new MarkupChecker(text, this.entities, diagnostics, use);
    try {
      const checked = checker.check();
      if (mayBeText && diagnostics.hasErrors) return false;
      this.edited.replace(start, end, checked);
    } catch (error) {
      if (mayBeText && error instanceof InputError && diagnostics.hasErrors) return false;
      throw error;
    }
    this.elements = checker.elements;
    return true;
  }

  private checkMarkup(at: number): number {
    const text = this.source.value;
    const section = sectionAt(text, at);
    if (section) {
      const end = section.end ?? this.refuse(`this ${section.what} has no \`${section.closer}\``, at);
      // These are for other tools, and a quote in one would mislead the parser.
      if (section.what === 'processing instruction') this.edited.replace(at, end, EMPTY_COMMENT);
      return end;
    }
    if (this.elements === 0 && text.startsWith('<!DOCTYPE', at)) {
      const end = this.entities.readDoctype(at);
      this.edited.replace(at, end, EMPTY_COMMENT);
      return end;
    }
    if (text[at + 1] === '/') return this.checkEndTag(at);
    const tag = startTagAt(text, at);
    if (tag?.complete) return this.checkStartTag(tag, at);
    const problem = tag && (explainBrokenTag(text, tag) ?? (this.depth === 0 && unfinished(tag)));
    if (problem) this.refuse(problem.message, problem.at);
    this.diagnostics.error(BARE_IN_TEXT, this.source.placeAt(at));
    this.edited.replace(at, at + 1, '&lt;');
    return at + 1;
  }

  private checkStartTag(tag: StartTag, at: number): number {
    const name = withoutNamespace(tag.name);
    if (this.elements > 0 && this.depth === 0) this.refuse('a file has only one root element', at);
    if (this.depth >= MOST_DEPTH) this.refuse(tooDeep('elements'), at);
    if (tag.attributes.length > MOST_ATTRIBUTES)
      this.refuse(`this element has more than the limit of ${MOST_ATTRIBUTES} attributes`, at);
    if (++this.elements > MOST_ELEMENTS) this.refuse(tooMany('elements', MOST_ELEMENTS), at);
    if (this.use?.inText && !ALLOWED_IN_TEXT.has(name)) this.refuse(`<${name}> cannot stand in text`, at);
    this.checkAttributes(tag);
    if (!tag.empty) this.open.push({ name: tag.name, start: at, inText: this.inText || TEXT_HOLDERS.has(name) });
    return tag.end;
  }

  private checkAttributes({ attributes }: StartTag): void {
    const seen = new Set<string>();
    const placeAt = (offset: number): Place => this.source.placeAt(offset);
    for (const { name, nameStart, valueStart, valueEnd } of attributes) {
      const value = this.source.value.slice(valueStart, valueEnd);
      if (value.includes('<')) this.diagnostics.error(BARE_LESS_THAN, placeAt(valueStart + value.indexOf('<')));
      if (isForeignAttribute(name)) continue;
      if (seen.has(name)) this.diagnostics.error(`the attribute \`${name}\` is given twice`, placeAt(nameStart));
      seen.add(name);
      for (const reference of referencesIn(value, valueStart)) this.checkReference(reference);
    }
  }

  private checkEndTag(at: number): number {
    const { name, end } = endTagAt(this.source.value, at) ?? this.refuse('expected an end tag: `</name>`', at);
    const opened = this.open.pop() ?? this.refuse(`</${name}> closes nothing`, at);
    if (opened.name !== name) {
      this.diagnostics.error(`expected </${opened.name}>, not </${name}>`, this.source.placeAt(at), {
        message: `<${opened.name}> opens here; if this \`<\` is an operator, write \`&lt;\``,
        place: this.source.placeAt(opened.start),
      });
      this.diagnostics.throwIfErrors();
    }
    return end;
  }

  private refuse(message: string, at: number): never {
    return refuse(this.diagnostics, message, this.source.placeAt(at));
  }
}
