import type { Diagnostic } from '../api/index.js';
import { formatDiagnostic } from '../runtime/base/diagnostic.js';
import { printError } from './output.js';

/** Prints errors and warnings, then how many there were. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const counts = ['error', 'warning'].flatMap((kind) => {
    const count = diagnostics.filter(({ severity }) => severity === kind).length;
    return count === 0 ? [] : `${count} ${kind}${count > 1 ? 's' : ''}`;
  });
  printError(`${diagnostics.map(formatDiagnostic).join('\n')}\n${counts.join(', ')}\n`);
}
