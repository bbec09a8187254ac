import type { Behaviour } from '../contract/cpu.js';
import type { Bundle, Machine } from '../contract/machine.js';
import type { InstructionSpec } from '../contract/spec.js';

export interface Instruction {
  readonly opcode: number;
  readonly operands: readonly number[];
  readonly spec: InstructionSpec;
  readonly behaviour: Behaviour;
  /** When its first fragment runs. */
  readonly firstStage: number;
  readonly firstPhase: number;
}

/** Later than any stage. */
export const NO_STAGE = 1 << 20;
const RECENT_BITS = 14;

function instructionOf(
  opcode: number,
  operands: readonly number[],
  spec: InstructionSpec,
  behaviour: Behaviour,
): Instruction {
  const firstStage = behaviour.length > 0 ? behaviour[0].stage : NO_STAGE;
  return { opcode, operands, spec, behaviour, firstStage, firstPhase: behaviour.length > 0 ? behaviour[0].phase : 0 };
}

export const NO_INSTRUCTION = instructionOf(-1, [], undefined as never, []);

/** Programs repeat their instructions, and a large one's would otherwise take most of our memory. */
export class SharedInstructions {
  /** The latest instruction with each hash, as a bundle of one. */
  private readonly recent = new Map<number, readonly Instruction[]>();

  constructor(private readonly machine: Machine) {}

  of({ instructions }: Bundle): readonly Instruction[] {
    return instructions.length === 1 ? this.alone(instructions[0]) : instructions.map((one) => this.alone(one)[0]);
  }

  private alone({ opcode, operands }: Bundle['instructions'][number]): readonly Instruction[] {
    let hash = opcode;
    for (let i = 0; i < operands.length; i++) hash = Math.imul(hash, 0x9e3779b1) ^ operands[i];
    hash = Math.imul(hash, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const known = this.recent.get(hash);
    if (known?.[0].opcode === opcode && isSame(known[0].operands, operands)) return known;
    const made = [instructionOf(opcode, operands, this.machine.instructions[opcode], this.machine.behaviours[opcode])];
    this.recent.set(hash, made);
    return made;
  }
}

function isSame(a: readonly number[], b: readonly number[]): boolean {
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}
