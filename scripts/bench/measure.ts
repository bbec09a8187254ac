import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';
import type { Report } from '../../runtime/engines/simulator/report.js';

const STOPPED_AT_LIMIT = 124;
const TICKS_A_SECOND = 100;
/** Enough for hot code to be optimised, so that a warm-up run uses the whole compiler. */
const WARM_UP_CYCLES = 30_000_000;
const INTERPRETED_WARM_UP_CYCLES = 10_000;

/** A checkout's command line, and the Node that runs it. */
export interface Cyclesmith {
  readonly node: string;
  readonly cli: string;
}

export interface Settings {
  readonly ours: Cyclesmith;
  readonly against?: Cyclesmith;
  /** The share of each program's full length to run. */
  readonly size: number;
  readonly repeats: number;
  /** For `cyclesmith run`, in the part `programs`. */
  readonly options: readonly string[];
}

/** One whole process. */
export interface Timing {
  readonly seconds: number;
  /** User and system time, of all its threads. */
  readonly cpuSeconds: number;
  readonly output: string;
  /** What it wrote to descriptor 3. */
  readonly aside: string;
}

export interface Run {
  readonly machine: string;
  readonly file: string;
  readonly options?: readonly string[];
  readonly maxCycles?: number;
}

export interface Simulation extends Timing {
  readonly report: Report;
  readonly peakMegabytes: number;
}

export function time([command, ...words]: readonly string[], environment: Record<string, string> = {}): Timing {
  const cpuBefore = childrensCpuSeconds();
  const start = performance.now();
  const { status, signal, output, error } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    env: { ...process.env, ...environment },
  });
  const seconds = (performance.now() - start) / 1000;
  if (error) throw InputError.of(`cannot run ${command}: ${error.message}`);
  if (status !== 0 && !(status === STOPPED_AT_LIMIT && words.includes('--max-cycles')))
    throw InputError.of(`${[command, ...words].join(' ')} ended with ${status ?? signal}\n${output[2]}`);
  return { seconds, cpuSeconds: childrensCpuSeconds() - cpuBefore, output: output[1]!, aside: output[3]! };
}

/** Node does not tell a child's CPU time, but Linux adds it up for the parent, as `cutime` and `cstime`. */
function childrensCpuSeconds(): number {
  if (process.platform !== 'linux') return NaN;
  const afterName = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)!.split(' ');
  return (Number(afterName[13]) + Number(afterName[14])) / TICKS_A_SECOND;
}

const warmed = new Set<string>();

/**
 * Makes a short run before the first of each kind, so that the timed one finds the machine generated and our own
 * JavaScript compiled, as every run but a user's first does.
 */
function warmUp(cyclesmith: Cyclesmith, run: Run): void {
  const { machine, options = [] } = run;
  const kind = [cyclesmith.cli, machine, extname(run.file), ...options].join(' ');
  if (warmed.has(kind)) return;
  warmed.add(kind);
  const interprets = options.includes('--engine') || options.includes('--trace');
  const maxCycles = Math.min(run.maxCycles ?? Infinity, interprets ? INTERPRETED_WARM_UP_CYCLES : WARM_UP_CYCLES);
  simulate(cyclesmith, { ...run, maxCycles });
}

/** Runs a program with a report and no translation cache. */
export function simulate(cyclesmith: Cyclesmith, run: Run): Simulation {
  warmUp(cyclesmith, run);
  const { machine, file, options = [], maxCycles = Number.MAX_SAFE_INTEGER } = run;
  return inScratch((folder) => {
    const reportFile = join(folder, 'report.json');
    const timing = time([
      ...[cyclesmith.node, '--require', packagePath('scripts/bench/peak-memory.cjs'), cyclesmith.cli],
      ...['run', machine, file, '--no-cache', '--report', reportFile, ...options],
      // Bytecode is cached for each set of options, so a whole run has a limit as its warm-up did.
      ...['--max-cycles', `${Math.ceil(maxCycles)}`],
    ]);
    const report = JSON.parse(readFileSync(reportFile, 'utf8')) as Report;
    return { ...timing, report, peakMegabytes: (Number(timing.aside) * 1024) / 1e6 };
  });
}

export function inScratch<Result>(use: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-bench-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Without start-up, and with translation. */
export function simulatingSeconds({ engine }: Report): number {
  return engine.runSeconds + engine.translateSeconds;
}

export function percentCompiled({ engine, cycles }: Report): number {
  return (100 * engine.compiledCycles) / cycles;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
