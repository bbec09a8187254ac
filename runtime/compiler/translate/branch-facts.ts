import type { Builder } from '../../contract/builder.js';
import type { JumpKind } from '../../contract/cpu.js';
import type { Machine } from '../../contract/machine.js';
import type { ValueType } from '../../contract/operations.js';
import type { InstructionSpec } from '../../contract/spec.js';
import type { Value } from '../../contract/value.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import { branchOperands, type BranchFacts } from '../../timing/predictor.js';
import { Values } from '../ir/values.js';
import { ValueMaker } from './value-maker.js';

const VECTOR_BYTES = 16;

/**
 * What a predictor may know of a bundle, or undefined if it is not asked: the bundle cannot jump, or can in more than
 * one stage or with different delay slots. `bundleAfter` gives the address that follows a bundle's.
 */
export function branchOf(
  machine: Machine,
  { address: pc, nextPc, instructions }: DecodedBundle,
  bundleAfter: (address: number) => number,
): BranchFacts | undefined {
  const jumpers = instructions.filter(({ spec }) => spec.delaySlots !== undefined);
  if (jumpers.length !== 1) return undefined;
  const [{ opcode, operands, spec }] = jumpers;
  const finder = new JumpFinder(machine, spec, nextPc, bundleAfter);
  for (const { stage, translate } of machine.translations[opcode]) {
    finder.stage = stage;
    translate(finder, { pc, nextPc, operands });
  }
  const { jumps, isSure } = finder;
  const agreeOn = (field: keyof FoundJump): boolean => jumps.every((jump) => jump[field] === jumps[0][field]);
  if (jumps.length === 0 || !agreeOn('stage') || !agreeOn('delaySlots')) return undefined;
  const [{ stage, delaySlots, target, kind }] = jumps;
  const facts = branchOperands(
    opcode,
    !isSure,
    agreeOn('target') ? target : undefined,
    agreeOn('kind') ? kind : 'jump',
  );
  return { pc, nextPc, operands: facts, stage, delaySlots };
}

interface FoundJump {
  readonly stage: number;
  readonly delaySlots: number;
  readonly target: number | undefined;
  readonly kind: JumpKind;
}

/** Goes through an instruction's fragments knowing its operands, but no register or memory. */
class JumpFinder extends ValueMaker implements Builder {
  readonly jumps: FoundJump[] = [];
  /** On the way so far, it jumps or faults whatever the data. */
  isSure = false;
  stage = 0;
  private readonly temporaries: (readonly Value[])[] = [];
  private openConditions = 0;
  private mayCancel = false;

  constructor(
    private readonly machine: Machine,
    private readonly spec: InstructionSpec,
    private readonly nextPc: number,
    private readonly bundleAfter: (address: number) => number,
  ) {
    super(new Values());
  }

  when({ constant }: Value, then: () => void, otherwise?: () => void): void {
    if (constant !== undefined) return constant === 0 ? otherwise?.() : then();
    const before = this.isSure;
    this.openConditions++;
    const sure = [then, otherwise].map((arm) => {
      this.isSure = false;
      arm?.();
      return this.isSure;
    });
    this.openConditions--;
    this.isSure = before || sure.every(Boolean);
  }

  jump({ constant }: Value, delaySlots: number, kind: JumpKind): void {
    const target = constant === undefined ? undefined : Number(constant) >>> 0;
    this.jumps.push({ stage: this.stage, delaySlots, target, kind });
    this.interpret();
  }

  interpret(): void {
    this.isSure ||= !this.mayCancel;
  }

  fault(): void {
    this.interpret();
  }

  cancel(): void {
    this.mayCancel = true;
  }

  afterSlots(slots: number): number {
    let address = this.nextPc;
    for (let i = 0; i < slots; i++) address = this.bundleAfter(address);
    return address;
  }

  read = (register: number): Value => this.unknown(this.machine.spec.registers[register].bits > 32 ? 'i64' : 'i32');
  readVector = (register: number): Value[] => this.unknownVector(this.machine.spec.registers[register].bytes);
  load = (_memory: number, _address: Value, bytes: number): Value => this.unknown(bytes === 8 ? 'i64' : 'i32');
  loadVector = (_memory: number, _address: Value, bytes: number): Value[] => this.unknownVector(bytes);
  cycles = (): Value => this.unknown('i64');
  instructions = (): Value => this.unknown('i64');
  native = (_name: string, type: ValueType): Value => this.unknown(type);
  temporary = (index: number): Value => this.vectorTemporary(index)[0];
  setTemporary = (index: number, value: Value): void => this.setVectorTemporary(index, [value]);

  vectorTemporary(index: number): Value[] {
    const { type, bytes = 0 } = this.spec.temporaries[index];
    return this.temporaries[index]?.slice() ?? (type === 'vector' ? this.unknownVector(bytes) : [this.unknown(type)]);
  }

  setVectorTemporary(index: number, value: readonly Value[]): void {
    this.temporaries[index] = this.openConditions > 0 ? value.map(({ type }) => this.unknown(type)) : value;
  }

  // No other effect says anything about its jumps.
  write(): void {}
  writeVector(): void {}
  store(): void {}
  storeVector(): void {}
  loop(): void {}
  stall(): void {}
  hold(): void {}
  delay(): void {}
  occupy(): void {}
  idle(): void {}

  private unknown(type: ValueType): Value {
    return this.values.read(type, 'entry', [0]);
  }

  private unknownVector(bytes: number): Value[] {
    return Array.from({ length: bytes / VECTOR_BYTES }, () => this.unknown('v128'));
  }
}
