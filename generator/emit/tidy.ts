// Reshapes checked actions for a reader, without changing what they do.
import type { Description } from '../description/model.js';
import { childrenNamed, required } from '../description/read.js';
import { EXACT, neededBits, operandDemands, settle } from '../semantics/demand.js';
import { factsOf, reference, valueOf } from '../semantics/terms.js';
import {
  allActions,
  allTerms,
  hasEffect,
  termsOf,
  type Action,
  type ActionOf,
  type Merge,
  type RegisterReference,
  type Step,
  type Term,
  type Variable,
} from '../semantics/tree.js';

export type Side = 'then' | 'otherwise';
export const SIDES: readonly Side[] = ['then', 'otherwise'];

/** Whether an engine's code tests a condition with a plain `if` or `?:`, and so works out only one arm. */
export type IsPlain = (condition: Term) => boolean;

/** A value of more terms than this keeps its own name. */
const MOST_INLINED = 40;
/** Deeper expressions are cut into parts: nobody could read them, and parsers would run out of stack. */
const MOST_DEPTH = 48;
/** What the checker calls the value of a `?:`, an `and` or an `or`. */
const CHOSEN = 'chosen';

/** The checker gives a function's name to its result. */
export function functionNames({ root }: Description): Set<string> {
  return new Set(childrenNamed(root, 'function').map((element) => required(element, 'name').value));
}

export function tidySteps(steps: readonly Step[], functions: ReadonlySet<string>, isPlain: IsPlain): Step[] {
  const tidier = new Tidier(steps, functions, isPlain);
  return steps.map((step) => ({ ...step, actions: cutDeepTerms(tidier.actions(step.actions), isPlain) }));
}

export function resultsOf({ merges }: ActionOf<'if'>): Term[] {
  return merges.flatMap(({ then, otherwise }) => [then, otherwise]);
}

export function variablesIn(terms: readonly Term[]): Variable[] {
  return allTerms(terms).flatMap((term) => (term.kind === 'variable' ? term.variable : []));
}

function isScalar({ lanes, type }: Term): boolean {
  return !lanes && type !== 'vector';
}

/** Puts the values that only the checker named where they are used. */
class Tidier {
  private readonly useCounts = new Map<Variable, number>();

  constructor(
    steps: readonly Step[],
    private readonly functions: ReadonlySet<string>,
    private readonly isPlain: IsPlain,
  ) {
    for (const action of allActions(steps.flatMap(({ actions }) => actions))) {
      for (const variable of variablesIn([...termsOf(action), ...(action.kind === 'if' ? resultsOf(action) : [])]))
        this.useCounts.set(variable, (this.useCounts.get(variable) ?? 0) + 1);
    }
  }

  actions(actions: readonly Action[]): Action[] {
    const done: Action[] = [];
    for (const original of actions) {
      let action = original.kind === 'if' ? this.branch(original) : original;
      for (let last; (last = this.movable(done.at(-1))) && this.fitsInto(last, action); done.pop()) {
        const moved = last;
        action = withTerms(action, (term) => substitute(term, moved));
      }
      done.push(action);
    }
    return done;
  }

  private movable(action: Action | undefined): ActionOf<'let'> | undefined {
    const isUsedOnce = action?.kind === 'let' && this.useCounts.get(action.variable) === 1;
    return isUsedOnce && action.variable.temporary === undefined ? action : undefined;
  }

  private fitsInto({ variable, value }: ActionOf<'let'>, action: Action): boolean {
    if (variable.name !== CHOSEN && !this.functions.has(variable.name)) return false;
    const terms = termsOf(action);
    // Among lanes, a scalar would be worked out again for each.
    const isSmall = allTerms([value]).length <= MOST_INLINED && allTerms(terms).every(isScalar);
    return isSmall && variablesIn(terms).includes(variable);
  }

  private branch(action: ActionOf<'if'>): Action {
    const { condition, place } = action;
    const merges = action.merges.map((merge) => ({ ...merge }));
    const mayMoveReads = this.isPlain(condition) || !hasEffect(action);
    const [then, otherwise] = SIDES.map((side) => {
      const arm = this.actions(action[side]);
      for (let last; (last = this.movable(arm.at(-1))); arm.pop()) {
        const { variable, value } = last;
        const merge = merges.find(({ [side]: result }) => result.kind === 'variable' && result.variable === variable);
        if (!merge || isDeep(value) || !isScalar(value) || !isScalar(reference(merge.variable))) break;
        if (!mayMoveReads && allTerms([value]).some(({ kind }) => kind === 'read')) break;
        merge[side] = value;
      }
      return arm;
    });
    const [merge] = merges;
    // A fragment's own `if` stays one wherever the engine's code can have it.
    const mayBeChoice = merges.length === 1 && (merge.variable.name === CHOSEN || !this.isPlain(condition));
    if (!mayBeChoice || then.length + otherwise.length > 0 || !isScalar(reference(merge.variable)))
      return { ...action, then, otherwise, merges };
    const operands = [condition, merge.then, merge.otherwise];
    return {
      kind: 'let',
      variable: merge.variable,
      value: { ...merge.variable.facts, kind: 'select', operands },
      place,
    };
  }
}

