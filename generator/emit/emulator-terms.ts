// Terms as calls on a `Builder`, each in the narrowest word that holds its demanded bits.
import { EXACT, neededBits, operandDemands } from '../semantics/demand.js';
import { fits, S32, union, widthOf, type IntegerType } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import type { Comparison } from '../semantics/syntax.js';
import { valueOf } from '../semantics/terms.js';
import type { Term, TermOf, Variable } from '../semantics/tree.js';
import { infix, integerLiteral, mask, realLiteral, ternary } from './code/expressions.js';
import { isKnown, knownNumber, knownTest } from './emulator-known.js';
import type { FunctionScope } from './function-scope.js';
import { indexedRead } from './tidy.js';

export type Word = 'i32' | 'i64';
export type Built = readonly [text: string, word: Word];

export const COMPARISONS = { '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' };
export const WRAPPING = { '+': 'add', '-': 'sub', '*': 'mul', '&': 'and', '|': 'or', '^': 'xor' };
const MIRRORED = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export const wordFor = (bits: number): Word => (bits <= 32 ? 'i32' : 'i64');
export const wordOf = (variable: Variable): Word => (representation(variable).type === 'i32' ? 'i32' : 'i64');
export const signOf = (...terms: readonly Term[]): 's' | 'u' => (terms.some(({ range }) => range.min < 0n) ? 's' : 'u');

export function op(name: string, ...operands: string[]): string {
  const asMask = (operand: string): string => operand.replace(/(?<=^b\.i(?:32|64)\()-?\w+(?=\)$)/, mask);
  return `b.op('${name}', ${(/\.(and|x?or)$/.test(name) ? operands.map(asMask) : operands).join(', ')})`;
}

export function wordLiteral(word: Word, value: bigint | number): string {
  const signed = integerLiteral(BigInt.asIntN(word === 'i32' ? 32 : 64, BigInt(value)));
  return word === 'i32' ? `b.i32(${signed})` : `b.i64(${signed}n)`;
}

export function comparisonName(operator: Comparison, sign: 's' | 'u'): string {
  return operator === '==' || operator === '!=' ? COMPARISONS[operator] : `${COMPARISONS[operator]}_${sign}`;
}

export class TermTranslator {
  constructor(protected readonly scope: FunctionScope) {}

  /** A `word` whose `demand` low bits are right. A float has its own type. */
  value(term: Term, demand: number, word: Word = wordFor(neededBits(term, demand))): string {
    if (demand <= 0) return wordLiteral(word, 0);
    if (term.kind === 'constant') return wordLiteral(word, term.value);
    if (isKnown(term)) {
      const known = knownNumber(term, this.scope);
      return word === 'i64'
        ? `b.i64(BigInt(${known}))`
        : `b.i32(${fits(term.range, S32) ? known : infix(known, '|', 0)})`;
    }
    return this.convert(term, neededBits(term, demand), word);
  }

  protected convert(term: Term, bits: number, word: Word): string {
    const [text, built] = this.build(term, bits);
    if (term.type !== 'integer' || built === word) return text;
    return op(word === 'i32' ? 'i32.wrap_i64' : `i64.extend_i32_${signOf(term)}`, text);
  }

  /** An i32 that is not zero where a term that is 0 or 1 holds. */
  condition(term: Term): string {
    const [left, right] = term.operands;
    const testsWord =
      term.kind === 'compare' && term.operator === '!=' && valueOf(right) === 0n && widthOf(left.range) <= 32;
    return this.value(testsWord ? left : term, EXACT, 'i32');
  }

  /** One of two values, of which only one is built if the operands settle it. */
  choose(condition: Term, then: string, otherwise: string): string {
    if (isKnown(condition)) return ternary(knownTest(condition, this.scope), then, otherwise);
    return `b.select(${this.condition(condition)}, ${then}, ${otherwise})`;
  }

  protected build(term: Term, bits: number): Built {
    const word = wordFor(bits);
    const demands = operandDemands(term, bits);
    const operand = (position: number, as = word): string => this.value(term.operands[position], demands[position], as);
    switch (term.kind) {
      case 'real':
        return [`b.${term.type}(${realLiteral(term.value)})`, word];
      case 'read':
        return [`b.read(${this.scope.register(term.register)})`, wordFor(term.register.spec.bits)];
      case 'variable':
        return [this.scope.use(term.variable), wordOf(term.variable)];
      case 'faultAddress':
        return [this.scope.field(term.kind), 'i32'];
      case 'compare':
        return [this.compare(term), 'i32'];
      case 'logical': {
        const [left] = term.operands;
        if (!isKnown(left))
          return [op(term.operator === '&&' ? 'i32.and' : 'i32.or', operand(0, 'i32'), operand(1, 'i32')), 'i32'];
        const right = operand(1, 'i32');
        return [
          term.operator === '&&' ? this.choose(left, right, 'b.i32(0)') : this.choose(left, 'b.i32(1)', right),
          'i32',
        ];
      }
      case 'select': {
        const indexed = indexedRead(term);
        if (!indexed || !isKnown(indexed.index)) return [this.choose(term.operands[0], operand(1), operand(2)), word];
        const register = infix(this.scope.register(indexed.first), '+', knownNumber(indexed.index, this.scope));
        return [`b.read(${register})`, wordFor(indexed.first.spec.bits)];
      }
      case 'wrap':
        return [bits > term.to.bits ? extend(operand(0), term.to, word) : operand(0), word];
      case 'bits': {
        const own = wordFor(term.bits);
        const args = term.operands.map((_, position) => operand(position, own));
        if (term.name === 'reverse') return [this.scope.call('buildReverse', 'b', ...args), own];
        return [op(`${own}.${term.name === 'popcount' ? 'popcnt' : term.name}`, ...args), own];
      }
      case 'binary':
        return this.binary(term, bits, demands);
      case 'float':
        return [op(`${term.type}.${term.name}`, ...term.operands.map((_, position) => operand(position))), word];
      case 'conversion':
        return [this.conversion(term, demands[0]), wordFor(widthOf(term.range))];
      default:
        throw new Error(`compiled code has no \`${term.kind}\``);
    }
  }

