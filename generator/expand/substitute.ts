import { type Diagnostics, InputError, type Place } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { MOST_CHARACTERS, MOST_NODES, refuse, tooMany } from '../description/limits.js';
import { concatenate, Reached, Replacement, Slice } from '../description/text.js';
import { attributeOf, type XmlElement } from '../xml/parse.js';
import { Expression } from './expression.js';
import type { Scope } from './scope.js';

/** The offset of the `}` that ends the `${` at `start`, or -1. */
export function placeholderEnd(text: string, start: number): number {
  for (let at = start + 2, quoted = false; at < text.length; at++) {
    if (text[at] === "'") quoted = !quoted;
    else if (text[at] === '}' && !quoted) return at;
  }
  return -1;
}

/** Replaces `${…}` and evaluates `if`, within the limits on a description's expanded size. */
export class Substituter {
  private nodes = 0;
  private characters = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  spend(nodes: number, characters: number, where: () => Place): void {
    if ((this.nodes += nodes) > MOST_NODES)
      refuse(this.diagnostics, tooMany('elements, attributes and rows', MOST_NODES), where());
    if ((this.characters += characters) > MOST_CHARACTERS)
      refuse(this.diagnostics, tooMany('characters', MOST_CHARACTERS), where());
  }

  /** Gives undefined after reporting an error. */
  substitute(written: Text, scope: Scope): Text | undefined {
    const text = scope.step ? new Reached(written, scope.step) : written;
    const where = (): Place => text.placeAt(0);
    this.spend(0, text.value.length, where);
    let start = text.value.indexOf('${');
    if (start < 0) return text;
    const parts: Text[] = [];
    let done = 0;
    for (; start >= 0; start = text.value.indexOf('${', done)) {
      const end = placeholderEnd(text.value, start);
      if (end < 0) return void this.diagnostics.error('this `${` has no closing `}`', text.placeAt(start));
      const value = this.evaluate(text, start, end, scope);
      if (!value) return undefined;
      this.spend(1, value.value.length, where);
      if (start > done) parts.push(new Slice(text, done, start));
      parts.push(value);
      done = end + 1;
    }
    if (done < text.value.length) parts.push(new Slice(text, done));
    return concatenate(parts);
  }

  attribute(element: XmlElement, name: string, scope: Scope): Text | undefined {
    const written = attributeOf(element, name);
    return written && this.substitute(written, scope);
  }

  /** Whether the element has no `if`, or one that holds. */
  keeps(element: XmlElement, scope: Scope): boolean {
    if (!attributeOf(element, 'if')) return true;
    const condition = this.attribute(element, 'if', scope);
    return (condition && this.reporting(condition, () => new Expression(condition, scope).asCondition())) ?? false;
  }

  private evaluate(text: Text, start: number, end: number, scope: Scope): Text | undefined {
    const variable = scope.find(text.value.slice(start + 2, end));
    // A cell keeps its own place, so that a mistake in it is shown in its row.
    if (variable?.isColumn)
      return new Reached(variable.text, { message: 'used here', text, offset: start, outer: scope.step });
    const inside = new Slice(text, start + 2, end);
    const value = this.reporting(inside, () => new Expression(inside, scope).asText());
    return value === undefined ? undefined : new Replacement(value, text, start);
  }

  private reporting<T>(expression: Text, evaluate: () => T): T | undefined {
    this.spend(expression.value.length >> 4, 0, () => expression.placeAt(0));
    try {
      return evaluate();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A mistake is reported once but may be met in every row, and each meeting is slow.
      this.spend(20, 0, () => expression.placeAt(0));
      for (const { message, place, notes = [] } of error.diagnostics) this.diagnostics.error(message, place, ...notes);
      return undefined;
    }
  }
}
