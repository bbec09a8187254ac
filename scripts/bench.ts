// Times whole runs of C programs side by side with QEMU and with the same C built for this computer.
import { existsSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { UsageError, type Invocation } from '../cli/command.js';
import { print } from '../cli/output.js';
import { InputError } from '../runtime/base/diagnostic.js';
import { packagePath } from '../runtime/node/package-path.js';
import { build, buildFor } from './bench/build.js';
import { PROGRAMS, type Program } from './bench/catalogue.js';
import { CLIFFS, measureCliffs, type Cliff } from './bench/cliffs.js';
import { measureCosts } from './bench/costs.js';
import { measureInterpreters } from './bench/interpreters.js';
import { familiesOf, type Family } from './bench/machines.js';
import { time, type Settings } from './bench/measure.js';
import { measureStartUp } from './bench/start-up.js';
import { formatTable, type Table } from './bench/tables.js';
import { HOST, TARGETS } from './bench/targets.js';
import { measureStatistics, measureTrace, measureWatching } from './bench/watching.js';
import { measurePrograms } from './bench/whole-runs.js';
import { chosen, isOnPath, needTools, runScript } from './support/script.js';

const PROGRAM_PARTS = ['programs', 'interpreters', 'stats', 'trace', 'costs', 'watching'];
const PARTS = [...PROGRAM_PARTS, 'cliffs', 'start-up'];
const COMPARING_PARTS = ['programs', 'interpreters', 'start-up'];
const JSON_FORMAT = 1;

/** What to measure. What no chosen part needs is left out. */
interface Plan {
  readonly parts: readonly string[];
  readonly families: readonly Family[];
  readonly programs: readonly Program[];
  readonly cliffs: readonly Cliff[];
}

runScript('bench', {
  summary: 'Time C programs against QEMU and the host. What follows `--` goes to `cyclesmith run`.',
  operands: [],
  takesGuestArguments: true,
  options: {
    machines: {
      help: 'Default rv32,mips32, and c62x if its compiler is on the path. Any other, or NAME:PARAMETER=VALUE, is timed against the one whose programs it runs.',
      value: 'NAME,…',
    },
    programs: { help: 'Names, or `long`, `short`, `tuned` and `held-out`, which narrow each other.', value: 'NAME,…' },
    cliffs: { help: 'The cases of the part `cliffs`. Default all.', value: 'NAME,…' },
    parts: { help: `Default ${PARTS.join(',')}.`, value: 'NAME,…' },
    size: { help: 'How much of each program to run. Default 100.', value: 'PERCENT' },
    repeats: { help: 'Default 3.', value: 'N' },
    node: { help: 'The Node that runs cyclesmith. Default this one.', value: 'PATH' },
    against: { help: `Also run another built checkout, in ${COMPARING_PARTS.join(',')}.`, value: 'CHECKOUT' },
    json: { help: 'Also write the tables there.', value: 'FILE' },
    'build-only': { help: "Build what the parts need, and print the guest programs' paths." },
  },
  run,
});

function run(invocation: Invocation): number {
  const plan = planOf(invocation);
  const settings = settingsOf(invocation);
  const files = buildAll(plan, settings.size);
  if (invocation.has('build-only')) {
    for (const file of files) print(`${file}\n`);
    return 0;
  }

  const { ours, against, size, repeats } = settings;
  const computer = `${cpus()[0].model}, ${cpus().length} cores`;
  const node = time([ours.node, '--version']).output.trim();
  const results = { format: JSON_FORMAT, computer, node, size, repeats, other: against?.cli, tables: [] as Table[] };
  const json = invocation.text('json');
  if (json) save(json, results);
  print(`${computer}, Node ${node}\nWhole processes; medians of ${repeats}; geometric means.\n`);
  if (against) print(`The other is ${against.cli}.\n`);
  for (const table of measure(plan, settings)) {
    print(`\n${formatTable(table)}`);
    results.tables.push(table);
    if (json) save(json, results);
  }
  return 0;
}

function planOf(invocation: Invocation): Plan {
  const parts = chosen(invocation, 'parts', PARTS) ?? (invocation.has('against') ? COMPARING_PARTS : PARTS);
  const available = Object.keys(TARGETS).filter((name) => TARGETS[name].qemu ?? isOnPath(TARGETS[name].compiler));
  const families = familiesOf(chosen(invocation, 'machines') ?? available);
  const cliffNames = CLIFFS.map(({ name }) => name);
  const cliffs = chosen(invocation, 'cliffs', cliffNames) ?? cliffNames;
  const programs = choosePrograms(invocation);
  const programParts = parts.filter((part) => PROGRAM_PARTS.includes(part));
  return {
    parts,
    families: programParts.length > 0 ? families : [],
    programs: programParts.every((part) => part === 'trace' || part === 'costs') ? [programs[0]] : programs,
    cliffs: parts.includes('cliffs') ? CLIFFS.filter(({ name }) => cliffs.includes(name)) : [],
  };
}

function choosePrograms(invocation: Invocation): readonly Program[] {
  const [sets, uses] = [
    ['long', 'short'],
    ['tuned', 'held-out'],
  ];
  const names = chosen(invocation, 'programs', [...sets, ...uses, ...PROGRAMS.map(({ name }) => name)]);
  if (!names) return PROGRAMS;
  const namesAny = (groups: string[]): boolean => groups.some((group) => names.includes(group));
  const inGroups = ({ set, heldOut }: Program): boolean =>
    namesAny([...sets, ...uses]) &&
    (!namesAny(sets) || names.includes(set)) &&
    (!namesAny(uses) || names.includes(heldOut ? 'held-out' : 'tuned'));
  return PROGRAMS.filter((program) => names.includes(program.name) || inGroups(program));
}

function settingsOf(invocation: Invocation): Settings {
  const node = invocation.text('node') ?? process.execPath;
  const checkout = invocation.text('against');
  const against = checkout === undefined ? undefined : { node, cli: resolve(checkout, 'bin/cyclesmith.js') };
  if (against && !existsSync(against.cli))
    throw new UsageError(`--against takes a checkout, and ${against.cli} is missing`);
  return {
    ours: { node, cli: packagePath('bin/cyclesmith.js') },
    against,
    size: (invocation.integer('size', 1, 10_000) ?? 100) / 100,
    repeats: invocation.integer('repeats', 1) ?? 3,
    options: invocation.guestArguments,
  };
}

/** Builds before anything is timed, so that a missing tool shows at once. Gives the guests' files. */
function buildAll({ parts, families, programs, cliffs }: Plan, size: number): string[] {
  const withHost = parts.includes('programs');
  if (withHost) needTools(HOST.tools);
  for (const { target } of families) needTools(target.tools);
  for (const { target } of cliffs) if (target) needTools(TARGETS[target].tools);
  const files = families.flatMap(({ target }) =>
    programs.map((program) => {
      const { file, rounds } = buildFor(target, program, size);
      if (withHost) build(HOST, program, rounds);
      return file;
    }),
  );
  return [...new Set([...files, ...cliffs.flatMap(({ prepare }) => [prepare(false).file, prepare(true).file])])];
}

function* measure({ parts, families, programs, cliffs }: Plan, settings: Settings): Generator<Table> {
  for (const family of families) {
    const { target } = family;
    if (parts.includes('programs')) yield* measurePrograms(family, programs, settings);
    if (!family.withItself || !target.qemu) continue;
    if (parts.includes('interpreters')) yield* measureInterpreters(target, programs, settings);
    if (parts.includes('stats')) yield* measureStatistics(target, programs, settings);
    if (parts.includes('trace')) yield measureTrace(target, programs[0], settings);
    if (parts.includes('costs')) yield measureCosts(target, programs[0], settings);
    if (parts.includes('watching')) yield* measureWatching(target, programs, settings);
  }
  if (parts.includes('cliffs')) yield measureCliffs(cliffs, settings);
  if (parts.includes('start-up')) yield measureStartUp(settings);
}

function save(file: string, results: object): void {
  try {
    writeFileSync(file, `${JSON.stringify(results, null, 2)}\n`);
  } catch (error) {
    throw InputError.of(`cannot write ${file}: ${(error as Error).message}`);
  }
}
