import type { Language } from '../../runtime/toolchain/assembly/language.js';
import { usageOf } from '../../runtime/toolchain/assembly/near-miss.js';
import type { InstructionForm, NumberKindSpec } from '../../runtime/contract/assembly-spec.js';
import { tokensOf } from '../../runtime/toolchain/assembly/spellings.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Instruction } from '../description/model.js';

/** Keeps the work linear where thousands of instructions are written alike. */
const MOST_COMPARED = 200;

/** Refuses an instruction that is never assembled because one that is tried first takes every line that it does. */
export function checkAmbiguity(
  language: Language,
  instructions: readonly Instruction[],
  diagnostics: Diagnostics,
): void {
  const { assembly } = language;
  const spellings = assembly.kinds.map(
    (_, kind) =>
      new Set(
        language
          .spellingsOf(kind)
          .flat()
          .map((text) => tokensOf(text).join(' ')),
      ),
  );
  const covers = (wide: number, narrow: number): boolean => {
    if (wide === narrow) return true;
    const [a, b] = [assembly.kinds[wide], assembly.kinds[narrow]];
    if (a.form === 'number' ? b.form !== 'number' || !coversNumbers(a, b) : b.form === 'number') return false;
    for (const spelling of spellings[narrow]) if (!spellings[wide].has(spelling)) return false;
    return true;
  };
  const alike = new Map<string, { opcode: number; kinds: number[] }[]>();
  const ordered = [...assembly.instructions.entries()].sort(([, a], [, b]) => a.size - b.size);
  for (const [opcode, form] of ordered.filter(([, each]) => !each.decodeOnly)) {
    const { shape, kinds } = shapeOf(language, form);
    if (!alike.has(shape)) alike.set(shape, []);
    const earlier = alike.get(shape)!;
    const first = earlier.find((other) => other.kinds.every((kind, index) => covers(kind, kinds[index])));
    if (earlier.length < MOST_COMPARED && !form.when) earlier.push({ opcode, kinds });
    if (!first) continue;
    diagnostics.error(
      `the assembler cannot tell \`${usageOf(form)}\` from \`${usageOf(assembly.instructions[first.opcode])}\``,
      instructions[opcode].element.place,
      { message: 'this one is tried first, and takes the same lines', place: instructions[first.opcode].element.place },
      { message: 'change its syntax or operands, or mark it `decodeOnly="true"`' },
    );
  }
}

/** Its tokens with its operands numbered as they appear, and their kinds in that order. */
function shapeOf(language: Language, form: InstructionForm): { shape: string; kinds: number[] } {
  const steps = language.stepsOf(form);
  const order = [...new Set(steps.filter((step) => typeof step === 'number'))];
  const shape = JSON.stringify(steps.map((step) => (typeof step === 'number' ? order.indexOf(step) : step)));
  return { shape, kinds: order.map((operand) => form.kinds[operand]) };
}

function coversNumbers(wide: NumberKindSpec, narrow: NumberKindSpec): boolean {
  const isExcluded = (value: number): boolean =>
    value < narrow.min || value > narrow.max || !!narrow.exclude?.includes(value);
  return (
    wide.relative === narrow.relative &&
    wide.bias === narrow.bias &&
    wide.min <= narrow.min &&
    wide.max >= narrow.max &&
    wide.align <= narrow.align &&
    (!wide.constant || !!narrow.constant) &&
    (narrow.default === undefined || wide.default !== undefined) &&
    (wide.exclude ?? []).every(isExcluded)
  );
}
