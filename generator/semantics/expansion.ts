import { InputError, type Note, type Place } from '../../runtime/base/diagnostic.js';
import type { MachineSpec } from '../../runtime/contract/spec.js';
import type { ComputedCycles, Fragment, Operand } from '../description/model.js';
import { unify } from './coercion.js';
import type { Environment, UserFunction } from './environment.js';
import { MOST_NESTING } from './grammar.js';
import type { Expression, ExpressionOf } from './syntax.js';
import type { Table } from './tables.js';
import { either, factsOf, not, reference, valueOf, ZERO } from './terms.js';
import {
  allTerms,
  hasEffect,
  leaves,
  type Action,
  type Effect,
  type Facts,
  type Merge,
  type Term,
  type Variable,
} from './tree.js';

/** One call of a function. */
export interface Frame {
  readonly callee: UserFunction;
  readonly locals: ReadonlySet<string>;
  /** Arguments that are not values, such as a type or a cause. */
  readonly words: ReadonlyMap<string, ExpressionOf<'name'>>;
}

export interface Arm<Result> {
  readonly actions: Action[];
  readonly values: Map<string, Term>;
  readonly result: Result;
}

const MOST_WORK = 200_000;
const MOST_DEPTH = 3 * MOST_NESTING;
/** A fixed value of up to this many terms is repeated where it is used, so that it stays a constant in compiled code. */
const MOST_REPEATED = 8;

export function fail(message: string, place: Place, ...notes: Note[]): never {
  throw InputError.of(message, place, ...notes);
}

/** The state of one instruction's fragments while they are checked and turned into actions. */
export class Expansion {
  readonly spec: MachineSpec;
  readonly frames: Frame[] = [];
  actions: Action[] = [];
  /** Those of the fragment at hand. */
  stage = 0;
  latency: Fragment['latency'] = 1;
  /** The extra cycles of each `<hold>` and `<uses>` whose expression came to a constant. */
  readonly settled = new Map<ComputedCycles, number>();
  /** In a predictor: its tables, and what it is told of the branch. */
  tables?: ReadonlyMap<string, Table>;
  givens?: ReadonlyMap<string, Term>;
  /** The statement at hand. */
  place: Place;
  /** Where each temporary is first assigned, and in which stage. */
  readonly assignments = new Map<string, { readonly place: Place; readonly when: string }>();
  /** The register that each temporary is copied to, which sizes a bare load. */
  readonly destinations = new Map<string, Expression>();
  private values = new Map<string, Term>();
  /** How many operations it has expanded to. */
  work = 0;
  private depth = 0;

  constructor(
    readonly environment: Environment,
    readonly operands: readonly Operand[],
    place: Place,
    readonly isTrap = false,
  ) {
    this.spec = environment.description.spec;
    this.place = place;
  }

  get frame(): Frame | undefined {
    return this.frames.at(-1);
  }

  lookUp(name: string): Term | undefined {
    const key = this.keyOf(name);
    return this.values.get(key) ?? this.givens?.get(key);
  }

  set(name: string, value: Term | undefined): void {
    const key = this.keyOf(name);
    if (value && value !== this.givens?.get(key)) this.values.set(key, value);
    else this.values.delete(key);
  }

  /** The word that a function was given under this name, or else the name. */
  word(name: string): string {
    return this.frame?.words.get(name)?.name ?? name;
  }

  get visibleNames(): string[] {
    const scopes = [this.values, this.frame?.locals, this.givens, this.tables];
    return scopes.flatMap((scope) => [...(scope?.keys() ?? [])]).filter((name) => /^\w+$/.test(name));
  }

  emit(effect: Effect): void {
    if (!leaves(this.actions)) this.actions.push({ ...effect, place: this.place });
  }

  /** Emits an action that gives a variable its value. */
  obtain(name: string, facts: Facts, effect: (variable: Variable) => Effect): Term {
    const variable: Variable = { name, facts: factsOf(facts), demand: 0 };
    this.emit(effect(variable));
    return reference(variable);
  }

