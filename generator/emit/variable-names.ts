// The checker makes a new variable for each assignment. Here those that a fragment calls by one name get it back.
import { BIT, fits } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import { hasEffect, termsOf, variablesOf, type Action, type Variable } from '../semantics/tree.js';
import { capitalised, type Identifiers } from './code/identifiers.js';
import { resultsOf, SIDES, variablesIn, type IsPlain } from './tidy.js';

/** Keeps naming linear when thousands of values with one name are alive at once. */
const MOST_SEARCHED = 16;

export interface NamingRules {
  readonly isPlain: IsPlain;
  /** Variables share a name only if this is the same for them. */
  typeOf(variable: Variable): string;
}

/** A name, and the latest variable to have it. */
interface Binding {
  readonly name: string;
  holder: Variable;
}

export class VariableNames {
  readonly names = new Map<Variable, string>();
  /** Those that an earlier step assigned. */
  readonly recalled: Variable[] = [];
  /** Actions are numbered in order, and an `if` ends after its arms. */
  private readonly ends = new Map<Action, number>();
  private readonly lastUses = new Map<Variable, number>();
  /** The variables that are part of what a merge gives to another name. */
  private readonly mergedElsewhere = new Set<Variable>();
  private readonly known = new Set<Variable>();

  constructor(
    actions: readonly Action[],
    private readonly identifiers: Identifiers,
    private readonly rules: NamingRules,
  ) {
    this.survey(actions);
    const bindings = new Map<string, Binding[]>();
    for (const variable of this.recalled) this.name(variable, -1, bindings, []);
    this.nameBlock(actions, bindings, []);
  }

  private survey(actions: readonly Action[]): void {
    const use = (variables: readonly Variable[]): void => {
      for (const variable of variables) {
        if (!this.known.has(variable)) this.recalled.push(variable);
        this.known.add(variable);
        this.lastUses.set(variable, this.ends.size);
      }
    };
    for (const action of actions) {
      use(variablesIn(termsOf(action)));
      if (action.kind === 'if') {
        for (const side of SIDES) this.survey(action[side]);
        use(variablesIn(resultsOf(action)));
        const areDistinct = new Set(action.merges.map(({ variable }) => variable.name)).size === action.merges.length;
        for (const { variable, then, otherwise } of action.merges) {
          for (const used of variablesIn([then, otherwise]))
            if (used.name !== variable.name || !areDistinct) this.mergedElsewhere.add(used);
        }
      }
      for (const variable of variablesOf(action)) this.known.add(variable);
      this.ends.set(action, this.ends.size);
    }
  }

  /** Adds the names that the block declares to `declared`. */
  private nameBlock(actions: readonly Action[], bindings: Map<string, Binding[]>, declared: string[]): void {
    for (const action of actions) {
      const end = this.ends.get(action)!;
      for (const variable of variablesOf(action)) this.name(variable, end, bindings, declared, action);
      if (action.kind !== 'if') continue;
      for (const side of SIDES) {
        // Compiled code works out an arm that has no effect beside the `if`, and not in a block of its own.
        const isBlock = this.rules.isPlain(action.condition) || action[side].some(hasEffect);
        const inner: string[] = isBlock ? [] : declared;
        this.nameBlock(action[side], new Map(), inner);
        if (isBlock) for (const name of inner) this.identifiers.release(name);
      }
    }
  }

  private name(
    variable: Variable,
    time: number,
    bindings: Map<string, Binding[]>,
    declared: string[],
    action?: Action,
  ): void {
    const wanted = preferredName(variable, action);
    const key = `${wanted} ${this.rules.typeOf(variable)}`;
    if (!bindings.has(key)) bindings.set(key, []);
    const namesakes = bindings.get(key)!;
    // Merges are assigned one after another, so one must not overwrite what the next reads.
    const isFree = ({ holder }: Binding): boolean =>
      action?.kind === 'if'
        ? (this.lastUses.get(holder) ?? -1) <= time &&
          !this.mergedElsewhere.has(holder) &&
          !variablesOf(action).includes(holder)
        : (this.lastUses.get(holder) ?? -1) <= time;
    let binding = namesakes.slice(0, MOST_SEARCHED).find(isFree);
    if (!binding) {
      const spare = namesakes.length === 0 && !this.identifiers.isFree(wanted) ? [alternativeTo(wanted, variable)] : [];
      binding = { name: this.identifiers.fresh(wanted, ...spare), holder: variable };
      namesakes.push(binding);
      declared.push(binding.name);
    }
    binding.holder = variable;
    this.names.set(variable, binding.name);
  }
}

/** Improves on the names that the checker makes up for values that a fragment does not name. */
function preferredName({ name, facts }: Variable, action: Action | undefined): string {
  if (action?.kind === 'native') return `${action.native.name}Result`;
  if (name === 'chosen' && facts.type === 'integer' && fits(facts.range, BIT)) return 'holds';
  const read = name === 'earlier' && action?.kind === 'let' && action.value.kind === 'read' && action.value.register;
  return read && read.register !== undefined ? `old${capitalised(read.spec.name)}` : name;
}

/** For a name that the language, an outer block or a value of another type has taken. */
function alternativeTo(name: string, variable: Variable): string {
  if (name.length <= 2) return `${name}Value`;
  return `${representation(variable).holder === 'bigints' ? 'wide' : 'new'}${capitalised(name)}`;
}
