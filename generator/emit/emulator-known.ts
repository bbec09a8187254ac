// What an instruction's operands and address settle is worked out by the translator itself, in plain TypeScript.
import { fits, isSafe, S32 } from '../semantics/range.js';
import { valueOf } from '../semantics/terms.js';
import type { Term } from '../semantics/tree.js';
import { infix, integerLiteral, ternary } from './code/expressions.js';
import type { FunctionScope } from './function-scope.js';

export function isKnown(term: Term): boolean {
  if (term.type !== 'integer' || term.lanes || !isSafe(term.range) || !term.operands.every(isKnown)) return false;
  if (term.kind === 'wrap') return !term.to.signed && term.to.bits < 32;
  if (term.kind !== 'binary') return KNOWN_KINDS.has(term.kind);
  if (term.operator === '+' || term.operator === '-') return true;
  const isShift = (term.operator === '<<' || term.operator === '>>') && term.operands[1].range.max < 32n;
  const isBitwise = isShift || term.operator === '&' || term.operator === '|' || term.operator === '^';
  return isBitwise && [term, ...term.operands].every(({ range }) => fits(range, S32));
}

const KNOWN_KINDS = new Set<Term['kind']>([
  'constant',
  'operand',
  'pc',
  'nextPc',
  'afterSlots',
  'faultIs',
  'compare',
  'logical',
  'select',
]);

export function knownNumber(term: Term, scope: FunctionScope): string {
  const operand = (position: number): string => knownNumber(term.operands[position], scope);
  switch (term.kind) {
    case 'constant':
      return integerLiteral(term.value);
    case 'operand':
      return scope.operand(term.position);
    case 'pc':
    case 'nextPc':
      return scope.field(term.kind);
    case 'afterSlots':
      return `b.afterSlots(${term.slots})`;
    case 'wrap':
      return infix(operand(0), '&', integerLiteral(term.range.max));
    case 'binary':
      return infix(operand(0), term.operator, operand(1));
    case 'select':
      return ternary(knownTest(term.operands[0], scope), operand(1), operand(2));
    default:
      return `Number(${knownTest(term, scope)})`;
  }
}

export function knownTest(term: Term, scope: FunctionScope): string {
  const [left, right] = term.operands;
  if (term.kind === 'faultIs') return infix(scope.field('faultKind'), '===', `'${term.fault}'`);
  if (term.kind === 'logical') return infix(knownTest(left, scope), term.operator, knownTest(right, scope));
  if (term.kind !== 'compare') return infix(knownNumber(term, scope), '!==', 0);
  if (term.operator === '==' && valueOf(right) === 0n && (left.kind === 'compare' || left.kind === 'logical'))
    return `!(${knownTest(left, scope)})`;
  const operator = term.operator === '==' || term.operator === '!=' ? `${term.operator}=` : term.operator;
  return infix(knownNumber(left, scope), operator, knownNumber(right, scope));
}
