// What an instruction does in each stage.
import type { InstructionSpec, RegisterAccess } from '../../runtime/contract/spec.js';
import { fixedHolds } from '../../runtime/timing/holds.js';
import type { CheckedMachine } from '../check/check-machine.js';
import { type Action, allActions } from '../semantics/tree.js';
import {
  type Block,
  code,
  counted,
  distinct,
  groupBy,
  joined,
  nameList,
  paragraph,
  type Phrase,
  table,
} from './document.js';

const ROWS = ['reads', 'loads from', 'stores to', 'writes', 'control'] as const;

interface Event {
  readonly row: (typeof ROWS)[number];
  readonly stage: number;
  readonly phase: number;
  readonly text: string;
  readonly note?: string;
}

/** One table for the opcodes that come from the same fragments. */
export function timingBlocks(opcodes: readonly number[], machine: CheckedMachine): Block[] {
  const { pipeline } = machine.description.spec;
  const { cost } = machine.semantics.instructions[opcodes[0]];
  const events = opcodes.flatMap((opcode) => eventsOf(opcode, machine));
  if (pipeline.kind === 'none')
    return table(
      ['cycles', ...ROWS],
      [[String(cost), ...ROWS.map((row) => cellOf(events.filter((event) => event.row === row)))]],
    );
  const rows = ROWS.flatMap((row) =>
    pipeline.phases.flatMap((name, phase): Phrase[][] => {
      const found = events.filter((event) => event.row === row && event.phase === phase);
      const cells = pipeline.stages.map((_, stage) => cellOf(found.filter((event) => event.stage === stage)));
      return found.length > 0 ? [[pipeline.phases.length > 1 ? `${row} (${name})` : row, ...cells]] : [];
    }),
  );
  const held = holdCells(opcodes[0], machine);
  if (held.some((cell) => cell)) rows.push(['cycles', ...held.map((cell) => cell ?? '1')]);
  return table(['stage', ...pipeline.stages], rows, true);
}

/** The cycles in each stage that has a `<hold>`. */
export function holdCells(opcode: number, { description, semantics }: CheckedMachine): Phrase[] {
  const { pipeline, stallCauses } = description.spec;
  const { computed } = description.instructions[opcode].occupancy;
  return pipeline.stages.map((_, stage) => {
    const fixed = fixedHolds(semantics.instructions[opcode]).find((hold) => hold.stage === stage);
    if (fixed) return `${fixed.cycles + 1}, stalling as ${stallCauses[fixed.cause]}`;
    const count = computed.find((each) => each.kind === 'hold' && each.stage === stage);
    return count && [code(count.cycles.value), `, stalling as ${stallCauses[count.subject]}`];
  });
}

/** The units that an instruction uses, and whatever else sets it apart as it issues. */
export function issueBlocks(opcode: number, { description, semantics }: CheckedMachine): Block[] {
  const { uses = [], issuesAlone, redirectCycles } = semantics.instructions[opcode];
  const { computed } = description.instructions[opcode].occupancy;
  const units = uses.map(({ unit, cycles }): Phrase => {
    const count = computed.find(({ kind, subject }) => kind === 'occupy' && subject === unit);
    const time = count && cycles === 1 ? [code(count.cycles.value), ' cycles'] : counted(cycles, 'cycle');
    return [code(description.spec.units![unit].name), ' for ', time];
  });
  const sentences = [
    units.length > 0 && ['It uses ', joined(units), '.'],
    issuesAlone && 'It issues alone.',
    redirectCycles !== undefined && `Its jump loses ${counted(redirectCycles, 'cycle')}.`,
  ];
  return paragraph(joined(sentences, ' '));
}

function cellOf(events: readonly Event[]): Phrase {
  const groups = groupBy(events, ({ note }) => note).map((alike) => {
    const [{ row, note }] = alike;
    const texts = distinct(alike.map(({ text }) => text));
    return [row === 'control' ? joined(texts, '; ') : nameList(texts), note];
  });
  return joined(groups, '; ');
}

function eventsOf(opcode: number, { description: { spec }, semantics }: CheckedMachine): Event[] {
  const { operandNames, reads, writes }: InstructionSpec = semantics.instructions[opcode];
  const access = (row: Event['row'], { operand, register, stage, phase, delay }: RegisterAccess): Event => ({
    row,
    stage,
    phase,
    text: operand === undefined ? spec.registers[register!].name : operandNames[operand],
    note: delay ? ` after ${delay + 1} cycles` : undefined,
  });
  const effectOf = (action: Action): [Event['row'], string] | undefined => {
    switch (action.kind) {
      case 'load':
      case 'store':
        return [action.kind === 'load' ? 'loads from' : 'stores to', spec.memories[action.memory].name];
      case 'jump':
        return ['control', action.delaySlots > 0 ? `jump, ${counted(action.delaySlots, 'delay slot')}` : 'jump'];
      case 'stall':
      case 'hold':
        return ['control', `${action.kind} as ${spec.stallCauses[action.cause]}`];
      case 'host':
        return ['control', 'host call'];
      case 'loop':
      case 'idle':
      case 'halt':
        return ['control', action.kind];
      default:
        return undefined;
    }
  };
  const effects = semantics.steps[opcode].flatMap(({ stage, phase, actions }) =>
    allActions(actions).flatMap((action): Event[] => {
      const effect = effectOf(action);
      return effect ? [{ row: effect[0], text: effect[1], stage, phase }] : [];
    }),
  );
  return [...reads.map((read) => access('reads', read)), ...writes.map((write) => access('writes', write)), ...effects];
}
