import type { Element } from '../description/element.js';
import { childrenNamed, field, words } from '../description/read.js';
import { ELEMENT_TYPES } from '../schema/elements.js';
import { copyOf } from './copy.js';
import { withoutNames } from './names.js';

const PSEUDO = ELEMENT_TYPES.get('pseudo')!;

function mnemonicsOf(elements: readonly Element[], ...tags: string[]): Set<string> {
  const named = elements.filter(({ name }) => tags.includes(name)).flatMap((each) => words(field(each, 'mnemonic')));
  return new Set(named.map(({ value }) => value.toLowerCase()));
}

/** Drops the base's pseudo-instructions, and their expansions, that spell or use an instruction that is gone. */
export function withoutOrphanedPseudos(base: readonly Element[], merged: readonly Element[]): readonly Element[] {
  const left = mnemonicsOf(merged, 'instruction');
  const removed = new Set([...mnemonicsOf(base, 'instruction')].filter((mnemonic) => !left.has(mnemonic)));
  const everKnown = [...mnemonicsOf(base, 'instruction', 'pseudo')];
  const inheritedPseudos = (
    elements: readonly Element[],
    change: (pseudo: Element) => Element | undefined,
  ): Element[] => elements.flatMap((each) => (each.name === 'pseudo' && each.inherited ? (change(each) ?? []) : each));

  let elements = inheritedPseudos(merged, (pseudo) => withoutNames(pseudo, PSEUDO, (key) => removed.has(key)));
  // One pseudo-instruction may use another.
  for (let goneBefore = 0; ;) {
    const known = mnemonicsOf(elements, 'instruction', 'pseudo');
    const gone = new Set(everKnown.filter((mnemonic) => !known.has(mnemonic)));
    if (gone.size === goneBefore) return elements;
    goneBefore = gone.size;
    elements = inheritedPseudos(elements, (pseudo) => withoutUsesOf(gone, pseudo));
  }
}

function withoutUsesOf(gone: ReadonlySet<string>, pseudo: Element): Element | undefined {
  const usesGone = ({ text }: Element): boolean =>
    text.value.split(/[;\n]/).some((line) => gone.has(line.trim().split(/\s/)[0].toLowerCase()));
  const expansions = childrenNamed(pseudo, 'expand');
  const lost = expansions.filter(usesGone);
  if (usesGone(pseudo) || (lost.length > 0 && lost.length === expansions.length)) return undefined;
  return lost.length === 0
    ? pseudo
    : copyOf(pseudo, { children: pseudo.children.filter((each) => !lost.includes(each)) });
}
