import { execFile } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { PROGRAMS } from '../../scripts/bench/catalogue.js';
import { CLIFFS } from '../../scripts/bench/cliffs.js';
import { fileScratch } from '../support/debian.js';

const SLOW = { timeout: 900_000 };
const path = fileScratch();

function bench(words: string, ...more: string[]) {
  const all = [packagePath('scripts/run.cjs'), 'bench', '--size', '1', '--repeats', '1', ...words.split(' '), ...more];
  return promisify(execFile)(process.execPath, all);
}

/** The rows of each table, by its title. */
async function tables(words: string, ...more: string[]) {
  await bench(words, ...more, '--json', path('tables.json'));
  const results = JSON.parse(readFileSync(path('tables.json'), 'utf8'));
  return Object.fromEntries(results.tables.map(({ title, rows }: { title: string; rows: object }) => [title, rows]));
}

test.each(['rv32', 'mips32'])(
  'the short programs print on %s what they print in QEMU and on the host',
  SLOW,
  async (name) => {
    const results = await tables(`--machines ${name} --programs short,fft --parts programs`);
    expect(Object.keys(results)).toEqual([`${name}, long`, `${name}, short`]);
    expect(Object.keys(results[`${name}, long`])).toContain('fft');
    for (const program of PROGRAMS.filter(({ set }) => set === 'short'))
      expect(results[`${name}, short`][program.name]['CPU s'], program.name).toBeGreaterThan(0);
  },
);

test('a variant is timed against its machine, and the machine against another checkout', SLOW, async () => {
  const words = '--machines rv32,rv32:forwarding=off --programs wide --parts programs,interpreters --against';
  const results = await tables(words, packagePath());
  expect(results['rv32, short']['mean, tuned on']['CPU ÷ other']).toBeGreaterThan(0);
  expect(results['rv32:forwarding=off, short'].wide['÷ rv32']).toBeGreaterThan(0);
  expect(results['rv32, first 1 M cycles, short'].wide['early ÷ other']).toBeGreaterThan(0);
});

test('--stats and a trace are timed', SLOW, async () => {
  const results = await tables('--machines rv32 --programs wide --parts stats,trace');
  expect(Object.keys(results)).toEqual(['rv32, stats, short', 'rv32, text trace']);
  expect(results['rv32, text trace'].wide['M instr']).toBeGreaterThan(0.01);
});

test('each cliff runs to its limit, beside a twin that runs compiled', SLOW, async () => {
  const rows = (await tables('--parts cliffs'))['cliffs, cost for each cycle'];
  for (const { name } of CLIFFS) {
    expect(rows[name]['M cycles'], name).toBeGreaterThanOrEqual(4);
    expect(rows[name]['twin % compiled'], name).toBeGreaterThan(0);
  }
});

test('a build is kept', SLOW, async () => {
  const builtAt = async () =>
    statSync((await bench('--machines rv32 --programs statechart --parts stats --build-only')).stdout.trim()).mtimeMs;
  expect(await builtAt()).toBe(await builtAt());
});

test.each([
  ['--against', '--against takes a checkout'],
  ['--node', 'cannot run'],
  ['--json', 'cannot write'],
])('%s with a missing path is an error', SLOW, async (option, message) => {
  await expect(bench('--parts start-up', option, path('missing/file'))).rejects.toThrow(message);
});
