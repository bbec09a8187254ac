import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { MOST_DEPTH, MOST_ELEMENTS, refuse, tooDeep, tooMany } from '../description/limits.js';
import { type FileText, Slice } from '../description/text.js';
import type { Entities } from './entities.js';

const MOST_ATTRIBUTES = 1000;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_.:-]*`;
const TAG_NAME = new RegExp(`<(${NAME})`, 'uy');
const ATTRIBUTE = new RegExp(String.raw`\s+(${NAME})\s*=\s*(?:"([^"]*)"|'([^']*)')`, 'uy');
const TAG_END = /\s*(\/?)>/y;
const END_TAG = new RegExp(String.raw`</(${NAME})\s*>`, 'uy');
const BROKEN_ATTRIBUTE = new RegExp(String.raw`(\s*)(${NAME})\s*=\s*(["'])?`, 'uy');
const BARE_LESS_THAN = 'a bare `<` is not allowed in XML: write `&lt;`';
const BARE_IN_TEXT = `${BARE_LESS_THAN}, or wrap the text in \`<![CDATA[ … ]]>\``;

export interface StartTag {
  readonly name: string;
  readonly attributes: readonly { readonly name: string; readonly nameStart: number; readonly value: Slice }[];
  /** Just past the `>`; or, if the tag is not `complete`, past its last good attribute. */
  readonly end: number;
  readonly complete: boolean;
  readonly empty: boolean;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function readStartTag(source: FileText, start: number): StartTag | undefined {
  const name = matchAt(TAG_NAME, source.value, start)?.[1];
  if (name === undefined) return undefined;
  const attributes = [];
  let end = start + 1 + name.length;
  for (let found; (found = matchAt(ATTRIBUTE, source.value, end));) {
    const nameStart = end + found[0].indexOf(found[1]);
    end += found[0].length;
    const value = new Slice(source, end - 1 - (found[2] ?? found[3]).length, end - 1);
    attributes.push({ name: found[1], nameStart, value });
  }
  const close = matchAt(TAG_END, source.value, end);
  return { name, attributes, end: end + (close?.[0].length ?? 0), complete: close !== null, empty: close?.[1] === '/' };
}

const SECTIONS = [
  { opener: '<!--', closer: '-->', what: 'comment' },
  { opener: '<![CDATA[', closer: ']]>', what: 'CDATA section' },
  { opener: '<?', closer: '?>', what: 'processing instruction' },
];

/** The comment, CDATA section or processing instruction at `at`. Its `end` is undefined if it is never closed. */
export function sectionAt(text: string, at: number): { what: string; closer: string; end?: number } | undefined {
  const section = SECTIONS.find(({ opener }) => text.startsWith(opener, at));
  if (!section) return undefined;
  const close = text.indexOf(section.closer, at + section.opener.length);
  return { ...section, end: close < 0 ? undefined : close + section.closer.length };
}

/**
 * Checks that a file is well formed, which fast-xml-parser takes on trust. A bare `<` is reported and reading goes on.
 * The result is the file's skeleton: its tags, at their own offsets, with spaces for everything else.
 */
export class MarkupChecker {
  private readonly open: { name: string; start: number }[] = [];
  private readonly skeleton: string[] = [];
  private skeletonLength = 0;
  private elements = 0;

  constructor(
    private readonly source: FileText,
    private readonly entities: Entities,
    private readonly diagnostics: Diagnostics,
  ) {}

  check(): string {
    const text = this.source.value;
    for (let at = 0; at < text.length;) {
      const next = text.indexOf('<', at);
      const stray = this.open.length === 0 ? text.slice(at, next < 0 ? undefined : next).search(/\S/) : -1;
      if (stray >= 0) this.refuse('text outside the root element; a description is XML, in one <machine>', at + stray);
      if (next < 0) break;
      at = this.checkMarkup(next);
    }
    const unclosed = this.open.at(-1);
    if (unclosed) this.refuse(`<${unclosed.name}> is never closed: add </${unclosed.name}>`, unclosed.start);
    if (this.elements === 0) this.refuse('the file is empty; a description is XML, in one <machine>', 0);
    return this.skeleton.join('');
  }

