import * as runtime from '../../runtime/index.js';
import type { Operand } from '../description/model.js';
import { allActions, variablesOf, type RegisterReference, type Step, type Variable } from '../semantics/tree.js';

export type Helper = keyof typeof runtime;

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`;
const GLOBALS =
  'BigInt Infinity Math NaN Number Object Activation Behaviour Builder Cpu Evaluation Placed Translation Value';
const OURS = `b cpu site _cpu _site pc nextPc operands numbers bigints vectors words views lane behaviours evaluations
  translations trap exports require`;
const RESERVED = new Set([...`${KEYWORDS} ${GLOBALS} ${OURS}`.split(/\s+/), ...Object.keys(runtime)]);

/** Hands out identifiers that are distinct, and as close as they can be to the names that a description uses. */
export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  fresh(wanted: string): string {
    const base = wanted.replace(/\W/g, '').replace(/^(?=\d|$)/, '_');
    let count = this.counts.get(base) ?? 1;
    let name = base;
    while (this.taken.has(name) || RESERVED.has(name)) name = `${base}${/\d$/.test(base) ? '_' : ''}${++count}`;
    this.counts.set(base, count);
    this.taken.add(name);
    return name;
  }
}

/** The names in one generated function. Code is written from its end, so that only what is used gets declared. */
export class StepScope {
  readonly identifiers = new Identifiers();
  private readonly names = new Map<Variable, string>();
  private readonly usedVariables = new Set<Variable>();
  private readonly own: Set<Variable>;
  private readonly operandNames = new Map<number, string>();
  private readonly fields = new Set<string>();

  constructor(
    step: Pick<Step, 'actions'>,
    private readonly operands: readonly Operand[],
    private readonly imports: Set<string>,
  ) {
    this.own = new Set(allActions(step.actions).flatMap(variablesOf));
    for (const variable of this.own) this.nameOf(variable);
  }

  nameOf(variable: Variable): string {
    if (!this.names.has(variable)) this.names.set(variable, this.identifiers.fresh(variable.name));
    return this.names.get(variable)!;
  }

  use(variable: Variable): string {
    this.usedVariables.add(variable);
    return this.nameOf(variable);
  }

  /** Names a parameter of an inner function. */
  bind(variable: Variable): string {
    this.own.add(variable);
    return this.nameOf(variable);
  }

  isUsed(variable: Variable): boolean {
    return this.usedVariables.has(variable);
  }

  operand(position: number): string {
    if (!this.operandNames.has(position))
      this.operandNames.set(position, this.identifiers.fresh(this.operands[position].name));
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
    this.imports.add(helper);
    return `${helper}(${args.join(', ')})`;
  }

  importType(name: string): string {
    this.imports.add(`type ${name}`);
    return name;
  }

  /** Declares the operands and earlier temporaries that were used. */
  prologue(recall: (variable: Variable) => string): string[] {
    const operands = [...this.operandNames].sort(([a], [b]) => a - b);
    const recalled = [...this.usedVariables].filter((variable) => !this.own.has(variable));
    return [
      ...operands.map(([position, name]) => `const ${name} = ${this.field('operands')}[${position}];`),
      ...recalled.reverse().map((variable) => `const ${this.nameOf(variable)} = ${recall(variable)};`),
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

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** Writes each item's lines, last item first. */
export function backwards<Item>(items: readonly Item[], write: (item: Item) => string[]): string[] {
  return items.toReversed().map(write).reverse().flat();
}

export function ifElse(condition: string, then: readonly string[], otherwise: readonly string[]): string[] {
  const rest = otherwise.length > 0 ? ['} else {', ...indent(otherwise)] : [];
  return [`if (${condition}) {`, ...indent(then), ...rest, '}'];
}

/** Text that can stand as an operand of any operator. */
export function grouped(text: string): string {
  let outside = text.replace(/(?<=\w)\[[^[\]]*\]/g, '');
  for (let before = ''; before !== outside;) [before, outside] = [outside, outside.replace(/\([^()]*\)/g, '')];
  return outside.includes(' ') || outside.startsWith('-') ? `(${text})` : text;
}

export function integerLiteral(value: bigint): string {
  const magnitude = value < 0n ? -value : value;
  return magnitude < 255n ? String(value) : `${value < 0n ? '-' : ''}0x${magnitude.toString(16)}`;
}

export function realLiteral(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
