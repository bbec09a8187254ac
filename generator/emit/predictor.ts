// What both engines' files share of a predictor.
import type { StatementStructures } from 'ts-morph';
import { PREDICTOR_OPERANDS } from '../../runtime/contract/predictor.js';
import type { Step } from '../semantics/tree.js';
import { constant } from './code/structures.js';
import type { NamedOperand } from './function-scope.js';
import { type StepEngine, writeStep } from './step-table.js';

export const PREDICTOR_NAMES = { behaviour: 'predictorBehaviour', translation: 'predictorTranslation' };

const OPERANDS: readonly NamedOperand[] = PREDICTOR_OPERANDS.map((name) => ({ name, kind: { form: 'number' } }));

/** Declares the predictor's steps, if there is one. */
export function predictorConstant(name: string, steps: readonly Step[], engine: StepEngine): StatementStructures[] {
  if (steps.length === 0) return [];
  const written = steps.map((step) => ({ step, code: engine.codeOf(step, OPERANDS) }));
  const doc = 'The branch predictor: one step guesses, and the other learns.';
  return [
    constant({ name, type: engine.type, isExported: true, doc }, (writer) => {
      writer.write('[').indent(() => {
        for (const each of written) {
          writeStep(writer, each);
          writer.write(',').newLine();
        }
      });
      writer.write(']');
    }),
  ];
}
