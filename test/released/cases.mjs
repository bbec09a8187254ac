// What is run, both by pin.mjs on a release and by the tests on today's code.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

export const INPUTS = fileURLToPath(new URL('inputs', import.meta.url));
/** Descriptions in inputs/ that stand alone, one for each kind of pipeline. */
export const SMALL_MACHINES = ['plain', 'exposed', 'interlocked'];

export const CACHES = {
  icache: { size: 64, ways: 2, line: 16, missCycles: 3 },
  dcache: { size: 32, ways: 1, line: 8, missCycles: 5 },
};

/** A simulator for `run`, whose program and includes come from `read`. */
export function start(api, machine, run, read, engine = {}) {
  const readFile = (file) => {
    const text = read(file.replaceAll('\\', '/'));
    return text === undefined ? undefined : Uint8Array.from(text, (character) => character.charCodeAt(0));
  };
  const image = api.loadProgram(machine, run.program, readFile(run.program), { assembler: { readFile } });
  const io = new api.MemoryIo();
  return { simulator: new api.Simulator(machine, image, { ...run.options, ...engine, io }), io };
}

/** Runs to the end, or to the run's last cycle, and gives all that every engine must agree on. */
export function finish({ simulator, io }, { options, lastCycle }) {
  simulator.run(lastCycle - simulator.cycles);
  const { engine: _, ...report } = simulator.report();
  const result = { report, output: io.text(), ...(options.profile && { profile: simulator.profile() }) };
  simulator.dispose();
  return JSON.parse(JSON.stringify(result));
}

const TIMING = '--timing on --icache 64:2:16:3 --dcache 32:1:8:5 --leftovers guard --max-cycles 100000';
const LOADING = '-D A=1 --define B=2 -I . --include . --set forwarding=off';

/** They run in this order in a copy of inputs/. Each has its standard input, and the files whose contents are pinned. */
export const COMMANDS = [
  { line: 'check mistakes.xml --json' },
  { line: 'check interlocked.xml --json --set forwarding=never' },
  { line: `asm interlocked.xml interlocked.s -o a.elf --listing a.txt --allow-undefined ${LOADING}`, quiet: true },
  { line: 'asm interlocked.xml interlocked.s --output a.raw --format bin --memory mem', files: ['a.raw'], quiet: true },
  { line: 'asm interlocked.xml interlocked.s -o a.hex', quiet: true },
  { line: `disasm interlocked.xml a.raw --load 0 --entry 0 --skip 4 ${LOADING}` },
  { line: 'run interlocked.xml a.hex --engine early --timing off --report a.json', files: ['a.json'] },
  { line: 'run unfrozen.xml a.raw --load 0 --entry 4 --skip 0 --max-cycles 50 --report b.json', files: ['b.json'] },
  {
    line: `run interlocked.xml a.elf ${TIMING} ${LOADING} --translate ahead --no-cache --stats --report c.json --folded c.txt --dir . --env A=b -- x`,
    files: ['c.json', 'c.txt'],
  },
  {
    line: 'run unfrozen.xml interlocked.s --trace text:- --trace pipeline:p --trace kanata:k --trace vcd:v --trace memory:m --trace-cycles 20:40',
    files: ['k', 'm'],
    quiet: true,
  },
  { line: `compare interlocked.xml a.elf --engine compiled --translate hot ${TIMING} ${LOADING} --dir .`, quiet: true },
  { line: `blocks interlocked.xml a.elf --translate first ${TIMING} ${LOADING}`, quiet: true },
  {
    line: `debug interlocked.xml a.elf --input a.txt --engine interp ${TIMING} ${LOADING}`,
    input: 'break work\ncontinue\nstep\nquit\n',
    quiet: true,
  },
  { line: 'fuzz interlocked.xml --seed 2 --count 2 --thorough --out f.s', quiet: true },
  { line: 'gen interlocked.xml --out made', quiet: true },
  { line: 'init starter', quiet: true },
];

/** Runs `COMMANDS` with a checkout's command line. What a `quiet` one prints is for people, and may change. */
export function runCommands(checkout, folder) {
  cpSync(INPUTS, folder, { recursive: true });
  const contentOf = (file) => {
    if (!file.endsWith('.json')) return readFileSync(join(folder, file), file.endsWith('.raw') ? 'hex' : 'utf8');
    const { engine, ...report } = JSON.parse(readFileSync(join(folder, file), 'utf8'));
    return { ...report, engine: Object.fromEntries(Object.entries(engine).map(([key, it]) => [key, typeof it])) };
  };
  return COMMANDS.map(({ line, input, files = [], quiet }) => {
    const args = [join(checkout, 'bin/cyclesmith.js'), ...line.split(' ')];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd: folder, input, encoding: 'utf8' });
    return {
      line,
      status,
      ...(!quiet && { stdout: line.includes('--json') ? JSON.parse(stdout) : stdout }),
      files: Object.fromEntries(files.map((file) => [file, contentOf(file)])),
    };
  });
}
