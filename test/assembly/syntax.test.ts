import { describe, expect, test } from 'vitest';
import { disassemble } from '../../runtime/toolchain/assembly/disassemble.js';
import { formatBundle } from '../../runtime/toolchain/assembly/format.js';
import { assembled, BUNDLED, BYTE_CODED, hexOf, machineOf, UNENCODED } from './machines.js';

describe('a byte-coded machine', () => {
  const machine = machineOf(BYTE_CODED);

  test.each([
    ['lda #$ff', 'a9 ff'],
    ['LDA #-1', 'a9 ff'],
    ['lda #%101', 'a9 05'],
    ["lda #';' ; a comment", 'a9 3b'],
    ['lda $12', 'a5 12'],
    ['lda $1234', 'ad 34 12'],
    ['lda ($12),Y', 'b1 12'],
    ['lda ( $12 , x )', 'a1 12'],
    ['lda ($12)+1,y', 'b9 13 00'],
    ['lda later\nlater = 5', 'a5 05'],
    ['lda later\nlater: nop', 'ad 03 02 ea'],
    ['lda #<there\nthere: lda #>there', 'a9 02 a9 02'],
    ['a: asl a\njmp a', '0a 4c 00 02'],
    ['bne *', 'd0 fe'],
    ['bne $281', 'd0 7f'],
    ['bne $282', 'f0 03 4c 82 02'],
    ['nop\n.balign 4\n.word $1234', 'ea ea ea ea 34 12'],
  ])('%j is %s', (text, bytes) => expect(hexOf(machine, text)).toBe(bytes));

  test('a pointer outside page zero is not taken for an address in brackets', () => {
    expect(() => hexOf(machine, 'lda ($1234),y')).toThrow('`zp` of `lda` must be a number from 0 to 255, not 4660');
  });

  test('a branch that grows can push another out of reach', () => {
    expect(hexOf(machine, 'bne end\nbne $4000\n.space 123\nend:')).toMatch(/^f0 03 4c 85 02 f0 03 4c 00 40 00/);
    expect(hexOf(machine, 'bne end\nbne $4000\n.space 122\nend:')).toMatch(/^d0 7f f0 03/);
  });

  test('`.org` and `* =` start new segments', () => {
    const { segments, entry } = assembled(machine, '.org $800\nreset: nop\n* = $fffc\n.word reset');
    expect(segments.map(({ address, bytes }) => [address, ...bytes])).toEqual([
      [0x800, 0xea],
      [0xfffc, 0, 8],
    ]);
    expect(entry).toBe(0x800);
  });
});

describe('a machine with bundles', () => {
  const machine = machineOf(BUNDLED);

  test.each([
    ['set -1, r2', '923f'],
    ['set 0x123456789a, r1', 'a112 3456 789a'],
    ['set 0xffffffffff, r1', 'a1ff ffff ffff'],
    ['[!flag] set 1, r0 || [flag] set 2, r0', '1801 9402'],
    ['set 1, r0\n|| nop ||\nnop', '1001 0000 8000'],
    ['ld (r1 - 4), r2', 'b63c'],
    ['cmp 1 + 2 <= r3', 'ce03'],
    ['set 1, r0 || ld (r0 + 0), r0', '1001 b000'],
    ['here: nop || br here', '0000 d000'],
    ['.macro load n, r\nset \\n, \\r\n.endm\nload 1, r0 || load 2, r1\n|| nop', '1001 1102 8000'],
    ['count .req r3\nset 5, count', '9305'],
  ])('%j is %s', (text, units) => expect(hexOf(machine, text)).toBe(units));

  test('padding before a boundary joins the bundle before it, and the label moves on', () => {
    const text = 'set 64, r0\nset 64, r0\nlong: set 64, r0\nbr long';
    expect(hexOf(machine, text)).toBe('a000 0000 0040 2000 0000 0040 0000 8000 a000 0000 0040 d3fd');
  });

  test('data is stored in units of its own memory', () => {
    const { segments, symbols } = assembled(machine, 'nop\n.data\n.word -1\ntext: .string "a"\n.short 0xabcd');
    expect(segments[1]).toMatchObject({ memory: 1, address: 0, size: 5 });
    expect([...new Uint16Array(segments[1].bytes.buffer)]).toEqual([0xfff, 0x61, 0, 0xbcd, 0xa]);
    expect(symbols).toMatchObject([{ name: 'text', memory: 1, address: 1, kind: 'label' }]);
  });

  test.each([
    ['set 1, r0 || set 2, r0', '`set 1, r0` and `set 2, r0` both write `r0` at EX1,end'],
    ['[flag] set 1, r0 || [flag] set 2, r0', 'both write `r0`'],
    ['ld (r0 + 0), r1 || ld (r0 + 0), r2', 'both need `left`, and a bundle has only 1 such unit'],
    ['set 1, r0 || set 1, r1 || set 1, r2', 'both need `left` or `right`'],
    ['nop || nop || nop || nop', 'a bundle of more than 3 instructions'],
    ['set 64, r0 || set 64, r1 || nop\nx:\n|| nop', '`||` must follow an instruction'],
    ['nop ||', '`||` has no instruction after it'],
    ['[flag] nop', '`nop` does not take this prefix'],
    ['.data\nnop', 'is in a memory that holds no code'],
    ['.data\n.space 257', 'outside memory `data`, whose last address is 0xff'],
  ])('%j is refused', (text, message) => expect(() => assembled(machine, text)).toThrow(message));
});

test('a register that an expansion puts where a number goes is refused', () => {
  const pseudo = '<pseudo mnemonic="negate" syntax="rs, rd">set -rs, rd</pseudo>';
  const machine = machineOf(BUNDLED.replace('</machine>', `${pseudo}</machine>`));
  expect(() => assembled(machine, 'negate r1, r2')).toThrow('`set` does not take the register `r1` here');
});

describe('a machine with no encodings', () => {
  const machine = machineOf(UNENCODED.replace(/<instruction mnemonic="set"[^>]*short[^]*?<\/instruction>/, ''));

  test('each bundle takes one unit', () => {
    const { bundles, symbols, places } = assembled(machine, 'set 1, r0 || nop\n.balign 2\nagain: br again');
    const shown = [...bundles!].map(([address, bundle]) => `${address} ${formatBundle(machine, bundle, symbols)}`);
    expect(shown).toEqual(['0 set 1, r0 || nop', '1 nop', '2 br again']);
    expect(places!.get(2)).toMatchObject({ line: 3, column: 8 });
  });

  test('nothing can be disassembled', () => {
    expect(() => disassemble(machine, assembled(machine, 'nop'))).toThrow('bundled has no encodings');
  });
});
