// Names the declarations that would share a name after what tells them apart, such as `addImm` beside `addReg`.
import type { Instruction } from '../description/model.js';
import { camelCase, type Identifiers } from './code/identifiers.js';

export interface Variant {
  /** Its name, if nothing else wants that. */
  readonly stem: string;
  /** Lists of what may tell it from others, the most telling first. All variants have the same kinds of list. */
  traits(): readonly (readonly string[])[];
}

const SIGNS: Readonly<Record<string, string>> = {
  '++': 'increment',
  '--': 'decrement',
  '+': 'plus',
  '-': 'minus',
  '#': 'immediate',
  '(': 'indirect',
  '[': 'indexed',
  '!': 'bang',
  '@': 'at',
  '*': 'star',
  '%': 'percent',
  ':': 'pair',
};

/** What tells an instruction from others with its mnemonic: its syntax, and then the kinds of its operands. */
export function instructionTraits({ syntax, operands }: Instruction): string[][] {
  const text = syntax?.value ?? '';
  const tokens = (text.match(/\w+|\+\+|--|\S/g) ?? []).map((token) => (/\w/.test(token) ? token : SIGNS[token]));
  const spelt = tokens.filter((token) => token !== undefined);
  return [
    text.match(/\w+/g) ?? [],
    spelt,
    // What follows a `:` is left out of the name, and only keeps equal words in different places apart.
    operands.map(({ kind }, position) => `${kind.name}:${position}`),
    spelt.map((token, position) => `${token}:${position}`),
  ];
}

interface Candidate {
  readonly words: string[];
  readonly traits: readonly (readonly string[])[];
}

export function nameVariants(variants: readonly Variant[], identifiers: Identifiers): string[] {
  const names = variants.map(({ stem }) => stem);
  for (const namesakes of groupBy([...variants.keys()], (index) => names[index])) {
    if (namesakes.length === 1) continue;
    const candidates = namesakes.map((index) => ({ words: [names[index]], traits: variants[index].traits() }));
    tellApart(candidates, 0);
    // A word that comes twice is said once, unless that would give two of them the same name.
    const short = candidates.map(({ words }) => camelCase([...new Set(words)]));
    for (const positions of groupBy([...short.keys()], (position) => short[position])) {
      for (const position of positions)
        names[namesakes[position]] = positions.length === 1 ? short[position] : camelCase(candidates[position].words);
    }
  }
  return names.map((name) => identifiers.fresh(name, ...(identifiers.isFree(name) ? [] : [`${name}Instruction`])));
}

/** Adds to each name the first word that not all of them have, trait by trait, until the names differ. */
function tellApart(candidates: readonly Candidate[], trait: number): void {
  if (candidates.length === 1 || trait === candidates[0].traits.length) return;
  const counts = new Map<string, number>();
  for (const { traits } of candidates)
    for (const word of new Set(traits[trait])) counts.set(word, (counts.get(word) ?? 0) + 1);
  // A word that most of them have says little, so it is used only if nothing else tells them apart.
  for (const most of [candidates.length / 2, candidates.length - 1]) {
    const telling = ({ traits }: Candidate): string =>
      traits[trait].find((word) => counts.get(word)! <= most)?.replace(/:.*/, '') ?? '';
    const groups = groupBy(candidates, telling);
    if (groups.length === 1) continue;
    for (const group of groups) {
      for (const candidate of group) candidate.words.push(telling(candidate));
      tellApart(group, trait);
    }
    return;
  }
  tellApart(candidates, trait + 1);
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}
