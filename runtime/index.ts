// What generated code imports as `cyclesmith/runtime`. `GENERATED_FORMAT` versions it.
export type { Builder, Placed, Translation, TrapTranslation } from './contract/builder.js';
export type { Value } from './contract/value.js';
export type { Activation, Behaviour, Cpu } from './contract/cpu.js';
export type { Evaluation } from './contract/evaluation.js';
export type { Bundle, CodeReader, DecodedInstruction, Decoder, Machine } from './contract/machine.js';
export type { InstructionSpec, MachineSpec, RegisterSpec } from './contract/spec.js';
export type { AssemblySpec } from './contract/assembly-spec.js';
export type { HostSpec } from './contract/host-spec.js';
export { bundleDecoder, readWindow, scalarDecoder } from './contract/decode.js';
export {
  buildDivision,
  buildExtreme,
  buildFloatBits,
  buildFromHalf,
  buildMixedComparison,
  buildMixedExtreme,
  buildReverse,
  buildShift,
  buildToHalf,
} from './contract/build-scalars.js';
export * from './contract/build-lanes.js';
export * from './base/numeric/exports.js';
