import { packagePath } from '../../runtime/node/package-path.js';
import { time, type Cyclesmith, type Settings } from './measure.js';
import { repeated, type Table } from './tables.js';

/** Runs this short vary too much for the usual number of repeats. */
const REPEATS = 21;

export function measureStartUp({ ours, against }: Settings): Table {
  const start = ({ node, cli }: Cyclesmith): number =>
    time([node, cli, 'run', 'rv32', packagePath('scripts/bench/tiny.s')]).seconds;
  const figures = repeated(REPEATS, () => {
    const [seconds, other, bare] = [start(ours), against && start(against), time([ours.node, '-e', '0']).seconds];
    return {
      'wall ms': 1000 * seconds,
      'node -e 0 ms': 1000 * bare,
      '÷ node -e 0': seconds / bare,
      ...(other && { 'other ms': 1000 * other, '÷ other': seconds / other }),
    };
  });
  return { title: 'start-up', rows: { 'two instructions': figures } };
}
