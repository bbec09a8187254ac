import type { StatementStructures } from 'ts-morph';
import type { Expression } from '../../runtime/toolchain/assembly/expression.js';
import type { NumberKindSpec } from '../../runtime/contract/assembly-spec.js';
import { fieldRange } from '../assembly/field-range.js';
import { codesOf, type CheckedKind } from '../assembly/kinds.js';
import type { Pattern, PlacedBit } from '../assembly/pattern.js';
import { infix } from './code/expressions.js';
import { camelCase, Identifiers } from './code/identifiers.js';
import { Row } from './code/literal.js';
import { assign, type Statement } from './code/statements.js';
import { dataConstant } from './code/structures.js';

/** Neighbouring bits of a field that are also neighbours in one window. */
interface BitRun {
  readonly word: string;
  readonly shift: number;
  readonly low: number;
  width: number;
}

const LARGEST_ARRAY = 1024;

export function hexText(value: number): string {
  return value < 10 ? String(value) : `0x${value.toString(16)}`;
}

export function bitsText(word: string, shift: number, width: number): string {
  if (shift + width === 32) return `${word} >>> ${shift}`;
  return `${shift > 0 ? `(${word} >>> ${shift})` : word} & ${hexText(2 ** width - 1)}`;
}

function grouped(text: string): string {
  return /^\w+$/.test(text) ? text : `(${text})`;
}

/** Writes the statements that take an instruction's operands out of its words. */
export class OperandDecoder {
  readonly tables: StatementStructures[] = [];
  private readonly tableNames = new Map<CheckedKind, string>();

  constructor(private readonly addressBits: number) {}

  decode({ operands, bits }: Pattern): { declarations: Statement[]; conditions: string[]; values: string[] } {
    const identifiers = new Identifiers(['address', 'code', 'decode', 'pc', 'word']);
    // The file's own names are in capitals, or begin with `word` or `decode`.
    const names = operands.map(({ name }) =>
      /^[a-z][a-zA-Z\d]*$/.test(name) && !/^(?:word\d|decode)/.test(name)
        ? identifiers.fresh(name, `${name}Operand`)
        : identifiers.fresh(camelCase(['operand', name])),
    );
    const variables = new Map(operands.map(({ name }, index) => [name, names[index]])).set('pc', 'pc');
    const [declarations, biased]: Statement[][] = [[], []];
    const [conditions, values]: string[][] = [[], []];
    for (const [index, { kind }] of operands.entries()) {
      const { spec, base } = kind;
      const { own, repeats } = withoutRepeats(bits[index]);
      const name = names[index];
      conditions.push(...repeats);
      if (spec.form !== 'number') {
        const { text, partial } = this.lookUp(kind, own);
        declarations.push(...assign(name, text));
        if (partial) conditions.push(`${name} !== undefined`);
        values.push(name);
        continue;
      }
      const { signed } = fieldRange(kind);
      const field = fieldText(runsOf(own), signed);
      const baseText = base && grouped(expressionText(base.expression, variables));
      (spec.bias ? biased : declarations).push(...assign(name, spec.bias ? `${grouped(field)} + ${baseText}` : field));
      conditions.push(...rangeChecks(name, spec, own, signed));
      const wrap = this.addressBits === 32 ? '>>> 0' : `& ${hexText(2 ** this.addressBits - 1)}`;
      values.push(spec.relative ? `(${baseText} + ${name}) ${wrap}` : name);
    }
    return { declarations: [...declarations, ...biased], conditions, values };
  }

  /** The tree has already tested the bits that all of a kind's codes share, so only the others index its table. */
  private lookUp(kind: CheckedKind, bits: readonly PlacedBit[]): { text: string; partial: boolean } {
    const codes = codesOf(kind.spec as Parameters<typeof codesOf>[0]);
    if (bits.length === 0) return { text: String([...codes.values()][0]), partial: false };
    const low = bits[0].bit;
    const varying = bits.reduce((mask, { bit }) => mask | (1 << bit), 0);
    const values = new Map([...codes].map(([code, value]) => [(code & varying) >>> low, value]));
    const index = fieldText(runsOf(bits.map(({ bit, position }) => ({ bit: bit - low, position }))), false);
    const partial = values.size < 2 ** bits.length;
    const first = values.get(0)!;
    if (!partial && [...values].every(([key, value]) => value === first + key))
      return { text: first === 0 ? index : infix(String(first), '+', index), partial };
    if (!this.tableNames.has(kind)) this.addTable(kind, values, partial);
    return { text: `${this.tableNames.get(kind)}[${index}]`, partial };
  }

