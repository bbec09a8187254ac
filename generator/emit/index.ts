import { type SourceFile, StructureKind, VariableDeclarationKind } from 'ts-morph';
import { GENERATED_FORMAT } from '../../runtime/contract/machine.js';
import type { Description } from '../description/model.js';

export function emitIndex(file: SourceFile, { fingerprint, spec }: Description): void {
  const imports = {
    './assembler.js': ['assembly'],
    './disassembler.js': ['decode'],
    './emulator.js': ['translations'],
    './interpreter.js': ['behaviours', ...(spec.pipeline.kind === 'interlocked' ? ['evaluations'] : []), 'trap'],
    './spec.js': ['host', 'instructions', 'spec'],
  };
  const members = [`format: ${GENERATED_FORMAT}`, `fingerprint: '${fingerprint}'`, ...Object.values(imports).flat()];
  const initializer = `{\n${members.map((member) => `${member},\n`).join('')}}`;
  file.addImportDeclarations([
    { moduleSpecifier: 'cyclesmith/runtime', namedImports: ['Machine'], isTypeOnly: true },
    ...Object.entries(imports).map(([moduleSpecifier, namedImports]) => ({ moduleSpecifier, namedImports })),
  ]);
  file.addStatements([
    {
      kind: StructureKind.VariableStatement,
      leadingTrivia: '\n',
      declarationKind: VariableDeclarationKind.Const,
      declarations: [{ name: 'machine', type: 'Machine', initializer: initializer.replace(/^(?=\w)/gm, '  ') }],
    },
    { kind: StructureKind.ExportAssignment, leadingTrivia: '\n', isExportEquals: false, expression: 'machine' },
  ]);
}
