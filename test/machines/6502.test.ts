import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { loadMachine } from '../support/machines.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';
import { OPCODES, written } from './6502-data-sheet.js';

const machine = loadMachine('6502');
const EXIT_CYCLES = 3;
const lines = (text: string) => text.replaceAll(' / ', '\n');

/** The registers, the flags that are set, and the cycles before the exit. */
function run(text: string) {
  const { report } = runEverywhere(machine, lines(`${text} / jmp $fff9`), { maxCycles: 10_000 });
  expect(report.stop).toBe('exit');
  const registers = Object.fromEntries(Object.entries(report.registers).map(([name, value]) => [name, Number(value)]));
  const flags = [...'nvdzc'].filter((flag) => registers[flag]).join('');
  return { ...registers, flags, cycles: report.cycles - EXIT_CYCLES, stalls: report.stalls };
}

describe('the summary of the instruction set', () => {
  it('has 151 opcodes, and the machine has no others', () => {
    expect(new Set(OPCODES.map(({ opcode }) => opcode)).size).toBe(151);
    for (let opcode = 0; opcode < 256; opcode++) {
      const { report } = runOn(machine, `.byte ${opcode}, 0, 0`, { engine: 'interp', maxCycles: 1 });
      expect(report.fault?.kind, `${opcode}`).toBe(
        OPCODES.some((row) => row.opcode === opcode) ? undefined : 'illegal',
      );
    }
  });

  it.each(OPCODES)('gives the opcode and cycles of $name', (row) => {
    const text = written(row, 0x40, 0x12f0);
    expect(imageOf(machine, text).segments[0].bytes[0]).toBe(row.opcode);
    if (row.mode === 'target') return;
    for (const [index, extra] of [
      [0x0f, 0],
      [0x10, Number(row.crosses)],
    ]) {
      const setUp = `lda #$f0 / sta $40 / ldx #${index} / ldy #${index}`;
      const end = 9 + row.cycles + extra;
      const issued = (maxCycles) => runOn(machine, lines(`${setUp} / ${text}`), { engine: 'interp', maxCycles }).report;
      expect([
        issued(end).instructions,
        issued(end + 1).instructions + Number(issued(end + 1).stop === 'fault'),
      ]).toEqual([5, 6]);
    }
  });
});

describe('flags', () => {
  it.each([
    ['clc / lda #$50 / adc #$50', 0xa0, 'nv'],
    ['clc / lda #$d0 / adc #$90', 0x60, 'vc'],
    ['sec / lda #$ff / adc #0', 0, 'zc'],
    ['sec / lda #$50 / sbc #$b0', 0xa0, 'nv'],
    ['sec / lda #$d0 / sbc #$70', 0x60, 'vc'],
    ['clc / lda #1 / sbc #0', 0, 'zc'],
    ['lda #1 / cmp #$ff', 1, ''],
    ['lda #$80 / cmp #0', 0x80, 'nc'],
    ['lda #$c0 / sta 9 / lda #$3f / bit 9', 0x3f, 'nvz'],
    ['lda #$80 / asl', 0, 'zc'],
    ['sec / lda #$40 / rol a', 0x81, 'n'],
    ['sec / lda #1 / lsr', 0, 'zc'],
    ['sec / lda #2 / ror', 0x81, 'n'],
    ['lda #1 / ldx #0 / ldy #1 / txs', 1, ''],
    ['lda #0 / pha / plp / php / pla', 0x30, ''],
    ['lda #$ff / pha / plp / clv / cld / cli', 0xff, 'nzc'],
    // An NMOS part's flags in decimal mode, and digits above 9.
    ['sed / clc / lda #$99 / adc #1', 0, 'ndc'],
    ['sed / sec / lda #$79 / adc #0', 0x80, 'nvd'],
    ['sed / clc / lda #$80 / adc #$80', 0x60, 'vdzc'],
    ['sed / sec / lda #$0f / adc #$0f', 0x15, 'd'],
    ['sed / sec / lda #0 / sbc #1', 0x99, 'nd'],
    ['sed / sec / lda #$0a / sbc #0', 0x0a, 'dc'],
  ])('%s', (text, a, flags) => expect(run(text)).toMatchObject({ a, flags }));

  it.each([
    ['adc', (left, right, carry) => left + right + carry],
    ['sbc', (left, right, carry) => 100 + left - right - (1 - carry)],
  ])('%s is right for all pairs of decimal numbers', (mnemonic, total) => {
    const decimal = (n: number) => parseInt(`${n % 100}`, 16);
    const numbers = Array.from({ length: 100 }, (_, n) => n);
    for (const carry of [0, 1]) {
      const source = `
        sed / ldx #99
        left: ldy #99
        right: ${carry ? 'sec' : 'clc'} / lda table,x / ${mnemonic} table,y
        digits: sta $1000,y / lda #0 / rol
        carries: sta $1080,y / dey / bpl right
        inc digits + 2 / inc carries + 2 / dex / bpl left / jmp $fff9
        table: .byte ${numbers.map(decimal)}`;
      const simulator = new Simulator(machine, imageOf(machine, lines(source)));
      expect(simulator.run(1e6)).toBe('exit');
      for (const left of numbers) {
        const totals = numbers.map((right) => total(left, right, carry));
        const page = 0x1000 + 256 * (99 - left);
        expect([...simulator.memory().read(page, 100)]).toEqual(totals.map(decimal));
        expect([...simulator.memory().read(page + 0x80, 100)]).toEqual(totals.map((n) => Number(n >= 100)));
      }
      simulator.dispose();
    }
  });
});

