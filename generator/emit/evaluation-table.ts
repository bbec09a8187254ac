// An evaluation is a whole instruction as one function, which the early engine runs when the instruction issues.
import type { StatementStructures } from 'ts-morph';
import type { Description, Instruction } from '../description/model.js';
import type { Semantics } from '../semantics/check.js';
import { allActions, leaves, type Step } from '../semantics/tree.js';
import { camelCase, type Identifiers } from './code/identifiers.js';
import { ifElse, writeStatements, type Statement } from './code/statements.js';
import { commentedList, constant } from './code/structures.js';
import { EvaluationWriter } from './evaluation-actions.js';
import { canEvaluate } from './evaluation-rules.js';
import { backwards, type Imports } from './function-scope.js';
import { InterpreterScope } from './interpreter-scope.js';
import { instructionTraits, nameVariants, type Variant } from './variant-names.js';

interface EvaluationCode {
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
}

/** Declares each distinct evaluation once, and a table of them by opcode. */
export function evaluationTable(
  { instructions, spec }: Description,
  steps: Semantics['steps'],
  imports: Imports,
  identifiers: Identifiers,
): StatementStructures[] {
  const distinct = new Map<string, EvaluationCode & Variant>();
  const rows = instructions.map((instruction, opcode) => {
    const code = evaluationOf(spec, instruction, steps[opcode], imports);
    if (!code) return undefined;
    const key = JSON.stringify(code);
    const stem = camelCase(['evaluate', instruction.mnemonic]);
    if (!distinct.has(key)) distinct.set(key, { ...code, stem, traits: () => instructionTraits(instruction) });
    return distinct.get(key);
  });
  const declared = [...distinct.values()];
  const names = new Map(nameVariants(declared, identifiers).map((name, index) => [declared[index], name]));
  imports.types.add('Evaluation');
  return [
    ...declared.map((code) =>
      constant({ name: names.get(code)!, type: 'Evaluation' }, (writer) =>
        writer.write(`(${code.parameters.join(', ')}) => `).inlineBlock(() => writeStatements(writer, code.body)),
      ),
    ),
    constant(
      { name: 'evaluations', type: 'readonly (Evaluation | undefined)[]', isExported: true, doc: 'By opcode.' },
      commentedList(rows.map((code, opcode) => [code ? names.get(code)! : 'undefined', instructions[opcode].mnemonic])),
    ),
  ];
}

function evaluationOf(
  spec: Description['spec'],
  instruction: Instruction,
  steps: readonly Step[],
  imports: Imports,
): EvaluationCode | undefined {
  const actions = steps.flatMap((step) => step.actions);
  if (!canEvaluate(instruction, actions)) return undefined;
  const scope = new InterpreterScope(actions, instruction.operands, imports, () => true);
  const writer = new EvaluationWriter(spec, instruction, scope);
  const statements = backwards(steps, (step) => writer.inStage(step.stage, step.actions));
  const fields = scope.destructuring;
  const body = [
    ...(allActions(actions).some(({ kind }) => kind === 'jump') ? [ifElse('cpu.jumping', ['return false;'])] : []),
    ...(fields ? [`const ${fields} = cpu;`] : []),
    ...statements,
    ...(leaves(actions) ? [] : ['return true;']),
  ];
  const text = JSON.stringify(body);
  const parameters = scope.operandParameters();
  for (const name of ['site', 'cpu']) {
    const isUsed = new RegExp(`\\b${name}[.,;]`).test(text);
    if (isUsed || parameters.length > 0) parameters.unshift(isUsed ? name : `_${name}`);
  }
  return { parameters, body };
}
