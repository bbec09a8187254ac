// Runs GCC's torture programs on several engines, and lists those that fail or on which the engines disagree.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { UsageError, type Invocation } from '../cli/command.js';
import { print } from '../cli/output.js';
import { readSource } from '../cli/sources.js';
import { decodeText } from '../runtime/base/decode-text.js';
import { checkProgram, ENGINES, type Checks, type Counts } from './conformance/check.js';
import { buildCorpus, namesIn, TARGETS } from './conformance/corpus.js';
import { Progress } from './support/progress.js';
import { chosen, isOnPath, runScript } from './support/script.js';

const DEFAULT_CYCLES = 5e9;

runScript('conformance', {
  summary: "Build GCC's self-checking programs, and run those that pass in QEMU.",
  operands: [],
  options: {
    targets: { help: 'Default rv32,mipsel,mips, and c62x if its compiler is on the path.', value: 'NAME,…' },
    engines: { help: `Of ${Object.keys(ENGINES).join(', ')}. Default interp,first.`, value: 'NAME,…' },
    every: { help: 'Take only every Nth program.', value: 'N' },
    programs: { help: 'Take only these programs.', value: 'NAME,…' },
    except: { help: 'Leave these programs out.', value: 'NAME,…' },
    optimise: { help: "GCC's -O level. Default 2.", value: ['0', '1', '2', '3', 's'] },
    corpus: { help: 'Run the ELF files in DIR/TARGET or in DIR, and build nothing.', value: 'DIR' },
    counts: { help: 'For one target: lines of name, cycles and instructions. Only these programs run.', value: 'FILE' },
    'max-cycles': { help: `For each run. Default ${DEFAULT_CYCLES.toExponential().replace('+', '')}.`, value: 'N' },
  },
  run,
});

async function run(invocation: Invocation): Promise<number> {
  const available = Object.keys(TARGETS).filter(
    (name) => TARGETS[name].reference ?? isOnPath(TARGETS[name].compile[0]),
  );
  const targets = chosen(invocation, 'targets', Object.keys(TARGETS)) ?? available;
  const [corpus, countsFile] = [invocation.text('corpus'), invocation.text('counts')];
  if (countsFile && targets.length > 1) throw new UsageError('--counts needs one target');
  const counts = countsFile === undefined ? undefined : readCounts(countsFile);
  const [only, except] = [chosen(invocation, 'programs'), chosen(invocation, 'except')];
  const every = invocation.integer('every', 1) ?? 1;
  const select = (names: string[]): string[] =>
    names
      .filter((name) => (counts?.has(name) ?? true) && (only?.includes(name) ?? true))
      .filter((name, index) => index % every === 0 && !except?.includes(name));
  const engines = chosen(invocation, 'engines', Object.keys(ENGINES)) ?? ['interp', 'first'];
  const mostCycles = invocation.integer('max-cycles', 1) ?? DEFAULT_CYCLES;

  const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-conformance-'));
  try {
    let passed = true;
    for (const target of targets) {
      const level = invocation.text('optimise') ?? '2';
      const files = corpus ? readyFiles(corpus, target, select) : await buildCorpus(target, level, select);
      passed = (await runAll(target, files, { engines, mostCycles, folder }, counts)) && passed;
    }
    return passed ? 0 : 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function readyFiles(corpus: string, target: string, select: (names: string[]) => string[]): string[] {
  const folder = namesIn(corpus, '').includes(target) ? join(corpus, target) : corpus;
  return select(namesIn(folder, '.elf')).map((name) => join(folder, `${name}.elf`));
}

function readCounts(file: string): Map<string, Counts> {
  const rows = decodeText(readSource(file)).matchAll(/^(\S+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*$/gm);
  return new Map(Array.from(rows, ([, name, cycles, count]) => [name, { cycles: +cycles, instructions: +count }]));
}

async function runAll(target: string, files: string[], checks: Checks, counts?: Map<string, Counts>): Promise<boolean> {
  const progress = new Progress(target, files.length);
  const failures: string[] = [];
  for (const file of files) {
    const name = basename(file, '.elf');
    try {
      const problem = checkProgram(TARGETS[target].machine, file, { ...checks, expected: counts?.get(name) });
      if (problem) failures.push(`${name}: ${problem}`);
    } catch (error) {
      failures.push(`${name}: ${String(error)}`);
    }
    progress.advance(failures.length > 0 ? `${failures.length} failed` : '');
    // V8 frees compiled code only between tasks.
    await new Promise(setImmediate);
  }
  print(`${target}: ${files.length - failures.length} of ${files.length} pass on ${checks.engines.join(', ')}\n`);
  for (const failure of failures) print(`  ${failure}\n`);
  return files.length > 0 && failures.length === 0;
}