function substitute(term: Term, definition: ActionOf<'let'>): Term {
  if (term.kind === 'variable') return term.variable === definition.variable ? definition.value : term;
  return withOperands(
    term,
    term.operands.map((operand) => substitute(operand, definition)),
  );
}

/** Keeps a term that has not changed, since `indexedRead` knows an index by its identity. */
function withOperands(term: Term, operands: readonly Term[]): Term {
  return operands.every((operand, position) => operand === term.operands[position]) ? term : { ...term, operands };
}

/** Replaces each of an action's `termsOf`. */
function withTerms(action: Action, replace: (term: Term) => Term): Action {
  const terms = new Set<unknown>(termsOf(action));
  if (action.kind === 'native') return { ...action, args: action.args.map(replace) };
  const entries = Object.entries(action).map(([key, value]) => [key, terms.has(value) ? replace(value) : value]);
  return Object.fromEntries(entries);
}

/** How many low bits of one of its terms an action uses. */
function demandOf(action: Action, term: Term): number {
  if (action.kind === 'let') return action.variable.demand;
  if (action.kind === 'write') return action.register.spec.bits;
  return action.kind === 'store' && term !== action.address ? action.bytes * 8 : EXACT;
}

function isDeep(term: Term, room = MOST_DEPTH): boolean {
  return room === 0 || term.operands.some((operand) => isDeep(operand, room - 1));
}

function cutDeepTerms(actions: readonly Action[], isPlain: IsPlain): Action[] {
  return actions.flatMap((action) => {
    if (action.kind === 'if') {
      const [then, otherwise] = [cutDeepTerms(action.then, isPlain), cutDeepTerms(action.otherwise, isPlain)];
      action = { ...action, then, otherwise };
    }
    if (!termsOf(action).some((term) => isDeep(term))) return action;
    const pieces = [action];
    const cut = (term: Term, demand: number, room: number): Term => {
      if (demand <= 0 || term.operands.length === 0 || (indexedRead(term) && isPlain(term.operands[0]))) return term;
      if (room <= 0) {
        const variable = partFor(term, demand);
        pieces.push({ kind: 'let', variable, value: term, place: action.place });
        return reference(variable);
      }
      const demands = operandDemands(term, neededBits(term, demand));
      return withOperands(
        term,
        term.operands.map((operand, position) => cut(operand, demands[position], room - 1)),
      );
    };
    // Each piece may add more to the list, which must be worked out before it.
    for (const [position, piece] of pieces.entries())
      pieces[position] = withTerms(piece, (term) => cut(term, demandOf(piece, term), MOST_DEPTH));
    return pieces.reverse();
  });
}

function partFor(term: Term, demand: number): Variable {
  const variable = { name: 'part', facts: factsOf(term), demand };
  settle(variable);
  return variable;
}

/** A choice among neighbouring registers that is `first + index`, as a read from a register file is. */
export function indexedRead(term: Term): { first: RegisterReference; count: number; index: Term } | undefined {
  if (term.kind !== 'select' || term.operands[0].kind !== 'compare' || term.operands[1].kind !== 'read')
    return undefined;
  const [index] = term.operands[0].operands;
  const first = term.operands[1].register;
  if (first.register === undefined || index.type !== 'integer' || index.lanes || index.range.min !== 0n)
    return undefined;
  const isAt = (read: Term, place: number): boolean =>
    read.kind === 'read' &&
    read.register.register === first.register! + place &&
    read.register.spec.bits === first.spec.bits &&
    read.register.spec.type === first.spec.type;
  let place = 0;
  for (; term.kind === 'select'; term = term.operands[2], place++) {
    const [test, read] = term.operands;
    const picks = test.kind === 'compare' && test.operator === '==' && test.operands[0] === index;
    if (!picks || valueOf(test.operands[1]) !== BigInt(place) || !isAt(read, place)) return undefined;
  }
  return isAt(term, place) && index.range.max === BigInt(place) ? { first, count: place + 1, index } : undefined;
}

/** The two parts of a condition that holds only if both do. */
export function conjunction(term: Term): readonly [Term, Term] | undefined {
  const [first, second, third] = term.operands;
  const isAnd = term.kind === 'select' ? valueOf(third) === 0n : term.kind === 'logical' && term.operator === '&&';
  return isAnd ? [first, second] : undefined;
}

/**
 * If an arm ends in an `if` that only works out the arm's results, gives the merges with which that `if` can assign
 * them itself. Then `else if` needs no variable for each level.
 */
export function handDown(inner: ActionOf<'if'>, merges: readonly Merge[], side: Side): Merge[] | undefined {
  const sources = new Map(inner.merges.map((merge) => [merge.variable, merge]));
  const handed = merges.map(({ variable, [side]: result }) => {
    const source = result.kind === 'variable' ? sources.get(result.variable) : undefined;
    // `variable-names.ts` relies on a result going only to its own name when several are assigned in turn.
    if (source)
      return merges.length === 1 || source.variable.name === variable.name ? { ...source, variable } : undefined;
    return variablesIn([result]).some((used) => sources.has(used))
      ? undefined
      : { variable, then: result, otherwise: result };
  });
  return sources.size > 0 && handed.every((merge) => merge !== undefined) ? handed : undefined;
}
