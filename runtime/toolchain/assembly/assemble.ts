import type { Diagnostic, Place } from '../../base/diagnostic.js';
import { checkFormat } from '../../contract/format.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage, ProgramSymbol } from '../../contract/image.js';
import type { Builder, EarlyValue } from './builder.js';
import type { Code, Item, Label } from './items.js';
import { Layout } from './layout.js';
import { Linker } from './linker.js';
import { Listing } from './listing.js';
import { Problem } from './problem.js';
import { readSources, type ReadOptions, type Source } from './read-sources.js';
import { Report } from './report.js';
import { ZERO_SECTION } from './sections.js';
import { placeOf } from './source.js';
import { symbolTable } from './symbol-table.js';
import type { SymbolEntry } from './symbols.js';
import { bundlesOf, Writer, type NamedSegment } from './writer.js';
import { sizeOf } from './select.js';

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
  const report = new Report();
  const linker = new Linker(machine, options.allowUndefined ?? false);
  const layout = new Layout(linker);
  const { builders, earlyValues, modesUsed } = readSources(linker, sources, options, report);
  linker.joinFiles(report);
  allocateCommons(linker, builders);
  layout.settle(report);
  linker.startWriting();
  checkEarlyValues(linker, earlyValues, report);

  const listing = options.listing ? new Listing(machine) : undefined;
  const marks = new Marks();
  const writer = new Writer(linker, layout, report, (item, buffer, pieces) => {
    listing?.add(item, buffer, pieces);
    marks.note(item, pieces && (pieces.length === 1 ? undefined : bundlesOf(pieces).map(sizeOf)));
  });
  const segments = writer.write();
  const symbols = symbolTable(linker, report);
  report.throwIfErrors();
  const { modes, encoded } = machine.assembly;
  const flags = modes.map((mode, index) => (modesUsed & (1 << index) ? (mode.elfFlags ?? 0) : 0));
  let places: Map<number, Place> | undefined;
  return {
    origin: 'assembly',
    entry: entryOf(machine, symbols) ?? marks.firstInstruction ?? linker.sections.named('.text').address,
    segments,
    symbols,
    // Only debuggers and traces ask for these.
    get places(): Map<number, Place> {
      return (places ??= marks.places());
    },
    counters: marks.counters.map(({ name, address }) => ({ name: name!, address })),
    bundles: encoded ? undefined : writer.bundles,
    elfFlags: flags.reduce((all, own) => all | own, machine.host.elf?.flags ?? 0) >>> 0,
    warnings: report.diagnostics,
    undefinedSymbols: [...linker.undefinedNames],
    listing: listing?.text(symbols),
  };
}

/** Remembers where instructions and counters were written. */
class Marks {
  readonly counters: Label[] = [];
  private readonly code: Code[] = [];
  /** The sizes of the bundles of each statement that is not just one instruction. */
  private readonly bundleSizes = new Map<Code, readonly number[]>();

  get firstInstruction(): number | undefined {
    return this.code[0]?.address;
  }

  note(item: Item, sizes: readonly number[] | undefined): void {
    if (item.kind === 'label' && item.counter) this.counters.push(item);
    if (item.kind !== 'code' || item.size === 0) return;
    this.code.push(item);
    if (sizes && sizes.length > 1) this.bundleSizes.set(item, sizes);
  }

  places(): Map<number, Place> {
    const places = new Map<number, Place>();
    for (const code of this.code) {
      const place = placeOf(code);
      let { address } = code;
      for (const size of this.bundleSizes.get(code) ?? [0]) {
        places.set(address, place);
        address += size;
      }
    }
    return places;
  }
}

function entryOf({ assembly, host }: Machine, symbols: readonly ProgramSymbol[]): number | undefined {
  for (const name of [...assembly.entrySymbols, ...(host.main ? [host.main.symbol] : [])]) {
    const named = symbols.filter((symbol) => symbol.name === name);
    if (named.length > 0) return (named.find((symbol) => symbol.global) ?? named[0]).address;
  }
  return undefined;
}

/** Gives each common symbol that no file defines the most room that any file asks for. */
function allocateCommons(linker: Linker, builders: readonly Builder[]): void {
  const wanted = new Map<string, { builder: Builder; entry: SymbolEntry }>();
  for (const builder of builders) {
    for (const entry of builder.scope.entries.values()) {
      const { name, common, definitions } = entry;
      if (!common || definitions.length > 0 || linker.globals.get(name)?.entry.binding === 'global') continue;
      if (!wanted.has(name)) wanted.set(name, { builder, entry });
      const first = wanted.get(name)!.entry;
      const { site, size, align } = first.common!;
      first.common = { site, size: Math.max(size, common.size), align: Math.max(align, common.align) };
    }
  }
  for (const [name, { builder, entry }] of wanted) {
    const { site, size, align } = entry.common!;
    builder.site = site;
    const definition = builder.reserve(
      name,
      size,
      align,
      linker.sections.open(builder.scope, ZERO_SECTION, undefined, -1),
    );
    entry.definitions.push(definition);
    entry.binding = 'global';
    linker.globals.set(name, { entry, definition });
  }
}

function checkEarlyValues(linker: Linker, earlyValues: readonly EarlyValue[], report: Report): void {
  for (const { equate, number } of earlyValues) {
    report.guard(equate, () => {
      const final = linker.valueOf(equate).number;
      if (final === number) return;
      const message = `this is needed at once and was taken to be ${number}, but the final addresses make it ${final}`;
      throw new Problem(message, equate.operand);
    });
  }
}
