// Splits on what a few small run-time values can be, so that what depends on them can be worked out beforehand.
import type { Operation } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { evaluate } from './fold.js';
import type { Values } from './values.js';

/** One way that the values can turn out. The conditions of all cases exclude each other, and one always holds. */
export class Case {
  constructor(
    private readonly values: Values,
    readonly condition: Value,
    private readonly assumed: ReadonlyMap<Value, number> = new Map(),
  ) {}

  /** What an i32 is in this case, if that follows. */
  numberOf(value: Value): number | undefined {
    const { kind, operands, constant, type } = value;
    if (type !== 'i32') return undefined;
    const known = (constant as number | undefined) ?? this.assumed.get(value);
    if (known !== undefined || !isMadeOfChoices(value, kind === 'i32.eqz')) return known;
    if (kind === 'select' || kind === 'i32.eqz') {
      const holds = this.holds(operands[0]);
      if (holds === undefined) return undefined;
      return kind === 'select' ? this.numberOf(operands[holds ? 1 : 2]) : Number(!holds);
    }
    const [a, b] = operands.map((operand) => this.numberOf(operand));
    if (a === undefined || (operands.length > 1 && b === undefined)) return undefined;
    return evaluate(kind as Operation, a, b ?? 0) as number | undefined;
  }

  /** A condition, as a constant if this case decides it. */
  decide(condition: Value): Value {
    const holds = this.holds(condition);
    return holds === undefined ? condition : holds ? this.values.yes : this.values.no;
  }

  /** Splits this case until every value is known, unless that makes more than `most` cases. */
  split(wanted: readonly Value[], most: number): Case[] | undefined {
    const { values } = this;
    const open = wanted.find((value) => this.numberOf(value) === undefined);
    if (!open) return [this];
    const unknown = this.firstUnknown(open);
    const cases: Case[] = [];
    for (let number = unknown.most; number >= 0; number--) {
      const condition = values.both(this.condition, values.op('i32.eq', unknown, values.i32(number)));
      const narrower = new Case(values, condition, new Map(this.assumed).set(unknown, number));
      const room = most - cases.length - number;
      const parts = room > 0 ? narrower.split(wanted, room) : undefined;
      if (!parts) return undefined;
      cases.push(...parts);
    }
    return cases;
  }

  private holds(condition: Value): boolean | undefined {
    const number = this.assumed.get(this.values.truth(condition)) ?? this.numberOf(condition);
    return number === undefined ? undefined : number !== 0;
  }

  /** The part of a value to split on next. */
  private firstUnknown(value: Value): Value {
    const { kind, operands } = value;
    if (!isMadeOfChoices(value)) return value;
    if (kind !== 'select') {
      const operand = operands.find((each) => this.numberOf(each) === undefined);
      return operand ? this.firstUnknown(operand) : value;
    }
    const holds = this.holds(operands[0]);
    return this.firstUnknown(holds === undefined ? this.values.truth(operands[0]) : operands[holds ? 1 : 2]);
  }
}

/** Deeper values are taken as a whole, as their operands may be shared many times over. */
const MOST_DEPTH = 8;

/** Whether it is a select, or an operation on constants, truths and selects. `anyOperand` waives the last. */
function isMadeOfChoices({ kind, operands }: Value, anyOperand = false, depth = 0): boolean {
  if (kind === 'select') return true;
  if (!kind.startsWith('i32.') || depth > MOST_DEPTH) return false;
  const isSmall = (operand: Value): boolean =>
    operand.type === 'i32' &&
    (operand.constant !== undefined || operand.most <= 1 || isMadeOfChoices(operand, false, depth + 1));
  return anyOperand || operands.every(isSmall);
}
