// Makes terms, working out their facts and folding what is constant.
import { InputError } from '../../runtime/base/diagnostic.js';
import {
  BIT,
  decide,
  fits,
  rangeOf,
  resultRange,
  spanning,
  union,
  wrapTo,
  type IntegerType,
  type Operator,
  type Range,
} from './range.js';
import type { Comparison } from './syntax.js';
import type { Facts, FloatType, Operation, Term, Variable } from './tree.js';

export const NO_RANGE: Range = { min: 0n, max: 0n };

export function constant(value: bigint | number | boolean): Term {
  const exact = BigInt(value);
  return { kind: 'constant', value: exact, type: 'integer', range: spanning(exact), fixed: true, operands: [] };
}

export const ZERO = constant(0);

export function real(value: number, type: FloatType): Term {
  const rounded = type === 'f32' ? Math.fround(value) : value;
  return { kind: 'real', value: rounded, type, range: NO_RANGE, fixed: true, operands: [] };
}

export function valueOf(term: Term): bigint | undefined {
  return term.kind === 'constant' ? term.value : undefined;
}

export function factsOfType(declared: IntegerType): Facts {
  return { type: 'integer', range: rangeOf(declared), declared, fixed: false };
}

export function factsOf({ type, range, declared, stored, fixed, lanes, bytes }: Facts): Facts {
  return { type, range, declared, stored, fixed, lanes, bytes };
}

export function leaf(operation: Operation, facts: Facts): Term {
  return { ...facts, ...operation, operands: [] };
}

export function reference(variable: Variable): Term {
  return leaf({ kind: 'variable', variable }, variable.facts);
}

/** A term that is fixed if its operands are, and has their lanes. */
export function derive(operation: Operation, operands: readonly Term[], facts: Partial<Facts>): Term {
  const { type = 'integer', range = NO_RANGE, declared } = facts;
  const lanes = 'lanes' in facts ? facts.lanes : operands.find((operand) => operand.lanes)?.lanes;
  if (type === 'integer' && range.min === range.max && !lanes) return { ...constant(range.min), declared };
  return { type, range, fixed: operands.every((operand) => operand.fixed), lanes, ...facts, ...operation, operands };
}

export function laneConstants(values: readonly bigint[]): Term {
  return derive({ kind: 'laneConstants', values }, [], { range: spanning(...values), lanes: values.length });
}

/** Works an operation out for each lane, if its operands are constants and some have lanes. */
function foldLanes(operands: readonly Term[], apply: (...lanes: Term[]) => Term): Term | undefined {
  const count = operands.find((operand) => operand.lanes)?.lanes;
  if (!count || !operands.every(({ kind }) => kind === 'constant' || kind === 'laneConstants')) return undefined;
  const results = Array.from({ length: count }, (_, lane) =>
    apply(...operands.map((operand) => (operand.kind === 'laneConstants' ? constant(operand.values[lane]) : operand))),
  );
  if (results.some(({ kind }) => kind !== 'constant')) return undefined;
  return declare(laneConstants(results.map((result) => valueOf(result)!)), results[0].declared);
}

/** A vector of `count` lanes of `bits`. */
export function pack(value: Term, bits: number, count: number): Term {
  if (value.kind === 'unpack' && value.lane.bits === bits) return value.operands[0];
  return derive({ kind: 'pack', bits }, [value], { type: 'vector', bytes: (count * bits) / 8, lanes: undefined });
}

export function declare(term: Term, declared: IntegerType | undefined): Term {
  return { ...term, declared, stored: false };
}

const RIGHT_IDENTITIES: Partial<Record<Operator, bigint>> = {
  '+': 0n,
  '-': 0n,
  '*': 1n,
  '/': 1n,
  '&': -1n,
  '|': 0n,
  '^': 0n,
  '<<': 0n,
  '>>': 0n,
};
const COMMUTATIVE = new Set<Operator>(['+', '*', '&', '|', '^', 'min', 'max']);

