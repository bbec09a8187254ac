import type { Element, Text } from '../description/element.js';

type Changes = Partial<Pick<Element, 'name' | 'children' | 'text' | 'inherited' | 'damaged'>> & {
  /** Undefined drops an attribute. */
  readonly attributes?: Readonly<Record<string, Text | undefined>>;
};

/** An element like another, at the same place, but with no `intent`. */
export function copyOf(element: Element, { attributes: changed = {}, ...changes }: Changes = {}): Element {
  const { name, children, text, damaged, inherited, includes } = element;
  const attributes = new Map(element.attributes);
  for (const [key, value] of Object.entries(changed)) {
    if (value) attributes.set(key, value);
    else attributes.delete(key);
  }
  return {
    ...{ name, attributes, children, text, damaged, inherited, includes, ...changes },
    get place() {
      return element.place;
    },
  };
}

/** An element's children, with those of a `<semantics>` in its place. */
export function partsOf(element: Element): Element[] {
  return element.children.flatMap((child) => (child.name === 'semantics' ? child.children : child));
}

/** An `<execute>` of one key. */
export function executeOf(key: Text): Element {
  return { name: 'execute', place: key.placeAt(0), attributes: new Map(), children: [], text: key };
}
