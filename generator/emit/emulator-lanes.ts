// Vectors and lanes as WebAssembly SIMD, in the narrowest lanes that hold their demanded bits.
import type { Shape } from '../../runtime/contract/build-lanes.js';
import { EXACT, laneBits, neededBits, operandDemands } from '../semantics/demand.js';
import { fits, rangeOf, U32, union, widthOf, type IntegerType } from '../semantics/range.js';
import { factsOf, reference, valueOf } from '../semantics/terms.js';
import type { Facts, Term, TermOf, Variable } from '../semantics/tree.js';
import { integerLiteral, ternary } from './code/expressions.js';
import { isKnown, knownTest } from './emulator-known.js';
import { COMPARISONS, comparisonName, op, signOf, TermTranslator, wordFor, type Built } from './emulator-terms.js';
import type { Helper } from './function-scope.js';

/** A list of chunks, and the bits in each of their lanes. */
type BuiltLanes = readonly [text: string, bits: number];

const BITWISE: Partial<Record<string, string>> = { '&': 'and', '&&': 'and', '|': 'or', '||': 'or', '^': 'xor' };
const ROUNDINGS = ['floor', 'ceil', 'trunc', 'nearest'];

function shapeOf(bits: number, type: Facts['type'] = 'integer'): Shape {
  return `${type === 'integer' ? 'i' : 'f'}${bits}x${128 / bits}` as Shape;
}

/** The bits of the lanes that meet a demand. */
function naturalBits(facts: Facts, demand: number, count: number): number {
  return laneBits(facts.type === 'integer' ? neededBits(facts, demand) : facts.type === 'f32' ? 32 : 64, count);
}

export class LaneTranslator extends TermTranslator {
  /** A vector, or the lanes that a variable of these facts and this demand holds. */
  chunks(term: Term, holder: Pick<Variable, 'facts' | 'demand'> = { facts: term, demand: EXACT }): string {
    const { facts, demand } = holder;
    if (!facts.lanes) return this.vector(term);
    return this.lanes(term, demand, naturalBits(facts, demand, facts.lanes), facts.lanes);
  }

  private chooseChunks(condition: Term, then: string, otherwise: string): string {
    if (isKnown(condition)) return ternary(knownTest(condition, this.scope), then, otherwise);
    return this.helper('buildChoice', this.condition(condition), then, otherwise);
  }

  zeros(bytes: number): string {
    return this.constants(8, bytes, [0n]);
  }

  /** The scalars that come from vectors. */
  protected override build(term: Term, bits: number): Built {
    const [source] = term.operands;
    switch (term.kind) {
      case 'pick': {
        const { lane, index } = term;
        const picked = this.helper(
          'buildLane',
          `'${shapeOf(lane.bits)}'`,
          `'${signOf(term)}'`,
          this.vector(source),
          index,
        );
        return [picked, wordFor(lane.bits)];
      }
      case 'maskBits': {
        const own = this.maskBitsOf(source, source.lanes!);
        return [
          this.helper('buildMaskBits', `'${shapeOf(own)}'`, this.mask(source, own, source.lanes!)),
          wordFor(source.lanes!),
        ];
      }
      case 'reduce':
        return this.reduce(term, bits);
      default:
        return super.build(term, bits);
    }
  }

  private reduce(term: TermOf<'reduce'>, bits: number): Built {
    const [source] = term.operands;
    const count = source.lanes!;
    const [demand] = operandDemands(term, bits);
    const isSum = term.operator === '+';
    const own = isSum ? laneBits(Math.min(bits, widthOf(term.range)), count) : naturalBits(source, demand, count);
    const isDot =
      isSum && own === 32 && source.kind === 'binary' && source.operator === '*' && this.halves(source, 32) === 's';
    const lanes = isDot
      ? this.each('i32x4.dot_i16x8_s', ...source.operands.map((factor) => this.lanes(factor, 32, 16, count)))
      : this.lanes(source, demand, own, count);
    const name = isSum ? 'add' : term.operator;
    const total = this.helper('buildReduction', `'${shapeOf(own)}'`, `'${name}'`, `'${signOf(term)}'`, lanes);
    return own === 64 && bits <= 32 ? [op('i32.wrap_i64', total), 'i32'] : [total, wordFor(own)];
  }

