import type { JumpKind } from './cpu.js';
import type { Operation, ValueType } from './operations.js';
import type { Value } from './value.js';

/** How to translate each stage and phase of an instruction. It matches the instruction's `Behaviour` one for one. */
export type Translation = readonly {
  readonly stage: number;
  readonly phase: number;
  /** The fragments as written, for `cyclesmith blocks`. */
  readonly source: string;
  readonly translate: (b: Builder, instruction: Placed) => void;
}[];

/** An instruction at its place in a program. */
export interface Placed {
  readonly pc: number;
  readonly nextPc: number;
  readonly operands: readonly number[];
}

/** An instruction that faults, as the trap fragment sees it. */
export interface Faulting extends Placed {
  readonly faultKind: string;
  readonly faultAddress: Value;
}

/** How to translate the trap fragment. */
export type TrapTranslation = (b: Builder, instruction: Faulting) => void;

/**
 * What generated emulator code builds IR with; `Cpu` says what each effect means.
 * Both arms of a condition may be evaluated, so no operation may trap: guard every divisor.
 */
export interface Builder {
  i32(value: number): Value;
  i64(value: bigint): Value;
  f32(value: number): Value;
  f64(value: number): Value;
  v128(bytes: readonly number[]): Value;
  /** A WebAssembly operation. Constants fold and equal expressions are shared. */
  op(operation: Operation, ...operands: Value[]): Value;
  /** An operation with lane numbers: an extract, a replace or a shuffle. */
  lanes(operation: Operation, lanes: readonly number[], ...operands: Value[]): Value;
  /** Conditions are i32, and true unless zero. */
  select(condition: Value, then: Value, otherwise: Value): Value;
  when(condition: Value, then: () => void, otherwise?: () => void): void;

  /** An i32 up to 32 bits and an i64 above, extended by the register's sign. `write` takes the same type, and wraps. */
  read(register: number): Value;
  write(register: number, value: Value): void;
  /** A vector is a list of v128 values. */
  readVector(register: number): Value[];
  writeVector(register: number, value: readonly Value[]): void;
  temporary(index: number): Value;
  setTemporary(index: number, value: Value): void;
  vectorTemporary(index: number): Value[];
  setVectorTemporary(index: number, value: readonly Value[]): void;

  /** `address` is an i32. The value is an i32 for 1, 2 or 4 bytes and an i64 for 8. */
  load(memory: number, address: Value, bytes: number, signed: boolean): Value;
  store(memory: number, address: Value, bytes: number, value: Value): void;
  loadVector(memory: number, address: Value, bytes: number): Value[];
  storeVector(memory: number, address: Value, value: readonly Value[]): void;

  jump(target: Value, delaySlots: number, kind: JumpKind): void;
  loop(count: Value, start: Value, end: Value): void;
  afterSlots(slots: number): number;
  stall(cause: number, cycles: Value): void;
  hold(cause: number, cycles: Value): void;
  delay(register: number, cycles: Value): void;
  occupy(unit: number, cycles: Value): void;
  idle(cycles: Value): void;
  /** Every later effect of this instruction, in this fragment too, is dropped where the cancel was reached. */
  cancel(): void;
  /** For a machine with a trap fragment. Where this is reached, that takes the place of the instruction. */
  fault(kind: string, address: Value): void;
  /** Both are i64. */
  cycles(): Value;
  instructions(): Value;
  /** The `ieee…` function of that name. Its `u64` arguments are i64 and the others i32, and its result is a `type`. */
  native(name: string, type: ValueType, ...args: Value[]): Value;
  /** Where this is reached, the interpreter runs the whole cycle instead: for halts, host calls and rare cases. */
  interpret(): void;
}

/** The part of a builder that makes values and has no effect. */
export type ValueBuilder = Pick<Builder, 'i32' | 'i64' | 'f32' | 'f64' | 'v128' | 'op' | 'lanes' | 'select'>;
