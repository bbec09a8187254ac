import { InputError } from '../../base/diagnostic.js';
import { FileAssembler, NeedsAddresses, type EarlyValue } from './file-assembler.js';
import { Input } from './input.js';
import { TOO_LONG, TOO_MANY_STATEMENTS } from './limits.js';
import { SymbolResolver } from './symbol-resolver.js';
import { plainText, Reader, type Files } from './reader.js';
import { ProblemLog } from './problem-log.js';
import { SourceFile } from './source.js';

export interface Source {
  readonly file: string;
  readonly text: string;
}

export interface ReadOptions extends Files {
  /** Symbols that every file starts with. */
  readonly defines?: Readonly<Record<string, number | bigint>>;
}

/** Fills the resolver's sections and scopes. A `rehearsal` only follows macros and conditions, to count statements. */
export function readSources(
  resolver: SymbolResolver,
  sources: readonly Source[],
  options: ReadOptions,
  problems: ProblemLog,
  rehearsal = false,
): { assemblers: FileAssembler[]; earlyValues: EarlyValue[]; modesUsed: number } {
  const onLarge = rehearsal ? undefined : () => rehearse(new SymbolResolver(resolver.machine, true), sources, options);
  const input = new Input(resolver.machine.assembly.dialect, problems, onLarge);
  const defines = new Map(Object.entries(options.defines ?? {}).map(([name, value]) => [name, BigInt(value)]));
  const earlyValues: EarlyValue[] = [];
  let modesUsed = 0;
  const assemblers = sources.map(({ file, text }) => {
    const source = new SourceFile(file, plainText(text));
    const assembler = new FileAssembler(resolver, resolver.addScope(source, defines), earlyValues, rehearsal);
    const reader = new Reader(assembler, input, problems, options);
    reader.read(source);
    modesUsed |= reader.modes.used;
    return assembler;
  });
  return { assemblers, earlyValues, modesUsed };
}

/** Refuses a program that is past the limits before it has filled the heap. Other mistakes are left to the real run. */
function rehearse(resolver: SymbolResolver, sources: readonly Source[], options: ReadOptions): void {
  try {
    readSources(resolver, sources, options, new ProblemLog(), true);
  } catch (error) {
    if (error instanceof NeedsAddresses) return;
    if (!(error instanceof InputError)) throw error;
    const passed = error.diagnostics.filter(({ message }) => message === TOO_LONG || message === TOO_MANY_STATEMENTS);
    if (passed.length > 0) throw new InputError(passed);
  }
}
