// What features and size cost, each as the ratio of two measurements.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { table } from '../../runtime/tools/text/statistics.js';
import type { Report } from '../../runtime/engines/simulator/report.js';
import { CLI, geometricMean, median, simulate, time } from './measure.js';
import type { Row } from './rows.js';
import type { Target } from './targets.js';

type Cost = readonly [what: string, ratio: number];
/** Gives the median of several measurements. */
type Middle = (measure: () => number) => number;

const SMALL_FUNCTIONS = 500;
const SMALL_LINES = 20_000;
const SHORT_CYCLES = 300_000_000;

/** `rows` are plain runs of the target's programs. */
export function formatCosts(target: Target, rows: readonly Row[], repeats: number): string {
  const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-bench-'));
  const middle: Middle = (measure) => median(Array.from({ length: repeats }, measure));
  try {
    const costs: Cost[] = [
      ...statisticsCosts(target, rows, middle),
      ['peak memory, ten times the cycles', middle(() => memoryGrowth(target, rows[0]))],
      ['translating ahead, warm cache ÷ empty', middle(() => warmCache(target, rows[0], folder))],
      ...(target.name === 'rv32' ? scalingCosts(folder, middle) : []),
    ];
    return table([[target.name, 'ratio'], ...costs.map(([what, ratio]) => [what, ratio.toFixed(2)])]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function statisticsCosts({ name }: Target, rows: readonly Row[], middle: Middle): Cost[] {
  const plain = (file: string): number => time([process.execPath, CLI, 'run', name, file, '--no-cache']).seconds;
  plain(rows[0].file);
  const ratios = rows.map(({ file }) => middle(() => simulate(name, file, ['--stats']).seconds / plain(file)));
  return [
    ['--stats and --report on ÷ off, mean', geometricMean(ratios)],
    ['--stats and --report on ÷ off, worst', Math.max(...ratios)],
  ];
}

function memoryGrowth({ name }: Target, { file }: Row): number {
  const peak = (cycles: number): number => simulate(name, file, ['--max-cycles', `${cycles}`]).peakMegabytes;
  return peak(10 * SHORT_CYCLES) / peak(SHORT_CYCLES);
}

function aheadSeconds(machine: string, file: string, cache: string): number {
  const report = join(cache, 'report.json');
  const words = ['run', machine, file, '--translate', 'ahead', '--max-cycles', '1', '--report', report];
  time([process.execPath, CLI, ...words], { CYCLESMITH_CACHE: cache });
  return (JSON.parse(readFileSync(report, 'utf8')) as Report).engine.translateSeconds;
}

function warmCache({ name }: Target, { file }: Row, folder: string): number {
  const cache = mkdtempSync(join(folder, 'cache-'));
  const cold = aheadSeconds(name, file, cache);
  return aheadSeconds(name, file, cache) / cold;
}

function scalingCosts(folder: string, middle: Middle): Cost[] {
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
    aheadSeconds('rv32', write(functions, aFunction), mkdtempSync(join(folder, 'cache-')));
  const assemble = (lines: number): number => {
    const source = write(lines, (n) => `l${n}: addi x${n % 32}, x${n % 29}, ${n % 2000}`);
    return time([process.execPath, CLI, 'asm', 'rv32', source, '-o', join(folder, 'scaled.elf')]).seconds;
  };
  return [
    [
      'translation time, ten times the code',
      middle(() => translate(10 * SMALL_FUNCTIONS) / translate(SMALL_FUNCTIONS)),
    ],
    ['assembly time, ten times the source', middle(() => assemble(10 * SMALL_LINES) / assemble(SMALL_LINES))],
  ];
}
