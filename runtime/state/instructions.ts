import type { Behaviour } from '../contract/cpu.js';
import { decline, type Evaluation } from '../contract/evaluation.js';
import type { Bundle, Machine } from '../contract/machine.js';
import type { InstructionSpec } from '../contract/spec.js';
import { join } from './joined-instruction.js';

export interface Instruction {
  readonly opcode: number;
  readonly operands: readonly number[];
  readonly spec: InstructionSpec;
  readonly behaviour: Behaviour;
  /** When its first fragment runs. */
  readonly firstStage: number;
  readonly firstPhase: number;
  /** Its usual case, with the operands that it takes: fields are faster to read than a list. */
  readonly evaluate: Evaluation;
  readonly operand0: number;
  readonly operand1: number;
  readonly operand2: number;
  readonly operand3: number;
}

/** Later than any stage. */
export const NO_STAGE = 1 << 20;
const RECENT_BITS = 14;

function instructionOf(
  opcode: number,
  operands: readonly number[],
  spec: InstructionSpec,
  behaviour: Behaviour,
  evaluate: Evaluation,
): Instruction {
  const firstStage = behaviour.length > 0 ? behaviour[0].stage : NO_STAGE;
  const firstPhase = behaviour.length > 0 ? behaviour[0].phase : 0;
  const { 0: operand0, 1: operand1, 2: operand2, 3: operand3 } = operands;
  return {
    opcode,
    operands,
    spec,
    behaviour,
    firstStage,
    firstPhase,
    evaluate,
    operand0,
    operand1,
    operand2,
    operand3,
  };
}

// As it comes first and has no operands, one large operand cannot make V8 hold all operands as doubles.
export const NO_INSTRUCTION = instructionOf(-1, [], undefined as never, [], decline);

/** Programs repeat their instructions, and a large one's would otherwise take most of our memory. */
export class SharedInstructions {
  /** The latest instruction with each hash, as a bundle of one. */
  private readonly recent = new Map<number, readonly Instruction[]>();
  private readonly joins = new Map<string, ReturnType<typeof join>>();

  constructor(private readonly machine: Machine) {}

  of({ instructions }: Bundle): readonly Instruction[] {
    return instructions.length === 1 ? this.alone(instructions[0]) : instructions.map((one) => this.alone(one)[0]);
  }

  /** A bundle of an interlocked machine as one instruction. */
  joined(members: readonly Instruction[]): Instruction {
    const key = members.map(({ opcode }) => opcode).join();
    const { spec, behaviour } = this.joins.get(key) ?? this.joins.set(key, join(members)).get(key)!;
    return instructionOf(
      members[0].opcode,
      members.flatMap(({ operands }) => operands),
      spec,
      behaviour,
      decline,
    );
  }

  private alone({ opcode, operands }: Bundle['instructions'][number]): readonly Instruction[] {
    let hash = opcode;
    for (let i = 0; i < operands.length; i++) hash = Math.imul(hash, 0x9e3779b1) ^ operands[i];
    hash = Math.imul(hash, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const known = this.recent.get(hash);
    if (known?.[0].opcode === opcode && isSame(known[0].operands, operands)) return known;
    const { instructions, behaviours, evaluations, spec } = this.machine;
    const { hold, holds = hold ? [hold] : [], delaySlots } = instructions[opcode];
    // An evaluation can neither freeze the pipeline, as a hold in a later stage does, nor ask a predictor.
    const freezes = holds.some(({ stage }) => stage > spec.pipeline.issueStage + 1);
    const predicted = spec.predictor !== undefined && delaySlots !== undefined;
    const evaluate = (freezes || predicted ? undefined : evaluations?.[opcode]) ?? decline;
    const made = [instructionOf(opcode, operands, instructions[opcode], behaviours[opcode], evaluate)];
    this.recent.set(hash, made);
    return made;
  }
}

function isSame(a: readonly number[], b: readonly number[]): boolean {
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}
