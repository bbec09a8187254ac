import type { Machine } from '../../api/portable.js';
import type { MachineSummary } from '../protocol.js';

/** Where most registers have an alias, programs are written with those, and the page should read like the program. */
export function preferAliases(machine: Machine): Machine {
  const { spec, assembly } = machine;
  const shown = spec.registers.filter(({ hidden }) => !hidden);
  if (2 * shown.filter(({ aliases }) => aliases.length > 0).length <= shown.length) return machine;
  return { ...machine, assembly: { ...assembly, dialect: { ...assembly.dialect, printAliases: true } } };
}

/** What the page needs to know of a machine. */
export function summarise({ spec, assembly }: Machine): MachineSummary {
  const { name, parameters, pipeline, memories, dataMemory } = spec;
  const { dialect, instructions, pseudos } = assembly;
  const lowerCase = (words: readonly string[]): string[] => [...new Set(words.map((word) => word.toLowerCase()))];
  const registers = spec.registers
    .filter(({ hidden }) => !hidden)
    .map((register) => ({ ...register, label: (dialect.printAliases && register.aliases[0]) || register.name }));
  return {
    ...{ name, parameters, pipeline, memories, dataMemory, registers },
    words: {
      mnemonics: lowerCase([...instructions, ...pseudos].map(({ mnemonic }) => mnemonic)),
      registers: lowerCase(registers.flatMap(({ name, aliases }) => [name, ...aliases])),
    },
    comments: { anywhere: dialect.comments, atLineStart: dialect.lineComments },
  };
}
