import { describe, expect, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { decodeText } from '../../runtime/base/decode-text.js';
import { loadMachine } from '../support/machines.js';
import { assembled, BYTE_CODED, hexOf, machineOf } from './machines.js';

const machine = machineOf(BYTE_CODED);
const link = (...texts: string[]) =>
  assemble(
    machine,
    texts.map((text, i) => ({ file: `${i}.s`, text })),
  );
const bytesOf = ({ segments }: ReturnType<typeof link>) => segments.flatMap(({ bytes }) => [...bytes]);

describe('linking', () => {
  test('each file has its own local symbols', () => {
    expect(bytesOf(link('x: .word x', 'x: .word x'))).toEqual([0, 2, 2, 2]);
  });

  test('a global beats a weak symbol, even in its own file, and a missing weak one is 0', () => {
    expect(bytesOf(link('.weak f, g\nf: .word f, g', '.globl f\nf: nop'))).toEqual([4, 2, 0, 0, 0xea]);
  });

  test('common symbols share the most room asked for, unless a file defines them', () => {
    const { symbols } = link('.comm a, 2\n.comm b, 4', '.comm a, 6, 4\n.globl b\nb: nop');
    expect(symbols).toMatchObject([
      { name: 'a', address: 0x204, size: 6, kind: 'object' },
      { name: 'b', address: 0x200 },
    ]);
  });

  test('a clash or a hidden symbol names both files', () => {
    expect(() => link('.globl f\nf: nop', '.globl f\nf: nop')).toThrow(
      /1\.s:2:1: error: `f` is already defined[^]*0\.s:2:1: note/,
    );
    expect(() => link('jmp f', 'f: nop')).toThrow(/undefined symbol `f`[^]*1\.s:1:1: note: another file defines it/);
  });

  test('undefined symbols can be left at 0', () => {
    const program = assembled(machine, 'jmp puts', { allowUndefined: true });
    expect([bytesOf(program), program.undefinedSymbols]).toEqual([[0x4c, 0, 0], ['puts']]);
  });
});

describe('the image', () => {
  test('.bss follows an empty .rodata, but not an empty section of the machine', () => {
    const sections = '<section name=".rodata" address="0x1000"/><section name=".vectors" address="0xfffa"/>';
    const placed = machineOf(BYTE_CODED.replace('</assembly>', `${sections}</assembly>`));
    expect(assembled(placed, '.bss\nx: .space 1').symbols).toMatchObject([{ name: 'x', address: 0x1000 }]);
  });

  const functionsOf = (text: string) =>
    link(text)
      .symbols.filter(({ kind }) => kind === 'function')
      .map(({ name }) => name);

  test('functions are those so typed, or else the labels of code', () => {
    expect(functionsOf('f: nop\n.Lx: nop\n1: nop\ng: nop\nn = 1\n.data\nd: .byte 0')).toEqual(['f', 'g']);
    expect(functionsOf('.type f, @function\nf: nop\ng: nop')).toEqual(['f']);
  });

  test('it starts at the entry symbol, or else the first instruction', () => {
    expect([link('nop\n_start: nop').entry, link('.byte 1, 2\nnop').entry]).toEqual([0x201, 0x202]);
  });

  test('.PROFILE counts the next bundle', () => {
    expect(link('nop\n.PROFILE loop\nnop').counters).toEqual([{ name: 'loop', address: 0x201 }]);
  });

  test('a listing shows contents, expansions and symbols', () => {
    expect(assembled(machine, 'top: lda #1\nbne $4000\n.byte 1, 2', { listing: true }).listing).toBe(
      [
        'test.s:',
        '     1  0200                     top:',
        '     1  0200  a9 01                  lda #1',
        '     2  0202                         bne $4000',
        '        0202  f0 03                    = beq $207',
        '        0204  4c 4000                  = jmp $4000',
        '     3  0207  01 02                  .byte 1, 2',
        '',
        'Symbols:',
        '        0200  local function     top',
        '',
      ].join('\n'),
    );
  });
});

describe('reading', () => {
  test('includes are found beside their file, then on the path', () => {
    const files = new Map([
      ['lib/a.s', '.include "b.s"\n.incbin "c.bin", 1, 2'],
      ['lib/b.s', '.byte N'],
      ['data/c.bin', 'wxyz'],
    ]);
    const options = { readFile: (path: string) => files.get(path), includePaths: ['data'], defines: { N: 7 } };
    expect(hexOf(machine, '.include "lib/a.s"', options)).toBe('07 78 79');
  });

  test('a condition may compare earlier labels', () => {
    expect(hexOf(machine, 'start: lda $1234\n.if . - start == 3\nnop\n.endif')).toBe('ad 34 12 ea');
    expect(() => hexOf(machine, 'start: lda n\n.rept . - start\nnop\n.endr\nn = 256')).toThrow(
      'the final addresses make it 3',
    );
  });

  test('names that JavaScript objects have are ordinary symbols', () => {
    expect(hexOf(machine, '.macro constructor\n.byte __proto__\n.endm\n__proto__ = 3\nconstructor')).toBe('03');
  });

  const text = 'top:\tLDA\t#1 ; café\n  .BYTE 2\n\tBne top';
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['CRLF', Buffer.from(`${text.replaceAll('\n', '\r\n')}\r\n`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['no-break spaces', Buffer.from(text.replaceAll('\t', '\u00a0'))],
  ])('a file with %s gives the same bytes', (_, bytes) =>
    expect(hexOf(machine, decodeText(bytes))).toBe('a9 01 02 d0 fb'),
  );

  test('a warning does not stop the program', () => {
    expect(link('.warning "old"\nnop').warnings).toMatchObject([{ severity: 'warning', message: 'old' }]);
  });
});

describe('modes', () => {
  const mips = loadMachine('mips32', { parameters: { endian: 'big' } });
  const words = (text: string) => hexOf(mips, text).replaceAll(' ', '').match(/.{8}/g)!.join(' ');

  test('delay slots are filled until the mode goes off, and again once it is restored', () => {
    expect(words('jr $ra\n.set push\n.set noreorder\njr $31\n.set pop\njr $ra')).toBe(
      '03e00008 00000000 03e00008 03e00008 00000000',
    );
  });

  test('aligned data takes its label along, until `.align 0`', () => {
    expect(words('.byte 1\nw: .word w')).toBe('01000000 00400004');
    expect(words('.align 0\n.byte 1\n.word 2\n.byte 3:3')).toBe('01000000 02030303');
  });
});
