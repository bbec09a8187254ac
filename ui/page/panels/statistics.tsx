import type { VNode } from 'preact';
import { grouped } from '../format.js';
import type { Store } from '../store.js';
import { Bars } from './bars.js';

export function Statistics({ store: { view } }: { readonly store: Store }): VNode {
  if (!view || view.report.cycles === 0) return <p class="hint">Run the program to see where its cycles go.</p>;
  const { cycles, instructions, bundles, stalls, mnemonics, functions, counters = {}, caches = {} } = view.report;
  const { predictions, mispredictions = 0, pairs = 0 } = view.report;
  // A paired instruction has no cycle of its own.
  const issuing = bundles - pairs;
  const stalled = Object.values(stalls).reduce((sum, count) => sum + count, 0);
  const figures = [
    ['Bundles', grouped(bundles)],
    ['Stall cycles', grouped(stalled)],
    ['Parallelism', view.report.parallelism.toFixed(2)],
    ['Block length', view.report.averageBlockLength.toFixed(1)],
    ...(view.report.pairs === undefined ? [] : [['Pairs', grouped(pairs)]]),
  ];
  const uses = [
    ['issuing', issuing],
    ...Object.entries(stalls).map(([cause, count]) => [`${cause} stalls`, count] as const),
    ['filling or busy', cycles - issuing - stalled],
  ] as const;
  const byFunction = Object.entries(functions).map(([name, { cycles }]) => [name, cycles] as const);
  return (
    <div class="body statistics" tabIndex={0}>
      <dl class="figures">
        {figures.map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <div class="charts">
        <Bars title="Cycles by use" counts={uses} whole={cycles} colour={0} />
        <Bars title="Cycles by function" counts={byFunction} whole={cycles} colour={3} />
        {predictions !== undefined && (
          <Bars
            title="Predictions"
            counts={Object.entries({ right: predictions - mispredictions, wrong: mispredictions })}
            whole={predictions}
            colour={1}
          />
        )}
        {Object.entries(caches).map(([name, { hits, misses }]) => (
          <Bars title={name} counts={Object.entries({ hits, misses })} whole={hits + misses} colour={1} />
        ))}
        <Bars title="Counters" counts={Object.entries(counters)} colour={4} />
        <Bars title="Instructions by mnemonic" counts={Object.entries(mnemonics)} whole={instructions} colour={2} />
      </div>
    </div>
  );
}
