import type { SourceFile } from 'ts-morph';
import type { FormSpec } from '../../runtime/contract/assembly-spec.js';
import type { CheckedAssembly } from '../assembly/check.js';
import type { Description } from '../description/model.js';
import { literal } from './literal.js';

/** Writes `assembler.ts`: the tables that the runtime's assembler and formatter follow. */
export function emitAssembler(file: SourceFile, _description: Description, { spec }: CheckedAssembly): void {
  const { kinds, instructions, pseudos, ...rest } = spec;
  const table = (name: string, rows: readonly string[]): string =>
    `const ${name}: AssemblySpec['${name}'] = [\n${rows.map((row) => `  ${row},\n`).join('')}];`;
  // One line a form, like an opcode table.
  const row = (form: FormSpec): string => literal(form).replace(/,\n *(?=[\]}])|\n */g, ' ');
  const members = literal(rest).replace(/\}$/, '  kinds,\n  instructions,\n  pseudos,\n}');
  const sections = [
    "import type { AssemblySpec } from 'cyclesmith/runtime';",
    table(
      'kinds',
      kinds.map((kind) => literal(kind, '  ')),
    ),
    `/** By opcode. A number in a syntax is an operand's position, and a field is \`[operand, high, low]\`. */` +
      `\n${table('instructions', instructions.map(row))}`,
    table('pseudos', pseudos.map(row)),
    `export const assembly: AssemblySpec = ${members};`,
  ];
  file.insertText(0, sections.join('\n\n'));
}
