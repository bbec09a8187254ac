import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { assemble, loadMachine, Simulator } from '../../api/index.js';
import { TraceComparison } from '../../runtime/tools/compare/against.js';
import { Tracer } from '../../runtime/tools/trace/tracer.js';
import { EXAMPLES, open } from '../engines/programs.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';

const io = { write: (_, bytes) => bytes.length, read: () => new Uint8Array(), isTerminal: () => false, warn() {} };

function program(name, text) {
  const machine = loadMachine(name);
  return { machine, image: assemble(machine, [{ file: 'test.s', text }]) };
}

function compare({ machine, image }, lines, options = {}) {
  const comparison = new TraceComparison(machine, image, 'rtl.txt', { io, ...options });
  lines.every((line) => comparison.take(line));
  const { agrees, text } = comparison.finish();
  return { agrees, text: text.replace(/ +/g, ' ') };
}

function retireTrace(opened, options = {}, limit = 1e5) {
  const simulator = new Simulator(opened.machine, opened.image, { io, ...options });
  const lines = [];
  const tracer = new Tracer(simulator, [
    { format: 'retire', write: (text) => lines.push(...text.trimEnd().split('\n')) },
  ]);
  while (tracer.run(limit - simulator.cycles) === 'limit' && simulator.cycles < limit);
  tracer.end();
  return lines;
}

const SOURCE = `
        lui  s0, %hi(cell)
        lw   t0, %lo(cell)(s0)
        beq  t0, t0, over
        nop
over:   addi a7, zero, 93
        ecall
        .data
cell:   .word 7`;
const hazards = program('rv32', SOURCE);
// Five stages: the use of a load waits one cycle, and a taken branch costs two.
const RIGHT = [
  '4 00010000 x8=00011000',
  '5 00010004 x5=00000007',
  '7 00010008',
  '10 00010010 x17=0000005d',
  '11 00010014',
];
const withLine = (index, line) => RIGHT.with(index, line);

describe('a retire trace', () => {
  it('has the cycle, the address and the writes of each instruction', () => {
    expect(retireTrace(hazards)).toEqual(RIGHT);
  });

  it('retires an instruction in the last cycle of its cost and stalls, where there is no pipeline', () => {
    // The data sheet: 2 cycles for ldx, 4 for lda and 1 more across a page, and 6 for inc.
    const lines = retireTrace(program('6502', 'ldx #1\n lda $10ff,x\n inc $1000\n nop\n nop'), {}, 15);
    expect(lines.map((line) => parseInt(line))).toEqual([1, 6, 12, 14]);
  });

  it("lays a cache's miss on the load that made it, on an exposed pipeline", () => {
    const load = 'mvkl .s1 cell, a1\n mvkh .s1 cell, a1\n ldw .d1t1 *a1, a2\n';
    const loading = program('c62x', ` ${load}${' mvk .s1 1, a3\n'.repeat(9)} .data\ncell: .word 7`);
    const dcache = { size: 256, ways: 1, line: 16, missCycles: 10 };
    const cycles = retireTrace(loading, { dcache }, 20).map((line) => parseInt(line));
    expect(cycles.slice(0, 5)).toEqual([0, 1, 12, 13, 14]);
  });

  it.each(EXAMPLES)('of %s, %s agrees with the run', (name, file) => {
    const [opened, maxCycles] = [open(name, file), 5000];
    const options = { dcache: { size: 256, ways: 2, line: 32, missCycles: 5 } };
    const lines = retireTrace(opened, options, maxCycles + 100);
    expect(compare(opened, lines, { ...options, maxCycles }).text).toMatch(/agrees.* to the cycle/);
  });
});

