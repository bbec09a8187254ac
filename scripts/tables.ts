// Measures the six xdsp workloads, and prints Markdown tables like Tables 1 to 3 of the xDSPcore paper.
// With --quick, each measurement is one short run.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMachine } from '../api/load-machine.js';
import { grouped, share, simulatedMegahertz } from '../runtime/tools/text/statistics.js';
import { assemble } from '../runtime/toolchain/assembly/assemble.js';
import { packagePath } from '../runtime/node/package-path.js';
import type { Report } from '../runtime/engines/simulator/report.js';

const WORKLOADS = ['blowfish', 'dct8x8', 'dct32', 'g721', 'serpent', 'viterbi'];
const QUICK = process.argv.includes('--quick');
const RUNS = QUICK ? 1 : 3;
/** About a second's worth for each engine. */
const CYCLES = QUICK ? { interp: 5e5, compiled: 1e8 } : { interp: 3e6, compiled: 1e9 };
const STOPPED_AT_LIMIT = 124;

interface Measurement {
  readonly name: string;
  readonly sourceBytes: number;
  readonly objectBytes: number;
  readonly assemblySeconds: number;
  /** Each with the buffer on and off. */
  readonly interpreted: readonly Report[];
  readonly compiled: readonly Report[];
}

/** The fastest of a few runs, each in a process of its own, of a workload that repeats until it is stopped. */
function bestRun(file: string, engine: keyof typeof CYCLES, buffer: string): Report {
  const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-'));
  const reportFile = join(folder, 'report.json');
  const command = [
    ...[packagePath('bin/cyclesmith.js'), 'run', 'xdsp', file, '--define', 'REPEAT=1000000000'],
    ...['--set', `instructionBuffer=${buffer}`, '--engine', engine, '--no-cache'],
    ...['--max-cycles', `${CYCLES[engine]}`, '--report', reportFile],
  ];
  try {
    const reports = Array.from({ length: RUNS }, (): Report => {
      const { status, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
      if (status !== STOPPED_AT_LIMIT) throw new Error(`${file} ended with status ${status}\n${stderr}`);
      return JSON.parse(readFileSync(reportFile, 'utf8')) as Report;
    });
    return reports.sort((a, b) => simulatedMegahertz(b) - simulatedMegahertz(a))[0];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function measure(name: string): Measurement {
  const machine = loadMachine('xdsp');
  const file = packagePath('examples/xdsp', `${name}.s`);
  let sourceBytes = 0;
  const readFile = (path: string): string => {
    const text = readFileSync(path, 'utf8');
    sourceBytes += text.length;
    return text;
  };
  const start = performance.now();
  const { segments } = assemble(machine, [{ file, text: readFile(file) }], { readFile });
  const assemblySeconds = (performance.now() - start) / 1000;
  const objectBytes = segments.reduce((sum, { executable, bytes }) => sum + (executable ? bytes.length : 0), 0);
  const [interpreted, compiled] = (['interp', 'compiled'] as const).map((engine) =>
    ['on', 'off'].map((buffer) => bestRun(file, engine, buffer)),
  );
  return { name, sourceBytes, objectBytes, assemblySeconds, interpreted, compiled };
}

const measurements = WORKLOADS.map(measure);

function printTable(title: string, columns: Record<string, (measurement: Measurement) => string>): void {
  const headings = Object.keys(columns);
  const rows = [
    ['workload', ...headings],
    ['---', ...headings.map(() => '---:')],
    ...measurements.map((one) => [one.name, ...Object.values(columns).map((cell) => cell(one))]),
  ];
  console.log(`${title}\n\n${rows.map((row) => `| ${row.join(' | ')} |\n`).join('')}`);
}

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;
const milliseconds = (seconds: number): string => `${(seconds * 1000).toFixed(0)} ms`;
const megahertz = (report: Report): string => simulatedMegahertz(report).toFixed(1);
const speedUp = ({ compiled, interpreted }: Measurement): number =>
  simulatedMegahertz(compiled[0]) / simulatedMegahertz(interpreted[0]);
const bufferCost = ({ compiled: [on, off] }: Measurement): number =>
  // The same work takes more cycles with the buffer, so the times are compared for each bundle.
  (simulatedMegahertz(off) * (off.bundles / off.cycles)) / (simulatedMegahertz(on) * (on.bundles / on.cycles));
const geometricMean = (ratio: (measurement: Measurement) => number): number =>
  measurements.reduce((product, one) => product * ratio(one), 1) ** (1 / measurements.length);

printTable('The programs:', {
  source: (one) => kilobytes(one.sourceBytes),
  code: (one) => kilobytes(one.objectBytes),
  'instructions a bundle': ({ compiled: [on] }) => on.parallelism.toFixed(2),
  'bundles a block': ({ compiled: [on] }) => on.averageBlockLength.toFixed(1),
  'memory stalls': ({ compiled: [on] }) => share(on.stalls.memory, on.cycles),
  'aligner stalls': ({ compiled: [on] }) => share(on.stalls.aligner, on.cycles),
});
printTable('Speeds in simulated MHz, with statistics and translation time included:', {
  interpreter: (one) => megahertz(one.interpreted[0]),
  'interpreter, no buffer': (one) => megahertz(one.interpreted[1]),
  compiled: (one) => megahertz(one.compiled[0]),
  'compiled, no buffer': (one) => megahertz(one.compiled[1]),
  'compiled ÷ interpreter': (one) => speedUp(one).toFixed(0),
  'time with buffer ÷ without': (one) => bufferCost(one).toFixed(2),
});
printTable('The cost of translation:', {
  assembly: (one) => milliseconds(one.assemblySeconds),
  translation: ({ compiled: [on] }) => milliseconds(on.engine.translateSeconds),
  blocks: ({ compiled: [on] }) => grouped(on.engine.blocks),
  duplicates: ({ compiled: [on] }) => grouped(on.engine.duplicates),
  'compiled cycles': ({ compiled: [on] }) => share(on.engine.compiledCycles, on.cycles),
});
console.log(
  `Geometric means: compiled ÷ interpreter ${geometricMean(speedUp).toFixed(0)}, ` +
    `time with buffer ÷ without ${geometricMean(bufferCost).toFixed(2)}.\n` +
    `Best of ${RUNS}, over ${grouped(CYCLES.interp)} interpreted or ${grouped(CYCLES.compiled)} compiled cycles; ` +
    `${cpus()[0].model}, Node ${process.versions.node}.`,
);
