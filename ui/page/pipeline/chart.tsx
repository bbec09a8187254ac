import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Cell, Chart, MachineSummary, Row } from '../../protocol.js';
import { classes, grouped, stageStyle } from '../format.js';
import { remarksOn } from './cycles.js';

/** In pixels. The arrows are drawn over the table, so both go by these. */
const ROW_HEIGHT = 21;
const LEAST_COLUMN_WIDTH = 36;
const CHARACTER_WIDTH = 7;
const LABELS = { share: 0.42, most: 260 };
const HEADING_DIGITS = 4;

interface Props {
  readonly machine: MachineSummary;
  readonly chart: Chart;
  /** The one that is highlighted. */
  readonly cycle: number;
  readonly onInspect: (cycle: number) => void;
}

/** Instructions down, cycles across: as many cycles as fit, around the highlighted one. */
export function StageChart({ machine, chart, cycle, onInspect }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width));
    setWidth(frame.current!.clientWidth);
    observer.observe(frame.current!);
    return () => observer.disconnect();
  }, []);

  const { stages } = machine.pipeline;
  const columnWidth = Math.max(LEAST_COLUMN_WIDTH, ...stages.map((name) => (name.length + 2) * CHARACTER_WIDTH));
  const labelWidth = Math.round(Math.min(width * LABELS.share, LABELS.most));
  const count = Math.max(Math.floor((width - labelWidth) / columnWidth), 1);
  // The window moves only when the highlighted cycle would leave it, or it would show fewer cycles than it can.
  const start = useRef(0);
  const left = (start.current = Math.max(
    Math.min(start.current, cycle, chart.end - count),
    cycle - count + 1,
    chart.first,
  ));
  const columns = Array.from({ length: count }, (_, i) => left + i);
  const rows = chart.rows.filter(({ cells }) => cells[0].cycle < left + count && cells.at(-1)!.cycle >= left);

  useLayoutEffect(() => {
    const element = frame.current!;
    const bottom = (rows.findLastIndex(({ cells }) => cells[0].cycle <= cycle) + 2) * ROW_HEIGHT + 4;
    const top = rows.findIndex(({ cells }) => cells.at(-1)!.cycle >= cycle) * ROW_HEIGHT;
    element.scrollTop = Math.max(Math.min(element.scrollTop, top), bottom - element.clientHeight);
  }, [chart, cycle, width]);

  const digits = Math.max(4, ...rows.map(({ pc }) => pc.toString(16).length));
  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -count, PageDown: count, Home: -Infinity, End: Infinity };
    if (!(event.key in steps)) return;
    event.preventDefault();
    onInspect(cycle + steps[event.key as keyof typeof steps]);
  };
  const columnClass = (column: number): string =>
    classes(column === cycle && 'shown', column < chart.end && chart.frozen.has(column) && 'frozen');
  const cellOf = (row: Row, cell: Cell | undefined): VNode | undefined =>
    cell && (
      <span
        class={classes(
          'stage',
          cell.status,
          cell.paired && 'paired',
          cell.prediction && (cell.prediction.wrong ? 'mispredicted' : 'predicted'),
        )}
        style={stageStyle(cell.stage)}
        title={remarksOn(machine, chart, row, cell)
          .map(({ text }) => text)
          .join('\n')}
      >
        {stages[cell.stage]}
      </span>
    );

  return (
    <div class="chart" ref={frame} tabIndex={0} role="group" aria-label="Stages by cycle" onKeyDown={onKeyDown}>
      <table style={`width: ${labelWidth + count * columnWidth}px; --row: ${ROW_HEIGHT}px; --address: ${digits}ch`}>
        <thead>
          <tr>
            <th style={`width: ${labelWidth}px`}>Instruction</th>
            {columns.map((column) => (
              <th class={columnClass(column)} title={titleOf(chart, column)} onClick={() => onInspect(column)}>
                {column < chart.end && headingOf(column + 1)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id} class={classes(row.fate, row.parallel && 'parallel')}>
              <th scope="row" title={`0x${row.pc.toString(16)}  ${row.text}`}>
                <span class="address">{row.parallel ? '||' : row.pc.toString(16).padStart(digits, '0')}</span>
                <code>{row.text}</code>
              </th>
              {columns.map((column) => (
                <td class={columnClass(column)} onClick={() => onInspect(column)}>
                  {cellOf(
                    row,
                    row.cells.find((cell) => cell.cycle === column),
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Arrows rows={rows} columns={columns} labelWidth={labelWidth} columnWidth={columnWidth} />
    </div>
  );
}

function headingOf(number: number): string {
  const digits = String(number);
  return digits.length > HEADING_DIGITS ? `…${digits.slice(1 - HEADING_DIGITS)}` : digits;
}

function titleOf({ frozen }: Chart, cycle: number): string {
  return `cycle ${grouped(cycle + 1)}${frozen.has(cycle) ? `: ${frozen.get(cycle)}` : ''}`;
}

interface Geometry {
  readonly rows: readonly Row[];
  readonly columns: readonly number[];
  readonly labelWidth: number;
  readonly columnWidth: number;
}

/** Each forwarded value goes from the latch that holds it at the start of a cycle to the stage that takes it. */
function Arrows({ rows, columns, labelWidth, columnWidth }: Geometry): VNode {
  const middleOf = (index: number): number => (index + 1.5) * ROW_HEIGHT;
  const paths = rows.flatMap(({ cells }, to) =>
    cells.flatMap(({ cycle, forwarded }) =>
      forwarded.flatMap(({ id }) => {
        const from = rows.findIndex((row) => row.id === id);
        if (from < 0 || !columns.includes(cycle)) return [];
        const x = labelWidth + (cycle - columns[0]) * columnWidth;
        const [top, bottom] = [middleOf(from), middleOf(to)];
        return [`M${x - 5} ${top}h2q3 0 3 3V${bottom - 3}q0 3 3 3h3M${x + 3.5} ${bottom - 3}l3 3l-3 3`];
      }),
    ),
  );
  return (
    <svg
      class="arrows"
      width={labelWidth + columns.length * columnWidth}
      height={(rows.length + 1) * ROW_HEIGHT}
      aria-hidden="true"
    >
      {paths.map((d) => (
        <path d={d} />
      ))}
    </svg>
  );
}
