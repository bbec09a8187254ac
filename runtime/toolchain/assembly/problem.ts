import type { Note } from '../../base/diagnostic.js';
import type { Span } from '../../base/span.js';
import type { Occurrence } from './source.js';

/** Part of a statement: a span, or the offset of one token. */
export type Where = Span | number;

/** A mistake in one statement. Whoever handles the statement turns `where` into a place, and goes on. */
export class Problem extends Error {
  /** The statement that it is in, if that is not the one being handled. */
  occurrence?: Occurrence;

  /** Without `where`, it is about the whole statement. */
  constructor(
    message: string,
    readonly where?: Where,
    readonly notes: readonly Note[] = [],
  ) {
    super(message);
  }
}

export function startOf(where: Where | undefined): number {
  return typeof where === 'object' ? where.start : (where ?? 0);
}

/** Users' text for a message, cut short if it is long. */
export function quote(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 57)}…` : text;
  return `\`${shown.replace(/\s+/g, ' ').replace(/\p{Cc}/gu, '?')}\``;
}

export function listAlternatives(items: readonly string[], most = 8): string {
  if (items.length > most) return `${items.slice(0, most - 1).join(', ')}, … or ${items.at(-1)}`;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : items.join('');
}

export function hex(value: number | bigint): string {
  return value < 0 ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
}

export function ignoreProblem(action: () => unknown): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
  }
}
