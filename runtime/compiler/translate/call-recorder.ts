import type { Builder, Placed, Translation } from '../../contract/builder.js';
import type { Machine } from '../../contract/machine.js';
import { OPERATIONS, type Operation, type ValueType } from '../../contract/operations.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { Value } from '../../contract/value.js';
import { VECTOR_BYTES } from '../protocol/area.js';

/** Where a fragment's calls of `i32`, `i64` and `when` lie among the instruction's. See `PatchedPart`. */
interface RecordedPart {
  readonly start: number;
  end: number;
  readonly armEnds: Map<number, readonly [number, number]>;
}

/**
 * A builder that makes no IR. It notes the calls of the first translation that it is given, and tells whether later
 * ones make the same calls apart from their integer constants.
 */
export class CallRecorder implements Builder {
  readonly parts: RecordedPart[] = [];
  /** Names and arguments in order, and the value that was given for a call, by where that call ends. */
  private readonly calls: unknown[] = [];
  private readonly results: Value[] = [];
  private readonly numbers: number[] = [];
  private called = 0;
  private counted = 0;
  private isFirst = true;
  private differs = false;

  constructor(
    private readonly machine: Machine,
    private readonly spec: InstructionSpec,
  ) {}

  /** Gives the constants, with a 0 for each `when`, or nothing if the calls differ. The next call reuses the list. */
  record(translation: Translation, placed: Placed): readonly number[] | undefined {
    this.called = this.counted = 0;
    for (const { translate } of translation) {
      if (this.isFirst) this.parts.push({ start: this.counted, end: 0, armEnds: new Map() });
      translate(this, placed);
      this.note('end');
      if (this.isFirst) this.parts.at(-1)!.end = this.counted;
    }
    this.isFirst = false;
    return this.differs ? undefined : this.numbers;
  }

  i32(value: number): Value {
    this.numbers[this.counted++] = value | 0;
    return this.note('i32').give('i32');
  }

  /** One that needs over 32 bits may not change. */
  i64(value: bigint): Value {
    const fits = BigInt.asIntN(32, value) === value;
    this.numbers[this.counted++] = fits ? Number(value) : 0;
    return this.note('i64', fits || value).give('i64');
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    const position = this.counted++;
    this.numbers[position] = 0;
    this.note('when', condition);
    then();
    const thenEnd = this.counted;
    this.note('otherwise');
    otherwise?.();
    this.note('done');
    if (!this.isFirst) return;
    const { start, armEnds } = this.parts.at(-1)!;
    armEnds.set(position - start, [thenEnd - start, this.counted - start]);
  }

  op(operation: Operation, ...operands: Value[]): Value {
    return this.note(operation).noteAll(operands).give(OPERATIONS.get(operation)!.result);
  }

  lanes(operation: Operation, lanes: readonly number[], ...operands: Value[]): Value {
    return this.noteAll(lanes).op(operation, ...operands);
  }

  read(register: number): Value {
    return this.note('read', register).give(this.machine.spec.registers[register].bits > 32 ? 'i64' : 'i32');
  }

  load(memory: number, address: Value, bytes: number, signed: boolean): Value {
    return this.noteAll(['load', memory, address, bytes, signed]).give(bytes === 8 ? 'i64' : 'i32');
  }

  /** The answer would depend on other bundles. */
  afterSlots(): number {
    this.differs = true;
    return 0;
  }

  cycles = (): Value => this.note('cycles').give('i64');
  instructions = (): Value => this.note('instructions').give('i64');
  native = (name: string, type: ValueType, ...args: Value[]): Value => this.note(name).noteAll(args).give(type);
  f32 = (value: number): Value => this.note('f32', value).give('f32');
  f64 = (value: number): Value => this.note('f64', value).give('f64');
  v128 = (bytes: readonly number[]): Value => this.note('v128').noteAll(bytes).give('v128');
  select = (...values: Value[]): Value => this.note('select').noteAll(values).give(values[1].type);
  temporary = (index: number): Value =>
    this.note('temporary', index).give(this.spec.temporaries[index].type as ValueType);
  vectorTemporary = (index: number): Value[] => this.note('temporary', index).vector(this.spec.temporaries[index]);
  readVector = (register: number): Value[] => this.note('read', register).vector(this.machine.spec.registers[register]);
  loadVector = (memory: number, address: Value, bytes: number): Value[] =>
    this.noteAll(['loadVector', memory, address, bytes]).vector({ bytes });

  fault = this.effect('fault');
  write = this.effect('write');
  writeVector = this.effect('writeVector');
  setTemporary = this.effect('setTemporary');
  setVectorTemporary = this.effect('setVectorTemporary');
  store = this.effect('store');
  storeVector = this.effect('storeVector');
  jump = this.effect('jump');
  loop = this.effect('loop');
  stall = this.effect('stall');
  hold = this.effect('hold');
  delay = this.effect('delay');
  occupy = this.effect('occupy');
  idle = this.effect('idle');
  cancel = this.effect('cancel');
  interpret = this.effect('interpret');

  private effect(name: string): (...given: unknown[]) => void {
    return (...given) => void this.note(name).noteAll(given);
  }

  private note(name: string, argument?: unknown): this {
    this.compare(name);
    this.compare(argument);
    return this;
  }

  private noteAll(items: readonly unknown[]): this {
    for (const item of items) {
      if (Array.isArray(item)) this.noteAll(item);
      else this.compare(item);
    }
    return this;
  }

  private compare(item: unknown): void {
    if (this.isFirst) this.calls.push(item);
    else if (!Object.is(this.calls[this.called], item)) this.differs = true;
    this.called++;
  }

  /** Translations look at nothing in a value but its type. */
  private give(type: ValueType): Value {
    this.compare(type);
    const known = this.results[this.called] as Value | undefined;
    return known?.type === type ? known : (this.results[this.called] = { type } as Value);
  }

  private vector({ bytes = 0 }: { readonly bytes?: number }): Value[] {
    return Array.from({ length: bytes / VECTOR_BYTES }, () => this.give('v128'));
  }
}
