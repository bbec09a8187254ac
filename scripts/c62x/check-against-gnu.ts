/**
 * Checks the C62x against GNU as and ld, which must be on PATH (see scripts/c6x-toolchain.sh):
 * - both assemblers accept the same candidate lines, and give the same word for each;
 * - the test programs and examples give the same results when GNU's tools build them.
 * It also rewrites the table of GNU's words that `npm test` uses.
 * Run it with `node scripts/run.cjs c62x/check-against-gnu`.
 */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMachine } from '../../api/load-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { InputError } from '../../runtime/base/diagnostic.js';
import { loadProgram } from '../../runtime/toolchain/program/load.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { expectations } from './expectations.js';
import { candidates } from './candidates.js';

const TABLE = 'test/machines/c62x/encodings.tsv';
const PROGRAM_FOLDERS = ['test/machines/c62x/programs', 'examples/c62x'];
const FETCH_PACKET_BYTES = 32;

const machine = loadMachine('c62x');
const folder = mkdtempSync(join(tmpdir(), 'c62x-'));
const [source, object, linked, binary] = ['in.s', 'in.o', 'in.elf', 'in.bin'].map((name) => join(folder, name)) as [
  string,
  string,
  string,
  string,
];

const hex = (bytes: Uint8Array, offset: number): string =>
  Buffer.from(bytes.subarray(offset, offset + 4))
    .reverse()
    .toString('hex');

/** Gives the messages of the first tool that fails. */
function link(file: string): string | undefined {
  const steps: [string, string[]][] = [
    ['tic6x-elf-as', ['-march=c62x', file, '-o', object]],
    ['tic6x-elf-ld', ['-Ttext=0x10000', '-e', '_start', object, '-o', linked]],
  ];
  for (const [tool, args] of steps) {
    const { error, status, stderr } = spawnSync(tool, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (error) throw new Error(`${tool} is not on PATH; scripts/c6x-toolchain.sh builds it`);
    if (status !== 0) return stderr;
  }
  return undefined;
}

/** GNU's word for each line that it accepts, at the start of a fetch packet. */
function gnuWords(lines: string[]): Map<string, string> {
  writeFileSync(source, `.global _start @ _start: ${lines.map((line) => `${line} @ .space 28\n`).join('')}`);
  const messages = link(source);
  if (messages !== undefined) {
    // A register where a number belongs is taken for a symbol, which only the linker refuses.
    const refused = new Set([
      ...[...messages.matchAll(/:(\d+): Error/g)].map((match) => Number(match[1]) - 1),
      ...[...messages.matchAll(/\.text\+(\w+)\)/g)].map((match) => Number(match[1]) / FETCH_PACKET_BYTES),
    ]);
    if (refused.size === 0) throw new Error(messages);
    return gnuWords(lines.filter((_, index) => !refused.has(index)));
  }
  execFileSync('tic6x-elf-objcopy', ['-O', 'binary', '-j', '.text', linked, binary]);
  const bytes = readFileSync(binary);
  return new Map(lines.map((line, index) => [line, hex(bytes, index * FETCH_PACKET_BYTES)]));
}

function ourWord(line: string): string | undefined {
  try {
    return hex(assemble(machine, [{ file: 'line.s', text: `${line} @ .space 28` }]).segments[0]!.bytes, 0);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function checkForms(): string[] {
  const lines = [...new Set(candidates())];
  const words = gnuWords(lines);
  const heading = '# GNU as 2.40 gave these words. scripts/c62x/check-against-gnu.ts writes this file.\n';
  writeFileSync(TABLE, heading + [...words].map(([line, word]) => `${word}\t${line}\n`).join(''));
  console.log(`${lines.length} candidate lines, of which GNU as accepts ${words.size}`);
  return lines.flatMap((line) => {
    const [theirs, ours] = [words.get(line), ourWord(line)];
    return theirs === ours ? [] : [`${line}: GNU gives ${theirs ?? 'an error'}, and we give ${ours ?? 'an error'}`];
  });
}

function checkProgram(file: string): string[] {
  const messages = link(file);
  if (messages !== undefined) return [messages];
  const image = loadProgram(machine, file, readFileSync(linked));
  const simulator = new Simulator(machine, image);
  simulator.run(1_000_000);
  const { actual, expected } = expectations(readFileSync(file, 'utf8'), image, simulator.report());
  simulator.dispose();
  return Object.keys(expected)
    .filter((key) => actual[key] !== expected[key])
    .map((key) => `${file}: ${key} is ${actual[key]}, not ${expected[key]}`);
}

try {
  const programs = PROGRAM_FOLDERS.flatMap((path) => readdirSync(path).map((name) => join(path, name))).filter((file) =>
    file.endsWith('.s'),
  );
  const differences = [...checkForms(), ...programs.flatMap(checkProgram)];
  for (const difference of differences) console.log(difference);
  console.log(`${programs.length} programs built by GNU's tools; ${differences.length} differences in all`);
  process.exitCode = differences.length === 0 ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}
