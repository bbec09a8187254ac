// Reading validated elements. The schema has checked that required attributes exist and that values have their types.
import type { Place } from '../../runtime/base/diagnostic.js';
import { SpanPlace } from '../../runtime/base/span.js';
import type { Element, Text } from './element.js';
import { VALUE_TYPES } from '../schema/rules.js';
import { Slice } from './text.js';

export function childrenNamed(element: Element, name: string): Element[] {
  return element.children.filter((child) => child.name === name);
}

export function childNamed(element: Element, name: string): Element | undefined {
  return element.children.find((child) => child.name === name);
}

/** An attribute that the schema requires. */
export function required(element: Element, name: string): Text {
  return trim(element.attributes.get(name)!);
}

/** An attribute, or else the text of the child of that name. */
export function field(element: Element, name: string): Text | undefined {
  const text = element.attributes.get(name) ?? childNamed(element, name)?.text;
  return text && trim(text);
}

const INTEGER = new RegExp(`^(${VALUE_TYPES.integer.pattern})$`);

export function parseInteger(text: string): bigint | undefined {
  if (text.length > 10_000 || !INTEGER.test(text)) return undefined;
  const digits = text.replaceAll('_', '');
  return digits.startsWith('-') ? -BigInt(digits.slice(1)) : BigInt(digits);
}

export function bigintOf(text: Text): bigint {
  return parseInteger(text.value.trim())!;
}

export function integer(element: Element, name: string): number | undefined {
  const text = element.attributes.get(name);
  return text && Number(bigintOf(text));
}

export function flag(element: Element, name: string): boolean {
  return element.attributes.get(name)?.value.trim() === 'true';
}

/** Where an attribute's value is, or the element if it has no such attribute. */
export function placeOf(element: Element, name: string): Place {
  const text = element.attributes.get(name);
  return text ? new SpanPlace(text, 0, text.value.length) : element.place;
}

export function slice(text: Text, start: number, end?: number): Text {
  return new Slice(text, start, end);
}

export function trim(text: Text): Text {
  const { length } = text.value.trim();
  if (length === text.value.length) return text;
  const start = length === 0 ? 0 : text.value.length - text.value.trimStart().length;
  return slice(text, start, start + length);
}

/** Every match of a global pattern; by default, what white space separates. */
export function words(text: Text | undefined, pattern = /\S+/g): Text[] {
  if (!text) return [];
  return Array.from(text.value.matchAll(pattern), (word) => slice(text, word.index, word.index + word[0].length));
}

/** An element's `doc` attribute and `<doc>` children, as paragraphs. */
export function documentation(element: Element): string[] {
  return [element.attributes.get('doc'), ...childrenNamed(element, 'doc').map((doc) => doc.text)]
    .flatMap((text) => text?.value.split(/\n[ \t]*\n/) ?? [])
    .map((paragraph) => paragraph.replace(/\s+/g, ' ').trim())
    .filter((paragraph) => paragraph !== '');
}
