import { XMLParser } from 'fast-xml-parser';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { type FileText, Slice } from '../description/text.js';
import { Entities } from './entities.js';
import { MarkupChecker, readStartTag, sectionAt } from './markup.js';

export interface XmlAttribute {
  readonly name: string;
  readonly nameStart: number;
  readonly value: Text;
}

/** An element as it is written, before anything is expanded. */
export interface XmlElement {
  readonly name: string;
  readonly source: FileText;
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

const EXTENT = XMLParser.getMetaDataSymbol() as symbol;

interface ParsedNode {
  readonly e?: readonly ParsedNode[];
  readonly [extent: symbol]: { readonly startIndex: number; readonly endIndex: number };
}

/** fast-xml-parser gives the tree and each element's extent. Values are cut from the file, so they keep their places. */
export function parseXml(source: FileText, diagnostics: Diagnostics): XmlElement {
  const entities = new Entities(source, diagnostics);
  const skeleton = new MarkupChecker(source, entities, diagnostics).check();
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    processEntities: false,
    maxNestedTags: Infinity,
    jPath: false,
  });

  function readText(start: number, end: number, content: (XmlElement | Text)[]): void {
    const text = source.value.slice(start, end);
    let done = 0;
    for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', Math.max(done, at + 1))) {
      const sectionEnd = sectionAt(text, at)?.end;
      if (sectionEnd === undefined) continue;
      if (at > done) content.push(entities.decode(new Slice(source, start + done, start + at)));
      if (text[at + 2] === '[') content.push(new Slice(source, start + at + 9, start + sectionEnd - 3));
      done = sectionEnd;
    }
    if (done < text.length) content.push(entities.decode(new Slice(source, start + done, end)));
  }

  function convert(node: ParsedNode): XmlElement {
    const { startIndex, endIndex } = node[EXTENT];
    const tag = readStartTag(source, startIndex)!;
    const attributes = new Map<string, XmlAttribute>();
    for (const { name, nameStart, value } of tag.attributes) {
      if (attributes.has(name))
        diagnostics.error(`the attribute \`${name}\` is given twice`, source.placeAt(nameStart));
      // Namespace declarations and attributes such as xsi:schemaLocation are for other tools.
      else if (name !== 'xmlns' && !name.includes(':'))
        attributes.set(name, { name, nameStart, value: entities.decode(value) });
    }
    const content: (XmlElement | Text)[] = [];
    let at = tag.end;
    for (const child of node.e!) {
      if (!child.e) continue;
      readText(at, child[EXTENT].startIndex, content);
      content.push(convert(child));
      at = child[EXTENT].endIndex;
    }
    if (!tag.empty) readText(at, source.value.lastIndexOf('<', endIndex - 1), content);
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    return { name, source, start: startIndex, attributes: [...attributes.values()], content };
  }

  return convert((parser.parse(skeleton) as ParsedNode[]).find((node) => node.e)!);
}
