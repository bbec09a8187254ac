import { Problem, quote } from './problem.js';
import type { AssemblySpec } from '../../contract/assembly-spec.js';

function normal(text: string): string {
  return text.toLowerCase().replace(/\s+/g, ' ');
}

/** Whether the text is the pattern, in which `*` stands for anything. */
function matches(pattern: string, text: string): boolean {
  const [first, ...others] = normal(pattern).split('*');
  if (others.length === 0) return text === first;
  let at = text.startsWith(first) ? first.length : -1;
  for (const part of others) {
    const found = at < 0 ? -1 : text.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && text.endsWith(others.at(-1)!);
}

/** The directives that the description gives a meaning to: those of its modes, and those that it ignores. */
export class Modes {
  /** Every mode that has been on. */
  used: number;
  private readonly saved: number[] = [];
  private readonly firstWords: ReadonlySet<string>;

  constructor(
    private readonly assembly: AssemblySpec,
    public current: number,
  ) {
    this.used = current;
    this.firstWords = new Set(this.directives.map((directive) => normal(directive).split(/[ *]/)[0]));
  }

  get directives(): string[] {
    const { push, pop, ignored } = this.assembly.dialect;
    return [...this.assembly.modes.flatMap(({ on, off }) => [...on, ...off]), push ?? [], pop ?? [], ignored].flat();
  }

  /** Whether the statement, whose first word is `name`, was one of them. */
  run(name: string, statement: string): boolean {
    const { push, pop, ignored } = this.assembly.dialect;
    if (!this.firstWords.has(name) && !ignored.some((pattern) => pattern.includes('*'))) return false;
    const text = normal(statement);
    if (push && matches(push, text)) return this.saved.push(this.current) > 0;
    if (pop && matches(pop, text)) {
      if (this.saved.length === 0) throw new Problem(`${quote(pop)} has no ${quote(push ?? '')}`);
      this.current = this.saved.pop()!;
      return true;
    }
    let known = false;
    for (const [index, { on, off }] of this.assembly.modes.entries()) {
      const turnsOn = on.some((pattern) => matches(pattern, text));
      if (!turnsOn && !off.some((pattern) => matches(pattern, text))) continue;
      this.current = turnsOn ? this.current | (1 << index) : this.current & ~(1 << index);
      this.used |= this.current;
      known = true;
    }
    if (known || /^\.set [^\s,=]+ ?,/.test(text)) return known;
    return ignored.some((pattern) => ['', ' *', ',*', '=*'].some((rest) => matches(pattern + rest, text)));
  }
}
