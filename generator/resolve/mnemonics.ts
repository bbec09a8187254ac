import type { Element, Text } from '../description/element.js';
import { matches } from '../variants/names.js';
import type { Checker } from './names.js';

/** Tells which mnemonics some patterns name. In a pattern, `*` stands for any text. */
export function namedBy(patterns: readonly Text[], mnemonic: string): boolean {
  return patterns.some(({ value }) => matches(value.toLowerCase(), mnemonic));
}

/** Reports each of an element's patterns that names nothing, unless a variant may have removed what it named. */
export function checkPatterns(
  { inherited }: Element,
  patterns: readonly Text[],
  mnemonics: ReadonlySet<string>,
  checker: Checker,
): void {
  const known = [...mnemonics];
  for (const pattern of inherited ? [] : patterns) {
    if (!known.some((mnemonic) => namedBy([pattern], mnemonic)))
      checker.reportUnknown('mnemonic', pattern, () => known);
  }
}
