import type { MachineSpec } from '../../contract/spec.js';
import type { AssemblySpec, KindSpec } from '../../contract/assembly-spec.js';

/** Spellings by their tokens. A node's `meaning` is set where one ends. */
export class Trie<Meaning> {
  meaning?: Meaning;
  readonly next = new Map<string, Trie<Meaning>>();

  /** The node for this text, made if it is new. */
  at(text: string): Trie<Meaning> {
    return tokensOf(text).reduce<Trie<Meaning>>((node, token) => {
      if (!node.next.has(token)) node.next.set(token, new Trie());
      return node.next.get(token)!;
    }, this);
  }
}

/** A word or one other character. Syntax is compared token by token, in lower case. */
export const TOKEN = /[\w\u00a1-\uffff]+|\S/y;
const TOKENS = new RegExp(TOKEN.source, 'g');

export function tokensOf(text: string): string[] {
  return text.toLowerCase().match(TOKENS) ?? [];
}

/** For each register, choice or named number of a kind, its spellings. The first is the one that is printed. */
export function spellingsOf(spec: MachineSpec, assembly: Pick<AssemblySpec, 'dialect'>, kind: KindSpec): string[][] {
  if (kind.form === 'value') return [];
  if (kind.form !== 'register')
    return (kind.form === 'choice' ? kind.choices : (kind.named ?? [])).map((c) => [c.text]);
  return kind.registers.map((register, place) => {
    const { name, aliases } = spec.registers[register];
    const ownNames = assembly.dialect.printAliases ? [...aliases, name] : [name, ...aliases];
    const names = kind.names?.[place] ?? ownNames.map((own) => assembly.dialect.registerPrefix + own);
    return kind.numbered === undefined ? [...names] : [...names, kind.numbered + kind.codes[place]];
  });
}

/** How many bits an address in the code memory has. */
export function addressBits(spec: MachineSpec): number {
  const { size = 2 ** 32 } = spec.memories[spec.codeMemory];
  return Math.max(1, Math.ceil(Math.log2(size)));
}
