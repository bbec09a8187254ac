import type { Language } from './language.js';
import type { FormSpec } from '../../contract/assembly-spec.js';

const OPERAND_USE = /code\(\w+\)|next\((\w+)\)|(?<![\w.$%])\w+/g;

/**
 * Puts a pseudo-instruction's registers and choices into a line of its expansion. `places` has the place of each among
 * its kind's spellings. Gives undefined if `next` runs past the last register.
 */
export function fillLine(
  language: Language,
  form: FormSpec,
  line: string,
  places: readonly (number | undefined)[],
): string | undefined {
  let complete = true;
  const filled = line.replace(OPERAND_USE, (word, before: string | undefined, offset: number) => {
    const operand = form.operands.indexOf(before ?? word);
    const place = places[operand];
    if (place === undefined) return word;
    const kind = language.assembly.kinds[form.kinds[operand]];
    const isMnemonic = offset === 0 && !form.prefix?.includes(operand) && language.mnemonicNames.has(word);
    if (isMnemonic || kind.form === 'number') return word;
    const spellings = language.spellingsOf(form.kinds[operand]).at(before ? place + 1 : place);
    complete &&= spellings !== undefined;
    return spellings?.[0] ?? '';
  });
  return complete ? filled.trim() : undefined;
}
