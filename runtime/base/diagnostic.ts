/** A position in a user's file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The whole line, to show under the message. Binary files have none. */
  readonly lineText?: string;
  /** The template rows, macros and includes that led here, innermost first. */
  readonly trail?: readonly Note[];
}

export interface Note {
  readonly message: string;
  readonly place?: Place;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly place?: Place;
  /** The second place involved, or a likely fix. */
  readonly notes?: readonly Note[];
}

/** Bad input. Front ends print its message, never its stack. */
export class InputError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    this.name = 'InputError';
  }

  static of(message: string, place?: Place, ...notes: Note[]): InputError {
    return new InputError([{ severity: 'error', message, place, notes }]);
  }
}

/** Collects every problem, so that one run reports them all. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private errorCount = 0;

  error(message: string, place?: Place, ...notes: Note[]): void {
    this.errorCount++;
    this.add({ severity: 'error', message, place, notes });
  }

  warning(message: string, place?: Place, ...notes: Note[]): void {
    this.add({ severity: 'warning', message, place, notes });
  }

  get hasErrors(): boolean {
    return this.errorCount > 0;
  }

  throwIfErrors(): void {
    if (this.hasErrors) throw new InputError(this.all);
  }

  // A mistake in a template or macro would otherwise be reported once for each use.
  private add(diagnostic: Diagnostic): void {
    const { place, message } = diagnostic;
    const key = `${place?.file}:${place?.line}:${place?.column}:${message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.all.push(diagnostic);
  }
}

const MOST_TRAIL_STEPS = 8;
const EXCERPT_WIDTH = 160;

export function formatDiagnostic({ severity, message, place, notes = [] }: Diagnostic): string {
  const trail = place?.trail?.slice(0, MOST_TRAIL_STEPS) ?? [];
  // Two places in one template differ only in the row that led to each.
  const withRow = notes.flatMap((note) => [note, ...(note.place?.trail?.slice(0, 1) ?? [])]);
  const remarks = [...withRow, ...trail].map((note) => formatRemark('note', note.message, note.place));
  return [formatRemark(severity, message, place), ...remarks].join('\n');
}

function formatRemark(label: string, message: string, place: Place | undefined): string {
  if (!place) return `${label}: ${message}`;
  const heading = `${place.file}:${place.line}:${place.column}: ${label}: ${message}`;
  if (place.lineText === undefined) return heading;
  const start = place.column > EXCERPT_WIDTH ? place.column - EXCERPT_WIDTH / 2 : 0;
  // Control characters in a user's file must not reach the terminal.
  const excerpt = place.lineText.slice(start, start + EXCERPT_WIDTH).replace(/[^\P{Cc}\t]/gu, '?');
  const indent = excerpt.slice(0, place.column - 1 - start).replace(/[^\t]/g, ' ');
  return `${heading}\n  ${excerpt}\n  ${indent}^`;
}