  private helper(name: Helper, ...args: (string | number | boolean)[]): string {
    return this.scope.call(name, 'b', ...args);
  }

  private each(operation: string, ...vectors: string[]): string {
    return this.helper('buildEach', `'${operation}'`, ...vectors);
  }

  private constants(bits: number, count: number, values: readonly bigint[]): string {
    const literals = values.map((value) => `${integerLiteral(BigInt.asIntN(bits, value))}${bits > 32 ? 'n' : ''}`);
    return this.helper('buildConstants', `'${shapeOf(bits)}'`, count, `[${literals.join(', ')}]`);
  }

  private resize([text, from]: BuiltLanes, to: number, sign: 's' | 'u'): string {
    return from === to ? text : this.helper('buildResize', `'${shapeOf(from)}'`, `'${shapeOf(to)}'`, `'${sign}'`, text);
  }

  private vector(term: Term): string {
    const [first, second, third] = term.operands;
    switch (term.kind) {
      case 'read':
        return `b.readVector(${this.scope.register(term.register)})`;
      case 'variable':
        return this.scope.use(term.variable);
      case 'select':
        return this.chooseChunks(first, this.vector(second), this.vector(third));
      case 'pack':
        return this.lanes(first, term.bits, term.bits, (term.bytes! * 8) / term.bits);
      case 'permute': {
        const vectors = term.operands.map((operand) => this.vector(operand));
        const joined = vectors.length > 1 ? `[${vectors.join(', ')}].flat()` : vectors[0];
        return this.helper('buildPermutation', `'${shapeOf(term.bits)}'`, `[${term.sources.join(', ')}]`, joined);
      }
      case 'lookup': {
        const sources = this.lanes(second, EXACT, term.bits, (term.bytes! * 8) / term.bits);
        return this.helper('buildLookup', `'${shapeOf(term.bits)}'`, sources, this.vector(first));
      }
      default:
        throw new Error(`a \`${term.kind}\` is not a vector`);
    }
  }

  /** `count` lanes of `bits`, whose `demand` low bits are right. A scalar fills them all. */
  private lanes(term: Term, demand: number, bits: number, count: number): string {
    if (demand <= 0) return this.constants(bits, count, [0n]);
    if (term.kind === 'constant') return this.constants(bits, count, [term.value]);
    if (term.kind === 'laneConstants') return this.constants(bits, count, term.values);
    if (term.type !== 'integer') return this.floats(term, bits, count);
    if (!term.lanes)
      return this.helper('buildSplat', `'${shapeOf(bits)}'`, count, this.value(term, demand, wordFor(bits)));
    return this.resize(this.buildLanes(term, neededBits(term, demand), count), bits, signOf(term));
  }

  /** Lanes wider than `needed` are only given if they hold true values. */
  private buildLanes(term: Term, needed: number, count: number): BuiltLanes {
    const bits = laneBits(needed, count);
    const demands = operandDemands(term, needed);
    const operand = (position: number): string => this.lanes(term.operands[position], demands[position], bits, count);
    switch (term.kind) {
      case 'unpack':
        return [this.vector(term.operands[0]), term.lane.bits];
      case 'variable':
        return [this.scope.use(term.variable), naturalBits(term.variable.facts, term.variable.demand, count)];
      case 'mask':
      case 'compare':
      case 'logical':
        return [this.each(`${shapeOf(bits)}.neg`, this.mask(term, bits, count)), bits];
      case 'select':
        return [this.blend(term.operands[0], operand(1), operand(2), bits, count), bits];
      case 'wrap': {
        if (needed <= term.to.bits) return [operand(0), bits];
        if (!term.to.signed)
          return [this.each('v128.and', operand(0), this.constants(bits, count, [term.range.max])), bits];
        const spare = `b.i32(${bits - term.to.bits})`;
        const shift = (name: string, text: string): string =>
          this.helper('buildLaneShift', `'${shapeOf(bits)}'`, `'${name}'`, text, spare, true);
        return [shift('shr_s', shift('shl', operand(0))), bits];
      }
      case 'binary':
        return (
          this.saturating(term, count) ?? this.arithmetic(term, needed, count) ?? this.laneByLane(term, needed, count)
        );
      case 'conversion':
        return this.fromFloats(term, count) ?? this.laneByLane(term, needed, count);
      default:
        return this.laneByLane(term, needed, count);
    }
  }

