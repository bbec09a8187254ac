import { InputError } from '../../base/diagnostic.js';
import { Builder, NeedsAddresses, type EarlyValue } from './builder.js';
import { Input } from './input.js';
import { TOO_LONG, TOO_MANY_STATEMENTS } from './limits.js';
import { Linker } from './linker.js';
import { plainText, Reader, type Files } from './reader.js';
import { Report } from './report.js';
import { SourceFile } from './source.js';

export interface Source {
  readonly file: string;
  readonly text: string;
}

export interface ReadOptions extends Files {
  /** Symbols that every file starts with. */
  readonly defines?: Readonly<Record<string, number | bigint>>;
}

/** Fills the linker's sections and scopes. A `rehearsal` only follows the macros and conditions, and keeps nothing. */
export function readSources(
  linker: Linker,
  sources: readonly Source[],
  options: ReadOptions,
  report: Report,
  rehearsal = false,
): { builders: Builder[]; earlyValues: EarlyValue[]; modesUsed: number } {
  const onLarge = rehearsal ? undefined : () => rehearse(new Linker(linker.machine, true), sources, options);
  const input = new Input(linker.machine.assembly.dialect, report, onLarge);
  const defines = new Map(Object.entries(options.defines ?? {}).map(([name, value]) => [name, BigInt(value)]));
  const earlyValues: EarlyValue[] = [];
  let modesUsed = 0;
  const builders = sources.map(({ file, text }) => {
    const source = new SourceFile(file, plainText(text));
    const builder = new Builder(linker, linker.addScope(source, defines), earlyValues, rehearsal);
    const reader = new Reader(builder, input, report, options);
    reader.read(source);
    modesUsed |= reader.modes.used;
    return builder;
  });
  return { builders, earlyValues, modesUsed };
}

/** Refuses a program that is past the limits before it has filled the heap. Other mistakes are left to the real run. */
function rehearse(linker: Linker, sources: readonly Source[], options: ReadOptions): void {
  try {
    readSources(linker, sources, options, new Report(), true);
  } catch (error) {
    if (error instanceof NeedsAddresses) return;
    if (!(error instanceof InputError)) throw error;
    const passed = error.diagnostics.filter(({ message }) => message === TOO_LONG || message === TOO_MANY_STATEMENTS);
    if (passed.length > 0) throw new InputError(passed);
  }
}
