import type { Diagnostics, Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { type FileText, Slice } from '../description/text.js';
import { EditedText } from './edited-text.js';
import { Entities, referencesIn } from './entities.js';
import { asElement, ATTRIBUTE_PREFIX, type ParsedElement, parseNodes } from './library.js';
import { MarkupChecker } from './markup.js';
import { CDATA_OPENER, sectionAt, startTagAt, withoutNamespace } from './tags.js';

export interface XmlAttribute {
  readonly name: string;
  readonly nameStart: number;
  readonly value: Text;
}

/** An element as it is written, before anything is expanded. */
export interface XmlElement {
  readonly name: string;
  readonly file: string;
  /** The text of the file, in which `start` and `nameStart` count. */
  readonly source: Text;
  readonly start: number;
  readonly attributes: readonly XmlAttribute[];
  readonly content: readonly (XmlElement | Text)[];
}

export function isElement(node: XmlElement | Text): node is XmlElement {
  return 'content' in node;
}

export function attributeOf(element: XmlElement, name: string): Text | undefined {
  return element.attributes.find((attribute) => attribute.name === name)?.value;
}

/** A value from the parser. Its places are found when they are asked for, by lining it up with what was written. */
class ParsedText implements Text {
  private aligned?: Text;

  constructor(
    readonly value: string,
    private readonly document: XmlDocument,
    private readonly start: number,
    private readonly end: number,
  ) {}

  placeAt(offset: number): Place {
    return (this.aligned ??= this.document.align(this.start, this.end)).placeAt(offset);
  }
}

/** Gives places to the names and values that fast-xml-parser has read. */
class XmlDocument {
  constructor(
    private readonly file: string,
    private readonly source: Text,
    private readonly entities: Entities,
  ) {}

  element({ tag, attributes: values, children, start }: ParsedElement): XmlElement {
    const { file, source } = this;
    const extents = startTagAt(source.value, start)!;
    const attributes = extents.attributes.flatMap(({ name, nameStart, valueStart, valueEnd }) => {
      const value = values[ATTRIBUTE_PREFIX + name];
      return value === undefined ? [] : { name, nameStart, value: new ParsedText(value, this, valueStart, valueEnd) };
    });
    const content: (XmlElement | Text)[] = [];
    let at = extents.end;
    for (const node of children) {
      const child = asElement(node);
      const [text, cdata] = [node['#text'], node['#cdata']?.[0]['#text']];
      const from = at;
      // The parser leaves out a run of text whose entities are all empty.
      const markup = source.value.indexOf('<', at);
      at = text !== undefined ? markup : (child?.end ?? sectionAt(source.value, markup)!.end!);
      if (child) content.push(this.element(child));
      else if (text !== undefined) content.push(new ParsedText(text, this, from, markup));
      else if (cdata !== undefined) content.push(this.verbatim(cdata, markup + CDATA_OPENER.length));
    }
    return { name: withoutNamespace(tag), file, source, start, attributes, content };
  }

  /** Text with a place for each character that the parser makes of this stretch. */
  align(start: number, end: number): Text {
    const written = new EditedText(new Slice(this.source, start, end));
    for (const reference of referencesIn(written.original.value)) {
      const text = this.entities.textOf(reference.name);
      if (text !== undefined) written.replace(reference.start, reference.end, text);
    }
    return written.result;
  }

  private verbatim(value: string, start: number): Text {
    return { value, placeAt: (offset) => this.source.placeAt(start + offset) };
  }
}

export function parseXml(file: FileText, diagnostics: Diagnostics): XmlElement {
  const entities = new Entities(file, diagnostics);
  const source = new MarkupChecker(file, entities, diagnostics).check();
  const [root] = parseNodes(source.value, entities.texts).flatMap((node) => asElement(node) ?? []);
  return new XmlDocument(file.file, source, entities).element(root);
}
