import type { Arguments } from './arguments.js';
import { matchAt } from '../../base/scanner.js';
import { findOutside, NAME, skipQuoted, skipSpaces } from './characters.js';
import type { Input } from './input.js';
import { MOST_NESTING } from './limits.js';
import { Problem, quote } from './problem.js';
import { placeOf, rewritten, type SourceFrame, type Occurrence, type Statement } from './source.js';

interface Parameter {
  readonly name: string;
  readonly fallback: string;
  readonly required: boolean;
  /** It takes all the remaining arguments. */
  readonly variadic: boolean;
}

interface Macro {
  readonly name: string;
  readonly occurrence: Occurrence;
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly body: readonly Statement[];
  /** For the trail of an error inside it. */
  readonly message: string;
}

/** A statement that may change what is read after it, or whose first word comes from an argument. */
const STEERS = /\.(?:if|else|end|exitm|rept|irp|macro|purgem|include)|^\S*\\/i;
const PARAMETER = /[A-Za-z_$][\w$]*/y;

/** The directive that a statement holds, in lower case, after any labels. */
export function directiveOf(text: string): string | undefined {
  let at = 0;
  for (let label; (label = matchAt(/[\w.$\\@()]+:/y, text, at));) at = skipSpaces(text, at + label.length);
  return matchAt(/\.\w+/y, text, at)?.toLowerCase();
}

/** Defines and expands the macros and repeats of one file. */
export class Macros {
  private readonly macros = new Map<string, Macro>();
  /** What `leastStatements` found for each macro, while the macros stay as they are. */
  private readonly lengths = new Map<Macro, number>();
  private uses = 0;

  constructor(private readonly input: Input) {}

  get names(): Iterable<string> {
    return this.macros.keys();
  }

  has(name: string): boolean {
    return this.macros.has(name);
  }

  define(occurrence: Occurrence, args: Arguments): void {
    const body = this.collect(['.macro'], '.endm');
    const name = args.name();
    const parameters = new Map<string, Parameter>();
    for (args.accept(','); !args.done; args.accept(',')) {
      const { offset } = args;
      const parameter = args.take(PARAMETER) ?? args.fail("a parameter's name");
      const qualifier = args.accept(':') && (args.take(/req\b|vararg\b/y) ?? args.fail('`req` or `vararg`'));
      const fallback = args.accept('=') ? takeArgument(args) : '';
      if (parameters.has(parameter)) throw new Problem(`there is already a parameter ${quote(parameter)}`, offset);
      parameters.set(parameter, {
        name: parameter,
        fallback,
        required: qualifier === 'req',
        variadic: qualifier === 'vararg',
      });
    }
    const earlier = this.macros.get(name.toLowerCase());
    const note = earlier && { message: 'it was first defined here', place: placeOf(earlier.occurrence) };
    if (note) throw new Problem(`macro ${quote(name)} is already defined`, 0, [note]);
    this.lengths.clear();
    this.macros.set(name.toLowerCase(), {
      name,
      occurrence,
      parameters,
      body,
      message: `in macro ${quote(name)}, used here`,
    });
  }

  purge(args: Arguments): void {
    const { offset } = args;
    const name = args.name();
    this.lengths.clear();
    if (!this.macros.delete(name.toLowerCase())) throw new Problem(`there is no macro ${quote(name)}`, offset);
  }

  use(name: string, occurrence: Occurrence, args: Arguments): void {
    const macro = this.macros.get(name)!;
    this.input.reserve(this.lengthOf(macro, 0) || 0, 0);
    const values = bindArguments(macro, args).set('@', String(this.uses++));
    const frame = {
      scope: occurrence.frame.scope,
      depth: occurrence.frame.depth + 1,
      opened: { message: macro.message, occurrence },
    };
    this.input.open('macro', this.substitute(macro.body, values), frame, occurrence);
  }

  /** `count` is asked for after the body is read, so that a bad count skips the body. */
  repeat(occurrence: Occurrence, count: () => number): void {
    const body = this.collect(['.rept', '.irp', '.irpc'], '.endr');
    const times = count();
    if (body.length === 0) return;
    this.input.reserve(
      times * (this.leastStatements(body, 0) || body.length),
      times * body.reduce((sum, { text }) => sum + text.length, 0),
    );
    function* statements(): Generator<Statement, void> {
      for (let round = 0; round < times; round++) yield* body;
    }
    this.input.open('repeat', statements(), inside(occurrence), occurrence);
  }

  /** `.irp`, or `.irpc` for each of a word's characters. */
  iterate(occurrence: Occurrence, args: Arguments, characters: boolean): void {
    const body = this.collect(['.rept', '.irp', '.irpc'], '.endr');
    const name = args.take(PARAMETER) ?? args.fail("a parameter's name");
    const listed: string[] = [];
    if (body.length === 0) return void args.rest();
    let length = 0;
    for (args.accept(','); !args.done; args.accept(',')) {
      listed.push(takeArgument(args));
      // A character is at most two units of a string.
      length += characters ? listed.at(-1)!.length / 2 : 1;
      this.input.reserve(length * body.length, 0);
    }
    const values = characters ? [...listed.join('')] : listed;
    this.input.reserve(values.length * body.length, 0);
    const once = (value: string): Iterable<Statement> => this.substitute(body, new Map([[name, value]]));
    function* statements(): Generator<Statement, void> {
      for (const value of values.length > 0 ? values : ['']) yield* once(value);
    }
    this.input.open('repeat', statements(), inside(occurrence), occurrence);
  }