describe('compare --against', () => {
  it.each([
    ['an offset', ['104 10000', '105 10004', '107 10008', '110 10010', '111 10014']],
    ['dashes', ['- 10000', '1 10004', '- 10008', '6 10010', '- 10014']],
    ['aliases, comments and 0x', ['# rtl', '', ...withLine(1, ' 5\t0x10004 T0=0x7 s0=11000 zero=0\r')]],
  ])('accepts %s', (_, lines) => expect(compare(hazards, lines).agrees).toBe(true));

  it.each([
    [
      withLine(2, '6 10008'),
      /rtl.txt:3: instruction 3, .* 1 cycle later[^]*> 6 7 [^]*waits for t0 from 0x00010004 1 cycle/,
    ],
    [withLine(3, '8 10010'), /2 cycles later[^]*follows the jump at 0x00010008 beq t0, t0, over 2 cycles/],
    [withLine(1, '9 10004'), /4 cycles earlier[^]*waits for nothing/],
    [withLine(3, '10 1000c'), /instruction 4 is at 0x0001000c in the trace, and 0x00010010 here/],
    [withLine(1, '5 10004 t0=8'), /t0 0x00000008 0x00000007/],
    [withLine(1, '5 10004 t1=7'), /t1 0x00000007 0x00000000/],
    [RIGHT.slice(0, 4), /rtl.txt ends after 4 instructions, but the run goes on/],
    [[...RIGHT, '12 10018'], /rtl.txt:6: the run ends after 5 instructions[^]*exited with status/],
  ])('finds difference %#', (lines, message) => {
    expect(compare(hazards, lines)).toEqual({ agrees: false, text: expect.stringMatching(message) });
  });

  it('names the freezes of an instruction', () => {
    const dcache = { size: 256, ways: 1, line: 16, missCycles: 10 };
    expect(compare(hazards, RIGHT, { dcache }).text).toMatch(/10 cycles later[^]*stalls \(dcache\) 10 cycles/);
    const crossing = program('6502', 'ldx #1\n lda $10ff,x\n nop');
    const lines = retireTrace(crossing, {}, 9).map((line, i) => line.replace(/^\d+/, i));
    expect(compare(crossing, lines).text).toMatch(/takes its own cost 3 cycles\n stalls \(\w+\) 1 cycle/);
  });

  it('takes an instruction that traps with or without a line, and checks the cycle of one', () => {
    const trapping = program('rv32', 'la t0, handler\n csrw mtvec, t0\n .word 0xffffffff\nhandler: j handler');
    const lines = retireTrace(trapping, {}, 30);
    const listed = (after) => lines.toSpliced(3, 0, `${parseInt(lines[2]) + after} 1000c`);
    const agrees = (trace) => compare(trapping, trace, { maxCycles: 30 }).agrees;
    expect([lines, listed(1), listed(2)].map(agrees)).toEqual([true, true, false]);
  });

  const SPIKE = [
    'core   0: 3 0x00001000 (0x00000297) x5  0x00001000',
    'core   0: 0x00010000 (0x00011437) lui     s0, 0x11',
    'core   0: 3 0x00010000 (0x00011437) x8  0x00011000',
    'core   0: 3 0x00010004 (0x00042283) x 5 0x00000007 mem 0x00011000',
    'core   1: 3 0x00001000 (0x00000297) x5  0x00001000',
    'core   0: 3 0x00010008 (0x00528463) c832_mscratch 0x00000000 c1_fflags 0x00000001',
    'core   0: 3 0x00010010 (0x05d00893) x17 0x0000005d',
    'core   0: 3 0x00010014 (0x00000073) mem 0x00011000 0x00000001',
    'core   0: 3 0x00010018 (0x0000006f)',
  ];

  it("reads Spike's log, without its boot ROM and what follows the exit", () => {
    expect(compare(hazards, SPIKE).text).toMatch(/agrees.*5 instructions, with timing unchecked/);
    expect(compare(hazards, SPIKE.with(3, SPIKE[3].replace('07 ', '08 '))).text).toMatch(
      /^rtl.txt:4: .*another result/,
    );
    expect(() => compare(hazards, SPIKE.with(3, 'core   0: 3 0x0001'))).toThrow(/^rtl.txt:4:1: /);
  });

  it.each([
    ['five 10004', /^rtl.txt:2:1: error: expected a cycle/],
    ['5', /^rtl.txt:2:2: error: expected an address/],
    ['5 1000g', /^rtl.txt:2:3: error: expected an address/],
    ['5 10004 t0', /^rtl.txt:2:9: error: expected REGISTER=HEX/],
    ['5 10004 mepx=1', /^rtl.txt:2:9: error: .*no such register[^]*mepc/],
  ])('refuses the line %j', (line, message) => {
    expect(() => compare(hazards, withLine(1, line))).toThrow(message);
  });

  it('reads plain and gzipped files and pipes, and refuses damaged and empty ones', () => {
    const packed = gzipSync(RIGHT.join('\n'));
    const cwd = scratchFolder({
      'p.s': SOURCE,
      packed,
      cut: packed.subarray(0, -12),
      empty: '',
      late: '1 10000\n3 10004',
    });
    const against = (file, input) => cyclesmith(['compare', 'rv32', 'p.s', '--against', file], { cwd, input });
    cyclesmith(['run', 'rv32', 'p.s', '--trace', 'retire:own'], { cwd });
    expect(readFileSync(join(cwd, 'own'), 'utf8')).toBe(`${RIGHT.join('\n')}\n`);
    expect([against('own'), against('packed'), against('-', packed), against('late')].map((it) => it.status)).toEqual([
      0, 0, 0, 1,
    ]);
    expect(against('cut')).toMatchObject({ status: 1, stderr: expect.stringMatching(/cut short/) });
    expect(against('empty').stderr).toMatch(/empty has no retired instruction/);
    expect(against('none').stderr).toMatch(/cannot read none/);
  });
});
