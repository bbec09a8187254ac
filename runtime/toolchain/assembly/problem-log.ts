import { Diagnostics, InputError, type Diagnostic } from '../../base/diagnostic.js';
import { MOST_ERRORS } from './limits.js';
import { Problem, quote } from './problem.js';
import { placeOf, type Occurrence } from './source.js';

/** A problem after which going on would only waste time, such as a limit that is passed. */
export class FatalProblem extends Problem {}

/** Gathers the problems of every stage, to tell them in the order of the source. */
export class ProblemLog {
  private readonly entries: { readonly order: number; readonly diagnostic: Diagnostic }[] = [];
  private errors = 0;

  /** Runs `action` for a statement, and records a problem in it. */
  guard(occurrence: Occurrence, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.add(occurrence, error);
    }
  }

  add(fallback: Occurrence, problem: Problem, severity: Diagnostic['severity'] = 'error'): void {
    const occurrence = problem.occurrence ?? fallback;
    const { original, text } = occurrence.statement;
    const notes = original
      ? [{ message: `with its arguments it reads ${quote(text)}` }, ...problem.notes]
      : problem.notes;
    if (severity === 'warning' && this.entries.length >= MOST_ERRORS) return;
    const diagnostic = { severity, message: problem.message, place: placeOf(occurrence, problem.where), notes };
    this.entries.push({ order: occurrence.order, diagnostic });
    if (severity === 'error') this.errors++;
    if (problem instanceof FatalProblem || this.errors >= MOST_ERRORS) this.throwIfErrors();
  }

  get diagnostics(): Diagnostic[] {
    const unique = new Diagnostics();
    for (const { diagnostic } of this.entries.toSorted((a, b) => a.order - b.order))
      unique[diagnostic.severity](diagnostic.message, diagnostic.place, ...(diagnostic.notes ?? []));
    return unique.all;
  }

  throwIfErrors(): void {
    if (this.errors > 0) throw new InputError(this.diagnostics);
  }
}
