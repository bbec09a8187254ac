import type { Text } from '../description/element.js';
import { concatenate, Replacement, Slice } from '../description/text.js';

/** Some text with parts replaced, from first to last. Every character keeps its place. */
export class EditedText {
  private readonly parts: Text[] = [];
  private done = 0;

  constructor(readonly original: Text) {}

  replace(start: number, end: number, replacement: Text | string): void {
    const { original, parts } = this;
    if (start > this.done) parts.push(new Slice(original, this.done, start));
    parts.push(typeof replacement === 'string' ? new Replacement(replacement, original, start) : replacement);
    this.done = end;
  }

  get result(): Text {
    if (this.parts.length === 0) return this.original;
    return concatenate([...this.parts, new Slice(this.original, this.done)]);
  }
}
