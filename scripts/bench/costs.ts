// What size costs, and what the translation cache saves, each as the ratio of two measurements.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../../runtime/engines/simulator/report.js';
import { buildFor } from './build.js';
import type { Program } from './catalogue.js';
import { inScratch, median, simulate, time, type Cyclesmith, type Run, type Settings } from './measure.js';
import type { Table } from './tables.js';
import type { Target } from './targets.js';

type Cost = readonly [what: string, ratio: number];
/** Gives the median of several measurements. */
type Middle = (measure: () => number) => number;

const SMALL_FUNCTIONS = 500;
const SMALL_LINES = 20_000;

export function measureCosts(target: Target, program: Program, { ours, size, repeats }: Settings): Table {
  const run = { machine: target.name, file: buildFor(target, program, size).file };
  const middle: Middle = (measure) => median(Array.from({ length: repeats }, measure));
  const costs = inScratch((folder): Cost[] => [
    ['peak memory, ten times the cycles', middle(() => memoryGrowth(ours, run))],
    ['translating ahead, warm cache ÷ empty', middle(() => warmCache(ours, run, folder))],
    ...(target.name === 'rv32' ? scalingCosts(ours, folder, middle) : []),
  ]);
  return { title: `${target.name}, costs`, rows: Object.fromEntries(costs.map(([what, ratio]) => [what, { ratio }])) };
}

function memoryGrowth(ours: Cyclesmith, run: Run): number {
  const whole = simulate(ours, run);
  return whole.peakMegabytes / simulate(ours, { ...run, maxCycles: whole.report.cycles / 10 }).peakMegabytes;
}

function aheadSeconds({ node, cli }: Cyclesmith, machine: string, file: string, cache: string): number {
  const report = join(cache, 'report.json');
  const words = ['run', machine, file, '--translate', 'ahead', '--max-cycles', '1', '--report', report];
  time([node, cli, ...words], { CYCLESMITH_CACHE: cache });
  return (JSON.parse(readFileSync(report, 'utf8')) as Report).engine.translateSeconds;
}

function warmCache(ours: Cyclesmith, { machine, file }: Run, folder: string): number {
  const cache = mkdtempSync(join(folder, 'cache-'));
  const cold = aheadSeconds(ours, machine, file, cache);
  return aheadSeconds(ours, machine, file, cache) / cold;
}

function scalingCosts(ours: Cyclesmith, folder: string, middle: Middle): Cost[] {
  const write = (pieces: number, piece: (n: number) => string): string => {
    const file = join(folder, 'scaled.s');
    writeFileSync(file, Array.from({ length: pieces }, (_, n) => piece(n)).join('\n'));
    return file;
  };
  const aFunction = (n: number): string => `
    .type f${n}, @function
f${n}: lw t0, ${4 * (n % 500)}(a0)
1:  addi t0, t0, -1
    sw t0, 0(a1)
    bnez t0, 1b
    ret
    .size f${n}, . - f${n}`;
  const translate = (functions: number): number =>
    aheadSeconds(ours, 'rv32', write(functions, aFunction), mkdtempSync(join(folder, 'cache-')));
  const assemble = (lines: number): number => {
    const source = write(lines, (n) => `l${n}: addi x${n % 32}, x${n % 29}, ${n % 2000}`);
    return time([ours.node, ours.cli, 'asm', 'rv32', source, '-o', join(folder, 'scaled.elf')]).seconds;
  };
  return [
    [
      'translation time, ten times the code',
      middle(() => translate(10 * SMALL_FUNCTIONS) / translate(SMALL_FUNCTIONS)),
    ],
    ['assembly time, ten times the source', middle(() => assemble(10 * SMALL_LINES) / assemble(SMALL_LINES))],
  ];
}
