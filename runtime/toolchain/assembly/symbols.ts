import type { Operand } from './arguments.js';
import type { Value } from './evaluate.js';
import type { Label } from './items.js';
import { Problem, quote } from './problem.js';
import { lastAtOrBefore, placeOf, type Site } from './source.js';

/** An expression that is worked out later, as seen from where it was written. */
export interface Equate extends Site {
  readonly kind: 'equate';
  readonly operand: Operand;
  /** What `.` stood for, if it is used. */
  readonly here?: Label;
  /** Its value, and the layout that gave it. One that needs no layout has none. */
  known?: { readonly value: Value; readonly layout?: number };
  busy?: boolean;
}

export type Definition = Label | Equate;

/** What one file says about one name. */
export interface SymbolEntry {
  readonly name: string;
  /** In order. `.set` and numeric labels give several. */
  readonly definitions: Definition[];
  binding?: 'local' | 'global' | 'weak';
  type?: 'function' | 'object';
  size?: Equate;
  /** Storage that is shared between files, unless one of them defines the name. */
  common?: { readonly site: Site; readonly size: number; readonly align: number };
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
  readonly entries = new Map<string, SymbolEntry>();

  entry(name: string): SymbolEntry {
    let entry = this.entries.get(name);
    if (!entry) this.entries.set(name, (entry = { name, definitions: [] }));
    return entry;
  }

  define(name: string, definition: Definition, once: boolean): void {
    const { definitions } = this.entry(name);
    const [first] = definitions;
    if (first && !isNumericLabel(name) && (once || first.kind === 'label')) throw definedTwice(name, first);
    definitions.push(definition);
  }

  /** The definition that a statement sees: the last before it, else the first after. `1b` and `1f` say which. */
  find(name: string, order: number): Found | undefined {
    const numeric = isNumericLabel(name);
    const entry = this.entries.get(numeric ? name.slice(0, -1) : name);
    if (!entry) return undefined;
    const { definitions } = entry;
    const isBefore = ({ kind, order: own }: Definition): boolean => own < order || (own === order && kind === 'label');
    const before = lastAtOrBefore(definitions.length, (index) => isBefore(definitions[index]));
    const definition = definitions[!numeric ? Math.max(before, 0) : name.endsWith('b') ? before : before + 1];
    return definition && { entry, definition };
  }
}

export function definedTwice(name: string, first: Site): Problem {
  const note = { message: 'it was first defined here', place: placeOf(first) };
  return new Problem(`${quote(name)} is already defined`, 0, [note]);
}
