import type { Note, Place } from './diagnostic.js';

/** Offsets into some text. `end` is just past the last character. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Text that knows where each of its characters was written. */
export interface Located {
  placeAt(offset: number): Place;
}

/** The place of a span of text. It is worked out on demand, since few of them ever appear in a diagnostic. */
export class SpanPlace implements Place {
  constructor(
    private readonly text: Located,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get file(): string {
    return this.first.file;
  }

  get line(): number {
    return this.first.line;
  }

  get column(): number {
    return this.first.column;
  }

  get lineText(): string | undefined {
    return this.first.lineText;
  }

  get trail(): readonly Note[] | undefined {
    return this.first.trail;
  }

  /** Entities and `${…}` are longer or shorter in the file than in the text, so the columns decide. */
  get length(): number | undefined {
    const { file, line, column, lineText } = this.first;
    if (this.end <= this.start || lineText === undefined) return undefined;
    const last = this.text.placeAt(this.end - 1);
    if (last.file === file && last.line === line && last.column >= column) {
      const replaced = /^(?:\$\{[^}]*\}|&#?\w+;)/.exec(lineText.slice(last.column - 1));
      return last.column - column + (replaced?.[0].length ?? 1);
    }
    return undefined;
  }

  private get first(): Place {
    return this.text.placeAt(this.start);
  }
}
