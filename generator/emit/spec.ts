import type { SourceFile } from 'ts-morph';
import type { CheckedMachine } from '../check/check-machine.js';
import { literal } from './literal.js';

/** Gives a name to each distinct list, since most instructions have the same few. */
class SharedLists {
  private readonly names = new Map<string, string>();

  constructor(
    private readonly stem: string,
    private readonly type: string,
  ) {}

  nameOf(list: readonly unknown[]): string {
    if (list.length === 0) return '[]';
    const text = literal(list, '', `const ${this.stem}000: ${this.type} = `.length);
    if (!this.names.has(text)) this.names.set(text, `${this.stem}${this.names.size}`);
    return this.names.get(text)!;
  }

  get declarations(): string {
    return [...this.names].map(([text, name]) => `const ${name}: ${this.type} = ${text};`).join('\n');
  }
}

/** Writes `spec.ts`: what the engines and the host know about the machine, as plain data. */
export function emitSpec(file: SourceFile, { description, semantics, host }: CheckedMachine): void {
  const accesses = new SharedLists('accesses', "InstructionSpec['reads']");
  const temporaryLists = new SharedLists('temporaries', "InstructionSpec['temporaries']");
  const rows = semantics.instructions.map(({ reads, writes, temporaries, ...rest }) => {
    const plain = Object.entries(rest).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}: ${literal(value)}`,
    );
    const lists = `reads: ${accesses.nameOf(reads)}, writes: ${accesses.nameOf(writes)}`;
    return `  { ${plain.join(', ')}, ${lists}, temporaries: ${temporaryLists.nameOf(temporaries)} },\n`;
  });
  const sections = [
    "import type { InstructionSpec, Machine, MachineSpec } from 'cyclesmith/runtime';",
    `export const spec: MachineSpec = ${literal(description.spec)};`,
    `export const host: Machine['host'] = ${literal(host, '', 40)};`,
    accesses.declarations,
    temporaryLists.declarations,
    `/** By opcode. */\nexport const instructions: readonly InstructionSpec[] = [\n${rows.join('')}];`,
  ];
  file.insertText(0, sections.filter((section) => section !== '').join('\n\n'));
}
