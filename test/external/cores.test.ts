// The figures in cores/ were measured on each core's RTL: docs/machines/cores.md says how.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { loadMachine, loadProgram, MemoryIo } from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { TraceComparison } from '../../runtime/tools/compare/against.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { runEverywhere } from '../support/run.js';

const given = (...names) => packagePath('test/external/cores', ...names);
const scratch = fileScratch();
const built = new Map();

function build(program) {
  if (built.has(program)) return built.get(program);
  const target = [`-march=${program === 'wide' ? 'rv32im' : 'rv32imac'}`, '-misa-spec=2.2', '-mabi=ilp32', '-O2'];
  const linking = ['--specs=picolibc.specs', '-nostartfiles', '-T', given('link.ld'), '-Wl,--no-warn-rwx-segments'];
  const files = [given('start.c'), given('programs', `${program}.s`), '-o', scratch(program)];
  debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf')([...target, ...linking, ...files]);
  return built.set(program, readFileSync(scratch(program))).get(program);
}

const rows = readFileSync(given('cycles.tsv'), 'utf8').trim().split('\n').slice(1);

describe.each(rows.map((row) => row.split('\t')))('%s running %s', (core, program, cycles, instructions) => {
  const open = () => {
    const machine =
      core === 'hazard3-no-predictor'
        ? loadMachine('hazard3', { parameters: { predictor: 'off' } })
        : loadMachine(core);
    return { machine, image: loadProgram(machine, program, build(program)) };
  };
  const trace = () =>
    gunzipSync(readFileSync(given('traces', `${core}.${program}.txt.gz`)))
      .toString()
      .trim()
      .split('\n');

  it('takes the cycles of the RTL on every engine', () => {
    const { machine, image } = open();
    const { report } = runEverywhere(machine, image);
    // The RTL also counts each ecall that traps, and each trap ends in an mret.
    const retired = report.instructions + (report.mnemonics.mret ?? 0);
    expect([report.stop, report.cycles, retired]).toEqual(['exit', Number(cycles), Number(instructions)]);
  });

  it('retires each instruction in the cycle that the RTL does', () => {
    const { machine, image } = open();
    const comparison = new TraceComparison(machine, image, core, { io: new MemoryIo() });
    trace().every((line) => comparison.take(line));
    const { agrees, text } = comparison.finish();
    expect(agrees, text).toBe(true);
  });
});
