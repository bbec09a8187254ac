import { constant, Evaluator, type Linkage } from '../../runtime/toolchain/assembly/evaluate.js';
import { walk } from '../../runtime/toolchain/assembly/expression.js';
import { allows } from '../../runtime/toolchain/assembly/fit.js';
import type { Language } from '../../runtime/toolchain/assembly/language.js';
import { ignoreProblem } from '../../runtime/toolchain/assembly/problem.js';
import type { NumberKindSpec } from '../../runtime/contract/assembly-spec.js';
import { codesOf, type CheckedKind } from './kinds.js';

/** The values that an operand's field can hold. */
export interface FieldRange {
  /** The field's highest encoded bit is its sign. */
  readonly signed: boolean;
  /** Absent for numbers. */
  readonly codes?: readonly number[];
  /** Absent where they depend on other operands. */
  readonly limits?: readonly [min: number, max: number];
  accepts(field: number): boolean;
  /** The value of a bit that is the same in every field. */
  fixedBit(bit: number): 0 | 1 | undefined;
  /** The bits that an encoding must have, given those that it has. */
  bitsGiven(present: ReadonlySet<number>): { needed: number[]; problem?: string };
}

const ranges = new WeakMap<CheckedKind, FieldRange>();

export function fieldRange(kind: CheckedKind): FieldRange {
  const { spec } = kind;
  if (!ranges.has(kind) && spec.form !== 'value')
    ranges.set(
      kind,
      spec.form === 'number'
        ? numberRange(spec, biasOf(kind), kind.limit !== undefined)
        : codeRange([...codesOf(spec).keys()]),
    );
  return ranges.get(kind)!;
}

function span(low: number, high: number): number[] {
  return Array.from({ length: Math.max(0, high - low + 1) }, (_, index) => low + index);
}

function bitLength(value: number): number {
  return value < 1 ? 0 : value.toString(2).length;
}

function codeRange(codes: readonly number[]): FieldRange {
  const varying = codes.reduce((bits, code) => bits | (code ^ codes[0]), 0);
  const all = new Set(codes);
  const problem = codes.some((code) => code < 0)
    ? 'the sign of a negative choice, which needs a `code`, in'
    : undefined;
  return {
    signed: false,
    codes,
    accepts: (field) => all.has(field),
    fixedBit: (bit) => (bit > 31 ? 0 : (varying >>> bit) & 1 ? undefined : (((codes[0] >>> bit) & 1) as 0 | 1)),
    bitsGiven: () => ({ needed: span(0, 31).filter((bit) => (varying >>> bit) & 1), problem }),
  };
}

/** `bias` is undefined if it depends on other operands. If the highest value does, the encoding sets the width. */
function numberRange(spec: NumberKindSpec, bias: number | undefined, openEnded: boolean): FieldRange {
  const low = Math.log2(spec.align);
  const limits = bias === undefined ? undefined : ([spec.min - bias, spec.max - bias] as const);
  const signed = spec.min < 0 && spec.bias === undefined;
  const width = !limits
    ? 0
    : signed
      ? Math.max(bitLength(-limits[0] - 1), bitLength(limits[1])) + 1
      : bitLength(limits[1]);
  const problem = limits && !signed && limits[0] < 0 ? 'the values below the bias of' : undefined;
  const highestNeeded = (present: ReadonlySet<number>): number =>
    !limits || (openEnded && !signed) ? Math.max(low, ...present) : Math.max(width - 1, ...(signed ? present : []));
  return {
    signed,
    limits,
    accepts: (field) => bias === undefined || allows(spec, field + bias, field),
    fixedBit: (bit) => (bit < low || (limits && !signed && bit >= width) ? 0 : undefined),
    bitsGiven: (present) => ({
      needed: span(low, highestNeeded(present)),
      problem,
    }),
  };
}

function biasOf({ spec, base }: CheckedKind): number | undefined {
  if (!base || (spec.form === 'number' && spec.relative)) return 0;
  let isConstant = true;
  let value = constant(0);
  walk(base.expression, (part) => (isConstant &&= part.op !== 'name'));
  if (!isConstant) return undefined;
  // Without names or operators, the evaluator needs no language and no program.
  ignoreProblem(() => (value = new Evaluator({} as Language, {} as Linkage).evaluate(base.expression)));
  return Number(value.number);
}
