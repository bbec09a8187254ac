// What it costs to look inside a run.
import { table } from '../../runtime/tools/text/statistics.js';
import { CLI, geometricMean, median, time } from './measure.js';
import type { Row } from './rows.js';
import type { Target } from './targets.js';

const CACHES = ['--icache', '16k:2:32:10', '--dcache', '16k:2:32:10'];
/** The breakpoint is on the first instruction, so it is never met again. */
const UNMET_BREAKPOINT = 'break pc\ncontinue\ncontinue\n';

/** The four kinds of run take turns, so that a change in the computer's load meets them all. */
export function formatWatching({ name }: Target, rows: readonly Row[], repeats: number): string {
  const ratiosOf = ({ file }: Row): number[] => {
    const run = (...options: string[]): number => time([process.execPath, CLI, 'run', name, file, ...options]).seconds;
    const debug = (commands: string): number =>
      time(['sh', '-c', 'printf %s "$0" | "$@"', commands, process.execPath, CLI, 'debug', name, file]).seconds;
    const turns = Array.from({ length: repeats }, () => {
      const [plain, cached, debugged, armed] = [run(), run(...CACHES), debug('continue\n'), debug(UNMET_BREAKPOINT)];
      return [armed / debugged, debugged / plain, cached / plain];
    });
    return turns[0].map((_, column) => median(turns.map((turn) => turn[column])));
  };
  const ratios = rows.map(ratiosOf);
  const means = ratios[0].map((_, column) => geometricMean(ratios.map((row) => row[column])));
  const line = (title: string, values: number[]): string[] => [title, ...values.map((value) => value.toFixed(2))];
  return table([
    [name, 'breakpoint never hit ÷ none', 'debug ÷ run', 'both caches ÷ none'],
    ...rows.map(({ program }, i) => line(program.name, ratios[i])),
    line('mean', means),
  ]);
}