  private binary(term: TermOf<'binary'>, bits: number, demands: readonly number[]): Built {
    const { operator, operands } = term;
    const word = wordFor(bits);
    const both = (as: Word): string[] =>
      operands.map((operand, position) => this.value(operand, demands[position], as));
    const shared = widthOf(union(operands[0].range, operands[1].range));
    const wide = wordFor(Math.max(shared, bits));
    const sign = signOf(...operands);
    switch (operator) {
      case '<<':
        return [demands[0] > 0 ? this.shift('shl', term, demands[0], word) : wordLiteral(word, 0), word];
      case '>>': {
        const own = wordFor(neededBits(operands[0], demands[0]));
        const shifted = this.shift(`shr_${signOf(operands[0])}`, term, demands[0], own);
        return own === 'i64' && word === 'i32' ? [op('i32.wrap_i64', shifted), word] : [shifted, own];
      }
      case '/':
      case '%': {
        const name = `${operator === '/' ? 'div' : 'rem'}_${sign}`;
        // Only a constant is surely not 0: compiled code also works out arms that are not taken, where ranges may fail.
        const cannotTrap = (valueOf(operands[1]) ?? 0n) > 0n;
        return [
          cannotTrap
            ? op(`${wide}.${name}`, ...both(wide))
            : this.scope.call('buildDivision', 'b', `'${name}'`, ...both(wide)),
          wide,
        ];
      }
      case 'min':
      case 'max': {
        const name = operator === 'min' ? 'lt' : 'gt';
        if (shared <= 64)
          return [this.scope.call('buildExtreme', 'b', `'${wide}.${name}_${sign}'`, ...both(wide)), wide];
        const signedFirst = signOf(operands[0]) === 's' ? both(wide) : both(wide).reverse();
        return [this.scope.call('buildMixedExtreme', 'b', `'i64.${name}_u'`, ...signedFirst), wide];
      }
      default:
        return [op(`${word}.${WRAPPING[operator]}`, ...both(word)), word];
    }
  }

  private shift(name: string, { operands: [shifted, count] }: Term, demand: number, word: Word): string {
    const value = this.value(shifted, demand, word);
    if (count.range.max < (word === 'i32' ? 32n : 64n))
      return op(`${word}.${name}`, value, this.value(count, EXACT, word));
    return this.scope.call('buildShift', 'b', `'${name}'`, value, this.value(count, EXACT));
  }

  private compare({ operator, operands }: TermOf<'compare'>): string {
    const [left, right] = operands;
    const shared = widthOf(union(left.range, right.range));
    const word = wordFor(shared);
    const values = operands.map((operand) => this.value(operand, EXACT, word));
    if (left.type !== 'integer') return op(`${left.type}.${COMPARISONS[operator]}`, ...values);
    if (operator === '==' && valueOf(right) === 0n) return op(`${word}.eqz`, values[0]);
    if (shared <= 64) return op(`${word}.${comparisonName(operator, signOf(left, right))}`, ...values);
    const [mixed, signedFirst] = signOf(left) === 's' ? [operator, values] : [MIRRORED[operator], values.reverse()];
    return this.scope.call('buildMixedComparison', 'b', `'i64.${comparisonName(mixed, 'u')}'`, ...signedFirst);
  }

  private conversion(term: TermOf<'conversion'>, demand: number): string {
    const [source] = term.operands;
    const word = term.name === 'fromBits' ? wordFor(demand) : wordFor(widthOf(source.range));
    const value = this.value(source, demand, word);
    switch (term.name) {
      case 'convert':
        if (source.type === 'integer') return op(`${term.type}.convert_${word}_${signOf(source)}`, value);
        return op(term.type === 'f32' ? 'f32.demote_f64' : 'f64.promote_f32', value);
      case 'truncate':
        return op(`${wordFor(widthOf(term.range))}.trunc_sat_${source.type}_${signOf(term)}`, value);
      case 'fromBits':
        return op(`${term.type}.reinterpret_${word}`, value);
      case 'toBits':
        return this.scope.call('buildFloatBits', 'b', value);
      case 'fromHalf':
        return this.scope.call('buildFromHalf', 'b', value);
      case 'toHalf':
        return this.scope.call('buildToHalf', 'b', value);
    }
  }
}

/** Fills a word from its low bits. */
function extend(value: string, { bits, signed }: IntegerType, word: Word): string {
  if (!signed) return op(`${word}.and`, value, wordLiteral(word, (1n << BigInt(bits)) - 1n));
  if (bits === 8 || bits === 16) return op(`${word}.extend${bits}_s`, value);
  const spare = wordLiteral(word, (word === 'i32' ? 32 : 64) - bits);
  return op(`${word}.shr_s`, op(`${word}.shl`, value, spare), spare);
}
