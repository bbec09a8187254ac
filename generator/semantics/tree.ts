// Checked fragments: functions and loops are expanded, constants folded, and each variable is assigned once.
import type { Place } from '../../runtime/base/diagnostic.js';
import type { JumpKind } from '../../runtime/contract/cpu.js';
import type { RegisterSpec } from '../../runtime/contract/spec.js';
import type { NativeFunction } from './natives.js';
import type { IntegerType, Operator, Range } from './range.js';
import type { Comparison } from './syntax.js';

export type FloatType = 'f32' | 'f64';

/** What the checker knows about a value. */
export interface Facts {
  readonly type: 'integer' | FloatType | 'vector';
  /** Integers only. */
  readonly range: Range;
  /** The type that it was read or cast as, which gives it a width. */
  readonly declared?: IntegerType;
  /** It comes straight from a register or memory. */
  readonly stored?: boolean;
  /** It depends only on the instruction's operands and address. */
  readonly fixed: boolean;
  /** It is this many numbers, each worked out alike. */
  readonly lanes?: number;
  /** Vectors only. */
  readonly bytes?: number;
}

export interface Variable {
  readonly name: string;
  readonly facts: Facts;
  /** How many low bits are used: 0 if it never is, and `EXACT` for its true value. */
  demand: number;
  /** Its number, if it lasts into a later step. */
  temporary?: number;
}

/** Either an operand's position or a fixed register. `spec` gives the type. */
export interface RegisterReference {
  readonly operand?: number;
  readonly register?: number;
  readonly spec: RegisterSpec;
}

export type BitFunction = 'clz' | 'ctz' | 'popcount' | 'reverse' | 'rotl' | 'rotr';
export type Rounding = 'floor' | 'ceil' | 'trunc' | 'nearest';
export type FloatOperation = 'add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'neg' | 'abs' | 'sqrt' | Rounding;
export type Conversion = 'convert' | 'truncate' | 'fromBits' | 'toBits' | 'fromHalf' | 'toHalf';

export type Operation =
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'operand'; readonly position: number }
  | { readonly kind: 'pc' | 'nextPc' | 'faultAddress' }
  | { readonly kind: 'afterSlots'; readonly slots: number }
  | { readonly kind: 'faultIs'; readonly fault: string }
  | { readonly kind: 'read'; readonly register: RegisterReference }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'binary'; readonly operator: Operator }
  | { readonly kind: 'compare'; readonly operator: Comparison }
  /** The operands of these two, and the first of a `select`, are 0 or 1. */
  | { readonly kind: 'logical'; readonly operator: '&&' | '||' }
  | { readonly kind: 'select' }
  | { readonly kind: 'wrap'; readonly to: IntegerType }
  /** On an unsigned value of 32 or 64 bits. */
  | { readonly kind: 'bits'; readonly name: BitFunction; readonly bits: number }
  | { readonly kind: 'float'; readonly name: FloatOperation }
  | { readonly kind: 'conversion'; readonly name: Conversion }
  | { readonly kind: 'laneConstants'; readonly values: readonly bigint[] }
  /** A vector's lanes, and one of them. */
  | { readonly kind: 'unpack'; readonly lane: IntegerType }
  | { readonly kind: 'pick'; readonly lane: IntegerType; readonly index: number }
  /** A vector with lanes of `bits`: made of a value, or of the lanes of other vectors that constants or a value name. */
  | { readonly kind: 'pack'; readonly bits: number }
  | { readonly kind: 'permute'; readonly bits: number; readonly sources: readonly number[] }
  | { readonly kind: 'lookup'; readonly bits: number }
  /** From an integer's bits to lanes of 0 or 1, and back. */
  | { readonly kind: 'mask' | 'maskBits' }
  | { readonly kind: 'reduce'; readonly operator: '+' | 'min' | 'max' };

/** A value. Working it out has no effect. */
export type Term = Facts & Operation & { readonly operands: readonly Term[] };
export type TermOf<Kind> = Term & { readonly kind: Kind };

/** What a variable is after an `if`. */
export interface Merge {
  readonly variable: Variable;
  readonly then: Term;
  readonly otherwise: Term;
}

