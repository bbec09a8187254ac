import { expect, test } from 'vitest';
import { Random } from '../../runtime/tools/fuzz/random.js';
import { fileScratch } from '../support/debian.js';
import { runOn } from '../support/run.js';
import { MIPS_TARGETS } from './mips32-tools.js';

const scratch = fileScratch();
const random = new Random(1);
const each = (names: string, form: (name: string) => string) => names.split(' ').map(form);

/** Zeros, subnormals, the edges of the range and of int32, ties, infinities, both kinds of NaN, and random numbers. */
function floats(width: number, fraction: number) {
  const [bias, ones] = [2 ** (width - fraction - 2) - 1, (1n << BigInt(fraction)) - 1n];
  const half = ones / 2n + 1n;
  const noise = () => ((BigInt(random.below(2 ** 30)) << 30n) | BigInt(random.below(2 ** 30))) & ones;
  const short = (bits: number) => noise() & ~(ones >> BigInt(bits));
  const parts: [exponent: number, fraction: bigint][] = [
    [0, 0n],
    [0, 1n],
    [0, half],
    [0, ones],
    [1, 0n],
    [1, 1n],
    [2, 0n],
    [bias - fraction - 1, 0n],
    [bias - 1, 0n],
    [bias - 1, ones],
    [bias, 0n],
    [bias, 1n],
    [bias, half],
    [bias + 1, half / 2n],
    [bias + 3, half / 4n],
    [bias + 30, ones],
    [bias + 31, 0n],
    [bias + 31, 1n << BigInt(Math.max(fraction - 32, 0))],
    [bias + 127, ones],
    [Math.max(bias - 127, 3), ones],
    [2 * bias, ones],
    [2 * bias + 1, 0n],
    [2 * bias + 1, 1n],
    [2 * bias + 1, half],
    [bias + 2, noise()],
    [bias - 5, noise()],
    [bias, short(fraction >> 1)],
    [bias, short((fraction >> 1) + 1)],
  ];
  return parts.flatMap(([exponent, bits], i) => {
    const value = (BigInt(exponent) << BigInt(fraction)) | bits;
    return i % 2 === 0 || exponent > bias + 29 ? [value, value | (1n << BigInt(width - 1))] : [value];
  });
}

const INTEGERS = [
  0, 1, 2, 31, 33, 0x7fff, 0x8000, 0xff80, 0x1000001, 0x12345678, 0x7fffffff, 0x80000000, 0xdeadbeef, 0xfffffffe,
  0xffffffff,
].map(BigInt);

const branch = (head: string) => `li $t2, 1; ${head} 9f; li $t2, 0; 9:`;

const INTEGER_CASES = [
  ...each(
    'addu subu and or xor nor slt sltu movz movn mul sllv srlv srav rotrv rol seq sne sge sgeu sgt sgtu sle sleu',
    (name) => `${name} $t2, $t0, $t1`,
  ),
  ...each(
    'mult multu madd maddu msub msubu div divu',
    (name) => `mthi $t1; mtlo $t0; ${name} ${name.startsWith('div') ? '$0,' : ''} $t0, $t1; mfhi $t2; mflo $t3`,
  ),
  ...each('clz clo wsbh seb seh not negu', (name) => `${name} $t2, $t0`),
  ...each('sll srl sra rotr', (name) => `${name} $t2, $t0, 31; ${name} $t3, $t0, 7`),
  ...each('ext ins', (name) => `move $t2, $t1; ${name} $t2, $t0, 5, 9; ${name} $t3, $t0, 0, 32`),
  ...each('add sub', (name) => `sra $t0, 1; sra $t1, 1; ${name} $t2, $t0, $t1; ${name} $t3, $t0, 0x7fff`),
  ...each('beq bne blt ble bgt bge bltu bleu bgtu bgeu bltl bgeul', (name) => branch(`${name} $t0, $t1,`)),
  ...each('blez bgtz bltz bgez blezl bgtzl bltzl bgezl bltzal bgezall', (name) => branch(`${name} $t0,`)),
  ...each('lb lbu lh lhu lw', (name) => `${name} $t2, ($s1)`),
  ...each('sb sh sw', (name) => `sw $t1, ($sp); ${name} $t0, ($sp); lw $t2, ($sp)`),
  ...each('cvt.s.w cvt.d.w', (name) => `mtc1 $t0, $f2; ${name} $f0, $f2`),
  ...each(
    '$25 $26 $28 $31',
    (name) =>
      `and $t0, ${name === '$25' ? 0xff : 0xff81f07f}; ctc1 $t0, ${name}; cfc1 $t2, $25; cfc1 $t3, $26; cfc1 $t0, $28; mtc1 $t0, $f0`,
  ),
  ...[0, 1, -1, 0x7fff, 0x8000, -0x8000, 0x7fffffff, -0x80000000].flatMap((constant) => [
    ...each(
      'addu subu and or xor nor slt sltu seq sne sge sgeu sgt sgtu sle sleu mul',
      (name) => `${name} $t2, $t0, ${constant}`,
    ),
    ...each('blt ble bgt bge bltu bleu bgtu bgeu', (name) => branch(`${name} $t0, ${constant},`)),
  ]),
];

