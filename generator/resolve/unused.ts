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

  for (const key of unusedMaps) warn('map', key);
  for (const name of childrenNamed(root, 'operand').flatMap((operand) => words(operand.attributes.get('name'))))
    if (!usedOperands.has(name.value)) warn('operand', name);
  for (const name of childrenNamed(root, 'operandKind').map((kind) => required(kind, 'name')))
    if (!usedKinds.has(name.value)) warn('operand kind', name);
}
