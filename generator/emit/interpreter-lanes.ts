// Vectors as JavaScript: lanes are scalar expressions of `lane`, inside a function that is called for each.
import { EXACT, operandDemands } from '../semantics/demand.js';
import { fits, isSafe, S32, widthOf, type IntegerType } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import type { Term, TermOf, Variable } from '../semantics/tree.js';
import { grouped, integerLiteral } from './code/expressions.js';
import { asBig, TermWriter, type TermCode } from './interpreter-terms.js';

/** A function from a lane's number to its value. */
function eachLane(body: string): string {
  return `(${/\blane\b/.test(body) ? 'lane' : ''}) => ${body}`;
}

export class LaneWriter extends TermWriter {
  override valueFor(variable: Variable, term: Term): string {
    const { lanes, type } = variable.facts;
    if (!lanes) return super.valueFor(variable, term);
    const bits = (representation(variable).bytes! * 8) / lanes;
    if (type === 'integer') return this.pack(lanes, bits, this.code(term, variable.demand));
    return this.pack(lanes, bits, {
      text: this.scope.call(type === 'f32' ? 'f32Bits' : 'f64Bits', this.exact(term)),
      big: type === 'f64',
    });
  }

  protected override compute(term: Term, bits: number): TermCode {
    const { scope } = this;
    const [first, second] = term.operands;
    switch (term.kind) {
      case 'read':
        return term.type === 'vector'
          ? { text: `cpu.readVector(${scope.register(term.register)})` }
          : super.compute(term, bits);
      case 'variable':
        return term.lanes ? this.variableLane(term.variable) : super.compute(term, bits);
      case 'laneConstants': {
        if (term.values.every((value, lane) => value === BigInt(lane))) return { text: 'lane' };
        const big = !isSafe(term.range);
        return {
          text: `[${term.values.map((value) => `${integerLiteral(value)}${big ? 'n' : ''}`).join(', ')}][lane]`,
          big,
        };
      }
      case 'unpack':
        return this.lane(this.exact(first), 'lane', term.lane);
      case 'pick':
        return this.lane(this.exact(first), term.index, term.lane);
      case 'pack':
        return { text: this.pack((term.bytes! * 8) / term.bits, term.bits, this.code(first, term.bits)) };
      case 'permute':
        return this.gather(term, term.operands, `[${term.sources.join(', ')}][lane]`);
      case 'lookup':
        return this.gather(term, [first], isSafe(second.range) ? this.exact(second) : `Number(${this.exact(second)})`);
      case 'mask':
        if (term.lanes! <= 32) return { text: `(${grouped(this.number(first, term.lanes!))} >>> lane) & 1` };
        return { text: `Number((${grouped(this.bigint(first, term.lanes!))} >> BigInt(lane)) & 1n)` };
      case 'maskBits': {
        const big = first.lanes! > 32;
        const bit = big
          ? `BigInt(${this.exact(first)}) << BigInt(lane)`
          : `(${grouped(this.exact(first))} << lane) >>> 0`;
        return { text: scope.call('reduceLanes', first.lanes!, eachLane(bit), '(x, y) => x + y'), big };
      }
      case 'reduce':
        return this.reduce(term, bits);
      default:
        return super.compute(term, bits);
    }
  }

  private lane(vector: string, lane: string | number, { bits, signed }: IntegerType): TermCode {
    if (bits === 64) return { text: this.scope.call('bigLaneOf', vector, lane, signed), big: true };
    return { text: this.scope.call('laneOf', vector, lane, bits / 8, signed), word: signed };
  }

  private variableLane(variable: Variable): TermCode {
    const { type, lanes, range } = variable.facts;
    const partial = variable.demand !== EXACT;
    const bits = (representation(variable).bytes! * 8) / lanes!;
    const code = this.lane(this.scope.use(variable), 'lane', { bits, signed: partial || range.min < 0n });
    return type === 'integer'
      ? { ...code, partial }
      : { text: this.scope.call(type === 'f32' ? 'asF32' : 'asF64', code.text) };
  }

  private pack(count: number, bits: number, value: TermCode): string {
    if (bits === 64) return this.scope.call('packBigLanes', count, eachLane(asBig(value)));
    const text = value.big ? `Number(BigInt.asIntN(32, ${value.text}))` : value.text;
    return this.scope.call('packLanes', count, bits / 8, eachLane(text));
  }

  private gather({ bits, bytes }: TermOf<'permute' | 'lookup'>, vectors: readonly Term[], source: string): TermCode {
    const list = `[${vectors.map((vector) => this.exact(vector)).join(', ')}]`;
    return { text: this.scope.call('pickLanes', list, (bytes! * 8) / bits, bits / 8, eachLane(source)) };
  }

  private reduce(term: TermOf<'reduce'>, bits: number): TermCode {
    const [source] = term.operands;
    const each = this.code(source, operandDemands(term, bits)[0]);
    const over = (text: string, combine: string): string =>
      this.scope.call('reduceLanes', source.lanes!, eachLane(text), `(x, y) => ${combine}`);
    if (term.operator !== '+')
      return { text: over(each.text, `x ${term.operator === 'min' ? '<' : '>'} y ? x : y`), big: each.big };
    if (!each.big && !each.partial && isSafe(term.range))
      return { text: over(each.text, 'x + y'), word: fits(term.range, S32) };
    if (bits > 32 || widthOf(source.range) > 51)
      return { text: over(asBig(each), 'x + y'), big: true, partial: each.partial };
    return { text: over(each.text, '(x + y) | 0'), partial: true, word: true };
  }
}
