import type { StatementStructures } from 'ts-morph';
import type { CheckedAssembly } from '../assembly/check.js';
import { named, Row } from './code/literal.js';
import { dataConstant, importsFrom, RUNTIME } from './code/structures.js';

/** `assembler.ts`: the tables that the runtime's assembler and formatter follow. */
export function emitAssembler({ spec }: CheckedAssembly): StatementStructures[] {
  const { kinds, instructions, pseudos, ...rest } = spec;
  const table = (name: string, items: readonly object[], doc?: string): StatementStructures =>
    dataConstant(
      { name, type: `AssemblySpec['${name}']`, doc },
      items.map((item) => new Row(item)),
    );
  return [
    ...importsFrom(RUNTIME, { types: ['AssemblySpec'] }),
    table('kinds', kinds),
    table(
      'instructions',
      instructions,
      "By opcode. A number in a syntax is an operand's position, and a field is `[operand, high, low]`.",
    ),
    table('pseudos', pseudos),
    dataConstant(
      { name: 'assembly', type: 'AssemblySpec', isExported: true },
      { ...rest, ...named(['kinds', 'instructions', 'pseudos']) },
    ),
  ];
}
