// The packed tarball on each version of Node that we support. .ci/install-nodes installs them.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { PROGRAMS } from '../../scripts/bench/catalogue.js';
import { buildFor } from '../../scripts/bench/build.js';
import { TARGETS } from '../../scripts/bench/targets.js';
import { fileScratch } from '../support/debian.js';
import { requireTool } from '../support/external.js';

const NODES =
  process.env.CYCLESMITH_NODES ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'cyclesmith-nodes');
const TIMEOUT = 900_000;
/** Of each benchmark's full length. Hot code is optimised after about 16 million cycles. */
const SIZE = 0.05;
const LEAST_CYCLES = 48e6;
/** As published in "Compiled Instruction Set Simulation". */
const FIB_COUNTS = { instructions: 92_735_408, cycles: 264_296_023 };
const FIB = 'node_modules/cyclesmith/examples/stack/fib.s';
const CLI = 'node_modules/cyclesmith/bin/cyclesmith.js';

const FILES = {
  'package.json': '{ "type": "module" }',
  'user.js': `
    import { readFileSync } from 'node:fs';
    import { loadMachine, loadProgram, Simulator } from 'cyclesmith';
    const machine = loadMachine('stack');
    const simulator = new Simulator(machine, loadProgram(machine, 'fib.s', readFileSync('${FIB}')));
    simulator.run();
    console.log(JSON.stringify(simulator.report()));`,
  'future.cjs': `
    Object.defineProperty(process.versions, 'v8', { value: '99.0.0' });
    require('node:v8').setFlagsFromString = (flags) => console.error('set ' + flags);`,
};

const path = fileScratch();

async function run(command: string, ...args: string[]) {
  const env = { ...process.env, CYCLESMITH_CACHE: path('cache'), npm_config_prefer_offline: 'true' };
  return promisify(execFile)(command, args, { cwd: path('user'), env });
}

const printedInQemu = new Map<string, Promise<{ stdout: string }>>();

beforeAll(async () => {
  mkdirSync(path('user'));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(path('user', name), text);
  // Packing builds the package anew, so it is done in a copy that no other test uses.
  const files = await run('git', '-C', packagePath(), 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.stdout.split('\0'))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), path('source', file));
  symlinkSync(packagePath('node_modules'), path('source', 'node_modules'));
  const packed = await run('npm', 'pack', '--silent', path('source'));
  await run('npm', 'install', '--no-audit', '--no-fund', `./${packed.stdout.trim().split('\n').at(-1)}`);
}, TIMEOUT);

describe.each([20, 22, 24, 26])('Node %i', (version) => {
  const executable = join(NODES, `${version}`, 'bin/node');
  const under = async (limit: string, ...args: string[]) => {
    if (!existsSync(executable)) throw new Error(`${executable} is missing: run .ci/install-nodes`);
    const { stdout, stderr } = await run(
      'bash',
      '-c',
      `${limit && `ulimit ${limit} &&`} exec "$@"`,
      'bash',
      executable,
      ...args,
    );
    expect(stderr).toBe('');
    return stdout;
  };
  const node = (...args: string[]) => under('', ...args);
  const report = () => JSON.parse(readFileSync(path('user', 'report.json'), 'utf8'));
  const runFib = [CLI, 'run', 'stack', FIB, '--report', 'report.json'];

  test('is that version', async () => expect(await node('--version')).toMatch(`v${version}.`));

  test.each(['', '-v 4000000', '-d 3000000'])(
    'fib.s gives its published counts, with the limit "%s"',
    async (limit) => {
      await under(limit, ...runFib);
      expect(report()).toMatchObject(FIB_COUNTS);
    },
  );

  test('the API gives them too', async () => {
    expect(JSON.parse(await node('user.js'))).toMatchObject(FIB_COUNTS);
    expect(JSON.parse(await under('-v 4000000', '--disable-wasm-trap-handler', 'user.js'))).toMatchObject(FIB_COUNTS);
  });

  test('a V8 that we have not met gets no flags, and gives them too', async () => {
    await node('--require', './future.cjs', ...runFib);
    expect(report()).toMatchObject(FIB_COUNTS);
  });

  test.each(['rv32', 'mips32'])(
    'the benchmarks print on %s what they print in QEMU',
    { timeout: TIMEOUT },
    async (machine) => {
      const target = TARGETS[machine];
      for (const program of PROGRAMS.filter(({ set }) => set === 'long')) {
        const { file } = buildFor(target, program, SIZE);
        if (!printedInQemu.has(file)) printedInQemu.set(file, run(requireTool(target.qemu!, 'qemu-user'), file));
        const printed = await node(CLI, 'run', machine, file, '--report', 'report.json');
        expect(printed, file).toBe((await printedInQemu.get(file))!.stdout);
        expect(report().engine.compiledCycles, file).toBeGreaterThan(LEAST_CYCLES);
      }
    },
  );

  test('`compare` agrees on a program that is optimised', async () => {
    const words = ['compare', 'stack', FIB, '--translate', 'hot', '--max-cycles', `${LEAST_CYCLES}`];
    expect(await node(CLI, ...words)).toContain('The engines agree');
  });

  test.each(['rv32', 'xdsp'])('`fuzz` finds nothing on %s', async (machine) => {
    const words = ['fuzz', machine, '--thorough', '--seed', `${version}`, '--count', '10'];
    expect(await node(CLI, ...words)).toContain('all engines agree on 10 programs');
  });
});
