import type { ProgramSymbol } from '../../contract/image.js';
import { UndefinedSymbol, type SymbolResolver } from './symbol-resolver.js';
import type { ProblemLog } from './problem-log.js';
import { isNumericLabel, type Definition, type SymbolEntry } from './symbols.js';

/** The symbols that a finished program keeps. */
export function symbolTable(resolver: SymbolResolver, problems: ProblemLog): ProgramSymbol[] {
  const { localPrefixes } = resolver.machine.assembly.dialect;
  const isFunction = (entry: SymbolEntry): boolean => entry.type === 'function' && entry.definitions.length > 0;
  const hasFunctions = resolver.scopes.some((scope) => [...scope.fullEntries()].some(isFunction));
  const symbols: ProgramSymbol[] = [];
  for (const entry of allEntries(resolver)) {
    const { name, binding } = entry;
    const definition = entry.definitions.at(-1);
    const exported = resolver.globals.get(name)?.entry === entry;
    const isLocalLabel = isNumericLabel(name) || localPrefixes.some((prefix) => name.startsWith(prefix));
    if (!definition || (!exported && (binding === 'weak' || isLocalLabel))) continue;
    problems.guard(definition, () => {
      try {
        resolver.heap.keep();
        const symbol = describe(resolver, entry, definition, hasFunctions, exported);
        if (symbol) symbols.push(symbol);
      } catch (error) {
        // Another name for an undefined symbol is a mistake only where it is used.
        if (!(error instanceof UndefinedSymbol)) throw error;
      }
    });
  }
  // The host may start a register at one of these, such as the base that offsets in the code count from.
  const memory = resolver.machine.spec.dataMemory;
  for (const [name, { number, real }] of resolver.providedUsed)
    if (real === undefined)
      symbols.push({ name, memory, address: Number(number), size: 0, kind: 'constant', global: true });
  return symbols;
}

function* allEntries({ scopes }: SymbolResolver): Generator<SymbolEntry, void> {
  for (const scope of scopes) yield* scope.entries();
}

function describe(
  resolver: SymbolResolver,
  { name, type, size, common }: SymbolEntry,
  definition: Definition,
  hasFunctions: boolean,
  global: boolean,
): ProgramSymbol | undefined {
  const { number, label, real } = resolver.valueOf(definition);
  const section = label?.section.output?.spec;
  if (real !== undefined || (label && !section)) return undefined;
  const untyped = section?.code && !hasFunctions && definition.kind === 'label' ? 'function' : 'label';
  return {
    name,
    memory: section?.memory ?? resolver.machine.spec.dataMemory,
    address: Number(number),
    size: size ? Number(resolver.valueOf(size).number) : (common?.size ?? 0),
    kind: section ? (type ?? untyped) : 'constant',
    global,
  };
}
