import type { Note } from '../../base/diagnostic.js';
import { suggest } from '../../base/suggest.js';
import { matchAt } from '../../base/scanner.js';
import { NAME, skipSpaces } from './characters.js';
import type { Language } from './language.js';
import { Matcher, type Miss } from './match.js';
import { listAlternatives, Problem, quote, startOf } from './problem.js';
import type { FormSpec, NumberKindSpec, SyntaxParts } from '../../contract/assembly-spec.js';

const MOST_FORMS_SHOWN = 4;

/** Says why a line matches no form: what the forms that got furthest wanted next. */
export function explainMiss(
  language: Language,
  text: string,
  otherNames: Iterable<string> = [],
  notation = language.notation,
): Problem {
  let misses: Miss[] = [];
  const matcher = new Matcher(language, text, notation, (miss) => {
    if (miss.offset > (misses[0]?.offset ?? -1)) misses = [];
    if (miss.offset >= (misses[0]?.offset ?? -1)) misses.push(miss);
  });
  matcher.matches();
  const start = skipSpaces(text, Math.max(...matcher.mnemonicOffsets));
  const word = matchAt(/[\w.$\u00a1-\uffff]+/y, text, start);
  if (word !== undefined && (misses[0]?.offset ?? 0) < start + word.length) {
    if (!language.mnemonicNames.has(word.toLowerCase())) {
      const what = word.startsWith('.') ? 'directive' : 'instruction';
      const notes = suggest(word, [...language.mnemonicNames, ...otherNames]);
      return new Problem(`unknown ${what} ${quote(word)}`, start, notes);
    }
    const forms = language.mnemonics.at(word).meaning!.map((form) => form.spec);
    return new Problem(`${quote(word)} ${start > 0 ? 'does not take this' : 'needs a'} prefix`, 0, usages(forms));
  }
  if (word === undefined && (misses[0]?.offset ?? 0) <= start)
    return new Problem(`expected an instruction, not ${foundAt(text, start)}`, start);
  return explainOperands(language, text, misses);
}

function explainOperands(language: Language, text: string, misses: readonly Miss[]): Problem {
  const { offset, form } = misses[0];
  const broken = misses.find((miss) => miss.failure)?.failure;
  if (broken) {
    const operator = matchAt(/%\w+/y, text, offset);
    return new Problem(broken.message, broken, operator ? suggest(operator, language.operators.keys()) : []);
  }
  const expected = new Set<string>();
  const spellings: string[] = [];
  for (const { form, step } of misses) {
    if (typeof step !== 'number') expected.add(step === undefined ? 'the end of the line' : quote(step));
    else {
      expected.add(describeKind(language, form.kinds[step]));
      for (const spelling of language.spellingsOf(form.kinds[step]).flat()) spellings.push(spelling);
    }
  }
  const operand = misses.every((miss) => typeof miss.step === 'number') && form.operands[misses[0].step as number];
  const subject = operand ? `operand ${quote(operand)} of ${quote(form.mnemonic)} must be` : 'expected';
  const message = `${subject} ${listAlternatives([...expected])}, not ${foundAt(text, offset)}`;
  const written = matchAt(/[\w.$]{4,}/y, text, offset);
  const notes = [...(written ? suggest(written, spellings) : []), ...usages(misses.map((miss) => miss.form))];
  return new Problem(message, offset, notes);
}

/**
 * A register of the wrong kind, or a misspelt one, reads as a symbol wherever some form takes a number. This says what
 * else could stand where that undefined symbol does.
 */
export function explainUndefined(language: Language, text: string, problem: Problem): Problem {
  const offset = startOf(problem.where);
  const [numbers, others] = [new Set<string>(), new Set<string>()];
  const matches = new Matcher(language, text, language.notation, ({ form, offset: at, step }) => {
    if (at === offset && typeof step === 'number' && !isPreferred(form))
      others.add(describeKind(language, form.kinds[step]));
  }).matches();
  const name = matchAt(NAME, text, offset);
  for (const { form, operands } of matches.filter((match) => !isPreferred(match.form.spec))) {
    const operand = operands.findIndex(({ start, end }) => start === offset && text.slice(start, end) === name);
    if (operand >= 0) numbers.add(describeKind(language, form.spec.kinds[operand]));
  }
  if (numbers.size === 0) return problem;
  const mnemonic = quote(matches[0].form.spec.mnemonic);
  if (
    name!.startsWith(language.assembly.dialect.registerPrefix) &&
    language.registerNamed(name!.toLowerCase()) !== undefined
  ) {
    const allowed = listAlternatives([...others, [...numbers].at(-1)!]);
    return new Problem(`this operand of ${mnemonic} must be ${allowed}, not the register ${quote(name!)}`, offset);
  }
  const note = { message: `${mnemonic} also takes ${listAlternatives([...others])} here` };
  return others.size > 0 ? new Problem(problem.message, offset, [...problem.notes, note]) : problem;
}

/** A preferred form is a shorter encoding of what another form also takes, so messages leave it out. */
function isPreferred(form: FormSpec): boolean {
  return 'prefer' in form && form.prefer === true;
}

function foundAt(text: string, offset: number): string {
  return offset < text.length ? quote(matchAt(/[\w.$]+|./sy, text, offset)!) : 'the end of the line';
}

function usages(forms: readonly FormSpec[]): Note[] {
  const shown = [...new Set(forms.filter((form) => !isPreferred(form)).map(usageOf))].slice(0, MOST_FORMS_SHOWN);
  return shown.map((usage, index) => ({ message: `${index === 0 ? 'it is written' : 'or'} \`${usage}\`` }));
}

/** A form with its operands' names: `lw rd, offset(rs1)`. */
export function usageOf({ prefix = [], mnemonic, syntax, operands }: FormSpec): string {
  const show = (parts: SyntaxParts): string => parts.map((part) => operands[part as number] ?? part).join('');
  return `${show(prefix)} ${mnemonic} ${show(syntax)}`.trim();
}

/** What an operand of this kind may be, in words. */
export function describeKind(language: Language, index: number): string {
  const kind = language.assembly.kinds[index];
  if (kind.form === 'value') return 'a value';
  if (kind.form === 'number') return kind.relative ? 'an address' : describeRange(kind);
  const names = language.spellingsOf(index).map(([first]) => first);
  if (kind.form === 'choice') return listAlternatives(names.filter((name) => name !== '').map(quote));
  return names.length === 1 ? quote(names[0]) : `a register (${summarise(names)})`;
}

export function describeRange({ min, max, align, exclude }: NumberKindSpec): string {
  const range = `${align > 1 ? `a multiple of ${align}` : 'a number'} from ${min} to ${max}`;
  return exclude ? `${range} other than ${listAlternatives(exclude.map(String))}` : range;
}

/** Shortens runs of numbered names: `r0 to r7, sp`. */
function summarise(names: readonly string[]): string {
  const runs: string[][] = [];
  for (const name of names) {
    const follows =
      runs
        .at(-1)
        ?.at(-1)
        ?.replace(/\d+$/, (digits) => String(Number(digits) + 1)) === name;
    if (follows) runs.at(-1)!.push(name);
    else runs.push([name]);
  }
  return listAlternatives(
    runs.flatMap((run) => (run.length > 2 ? [`${run[0]} to ${run.at(-1)}`] : run)),
    14,
  );
}
