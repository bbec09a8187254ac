import { matchAt } from '../../runtime/base/scanner.js';
import { NAME } from '../../runtime/toolchain/assembly/characters.js';
import { fillLine } from '../../runtime/toolchain/assembly/expansion.js';
import type { Language } from '../../runtime/toolchain/assembly/language.js';
import { SymbolResolver } from '../../runtime/toolchain/assembly/symbol-resolver.js';
import { Matcher } from '../../runtime/toolchain/assembly/match.js';
import { explainMiss } from '../../runtime/toolchain/assembly/near-miss.js';
import { Problem } from '../../runtime/toolchain/assembly/problem.js';
import type { PseudoForm } from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics, Place } from '../../runtime/base/diagnostic.js';
import type { Machine } from '../../runtime/contract/machine.js';
import type { Text } from '../description/element.js';
import type { CheckedPseudo } from './forms.js';
import type { Formulas } from './formulas.js';

const MOST_SAMPLES = 300;

/** Checks that each line of each expansion is assembly, for some choice of registers. */
export function checkExpansions(
  language: Language,
  pseudos: readonly CheckedPseudo[],
  formulas: Formulas,
  diagnostics: Diagnostics,
): void {
  // A line that a `oneOf` gives several times is sound if any of them is.
  const missed = new Map<string, { line: Text; text: string } | undefined>();
  for (const { spec, lines } of pseudos) {
    const locals = [...spec.operands, 'pc', 'nextPc'];
    for (const line of lines) {
      const { file, line: row, column } = line.placeAt(0);
      const key = `${file}:${row}:${column}:${line.value}`;
      if (missed.has(key) && !missed.get(key)) continue;
      const data = language.data.get(matchAt(NAME, line.value, 0)?.toLowerCase() ?? '');
      const expression = data && formulas.parse(line, data.name.length);
      if (expression) formulas.checkNames(expression, locals, (offset) => line.placeAt(offset));
      const text = data
        ? undefined
        : findMiss(language, spec, line, (found) => formulas.checkNames(found, locals, () => line.placeAt(0)));
      missed.set(key, text === undefined ? undefined : { line, text });
    }
  }
  for (const miss of missed.values()) {
    if (!miss) continue;
    const { message, notes } = explainMiss(language, miss.text, [], language.formulaNotation);
    diagnostics.error(message, miss.line.placeAt(0), { message: `the line would be \`${miss.text}\`` }, ...notes);
  }
}

/** Gives an example of the line if no sample of it matches. Otherwise it visits the expressions of the best match. */
function findMiss(
  language: Language,
  form: PseudoForm,
  line: Text,
  visit: (expression: NonNullable<ReturnType<Formulas['parse']>>) => void,
): string | undefined {
  const counts = form.kinds.map((kind) => language.spellingsOf(kind).length);
  const tried = new Set<string>();
  let loose: ReturnType<Matcher['matches']>[number] | undefined;
  let seed = 1;
  for (let sample = 0; sample < MOST_SAMPLES; sample++) {
    const places = counts.map((count) => {
      seed = (seed * 48271) % 0x7fffffff;
      return count === 0 ? undefined : (sample < 32 ? sample : seed) % count;
    });
    const text = fillLine(language, form, line.value, places);
    if (text === undefined || tried.has(text)) continue;
    tried.add(text);
    loose = new Matcher(language, text, language.formulaNotation).matches().at(0);
    if (loose) break;
  }
  for (const { expression } of loose?.operands ?? []) if (expression) visit(expression);
  return loose ? undefined : ([...tried].at(0) ?? line.value);
}

/** Checks a line such as the padding, which must be an instruction that needs no program around it. */
export function checkFixedLine(machine: Machine, text: string, place: Place, diagnostics: Diagnostics): void {
  const problem = problemOf(machine, text);
  if (problem) diagnostics.error(problem.message, place, ...problem.notes);
}

export function problemOf(machine: Machine, text: string): Problem | undefined {
  const { selector } = new SymbolResolver(machine, false);
  const line = selector.line(text);
  if (line.matches.length === 0) return explainMiss(selector.language, text);
  if (line.matches[0].operands.some(({ looseness }) => looseness > 0))
    return new Problem('this line cannot use symbols');
  try {
    return selector.fixed(text).length > 0 ? undefined : new Problem('this line makes no instruction');
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}
