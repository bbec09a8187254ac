import type { Place } from '../../runtime/base/diagnostic.js';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type BinaryOperator = Arithmetic | Comparison | '&&' | '||';

/** An expression as it was written. */
export type Expression = { readonly place: Place } & (
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'operand'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: '-' | '~' | '!'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: 'member'; readonly target: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly target: Expression; readonly index: Expression }
  | { readonly kind: 'slice'; readonly target: Expression; readonly high: Expression; readonly low: Expression }
);

/** A statement as it was written, but with `a += x` spelt out. */
export type Statement = { readonly place: Place } & (
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | { readonly kind: 'do'; readonly call: ExpressionOf<'call'> }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly then: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | {
      readonly kind: 'for';
      readonly name: string;
      readonly first: Expression;
      readonly last: Expression;
      readonly body: readonly Statement[];
    }
  | { readonly kind: 'return'; readonly value?: Expression }
  | { readonly kind: 'cancel' }
);

export type Syntax = Expression | Statement;
export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

/** Every node in some trees, parents first. */
export function allSyntax(nodes: readonly Syntax[], found: Syntax[] = []): Syntax[] {
  for (const node of nodes) {
    found.push(node);
    allSyntax(childrenOf(node), found);
  }
  return found;
}

function childrenOf(node: Syntax): readonly Syntax[] {
  switch (node.kind) {
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.condition, node.then, node.otherwise];
    case 'call':
      return node.args;
    case 'member':
      return [node.target];
    case 'index':
      return [node.target, node.index];
    case 'slice':
      return [node.target, node.high, node.low];
    case 'assign':
      return [node.target, node.value];
    case 'do':
      return [node.call];
    case 'if':
      return [node.condition, ...node.then, ...node.otherwise];
    case 'for':
      return [node.first, node.last, ...node.body];
    case 'return':
      return node.value ? [node.value] : [];
    default:
      return [];
  }
}

/** The names that some statements assign, whole or in part, and where they first do. */
export function assignedNames(statements: readonly Statement[]): Map<string, Place> {
  const names = new Map<string, Place>();
  for (const node of allSyntax(statements)) {
    if (node.kind !== 'assign') continue;
    let { target } = node;
    while ('target' in target) target = target.target;
    if (target.kind === 'name' && !names.has(target.name)) names.set(target.name, target.place);
  }
  return names;
}
