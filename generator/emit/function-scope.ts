import type * as runtime from '../../runtime/index.js';
import type { Operand } from '../description/model.js';
import type { Action, RegisterReference, Variable } from '../semantics/tree.js';
import { Identifiers } from './code/identifiers.js';
import { assign, type Statement } from './code/statements.js';
import { VariableNames, type NamingRules } from './variable-names.js';

/** What generated code needs to know of an operand to name it. */
export type NamedOperand = Pick<Operand, 'name'> & { readonly kind: Pick<Operand['kind'], 'form'> };

export type Helper = keyof typeof runtime;

/** What a file takes from `cyclesmith/runtime`. */
export interface Imports {
  readonly types: Set<string>;
  readonly values: Set<string>;
}

export interface ScopeRules extends NamingRules {
  /** The names that the engine's own parameters have. */
  readonly reserved: readonly string[];
}

/** The names in one generated function. Code is written from its end, so that only what is used gets declared. */
export class FunctionScope {
  readonly identifiers: Identifiers;
  private readonly variables: VariableNames;
  private readonly usedVariables = new Set<Variable>();
  private readonly operandNames = new Map<number, string>();
  private readonly fields = new Set<string>();

  constructor(
    actions: readonly Action[],
    private readonly operands: readonly NamedOperand[],
    private readonly imports: Imports,
    rules: ScopeRules,
  ) {
    this.variables = new VariableNames(actions, new Identifiers(rules.reserved), rules);
    this.identifiers = new Identifiers([...rules.reserved, ...this.variables.names.values()]);
  }

  nameOf(variable: Variable): string {
    return this.variables.names.get(variable)!;
  }

  use(variable: Variable): string {
    this.usedVariables.add(variable);
    return this.nameOf(variable);
  }

  /** Names the parameters of an inner function while its body is written. */
  withParameters(parameters: readonly Variable[], body: () => string): string {
    for (const parameter of parameters) this.variables.names.set(parameter, this.identifiers.fresh(parameter.name));
    const names = parameters.map((parameter) => this.nameOf(parameter));
    const text = `(${names.join(', ')}) => ${body()}`;
    for (const name of names) this.identifiers.release(name);
    return text;
  }

  isUsed(variable: Variable): boolean {
    return this.usedVariables.has(variable);
  }

  operand(position: number): string {
    if (!this.operandNames.has(position)) {
      const { name, kind } = this.operands[position];
      const longer = `${name}${kind.form === 'register' ? 'Register' : 'Operand'}`;
      this.operandNames.set(position, this.identifiers.fresh(name, longer));
    }
    return this.operandNames.get(position)!;
  }

  register({ operand, register, spec }: RegisterReference): string {
    return operand === undefined ? `${register} /* ${spec.name.replace(/[^\w$.]/g, '?')} */` : this.operand(operand);
  }

  /** A property of the object that the function is given. */
  field(name: string): string {
    this.fields.add(name);
    return name;
  }

  /** A call of one of the runtime's numeric functions. */
  call(helper: Helper, ...args: (string | number | boolean)[]): string {
    this.imports.values.add(helper);
    return `${helper}(${args.join(', ')})`;
  }

  /** Declares the operands and earlier temporaries that were used. */
  prologue(recall: (variable: Variable) => Statement[]): Statement[] {
    const operands = [...this.operandNames].sort(([a], [b]) => a - b);
    return [
      ...operands.flatMap(([position, name]) => assign(name, `${this.field('operands')}[${position}]`)),
      ...this.variables.recalled.filter((variable) => this.isUsed(variable)).flatMap(recall),
    ];
  }

  /** The pattern that binds the properties that were used, if any were. */
  get destructuring(): string | undefined {
    return this.fields.size > 0 ? `{ ${[...this.fields].sort().join(', ')} }` : undefined;
  }

  parameters(first: string): string {
    return this.destructuring ? `${first}, ${this.destructuring}` : first;
  }

  /** A parameter for each operand, up to the last that was used. */
  operandParameters(): string[] {
    return this.operands
      .slice(0, Math.max(-1, ...this.operandNames.keys()) + 1)
      .map(({ name }, position) => this.operandNames.get(position) ?? this.identifiers.fresh(`_${name}`));
  }
}

/** Writes each item's statements, last item first. */
export function backwards<Item>(items: readonly Item[], write: (item: Item) => Statement[]): Statement[] {
  return items.toReversed().map(write).reverse().flat();
}
