// What every part of the benchmark gives: tables of figures, which are printed or written as JSON.
import { table } from '../../runtime/tools/text/statistics.js';
import type { Program } from './catalogue.js';
import { geometricMean, median } from './measure.js';

/** By the heading of their column. */
export type Figures = Readonly<Record<string, number>>;

export interface Table {
  readonly title: string;
  readonly rows: Readonly<Record<string, Figures>>;
}

export type Measured = readonly [program: Program, figures: Figures];

function byColumn(rows: readonly Figures[], reduce: (values: number[]) => number, only = /./): Figures {
  const columns = Object.keys(rows[0]).filter((column) => only.test(column));
  return Object.fromEntries(columns.map((column) => [column, reduce(rows.map((row) => row[column]))]));
}

export function medians(turns: readonly Figures[]): Figures {
  return byColumn(turns, median);
}

export function repeated(repeats: number, measure: (turn: number) => Figures): Figures {
  return medians(Array.from({ length: repeats }, (_, turn) => measure(turn)));
}

/** A table for each set of programs, with the means and the worst of each ratio. */
export function tablesBySet(title: string, measured: readonly Measured[]): Table[] {
  const figuresOf = (group: readonly Measured[]): Figures[] => group.map(([, figures]) => figures);
  const mean = (name: string, group: readonly Measured[]): [string, Figures][] =>
    group.length > 0 ? [[`mean, ${name}`, byColumn(figuresOf(group), geometricMean, /÷|MHz/)]] : [];
  const lines = (group: readonly Measured[]): [string, Figures][] => group.map(([{ name }, row]) => [name, row]);
  return [...new Set(measured.map(([{ set }]) => set))].map((set) => {
    const all = measured.filter(([program]) => program.set === set);
    const [tuned, heldOut] = [all.filter(([{ heldOut }]) => !heldOut), all.filter(([{ heldOut }]) => heldOut)];
    const rows = Object.fromEntries([
      ...lines(tuned),
      ...mean('tuned on', tuned),
      ...lines(heldOut),
      ...mean('held out', heldOut),
      ...mean('all', tuned.length > 0 && heldOut.length > 0 ? all : []),
      ['worst', byColumn(figuresOf(all), (values) => Math.max(...values), /÷/)],
    ]);
    return { title: `${title}, ${set}`, rows };
  });
}

export function formatTable({ title, rows }: Table): string {
  const columns = [...new Set(Object.values(rows).flatMap((figures) => Object.keys(figures)))];
  const cell = (column: string, value: number | undefined): string => {
    if (value === undefined) return '';
    if (!Number.isFinite(value)) return '-';
    return value.toFixed(column.includes('%') ? 1 : value >= 100 ? 0 : value >= 10 ? 1 : 2);
  };
  return table([
    [title, ...columns],
    ...Object.entries(rows).map(([name, figures]) => [name, ...columns.map((column) => cell(column, figures[column]))]),
  ]);
}
