// Terms as JavaScript expressions: numbers wherever the range or the demand allows, and otherwise bigints.
import { EXACT, neededBits, operandDemands } from '../semantics/demand.js';
import { fits, isSafe, S32, U32, widthOf, type IntegerType, type Operator } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import { not, valueOf } from '../semantics/terms.js';
import type { RegisterReference, Term, TermOf, Variable } from '../semantics/tree.js';
import { grouped, infix, integerLiteral, isIntegerLiteral, realLiteral, ternary } from './code/expressions.js';
import { isTest, type InterpreterScope } from './interpreter-scope.js';
import { conjunction, indexedRead } from './tidy.js';

export interface TermCode {
  readonly text: string;
  /** A bigint. Otherwise it is a safe integer and not -0, or a float. */
  readonly big?: boolean;
  /** Only the demanded low bits are right. */
  readonly partial?: boolean;
  /** It is known to be a signed 32-bit number. */
  readonly word?: boolean;
}

const STRICT = { '==': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };
const FLOAT_OPERATORS: Partial<Record<string, string>> = { add: '+', sub: '-', mul: '*', div: '/' };

export const asBig = ({ text, big }: TermCode): string =>
  big ? text : isIntegerLiteral(text) ? `${text}n` : `BigInt(${text})`;
const asWord = ({ text, word }: TermCode): string => (word ? text : infix(text, '|', 0));
/** A signed 32-bit number, of which only the demanded low bits are right. */
const lowWord = (text: string): TermCode => ({ text, partial: true, word: true });

export class TermWriter {
  constructor(protected readonly scope: InterpreterScope) {}

  /** The true value: a number if its range is safe, and otherwise a bigint. */
  exact(term: Term): string {
    return this.code(term, EXACT).text;
  }

  /** A number with at least these low bits right: at most 53. */
  number(term: Term, bits: number): string {
    const { text, big } = this.code(term, bits);
    return big ? `Number(BigInt.asIntN(${bits}, ${text}))` : text;
  }

  bigint(term: Term, bits: number): string {
    return asBig(this.code(term, bits));
  }

  /** The value in the form that a variable holds. */
  valueFor(variable: Variable, term: Term): string {
    const code = this.code(term, variable.demand);
    const isBig = representation(variable).holder === 'bigints';
    if (variable.demand === EXACT) return isBig ? asBig(code) : code.text;
    if (isBig) return `BigInt.asIntN(64, ${asBig(code)})`;
    return !code.partial && fits(term.range, S32) ? code.text : asWord(code);
  }

  /** A boolean, from a term that is 0 or 1. */
  test(term: Term): string {
    if (term.kind === 'faultIs') return `cpu.faultKind === '${term.fault}'`;
    if (term.kind === 'logical') return infix(this.test(term.operands[0]), term.operator, this.test(term.operands[1]));
    if (term.kind === 'variable' && this.scope.isBoolean(term.variable)) return this.scope.use(term.variable);
    if (term.kind === 'select' && isTest(term)) return this.testChoice(term);
    if (term.kind === 'binary' && isTest(term))
      return infix(this.test(term.operands[0]), term.operator.repeat(2), this.test(term.operands[1]));
    if (term.kind === 'constant') return String(term.value !== 0n);
    if (term.kind !== 'compare') return infix(this.exact(term), '!==', 0);
    const [tested, other] = term.operands;
    const isBoolean = isTest(tested) || (tested.kind === 'variable' && this.scope.isBoolean(tested.variable));
    if (isBoolean && valueOf(other) === 0n && (term.operator === '==' || term.operator === '!='))
      return term.operator === '!=' ? this.test(tested) : this.negation(tested);
    const operands = term.operands.map((operand) => this.code(operand, EXACT));
    const [left, right] = operands.map((code) => (operands.some(({ big }) => big) ? asBig(code) : code.text));
    if (left === right && tested.type !== 'integer' && term.operator === '!=') return `Number.isNaN(${left})`;
    return infix(left, STRICT[term.operator], right);
  }

  private negation(term: Term): string {
    const hasOpposite = term.kind === 'compare' && term.operands[0].type === 'integer';
    return hasOpposite ? this.test(not(term)) : `!${grouped(this.test(term))}`;
  }

  private testChoice(term: Term): string {
    const [condition, then, otherwise] = term.operands;
    if (conjunction(term)) return infix(this.test(condition), '&&', this.test(then));
    if (valueOf(then) === 1n) return infix(this.test(condition), '||', this.test(otherwise));
    return ternary(this.test(condition), this.test(then), this.test(otherwise));
  }

  /** Reads one of `count` registers that follow each other, as `index` says. */
  protected readIndexed(first: RegisterReference, _count: number, index: string): TermCode {
    const big = first.spec.bits > 53;
    return { text: `cpu.${big ? 'readBig' : 'read'}(${infix(this.scope.register(first), '+', index)})`, big };
  }