  /** A term with the same value, which no later action changes and which is cheap to repeat. */
  hold(name: string, value: Term): Term {
    if (value.kind === 'variable' || (value.fixed && allTerms([value]).length <= MOST_REPEATED)) return value;
    return this.obtain(name, value, (variable) => ({ kind: 'let', variable, value }));
  }

  /** Works out values from left to right, so that none sees the effects of a later one. */
  inOrder(makers: readonly (() => Term)[]): Term[] {
    const made = makers.map((make) => ({ term: make(), end: this.actions.length }));
    for (const entry of made.toReversed()) {
      if (!this.actions.slice(entry.end).some(changesRegisters)) continue;
      const later = this.actions.splice(entry.end);
      entry.term = this.hold('earlier', entry.term);
      this.actions = this.actions.concat(later);
    }
    return made.map(({ term }) => term);
  }

  /** Expands something that may not be reached, and sets it aside. */
  arm<Result>(expand: () => Result): Arm<Result> {
    const { actions, values, place } = this;
    this.spend(values.size / 8);
    this.actions = [];
    this.values = new Map(values);
    const result = expand();
    const arm = { actions: this.actions, values: this.values, result };
    Object.assign(this, { actions, values, place });
    return arm;
  }

  assignsIn(arm: Arm<unknown>, except: string): boolean {
    return [...arm.values].some(([key, value]) => key !== except && value !== this.values.get(key));
  }

  /** Emits an `if`. Afterwards each temporary is what the arm that ran made it. */
  join(condition: Term, then: Arm<unknown>, otherwise: Arm<unknown>): void {
    if (leaves(otherwise.actions) && !leaves(then.actions)) return this.join(not(condition), otherwise, then);
    if (leaves(then.actions)) {
      this.emit({ kind: 'if', condition, then: then.actions, otherwise: [], merges: [] });
      if (!leaves(this.actions)) this.actions = this.actions.concat(otherwise.actions);
      this.values = new Map([
        ...[...then.values.keys()].map((key): [string, Term] => [key, ZERO]),
        ...otherwise.values,
      ]);
      return;
    }
    const merges: Merge[] = [];
    const outer = this.values;
    this.values = new Map();
    for (const key of new Set([...then.values.keys(), ...otherwise.values.keys()])) {
      const [first, second] = [then, otherwise].map((arm) => arm.values.get(key) ?? ZERO);
      const agree = first === second || (valueOf(first) ?? first) === valueOf(second);
      if (agree && (first === outer.get(key) || first.kind === 'constant')) {
        this.values.set(key, first);
        continue;
      }
      const name = key.replace(/^.*\W/, '');
      const [a, b] = unify(first, second, this.place, `\`${name}\``);
      const variable: Variable = { name, facts: either(condition, a, b), demand: 0 };
      merges.push({ variable, then: a, otherwise: b });
      this.values.set(key, reference(variable));
    }
    this.emit({ kind: 'if', condition, then: then.actions, otherwise: otherwise.actions, merges });
  }

  /** Keeps what functions and loops expand to within bounds. */
  nested<Result>(place: Place, expand: () => Result): Result {
    this.spend(1);
    if (++this.depth > MOST_DEPTH || this.frames.length > MOST_NESTING)
      fail(`this nests more than ${MOST_NESTING} deep once its functions are expanded`, place);
    try {
      return expand();
    } catch (error) {
      // What makes terms knows nothing of places.
      throw error instanceof InputError && !error.diagnostics[0].place
        ? InputError.of(error.diagnostics[0].message, place)
        : error;
    } finally {
      this.depth--;
    }
  }

  spend(work: number): void {
    this.work += work;
    if (this.work > MOST_WORK) fail(`an instruction may expand to at most ${MOST_WORK} operations`, this.place);
  }

  private keyOf(name: string): string {
    return this.frame?.locals.has(name) ? `${this.frames.length}:${name}` : name;
  }
}

function changesRegisters(action: Action): boolean {
  return action.kind === 'if' ? hasEffect(action) : action.kind === 'write' || action.kind === 'host';
}
