import type { ValueBuilder } from '../../contract/builder.js';
import type { Operation } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { tested, type Values } from '../ir/values.js';

/** The part of a builder that makes values. It remembers the conditions that side exits have decided. */
export class ValueMaker implements ValueBuilder {
  private settled: Map<Value, Value> | undefined = undefined;

  constructor(protected readonly values: Values) {}

  i32(value: number): Value {
    return this.values.i32(value);
  }

  i64(value: bigint): Value {
    return this.values.i64(value);
  }

  f32(value: number): Value {
    return this.values.f32(value);
  }

  f64(value: number): Value {
    return this.values.f64(value);
  }

  v128(bytes: readonly number[]): Value {
    return this.values.v128(bytes);
  }

  op(operation: Operation, ...operands: Value[]): Value {
    return this.values.op(operation, ...operands);
  }

  lanes(operation: Operation, lanes: readonly number[], ...operands: Value[]): Value {
    return this.values.lanes(operation, lanes, ...operands);
  }

  select(condition: Value, then: Value, otherwise: Value): Value {
    return this.values.select(this.decided(condition) ?? condition, then, otherwise);
  }

  /** Past a side exit its condition is false, and that may decide the conditions that it was made of. */
  protected settle(condition: Value, holds: boolean): void {
    const { kind, operands } = tested(condition);
    (this.settled ??= new Map()).set(tested(condition), holds ? this.values.yes : this.values.no);
    if (kind === 'i32.eqz') this.settle(operands[0], !holds);
    if (kind === (holds ? 'i32.and' : 'i32.or')) for (const operand of operands) this.settle(operand, holds);
    if (kind === 'select' && operands[holds ? 2 : 1] === (holds ? this.values.no : this.values.yes)) {
      this.settle(operands[0], holds);
      this.settle(operands[holds ? 1 : 2], holds);
    }
  }

  protected decided(condition: Value): Value | undefined {
    if (condition.kind !== 'i32.eqz') return this.settled?.get(tested(condition));
    const opposite = this.decided(condition.operands[0]);
    return opposite && this.values.not(opposite);
  }
}
