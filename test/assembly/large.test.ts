import { describe, expect, test } from 'vitest';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { assembled, BYTE_CODED, hexOf, machineOf } from './machines.js';

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

describe('a chain of 20,000 symbols, each set from the next,', () => {
  const machine = machineOf(BYTE_CODED);
  const chain = `.word s0\n${lines(20_000, (i) => `.set s${i}, s${i + 1} + 1`)}\n`;

  test.each([
    ['a number', 's20000 = 1', '21 4e'],
    ['a label', 's20000:', '22 50'],
  ])('may end at %s', (_, end, bytes) => expect(hexOf(machine, chain + end)).toBe(bytes));

  test.each([
    ['nothing', '', 'undefined symbol `s20000`'],
    ['its start', 's20000 = s0', 'in terms of itself'],
  ])('may not end at %s', (_, end, message) => expect(() => assembled(machine, chain + end)).toThrow(message));
});

test('brackets nest 200 deep, with operators in each', () => {
  const text = `.byte ${'0 || 1 && 1 == 0 + 1 | 0 * ('.repeat(200)}1${')'.repeat(200)}`;
  expect(hexOf(machineOf(BYTE_CODED), text)).toBe('01');
});

test('an expression has at most a million values', () => {
  expect(() => assembled(machineOf(BYTE_CODED), `.long 0${'+1'.repeat(1_000_000)}`)).toThrow('a million values');
});

test('values that a large program reads twice mean the same', () => {
  const text = `.rept 100001\nn = 1\n.endr\na: .byte 1, <a, /* gap */ >a, n:2, 7\nn = 2\n.word a, n, .`;
  expect(hexOf(machineOf(BYTE_CODED), text)).toBe('01 00 02 01 01 07 00 02 02 00 0a 02');
});

describe('in a heap of 128 MB', () => {
  const assemble = (text: string) =>
    cyclesmith(['asm', 'rv32', 'a.s', '-o', 'a.elf'], {
      cwd: scratchFolder({ 'a.s': text }),
      env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=128' },
    });

  test('250,000 labelled lines assemble', () => {
    const text = lines(250_000, (i) => `label${i}: ${i % 2 ? 'nop' : `.word label${i + 1}`}`);
    expect(assemble(text)).toMatchObject({ status: 0, stderr: '' });
  });

  test('a program that cannot fit is refused', () => {
    expect(assemble('1:'.repeat(4_000_000))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/too large for JavaScript's heap[^]*--max-old-space-size/),
    });
  });
});
