import type { Activation, Behaviour, Cpu, JumpKind } from '../contract/cpu.js';
import type { Machine } from '../contract/machine.js';
import { PREDICT_STEP, TRAP_OPCODE, UPDATE_STEP } from '../contract/predictor.js';
import type { PredictorSpec } from '../contract/spec.js';
import { PREDICTOR_AREA } from '../state/arena.js';

export const NO_GUESS = -1;

/** What can be told of an instruction that may jump, from its bits alone. */
export interface BranchFacts {
  readonly pc: number;
  readonly nextPc: number;
  /** See `PREDICTOR_OPERANDS`. */
  readonly operands: readonly number[];
  /** Where its jumps are made, and their delay slots. */
  readonly stage: number;
  readonly delaySlots: number;
}

export function branchOperands(
  opcode: number,
  conditional: boolean,
  target: number | undefined,
  kind: JumpKind,
): number[] {
  const direct = target !== undefined;
  return [opcode, Number(conditional), Number(direct), target ?? 0, Number(kind === 'call'), Number(kind === 'return')];
}

/** A trap, as the predictor learns of it. */
export function trapAt(pc: number, nextPc: number): BranchFacts {
  return { pc, nextPc, operands: branchOperands(TRAP_OPCODE, false, undefined, 'jump'), stage: 0, delaySlots: 0 };
}

/** Runs a description's predictor. Its tables lie in the arena, where compiled code works on them too. */
export class PredictorUnit implements Pick<Cpu, 'load' | 'store' | 'jump'> {
  readonly spec: PredictorSpec;
  readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly steps: Behaviour;
  private readonly outcome = new Float64Array(3);
  private guessed = NO_GUESS;
  private undoLog: number[] | undefined;

  constructor(machine: Machine, arena: ArrayBuffer) {
    const { tables } = (this.spec = machine.spec.predictor!);
    const size = tables.reduce(
      (end, { offset, entries, entryBytes }) => Math.max(end, offset + entries * entryBytes),
      0,
    );
    this.bytes = new Uint8Array(arena, PREDICTOR_AREA, size);
    this.view = new DataView(arena, PREDICTOR_AREA, size);
    this.steps = machine.predictor!.behaviour;
    for (const { offset, entries, entryBytes, reset } of tables)
      for (let i = 0; i < entries; i++) this.store(0, offset + i * entryBytes, entryBytes, reset);
  }

  /** The target that it expects, or `NO_GUESS`. */
  guess(branch: BranchFacts): number {
    this.guessed = NO_GUESS;
    this.run(PREDICT_STEP, branch);
    return this.guessed;
  }

  /** `target` is `NO_GUESS` if the branch was not taken. What this changes is added to `undoLog`. */
  learn(branch: BranchFacts, target: number, mispredicted: boolean, undoLog: number[] | undefined): void {
    const taken = target !== NO_GUESS;
    this.outcome.set([Number(taken), taken ? target : branch.nextPc, Number(mispredicted)]);
    this.undoLog = undoLog;
    this.run(UPDATE_STEP, branch);
  }

  undo(undoLog: number[]): void {
    while (undoLog.length > 0) this.bytes[undoLog.pop()!] = undoLog.pop()!;
  }

  load(_memory: number, address: number, bytes: number, signed: boolean): number {
    const { view } = this;
    if (bytes === 4) return signed ? view.getInt32(address, true) : view.getUint32(address, true);
    if (bytes === 2) return signed ? view.getInt16(address, true) : view.getUint16(address, true);
    return signed ? view.getInt8(address) : view.getUint8(address);
  }

  store(_memory: number, address: number, bytes: number, value: number): void {
    for (let i = 0; i < bytes; i++) {
      this.undoLog?.push(this.bytes[address + i], address + i);
      this.bytes[address + i] = value >> (8 * i);
    }
  }

  jump(target: number): void {
    this.guessed = target >>> 0;
  }

  private run(step: number, { pc, nextPc, operands }: BranchFacts): void {
    const activation: Activation = { pc, nextPc, operands, numbers: this.outcome, bigints: [], vectors: [] };
    // The checker lets these fragments use nothing else of a `Cpu`.
    this.steps[step].run(this as unknown as Cpu, activation);
  }
}
