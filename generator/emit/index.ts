import { StructureKind, type StatementStructures } from 'ts-morph';
import { GENERATED_FORMAT } from '../../runtime/contract/machine.js';
import type { Description } from '../description/model.js';
import type { Semantics } from '../semantics/check.js';
import { named, Verbatim } from './code/literal.js';
import { blankLine, dataConstant, importsFrom, RUNTIME } from './code/structures.js';
import { PREDICTOR_NAMES } from './predictor.js';

/** `index.ts`, which puts the machine together. */
export function emitIndex({ fingerprint, spec }: Description, { trap }: Semantics): StatementStructures[] {
  const imports = {
    './assembler.js': ['assembly'],
    './disassembler.js': ['decode'],
    './emulator.js': ['translations', ...(trap ? ['trapTranslation'] : [])],
    './interpreter.js': ['behaviours', ...(spec.pipeline.kind === 'interlocked' ? ['evaluations'] : []), 'trap'],
    './spec.js': ['host', 'instructions', 'spec'],
  };
  const machine: Record<string, unknown> = {
    format: GENERATED_FORMAT,
    fingerprint,
    ...named(Object.values(imports).flat()),
  };
  if (spec.predictor) {
    const { behaviour, translation } = PREDICTOR_NAMES;
    imports['./interpreter.js'].push(behaviour);
    imports['./emulator.js'].push(translation);
    machine.predictor = { behaviour: new Verbatim(behaviour), translation: new Verbatim(translation) };
  }
  return [
    ...importsFrom(RUNTIME, { types: ['Machine'] }),
    ...Object.entries(imports).flatMap(([file, values]) => importsFrom(file, { values })),
    dataConstant({ name: 'machine', type: 'Machine' }, machine),
    { kind: StructureKind.ExportAssignment, leadingTrivia: blankLine, isExportEquals: false, expression: 'machine' },
  ];
}
