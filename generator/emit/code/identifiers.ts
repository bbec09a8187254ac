import * as runtime from '../../../runtime/index.js';

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`;
const GLOBALS = 'BigInt Infinity Math NaN Number Object Behaviour Evaluation Translation Value exports require';
const RESERVED = new Set([...`${KEYWORDS} ${GLOBALS}`.split(/\s+/), ...Object.keys(runtime)]);
const ORDINALS = ['second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth', 'tenth'];

function wordsIn(text: string): string[] {
  return (text.match(/[A-Z]?[a-z]+\d*|[A-Z]+(?![a-z])\d*|\d+/g) ?? []).map((word) => word.toLowerCase());
}

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function camelCase(parts: readonly string[]): string {
  return parts
    .flatMap(wordsIn)
    .map((word, position) => (position > 0 ? capitalised(word) : word))
    .join('');
}

/** Hands out identifiers that are distinct, and as close as they can be to the names that a description uses. */
export class Identifiers {
  private readonly taken: Set<string>;
  /** How many numbered forms of each name were handed out, so that finding the next takes no search. */
  private readonly numbered = new Map<string, number>();

  constructor(reserved: readonly string[] = []) {
    this.taken = new Set(reserved);
  }

  isFree(name: string): boolean {
    return !this.taken.has(name) && !RESERVED.has(name);
  }

  /** The first of the wanted names that is free, or else the last of them with an ordinal: `secondSum`. */
  fresh(...wanted: string[]): string {
    const legal = wanted.map((name) => name.replace(/\W/g, '').replace(/^(?=\d|$)/, '_'));
    const base = legal.at(-1)!;
    let name =
      legal.find((each) => this.isFree(each)) ??
      ORDINALS.map((ordinal) => ordinal + capitalised(base)).find((each) => this.isFree(each));
    while (name === undefined || !this.isFree(name)) {
      const count = (this.numbered.get(base) ?? ORDINALS.length + 1) + 1;
      this.numbered.set(base, count);
      name = `${base}_${count}`;
    }
    this.taken.add(name);
    return name;
  }

  /** Lets a name be used again, once its block has ended. */
  release(name: string): void {
    this.taken.delete(name);
  }
}
