// The sections on instructions and pseudo-instructions.
import type { Expansion, InstructionForm, PseudoForm } from '../../runtime/contract/assembly-spec.js';
import type { CheckedMachine } from '../check/check-machine.js';
import type { Element } from '../description/element.js';
import { childrenNamed, documentation, field, words } from '../description/read.js';
import { diagramOf, layoutOf } from './diagram.js';
import {
  type Block,
  code,
  distinct,
  groupBy,
  idOf,
  joined,
  paragraph,
  paragraphsOf,
  type Phrase,
  table,
} from './document.js';
import { functionNames, meaningOf, references } from './fragments.js';
import { type OperandKinds, syntaxOf } from './operands.js';
import { holdCells, issueBlocks, timingBlocks } from './timing.js';

/** By code unit, because a locale's order differs from one computer to the next. */
function alphabetically(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** An entry for each mnemonic. In it, all the forms with one meaning share a timing table and a listing. */
export function instructionBlocks(machine: CheckedMachine, kinds: OperandKinds): Block[] {
  const { description, assembly } = machine;
  const { instructions } = description;
  const functions = functionNames(description);
  const written = groupBy([...instructions.keys()], (opcode) => instructions[opcode].element).map((opcodes) => {
    const instruction = instructions[opcodes[0]];
    const { element, fragments, cost } = instruction;
    const meaning = meaningOf(fragments, description);
    const latencies = fragments.map(({ latency }) => (typeof latency === 'number' ? latency : latency.value));
    const occupancy = [holdCells(opcodes[0], machine), issueBlocks(opcodes[0], machine)];
    const key = JSON.stringify([documentation(element), meaning, latencies, cost, occupancy]);
    return { ...instruction, opcodes, meaning, key };
  });
  const entries = groupBy(written, ({ mnemonic }) => mnemonic).sort(([a], [b]) =>
    alphabetically(a.mnemonic, b.mnemonic),
  );
  const headings = entries.map(([{ mnemonic }]) => ({ text: mnemonic, id: idOf('instruction', mnemonic) }));

  const formBlocks = (opcodes: readonly number[]): Block[] => {
    const formOf = (opcode: number): InstructionForm => assembly.spec.instructions[opcode];
    const rows = groupBy(opcodes, (opcode) => instructions[opcode].element).map((variants) => variants.map(formOf));
    const { words: encoding, varying } = diagramOf(
      rows.map(([first]) => first),
      assembly.spec,
    );
    const cells = rows.map((forms, row) => [
      code(syntaxOf(forms[0])),
      joined([kinds.summary(forms), forms[0].when && code(forms[0].when), forms[0].decodeOnly && 'only decoded'], '; '),
      joined(
        forms[0].units?.map((need) =>
          joined(
            need.map((unit) => assembly.spec.bundles!.units[unit].name),
            ' or ',
          ),
        ) ?? [],
      ),
      ...varying.map(({ values }) => code(values[row])),
    ]);
    return [
      ...table(['syntax', 'operands', 'units', ...varying.map(({ label }) => label)], cells),
      ...encoding.map((word) => ({ word })),
    ];
  };

  const meaningBlocks = (alike: typeof written, index: number): Block[] => {
    const [{ element, fragments, meaning }] = alike;
    const opcodes = alike.flatMap((each) => each.opcodes);
    return [
      ...(index > 0 ? [{ divider: true } as const] : []),
      ...paragraphsOf(element),
      ...groupBy(opcodes, (opcode) => layoutOf(assembly.spec.instructions[opcode], assembly.spec)).flatMap(formBlocks),
      ...timingBlocks(opcodes, machine),
      ...issueBlocks(opcodes[0], machine),
      ...(meaning === '' ? paragraph('It has no effect.') : [{ listing: meaning }]),
      ...references(fragments, functions),
    ];
  };

  return [
    ...paragraph(
      joined(
        headings.map(({ text, id }) => code(text, id)),
        ' ',
      ),
    ),
    ...paragraph(
      assembly.spec.encoded && [
        'A diagram shows each word of an instruction, highest bit first. A letter in brackets stands for the bits in ',
        ['that column of the table above it, and ', code('-'), ' for a bit that is ignored. '],
        assembly.spec.bundles && [code('p'), ` is ${assembly.spec.bundles.continues} if the bundle goes on. `],
      ],
      'A timing table shows all that the instruction may do. In a listing, ',
      [code('%name'), ' is an operand, and arithmetic is exact until a cast or an assignment narrows it.'],
    ),
    ...entries.flatMap((entry, index) => [
      { heading: headings[index] },
      ...groupBy(entry, ({ key }) => key).flatMap(meaningBlocks),
    ]),
  ];
}

export function pseudoBlocks({ description, assembly }: CheckedMachine, kinds: OperandKinds): Block[] {
  const { pseudos, modes } = assembly.spec;
  const notes = pseudoNotes(description.root);
  const modesIn = (bits: number | undefined, state: string): Phrase[] =>
    modes.flatMap(({ name }, bit) => ((bits ?? 0) & (1 << bit) ? [[code(name), ` is ${state}`]] : []));
  const cells = ({ lines, when, on, off }: Expansion): Phrase[] => [
    lines.length > 0
      ? joined(
          lines.map((text) => code(text)),
          '; ',
        )
      : 'nothing',
    joined([when && code(when), ...modesIn(on, 'on'), ...modesIn(off, 'off')], ' and '),
  ];
  const forms = pseudos.map((form): PseudoForm => ({ ...form, mnemonic: form.mnemonic.toLowerCase() }));
  const groups = groupBy(forms, (form) => JSON.stringify([syntaxOf(form), form.operands, form.expansions]));
  groups.sort(([a], [b]) => alphabetically(a.mnemonic, b.mnemonic));
  const rows = groups.flatMap((alike) => {
    const [form] = alike;
    const operands = joined([kinds.summary(alike), form.when && code(form.when)], '; ');
    const note = joined([notes.get(syntaxOf(form)), form.prefer && 'Tried before the instructions.'], ' ');
    return form.expansions.map((expansion, index) =>
      index > 0 ? ['', '', ...cells(expansion)] : [code(syntaxOf(form)), operands, ...cells(expansion), note],
    );
  });
  return table(['syntax', 'operands', 'becomes', 'if', 'notes'], rows);
}

/** The documentation of the pseudo-instructions, by how they are written. */
function pseudoNotes(root: Element): Map<string, string> {
  const remarks = childrenNamed(root, 'pseudo').flatMap((element) => {
    const [prefix, syntax] = ['prefix', 'syntax'].map((name) => field(element, name)?.value ?? '');
    return words(field(element, 'mnemonic')).map(({ value }) => ({
      written: `${prefix} ${value.toLowerCase()} ${syntax}`.replace(/\s+/g, ' ').trim(),
      texts: documentation(element),
    }));
  });
  const alike = groupBy(remarks, ({ written }) => written);
  return new Map(alike.map((each) => [each[0].written, distinct(each.flatMap(({ texts }) => texts)).join(' ')]));
}
