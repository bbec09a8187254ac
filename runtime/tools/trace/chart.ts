import type { Names } from './names.js';
import type { CyclePicture, InstructionPicture } from '../../engines/core/picture.js';
import type { TraceContext, TraceWriter } from './writer.js';

/** The characters that a page's cycles take together. */
const CHART_WIDTH = 80;
const LEAST_CYCLES = 8;
const LABEL_WIDTH = 38;
const FROZEN = '*';
const SQUASHED = 'x';

interface Row {
  readonly label: string;
  readonly cells: string[];
  readonly notes: Set<string>;
  done: boolean;
}

function cellWidth(stages: readonly string[]): number {
  return Math.max(...stages.map((stage) => stage.length)) + '() '.length;
}

export function cyclesPerPage(stages: readonly string[]): number {
  return Math.max(LEAST_CYCLES, Math.floor(CHART_WIDTH / cellWidth(stages)));
}

/** Consecutive cycles as a chart, with a row for each instruction. A stage in brackets is one that it stays in. */
export function formatChart(pictures: readonly CyclePicture[], stages: readonly string[], names: Names): string {
  const cellOf = ({ status, stage }: InstructionPicture): string =>
    status === 'squashed' ? SQUASHED : status === 'runs' ? stages[stage] : `(${stages[stage]})`;
  const rows = new Map<number, Row>();
  const freezes: string[] = [];
  const causes = new Set<string>();
  pictures.forEach(({ frozen, frozenBy, instructions }, column) => {
    if (frozen) {
      freezes[column] = FROZEN;
      causes.add(frozen);
      for (const [id, row] of rows) if (!row.done || id === frozenBy) row.cells[column] = FROZEN;
    }
    for (const picture of instructions) {
      const label = `${names.address(picture.pc)}  ${names.instruction(picture)}`;
      const row = rows.get(picture.id) ?? { label, cells: [], notes: new Set(), done: false };
      rows.set(picture.id, row);
      row.cells[column] = cellOf(picture);
      row.done = picture.retires || picture.faults || picture.status === 'squashed';
      // The outcome replaces the guess.
      if (picture.prediction?.wrong) row.notes.delete(names.guess({ target: picture.prediction.target }));
      for (const note of names.hazards(picture)) row.notes.add(note);
      if (picture.status === 'squashed') row.notes.add('squashed');
      if (picture.faults) row.notes.add('does not complete');
    }
  });

  const width = cellWidth(stages);
  const labelWidth = [...rows.values()].reduce((most, { label }) => Math.max(most, label.length), LABEL_WIDTH);
  const line = ({ label, cells, notes }: Omit<Row, 'done'>): string => {
    // The names line up, with or without brackets.
    const padded = pictures
      .map((_, i) => cells[i] ?? '')
      .map((cell) => (cell.startsWith('(') ? cell : ` ${cell}`).padEnd(width));
    return `${`${label.padEnd(labelWidth)} ${padded.join('')} ${[...notes].join('; ')}`.trimEnd()}\n`;
  };
  const first = pictures[0].cycle;
  const numbers = pictures.map(({ cycle }) => String(cycle % 10 ** Math.min(width - 2, 3)));
  return [
    { label: `cycles ${first} to ${pictures.at(-1)!.cycle}`, cells: numbers, notes: new Set<string>() },
    ...rows.values(),
    ...(causes.size > 0 ? [{ label: 'frozen', cells: freezes, notes: causes }] : []),
  ]
    .map(line)
    .join('');
}

/** The chart in pages, so that it does not drift off to the right. */
export function pipelineTrace({ simulator, names, write }: TraceContext): TraceWriter {
  const { stages } = simulator.machine.spec.pipeline;
  const length = cyclesPerPage(stages);
  const page: CyclePicture[] = [];
  const end = (): void => {
    if (page.length > 0) write(`${formatChart(page.splice(0), stages, names)}\n`);
  };
  return {
    cycle(picture): void {
      if (page.push(picture) === length) end();
    },
    end,
  };
}
