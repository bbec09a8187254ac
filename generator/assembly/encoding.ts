import { widthOf } from '../../runtime/toolchain/assembly/encode.js';
import type { Field, KindSpec } from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import { words } from '../description/read.js';
import { fieldRange } from './field-range.js';
import type { FormOperand } from './forms.js';

const WORD_BITS = 32;
const MOST_WORDS = 16;
const HIGHEST_FIELD_BIT = 51;

export interface EncodingRules {
  readonly unitBits: number;
  /** Where `p` stands in the first word, on a machine with bundles. */
  readonly bundleBit?: number;
  readonly diagnostics: Diagnostics;
}

/** `widths` has the width of each register or choice operand. Gives undefined after a mistake. */
export function readEncoding(
  text: Text,
  operands: readonly FormOperand[],
  widths: readonly number[],
  { unitBits, bundleBit, diagnostics }: EncodingRules,
): Field[][] | undefined {
  let valid = true;
  const fail = (message: string, at: Text, ...notes: { message: string }[]): [] => {
    diagnostics.error(message, at.placeAt(0), ...notes);
    valid = false;
    return [];
  };
  const names = operands.map((operand) => operand.name);

  function fieldsOf(token: Text): Field[] {
    const [, name, slices] = /^(\w+)(?:\[(.*)\])?$/s.exec(token.value) ?? [];
    const operand = names.indexOf(name);
    if (operand < 0 && /^[01p_-]+$/.test(token.value)) return [token.value.replaceAll('_', '')];
    if (name === undefined) return fail('expected bits, an operand or a slice such as `imm[4:0]`', token);
    if (operand < 0) return fail(`\`${name}\` is not an operand of this instruction`, token, ...suggest(name, names));
    const { spec } = operands[operand].kind;
    const [high, low] = spec.form === 'number' ? [spec.bits - 1, Math.log2(spec.align)] : [widths[operand] - 1, 0];
    if (slices === undefined) return high >= low ? [[operand, high, low]] : [];
    return slices.split('|').flatMap((slice): Field[] => {
      const [, first, last = first] = /^\s*(\d+)\s*(?::\s*(\d+)\s*)?$/.exec(slice) ?? [];
      if (Number(first) >= Number(last) && Number(first) <= HIGHEST_FIELD_BIT)
        return [[operand, Number(first), Number(last)]];
      return fail(`\`${slice}\` is not a slice: write the higher bit first, as in \`7:4\``, token);
    });
  }

  const written = words(text, /[^,]+/g);
  const encoded = written.map((word) => words(word, /[^\s[]*\[[^\]]*\]|\S+/g).flatMap(fieldsOf));
  if (written.length === 0 || written.length > MOST_WORDS) fail(`an encoding has 1 to ${MOST_WORDS} words`, text);
  if (!valid) return undefined;
  for (const [index, fields] of encoded.entries()) {
    const bits = fields.reduce((sum, field) => sum + widthOf(field), 0);
    if (bits > 0 && bits <= WORD_BITS && bits % unitBits === 0) continue;
    const sizes = fields.map((field) => `${widthOf(field)}${typeof field === 'string' ? '' : ` (${names[field[0]]})`}`);
    const rule = bits > WORD_BITS ? `at most ${WORD_BITS}; a comma starts another` : `a multiple of ${unitBits}`;
    fail(`this word has ${bits} bits, but must have ${rule}`, written[index], {
      message: `its fields have ${sizes.join(' + ')}`,
    });
  }
  const marks = encoded.flatMap((fields, word) => positionsOf('p', fields).map((bit) => (word === 0 ? bit : -1)));
  if (bundleBit === undefined && marks.length > 0)
    fail('`p` is the bundle bit, but there is no <bundles> with a `parallelBit` or `stopBit`', text);
  else if (valid && bundleBit !== undefined && (marks.length !== 1 || marks[0] !== bundleBit))
    fail(`bit ${bundleBit} of the first word, and no other, must be \`p\``, text);
  for (const [operand, { name, kind }] of operands.entries()) {
    const problem = missingBits(kind, bitsOf(operand, encoded));
    if (problem) fail(`the encoding leaves out ${problem} \`${name}\``, text);
  }
  return valid ? encoded : undefined;
}

function positionsOf(mark: string, fields: readonly Field[]): number[] {
  const bits = fields.map((field) => (typeof field === 'string' ? field : ' '.repeat(widthOf(field)))).join('');
  return [...bits].flatMap((bit, index) => (bit === mark ? [bits.length - 1 - index] : []));
}

function bitsOf(operand: number, encoded: readonly (readonly Field[])[]): Set<number> {
  const bits = new Set<number>();
  for (const field of encoded.flat())
    if (typeof field !== 'string' && field[0] === operand)
      for (let bit = field[2]; bit <= field[1]; bit++) bits.add(bit);
  return bits;
}

/** Continues "the encoding leaves out …". */
function missingBits(kind: FormOperand['kind'], present: ReadonlySet<number>): string | undefined {
  const { needed, problem } = fieldRange(kind).bitsGiven(present);
  const missing = needed.filter((bit) => !present.has(bit));
  if (problem) return problem;
  if (missing.length === 0) return undefined;
  return present.size === 0 ? 'operand' : `bit${missing.length > 1 ? 's' : ''} ${missing.reverse().join(', ')} of`;
}

/** The bits that a register or choice kind needs for its largest code. */
export function codeWidth(kind: KindSpec): number {
  const codes =
    kind.form === 'register' ? kind.codes : kind.form === 'choice' ? kind.choices.map(({ code }) => code) : [];
  return 32 - Math.clz32(codes.reduce((largest, code) => Math.max(largest, code), 0));
}