  private arithmetic(term: TermOf<'binary'>, needed: number, count: number): BuiltLanes | undefined {
    const { operator, operands } = term;
    const demands = operandDemands(term, needed);
    const both = (bits: number): string[] =>
      operands.map((operand, position) => this.lanes(operand, demands[position], bits, count));
    const bits = laneBits(needed, count);
    const narrowed = (text: string, from: number): BuiltLanes => [this.resize([text, from], bits, signOf(term)), bits];
    switch (operator) {
      case '+':
      case '-':
        return [this.each(`${shapeOf(bits)}.${operator === '+' ? 'add' : 'sub'}`, ...both(bits)), bits];
      case '&':
      case '|':
      case '^':
        return [this.each(`v128.${BITWISE[operator]}`, ...both(bits)), bits];
      case '*': {
        const sign = needed > bits / 2 ? this.halves(term, bits) : undefined;
        if (sign && operands.every((factor) => needed > widthOf(factor.range)))
          return [
            this.helper('buildWidening', "'extmul'", `'${shapeOf(bits / 2)}'`, `'${sign}'`, ...both(bits / 2)),
            bits,
          ];
        const own = Math.max(bits, 16);
        return narrowed(this.each(`${shapeOf(own)}.mul`, ...both(own)), own);
      }
      case '<<':
      case '>>': {
        const [shifted, places] = operands;
        if (demands[0] <= 0) return [this.constants(bits, count, [0n]), bits];
        if (places.lanes || !fits(places.range, U32)) return undefined;
        const own = operator === '<<' ? bits : naturalBits(shifted, demands[0], count);
        const name = operator === '<<' ? 'shl' : `shr_${signOf(shifted)}`;
        const args = [
          this.lanes(shifted, demands[0], own, count),
          this.value(places, EXACT, 'i32'),
          places.range.max < own,
        ];
        return narrowed(this.helper('buildLaneShift', `'${shapeOf(own)}'`, `'${name}'`, ...args), own);
      }
      case 'min':
      case 'max': {
        const width = widthOf(union(operands[0].range, operands[1].range));
        const own = laneBits(Math.min(width, 64), count);
        if (own < 64) return [this.each(`${shapeOf(own)}.${operator}_${signOf(...operands)}`, ...both(own)), own];
        if (!operands.every(({ range }) => fits(range, { bits: 64, signed: true }))) return undefined;
        return [this.helper('buildWideExtreme', `'${operator}'`, ...both(own)), own];
      }
      default:
        return undefined;
    }
  }

  /** The sign with which both operands fit in lanes half as wide, if they do. */
  private halves({ operands, lanes }: Term, bits: number): 's' | 'u' | undefined {
    const sign = signOf(...operands);
    const half = { bits: bits / 2, signed: sign === 's' };
    return laneBits(half.bits, lanes!) === half.bits && operands.every(({ range }) => fits(range, half))
      ? sign
      : undefined;
  }

