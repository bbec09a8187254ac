import type { VNode } from 'preact';
import type { Chart, MachineSummary } from '../../protocol.js';
import { classes, grouped, stageStyle } from '../format.js';
import type { Store } from '../store.js';
import { StageChart } from './chart.js';
import { cellsAt, remarksOn, shownCycle } from './cycles.js';

const NO_CYCLES: Chart = { first: 0, end: 0, rows: [], frozen: new Map() };

export function Pipeline({ store }: { readonly store: Store }): VNode {
  const machine = store.machine!;
  const chart = store.view?.chart ?? NO_CYCLES;
  const cycle = shownCycle(chart, store.inspected);
  const inspect = (wanted: number): void =>
    store.update({ inspected: Math.max(chart.first, Math.min(wanted, chart.end - 1)) });
  const report = store.view?.report;
  const isEmpty = chart.end === chart.first;
  return (
    <div class="pipeline">
      <Stages machine={machine} chart={chart} cycle={cycle} />
      {!isEmpty ? (
        <StageChart machine={machine} chart={chart} cycle={cycle} onInspect={inspect} />
      ) : store.view?.status === 'running' ? (
        <p class="hint">
          <span>
            Running at full speed. <kbd>F8</kbd> pauses and shows the last cycles.
          </span>
        </p>
      ) : (
        <p class="hint">
          <span>
            <kbd>F7</kbd> steps a cycle and <kbd>F8</kbd> runs. Click a line number to set a breakpoint.
          </span>
        </p>
      )}
      <div class="chart-footer">
        <input
          type="range"
          aria-label="Cycle shown"
          disabled={isEmpty}
          min={chart.first + 1}
          max={Math.max(chart.end, chart.first + 1)}
          value={cycle + 1}
          onInput={({ currentTarget }) => inspect(currentTarget.valueAsNumber - 1)}
        />
        <span class="shown-cycle">{isEmpty ? '' : `cycle ${grouped(cycle + 1)}`}</span>
        <ul class="legend">
          {machine.pipeline.kind === 'interlocked' && (
            <>
              <li class="forward">forwarding</li>
              <li class="stall">stall</li>
              <li class="squash">squashed</li>
            </>
          )}
          {report?.pairs !== undefined && <li class="paired">paired</li>}
          {report?.predictions !== undefined && (
            <>
              <li class="predicted">predicted</li>
              <li class="mispredicted">mispredicted</li>
            </>
          )}
          <li class="frozen">whole pipeline stalled</li>
        </ul>
      </div>
    </div>
  );
}

/** What each stage does in one cycle. */
function Stages({ machine, chart, cycle }: { machine: MachineSummary; chart: Chart; cycle: number }): VNode {
  const cells = cellsAt(chart, cycle);
  return (
    <ol class={classes('stages', (machine.pipeline.issueWidth ?? 1) > 1 && 'wide')} aria-label="Stages">
      {machine.pipeline.stages.map((name, stage) => {
        const own = cells.filter(({ cell }) => cell.stage === stage);
        return (
          <li class={classes(own.length === 0 && 'empty')} style={stageStyle(stage)} aria-label={name}>
            <h3>{name}</h3>
            <div class="occupants">
              {own.map(({ row, cell }) => (
                <div>
                  <code class={classes(cell.status === 'squashed' && 'struck')} title={row.text}>
                    {row.text}
                  </code>
                  {remarksOn(machine, chart, row, cell).map(({ kind, text }) => (
                    <span class={`remark ${kind}`} title={text}>
                      {text}
                    </span>
                  ))}
                </div>
              ))}
              {own.length === 0 && chart.end > chart.first && <span class="muted">empty</span>}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
