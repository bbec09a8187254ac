// node test/released/pin.mjs CHECKOUT: records what the release that is built in CHECKOUT does. See README.md.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix, resolve } from 'node:path';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { CACHES, finish, INPUTS, runCommands, SMALL_MACHINES, start } from './cases.mjs';

if (process.argv.length !== 3) throw new Error('usage: node test/released/pin.mjs CHECKOUT');
const checkout = resolve(process.argv[2]);
const library = pathToFileURL(join(checkout, 'dist/index.js')).href;
const api = await import(library);
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const pins = join(INPUTS, '..', version);
const scratch = mkdtempSync(join(tmpdir(), 'cyclesmith-pin-'));

/** The example whose snapshots are kept for each bundled machine, and parameters that are not its defaults. */
const BUNDLED = {
  6502: ['fibonacci', { cStack: 2 }],
  c62x: ['dot-product'],
  evp: ['fir', { vectorBits: 128 }],
  mips32: ['newton', { endian: 'big', divCycles: 7, fpDivCycles: 11 }],
  rv32: ['hazards', { forwarding: 'off', mulCycles: 4 }],
  stack: ['fib'],
  xdsp: ['fir', { bufferSlots: 5 }],
};

/** The kinds of unfinished work. A run keeps the first snapshot that shows each. */
const WORK = {
  jump: ({ jumps }) => jumps.length > 0,
  'jump in flight': ({ pipeline }) => pipeline.flights.some(({ jumps }) => jumps.length > 0),
  freeze: ({ freezes }) => freezes.length > 0,
  idle: ({ idle }) => idle > 0,
  loop: ({ loops, loopTurns }) => loops.length > 0 && loopTurns > 0,
  buffer: ({ buffer, cycles }) => buffer && cycles > 20,
  caches: ({ caches }) => caches.every((cache) => cache?.counts[1] > 1),
  call: ({ calls, cycles }) => calls && cycles > 60,
  temporary: ({ pipeline }) => pipeline.flights.some(({ temporaries }) => temporaries.some(Boolean)),
  'wide temporary': (run) => hasTemporary(run, 'b'),
  'vector temporary': (run) => hasTemporary(run, 'v'),
  write: ({ pipeline }) => pipeline.flights.some(({ writes }) => writes.length > 0),
  stall: ({ pipeline }) => pipeline.flights.some(({ stalls }) => stalls.length > 0),
  latency: ({ scoreboard, tick }) => Math.max(...scoreboard) > 2 * (tick + 4),
  hold: (run, before) =>
    before.length > 3 && before.slice(-3).every((it) => it.freezes.length === 0 && youngest(it) === youngest(run)),
  'overwritten code': ({ counts }) => counts.some(([site]) => typeof site === 'object'),
  ending: ({ pipeline }) => pipeline.exposed?.ending ?? pipeline.flights.some(({ ending }) => ending),
};
const CYCLES_SEARCHED = 400;
const hasTemporary = (run, kind) =>
  run.pipeline.flights.some((it) => it.temporaries.some((text) => text?.[0] === kind));
const youngest = ({ pipeline }) => (pipeline.interlocked ? pipeline.flights.at(-1)?.site : NaN);

const sources = {};
function read(file) {
  const path = file.startsWith('examples/') ? join(checkout, file) : join(INPUTS, file);
  return existsSync(path) ? (sources[file] = readFileSync(path, 'latin1')) : undefined;
}

function load({ machine, parameters }) {
  if (machine !== 'custom.xml')
    return api.loadMachine(machine in BUNDLED ? machine : join(INPUTS, machine), { parameters });
  // Its includes must be the release's own.
  const text = readFileSync(join(INPUTS, machine), 'utf8').replaceAll('../../../', `${checkout}/`);
  writeFileSync(join(scratch, machine), text);
  return api.loadMachine(join(scratch, machine));
}

function withResult(run) {
  return { ...run, result: finish(start(api, load(run), run, read, { engine: 'interp' }), run) };
}

function withSnapshots(run) {
  const machine = load(run);
  const take = (engine, keeps) => {
    const { simulator, io } = start(api, machine, run, read, engine);
    keeps(simulator, () => ({ snapshot: simulator.save(), printed: io.text().length }));
    simulator.dispose();
  };
  const pinned = withResult(run);
  const snapshots = [];
  take({ engine: 'interp' }, (simulator, save) => {
    const [before, wanted] = [[], new Set(Object.keys(WORK))];
    while (simulator.cycles < CYCLES_SEARCHED && simulator.run(1) === 'limit') {
      const saved = save();
      const shows = [...wanted].filter((work) => WORK[work](saved.snapshot, before) && wanted.delete(work));
      if (shows.length > 0) snapshots.push({ shows, ...saved });
      before.push(saved.snapshot);
    }
  });
  take({ translate: 'first' }, (simulator, save) => {
    simulator.run(pinned.result.report.cycles >> 1);
    snapshots.push({ shows: ['compiled code'], ...save() });
  });
  return { ...pinned, fingerprint: machine.fingerprint, snapshots };
}

