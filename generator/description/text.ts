import type { Note, Place } from '../../runtime/base/diagnostic.js';
import type { Text } from './element.js';

export const NO_TEXT: Text = { value: '', placeAt: () => ({ file: '', line: 1, column: 1 }) };

/** The index of the last of some ascending numbers that is at most `value`. */
function lastAtMost(ascending: readonly number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A whole file. */
export class FileText implements Text {
  private lineStarts?: number[];

  constructor(
    readonly file: string,
    readonly value: string,
  ) {}

  placeAt(offset: number): Place {
    const starts = (this.lineStarts ??= this.findLines());
    const line = lastAtMost(starts, offset);
    const lineText = this.value.slice(starts[line], line + 1 < starts.length ? starts[line + 1] - 1 : undefined);
    return { file: this.file, line: line + 1, column: offset - starts[line] + 1, lineText };
  }

  private findLines(): number[] {
    const starts = [0];
    for (let at = this.value.indexOf('\n'); at >= 0; at = this.value.indexOf('\n', at + 1)) starts.push(at + 1);
    return starts;
  }
}

export class Slice implements Text {
  readonly value: string;

  constructor(
    private readonly whole: Text,
    private readonly start: number,
    end?: number,
  ) {
    this.value = whole.value.slice(start, end);
  }

  placeAt(offset: number): Place {
    return this.whole.placeAt(this.start + offset);
  }
}

/** Computed text, all of which stands at one character of `origin`. */
export class Replacement implements Text {
  constructor(
    readonly value: string,
    private readonly origin: Text,
    private readonly offset: number,
  ) {}

  placeAt(): Place {
    return this.origin.placeAt(this.offset);
  }
}

class Concatenation implements Text {
  readonly value: string;

  constructor(private readonly parts: readonly Text[]) {
    this.value = parts.map((part) => part.value).join('');
  }

  placeAt(offset: number): Place {
    let index = 0;
    while (index < this.parts.length - 1 && offset >= this.parts[index].value.length)
      offset -= this.parts[index++].value.length;
    return this.parts[index].placeAt(offset);
  }
}

const MOST_PARTS = 16;

export function concatenate(parts: readonly Text[]): Text {
  if (parts.length <= 1) return parts[0] ?? NO_TEXT;
  if (parts.length <= MOST_PARTS) return new Concatenation(parts.slice());
  // A tree keeps the search for a place short.
  const size = Math.ceil(parts.length / MOST_PARTS);
  const groups = Array.from({ length: Math.ceil(parts.length / size) }, (_, i) =>
    concatenate(parts.slice(i * size, (i + 1) * size)),
  );
  return new Concatenation(groups);
}

/** A template row or an include that led to some text. */
export interface TrailLink {
  readonly message: string;
  readonly text: Text;
  readonly offset: number;
  readonly outer?: TrailLink;
}

export function withTrail(place: Place, step: TrailLink | undefined): Place {
  if (!step) return place;
  const { file, line, column, lineText } = place;
  // The trail is worked out on demand, because each of its steps has a trail of its own.
  return {
    file,
    line,
    column,
    lineText,
    get trail(): Note[] {
      return trailTo(place, step);
    },
  };
}

function trailTo(place: Place, step: TrailLink): Note[] {
  const trail: Note[] = [];
  for (let at: TrailLink | undefined = step; at; at = at.outer) {
    const { file, line, column, lineText } = at.text.placeAt(at.offset);
    if (file !== place.file || line !== place.line)
      trail.push({ message: at.message, place: { file, line, column, lineText } });
  }
  return trail;
}

/** Text whose places tell how the expansion reached it. */
export class Reached implements Text {
  readonly value: string;

  constructor(
    private readonly text: Text,
    private readonly step: TrailLink,
  ) {
    this.value = text.value;
  }

  placeAt(offset: number): Place {
    return withTrail(this.text.placeAt(offset), this.step);
  }
}
