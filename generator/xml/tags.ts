// Finds where the parts of tags and sections lie, since the parser tells only where elements start and end.

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_.:-]*`;
const TAG_NAME = new RegExp(`<(${NAME})`, 'uy');
const ATTRIBUTE = new RegExp(String.raw`\s+(${NAME})\s*=\s*(?:"([^"]*)"|'([^']*)')`, 'uy');
const TAG_END = /\s*(\/?)>/y;
const END_TAG = new RegExp(String.raw`</(${NAME})\s*>`, 'uy');
const BROKEN_ATTRIBUTE = new RegExp(String.raw`(\s*)(${NAME})\s*=\s*(["'])?`, 'uy');

export interface AttributeExtent {
  readonly name: string;
  readonly nameStart: number;
  readonly valueStart: number;
  readonly valueEnd: number;
}

export interface StartTag {
  readonly name: string;
  readonly attributes: readonly AttributeExtent[];
  /** Just past the `>`; or, if the tag is not `complete`, past its last good attribute. */
  readonly end: number;
  readonly complete: boolean;
  readonly empty: boolean;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function startTagAt(text: string, start: number): StartTag | undefined {
  const name = matchAt(TAG_NAME, text, start)?.[1];
  if (name === undefined) return undefined;
  const attributes = [];
  let end = start + 1 + name.length;
  for (let found; (found = matchAt(ATTRIBUTE, text, end));) {
    const nameStart = end + found[0].indexOf(found[1]);
    end += found[0].length;
    const valueEnd = end - 1;
    attributes.push({ name: found[1], nameStart, valueStart: valueEnd - (found[2] ?? found[3]).length, valueEnd });
  }
  const close = matchAt(TAG_END, text, end);
  return { name, attributes, end: end + (close?.[0].length ?? 0), complete: close !== null, empty: close?.[1] === '/' };
}

export function endTagAt(text: string, start: number): { name: string; end: number } | undefined {
  const found = matchAt(END_TAG, text, start);
  return found ? { name: found[1], end: start + found[0].length } : undefined;
}

export function withoutNamespace(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1);
}

/** What is wrong with a tag that is not complete. There is no answer if it could be a comparison in a fragment. */
export function explainBrokenTag(text: string, tag: StartTag): { message: string; at: number } | undefined {
  const found = matchAt(BROKEN_ATTRIBUTE, text, tag.end);
  const last = tag.attributes.at(-1);
  if (last && /[<>]\s|=$/.test(text.slice(last.valueStart, last.valueEnd)))
    return { message: `the value of \`${last.name}\` seems to lack its closing quote`, at: last.nameStart };
  if (found && (last || found[1] !== '')) {
    const [, space, name, quote] = found;
    const problem = !quote ? 'needs quotes around its value' : space ? 'has no closing quote' : 'needs a space first';
    return { message: `the attribute \`${name}\` ${problem}`, at: tag.end + space.length };
  }
  return last && unfinished(tag);
}

export function unfinished(tag: StartTag): { message: string; at: number } {
  return { message: `expected \`name="value"\`, \`>\` or \`/>\` in the tag <${tag.name}>`, at: tag.end };
}

export const CDATA_OPENER = '<![CDATA[';

const SECTIONS = [
  { opener: '<!--', closer: '-->', what: 'comment' },
  { opener: CDATA_OPENER, closer: ']]>', what: 'CDATA section' },
  { opener: '<?', closer: '?>', what: 'processing instruction' },
] as const;

export type Section = (typeof SECTIONS)[number] & {
  /** Undefined if it is never closed. */
  readonly end?: number;
};

/** The comment, CDATA section or processing instruction at `at`. */
export function sectionAt(text: string, at: number): Section | undefined {
  const section = SECTIONS.find(({ opener }) => text.startsWith(opener, at));
  if (!section) return undefined;
  const close = text.indexOf(section.closer, at + section.opener.length);
  return { ...section, end: close < 0 ? undefined : close + section.closer.length };
}
