import { BIT, fits } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import { allActions, type Action, type Term, type Variable } from '../semantics/tree.js';
import { FunctionScope, type Imports, type NamedOperand } from './function-scope.js';

const RESERVED = 'cpu site _cpu _site pc nextPc operands numbers bigints vectors words views lane'.split(' ');
const HELD_TYPES = { numbers: 'number', bigints: 'bigint', vectors: 'Uint8Array' };

/** Whether JavaScript would work a term out as a boolean. */
export function isTest(term: Term): boolean {
  if (term.kind === 'binary') return (term.operator === '&' || term.operator === '|') && term.operands.every(isTest);
  if (term.kind !== 'select') return term.kind === 'compare' || term.kind === 'logical' || term.kind === 'faultIs';
  return term.type === 'integer' && fits(term.range, BIT) && (isTest(term.operands[1]) || isTest(term.operands[2]));
}

export function heldType(variable: Variable): string {
  return HELD_TYPES[representation(variable).holder];
}

/** The names in a function of an interpreter, where a local variable that holds a test is a boolean. */
export class InterpreterScope extends FunctionScope {
  private readonly booleans: ReadonlySet<Variable>;

  constructor(
    actions: readonly Action[],
    operands: readonly NamedOperand[],
    imports: Imports,
    isLocal: (variable: Variable) => boolean,
  ) {
    const booleans = new Set(
      allActions(actions).flatMap((action) =>
        action.kind === 'let' && !action.value.lanes && isTest(action.value) && isLocal(action.variable)
          ? action.variable
          : [],
      ),
    );
    const typeOf = (variable: Variable): string => (booleans.has(variable) ? 'boolean' : heldType(variable));
    super(actions, operands, imports, { reserved: RESERVED, isPlain: () => true, typeOf });
    this.booleans = booleans;
  }

  isBoolean(variable: Variable): boolean {
    return this.booleans.has(variable);
  }
}
