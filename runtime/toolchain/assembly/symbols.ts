import type { Operand } from './arguments.js';
import type { Value } from './evaluate.js';
import type { Label } from './items.js';
import { MOST_SYMBOLS, TOO_MANY_SYMBOLS } from './limits.js';
import { Problem, quote } from './problem.js';
import { FatalProblem } from './problem-log.js';
import { lastAtOrBefore, placeOf, type Occurrence } from './source.js';

/** An expression that is worked out later, as seen from where it was written. */
export interface Equate extends Occurrence {
  readonly kind: 'equate';
  readonly operand: Operand;
  /** What `.` stood for, if it is used. */
  readonly here?: Label;
  /** Its value, and the layout that gave it. One that needs no layout has none. */
  known?: { readonly value: Value; readonly layout?: number };
  /** It waits for the equates that it uses. */
  busy?: boolean;
}

export type Definition = Label | Equate;

/** What one file says about one name. */
export interface SymbolEntry {
  /** Unlike a definition, it has none. */
  readonly kind?: undefined;
  readonly name: string;
  /** In order. `.set` and numeric labels give several. */
  readonly definitions: Definition[];
  binding?: 'local' | 'global' | 'weak';
  type?: 'function' | 'object';
  size?: Equate;
  /** Storage that is shared between files, unless one of them defines the name. */
  common?: { readonly occurrence: Occurrence; readonly size: number; readonly align: number };
}

export interface Found {
  readonly entry: SymbolEntry;
  readonly definition: Definition;
}

export function isNumericLabel(name: string): boolean {
  return name[0] >= '0' && name[0] <= '9';
}

/** The symbols of one source file, with what it includes. */
export class FileScope {
  /** Most names have one definition and nothing more to say, and then that stands in for the entry. */
  private readonly names = new Map<string, SymbolEntry | Definition>();

  get size(): number {
    return this.names.size;
  }

  /** An entry that may be changed. */
  entry(name: string): SymbolEntry {
    const entry = this.lookUp(name) ?? { name, definitions: [] };
    this.set(name, entry);
    return entry;
  }

  lookUp(name: string): Readonly<SymbolEntry> | undefined {
    const known = this.names.get(name);
    return known && asEntry(name, known);
  }

  *entries(): Generator<Readonly<SymbolEntry>, void> {
    for (const [name, known] of this.names) yield asEntry(name, known);
  }

  /** Leaves out the names that have one definition and nothing more. */
  *fullEntries(): Generator<SymbolEntry, void> {
    for (const known of this.names.values()) if (known.kind === undefined) yield known;
  }

  define(name: string, definition: Definition, once: boolean): void {
    if (!this.names.has(name)) return this.set(name, definition);
    const { definitions } = this.entry(name);
    const [first] = definitions;
    if (first && !isNumericLabel(name) && (once || first.kind === 'label')) throw definedTwice(name, first);
    definitions.push(definition);
  }

  /** Forgets any earlier definitions. */
  redefine(name: string, definition: Definition): void {
    this.set(name, definition);
  }

  /** The definition that a statement sees: the last before it, else the first after. `1b` and `1f` say which. */
  find(name: string, order: number): Found | undefined {
    const numeric = isNumericLabel(name);
    const entry = this.lookUp(numeric ? name.slice(0, -1) : name);
    if (!entry) return undefined;
    const { definitions } = entry;
    const isBefore = ({ kind, order: own }: Definition): boolean => own < order || (own === order && kind === 'label');
    const before = lastAtOrBefore(definitions.length, (index) => isBefore(definitions[index]));
    const definition = definitions[!numeric ? Math.max(before, 0) : name.endsWith('b') ? before : before + 1];
    return definition && { entry, definition };
  }

  clear(): void {
    this.names.clear();
  }

  private set(name: string, known: SymbolEntry | Definition): void {
    if (this.names.set(name, known).size > MOST_SYMBOLS) throw new FatalProblem(TOO_MANY_SYMBOLS);
  }
}

function asEntry(name: string, known: SymbolEntry | Definition): SymbolEntry {
  return known.kind === undefined ? known : { name, definitions: [known] };
}

export function definedTwice(name: string, first: Occurrence): Problem {
  const note = { message: 'it was first defined here', place: placeOf(first) };
  return new Problem(`${quote(name)} is already defined`, 0, [note]);
}
