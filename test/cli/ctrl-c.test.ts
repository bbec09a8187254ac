import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { loadMachine, loadProgram, Simulator } from '../../api/index.js';
import { compareEngines } from '../../runtime/tools/compare/compare.js';
import { CLI, scratchFolder } from '../support/cli.js';

/** A run ends within a second, but a loaded computer needs more. Left alone, none of these would end in minutes. */
const PATIENCE_MILLISECONDS = 8000;
const PRINT = 'li a0, 65; li a7, 11; ecall';
const FAST_LOOP = 'li t0, 400000000; 1: addi t0, t0, -1; bnez t0, 1b';
const FILES = {
  'park.s': `${FAST_LOOP}; ${PRINT}; 1: j 1b`,
  'calls.s': `${FAST_LOOP}; ${PRINT}; 1: li a0, 1; li a7, 32; ecall; j 1b`,
  'read.s': `${PRINT}; li a7, 5; ecall; ${PRINT}; li a7, 10; ecall`,
  'flood.s': `1: li a0, 1; li a1, 0x7ff00000; li a2, 60000; li a7, 64; ecall; j 1b`,
  // More than the output's buffer holds, so that it shows at once.
  'loud.s': `li a0, 1; li a1, 0x7ff00000; li a2, 70000; li a7, 64; ecall; 1: addi t0, t0, 1; j 1b`,
};

function launch(...words: string[]) {
  const cwd = scratchFolder(FILES);
  const child = spawn(process.execPath, [CLI, ...words], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '' };
  child.stderr.on('data', (text) => (seen.stderr += text));
  const closed = Promise.all([once(child, 'exit'), once(child.stderr, 'close')]);
  return {
    child,
    cwd,
    seen,
    async until(pattern: RegExp, stream: 'stdout' | 'stderr' = 'stdout') {
      if (child.stdout.listenerCount('data') === 0) child.stdout.on('data', (text) => (seen.stdout += text));
      while (!pattern.test(seen[stream])) await once(child[stream], 'data');
    },
    /** Gives the exit status, or the signal that ended it. */
    async interrupt() {
      child.kill('SIGINT');
      const late = sleep(PATIENCE_MILLISECONDS, [['still running']], { ref: false });
      const [[status, signal]] = await Promise.race([closed, late]);
      return status ?? signal;
    },
  };
}

const STATISTICS = /^cyclesmith: interrupted after [\d,]+ cycles\ncycles /;

test.each([
  ['fast code is followed by slow code', 'park.s'],
  ['fast code is followed by sleeps', 'calls.s'],
  ['the guest waits for input', 'read.s'],
  ['the interpreter waits for input', 'read.s', '--engine', 'interp'],
])('Ctrl-C ends a run with its statistics when %s', async (_, ...words) => {
  const run = launch('run', 'rv32', ...words, '--stats', '--report', 'report.json');
  await run.until(/A/);
  await sleep(100);
  expect(await run.interrupt()).toBe(130);
  expect(run.seen).toEqual({ stdout: 'A', stderr: expect.stringMatching(STATISTICS) });
  expect(JSON.parse(readFileSync(join(run.cwd, 'report.json'), 'utf8')).stop).toBe('limit');
});

test.each([
  ['output', 'flood.s'],
  ['trace', 'park.s', '--trace', 'text:-'],
])('Ctrl-C ends a run whose %s nobody reads', async (_, ...words) => {
  const run = launch('run', 'rv32', ...words, '--stats');
  await once(run.child.stdout, 'readable');
  await sleep(500);
  expect(await run.interrupt()).toBe(130);
  expect(run.seen.stderr).toMatch(STATISTICS);
});

test('a second Ctrl-C ends the process while it writes its results', async () => {
  const pipe = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  const run = launch('run', 'rv32', 'read.s', '--report', pipe);
  await run.until(/A/);
  run.child.kill('SIGINT');
  await run.until(/interrupted/, 'stderr');
  expect(await run.interrupt()).toBe('SIGINT');
});

test.each(['loud.s', 'read.s'])('Ctrl-C ends `compare` of %s with what has run', async (file) => {
  const run = launch('compare', 'rv32', file);
  await run.until(/./s);
  expect(await run.interrupt()).toBe(130);
  await run.until(/interp +[1-9][\d,]* [^]*nothing was compared/);
});

test('Ctrl-C stops a motion of the debugger in slow code', async () => {
  const run = launch('debug', 'rv32', 'park.s');
  run.child.stdin.end('continue\n');
  await run.until(/A$/);
  expect(await run.interrupt()).toBe(0);
  await run.until(/interrupted\n/);
});

test('Ctrl-C ends `fuzz` with its summary', async () => {
  loadMachine('stack');
  const run = launch('fuzz', 'stack', '--count', '100000000');
  // It prints nothing until it ends, but it has begun once it has spent two seconds in the processor.
  const ticks = () => Number(readFileSync(`/proc/${run.child.pid}/stat`, 'utf8').split(') ')[1].split(' ')[11]);
  while (ticks() < 200) await sleep(50);
  const summary = run.until(/all engines agree on \d+ programs/);
  expect(await run.interrupt()).toBe(130);
  await summary;
});

const rv32 = loadMachine('rv32');
const imageOf = (source: string) => loadProgram(rv32, 'test.s', new TextEncoder().encode(source));

test.each(['compiled', 'early', 'interp'] as const)('stopping on request changes no count on %s', (engine) => {
  const image = imageOf(
    `li s0, 3000; 1: ${PRINT}; li t0, 9; 2: addi t0, t0, -1; bnez t0, 2b; addi s0, s0, -1; bnez s0, 1b; li a7, 10; ecall`,
  );
  const [plain, stopped] = [new Simulator(rv32, image, { engine: 'interp' }), new Simulator(rv32, image, { engine })];
  plain.run();
  let [asked, stops] = [0, 0];
  stopped.core.shouldStop = () => ++asked > 20;
  for (; stopped.run() === 'limit'; asked = 0) stops++;
  expect(stops).toBeGreaterThan(50);
  expect({ ...stopped.report(), engine: 0 }).toEqual({ ...plain.report(), engine: 0 });
});

test('a comparison that is stopped gives no verdict', () => {
  let asked = 0;
  const { reference, stopped, divergence } = compareEngines(rv32, imageOf('1: j 1b'), {
    shouldStop: () => ++asked > 3,
  });
  expect([stopped, divergence]).toEqual(['running', undefined]);
  expect(reference.cycles).toBeGreaterThan(0);
});
