import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';
import type { Report } from '../../runtime/engines/simulator/report.js';

export const CLI = packagePath('bin/cyclesmith.js');
const STOPPED_AT_LIMIT = 124;

/** One whole process. */
export interface Timing {
  readonly seconds: number;
  readonly output: string;
  /** What it wrote to descriptor 3. */
  readonly aside: string;
}

export interface Simulation extends Timing {
  readonly report: Report;
  readonly peakMegabytes: number;
}

export function time([command, ...words]: readonly string[], environment: Record<string, string> = {}): Timing {
  const start = performance.now();
  const { status, signal, output } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    env: { ...process.env, ...environment },
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0 && !(status === STOPPED_AT_LIMIT && words.includes('--max-cycles')))
    throw InputError.of(`${[command, ...words].join(' ')} ended with ${status ?? signal}\n${output?.[2] ?? ''}`);
  return { seconds, output: output[1]!, aside: output[3]! };
}

const prepared = new Set<string>();

/**
 * Runs a program with no translation cache. The first run of each kind is made twice, so that the timed one finds the
 * machine generated and our own JavaScript compiled, as every run but a user's first does.
 */
export function simulate(machine: string, file: string, options: readonly string[]): Simulation {
  const kind = [machine, ...options].join(' ');
  if (!prepared.has(kind)) {
    prepared.add(kind);
    simulate(machine, file, options);
  }
  const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-bench-'));
  const reportFile = join(folder, 'report.json');
  try {
    const node = [process.execPath, '--require', packagePath('scripts/bench/peak-memory.cjs')];
    const timing = time([...node, CLI, 'run', machine, file, '--no-cache', '--report', reportFile, ...options]);
    const report = JSON.parse(readFileSync(reportFile, 'utf8')) as Report;
    return { ...timing, report, peakMegabytes: (Number(timing.aside) * 1024) / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
