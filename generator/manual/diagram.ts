// Bit diagrams. Encodings that differ only in their fixed bits share one, with a letter for each field that differs.
import { widthOf } from '../../runtime/toolchain/assembly/encode.js';
import type { AssemblySpec, Field, InstructionForm } from '../../runtime/contract/assembly-spec.js';
import type { BitField } from './document.js';

export interface Diagram {
  readonly words: readonly (readonly BitField[])[];
  /** The fields that differ, each with its bits in every form. */
  readonly varying: readonly { readonly label: string; readonly values: readonly string[] }[];
}

function labelOf(form: InstructionForm, [operand, high, low]: Exclude<Field, string>, { kinds }: AssemblySpec): string {
  const kind = kinds[form.kinds[operand]];
  const name = form.operands[operand];
  const pieces = form.words.flat().filter((field) => typeof field !== 'string' && field[0] === operand);
  return kind.form !== 'number' && low === 0 && pieces.length === 1 ? name : `${name}[${span(high, low)}]`;
}

function span(high: number, low: number): string {
  return high === low ? `${high}` : `${high}:${low}`;
}

/** Equal for forms that can share a diagram. */
export function layoutOf(form: InstructionForm, assembly: AssemblySpec): string {
  const shape = (field: Field): string =>
    `${typeof field === 'string' ? '' : labelOf(form, field, assembly)} ${widthOf(field)}`;
  return form.words.map((word) => word.map(shape).join()).join(';');
}

export function diagramOf(forms: readonly InstructionForm[], assembly: AssemblySpec): Diagram {
  const varying: Diagram['varying'][number][] = [];
  const words = forms[0].words.map((fields, word) => {
    let below = fields.reduce((sum, field) => sum + widthOf(field), 0);
    return fields.map((field, index): BitField => {
      const width = widthOf(field);
      below -= width;
      const place = { bits: span(below + width - 1, below), width };
      if (typeof field !== 'string') return { ...place, text: labelOf(forms[0], field, assembly), role: 'operand' };
      const values = forms.map((form) => form.words[word][index] as string);
      if (values.every((value) => value === field)) return { ...place, text: field, role: 'fixed' };
      const label = `(${varying.length < 26 ? String.fromCharCode(65 + varying.length) : varying.length + 1})`;
      varying.push({ label, values });
      return { ...place, text: label, role: 'varying' };
    });
  });
  return { words, varying };
}
