import type { CodeBlockWriter, StatementStructures } from 'ts-morph';
import type { Description, Instruction } from '../description/model.js';
import type { Semantics } from '../semantics/check.js';
import { allActions, type Step } from '../semantics/tree.js';
import { camelCase, type Identifiers } from './code/identifiers.js';
import { writeLiteral } from './code/literal.js';
import { writeStatements, type Statement } from './code/statements.js';
import { commentedList, constant } from './code/structures.js';
import type { NamedOperand } from './function-scope.js';
import { instructionTraits, nameVariants, type Variant } from './variant-names.js';

/** The members of a step's object. */
export interface StepCode {
  readonly data?: Readonly<Record<string, unknown>>;
  readonly signature: string;
  readonly body: readonly Statement[];
}

/** One engine's way of writing steps. */
export interface StepEngine {
  /** The runtime's type for an instruction's steps, and the name of the exported table of them. */
  readonly type: string;
  readonly table: string;
  codeOf(step: Step, operands: readonly NamedOperand[]): StepCode;
}

/** A step, and the first instruction to have it. */
interface DistinctStep extends Variant {
  readonly step: Step;
  readonly code: StepCode;
}

/** Declares each distinct step once, and a table of each instruction's steps. */
export function stepTable(
  description: Description,
  steps: Semantics['steps'],
  engine: StepEngine,
  identifiers: Identifiers,
): StatementStructures[] {
  const distinct = new Map<string, DistinctStep>();
  const rows = description.instructions.map((instruction, opcode) =>
    steps[opcode].map((step) => {
      const code = engine.codeOf(step, instruction.operands);
      const key = JSON.stringify([step.stage, step.phase, code]);
      if (!distinct.has(key))
        distinct.set(key, { step, code, ...variantOf(description, instruction, step, steps[opcode]) });
      return distinct.get(key)!;
    }),
  );
  const declared = [...distinct.values()];
  const names = new Map(nameVariants(declared, identifiers).map((name, index) => [declared[index], name]));
  const lines = rows.map(
    (row, opcode) =>
      [`[${row.map((step) => names.get(step)).join(', ')}]`, description.instructions[opcode].mnemonic] as const,
  );
  return [
    ...declared.map((step) =>
      constant({ name: names.get(step)!, type: `${engine.type}[number]` }, (writer) => writeStep(writer, step)),
    ),
    constant(
      { name: engine.table, type: `readonly ${engine.type}[]`, isExported: true, doc: 'By opcode.' },
      commentedList(lines),
    ),
  ];
}

export function writeStep(
  writer: CodeBlockWriter,
  { step: { stage, phase }, code }: Pick<DistinctStep, 'step' | 'code'>,
): void {
  writer.inlineBlock(() => {
    for (const [key, value] of Object.entries({ stage, phase, ...code.data })) {
      writeLiteral(writer.write(`${key}: `), value, `${key}: `.length);
      writer.write(',').newLine();
    }
    writer.write(`${code.signature} `).inlineBlock(() => writeStatements(writer, code.body));
    writer.write(',');
  });
}

/** A step is named after its maps if it has only those, and otherwise after the first instruction to have it. */
function variantOf({ spec }: Description, instruction: Instruction, step: Step, siblings: readonly Step[]): Variant {
  const { stages, phases } = spec.pipeline;
  const isShared = ({ keys }: Step): boolean => keys.length > 0 && keys.length <= 2;
  const others = siblings.filter((other) => other !== step && !isShared(other));
  const time = [
    ...(others.some(({ stage }) => stage !== step.stage) ? [stages[step.stage]] : []),
    ...(others.some(({ stage }) => stage === step.stage) ? [phases[step.phase]] : []),
  ];
  const accessTypes = (): string[] =>
    allActions(step.actions).flatMap((action) => {
      if (action.kind === 'store') return `${action.bytes * 8}`;
      return action.kind === 'load' ? `${action.variable.facts.range.min < 0n ? 's' : 'u'}${action.bytes * 8}` : [];
    });
  return {
    stem: camelCase(isShared(step) ? step.keys : [instruction.mnemonic, ...time]) || 'step',
    traits: () => [
      isShared(step) ? accessTypes() : [],
      [instruction.mnemonic],
      ...instructionTraits(instruction),
      [stages[step.stage], phases[step.phase]],
      step.source.match(/\w+/g) ?? [],
    ],
  };
}
