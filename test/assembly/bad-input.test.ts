import { readdirSync, readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { loadMachine, machineFromXml } from '../support/machines.js';
import { assembled, BUNDLED, BYTE_CODED, hexOf, machineOf, randomIntegers } from './machines.js';

const PIECES =
  `, ( ) [ ] : ; " ' \\ || - + % $ . = /* 0x 1f 0b 4294967296 -1 1e99 \n \0 é .endm .endr .else .macro .rept .if .org .align`.split(
    ' ',
  );

// Vitest gives up on a worker that does not answer for a minute, as one would on a busy computer without this.
afterEach(() => setImmediate());

function damaged(text: string, random: (limit: number) => number): string {
  const words = text.split(/(?<=\W)|(?=\W)/);
  for (let count = 1 + random(4); count > 0; count--) {
    const replacement = [[], [PIECES[random(PIECES.length)]], [words[random(words.length)]]][random(3)];
    words.splice(random(words.length), random(3), ...replacement);
  }
  return words.join('');
}

/** Whether it was refused. Anything but an error with a place fails the test. */
function isRefused(input: string, action: () => unknown): boolean {
  try {
    action();
    return false;
  } catch (error) {
    if (!(error instanceof InputError)) throw new Error(`this input crashes:\n${input}`, { cause: error });
    expect(error.diagnostics[0].place?.line, error.message).toBeGreaterThan(0);
    return true;
  }
}

describe('damage', () => {
  const folder = packagePath('test/assembly/gnu');

  test.each(readdirSync(folder))('to %s gives a program or a plain error', (name) => {
    const [machine, original] = [loadMachine('rv32'), readFileSync(`${folder}/${name}`, 'utf8')];
    const random = randomIntegers(original.length);
    const texts = Array.from({ length: 250 }, () => damaged(original, random));
    expect(
      texts.filter((text) => isRefused(text, () => assembled(machine, text, { listing: true }))).length,
    ).toBeGreaterThan(50);
  });

  test('to bundles gives a program or a plain error', () => {
    const original =
      'a: set 64, r0 || [flag] set b, r1\n|| nop\n.balign 4\nb: ld (r1 - 4), r2 || br a\ncmp 1 < r2\n.data\n.word a';
    const [machine, random] = [machineOf(BUNDLED), randomIntegers(1)];
    expect(isRefused(original, () => assembled(machine, original))).toBe(false);
    const texts = Array.from({ length: 1000 }, () => damaged(original, random));
    expect(texts.filter((text) => isRefused(text, () => assembled(machine, text))).length).toBeGreaterThan(200);
  });

  test.each([
    [1, BYTE_CODED],
    [2, BUNDLED],
  ])('to the attributes of description %i gives a machine or a plain error', (seed, xml) => {
    const random = randomIntegers(seed);
    const values = [...xml.matchAll(/(?<==")[^"]*(?=")|(?<=<(?:pseudo|operator)[^>]*">)[^<]+/g)];
    const texts = Array.from({ length: 150 }, () => {
      const { 0: value, index } = values[random(values.length)];
      const other = random(3) === 0 ? values[random(values.length)][0] : damaged(value, random).replace(/["\0]/g, '');
      return xml.slice(0, index) + other + xml.slice(index + value.length);
    });
    const use = (text: string) => assembled(machineFromXml(text), 'x: nop\n.balign 4\nnop');
    expect(isRefused(xml, () => use(xml))).toBe(false);
    expect(texts.filter((text) => isRefused(text, () => use(text))).length).toBeGreaterThan(30);
  });
});

describe('limits', () => {
  const machine = machineOf(BYTE_CODED);
  const doubling = Array.from({ length: 30 }, (_, i) => `.macro m${i + 1}\nm${i}\nm${i}\n.endm\n`).join('');

  test.each([
    ['a repeat', '.rept 5000001\nnop\n.endr', '5 million statements'],
    ['macros that double', `.macro m0\n.endm\n${doubling}m30`, '5 million statements'],
    ['repeats in repeats', '.rept 3000\n.rept 3000\nn = 1\n.endr\n.endr', '5 million statements'],
    ['repeats that only reading can count', 'n = 3000\n.rept n\n.rept n\nnop\n.endr\n.endr', '5 million statements'],
    ['a macro that uses itself', '.macro m\nm\n.endm\nm', 'limit of 200'],
    ['a file that includes itself', '.include "test.s"', 'limit of 200'],
    ['an argument that doubles', '.macro m a\nm \\a\\a\n.endm\nm x', '64 MiB'],
    ['a long file', `;${'x'.repeat(2 ** 26)}`, '64 MiB'],
    ['brackets', `.byte ${'('.repeat(10_000)}`, 'limit of 200'],
    ['signs', `lda #${'-'.repeat(10_000)}1`, 'limit of 200'],
    ['squares', `a = 3\n.rept 100\na = a * a\n.endr`, 'too large'],
    ['a size that feeds itself', 'a: .space 1 - (b - a)\nb:', 'never settles'],
  ])('%s is refused', (_, text, message) => {
    expect(() => assembled(machine, text, { readFile: () => text })).toThrow(message);
  });

  test('more than 2 GiB is refused', () => {
    expect(() => assembled(loadMachine('rv32'), '.bss\n.space 0x80000001')).toThrow('2 GiB');
  });

  test('long sums and long series of assignments are not deep', () => {
    expect(hexOf(machine, `.long 0${'+1'.repeat(100_000)}`)).toBe('a0 86 01 00');
    expect(hexOf(machine, 'x:\nn = x\n.rept 0x5000\nn = n + 1\n.endr\n.word n')).toBe('00 52');
  });
});
