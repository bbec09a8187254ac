import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element } from '../description/element.js';
import type { Constant } from '../description/model.js';
import { integer, parseInteger, placeOf, required, words } from '../description/read.js';
import { Replacement } from '../description/text.js';
import type { Variable } from './scope.js';

export type Settings = Readonly<Record<string, string | number>>;

/** Gives each `<parameter>` its default, or the value that the user set. */
export class Parameters {
  readonly values = new Map<string, string | number>();
  readonly elements = new Map<string, Element>();
  readonly constants = new Map<string, Constant>();

  constructor(
    private readonly settings: Settings,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `versions` are a parameter and each replacement of it. One that `isRemoved` keeps its default, and is not listed. */
  declare(versions: readonly Element[], isRemoved: boolean): Variable | undefined {
    const element = versions.at(-1)!;
    const name = required(element, 'name').value;
    const earlier = !isRemoved && this.elements.get(name);
    if (earlier) {
      const note = { message: 'first declared here', place: earlier.place };
      return void this.diagnostics.error(`the parameter \`${name}\` is declared twice`, placeOf(element, 'name'), note);
    }
    if (!isRemoved) this.elements.set(name, element);
    const written = required(element, 'default');
    const allowed = wordsOf(element);
    let value = written.value;
    const defaultProblem = problemWith(value, element, allowed);
    if (defaultProblem)
      this.diagnostics.error(`\`${name}\` ${defaultProblem}`, written.placeAt(0), ...suggest(value, allowed));
    if (!isRemoved && Object.hasOwn(this.settings, name)) {
      const set = String(this.settings[name]);
      const problem = problemWith(set, element, allowed);
      const note = { message: 'it is declared here', place: element.place };
      if (problem) this.diagnostics.error(`the parameter \`${name}\` ${problem}`, undefined, note);
      else value = set;
    }
    const number = parseInteger(value);
    const plain = number === undefined ? value : Number(number);
    if (!isRemoved) this.values.set(name, plain);
    // A base may still test for a word that its variant no longer offers.
    const comparable = [...new Set([...versions.flatMap(wordsOf), ...(this.constants.get(name)?.allowed ?? [])])];
    this.constants.set(name, { value: this.values.get(name) ?? plain, allowed: comparable });
    const text = new Replacement(String(number ?? value), written, 0);
    return { text, allowed: allowed.length > 0 ? comparable : undefined };
  }

  reportUnknownSettings(): void {
    const known = [...this.values.keys()];
    for (const name of Object.keys(this.settings).filter((name) => !this.values.has(name))) {
      const list = known.length > 0 ? `its parameters are ${known.join(', ')}` : 'it has none';
      this.diagnostics.error(`the machine has no parameter \`${name}\`; ${list}`, undefined, ...suggest(name, known));
    }
  }
}

function wordsOf(parameter: Element): string[] {
  return words(parameter.attributes.get('values')).map((word) => word.value);
}

function problemWith(value: string, parameter: Element, allowed: readonly string[]): string | undefined {
  if (allowed.length > 0)
    return allowed.includes(value) ? undefined : `must be one of ${allowed.join(', ')}, not \`${value}\``;
  const number = parseInteger(value);
  if (number === undefined) return `must be an integer, not \`${value}\``;
  const least = integer(parameter, 'min') ?? Number.MIN_SAFE_INTEGER;
  const most = integer(parameter, 'max') ?? Number.MAX_SAFE_INTEGER;
  if (number < least) return `must be at least ${least}, not ${value}`;
  return number > most ? `must be at most ${most}, not ${value}` : undefined;
}
