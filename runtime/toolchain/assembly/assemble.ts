import type { Diagnostic, Place } from '../../base/diagnostic.js';
import { checkFormat } from '../../contract/format.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage, ProgramSymbol } from '../../contract/image.js';
import type { FileAssembler, EarlyValue } from './file-assembler.js';
import { Layout } from './layout.js';
import { SymbolResolver } from './symbol-resolver.js';
import { Listing } from './listing.js';
import { Marks } from './marks.js';
import { Problem } from './problem.js';
import { readSources, type ReadOptions, type Source } from './read-sources.js';
import { ProblemLog } from './problem-log.js';
import { ZERO_SECTION } from './sections.js';
import { symbolTable } from './symbol-table.js';
import type { SymbolEntry } from './symbols.js';
import { Writer, type NamedSegment } from './writer.js';

export interface AssembleOptions extends ReadOptions {
  /** Symbols that nothing defines are 0, so that a file can be checked without its libraries. */
  readonly allowUndefined?: boolean;
  /** Makes `listing`. */
  readonly listing?: boolean;
}

export interface AssembledProgram extends ProgramImage {
  readonly segments: readonly NamedSegment[];
  readonly elfFlags: number;
  readonly warnings: readonly Diagnostic[];
  /** What `allowUndefined` let through. */
  readonly undefinedSymbols: readonly string[];
  readonly listing?: string;
}

/** Assembles and links. Throws an `InputError` with every mistake that it finds. */
export function assemble(
  machine: Machine,
  sources: readonly Source[],
  options: AssembleOptions = {},
): AssembledProgram {
  checkFormat(machine);
  const problems = new ProblemLog();
  const resolver = new SymbolResolver(machine, options.allowUndefined ?? false);
  const layout = new Layout(resolver);
  const { assemblers, earlyValues, modesUsed } = readSources(resolver, sources, options, problems);
  resolver.joinFiles(problems);
  allocateCommons(resolver, assemblers);
  layout.settle(problems);
  resolver.startWriting();
  checkEarlyValues(resolver, earlyValues, problems);

  const listing = options.listing ? new Listing(machine, resolver.heap, problems) : undefined;
  const marks = new Marks();
  const writer = new Writer(resolver, layout, problems, (item, buffer, pieces) => {
    listing?.add(item, buffer, pieces);
    marks.note(item, pieces);
  });
  const segments = writer.write();
  resolver.sections.dropItems();
  const symbols = symbolTable(resolver, problems);
  for (const scope of resolver.scopes) scope.clear();
  problems.throwIfErrors();
  const { modes, encoded } = machine.assembly;
  const flags = modes.map((mode, index) => (modesUsed & (1 << index) ? (mode.elfFlags ?? 0) : 0));
  let places: Map<number, Place> | undefined;
  return {
    origin: 'assembly',
    entry: entryOf(machine, symbols) ?? marks.firstInstruction ?? resolver.sections.named('.text').address,
    segments,
    symbols,
    // Only debuggers and traces ask for these.
    get places(): Map<number, Place> {
      return (places ??= marks.places());
    },
    counters: marks.counters,
    bundles: encoded ? undefined : writer.bundles,
    elfFlags: flags.reduce((all, own) => all | own, machine.host.elf?.flags ?? 0) >>> 0,
    warnings: problems.diagnostics,
    undefinedSymbols: [...resolver.undefinedNames],
    listing: listing?.text(symbols),
  };
}

function entryOf({ assembly, host }: Machine, symbols: readonly ProgramSymbol[]): number | undefined {
  for (const name of [...assembly.entrySymbols, ...(host.main ? [host.main.symbol] : [])]) {
    const named = symbols.filter((symbol) => symbol.name === name);
    if (named.length > 0) return (named.find((symbol) => symbol.global) ?? named[0]).address;
  }
  return undefined;
}

/** Gives each common symbol that no file defines the most room that any file asks for. */
function allocateCommons(resolver: SymbolResolver, assemblers: readonly FileAssembler[]): void {
  const wanted = new Map<string, { assembler: FileAssembler; entry: SymbolEntry }>();
  for (const assembler of assemblers) {
    for (const entry of assembler.scope.fullEntries()) {
      const { name, common, definitions } = entry;
      if (!common || definitions.length > 0 || resolver.globals.get(name)?.entry.binding === 'global') continue;
      if (!wanted.has(name)) wanted.set(name, { assembler, entry });
      const first = wanted.get(name)!.entry;
      const { occurrence, size, align } = first.common!;
      first.common = { occurrence, size: Math.max(size, common.size), align: Math.max(align, common.align) };
    }
  }
  for (const [name, { assembler, entry }] of wanted) {
    const { occurrence, size, align } = entry.common!;
    assembler.occurrence = occurrence;
    const definition = assembler.reserve(
      name,
      size,
      align,
      resolver.sections.open(assembler.scope, ZERO_SECTION, undefined, -1),
    );
    entry.definitions.push(definition);
    entry.binding = 'global';
    resolver.globals.set(name, { entry, definition });
  }
}

function checkEarlyValues(resolver: SymbolResolver, earlyValues: readonly EarlyValue[], problems: ProblemLog): void {
  for (const { equate, number } of earlyValues) {
    problems.guard(equate, () => {
      const final = resolver.valueOf(equate).number;
      if (final === number) return;
      const message = `this is needed at once and was taken to be ${number}, but the final addresses make it ${final}`;
      throw new Problem(message, equate.operand);
    });
  }
}
