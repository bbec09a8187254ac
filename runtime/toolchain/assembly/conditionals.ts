import type { Arguments } from './arguments.js';
import { Problem } from './problem.js';
import type { SourceFrame, Occurrence } from './source.js';

/** What conditions ask of the program. */
export interface Facts {
  /** Reads an expression that must be known by now. */
  number(args: Arguments): bigint;
  isDefined(name: string): boolean;
}

type Test = (args: Arguments, facts: Facts) => boolean;

const isDefined: Test = (args, facts) => facts.isDefined(args.name());
const isBlank: Test = (args) => args.rest() === '';
const areSame: Test = (args) => {
  const first = args.word();
  args.comma();
  return first === (args.peek() === '"' ? args.string() : args.rest());
};
const not = (test: Test): Test => {
  return (args, facts) => !test(args, facts);
};

const TESTS = new Map<string, Test>([
  ['.if', (args, facts) => facts.number(args) !== 0n],
  ['.ifne', (args, facts) => facts.number(args) !== 0n],
  ['.ifeq', (args, facts) => facts.number(args) === 0n],
  ['.ifgt', (args, facts) => facts.number(args) > 0n],
  ['.ifge', (args, facts) => facts.number(args) >= 0n],
  ['.iflt', (args, facts) => facts.number(args) < 0n],
  ['.ifle', (args, facts) => facts.number(args) <= 0n],
  ['.ifdef', isDefined],
  ['.ifndef', not(isDefined)],
  ['.ifnotdef', not(isDefined)],
  ['.ifb', isBlank],
  ['.ifnb', not(isBlank)],
  ['.ifc', areSame],
  ['.ifeqs', areSame],
  ['.ifnc', not(areSame)],
  ['.ifnes', not(areSame)],
]);

export const CONDITIONAL_DIRECTIVES: ReadonlySet<string> = new Set([...TESTS.keys(), '.elseif', '.else', '.endif']);

interface Conditional {
  readonly occurrence: Occurrence;
  /** `waiting` until a branch is taken, and `done` after it. */
  state: 'taken' | 'waiting' | 'done';
  hadElse: boolean;
}

/** The `.if`s that are open in one file. */
export class Conditionals {
  private readonly open: Conditional[] = [];

  get skipping(): boolean {
    return this.open.length > 0 && this.open.at(-1)!.state !== 'taken';
  }

  get unclosed(): Occurrence | undefined {
    return this.open.at(-1)?.occurrence;
  }

  run(directive: string, occurrence: Occurrence, args: Arguments, facts: Facts): void {
    const test = TESTS.get(directive);
    const { skipping } = this;
    if (test) this.open.push({ occurrence, state: skipping ? 'done' : 'waiting', hadElse: false });
    const current = this.open.at(-1);
    if (!current) throw new Problem(`\`${directive}\` has no \`.if\``);
    if (directive === '.endif') return void this.open.pop();
    if (current.hadElse) throw new Problem(`\`${directive}\` comes after \`.else\``);
    const waiting = current.state === 'waiting';
    current.hadElse = directive === '.else';
    // A condition that cannot be read skips every branch.
    current.state = 'done';
    if (!waiting) return;
    const holds = directive === '.else' || (test ?? TESTS.get('.if')!)(args, facts);
    args.end();
    current.state = holds ? 'taken' : 'waiting';
  }

  /** Forgets those opened in a macro that is left early. */
  leave(frame: SourceFrame): void {
    while (this.open.length > 0 && this.open.at(-1)!.occurrence.frame.depth >= frame.depth) this.open.pop();
  }
}