export type Effect =
  | { readonly kind: 'let'; readonly variable: Variable; readonly value: Term }
  | {
      readonly kind: 'load';
      readonly variable: Variable;
      readonly memory: number;
      readonly address: Term;
      readonly bytes: number;
    }
  | { readonly kind: 'counter'; readonly variable: Variable; readonly counter: 'cycles' | 'instructions' }
  | {
      readonly kind: 'native';
      readonly variable: Variable;
      readonly native: NativeFunction;
      readonly args: readonly Term[];
    }
  | { readonly kind: 'write'; readonly register: RegisterReference; readonly value: Term; readonly delay: number }
  | {
      readonly kind: 'store';
      readonly memory: number;
      readonly address: Term;
      readonly bytes: number;
      readonly value: Term;
    }
  | {
      readonly kind: 'if';
      readonly condition: Term;
      readonly then: readonly Action[];
      readonly otherwise: readonly Action[];
      readonly merges: readonly Merge[];
    }
  | { readonly kind: 'jump'; readonly target: Term; readonly delaySlots: number; readonly jumpKind: JumpKind }
  | { readonly kind: 'loop'; readonly count: Term; readonly start: Term; readonly end: Term }
  | { readonly kind: 'stall' | 'hold'; readonly cause: number; readonly cycles: Term }
  | { readonly kind: 'delay'; readonly register: RegisterReference; readonly cycles: Term }
  | { readonly kind: 'occupy'; readonly unit: number; readonly cycles: Term }
  | { readonly kind: 'idle'; readonly cycles: Term }
  | { readonly kind: 'cancel' }
  | { readonly kind: 'halt'; readonly status: Term }
  | { readonly kind: 'fault'; readonly fault: string; readonly address?: Term }
  | { readonly kind: 'host'; readonly binding: string };

export type Action = Effect & { readonly place: Place };
export type ActionOf<Kind> = Action & { readonly kind: Kind };

/** All that an instruction does in one stage and phase. */
export interface Step {
  readonly stage: number;
  readonly phase: number;
  /** The keys of its maps, if it is made of nothing else. */
  readonly keys: readonly string[];
  readonly source: string;
  readonly actions: readonly Action[];
}

/** Every action, in order, with those inside an `if` after it. */
export function allActions(actions: readonly Action[], found: Action[] = []): Action[] {
  for (const action of actions) {
    found.push(action);
    if (action.kind === 'if') allActions(action.otherwise, allActions(action.then, found));
  }
  return found;
}

/** The values that an action itself uses. */
export function termsOf(action: Action): readonly Term[] {
  switch (action.kind) {
    case 'let':
    case 'write':
      return [action.value];
    case 'load':
      return [action.address];
    case 'native':
      return action.args;
    case 'store':
      return [action.address, action.value];
    case 'if':
      return [action.condition];
    case 'jump':
      return [action.target];
    case 'loop':
      return [action.count, action.start, action.end];
    case 'stall':
    case 'hold':
    case 'delay':
    case 'occupy':
    case 'idle':
      return [action.cycles];
    case 'halt':
      return [action.status];
    case 'fault':
      return action.address ? [action.address] : [];
    default:
      return [];
  }
}

export function variablesOf(action: Action): Variable[] {
  if (action.kind === 'if') return action.merges.map((merge) => merge.variable);
  return 'variable' in action ? [action.variable] : [];
}

export function allTerms(terms: readonly Term[], found: Term[] = []): Term[] {
  for (const term of terms) {
    found.push(term);
    allTerms(term.operands, found);
  }
  return found;
}

export function registersRead(action: Action): RegisterReference[] {
  return allTerms(termsOf(action)).flatMap((term) => (term.kind === 'read' ? [term.register] : []));
}

/** Whether it does more than work out values. */
export function hasEffect(action: Action): boolean {
  return action.kind === 'if' ? action.then.some(hasEffect) || action.otherwise.some(hasEffect) : action.kind !== 'let';
}

/** Whether nothing after these actions is reached. */
export function leaves(actions: readonly Action[]): boolean {
  const last = actions.at(-1);
  if (last?.kind === 'if') return leaves(last.then) && leaves(last.otherwise);
  return last?.kind === 'cancel' || last?.kind === 'fault';
}