  /** A clamp to 8 or 16 bits that one operation does. */
  private saturating(term: Term, count: number): BuiltLanes | undefined {
    const clamp = clampOf(term);
    if (!clamp || laneBits(clamp.to.bits, count) !== clamp.to.bits) return undefined;
    const { value, to } = clamp;
    const sign = to.signed ? 's' : 'u';
    const exactly = (operands: readonly Term[], bits = to.bits): string[] =>
      operands.map((each) => this.lanes(each, EXACT, bits, count));
    const fit = ({ operands }: Term): boolean => operands.every(({ range }) => fits(range, to));
    if (value.kind === 'binary' && (value.operator === '+' || value.operator === '-') && fit(value) && isWhole(value))
      return [
        this.each(
          `${shapeOf(to.bits)}.${value.operator === '+' ? 'add' : 'sub'}_sat_${sign}`,
          ...exactly(value.operands),
        ),
        to.bits,
      ];
    const product = peel(peel(value, '>>', 15n), '+', 0x4000n);
    if (
      to.signed &&
      to.bits === 16 &&
      product?.kind === 'binary' &&
      product.operator === '*' &&
      fit(product) &&
      isWhole(product)
    )
      return [this.each('i16x8.q15mulr_sat_s', ...exactly(product.operands)), 16];
    if (fits(value.range, to) || !fits(value.range, { bits: 2 * to.bits, signed: true })) return undefined;
    const operation = `'${shapeOf(to.bits)}.narrow_${shapeOf(2 * to.bits)}_${sign}'`;
    return [this.helper('buildNarrowing', operation, ...exactly([value], 2 * to.bits)), to.bits];
  }

  private blend(condition: Term, then: string, otherwise: string, bits: number, count: number): string {
    if (!condition.lanes) return this.chooseChunks(condition, then, otherwise);
    return this.each('v128.bitselect', then, otherwise, this.mask(condition, bits, count));
  }

  /** The lanes in which a condition is cheapest to work out. */
  private maskBitsOf(term: Term, count: number): number {
    if (term.kind !== 'compare') return laneBits(1, count);
    const [left, right] = term.operands;
    if (left.type !== 'integer') return naturalBits(left, EXACT, count);
    return laneBits(Math.min(64, widthOf(union(left.range, right.range))), count);
  }

  /** All ones where a term that is 0 or 1 holds. */
  private mask(term: Term, bits: number, count: number): string {
    const { operands } = term;
    if (term.kind === 'mask')
      return this.helper('buildMask', `'${shapeOf(bits)}'`, count, this.value(operands[0], count, wordFor(count)));
    if (term.kind === 'logical' && term.lanes)
      return this.each(`v128.${BITWISE[term.operator]}`, ...operands.map((operand) => this.mask(operand, bits, count)));
    if (term.kind !== 'compare' || !term.lanes)
      return this.each(`${shapeOf(bits)}.neg`, this.lanes(term, EXACT, bits, count));
    const own = this.maskBitsOf(term, count);
    const { type } = operands[0];
    const isNative =
      type === 'integer'
        ? own < 64 || operands.every(({ range }) => fits(range, { bits: 64, signed: true }))
        : own === (type === 'f32' ? 32 : 64);
    if (!isNative)
      return this.each(
        `${shapeOf(bits)}.neg`,
        this.resize(this.laneByLane(term, laneBits(1, count), count), bits, 'u'),
      );
    const name =
      type === 'integer'
        ? comparisonName(term.operator, own === 64 ? 's' : signOf(...operands))
        : COMPARISONS[term.operator];
    const compared = this.each(
      `${shapeOf(own, type)}.${name}`,
      ...operands.map((operand) => this.lanes(operand, EXACT, own, count)),
    );
    return this.resize([compared, own], bits, 's');
  }

