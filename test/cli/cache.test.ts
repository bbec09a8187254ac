import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { CLI, cyclesmith, scratchFolder } from '../support/cli.js';

it('lets several runs fill one empty cache at once', async () => {
  const folder = scratchFolder({
    'sum.s': 'li t0, 100\n1: add a0, a0, t0\naddi t0, t0, -1\nbnez t0, 1b\nli a7, 1\necall\nli a7, 10\necall\n',
  });
  const cache = join(folder, 'cache');
  const run = async () => {
    const words = [CLI, 'run', 'rv32', join(folder, 'sum.s'), '--translate', 'ahead'];
    return promisify(execFile)(process.execPath, words, { env: { ...process.env, CYCLESMITH_CACHE: cache } });
  };
  const results = [...(await Promise.all([run(), run(), run(), run()])), await run()];
  expect(results).toEqual(new Array(5).fill({ stdout: '5050', stderr: '' }));
  expect(new Set(readdirSync(cache).map((name) => name.split('.').at(-1)))).toEqual(new Set(['cyclesmith']));
});

const rewrite = (change) => (file) => writeFileSync(file, change(readFileSync(file)));
const DAMAGE = {
  'zeroed bytes': rewrite((bytes) => bytes.fill(0, bytes.length >> 3, bytes.length >> 2)),
  'one changed bit': rewrite((bytes) => bytes.fill(bytes.at(-9) ^ 1, bytes.length - 9, bytes.length - 8)),
  'nothing but zeros': rewrite((bytes) => bytes.fill(0)),
  'half of each file': rewrite((bytes) => bytes.subarray(0, bytes.length >> 1)),
  'folders for files': (file) => (rmSync(file), mkdirSync(file)),
};

it('replaces every kind of cache file that is damaged, and keeps the others', () => {
  const cache = scratchFolder();
  const cwd = scratchFolder({ 'one.s': 'li a0, 1\nli a7, 1\necall\nli a7, 10\necall\n' });
  cyclesmith(['init', 'toy'], { cwd });
  const env = { ...process.env, CYCLESMITH_CACHE: cache };
  const run = () =>
    [
      ['toy.xml', 'toy.s'],
      ['rv32', 'one.s', '--translate', 'ahead'],
    ].map((words) => cyclesmith(['run', ...words], { cwd, env }));
  const right = ['5050\n', '1'].map((stdout) => ({ status: 0, stdout, stderr: '' }));
  expect(run()).toEqual(right);
  // The bytecode of two commands and of two machines, the machine that is not bundled, and a translation.
  const files = readdirSync(cache).map((name) => join(cache, name));
  expect(files.length).toBeGreaterThanOrEqual(6);
  const stamps = () => files.map((file) => statSync(file, { bigint: true }).mtimeNs);

  for (const [kind, damage] of Object.entries(DAMAGE)) {
    files.forEach(damage);
    const damaged = stamps();
    expect(run(), kind).toEqual(right);
    expect(
      stamps().filter((stamp, i) => stamp === damaged[i]),
      kind,
    ).toEqual([]);
  }
  const healed = stamps();
  expect(run()).toEqual(right);
  expect(stamps()).toEqual(healed);
});
