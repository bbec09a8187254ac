import type { Element, Text } from '../description/element.js';
import { matches } from '../variants/names.js';
import type { Checker } from './names.js';

/** In a pattern, `*` stands for any text. */
export function isNamedBy(patterns: readonly Text[], mnemonic: string): boolean {
  return patterns.some(({ value }) => matches(value.toLowerCase(), mnemonic));
}

/** Reports each of an element's patterns that names nothing. What a base names, its variant may have removed. */
export function checkPatterns(
  element: Element,
  patterns: readonly Text[],
  mnemonics: ReadonlySet<string>,
  checker: Checker,
): void {
  const known = [...mnemonics];
  for (const pattern of patterns) {
    if (known.some((mnemonic) => isNamedBy([pattern], mnemonic))) continue;
    const place = pattern.placeAt(0);
    if (!element.inherited) checker.reportUnknown('mnemonic', pattern, () => known);
    // An amendment wrote it, either in this variant or in one that this extends.
    else if (place.file !== element.place.file)
      checker.diagnostics.warning(`no instruction is called \`${pattern.value}\``, place);
  }
}