  private floats(term: Term, bits: number, count: number): string {
    const shape = shapeOf(bits, term.type);
    const [source] = term.operands;
    const operand = (each: Term): string => this.floats(each, bits, count);
    if (!term.lanes) return this.helper('buildSplat', `'${shape}'`, count, this.value(term, EXACT));
    if (term.kind === 'variable') return this.scope.use(term.variable);
    if (term.kind === 'select')
      return this.blend(source, operand(term.operands[1]), operand(term.operands[2]), bits, count);
    if (term.kind === 'float' && !(bits === 64 && ROUNDINGS.includes(term.name)))
      return this.each(`${shape}.${term.name}`, ...term.operands.map(operand));
    if (term.kind === 'conversion') {
      const integers = (): string => this.lanes(source, operandDemands(term, 64)[0], bits, count);
      if (term.name === 'fromBits') return integers();
      if (term.name === 'fromHalf') return this.helper('buildFromHalves', integers());
      if (bits === 32 && source.type === 'integer' && widthOf(source.range) <= 32)
        return this.each(`f32x4.convert_i32x4_${signOf(source)}`, integers());
    }
    return this.laneByLane(term, bits, count)[0];
  }

  private fromFloats(term: TermOf<'conversion'>, count: number): BuiltLanes | undefined {
    const [source] = term.operands;
    const bits = naturalBits(source, EXACT, count);
    const floats = (): string => this.floats(source, bits, count);
    if (term.name === 'toBits')
      return [this.helper('buildFloatLaneBits', `'${shapeOf(bits, source.type)}'`, floats()), bits];
    if (term.name === 'toHalf') return [this.helper('buildToHalves', floats()), bits];
    return bits === 32 && widthOf(term.range) === 32
      ? [this.each(`i32x4.trunc_sat_f32x4_${signOf(term)}`, floats()), bits]
      : undefined;
  }

  /** Takes the operands' lanes out, and builds the scalar operation on each. */
  private laneByLane(term: Term, needed: number, count: number): BuiltLanes {
    const demands = operandDemands(term, needed);
    const inputs: string[] = [];
    const parameters: Variable[] = [];
    const operands = term.operands.map((operand, position) => {
      if (!operand.lanes) return operand;
      const own = naturalBits(operand, demands[position], count);
      inputs.push(
        `['${shapeOf(own, operand.type)}', '${signOf(operand)}', ${this.lanes(operand, demands[position], own, count)}]`,
      );
      // The variable's range is its lane's, so that it has the word that taking the lane out gives.
      const facts = { ...factsOf(operand), lanes: undefined };
      const variable = {
        name: term.operands.length === 1 ? 'each' : ['left', 'right', 'last'][position],
        facts: { ...facts, range: rangeOf({ bits: own, signed: true }) },
        demand: EXACT,
      };
      parameters.push(variable);
      return { ...reference(variable), ...facts };
    });
    const bits = term.type === 'integer' ? laneBits(needed, count) : needed;
    const scalar = this.scope.withParameters(parameters, () =>
      this.convert({ ...term, lanes: undefined, operands }, needed, wordFor(bits)),
    );
    const args = [`'${shapeOf(bits, term.type)}'`, `[${inputs.join(', ')}]`, scalar];
    return [this.helper('buildLaneByLane', ...args), bits];
  }
}

/** The other operand, if a term applies this operator to this constant. */
function peel(term: Term | undefined, operator: string, constant: bigint): Term | undefined {
  return term?.kind === 'binary' && term.operator === operator && valueOf(term.operands[1]) === constant
    ? term.operands[0]
    : undefined;
}

/** Whether the true value of an operation demands that of each operand. */
function isWhole(term: Term): boolean {
  return term.operands.every(({ range }) => neededBits(term, EXACT) > widthOf(range));
}

function clampOf(term: Term): { value: Term; to: IntegerType } | undefined {
  for (const to of [8, 16].flatMap((bits) => [true, false].map((signed) => ({ bits, signed })))) {
    const { min, max } = rangeOf(to);
    const below = peel(term, 'min', max) ?? term;
    const value = peel(below, 'max', min) ?? below;
    if (value !== term && fits(term.range, to) && term.range.min < 0n === to.signed) return { value, to };
  }
  return undefined;
}
