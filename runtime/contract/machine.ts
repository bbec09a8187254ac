import type { AssemblySpec } from './assembly-spec.js';
import type { Translation, TrapTranslation } from './builder.js';
import type { HostSpec } from './host-spec.js';
import type { Behaviour } from './cpu.js';
import type { Evaluation } from './evaluation.js';
import type { Predictor } from './predictor.js';
import type { InstructionSpec, MachineSpec } from './spec.js';

/** The version of the contract between generated code and the runtime. */
export const GENERATED_FORMAT = 1;

/** A generated machine: the default export of `generated/NAME/index.ts`. Its tables go by opcode. */
export interface Machine {
  readonly format: typeof GENERATED_FORMAT;
  /** A hash of the expanded description, parameters included. */
  readonly fingerprint: string;
  readonly spec: MachineSpec;
  readonly instructions: readonly InstructionSpec[];
  readonly assembly: AssemblySpec;
  readonly decode: Decoder;
  readonly behaviours: readonly Behaviour[];
  /** Only an interlocked machine has these, and not for every instruction. */
  readonly evaluations?: readonly (Evaluation | undefined)[];
  readonly translations: readonly Translation[];
  /** Runs in place of an instruction that faults. If it jumps, the run goes on. */
  readonly trap?: Behaviour[number]['run'];
  /** Without this, every trap is interpreted. */
  readonly trapTranslation?: TrapTranslation;
  readonly predictor?: Predictor;
  readonly host: HostSpec;
}

export interface DecodedInstruction {
  readonly opcode: number;
  /** A register's index in `MachineSpec.registers`, a choice's value or a number. Relative targets are absolute. */
  readonly operands: readonly number[];
}

/** The instructions that issue together: just one on a scalar machine. */
export interface Bundle {
  readonly address: number;
  /** In units of code memory. */
  readonly size: number;
  readonly instructions: readonly DecodedInstruction[];
}

export interface CodeReader {
  /** `units` units from `address` as one unsigned number of at most 32 bits, or -1 if they are not mapped. */
  fetch(address: number, units: number): number;
}

/** Gives undefined for an illegal bundle, and always on a machine with no encodings. */
export type Decoder = (code: CodeReader, address: number) => Bundle | undefined;
