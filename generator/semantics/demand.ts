// Works out how many low bits of each value are used, so that the engines compute no more than those.
import type { Place } from '../../runtime/base/diagnostic.js';
import { fail } from './expansion.js';
import { union, widthOf } from './range.js';
import { termsOf, type Action, type Facts, type Step, type Term, type Variable } from './tree.js';

/** The demand for a true value. */
export const EXACT = Infinity;

/** The low bits to compute, to meet a demand. A true value fills a word of 32 or 64 bits, extended by its sign. */
export function neededBits({ type, range, lanes }: Facts, demand: number): number {
  if (type !== 'integer') return 64;
  const width = widthOf(range);
  if (demand <= width) return demand;
  if (lanes && width <= 64) return laneBits(width, lanes);
  return width <= 32 ? 32 : Math.max(width, 64);
}

/** The narrowest lanes that hold so many bits, and of which `count` fill whole 128-bit chunks. */
export function laneBits(bits: number, count: number): number {
  return [8, 16, 32].find((width) => width >= bits && (width * count) % 128 === 0) ?? 64;
}

/** What each operand must give, for `bits` low bits of a term. Zero or less means that nothing of it counts. */
export function operandDemands(term: Term, bits: number): number[] {
  const [left, right] = term.operands;
  switch (term.kind) {
    case 'wrap':
      return [Math.min(bits, term.to.bits)];
    case 'select':
      return [EXACT, bits, bits];
    case 'mask':
      return [term.lanes!];
    case 'pack':
      return [term.bits];
    case 'reduce':
      return [term.operator === '+' ? bits : EXACT];
    case 'bits':
      return term.operands.map(() => term.bits);
    case 'conversion':
      return [term.name === 'fromBits' ? (term.type === 'f32' ? 32 : 64) : EXACT];
    case 'binary':
      switch (term.operator) {
        case '&':
          if (right.range.min >= 0n) return [Math.min(bits, widthOf(right.range)), bits];
          return [bits, left.range.min >= 0n ? Math.min(bits, widthOf(left.range)) : bits];
        case '+':
        case '-':
        case '*':
        case '|':
        case '^':
          return [bits, bits];
        case '<<':
          return bits > right.range.min ? [bits - Number(right.range.min), EXACT] : [0, 0];
        case '>>':
          return [bits + Number(right.range.max), EXACT];
      }
  }
  return term.operands.map(() => EXACT);
}

/** What an action demands of each of its `termsOf`. */
function demandsOf(action: Action): number[] {
  if (action.kind === 'let') return [action.variable.demand];
  if (action.kind === 'write') return [action.register.spec.bits];
  if (action.kind === 'store') return [EXACT, action.bytes * 8];
  return termsOf(action).map(() => EXACT);
}

/** The last step that uses each variable. */
export type Uses = Map<Variable, Step>;

/** Sets each variable's demand, and drops what nothing uses. */
export function narrow(steps: readonly Step[]): { steps: Step[]; uses: Uses } {
  const uses: Uses = new Map();
  const narrowed = steps
    .toReversed()
    .map((step) => ({ ...step, actions: new Narrower(step, uses).actions(step.actions) }));
  return { steps: narrowed.reverse(), uses };
}

class Narrower {
  constructor(
    private readonly step: Step,
    private readonly uses: Uses,
  ) {}

  actions(actions: readonly Action[]): Action[] {
    return actions
      .toReversed()
      .flatMap((action) => this.action(action) ?? [])
      .reverse();
  }

  private action(action: Action): Action | undefined {
    if (action.kind === 'let' && !settle(action.variable)) return undefined;
    if ('variable' in action && action.kind !== 'let' && action.variable.demand > 0) action.variable.demand = EXACT;
    if (action.kind === 'if') {
      const merges = action.merges.filter((merge) => settle(merge.variable));
      for (const { variable, then, otherwise } of merges)
        for (const term of [then, otherwise]) this.term(term, variable.demand, action.place);
      action = { ...action, merges, otherwise: this.actions(action.otherwise), then: this.actions(action.then) };
      if (merges.length + action.then.length + action.otherwise.length === 0) return undefined;
    }
    const demands = demandsOf(action);
    termsOf(action).forEach((term, position) => this.term(term, demands[position], action.place));
    return action;
  }

  private term(term: Term, demand: number, place: Place): void {
    if (demand <= 0) return;
    const bits = neededBits(term, demand);
    if (bits > 64)
      fail('this needs a value of more than 64 bits', place, { message: 'cast or mask its parts to fewer bits' });
    if (term.kind === 'variable') {
      term.variable.demand = Math.max(term.variable.demand, demand);
      if (!this.uses.has(term.variable)) this.uses.set(term.variable, this.step);
    }
    const demands = operandDemands(term, bits);
    term.operands.forEach((operand, position) => this.term(operand, demands[position], place));
    const divides = term.kind === 'binary' && (term.operator === '/' || term.operator === '%');
    if (divides && widthOf(union(term.operands[0].range, term.operands[1].range)) > 64)
      fail('this divides with both a u64 and a value that can be negative: cast one', place);
  }
}

/** Leaves a variable exact, or right in up to 32 low bits, or right in up to 64 of more than 64. False if unused. */
export function settle(variable: Variable): boolean {
  const { type, range } = variable.facts;
  if (variable.demand === 0) return false;
  const width = widthOf(range);
  if (type !== 'integer' || variable.demand > width || (variable.demand > 32 && width <= 64)) variable.demand = EXACT;
  return true;
}
