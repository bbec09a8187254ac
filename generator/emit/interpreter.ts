import type { StatementStructures } from 'ts-morph';
import type { Description } from '../description/model.js';
import type { Semantics } from '../semantics/check.js';
import type { Step } from '../semantics/tree.js';
import { Identifiers } from './code/identifiers.js';
import { writeStatements, type Statement } from './code/statements.js';
import { constant, dataConstant, importsFrom, RUNTIME } from './code/structures.js';
import { evaluationTable } from './evaluation-table.js';
import type { Imports, NamedOperand } from './function-scope.js';
import { ActionWriter } from './interpreter-actions.js';
import { InterpreterScope } from './interpreter-scope.js';
import { PREDICTOR_NAMES, predictorConstant } from './predictor.js';
import { stepTable, type StepEngine } from './step-table.js';
import { functionNames, tidySteps } from './tidy.js';

/** `interpreter.ts`: `behaviours`, `trap` and, for an interlocked machine, `evaluations`. */
export function emitInterpreter(
  description: Description,
  semantics: Semantics,
  predictor: readonly Step[] = [],
): StatementStructures[] {
  const imports: Imports = { types: new Set(['Behaviour']), values: new Set() };
  const identifiers = new Identifiers(['behaviours', 'evaluations', 'trap', PREDICTOR_NAMES.behaviour]);
  const functions = functionNames(description);
  const tidy = (steps: readonly Step[]): Step[] => tidySteps(steps, functions, () => true);
  const functionOf = (step: Step, operands: readonly NamedOperand[]): { parameters: string; body: Statement[] } => {
    const scope = new InterpreterScope(step.actions, operands, imports, (variable) => variable.temporary === undefined);
    const body = new ActionWriter(scope).body(step);
    return { parameters: scope.parameters('cpu'), body };
  };
  const engine: StepEngine = {
    type: 'Behaviour',
    table: 'behaviours',
    codeOf(step, operands) {
      const { parameters, body } = functionOf(step, operands);
      return { signature: `run(${parameters})`, body };
    },
  };

  const steps = semantics.steps.map(tidy);
  const trap = semantics.trap && functionOf(tidy([semantics.trap])[0], []);
  const trapConstant = { name: 'trap', type: "Behaviour[number]['run'] | undefined", isExported: true };
  const declarations = [
    ...stepTable(description, steps, engine, identifiers),
    trap
      ? constant(trapConstant, (writer) =>
          writer.write(`(${trap.parameters}) => `).inlineBlock(() => writeStatements(writer, trap.body)),
        )
      : dataConstant(trapConstant, undefined),
    ...predictorConstant(PREDICTOR_NAMES.behaviour, tidy(predictor), engine),
    ...(description.spec.pipeline.kind === 'interlocked'
      ? evaluationTable(description, steps, imports, identifiers)
      : []),
  ];
  return [...importsFrom(RUNTIME, imports), ...declarations];
}
