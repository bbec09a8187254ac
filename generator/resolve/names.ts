import type { Diagnostics, Note } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import { integer, placeOf } from '../description/read.js';

const MOST_SUGGESTIONS = 200;
const LONGEST_LIST = 12;

function suggestedName({ message }: Note): string {
  return message.split('`')[1];
}

/** Reports mistakes in declarations, and keeps one mistake from causing more. */
export class Checker {
  lostRegisters = false;
  /** The names that misspelt ones probably meant. */
  readonly meant = new Set<string>();
  private readonly excused = new Set<string>();
  private suggestions = 0;

  constructor(readonly diagnostics: Diagnostics) {}

  /** Leaves a declaration out. Uses of its names are then not reported as unknown. */
  excuse(element: Element): undefined {
    if (element.name.startsWith('register')) this.lostRegisters = true;
    for (const attribute of ['name', 'names', 'aliases', 'key']) {
      for (const name of element.attributes.get(attribute)?.value.split(/[\s/]+/) ?? []) this.excused.add(name);
    }
    return undefined;
  }

  isExcused(name: string): boolean {
    return this.excused.has(name);
  }

  reportUnknown(what: string, name: Text, known: () => Iterable<string>): undefined {
    if (this.excused.has(name.value) || this.excused.has(name.value.replace(/(?<!\d)\d+$/, ''))) return undefined;
    const candidates = ++this.suggestions > MOST_SUGGESTIONS ? [] : [...known()];
    const notes = suggest(name.value, candidates);
    for (const note of notes) this.meant.add(suggestedName(note));
    if (notes.length === 0 && candidates.length > 0 && candidates.length <= LONGEST_LIST)
      notes.push({ message: `there ${candidates.length > 1 ? 'are' : 'is only'} ${candidates.join(', ')}` });
    return void this.diagnostics.error(`unknown ${what} \`${name.value}\``, name.placeAt(0), ...notes);
  }

  /** The position of a name in a list. A misspelt name is reported and counts as the one that was probably meant. */
  indexIn(what: string, name: Text, known: readonly string[]): number | undefined {
    if (known.includes(name.value)) return known.indexOf(name.value);
    this.reportUnknown(what, name, () => known);
    const [note] = suggest(name.value, known);
    return note && known.indexOf(suggestedName(note));
  }

  /** An integer attribute, brought into range after an error if need be. */
  ranged(element: Element, name: string, least: number, most: number): number | undefined {
    const value = integer(element, name);
    if (value === undefined || (value >= least && value <= most)) return value;
    this.diagnostics.error(`\`${name}\` must be from ${least} to ${most}, not ${value}`, placeOf(element, name));
    return Math.min(most, Math.max(least, value));
  }

  /** Reports each of these attributes that the element has. */
  forbid(element: Element, names: readonly string[], reason: string): void {
    for (const name of names) {
      if (element.attributes.has(name)) this.diagnostics.error(`\`${name}\` ${reason}`, placeOf(element, name));
    }
  }
}

/** Names that may each be declared once. */
export class Declarations {
  private readonly names = new Map<string, Text>();

  constructor(
    private readonly what: string,
    private readonly diagnostics: Diagnostics,
  ) {}

  add(name: Text, key = name.value): boolean {
    const earlier = this.names.get(key);
    if (earlier) {
      const note = { message: 'first declared here', place: earlier.placeAt(0) };
      this.diagnostics.error(`the ${this.what} \`${name.value}\` is declared twice`, name.placeAt(0), note);
    } else this.names.set(key, name);
    return !earlier;
  }
}