  private lengthOf(macro: Macro, depth: number): number {
    if (!this.lengths.has(macro)) {
      // This is also the answer for a macro that uses itself.
      this.lengths.set(macro, NaN);
      if (depth < MOST_NESTING) this.lengths.set(macro, this.leastStatements(macro.body, depth + 1));
    }
    return this.lengths.get(macro)!;
  }

  /** How many statements a body is sure to give, or NaN if only reading can tell. It lets a huge one be refused early. */
  private leastStatements(body: readonly Statement[], depth: number): number {
    const repeats = [1];
    let count = 0;
    for (const { text } of body) {
      const times = repeats.at(-1)!;
      const literal = /^\.rept\s+([1-9]\d*)$/i.exec(text);
      const word = matchAt(NAME, text, 0)?.toLowerCase() ?? '';
      const macro = /^\s*[:=]/.test(text.slice(word.length)) ? undefined : this.macros.get(word);
      if (literal) repeats.push(times * Number(literal[1]));
      else if (word === '.endr' && repeats.length > 1) repeats.pop();
      else if (STEERS.test(text)) return NaN;
      else count += times * (1 + (macro ? this.lengthOf(macro, depth) : 0));
    }
    return count;
  }

  private collect(openers: readonly string[], closer: string): Statement[] {
    const body: Statement[] = [];
    for (let depth = 1, occurrence = this.input.next(true); occurrence; occurrence = this.input.next(true)) {
      const { statement } = occurrence;
      const directive = directiveOf(statement.text) ?? '';
      if (openers.includes(directive)) depth++;
      if (directive !== closer || --depth > 0) body.push(statement);
      else {
        const labels = statement.text.slice(0, statement.text.toLowerCase().lastIndexOf(closer)).trimEnd();
        return labels === '' ? body : [...body, { ...statement, text: labels }];
      }
    }
    throw new Problem(`this has no \`${closer}\``);
  }

  private *substitute(body: readonly Statement[], values: ReadonlyMap<string, string>): Generator<Statement, void> {
    for (const statement of body) {
      if (!statement.text.includes('\\')) {
        yield statement;
        continue;
      }
      let growth = 0;
      const text = statement.text.replace(/\\(?:\\|\(\)|(@|[A-Za-z_$][\w$]*))/g, (whole, name: string) => {
        const value = whole === '\\()' ? '' : (values.get(name) ?? whole);
        this.input.reserve(0, (growth += value.length));
        return value;
      });
      yield text === statement.text ? statement : rewritten(statement, text.trim());
    }
  }
}

function inside({ frame }: Occurrence): SourceFrame {
  return { scope: frame.scope, depth: frame.depth + 1, opened: frame.opened };
}

function bindArguments(macro: Macro, args: Arguments): Map<string, string> {
  const given = new Map<string, string>();
  const positions = macro.parameters.values();
  for (; !args.done; args.accept(',')) {
    const { offset } = args;
    const keyword = matchAt(/[A-Za-z_$][\w$]*(?=\s*=(?!=))/y, args.text, offset);
    const named = keyword === undefined ? undefined : macro.parameters.get(keyword);
    const parameter = named ?? positions.next().value;
    if (!parameter) throw new Problem(`too many arguments for macro ${quote(macro.name)}`, offset);
    if (named) args.take(/[^=]*=/y);
    given.set(parameter.name, parameter.variadic ? args.rest() : takeArgument(args));
  }
  for (const { name, fallback, required } of macro.parameters.values()) {
    if (given.get(name)) continue;
    if (required) throw new Problem(`macro ${quote(macro.name)} needs a value for ${quote(name)}`);
    given.set(name, fallback);
  }
  return given;
}

/** One argument. It ends at a comma, or at a space with no operator beside it. Quotes around it are dropped. */
function takeArgument(args: Arguments): string {
  const { text, offset } = args;
  const endsAt = (at: number): boolean =>
    text[at] === ',' ||
    (/[\w.$)\]"'][ \t]/.test(text[at - 1] + text[at]) && /[\w.$"'\\]/.test(text[skipSpaces(text, at)] ?? ''));
  const end = findOutside(text, offset, (at) => (at > offset || text[at] === ',') && endsAt(at));
  const argument = text.slice(offset, end).trimEnd();
  args.offset = skipSpaces(text, end);
  const quoted = argument.length > 1 && argument[0] === '"' && skipQuoted(argument, 0) === argument.length;
  return quoted ? argument.slice(1, -1) : argument;
}
