// Times whole runs of C programs side by side with QEMU and with the same C built for this computer.
import { cpus } from 'node:os';
import type { Invocation } from '../cli/command.js';
import { print } from '../cli/output.js';
import { table } from '../runtime/tools/text/statistics.js';
import { packagePath } from '../runtime/node/package-path.js';
import { PROGRAMS, type Program } from './bench/catalogue.js';
import { formatCosts } from './bench/costs.js';
import { CLI, median, time } from './bench/measure.js';
import { buildFor, formatInterpreters, formatRows, measureRow } from './bench/rows.js';
import { HOST, TARGETS } from './bench/targets.js';
import { formatWatching } from './bench/watching.js';
import { Progress } from './support/progress.js';
import { chosen, isOnPath, needTools, runScript } from './support/script.js';

const PARTS = ['programs', 'interpreters', 'costs', 'watching', 'start-up'];
const START_UP_REPEATS = 21;

runScript('bench', {
  summary: 'Time C programs against QEMU and the host. What follows `--` goes to `cyclesmith run`.',
  operands: [],
  takesGuestArguments: true,
  options: {
    machines: { help: 'Default rv32,mips32, and c62x if its compiler is on the path.', value: 'NAME,…' },
    programs: { help: '`tuned`, `held-out` or names. Default all.', value: 'NAME,…' },
    parts: { help: `Default ${PARTS.join(',')}.`, value: 'NAME,…' },
    size: { help: 'How much of each program to run. Default 100.', value: 'PERCENT' },
    repeats: { help: 'Default 3.', value: 'N' },
    'build-only': { help: 'Build the programs and print their paths.' },
  },
  run,
});

function run(invocation: Invocation): number {
  const available = Object.keys(TARGETS).filter((name) => TARGETS[name].qemu ?? isOnPath(TARGETS[name].compiler));
  const targets = (chosen(invocation, 'machines', Object.keys(TARGETS)) ?? available).map((name) => TARGETS[name]);
  const programs = choosePrograms(invocation);
  const parts = chosen(invocation, 'parts', PARTS) ?? PARTS;
  const size = (invocation.integer('size', 1, 10_000) ?? 100) / 100;
  const settings = { size, repeats: invocation.integer('repeats', 1) ?? 3, options: invocation.guestArguments };
  const needsPrograms = parts.some((part) => part !== 'start-up');
  if (needsPrograms) for (const { tools } of [HOST, ...targets]) needTools(tools);
  if (invocation.has('build-only')) {
    for (const target of targets) for (const program of programs) print(`${buildFor(target, program, size).file}\n`);
    return 0;
  }

  print(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
  print(`Whole processes; medians of ${settings.repeats}; geometric means.\n`);
  for (const target of needsPrograms ? targets : []) {
    const progress = new Progress(target.name, programs.length);
    const rows = programs.map((program) => {
      const row = measureRow(target, program, settings);
      progress.advance(`${program.name} ${(row.overQemu ?? row.overHost).toFixed(2)}`);
      return row;
    });
    if (parts.includes('programs')) print(`\n${formatRows(target, rows)}`);
    if (parts.includes('interpreters') && target.qemu) print(`\n${formatInterpreters(target, rows)}`);
    if (parts.includes('costs') && target.qemu) print(`\n${formatCosts(target, rows, settings.repeats)}`);
    if (parts.includes('watching') && target.qemu) print(`\n${formatWatching(target, rows, settings.repeats)}`);
  }
  if (parts.includes('start-up')) print(`\n${formatStartUp()}`);
  return 0;
}

function choosePrograms(invocation: Invocation): readonly Program[] {
  const names = chosen(invocation, 'programs', ['tuned', 'held-out', ...PROGRAMS.map(({ name }) => name)]);
  return PROGRAMS.filter(
    ({ name, heldOut }) => !names || [name, heldOut ? 'held-out' : 'tuned'].some((n) => names.includes(n)),
  );
}

function formatStartUp(): string {
  const turns = Array.from({ length: START_UP_REPEATS }, () => ({
    ours: time([process.execPath, CLI, 'run', 'rv32', packagePath('scripts/bench/tiny.s')]).seconds,
    node: time([process.execPath, '-e', '0']).seconds,
  }));
  const [ours, node] = [median(turns.map((turn) => turn.ours)), median(turns.map((turn) => turn.node))];
  return table([
    ['start-up', 'ours ms', 'node -e 0 ms', 'ratio'],
    ['two instructions', (1000 * ours).toFixed(0), (1000 * node).toFixed(0), (ours / node).toFixed(2)],
  ]);
}