  protected code(term: Term, demand: number): TermCode {
    if (demand <= 0) return lowWord('0');
    const bits = neededBits(term, demand);
    const code = this.compute(term, bits);
    if (term.type !== 'integer') return code;
    const signed = term.range.min < 0n;
    const mustBeExact = demand > widthOf(term.range);
    const whole =
      code.partial && mustBeExact
        ? this.wrap(code, { bits, signed: signed || (bits === 32 && fits(term.range, S32)) })
        : code;
    if (!whole.big) return whole;
    if (!whole.partial && isSafe(term.range)) return { text: `Number(${whole.text})` };
    return bits <= 32 ? lowWord(`Number(BigInt.asIntN(32, ${whole.text}))`) : whole;
  }

  private wrap(code: TermCode, { bits, signed }: IntegerType): TermCode {
    const { text } = code;
    if (code.big) return { text: `BigInt.${signed ? 'asIntN' : 'asUintN'}(${bits}, ${text})`, big: true };
    if (bits > 53) return this.wrap({ text: asBig(code), big: true }, { bits, signed });
    if (bits > 32) return { text: this.scope.call(signed ? 'wrapSigned' : 'wrapUnsigned', text, bits) };
    if (bits === 32) return { text: signed ? asWord(code) : infix(text, '>>>', 0), word: signed };
    if (signed) return { text: infix(infix(text, '<<', 32 - bits), '>>', 32 - bits), word: true };
    return { text: infix(text, '&', integerLiteral((1n << BigInt(bits)) - 1n)), word: true };
  }

  /** Code with at least `bits` low bits right. */
  protected compute(term: Term, bits: number): TermCode {
    const demands = operandDemands(term, bits);
    const operand = (position: number): TermCode => this.code(term.operands[position], demands[position]);
    switch (term.kind) {
      case 'constant':
        if (isSafe(term.range)) return { text: integerLiteral(term.value) };
        return { text: `${integerLiteral(term.value)}n`, big: true };
      case 'real':
        return { text: realLiteral(term.value) };
      case 'operand':
        return { text: this.scope.operand(term.position) };
      case 'pc':
      case 'nextPc':
        return { text: this.scope.field(term.kind) };
      case 'faultAddress':
        return { text: 'cpu.faultAddress' };
      case 'afterSlots':
        return { text: `cpu.afterSlots(${term.slots})` };
      case 'read': {
        const big = term.register.spec.bits > 53;
        return { text: `cpu.${big ? 'readBig' : 'read'}(${this.scope.register(term.register)})`, big };
      }
      case 'variable': {
        if (this.scope.isBoolean(term.variable)) return { text: `Number(${this.test(term)})`, word: true };
        const big = representation(term.variable).holder === 'bigints';
        const partial = term.variable.demand !== EXACT;
        return { text: this.scope.use(term.variable), big, partial, word: partial && !big };
      }
      case 'faultIs':
      case 'compare':
      case 'logical':
        return { text: `Number(${this.test(term)})`, word: true };
      case 'select': {
        if (isTest(term)) return { text: `Number(${this.test(term)})`, word: true };
        const indexed = term.type === 'integer' ? indexedRead(term) : undefined;
        if (indexed) return this.readIndexed(indexed.first, indexed.count, this.exact(indexed.index));
        const arms = [operand(1), operand(2)];
        const big = arms.some((arm) => arm.big);
        const [then, otherwise] = arms.map((arm) => (big ? asBig(arm) : arm.text));
        return {
          text: ternary(this.test(term.operands[0]), then, otherwise),
          big,
          partial: arms.some((arm) => arm.partial),
        };
      }
      case 'wrap':
        return bits > term.to.bits ? this.wrap(operand(0), term.to) : { ...operand(0), partial: true };
      case 'bits': {
        const args = term.operands.map((_, position) =>
          term.bits === 64 ? asBig(operand(position)) : operand(position).text,
        );
        const big = term.bits === 64 && !isSafe(term.range);
        return { text: this.scope.call(`${term.name}${term.bits === 64 ? 64 : 32}`, ...args), big };
      }
      case 'binary':
        return demands[0] <= 0 ? lowWord('0') : this.binary(term, bits, operand(0), operand(1));
      case 'float':
        return { text: this.float(term) };
      case 'conversion':
        return this.conversion(term, operand(0));
      default:
        throw new Error(`a \`${term.kind}\` is not a scalar`);
    }
  }

