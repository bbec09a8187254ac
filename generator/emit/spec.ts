import type { StatementStructures } from 'ts-morph';
import type { CheckedMachine } from '../check/check-machine.js';
import { camelCase, Identifiers } from './code/identifiers.js';
import { literal, Row, Verbatim } from './code/literal.js';
import { dataConstant, importsFrom, RUNTIME } from './code/structures.js';
import { instructionTraits, nameVariants, type Variant } from './variant-names.js';

const LISTS = ['reads', 'writes', 'temporaries'] as const;

/** Most instructions have the same few lists, so each is declared once, under the name of the first to have it. */
interface SharedList extends Variant {
  readonly type: string;
  readonly items: readonly object[];
}

/** `spec.ts`: what the engines and the host know about the machine, as plain data. */
export function emitSpec({ description, semantics, host }: CheckedMachine): StatementStructures[] {
  const distinct = new Map<string, SharedList>();
  const listsByOpcode = semantics.instructions.map((instruction, opcode) =>
    LISTS.map((member) => {
      const items = instruction[member];
      if (items.length === 0) return undefined;
      const key = member + literal(items);
      const traits = (): string[][] => instructionTraits(description.instructions[opcode]);
      if (!distinct.has(key))
        distinct.set(key, { items, traits, type: member, stem: camelCase([member, 'of', instruction.mnemonic]) });
      return distinct.get(key);
    }),
  );
  const lists = [...distinct.values()];
  const names = new Map(nameVariants(lists, new Identifiers()).map((name, index) => [lists[index], name]));
  const rows = semantics.instructions.map(({ reads, writes, temporaries, ...rest }, opcode) => {
    const shared = listsByOpcode[opcode].map((list, index) => [
      LISTS[index],
      list ? new Verbatim(names.get(list)!) : [],
    ]);
    return new Row({ ...rest, ...Object.fromEntries(shared) });
  });
  return [
    ...importsFrom(RUNTIME, { types: ['InstructionSpec', 'Machine', 'MachineSpec'] }),
    dataConstant({ name: 'spec', type: 'MachineSpec', isExported: true }, description.spec),
    dataConstant({ name: 'host', type: "Machine['host']", isExported: true }, host),
    ...lists.map((list, index) =>
      dataConstant(
        { name: names.get(list)!, type: `InstructionSpec['${list.type}']`, isGrouped: index > 0 },
        list.items,
      ),
    ),
    dataConstant(
      { name: 'instructions', type: 'readonly InstructionSpec[]', isExported: true, doc: 'By opcode.' },
      rows,
    ),
  ];
}
