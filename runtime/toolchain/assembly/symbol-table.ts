import type { ProgramSymbol } from '../../contract/image.js';
import { UndefinedSymbol, type Linker } from './linker.js';
import type { Report } from './report.js';
import { isNumericLabel, type Definition, type SymbolEntry } from './symbols.js';

/** The symbols that a finished program keeps. */
export function symbolTable(linker: Linker, report: Report): ProgramSymbol[] {
  const { localPrefixes } = linker.machine.assembly.dialect;
  const entries = linker.scopes.flatMap((scope) => [...scope.entries.values()]);
  const hasFunctions = entries.some((entry) => entry.type === 'function' && entry.definitions.length > 0);
  const symbols: ProgramSymbol[] = [];
  for (const entry of entries) {
    const { name, binding } = entry;
    const definition = entry.definitions.at(-1);
    const exported = linker.globals.get(name)?.entry === entry;
    const isLocalLabel = isNumericLabel(name) || localPrefixes.some((prefix) => name.startsWith(prefix));
    if (!definition || (!exported && (binding === 'weak' || isLocalLabel))) continue;
    report.guard(definition, () => {
      try {
        const symbol = describe(linker, entry, definition, hasFunctions);
        if (symbol) symbols.push({ ...symbol, global: exported });
      } catch (error) {
        // Another name for an undefined symbol is a mistake only where it is used.
        if (!(error instanceof UndefinedSymbol)) throw error;
      }
    });
  }
  return symbols;
}

function describe(
  linker: Linker,
  { name, type, size, common }: SymbolEntry,
  definition: Definition,
  hasFunctions: boolean,
): Omit<ProgramSymbol, 'global'> | undefined {
  const { number, label, real } = linker.valueOf(definition);
  const section = label?.section.output?.spec;
  if (real !== undefined || (label && !section)) return undefined;
  const untyped = section?.code && !hasFunctions && definition.kind === 'label' ? 'function' : 'label';
  return {
    name,
    memory: section?.memory ?? linker.machine.spec.dataMemory,
    address: Number(number),
    size: size ? Number(linker.valueOf(size).number) : (common?.size ?? 0),
    kind: section ? (type ?? untyped) : 'constant',
  };
}
