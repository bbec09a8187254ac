// What it costs to look inside a run: the parts `stats`, `trace` and `watching`.
import { join } from 'node:path';
import { buildFor } from './build.js';
import type { Program } from './catalogue.js';
import { inScratch, simulate, time, type Settings } from './measure.js';
import { repeated, tablesBySet, type Figures, type Table } from './tables.js';
import type { Target } from './targets.js';

const CACHES = ['--icache', '16k:2:32:10', '--dcache', '16k:2:32:10'];
/** The breakpoint is on the first instruction, so it is never met again. */
const UNMET_BREAKPOINT = 'break pc\ncontinue\ncontinue\n';
const TRACED_CYCLES = 2_000_000;

function forEachProgram(
  part: string,
  target: Target,
  programs: readonly Program[],
  { size, repeats }: Settings,
  measure: (file: string) => Figures,
): Table[] {
  return tablesBySet(
    `${target.name}, ${part}`,
    programs.map((program, i) => {
      const { file } = buildFor(target, program, size);
      // The first run of each kind generates the machine and caches our bytecode.
      if (i === 0) measure(file);
      return [program, repeated(repeats, () => measure(file))];
    }),
  );
}

export function measureStatistics(target: Target, programs: readonly Program[], settings: Settings): Table[] {
  const { ours } = settings;
  return forEachProgram('stats', target, programs, settings, (file) => {
    const on = simulate(ours, { machine: target.name, file, options: ['--stats'] });
    const off = time([ours.node, ours.cli, 'run', target.name, file, '--no-cache']);
    return {
      '--stats and --report on ÷ off': on.seconds / off.seconds,
      'CPU, on ÷ off': on.cpuSeconds / off.cpuSeconds,
    };
  });
}

/** The four kinds of run take turns, so that a change in the computer's load meets them all. */
export function measureWatching(target: Target, programs: readonly Program[], settings: Settings): Table[] {
  const { node, cli } = settings.ours;
  return forEachProgram('watching', target, programs, settings, (file) => {
    const run = (...options: string[]): number => time([node, cli, 'run', target.name, file, ...options]).seconds;
    const debug = (commands: string): number =>
      time(['sh', '-c', 'printf %s "$0" | "$@"', commands, node, cli, 'debug', target.name, file]).seconds;
    const [plain, cached, debugged, armed] = [run(), run(...CACHES), debug('continue\n'), debug(UNMET_BREAKPOINT)];
    return {
      'breakpoint never hit ÷ none': armed / debugged,
      'debug ÷ run': debugged / plain,
      'both caches ÷ none': cached / plain,
    };
  });
}

/** A trace costs much the same for any instruction, so the start of one program is enough. */
export function measureTrace(target: Target, program: Program, { ours, size, repeats }: Settings): Table {
  const { file } = buildFor(target, program, size);
  const figures = inScratch((folder) =>
    repeated(repeats, () => {
      const options = ['--trace', `text:${join(folder, 'trace.txt')}`];
      const run = simulate(ours, { machine: target.name, file, options, maxCycles: TRACED_CYCLES * size });
      const millions = run.report.instructions / 1e6;
      return {
        'M instr': millions,
        'wall s': run.seconds,
        'CPU s': run.cpuSeconds,
        'M instr/s': millions / run.seconds,
      };
    }),
  );
  return { title: `${target.name}, text trace`, rows: { [program.name]: figures } };
}
