// Wait states, units and the branch predictor.
import type { CheckedMachine } from '../check/check-machine.js';
import type { Description } from '../description/model.js';
import { childNamed, childrenNamed } from '../description/read.js';
import { typeName } from '../semantics/range.js';
import { type Block, code, joined, paragraph, paragraphsOf, remarkOf, table } from './document.js';
import { linesOf } from './fragments.js';

function hex(value: number): string {
  return value > 9 ? `0x${value.toString(16)}` : String(value);
}

export function waitStateBlocks({ spec }: Description): Block[] {
  const rows = spec.memories.flatMap(({ name, waitStates = [] }) =>
    waitStates.map(({ first, last, fetch, load, store, cause }) => [
      code(name),
      [code(hex(first)), ' to ', code(hex(last))],
      ...[fetch, load, store].map(String),
      code(spec.stallCauses[cause]),
    ]),
  );
  return [
    ...paragraph(rows.length > 0 && 'An access that starts at one of these addresses takes extra cycles.'),
    ...table(['memory', 'addresses', 'fetch', 'load', 'store', 'stalling as'], rows),
  ];
}

export function unitBlocks({ root, spec: { units = [], stallCauses } }: Description): Block[] {
  const elements = childrenNamed(root, 'unit');
  const rows = units.map(({ name, count, cause }, index) => [
    code(name),
    String(count),
    code(stallCauses[cause]),
    remarkOf(elements[index]),
  ]);
  return [
    ...paragraph(rows.length > 0 && 'An instruction waits until one of each unit that it uses is free.'),
    ...table(['unit', 'how many', 'stalling as', 'notes'], rows),
  ];
}

export function predictorBlocks({ description: { root, spec }, predictor }: CheckedMachine): Block[] {
  if (!predictor) return [];
  const { tables, predict, updates } = predictor.source;
  const rows = tables.map(({ name, type, entries, reset }) => [
    code(name),
    code(typeName(type)),
    String(entries ?? 1),
    code(hex(reset)),
  ]);
  const learning = updates.flatMap(({ code: text, patterns }): Block[] => {
    const lines = linesOf(text);
    const subject = patterns ? joined(patterns.map(({ value }) => code(value))) : 'each branch and jump';
    return lines.length > 0 ? [...paragraph('It learns from ', subject, ':'), { listing: lines.join('\n') }] : [];
  });
  const stage = code(spec.pipeline.stages[predictor.spec.stage]);
  return [
    ...paragraphsOf(childNamed(root, 'predictor')),
    ...table(['table', 'type', 'entries', 'starts as'], rows),
    ...paragraph('It guesses by assigning ', code('pc'), ', and fetching follows once the branch leaves ', stage, ':'),
    { listing: linesOf(predict).join('\n') },
    ...learning,
  ];
}