  private addTable(kind: CheckedKind, values: ReadonlyMap<number, number>, partial: boolean): void {
    const wanted = `${kind.spec.name
      .replace(/\W/g, '_')
      .replace(/(?<=[a-z])(?=[A-Z])/g, '_')
      .toUpperCase()}_CODES`;
    const name =
      /^[A-Z]/.test(wanted) && ![...this.tableNames.values()].includes(wanted) ? wanted : `CODES_${kind.index}`;
    const length = [...values.keys()].reduce((most, key) => Math.max(most, key + 1), 0);
    const element = partial || length > values.size ? 'number | undefined' : 'number';
    const isArray = length <= LARGEST_ARRAY && (partial || length === values.size);
    const entries = isArray ? Array.from({ length }, (_, key) => values.get(key)) : new Row(Object.fromEntries(values));
    const type = isArray
      ? `readonly ${grouped(element)}[]`
      : `Readonly<Record<number, ${partial ? element : 'number'}>>`;
    this.tables.push(dataConstant({ name, type }, entries));
    this.tableNames.set(kind, name);
  }
}

/** Each bit's first place, lowest bit first, and the tests that its other places agree. */
function withoutRepeats(bits: readonly PlacedBit[]): { own: PlacedBit[]; repeats: string[] } {
  const first = new Map<number, PlacedBit>();
  const pairs: [PlacedBit, PlacedBit][] = [];
  for (const placed of bits) {
    if (first.has(placed.bit)) pairs.push([first.get(placed.bit)!, placed]);
    else first.set(placed.bit, placed);
  }
  const sides = [0, 1].map((side) =>
    runsOf(pairs.toReversed().map((pair, bit) => ({ bit, position: pair[side].position }))),
  );
  const repeats = pairs.length > 0 ? [sides.map((runs) => grouped(fieldText(runs, false))).join(' === ')] : [];
  return { own: [...first.values()].sort((a, b) => a.bit - b.bit), repeats };
}

function runsOf(bits: readonly PlacedBit[]): BitRun[] {
  const runs: BitRun[] = [];
  for (const { bit, position } of bits) {
    const [last, word, shift] = [runs.at(-1), `word${position >> 5 || ''}`, position & 31];
    if (last?.word === word && last.low + last.width === bit && last.shift + last.width === shift) last.width++;
    else runs.push({ word, shift, low: bit, width: 1 });
  }
  return runs;
}

function fieldText(runs: readonly BitRun[], signed: boolean): string {
  const top = runs.at(-1);
  if (!top) return '0';
  const fitsInInt32 = top.low + top.width <= (signed ? 32 : 31);
  const terms = runs.toReversed().map((run) => {
    const { word, shift, low, width } = run;
    const above = 32 - shift - width;
    const extended = `${above > 0 ? `(${word} << ${above})` : word} >> ${32 - width}`;
    const bits = signed && run === top ? extended : bitsText(word, shift, width);
    return low === 0 ? bits : `(${bits}) ${fitsInInt32 ? `<< ${low}` : `* 2 ** ${low}`}`;
  });
  return terms.length === 1 ? terms[0] : terms.map(grouped).join(fitsInInt32 ? ' | ' : ' + ');
}

function rangeChecks(name: string, spec: NumberKindSpec, bits: readonly PlacedBit[], signed: boolean): string[] {
  const top = signed ? 2 ** bits.at(-1)!.bit : 0;
  const [lowest, highest] = [-top, bits.reduce((sum, { bit }) => sum + 2 ** bit, 0) - top];
  return [
    ...(spec.bias || lowest < spec.min ? [`${name} >= ${spec.min}`] : []),
    ...(spec.bias || highest > spec.max ? [`${name} <= ${spec.max}`] : []),
    ...(spec.exclude ?? []).map((value) => `${name} !== ${value}`),
  ];
}

/** A `relative` or a `bias`, which has only numbers, names and plain operators. */
function expressionText(expression: Expression, variables: ReadonlyMap<string, string>): string {
  const inner = (part: Expression): string => {
    const text = expressionText(part, variables);
    return part.op === 'chain' ? `(${text})` : text;
  };
  if (expression.op === 'name') return variables.get(expression.name)!;
  if (expression.op === 'number') return hexText(Number(expression.value));
  if (expression.op === 'unary') return expression.operator + grouped(expressionText(expression.operand, variables));
  const { first, rest } = expression as Extract<Expression, { op: 'chain' }>;
  return rest.reduce(
    (text, link, index) => `${index > 0 ? `(${text})` : text} ${link.operator} ${inner(link.operand)}`,
    inner(first),
  );
}
