import type { Operation, ValueType } from './operations.js';

/** A value in a block's IR. Generated code only passes these on. */
export interface Value {
  readonly id: number;
  readonly type: ValueType;
  /**
   * Besides operations: `entry` is a register slot as the block found it and `reload` one that is read again from
   * memory; `carried` is part of the pipeline state that the block was entered with.
   */
  readonly kind: Operation | 'constant' | 'select' | 'entry' | 'reload' | 'carried' | 'load';
  readonly operands: readonly Value[];
  /** An i32 constant is a signed number, and an i64 a signed bigint. */
  readonly constant: number | bigint | undefined;
  /** Lane numbers, a v128 constant's bytes, a slot, a carried value's position, or a load's offset, size and sign. */
  readonly immediates: readonly number[];
  /** An i32, taken as unsigned, is at most this. */
  readonly most: number;
}
