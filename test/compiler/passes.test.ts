// Each file in passes/ is named PASS.MACHINE.txt. It has a program, and the region at its label `top` as the pass
// changes it: `-` marks lines that go, and `+` lines that come. `vitest -u` writes the listings again.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { loadMachine } from '../../api/index.js';
import { compile } from '../../runtime/compiler/compile.js';
import { RegionPrinter } from '../../runtime/compiler/ir/print.js';
import { PASSES } from '../../runtime/compiler/passes/passes.js';
import { requestFor } from './support.js';

const FOLDER = fileURLToPath(new URL('passes', import.meta.url));
/** One that is interlocked, one with a delay slot, and one that is exposed. */
const MACHINES = ['rv32', 'mips32', 'c62x'];
const files = readdirSync(FOLDER);

/** Marks as few lines as it can. Indentation alone is no change. */
function difference(before, after) {
  const known = new Map();
  const from = (i, j) => {
    const key = `${i} ${j}`;
    if (known.has(key)) return known.get(key);
    const ways = [];
    if (i < before.length && before[i].trim() === after[j]?.trim()) ways.push([`  ${after[j]}`, ...from(i + 1, j + 1)]);
    if (i < before.length) ways.push([`- ${before[i]}`, ...from(i + 1, j)]);
    if (j < after.length) ways.push([`+ ${after[j]}`, ...from(i, j + 1)]);
    return known.set(key, ways.sort((a, b) => a.length - b.length)[0] ?? []).get(key);
  };
  return from(0, 0);
}

it('has a file for each pass on each kind of machine', () => {
  const wanted = PASSES.flatMap(({ name }) => MACHINES.map((machine) => `${name}.${machine}.txt`));
  expect(files).toEqual(expect.arrayContaining(wanted));
});

it.each(files)('%s', async (file) => {
  const [name, machineName] = file.split('.');
  const machine = loadMachine(machineName);
  const [head] = readFileSync(join(FOLDER, file), 'utf8').split('--- listing\n');
  const listing = [];
  const listed = (pass) => (region, compilation) => {
    const printer = new RegionPrinter(region, compilation);
    const before = printer.print();
    const changed = pass.run(region, compilation);
    listing.push(...difference(before, printer.print()));
    return changed;
  };
  const passes = PASSES.map((pass) => (pass.name === name ? { ...pass, run: listed(pass) } : pass));
  const { changedBy } = compile(machine, requestFor(machine, head.split('--- program\n')[1]), { passes, verify: true });
  await expect(`${head}--- listing\n${listing.join('\n')}\n`).toMatchFileSnapshot(join(FOLDER, file));
  expect(changedBy).toContain(name);
});