const floatCases = (fmt: string, other: string) => [
  ...each('add sub mul div', (name) => `${name}.${fmt} $f0, $f2, $f4`),
  ...each('madd msub nmadd nmsub', (name) => `${name}.${fmt} $f0, $f4, $f2, $f4`),
  ...each(
    `sqrt recip rsqrt abs neg mov round.w trunc.w ceil.w floor.w cvt.w cvt.${other}`,
    (name) => `${name}.${fmt} $f0, $f2`,
  ),
  ...each(
    'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt',
    (name) => `c.${name}.${fmt} $fcc${name.length}, $f2, $f4`,
  ),
  ...each('movf movt', (name) => `c.lt.${fmt} $f2, $f4; ${name}.${fmt} $f0, $f2, $fcc0; ${name} $t2, $t0, $fcc0`),
  ...each('movz movn', (name) => `${name}.${fmt} $f0, $f2, $t1`),
];

/** The four rounding modes, and flushing to zero. */
const MODES = [0, 1, 2, 3, 0x1000000];

/**
 * Runs each case on every value or pair of values, in $t0 and $t1 and in $f2 and $f4, and in every mode if it rounds.
 * It prints a line for each case and first value: a hash of $t2, $t3, $f0, $f1 and FCSR.
 */
function program(cases: string[], values: bigint[], width: number) {
  const load = width === 64 ? 'ldc1' : 'lwc1';
  const runs = cases.flatMap((text) => (/^(?!c\.).*\.[sdw] /.test(text) ? MODES : [0]).map((mode) => ({ text, mode })));
  const source = `
    .macro mix register
      xor $s4, \\register; mul $s4, $s4, $s5; ror $s4, $s4, 13
    .endm
    .data; values: ${width === 64 ? '.dword' : '.word'} ${values.map((value) => `0x${value.toString(16)}`)}; end:
    line: .space 9; digits: .ascii "0123456789abcdef"
    .text; .globl __start
    __start: li $s5, 0x9e3779b1; la $s3, end
    ${runs.map(({ text, mode }, i) => `li $s6, ${mode}; la $s7, case${i}; la $s8, ${/\$t1|\$f4/.test(text) ? 'values' : `end - ${width / 8}`}; jal pairs`).join('\n')}
      li $a0, 0; li $v0, 4001; syscall
    ${runs.map(({ text }, i) => `case${i}: ${text}; b done`).join('\n')}
    pairs: move $s0, $ra; la $s1, values
    first: move $s2, $s8; li $s4, 1
    second: lw $t0, ($s1); lw $t1, ($s2); ${load} $f2, ($s1); ${load} $f4, ($s2)
      li $t2, 2; li $t3, 3; mtc1 $t2, $f0; mtc1 $t3, $f1; ctc1 $s6, $31; jr $s7
    done: mix $t2; mix $t3; mfc1 $t0, $f0; mix $t0; mfc1 $t0, $f1; mix $t0; cfc1 $t0, $31; mix $t0
      addiu $s2, ${width / 8}; bne $s2, $s3, second
      la $a1, line; li $t0, 10; sb $t0, 8($a1); li $t1, 7
    digit: andi $t0, $s4, 15; lb $t0, digits($t0); sb $t0, line($t1); srl $s4, 4; addiu $t1, -1; bgez $t1, digit
      li $a0, 1; li $a2, 9; li $v0, 4004; syscall
      addiu $s1, ${width / 8}; bne $s1, $s3, first
      jr $s0
  `;
  const labels = runs.flatMap(({ text, mode }) =>
    values.map((value) => `${text} in mode ${mode} on 0x${value.toString(16)}`),
  );
  return { source, labels };
}

const [little, big] = MIPS_TARGETS;
const integers = program(INTEGER_CASES, INTEGERS, 32);

test.each([
  ['little-endian integer', little, integers],
  ['big-endian integer', big, integers],
  ['single', big, program(floatCases('s', 'd'), floats(32, 23), 32)],
  ['double', little, program(floatCases('d', 's'), floats(64, 52), 64)],
])('%s results and flags are those of GNU as and QEMU', (_, { machine, build, qemu }, { source, labels }) => {
  const expected = qemu([build(source, scratch('cases'))])
    .toString()
    .split('\n');
  expect(expected).toHaveLength(labels.length + 1);
  for (const engine of ['interp', 'compiled']) {
    const actual = runOn(machine, source, { engine, translate: 'first', maxCycles: 2e7 }).output.split('\n');
    expect(labels.filter((_, i) => actual[i] !== expected[i]).slice(0, 20), engine).toEqual([]);
  }
});
