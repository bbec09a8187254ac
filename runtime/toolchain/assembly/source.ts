import type { Note, Place } from '../../base/diagnostic.js';
import { skipQuoted, skipSpaces } from './characters.js';
import type { Dialect } from '../../contract/assembly-spec.js';
import { startOf, type Where } from './problem.js';
import type { FileScope } from './symbols.js';

export class SourceFile {
  private lineStarts?: number[];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  placeAt(offset: number): Place {
    const starts = (this.lineStarts ??= this.findLineStarts());
    const line = lastAtOrBefore(starts.length, (index) => starts[index] <= offset);
    const lineText = this.text.slice(starts[line], (starts[line + 1] ?? this.text.length + 1) - 1);
    return { file: this.name, line: line + 1, column: offset - starts[line] + 1, lineText };
  }

  private findLineStarts(): number[] {
    const starts = [0];
    for (let end = this.text.indexOf('\n'); end >= 0; end = this.text.indexOf('\n', end + 1)) starts.push(end + 1);
    return starts;
  }
}

/** The last index that passes, given that those which pass come first; or -1. */
export function lastAtOrBefore(count: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Text between separators, trimmed, with comments blanked out. */
export interface Statement {
  readonly source: SourceFile;
  readonly offset: number;
  readonly text: string;
  /** The statement as the file has it, if arguments or aliases were put in and `text` no longer lines up with that. */
  readonly original?: Statement;
}

/** A file, macro or repeat that is being read. */
export interface SourceFrame {
  readonly scope: FileScope;
  readonly depth: number;
  /** What to say of the statement that opened it, in the trail of an error. */
  readonly opened?: { readonly message: string; readonly occurrence: Occurrence };
}

/** One execution of a statement. `order` counts them over the whole program. */
export interface Occurrence {
  readonly statement: Statement;
  readonly frame: SourceFrame;
  readonly order: number;
}

export function partOf({ source, offset, text, original }: Statement, start: number, end?: number): Statement {
  const from = skipSpaces(text, start);
  return { source, offset: original ? offset : offset + from, text: text.slice(from, end).trimEnd(), original };
}

export function rewritten(statement: Statement, text: string): Statement {
  return { source: statement.source, offset: statement.offset, text, original: statement.original ?? statement };
}

function placeIn({ source, offset, text, original }: Statement, where?: Where): Place {
  if (original) return placeIn(original);
  const place = source.placeAt(offset + startOf(where));
  if (typeof where === 'number') return place;
  return { ...place, length: where ? where.end - where.start : text.length };
}

export function placeOf({ statement, frame }: Occurrence, where?: Where): Place {
  const place = placeIn(statement, where);
  const trail: Note[] = [];
  for (let { opened } = frame; opened; opened = opened.occurrence.frame.opened) {
    trail.push({ message: opened.message, place: placeIn(opened.occurrence.statement) });
  }
  return trail.length > 0 ? { ...place, trail } : place;
}

/** A file's statements in order. An open comment is reported by offset. */
export function* splitStatements(
  source: SourceFile,
  dialect: Dialect,
  onOpenComment: (offset: number) => void,
): Generator<Statement, void> {
  const { text } = source;
  const { comments, lineComments, separator } = dialect;
  const escaped = [...comments, ...(separator ? [separator] : [])].map((mark) => mark.replace(/\W/g, '\\$&'));
  const special = new RegExp(['/\\*', ...escaped, `[\\n"'\\\\]`, '$'].join('|'), 'g');
  const endOfLine = (offset: number): number => (text.indexOf('\n', offset) + 1 || text.length + 1) - 1;
  for (let start = 0; start < text.length;) {
    let before = '';
    let from = start;
    let at = start;
    let end = -1;
    const atLineStart = start === 0 || text[start - 1] === '\n';
    if (atLineStart && lineComments.some((mark) => text.startsWith(mark, start)))
      [end, at] = [start, endOfLine(start) + 1];
    while (end < 0) {
      special.lastIndex = at;
      const { 0: mark, index } = special.exec(text)!;
      if (mark === '/*') {
        const close = text.indexOf('*/', index + 2);
        if (close < 0) onOpenComment(index);
        at = close < 0 ? text.length : close + 2;
        before += text.slice(from, index) + ' '.repeat(at - index);
        from = at;
      } else if (comments.includes(mark)) [end, at] = [index, endOfLine(index) + 1];
      else if (mark === '"' || mark === "'") at = skipQuoted(text, index);
      // Even where `@` separates statements, `.type f, @function` is one.
      else if (mark === '@' && /,\s?@[a-z]/.test(text.slice(index - 2, index + 2))) at = index + 1;
      else if (mark === '\\') at = index + (/[^\n]/.test(text[index + 1] ?? '') ? 2 : 1);
      else [end, at] = [index, index + Math.max(1, mark.length)];
    }
    const whole = before + text.slice(from, end);
    const trimmed = whole.trim();
    if (trimmed !== '') yield { source, offset: start + whole.length - whole.trimStart().length, text: trimmed };
    start = at;
  }
}
