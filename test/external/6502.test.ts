import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { OPCODES, written } from '../machines/6502-data-sheet.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { requireTool } from '../support/external.js';
import { loadMachine } from '../support/machines.js';
import { imageOf } from '../support/run.js';

const machine = loadMachine('6502');
const cl65 = debianTool('cl65', 'cc65');
const scratch = fileScratch();
const HEADER = Buffer.from('sim65\x02\0\0\0\x02\0\x02', 'latin1');
const LOAD = ['--load', '0x200', '--entry', '0x200', '--skip', `${HEADER.length}`];
const bytesOf = (source: string) => Buffer.from(imageOf(machine, source).segments[0].bytes);

function sim65(args: string[], options = {}) {
  const { status, stdout } = spawnSync(requireTool('sim65', 'cc65'), ['--cycles', ...args], options);
  const [, output, cycles] = /^(.*?)(\d+) cycles\n$/s.exec(stdout.toString('latin1')) ?? [];
  // It stops before it counts the jump that exits.
  return { status, output, cycles: Number(cycles) + 3 };
}

it('assembles every opcode as ca65 does', () => {
  const instructions = OPCODES.flatMap((row) => [written(row, 0, 0x100), written(row, 0xff, 0xffff)]);
  const others = ['asl', 'LDA $12,Y', 'lda #<$1234', 'ldx #>(back + 256)', 'and #%1010', '.word back, *', 'bne back'];
  const source = [...instructions, 'back:', ...others, ''].join('\n');
  writeFileSync(scratch('all.s'), source);
  cl65(['-t', 'none', '--start-addr', '0x200', '-o', scratch('all.bin'), scratch('all.s')]);
  expect(bytesOf(source)).toEqual(readFileSync(scratch('all.bin')));
});

describe('an instruction does as in sim65', () => {
  const TRIALS = 24;
  const EDGES = [0, 1, 0x7f, 0x80, 0xff];
  let seed = 1;
  const random = (bound: number) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const byte = () => (random(2) ? random(256) : EDGES[random(EDGES.length)]);

  /** Runs the instruction on random values, and keeps the registers, the flags and its place in memory. */
  function trial(row, number: number): string {
    const [x, y, zp, address] = [random(64), random(64), 0x10 + random(64), 0xea00 + random(256)];
    const index = /,x$/.test(row.mode) ? x : /,y$/.test(row.mode) ? y : 0;
    const place = (row.mode.startsWith('zp') ? zp : address) + index;
    const pointer = row.mode === '(zp,x)' ? zp + x : zp;
    const store = (value: number, to: number) => `lda #${value}\n sta ${to}`;
    const kept = 0x5000 + 6 * number;
    return `
      ${store(address & 0xff, pointer)}\n ${store(address >> 8, pointer + 1)}\n ${store(byte(), place)}
      ldx #$80\n txs\n ${store(byte(), 0x181)}\n ${store(byte(), 0x180)}
      lda #${random(256) & ~8}\n pha\n lda #${byte()}\n ldx #${x}\n ldy #${y}\n plp
      ${written(row, row.mode === '#n' ? byte() : zp, address)}
      ${row.mode === 'target' ? 'ldx #$aa' : ''}
      php\n sta ${kept}\n stx ${kept + 1}\n sty ${kept + 2}\n pla\n ora #$30\n sta ${kept + 3}\n cld
      tsx\n stx ${kept + 4}\n lda ${place}\n sta ${kept + 5}`;
  }

  it.each(OPCODES.filter(({ mnemonic }) => !['brk', 'jmp', 'jsr', 'rti', 'rts'].includes(mnemonic)))('$name', (row) => {
    const source = `
      ${Array.from({ length: TRIALS }, (_, number) => trial(row, number)).join('\n')}
      lda #10\n sta ${0x5000 + 6 * TRIALS}
      lda #<request\n sta 0\n lda #>request\n sta 1\n lda #${6 * TRIALS + 1}\n ldx #0\n jsr $fff7
      lda #0\n jmp $fff9
      request: .word $5000, 1`;
    const image = imageOf(machine, source);
    writeFileSync(scratch('trials'), Buffer.concat([HEADER, image.segments[0].bytes]));
    const simulator = new Simulator(machine, image, { engine: 'interp' });
    simulator.run(100_000);
    const { exitCode, cycles } = simulator.report();
    const output = Buffer.from(simulator.memory().read(0x5000, 6 * TRIALS + 1)).toString('latin1');
    simulator.dispose();
    const expected = sim65([scratch('trials')]);
    // sim65 2.19 runs this one's last byte as an instruction. The address makes that a nop, which costs only time.
    if (row.name === 'rol abs,x') expected.cycles -= 2 * TRIALS;
    expect({ status: exitCode, output, cycles }).toEqual(expected);
  });
});

describe.each([[[]], [['-Oirs']]])('a C program built with %j', (flags) => {
  // sim65 2.19 takes a branch's page from its own address, and the chip from the next one's. Nothing else may differ.
  beforeAll(() => {
    cpSync('machines/6502', scratch('6502'), { recursive: true });
    const description = readFileSync('machines/6502.xml', 'utf8');
    writeFileSync(scratch('like-sim65.xml'), description.replace('nextPc >> 8', 'pc >> 8'));
  });

  it.each([
    ['examples/6502/sieve.c', ['2000'], ''],
    ['test/external/6502/arithmetic.c', [], ''],
    ['test/external/6502/words.c', ['one', 'two words', ''], 'a jump that lands\nends the   wait\n'],
    ['test/external/6502/files.c', [], ''],
  ])('%s does as in sim65', (file, args, input) => {
    copyFileSync(file, scratch(basename(file)));
    cl65(['-t', 'sim6502', ...flags, '-o', scratch('program'), scratch(basename(file))]);
    const folder = () => scratchFolder({ program: readFileSync(scratch('program')) });
    const run = (name: string) => {
      const cwd = folder();
      const command = ['run', name, 'program', ...LOAD, '--report', 'report.json', '--', ...args];
      const { status, stdout } = cyclesmith(command, { cwd, input });
      return { status, output: stdout, cycles: JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')).cycles };
    };
    const expected = sim65(['program', ...args], { cwd: folder(), input });
    expect(run('6502')).toMatchObject({ status: expected.status, output: expected.output });
    expect(run(scratch('like-sim65.xml'))).toEqual(expected);
  });
});

it('disassembles a C program to text that gives the same bytes', () => {
  copyFileSync('examples/6502/sieve.c', scratch('sieve.c'));
  cl65(['-t', 'sim6502', '-O', '-o', scratch('sieve'), scratch('sieve.c')]);
  const { stdout } = cyclesmith(['disasm', '6502', scratch('sieve'), ...LOAD]);
  expect(stdout).toMatch(/jsr\s+(0x|\$)fff7|jmp\s+(0x|\$)fff9/);
  expect(bytesOf(stdout)).toEqual(readFileSync(scratch('sieve')).subarray(HEADER.length));
});
