// The names by which a variant refers to its base's elements.
import type { Element, Text } from '../description/element.js';
import { field, words } from '../description/read.js';
import { concatenate, Replacement } from '../description/text.js';
import type { ElementType } from '../schema/elements.js';
import { copyOf } from './copy.js';

/** Some elements have several names, and some none. */
export function namesOf(element: Element, { namedBy }: ElementType): Text[] {
  return namedBy === undefined ? [] : words(field(element, namedBy));
}

/** Mnemonics ignore letter case. */
export function keyOf(name: Text, { namedBy }: ElementType): string {
  return namedBy === 'mnemonic' ? name.value.toLowerCase() : name.value;
}

/** An element with several names goes only with the last of them. */
export function withoutNames(element: Element, type: ElementType, goes: (key: string) => boolean): Element | undefined {
  const others = type.once ? [] : namesOf(element, type).filter((name) => !goes(keyOf(name, type)));
  if (others.length === 0) return undefined;
  if (others.length === namesOf(element, type).length) return element;
  const names = concatenate(others.flatMap((name) => [name, new Replacement(' ', name, 0)]));
  return copyOf(element, { attributes: { [type.namedBy!]: names } });
}

/** In the pattern, `*` stands for any text. */
export function matches(pattern: string, name: string): boolean {
  const [first, ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return name === pattern;
  let at = first.length;
  for (const piece of middle) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at + last.length <= name.length;
}

export function hasSyntax(element: Element, syntax: Text | undefined): boolean {
  const tight = (text: Text | undefined): string => text?.value.replace(/\s+/g, '') ?? '';
  return !syntax || tight(field(element, 'syntax')) === tight(syntax);
}
