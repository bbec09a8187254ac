import { type Diagnostic, Diagnostics, InputError } from '../../runtime/base/diagnostic.js';
import { checkAssembly } from '../assembly/check.js';
import { MemoryBudget } from '../description/memory-budget.js';
import type { Description } from '../description/model.js';
import { readDescription, type ReadOptions } from './read-description.js';
import { checkFrontEnd, type FrontEnd } from '../front-end/check.js';
import { checkHost } from '../host/check.js';
import { warnOfUnknownFaults } from '../host/gdb.js';
import { checkSemantics } from '../semantics/check.js';

/** A description with no errors, in each area's checked form. */
export interface CheckedMachine {
  readonly description: Description;
  readonly semantics: ReturnType<typeof checkSemantics>;
  readonly assembly: ReturnType<typeof checkAssembly>;
  readonly host: ReturnType<typeof checkHost>;
  readonly predictor: FrontEnd['predictor'];
}

export interface CheckResult {
  /** By file, then line. */
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there are errors. */
  readonly machine?: CheckedMachine;
  /** The bytes of each file that was read, by path. */
  readonly sources: ReadonlyMap<string, Uint8Array>;
}

const MOST_ERRORS = 1000;

/** A file that is no description at all could otherwise give millions of errors. */
class LimitedDiagnostics extends Diagnostics {
  private distinctErrors = 0;

  override error(...details: Parameters<Diagnostics['error']>): void {
    const before = this.all.length;
    super.error(...details);
    this.distinctErrors += this.all.length - before;
    if (this.distinctErrors < MOST_ERRORS) return;
    super.error(`stopped at the limit of ${MOST_ERRORS} errors`);
    this.throwIfErrors();
  }
}

/** Finds every error and warning in a description. */
export function checkMachine(file: string, { parameters, files }: ReadOptions): CheckResult {
  const diagnostics = new LimitedDiagnostics();
  const sources = new Map<string, Uint8Array>();
  const read = (path: string, limit: number): Uint8Array => sources.set(path, files.read(path, limit)).get(path)!;
  let machine: CheckedMachine | undefined;
  let found: readonly Diagnostic[] = diagnostics.all;
  try {
    const description = readDescription(file, { parameters, files: { ...files, read } }, diagnostics);
    const budget = new MemoryBudget(description, files.memoryLimit?.(), diagnostics);
    const host = checkHost(description, diagnostics);
    const semantics = checkSemantics(description, diagnostics, budget);
    if (!diagnostics.hasErrors) warnOfUnknownFaults(description, semantics.faultKinds, diagnostics);
    const assembly = checkAssembly(description, semantics, diagnostics);
    const { spec, predictor } = checkFrontEnd(description, semantics.instructions, assembly.spec, diagnostics);
    if (!diagnostics.hasErrors)
      machine = { description: { ...description, spec }, semantics, assembly, host, predictor };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    found = [...new Set([...diagnostics.all, ...error.diagnostics])];
  }
  return { diagnostics: inReadingOrder(found, [...sources.keys()]), machine, sources };
}

function inReadingOrder(diagnostics: readonly Diagnostic[], files: readonly string[]): Diagnostic[] {
  const rank = ({ place }: Diagnostic): number => (place ? files.indexOf(place.file) : files.length);
  const order = (a: Diagnostic, b: Diagnostic): number =>
    rank(a) - rank(b) || (a.place && b.place ? a.place.line - b.place.line || a.place.column - b.place.column : 0);
  return [...diagnostics].sort(order);
}