  private binary(term: TermOf<'binary'>, bits: number, left: TermCode, right: TermCode): TermCode {
    const { operator } = term;
    const numbers = !left.big && !right.big;
    const exact = !left.partial && !right.partial;
    switch (operator) {
      case '<<':
        return this.shiftLeft(term, bits, left, right);
      case '>>':
        return this.shiftRight(term, left, right);
      case '/':
      case '%':
        if (numbers)
          return { text: this.scope.call(operator === '/' ? 'quotient' : 'remainder', left.text, right.text) };
        return {
          text: this.scope.call(operator === '/' ? 'bigQuotient' : 'bigRemainder', asBig(left), asBig(right)),
          big: true,
        };
      case 'min':
      case 'max':
        if (numbers) return { text: `Math.${operator}(${left.text}, ${right.text})` };
        return {
          text: this.scope.call(operator === 'min' ? 'bigMin' : 'bigMax', asBig(left), asBig(right)),
          big: true,
        };
    }
    const isBitwise = operator === '&' || operator === '|' || operator === '^';
    const isNarrow = bits <= 32;
    if (
      !isBitwise &&
      numbers &&
      exact &&
      isSafe(term.range) &&
      (!isNarrow || (operator !== '*' && fits(term.range, S32)))
    ) {
      const mayBeMinusZero = operator === '*' && term.operands.some(({ range }) => range.min < 0n);
      const text = infix(left.text, operator, right.text);
      // Adding 0 turns -0 into 0.
      return { text: mayBeMinusZero ? infix(text, '+', 0) : text };
    }
    if (isNarrow) return lowWord(this.wordArithmetic(term, operator, left, right));
    return { text: infix(asBig(left), operator, asBig(right)), big: true, partial: !exact };
  }

  private wordArithmetic(term: Term, operator: Operator, ...operands: TermCode[]): string {
    if (operator === '*') return `Math.imul(${operands[0].text}, ${operands[1].text})`;
    if (operator !== '+' && operator !== '-') return infix(operands[0].text, operator, operands[1].text);
    // The sum of two large numbers could round.
    const [left, right] = operands.map((code, position) =>
      widthOf(term.operands[position].range) > 51 ? asWord(code) : code.text,
    );
    return infix(left === '0' && operator === '-' ? `-${grouped(right)}` : infix(left, operator, right), '|', 0);
  }

  private shiftLeft(term: Term, bits: number, value: TermCode, count: TermCode): TermCode {
    const most = term.operands[1].range.max;
    const places = count.big ? `Number(${count.text})` : count.text;
    if (bits <= 32)
      return lowWord(most > 31n ? this.scope.call('shiftLeft32', value.text, places) : infix(value.text, '<<', places));
    if (!value.big && !value.partial && isSafe(term.range))
      return { text: this.scope.call('shiftLeft', value.text, places) };
    const bounded = most > 64n ? `Math.min(${places}, 64)` : places;
    return {
      text: infix(asBig(value), '<<', asBig({ text: bounded })),
      big: true,
      partial: value.partial || most > 64n,
    };
  }

  private shiftRight({ operands: [{ range }, { range: counts }] }: Term, value: TermCode, count: TermCode): TermCode {
    if (value.big) return { ...value, text: infix(value.text, '>>', asBig(count)) };
    const places = count.big ? `Number(${count.text})` : count.text;
    if (counts.max <= 31n && !value.partial && (fits(range, S32) || fits(range, U32)))
      return { text: infix(value.text, range.min < 0n ? '>>' : '>>>', places) };
    if (counts.max <= 31n && value.word) return lowWord(infix(value.text, '>>', places));
    return { text: this.scope.call('shiftRight', value.text, places), partial: value.partial };
  }

  private float({ name, operands, type }: TermOf<'float'>): string {
    const args = operands.map((operand) => this.exact(operand));
    if (name === 'neg') return `-${grouped(args[0])}`;
    if (name === 'nearest') return this.scope.call(name, ...args);
    const operator = FLOAT_OPERATORS[name];
    const text = operator ? infix(args[0], operator, args[1]) : `Math.${name}(${args.join(', ')})`;
    return type === 'f32' && (operator || name === 'sqrt') ? `Math.fround(${text})` : text;
  }

  private conversion({ name, type, range, operands }: TermOf<'conversion'>, value: TermCode): TermCode {
    const { scope } = this;
    const big = !isSafe(range);
    switch (name) {
      case 'convert':
        if (type === 'f64') return { text: value.big ? `Number(${value.text})` : value.text };
        return { text: value.big ? scope.call('bigToF32', value.text) : `Math.fround(${value.text})` };
      case 'truncate':
        return { text: scope.call(big ? 'truncate64' : 'truncate32', value.text, range.min < 0n), big };
      case 'fromBits':
        return { text: type === 'f32' ? scope.call('asF32', value.text) : scope.call('asF64', asBig(value)) };
      case 'toBits':
        return { text: scope.call(operands[0].type === 'f32' ? 'f32Bits' : 'f64Bits', value.text), big };
      case 'fromHalf':
        return { text: scope.call('asF16', value.text) };
      case 'toHalf':
        return { text: scope.call('f16Bits', value.text) };
    }
  }
}
