import type { Element, Text } from '../description/element.js';
import { childrenNamed, required, words } from '../description/read.js';
import type { Checker } from './names.js';
import { kindNameOf, syntaxNames } from './operands.js';

export function warnOfUnusedDeclarations(root: Element, unusedMaps: readonly Text[], checker: Checker): void {
  const usedOperands = new Set<string>();
  const usedKinds = new Set<string>();
  (function visit(element: Element): void {
    for (const name of syntaxNames(element)) usedOperands.add(name.value);
    for (const name of words(element.attributes.get('oneOf'))) usedKinds.add(name.value);
    if (element.name === 'operand') usedKinds.add(kindNameOf(element).value);
    element.children.forEach(visit);
  })(root);

  function warn(what: string, name: Text): void {
    if (!checker.meant.has(name.value))
      checker.diagnostics.warning(`the ${what} \`${name.value}\` is never used`, name.placeAt(0));
  }

  // What a variant no longer needs of its base is no mistake.
  const own = (tag: string): Element[] => childrenNamed(root, tag).filter(({ inherited }) => !inherited);
  const unused = new Set(unusedMaps.map(({ value }) => value));
  for (const key of own('map').map((map) => required(map, 'key'))) if (unused.has(key.value)) warn('map', key);
  for (const name of own('operand').flatMap((operand) => words(operand.attributes.get('name'))))
    if (!usedOperands.has(name.value)) warn('operand', name);
  for (const name of own('operandKind').map((kind) => required(kind, 'name')))
    if (!usedKinds.has(name.value)) warn('operand kind', name);
}
