import type { CheckedMachine } from './check/check-machine.js';
import type { GeneratorFiles } from './description/generator-files.js';
import { emitAssembler } from './emit/assembler.js';
import { emitDisassembler } from './emit/disassembler.js';
import { emitEmulator } from './emit/emulator.js';
import { emitIndex } from './emit/index.js';
import { emitInterpreter } from './emit/interpreter.js';
import { printFiles } from './emit/project.js';
import { emitSpec } from './emit/spec.js';
import { manualFiles } from './manual/manual.js';

/** The TypeScript of `generated/NAME/`, by file name. Each file imports only those before it. */
export function generateSources(machine: CheckedMachine): Map<string, string> {
  const { description, semantics, assembly, predictor } = machine;
  return printFiles(description.spec.name, {
    'spec.ts': emitSpec(machine),
    'assembler.ts': emitAssembler(assembly),
    'disassembler.ts': emitDisassembler(description, assembly),
    'interpreter.ts': emitInterpreter(description, semantics, predictor?.steps),
    'emulator.ts': emitEmulator(description, semantics, predictor?.steps),
    'index.ts': emitIndex(description, semantics),
  });
}

/** Everything in `generated/NAME/`, by file name. */
export function generateFiles(machine: CheckedMachine, files: GeneratorFiles): Map<string, string> {
  return new Map([...generateSources(machine), ...manualFiles(machine, files)]);
}