  private checkMarkup(at: number): number {
    const text = this.source.value;
    const section = sectionAt(text, at);
    if (section) return section.end ?? this.refuse(`this ${section.what} has no \`${section.closer}\``, at);
    if (this.elements === 0 && text.startsWith('<!DOCTYPE', at)) return this.entities.readDoctype(at);
    if (text[at + 1] === '/') return this.checkEndTag(at);
    const tag = readStartTag(this.source, at);
    if (tag?.complete) return this.checkStartTag(tag, at);
    if (tag) this.explainBrokenTag(tag);
    this.diagnostics.error(BARE_IN_TEXT, this.source.placeAt(at));
    return at + 1;
  }

  private checkStartTag(tag: StartTag, at: number): number {
    if (this.elements > 0 && this.open.length === 0) this.refuse('a file has only one root element', at);
    if (this.open.length >= MOST_DEPTH) this.refuse(tooDeep('elements'), at);
    if (tag.attributes.length > MOST_ATTRIBUTES)
      this.refuse(`this element has more than the limit of ${MOST_ATTRIBUTES} attributes`, at);
    if (++this.elements > MOST_ELEMENTS) this.refuse(tooMany('elements', MOST_ELEMENTS), at);
    for (const { value } of tag.attributes) {
      const bare = value.value.indexOf('<');
      if (bare >= 0) this.diagnostics.error(BARE_LESS_THAN, value.placeAt(bare));
    }
    if (!tag.empty) this.open.push({ name: tag.name, start: at });
    this.keep(at, '<e'.padEnd(tag.end - at - (tag.empty ? 2 : 1)) + (tag.empty ? '/>' : '>'));
    return tag.end;
  }

  /** Returns only if the tag looks more like a comparison in a fragment. */
  private explainBrokenTag(tag: StartTag): void {
    const found = matchAt(BROKEN_ATTRIBUTE, this.source.value, tag.end);
    const last = tag.attributes.at(-1);
    if (last?.value.value.match(/[<>]\s|=$/))
      this.refuse(`the value of \`${last.name}\` seems to lack its closing quote`, last.nameStart);
    if (found && (last || found[1] !== '')) {
      const [, space, name, quote] = found;
      const problem = !quote ? 'needs quotes around its value' : space ? 'has no closing quote' : 'needs a space first';
      this.refuse(`the attribute \`${name}\` ${problem}`, tag.end + space.length);
    }
    if (last || this.open.length === 0)
      this.refuse(`expected \`name="value"\`, \`>\` or \`/>\` in the tag <${tag.name}>`, tag.end);
  }

  private checkEndTag(at: number): number {
    const found = matchAt(END_TAG, this.source.value, at) ?? this.refuse('expected an end tag: `</name>`', at);
    const opened = this.open.pop() ?? this.refuse(`</${found[1]}> closes nothing`, at);
    if (opened.name !== found[1]) {
      this.diagnostics.error(`expected </${opened.name}>, not </${found[1]}>`, this.source.placeAt(at), {
        message: `<${opened.name}> opens here; if this \`<\` is an operator, write \`&lt;\``,
        place: this.source.placeAt(opened.start),
      });
      this.diagnostics.throwIfErrors();
    }
    this.keep(at, '</e'.padEnd(found[0].length - 1) + '>');
    return at + found[0].length;
  }

  // The parser copies text a character at a time, but skips a comment at once.
  private keep(at: number, tag: string): void {
    const gap = at - this.skeletonLength;
    this.skeleton.push(gap < 8 ? ' '.repeat(gap) : `<!--${' '.repeat(gap - 7)}-->`, tag);
    this.skeletonLength = at + tag.length;
  }

  private refuse(message: string, at: number): never {
    return refuse(this.diagnostics, message, this.source.placeAt(at));
  }
}
