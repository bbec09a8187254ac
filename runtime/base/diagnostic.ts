/** A position in a user's file, or a span that starts there. Lines and columns count from 1. */
export interface Place {
  /** Empty for text that was typed, such as a debugger's expression. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many characters of the line it covers. In a diagnostic, every place that has a `lineText` has one. */
  readonly length?: number;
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
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const complete = diagnostics.map(completed);
    super(complete.map(formatDiagnostic).join('\n'));
    this.diagnostics = complete;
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
    this.all.push(completed(diagnostic));
  }
}

/** A substitution, an entity, a string, a tag's name, a word or number, or else one character. */
const TOKEN = /^(?:\$\{[^}]*\}|&#?\w+;|"[^"=<>]*"|(?:<[/!?]?|[-%])?[\p{L}\w.$]+)/u;

/** A place that was given no length covers the token that starts there. */
function lengthOf({ column, length, lineText = '' }: Place): number {
  const rest = lineText.slice(column - 1);
  return Math.max(1, Math.min(rest.length, length ?? TOKEN.exec(rest)?.[0].length ?? 1));
}

const COMPLETE = new WeakSet<Diagnostic>();

/** One that is complete already stays the same object, so that callers can tell that they have met it. */
function completed(diagnostic: Diagnostic): Diagnostic {
  const complete = COMPLETE.has(diagnostic) ? diagnostic : withSpans(diagnostic);
  COMPLETE.add(complete);
  return complete;
}

/** A copy whose places are plain data, each with its length. */
function withSpans<Remark extends Note & Pick<Diagnostic, 'notes'>>(remark: Remark): Remark {
  const { place, notes } = remark;
  return { ...remark, ...(place && { place: plainPlace(place) }), ...(notes && { notes: notes.map(withSpans) }) };
}

function plainPlace(place: Place): Place {
  const { file, line, column, lineText, trail } = place;
  return {
    file,
    line,
    column,
    ...(lineText !== undefined && { length: lengthOf(place), lineText }),
    ...(trail && { trail: trail.map(withSpans) }),
  };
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
  const position = place.file === '' ? '' : `${place.file}:${place.line}:${place.column}: `;
  const heading = `${position}${label}: ${message}`;
  if (place.lineText === undefined) return heading;
  const start = place.column > EXCERPT_WIDTH ? place.column - EXCERPT_WIDTH / 2 : 0;
  // Control characters in a user's file must not reach the terminal.
  const excerpt = place.lineText.slice(start, start + EXCERPT_WIDTH).replace(/[^\P{Cc}\t]/gu, '?');
  const indent = excerpt.slice(0, place.column - 1 - start).replace(/[^\t]/g, ' ');
  const shown = Math.max(1, Math.min(lengthOf(place), excerpt.length - indent.length));
  return `${heading}\n  ${excerpt}\n  ${indent}${'^'.padEnd(shown, '~')}`;
}
