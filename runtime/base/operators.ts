export interface BinaryOperator {
  /** Its spelling in C. */
  readonly name: string;
  /** From 1. A higher rank binds more tightly. */
  readonly rank: number;
}

/** By spelling. */
export type BinaryOperators = ReadonlyMap<string, BinaryOperator>;

const NAMES_IN_C = new Map(Object.entries({ or: '||', and: '&&', not: '!', '<>': '!=' }));

export function nameInC(spelling: string): string {
  return NAMES_IN_C.get(spelling) ?? spelling;
}

/** Each level lists operators of one rank, the loosest first. All group from the left. */
export function precedence(...levels: string[]): BinaryOperators {
  return new Map(
    levels.flatMap((level, index) =>
      level.split(' ').map((spelling) => [spelling, { name: nameInC(spelling), rank: index + 1 }] as const),
    ),
  );
}

export const C_OPERATORS = precedence('|| or', '&& and', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %');

const MOST_SHIFT = 128n;

/** Why an operator cannot take this right operand, if it cannot. */
export function refuseOperand(operator: string, right: bigint): string | undefined {
  if ((operator === '/' || operator === '%') && right === 0n) return 'division by zero';
  if ((operator === '<<' || operator === '>>') && (right < 0n || right > MOST_SHIFT))
    return `a shift count must be from 0 to ${MOST_SHIFT}, not ${right}`;
  return undefined;
}

/** One of C's binary operators on exact integers. A comparison that holds gives `truth`. */
export function applyOperator(a: bigint, operator: string, b: bigint, truth = 1n): bigint {
  // prettier-ignore
  switch (operator) {
    case '+': return a + b;
    case '-': return a - b;
    case '*': return a * b;
    case '/': return a / b;
    case '%': return a % b;
    case '<<': return a << b;
    case '>>': return a >> b;
    case '&': return a & b;
    case '|': return a | b;
    case '^': return a ^ b;
    case '&&': return a && b ? 1n : 0n;
    case '||': return a || b ? 1n : 0n;
    case '==': return a === b ? truth : 0n;
    case '!=': return a !== b ? truth : 0n;
    case '<': return a < b ? truth : 0n;
    case '<=': return a <= b ? truth : 0n;
    case '>': return a > b ? truth : 0n;
    default: return a >= b ? truth : 0n;
  }
}