export function binary(operator: Operator, left: Term, right: Term): Term {
  const folded = foldLanes([left, right], (a, b) => binary(operator, a, b));
  if (folded) return folded;
  if (COMMUTATIVE.has(operator) && left.kind === 'constant' && right.kind !== 'constant')
    return binary(operator, right, left);
  if (operator === '<<' || operator === '>>') right = binary('max', right, ZERO);
  const declared = operator === '&' || operator === '|' || operator === '^' ? commonType(left, right) : undefined;
  if (right.kind === 'constant' && right.value === RIGHT_IDENTITIES[operator]) return declare(left, declared);
  if ((operator === 'min' || operator === 'max') && (left.lanes || !right.lanes)) {
    if (decide(operator === 'min' ? '<=' : '>=', left.range, right.range)) return declare(left, undefined);
  }
  const range = resultRange(operator, left.range, right.range);
  if (left.kind === 'constant' && right.kind === 'constant' && range.min !== range.max)
    throw InputError.of('this makes a constant of more than 256 bits');
  return derive({ kind: 'binary', operator }, [left, right], { range, declared });
}

/** The declared type of one, if the other has it too or is a constant in it. */
function commonType(a: Term, b: Term): IntegerType | undefined {
  const type = a.declared ?? b.declared;
  if (!type) return undefined;
  const agrees = ({ declared, kind, range }: Term): boolean =>
    declared
      ? declared.bits === type.bits && declared.signed === type.signed
      : kind === 'constant' && fits(range, type);
  return agrees(a) && agrees(b) ? type : undefined;
}

export function compare(operator: Comparison, left: Term, right: Term): Term {
  const folded = foldLanes([left, right], (a, b) => compare(operator, a, b));
  if (folded) return folded;
  const outcome = left.type === 'integer' ? decide(operator, left.range, right.range) : undefined;
  const range = outcome === undefined ? rangeOf(BIT) : spanning(BigInt(outcome));
  return derive({ kind: 'compare', operator }, [left, right], { range, declared: BIT });
}

export function truth(term: Term): Term {
  return fits(term.range, BIT) ? declare(term, BIT) : compare('!=', term, ZERO);
}

const OPPOSITES = { '==': '!=', '!=': '==', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

export function not(term: Term): Term {
  if (term.kind !== 'compare' || term.operands[0].type !== 'integer') return compare('==', term, ZERO);
  return compare(OPPOSITES[term.operator], term.operands[0], term.operands[1]);
}

export function logical(operator: '&&' | '||', left: Term, right: Term): Term {
  const neutral = operator === '&&' ? 1n : 0n;
  if (left.kind === 'constant' && !right.lanes) return left.value === neutral ? right : left;
  if (right.kind === 'constant' && !left.lanes) return right.value === neutral ? left : right;
  return derive({ kind: 'logical', operator }, [left, right], { range: rangeOf(BIT), declared: BIT });
}

/** The facts of a value that is one of two. */
export function either(condition: Term, a: Term, b: Term): Facts {
  const declared = commonType(a, b);
  return {
    type: a.type,
    range: union(a.range, b.range),
    declared,
    stored: declared && [a, b].every((term) => term.stored || term.kind === 'constant') && (a.stored || b.stored),
    fixed: condition.fixed && a.fixed && b.fixed,
    lanes: condition.lanes ?? a.lanes ?? b.lanes,
    bytes: a.bytes,
  };
}

export function select(condition: Term, then: Term, otherwise: Term): Term {
  if (condition.kind === 'constant') return condition.value ? then : otherwise;
  const operands = [condition, then, otherwise];
  return foldLanes(operands, select) ?? derive({ kind: 'select' }, operands, either(condition, then, otherwise));
}

export function wrap(term: Term, to: IntegerType): Term {
  if (term.kind === 'constant') return declare(constant(wrapTo(to, term.value)), to);
  if (fits(term.range, to)) return declare(term, to);
  const inner = term.kind === 'wrap' && term.to.bits >= to.bits ? term.operands[0] : term;
  return (
    foldLanes([term], (lane) => wrap(lane, to)) ??
    derive({ kind: 'wrap', to }, [inner], { range: rangeOf(to), declared: to })
  );
}

export function unsigned(term: Term, bits: number): Term {
  return wrap(term, { bits, signed: false });
}

export function saturate(term: Term, to: IntegerType): Term {
  const { min, max } = rangeOf(to);
  return declare(binary('min', binary('max', term, constant(min)), constant(max)), to);
}

export function extractBits(term: Term, low: Term, bits: number): Term {
  return unsigned(binary('>>', term, low), bits);
}

export function insertBits(whole: Term, low: Term, bits: number, part: Term): Term {
  const mask = binary('<<', constant((1n << BigInt(bits)) - 1n), low);
  const kept = binary('&', whole, binary('^', mask, constant(-1)));
  const result = binary('|', kept, binary('<<', unsigned(part, bits), low));
  return whole.declared ? wrap(result, whole.declared) : result;
}
