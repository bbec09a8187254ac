import { type Diagnostics, InputError } from '../../runtime/base/diagnostic.js';
import type { MachineSpec } from '../../runtime/contract/spec.js';
import type { Element } from '../description/element.js';
import type { GeneratorFiles } from '../description/generator-files.js';
import { hashOf } from '../description/hash.js';
import { Expander, type Expansion } from '../expand/expand.js';
import type { Settings } from '../expand/parameters.js';
import { MACHINE_NAME, MACHINE_NAME_RULE } from '../description/limits.js';
import type { Description } from '../description/model.js';
import { childNamed, childrenNamed, field, placeOf } from '../description/read.js';
import { checkConvention } from '../resolve/convention.js';
import { readInstructionBuffer, readMemories, readPipeline, StallCauses } from '../resolve/hardware.js';
import { InstructionReader } from '../resolve/instructions.js';
import { Checker } from '../resolve/names.js';
import { OccupancyReader } from '../resolve/occupancy.js';
import { readOperandTables } from '../resolve/operands.js';
import { Registers } from '../resolve/registers.js';
import { warnOfUnusedDeclarations } from '../resolve/unused.js';
import { XmlFiles } from '../xml/files.js';

export interface ReadOptions {
  readonly parameters?: Settings;
  readonly files: GeneratorFiles;
}

const MOST_DELAY_SLOTS = 32;
const MOST_LOOP_DEPTH = 64;

/**
 * Reads a description, leaving out whatever has a mistake so that later checks can find more. Throws an `InputError`
 * with all diagnostics so far if what is left would only give misleading ones.
 */
export function readDescription(file: string, options: ReadOptions, diagnostics: Diagnostics): Description {
  const files = new XmlFiles(options.files, diagnostics);
  return resolve(new Expander(file, files, options.parameters ?? {}, diagnostics).expand(), diagnostics);
}

function resolve({ root, bases, parameters, constants, rejected }: Expansion, diagnostics: Diagnostics): Description {
  const checker = new Checker(diagnostics);
  for (const element of rejected) checker.excuse(element);
  const name = field(root, 'name')?.value;
  if (name !== undefined && !MACHINE_NAME.test(name)) diagnostics.error(MACHINE_NAME_RULE, placeOf(root, 'name'));

  const registers = new Registers(root, checker);
  const pipelineElement = childNamed(root, 'pipeline');
  const pipeline = readPipeline(root, registers, checker);
  const delaySlots = (pipelineElement && checker.ranged(pipelineElement, 'delaySlots', 0, MOST_DELAY_SLOTS)) ?? 0;
  const causes = new StallCauses();
  if (pipeline.kind === 'interlocked') for (const cause of ['data', 'branch']) causes.add(cause);
  for (const element of pipeline.kind === 'interlocked' ? root.children : []) {
    if (element.name === 'loops') {
      const note = { message: 'this pipeline is interlocked', place: placeOf(pipelineElement!, 'kind') };
      diagnostics.error(`<${element.name}> needs an exposed pipeline, or none`, element.place, note);
    }
  }
  const memories = readMemories(root, causes, checker);
  const [loops, buffer] = [childNamed(root, 'loops'), childNamed(root, 'instructionBuffer')];
  const loopDepth = (loops && checker.ranged(loops, 'depth', 1, MOST_LOOP_DEPTH)) ?? 0;
  const instructionBuffer = buffer && readInstructionBuffer(buffer, causes, checker);
  for (const element of [...childrenNamed(root, 'stall'), ...childrenNamed(root, 'fetchQueue')]) causes.of(element);
  for (const convention of childrenNamed(root, 'callingConvention')) checkConvention(convention, registers, checker);
  const tables = readOperandTables(root, registers, checker);
  if (!pipelineElement && rejected.some(({ attributes }) => attributes.has('stages') || attributes.has('stage')))
    throw new InputError(diagnostics.all);

  const occupancy = new OccupancyReader(root, pipeline, causes, checker);
  const reader = new InstructionReader(pipeline, tables, occupancy, checker);
  const instructions = reader.readAll(root);
  // What was left out may have held the missing uses.
  if (rejected.length === 0 && !root.damaged) warnOfUnusedDeclarations(root, reader.unusedMaps, checker);
  if (memories.memories.length === 0 && !rejected.some(({ attributes }) => attributes.has('unit')))
    diagnostics.error('a machine needs a <memory>', root.place);
  if (instructions.length === 0 && !diagnostics.hasErrors)
    diagnostics.error('a machine needs an <instruction>', root.place);
  // Without one of its registers or memories, every fragment that uses it would be blamed.
  const lacksState = rejected.some((element) => ['memory', 'pipeline'].includes(element.name));
  if (lacksState || memories.memories.length === 0 || checker.lostRegisters) throw new InputError(diagnostics.all);

  const spec: MachineSpec = {
    name: name ?? '',
    parameters: Object.fromEntries(parameters),
    registers: registers.specs,
    ...memories,
    pipeline,
    loopDepth,
    ...(instructionBuffer && { instructionBuffer }),
    ...(occupancy.unitSpecs.length > 0 && { units: occupancy.unitSpecs }),
    stallCauses: causes.names,
  };
  const fingerprint = fingerprintOf(root, Object.fromEntries([...constants].map(([key, { value }]) => [key, value])));
  return {
    spec,
    root,
    fingerprint,
    bases,
    constants,
    registers: registers.byName,
    registerFiles: registers.files,
    ...tables,
    delaySlots,
    instructions,
  };
}

function fingerprintOf(root: Element, parameters: Settings): string {
  const lines = [JSON.stringify(parameters)];
  // Indentation, the order of attributes and the case of mnemonics change nothing.
  const tidy = (text: string): string => text.trim().replace(/\s+/g, (space) => (space.includes('\n') ? '\n' : ' '));
  const valueOf = (key: string, text: string): string => tidy(key === 'mnemonic' ? text.toLowerCase() : text);
  (function add({ name, attributes, text, children }: Element): void {
    const values = [...attributes].map(([key, { value }]) => `${key}=${valueOf(key, value)}`).sort();
    lines.push(JSON.stringify([name, values, valueOf(name, text.value), children.length]));
    children.forEach(add);
  })(root);
  return hashOf(lines).slice(0, 16);
}