describe('addresses', () => {
  it.each([
    ['an index wraps in the zero page', 'lda #7 / sta $10 / ldx #$20 / lda #0 / lda $f0,x'],
    ['an index wraps at the end of memory', 'lda #7 / sta $10 / ldy #$20 / lda #0 / lda $fff0,y'],
    ['a pointer wraps in the zero page', 'lda #7 / sta $1200 / lda #$12 / sta 0 / lda ($ff),y'],
    ['so does an indexed pointer', 'lda #7 / sta $1200 / lda #$12 / sta 0 / ldx #$80 / lda ($7f,x)'],
    ['the stack wraps in page 1', 'ldx #0 / txs / pha / lda #7 / pha / lda #0 / lda $1ff'],
    ['jmp reads its pointer within a page', 'lda #<on / sta $12ff / lda #>on / sta $1200 / jmp ($12ff) / on: lda #7'],
  ])('%s', (_, text) => expect(run(text).a).toBe(7));

  it('jsr pushes the address of its last byte', () => {
    expect(run('jsr sub / jmp out / sub: ldx $1fc / ldy $1fd / rts / out:')).toMatchObject({ x: 2, y: 2, s: 0xfd });
  });

  it('brk pushes the status and skips a byte', () => {
    const vector = 'lda #<handler / sta $fffe / lda #>handler / sta $ffff';
    const handler = 'handler: ldx $1fb / php / pla / clc / rti';
    const result = run(`${vector} / cli / sec / brk / iny / jmp out / ${handler} / out:`);
    expect(result).toMatchObject({ x: 0x31, a: 0x35, y: 0, s: 0xfd, flags: 'c', i: 0 });
  });
});

describe('branches', () => {
  const conditions = { bpl: -0x80, bmi: 0x80, bvc: -0x40, bvs: 0x40, bcc: -1, bcs: 1, bne: -2, beq: 2 };

  it.each(Object.entries(conditions))('%s takes 2 cycles, or 3 if it is taken', (mnemonic, bit) => {
    const cycles = (status) => run(`lda #${status} / pha / plp / ${mnemonic} on / on:`).cycles - 9;
    expect([cycles(Math.abs(bit)), cycles(0xff - Math.abs(bit))]).toEqual(bit > 0 ? [3, 2] : [2, 3]);
  });

  it.each([
    [0x2fc, 0x2ff, 3],
    [0x2fc, 0x300, 4],
    [0x2fe, 0x300, 3],
    [0x2fe, 0x2f0, 4],
  ])('from %i to %i takes %i: the page is that of the next instruction', (from, to, cycles) => {
    const parts = [`.org ${from} / from: bcc to`, `.org ${to} / to: jmp $fff9`];
    expect(run(`jmp from / ${(from < to ? parts : parts.reverse()).join(' / ')}`).cycles).toBe(3 + cycles);
  });
});

it('the services can be turned off', () => {
  const plain = loadMachine('6502', { parameters: { services: 'off' } });
  const { report } = runEverywhere(plain, lines('lda #$02 / sta $fff9 / jmp $fff9'));
  expect(report.fault).toMatchObject({ kind: 'illegal', pc: 0xfff9 });
});

it('the example prints the Fibonacci numbers', () => {
  let expected = '';
  for (let [a, b] = [0, 1]; a < 1e8; [a, b] = [b, a + b]) expected += `${String(a).padStart(8, '0')}\n`;
  const { report, output } = runEverywhere(machine, readFileSync('examples/6502/fibonacci.s', 'utf8'));
  expect({ output, status: report.exitCode }).toEqual({ output: expected, status: 0 });
});
