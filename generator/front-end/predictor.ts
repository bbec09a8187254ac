import { MOST_PREDICTOR_BYTES, TRAP_OPCODE } from '../../runtime/contract/predictor.js';
import type { InstructionSpec, PredictorSpec } from '../../runtime/contract/spec.js';
import type { Element, Text } from '../description/element.js';
import type { Description } from '../description/model.js';
import { placeOf, required } from '../description/read.js';
import { checkPatterns, isNamedBy } from '../resolve/mnemonics.js';
import type { Checker } from '../resolve/names.js';
import { BUILT_IN_PREDICTOR } from '../schema/timing.js';
import { Environment } from '../semantics/environment.js';
import { predictorSteps } from '../semantics/predictor.js';
import type { Table } from '../semantics/tables.js';
import type { Step } from '../semantics/tree.js';
import { copyOf } from '../variants/copy.js';
import { builtInPredictor } from './built-in-predictor.js';
import { type PredictorSource, type TableSource, writtenPredictor } from './source.js';

export interface CheckedPredictor {
  readonly spec: PredictorSpec;
  readonly source: PredictorSource;
  /** The one that guesses, and the one that learns. */
  readonly steps: readonly Step[];
}

/** `shortest` is the size of the shortest instruction. */
export function checkPredictor(
  element: Element,
  description: Description,
  instructions: readonly InstructionSpec[],
  shortest: number,
  checker: Checker,
): CheckedPredictor | undefined {
  const { diagnostics } = checker;
  const { stages, issueStage } = description.spec.pipeline;
  const stage = checker.indexIn('stage', required(element, 'stage'), stages);
  if (stage === undefined || element.damaged) return undefined;
  if (stage > issueStage) {
    const message = `a predictor's stage is no later than the issue stage, ${stages[issueStage]}`;
    diagnostics.error(message, placeOf(element, 'stage'));
  }
  const isWritten = element.children.some(({ name }) => name !== 'doc');
  if (isWritten)
    checker.forbid(element, Object.keys(BUILT_IN_PREDICTOR), 'is for a built-in predictor, which holds no fragments');
  const source = isWritten
    ? writtenPredictor(element, checker)
    : builtInPredictor(element, stage, shortest, description.delaySlots, checker);
  if (!source) return undefined;

  const tables = layOut(source.tables, checker);
  const updates = source.updates.map(({ code, patterns }) => ({
    code,
    opcodes: patterns && opcodesFor(element, patterns, instructions, checker),
  }));
  const environment = new Environment(isWritten ? description : withoutNames(description), diagnostics);
  const steps = predictorSteps(environment, { stage, tables, predict: source.predict, updates, place: element.place });
  const specs = tables.map(({ name, offset, entries = 1, entryBytes }, index) => {
    return { name, offset, entries, entryBytes, reset: source.tables[index].reset };
  });
  return steps && { spec: { stage, tables: specs }, source, steps };
}

/** None of a description's names may get in the way of a built-in predictor's. */
function withoutNames(description: Description): Description {
  return {
    ...description,
    root: copyOf(description.root, { children: [] }),
    spec: { ...description.spec, memories: [] },
    constants: new Map(),
    registers: new Map(),
    registerFiles: new Map(),
  };
}

function layOut(tables: readonly TableSource[], { diagnostics }: Checker): Table[] {
  let end = 0;
  return tables.map((table) => {
    const entryBytes = [1, 2, 4].find((bytes) => table.type.bits <= bytes * 8)!;
    const offset = Math.ceil(end / entryBytes) * entryBytes;
    const fitted = end <= MOST_PREDICTOR_BYTES;
    end = offset + entryBytes * (table.entries ?? 1);
    if (fitted && end > MOST_PREDICTOR_BYTES)
      diagnostics.error(`together, the tables take more than the limit of ${MOST_PREDICTOR_BYTES} bytes`, table.place);
    return { ...table, offset, entryBytes };
  });
}

/** What an `<update>` is for, in ascending order. */
function opcodesFor(
  predictor: Element,
  words: readonly Text[],
  instructions: readonly InstructionSpec[],
  checker: Checker,
): number[] {
  const patterns = words.filter(({ value }) => value !== 'trap');
  checkPatterns(predictor, patterns, new Set(instructions.map(({ mnemonic }) => mnemonic)), checker);
  const mayJump = ({ delaySlots }: InstructionSpec): boolean => delaySlots !== undefined;
  for (const pattern of checker.diagnostics.hasErrors || predictor.inherited ? [] : patterns) {
    if (!instructions.some((each) => mayJump(each) && isNamedBy([pattern], each.mnemonic)))
      checker.diagnostics.warning(`\`${pattern.value}\` never jumps, so no predictor hears of it`, pattern.placeAt(0));
  }
  const named = instructions.flatMap((each, opcode) =>
    mayJump(each) && isNamedBy(patterns, each.mnemonic) ? opcode : [],
  );
  return patterns.length < words.length ? [TRAP_OPCODE, ...named] : named;
}
