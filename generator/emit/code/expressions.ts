// Puts expressions together as text, with the brackets and number bases that a reader expects.

/** From the loosest to the tightest. */
const PRECEDENCE = new Map(
  [',', '= =>', '? :', '||', '&&', '|', '^', '&', '=== !==', '< <= > >=', '<< >> >>>', '+ -', '* / %'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level]),
  ),
);
const BITWISE = new Set(['&', '|', '^', '<<', '>>', '>>>']);
const ARITHMETIC = ['+', '-', '*', '/'];
const COMPARISONS = ['===', '!==', '<', '<=', '>', '>='];
const INTEGER = /^(-?)(\d+|0x[\da-f]+)(n?)$/;
/** Strings and comments are matched too, so that what is inside them is passed over. */
const MARKS = /'(?:[^'\\]|\\.)*'|\/\*.*?\*\/|[()[\]{},]| [-+*/%&|^<>=!?:]+(?= )/g;

/** An operator or a comma that is in no brackets. */
export interface Joint {
  readonly operator: string;
  readonly start: number;
}

export interface Outline {
  /** Those that bind least tightly, from left to right. */
  readonly joints: readonly Joint[];
  /** Where the longest bracketed part opens and closes. */
  readonly longest?: readonly [open: number, close: number];
}

export function outline(text: string): Outline {
  let joints: Joint[] = [];
  let longest: Outline['longest'];
  let [depth, open, loosest] = [0, 0, Infinity];
  MARKS.lastIndex = 0;
  for (let match; (match = MARKS.exec(text));) {
    const { 0: mark, index } = match;
    if (mark === '(' || mark === '[' || mark === '{') {
      if (depth++ === 0) open = index;
    } else if (mark === ')' || mark === ']' || mark === '}') {
      if (--depth === 0 && (!longest || index - open > longest[1] - longest[0])) longest = [open, index];
    } else if (depth === 0) {
      const operator = mark.trimStart();
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level > loosest) continue;
      if (level < loosest) [joints, loosest] = [[], level];
      joints.push({ operator, start: index + mark.length - operator.length });
    }
  }
  return { joints, longest };
}

/** The operator that is applied last. It is `:` for a choice. */
function rootOf(text: string): string | undefined {
  return text.includes(' ') ? outline(text).joints.at(-1)?.operator : undefined;
}

/** Text that can stand as an operand of any operator. */
export function grouped(text: string): string {
  return text.startsWith('-') || rootOf(text) ? `(${text})` : text;
}

export function infix(left: string, operator: string, right: string | number): string {
  let second = String(right);
  if (BITWISE.has(operator)) [left, second] = [withoutConversion(left), withoutConversion(second)];
  if (operator === '^' && /^-1n?$/.test(second)) return `~${grouped(left)}`;
  if (operator === '&' || operator === '|' || operator === '^') second = mask(second);
  if (operator === '+' && /^-[1-9]|^-0x/.test(second) && INTEGER.test(second))
    [operator, second] = ['-', second.slice(1)];
  const [first, last] = [left, second].map((operand, side) => {
    const inner = rootOf(operand);
    return !inner || readsWithoutBrackets(inner, operator, side === 0) ? operand : `(${operand})`;
  });
  return `${first} ${operator} ${last}`;
}

/** Few readers know how bitwise operators bind, so those keep brackets that the language does not need. */
function readsWithoutBrackets(inner: string, outer: string, isLeft: boolean): boolean {
  if (outer === '&&' || outer === '||') return inner === outer || COMPARISONS.includes(inner);
  if (COMPARISONS.includes(outer)) return ARITHMETIC.includes(inner);
  if (outer === '+' || outer === '-') return inner === '*' || (isLeft && ARITHMETIC.includes(inner));
  return isLeft && inner === outer && ['&', '|', '^', '*'].includes(outer);
}

/** A bitwise operator turns its operands into 32 bits by itself. */
function withoutConversion(text: string): string {
  const suffix = / (\||>>>) 0$/.exec(text);
  if (!suffix || rootOf(text) !== suffix[1]) return text;
  const rest = text.slice(0, suffix.index);
  const [open, close] = outline(rest).longest ?? [];
  return rest.startsWith('(') && open === 0 && close === rest.length - 1 ? rest.slice(1, -1) : rest;
}

/** Shows a literal as the bits that it sets, or with `~` as those that it clears. Other text is left as it is. */
export function mask(text: string): string {
  const [, sign, digits, suffix] = INTEGER.exec(text) ?? [];
  if (!digits || /^-1n?$/.test(text)) return text;
  let value = sign ? -BigInt(digits) : BigInt(digits);
  if (!suffix && value < -(2n ** 31n)) value = BigInt.asUintN(32, value);
  const bits = value < 0n ? ~value : value;
  return `${value < 0n ? '~' : ''}${bits < 10n ? bits : `0x${bits.toString(16)}`}${suffix}`;
}

export function ternary(condition: string, then: string, otherwise: string): string {
  const [test, first] = [condition, then].map((text) => (rootOf(text) === ':' ? `(${text})` : text));
  return `${test} ? ${first} : ${otherwise}`;
}

export function isIntegerLiteral(text: string): boolean {
  return INTEGER.test(text);
}

export function integerLiteral(value: bigint): string {
  const magnitude = value < 0n ? -value : value;
  return magnitude < 255n ? String(value) : `${value < 0n ? '-' : ''}0x${magnitude.toString(16)}`;
}

export function realLiteral(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