function reportRuns() {
  const filesIn = (machine) => readdirSync(join(checkout, 'examples', machine)).sort();
  return Object.keys(BUNDLED).flatMap((machine) =>
    filesIn(machine)
      // check.s is only ever included.
      .filter((file) => file.endsWith('.s') && file !== 'check.s')
      .flatMap((file) =>
        [
          { options: {}, lastCycle: 2e6 },
          { options: { timing: false }, lastCycle: 5000 },
          { options: CACHES, lastCycle: 5000 },
        ].map((variant) => ({ machine, program: `examples/${machine}/${file}`, ...variant })),
      ),
  );
}

function snapshotRuns() {
  const watched = { ...CACHES, profile: true };
  const own = (name, options) => ({ machine: `${name}.xml`, program: `${name}.s`, options, lastCycle: 5000 });
  return [
    ...SMALL_MACHINES.flatMap((name) => [own(name, {}), own(name, watched), own(name, { timing: false })]),
    own('custom', watched),
    own('unencoded', {}),
    ...Object.entries(BUNDLED).flatMap(([machine, [example, parameters]]) => {
      const run = { machine, program: `examples/${machine}/${example}.s`, lastCycle: 1500 };
      return [{ ...run, options: watched }, ...(parameters ? [{ ...run, parameters, options: {} }] : [])];
    }),
  ];
}

/** The declaration files that the package's two entries reach. */
function declarations() {
  const files = new Map([['api/index.d.ts'], ['runtime/index.d.ts']]);
  for (const file of files.keys()) {
    files.set(file, readFileSync(join(checkout, 'dist/types', file), 'utf8'));
    for (const [, path] of files.get(file).matchAll(/["'](\.[^"']*)\.js["']/g)) {
      const imported = posix.join(posix.dirname(file), `${path}.d.ts`);
      if (!files.has(imported)) files.set(imported, undefined);
    }
  }
  return Object.fromEntries(files);
}

function descriptions() {
  const files = readdirSync(join(checkout, 'machines'), { recursive: true }).filter((file) => file.endsWith('.xml'));
  const textOf = (file) => readFileSync(join(checkout, 'machines', file), 'utf8');
  return Object.fromEntries(files.sort().map((file) => [file.replaceAll('\\', '/'), textOf(file)]));
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, path.endsWith('.gz') ? gzipSync(JSON.stringify(content), { level: 9 }) : content);
}

const node = (...args) => execFileSync(process.execPath, args, { cwd: INPUTS, encoding: 'utf8', stdio: 'pipe' });
const cyclesmith = (...args) => node(join(checkout, 'bin/cyclesmith.js'), ...args);
const lineForEach = (list) => `[\n${list.map((each) => JSON.stringify(each)).join(',\n')}\n]\n`;

function pinGeneratedCode(name) {
  cyclesmith('gen', `${name}.xml`, '--out', scratch);
  for (const file of readdirSync(join(scratch, name)).filter((file) => file.endsWith('.ts')))
    write(join(pins, 'generated', name, file), readFileSync(join(scratch, name, file)));
}

function flags() {
  const commands = [...cyclesmith('--help').matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  return commands.map((command) => [
    command,
    [...new Set(cyclesmith(command, '--help').match(/(?<=\s)--?[a-zA-Z][\w-]*/g))],
  ]);
}

try {
  write(join(INPUTS, `../../../machines/released/${version}.json.gz`), descriptions());
  SMALL_MACHINES.forEach(pinGeneratedCode);
  const runtime = await import(pathToFileURL(join(checkout, 'dist/runtime.js')).href);
  write(join(pins, 'runtime.json'), lineForEach(Object.keys(runtime)));
  write(join(pins, 'reports.json'), lineForEach(reportRuns().map(withResult)));
  write(join(pins, 'snapshots.json.gz'), snapshotRuns().map(withSnapshots));
  write(join(pins, 'programs.json.gz'), sources);
  write(join(pins, 'types.json.gz'), declarations());
  write(join(pins, 'schema.json.gz'), readFileSync(join(checkout, 'generated/description.xsd'), 'utf8'));
  write(join(pins, 'commands.json'), lineForEach(runCommands(checkout, join(scratch, 'commands'))));
  write(join(pins, 'flags.json'), lineForEach(flags()));
  const program = readFileSync(join(INPUTS, 'program.mjs'), 'utf8').replace("'cyclesmith'", `'${library}'`);
  write(join(pins, 'program.txt'), node('--input-type=module', '--eval', program));
} finally {
  rmSync(scratch, { recursive: true });
}
