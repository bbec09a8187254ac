import type { CheckedMachine } from '../check/check-machine.js';
import type { GeneratorFiles } from '../description/generator-files.js';
import { type Block, code, joined, paragraph, paragraphsOf, type Section, sectionId, table } from './document.js';
import { sharedFragmentBlocks, trapBlocks } from './fragments.js';
import { conventionBlocks, memoryBlocks, parameterBlocks, pipelineBlocks, registerBlocks } from './hardware.js';
import { hostBlocks } from './host.js';
import { instructionBlocks, pseudoBlocks } from './instructions.js';
import { OperandKinds, OPERANDS_TITLE } from './operands.js';
import { render } from './render.js';
import { predictorBlocks, unitBlocks, waitStateBlocks } from './timing-units.js';

const GENERATED_FILES = [
  ['index.ts', 'The machine, as the default export. It needs only cyclesmith/runtime.'],
  ['spec.ts', 'Registers, memories, pipeline, host bindings, and what each instruction reads and writes.'],
  ['assembler.ts', "Each instruction's syntax and encoding."],
  ['disassembler.ts', 'The decoder.'],
  ['interpreter.ts', 'What each instruction does, stage by stage.'],
  ['emulator.ts', 'How each instruction is translated for the compiled emulator.'],
  ['README.md', 'This manual, in Markdown.'],
  ['manual.html', 'This manual, as one page that needs no other file.'],
];

/** The machine's manual in both its forms, by file name. */
export function manualFiles(machine: CheckedMachine, files: GeneratorFiles): Map<string, string> {
  const { description } = machine;
  const kinds = new OperandKinds(machine);
  const contents: Record<string, Block[]> = {
    Parameters: parameterBlocks(description),
    Registers: registerBlocks(description),
    Memories: [...memoryBlocks(description), ...waitStateBlocks(description)],
    Pipeline: [...pipelineBlocks(machine), ...unitBlocks(description)],
    'Branch prediction': predictorBlocks(machine),
    'Calling convention': conventionBlocks(description),
    Instructions: instructionBlocks(machine, kinds),
    'Pseudo-instructions': pseudoBlocks(machine, kinds),
    [OPERANDS_TITLE]: kinds.blocks(),
    'Shared fragments': sharedFragmentBlocks(description),
    Traps: trapBlocks(description),
    'Host calls': hostBlocks(machine),
    'Generated files': table(
      ['file', 'holds'],
      GENERATED_FILES.map(([file, holds]) => [code(file), holds]),
    ),
  };
  const sections = Object.entries(contents)
    .filter(([, blocks]) => blocks.length > 0)
    .map(([text, blocks]): Section => ({ text, id: sectionId(text), blocks }));
  const bases = description.bases.map(({ name }) => code(name));
  const lineage = paragraph(bases.length > 0 && ['It extends ', joined(bases, ', which extends '), '.']);
  const manual = {
    name: description.spec.name,
    introduction: [...paragraphsOf(description.root), ...lineage],
    sections,
  };
  return new Map([
    ['README.md', render('manual.md', manual, files)],
    ['manual.html', render('manual.html', manual, files)],
  ]);
}
