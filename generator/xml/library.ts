// How fast-xml-parser is called, and the few things that it must be spared.
import { XMLParser } from 'fast-xml-parser';

export const ATTRIBUTE_PREFIX = '@';
const TAG_PREFIX = '<';
const LONGEST_ENTITY_NAME = 32;
const EXTENT = XMLParser.getMetaDataSymbol() as symbol;

/** An element, a run of text, a CDATA section or a comment. An element has its children under its prefixed name. */
export interface ParsedNode {
  readonly '#text'?: string;
  readonly '#cdata'?: readonly [{ readonly '#text': string }];
  readonly '#comment'?: unknown;
  readonly ':@'?: Readonly<Record<string, string>>;
  readonly [tag: `${typeof TAG_PREFIX}${string}`]: readonly ParsedNode[];
  readonly [extent: symbol]: { readonly startIndex: number; readonly endIndex: number };
}

export interface ParsedElement {
  readonly tag: string;
  /** By prefixed name. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly ParsedNode[];
  readonly start: number;
  readonly end: number;
}

/** Namespace declarations and attributes such as `xsi:schemaLocation` are for other tools. */
export function isForeignAttribute(name: string): boolean {
  return name === 'xmlns' || name.includes(':');
}

/** Reads well-formed XML. `entities` has the text of each one that a DOCTYPE declared. */
export function parseNodes(xml: string, entities: ReadonlyMap<string, string>): ParsedNode[] {
  return new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: isForeignAttribute,
    cdataPropName: '#cdata',
    commentPropName: '#comment',
    trimValues: false,
    parseTagValue: false,
    jPath: false,
    // The prefixes keep names such as `constructor` from being refused. A tag may be transformed twice.
    attributeNamePrefix: ATTRIBUTE_PREFIX,
    transformTagName: (tag) => (tag.startsWith(TAG_PREFIX) ? tag : TAG_PREFIX + tag),
    // Its own reading of a DOCTYPE drops entities that use others. Those given here may hold anything.
    htmlEntities: Object.fromEntries(entities) as unknown as boolean,
    // The limits are checked beforehand, where the place is known.
    maxNestedTags: Infinity,
    processEntities: { maxTotalExpansions: Infinity, maxExpandedLength: Infinity },
  }).parse(xml) as ParsedNode[];
}

export function asElement(node: ParsedNode): ParsedElement | undefined {
  const key = Object.keys(node).find((name): name is `<${string}` => name.startsWith(TAG_PREFIX));
  if (key === undefined) return undefined;
  const { startIndex: start, endIndex: end } = node[EXTENT];
  return { tag: key.slice(TAG_PREFIX.length), attributes: node[':@'] ?? {}, children: node[key], start, end };
}

/** Replaces the references in some text that stands outside any document. */
export function decodeReferences(text: string, entities: ReadonlyMap<string, string>): string {
  if (!text.includes('&')) return text;
  const [node] = parseNodes(`<e text="${escape(text, /["\r]/g)}"/>`, entities);
  return node[':@']![`${ATTRIBUTE_PREFIX}text`];
}

/** What to write in place of a reference that the parser would skip for its length, or drop for its character. */
export function standInFor(name: string, value: string): string | undefined {
  const isDropped = name.startsWith('#') && /[^\t\n\r -\ud7ff\ue000-\u{10ffff}]/u.test(value);
  return isDropped || name.length > LONGEST_ENTITY_NAME ? escape(value, /[<&"'\r]/g) : undefined;
}

function escape(text: string, characters: RegExp): string {
  return text.replace(characters, (character) => `&#${character.charCodeAt(0)};`);
}
