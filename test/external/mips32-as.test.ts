import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Random } from '../../runtime/tools/fuzz/random.js';
import { fileScratch } from '../support/debian.js';
import { runEverywhere } from '../support/run.js';
import { MIPS_TARGETS } from './mips32-tools.js';

const scratch = fileScratch();
const random = new Random(1);
const pick = <T>(...choices: T[]) => random.pick(choices);
const between = (low: number, high: number) => (random.chance(0.3) ? pick(low, high) : random.between(low, high));

const NAMES = 'v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp s8'.split(' ');

/** What each capital letter in a form stands for. */
const OPERANDS: Record<string, () => string | number> = {
  R: () => `$${pick<string | number>(random.below(32), pick('zero', 'ra', ...NAMES))}`,
  // GNU as shortens some pseudo-instructions on $zero, and keeps $at and $ra out of others.
  P: () => `$${pick('t0', 't1', pick(...NAMES))}`,
  F: () => `$f${random.below(32)}`,
  D: () => `$f${2 * random.below(16)}`,
  C: () => `$fcc${random.below(8)}`,
  I: () => between(-0x8000, 0x7fff),
  O: () => between(-0x8000, 0x7ff0),
  U: () => between(0, 0xffff),
  S: () => between(0, 31),
  K: () => between(0, 1023),
  W: () =>
    pick(
      between(2, 0x7ffe),
      between(-0x7fff, -3),
      between(0x8000, 0xffff),
      (2 + random.below(0xfff0)) * 0x10000,
      2 + random.below(0xfffffff0),
    ),
  A: () => `data + ${random.below(0x20000)}`,
  B: () => `. + ${4 * between(-0x7ff0, 0x7ff0)}`,
  J: () => `__start + ${4 * random.below(0x100000)}`,
  X: () => ((position) => `${position}, ${1 + random.below(32 - position)}`)(random.below(32)),
};

const COMPARISONS = 'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt'.replace(/\w+/g, 'c.$&');

const floatForms = (fmt: string, f: string): string[][] =>
  [
    ['add sub mul div', `${f}, ${f}, ${f}`, `${f}, ${f}`],
    ['sqrt abs mov neg recip rsqrt', `${f}, ${f}`],
    ['madd msub nmadd nmsub', `${f}, ${f}, ${f}, ${f}`],
    ['round.w trunc.w ceil.w floor.w cvt.w', `F, ${f}`],
    ['trunc.w', `F, ${f}, R`],
    ['movf movt', `${f}, ${f}, C`],
    ['movz movn', `${f}, ${f}, R`],
    [COMPARISONS, `C, ${f}, ${f}`, `${f}, ${f}`],
    ['l s', `${f}, I(R)`, `${f}, A`, `${f}, A(P)`],
  ].map(([names, ...forms]) => [names.replace(/\S+/g, `$&.${fmt}`), ...forms]);

/** Mnemonics, and the forms that they take. */
const FORMS = [
  ['nop ssnop ehb pause sync syscall break', ''],
  ['add addu sub subu and or xor nor slt sltu', 'R, R, R', 'R, R', 'P, P, W', 'P, W'],
  ['movz movn mul sllv srlv srav rotrv rorv', 'R, R, R'],
  ['addi addiu slti sltiu', 'R, R, I', 'R, I', 'R, R, %lo(A)'],
  ['andi ori xori', 'R, R, U', 'R, U', 'R, R, %lo(A)'],
  ['lui', 'R, U', 'R, %hi(A)'],
  ['sll srl sra rotr ror rol rotl', 'P, P, S', 'P, P, P'],
  ['clz clo wsbh seb seh mult multu madd maddu msub msubu move not neg negu', 'R, R'],
  ['ext ins', 'R, R, X'],
  ['div divu rem remu', '$0, R, R', 'P, P, P', 'P, P, W'],
  ['mfhi mflo mthi mtlo jr jr.hb j', 'R'],
  ['jalr jalr.hb jal', 'P', '$3, $4'],
  [
    'lb lbu lh lhu lw ll lwl lwr sb sh sw sc swl swr',
    'R, I(R)',
    'R, (R)',
    'R, %lo(A)(R)',
    'P, A',
    'P, A(P)',
    'P, W(P)',
    'P, W',
  ],
  ['lwc1 swc1', 'F, I(R)', 'F, A'],
  ['ldc1 sdc1', 'D, I(R)', 'D, A'],
  ['lwxc1 swxc1', 'F, R(R)'],
  ['ldxc1 sdxc1', 'D, R(R)'],
  ['ulw usw ulh ulhu ush ld sd', 'P, O(P)'],
  ['ulw usw ulh ulhu', 'P, A'],
  ['sync', 'S'],
  ['synci', 'I(R)'],
  ['pref', 'S, I(R)'],
  ['prefx', 'S, R(R)'],
  ['beq bne beql bnel', 'R, R, B', 'P, W, B', 'P, 0, B'],
  ['blez bgtz bltz bgez blezl bgtzl bltzl bgezl beqz bnez beqzl bnezl', 'R, B'],
  ['bltzal bgezal bltzall bgezall', 'P, B'],
  [
    'blt ble bgt bge bltl blel bgtl bgel',
    'P, P, B',
    'P, W, B',
    'P, $0, B',
    '$0, P, B',
    'P, 0, B',
    'P, 1, B',
    'P, -1, B',
  ],
  ['bltu bleu bgtu bgeu bltul bleul bgtul bgeul', 'P, P, B', 'P, W, B'],
  ['bc1f bc1t bc1fl bc1tl', 'C, B', 'B'],
  ['b bal', 'B'],
  ['j jal', 'J'],
  ['syscall break', 'K'],
  ['break', 'K, K'],
  ['teq tne tge tgeu tlt tltu', 'R, R', 'R, R, K', 'P, W'],
  ['teqi tnei tgei tgeiu tlti tltiu', 'R, I'],
  ['rdhwr', 'R, $0', 'R, $1', 'R, $2', 'R, $3', 'R, $29'],
  ['cfc1 ctc1', 'R, $0', 'R, $25', 'R, $26', 'R, $28', 'R, $31', 'R, $f31'],
  ['mfc1 mtc1', 'R, F'],
  ['mfhc1 mthc1', 'R, D'],
  ['movf movt', 'R, R, C'],
  ['cvt.s.w', 'F, F'],
  ['cvt.s.d', 'F, D'],
  ['cvt.d.s cvt.d.w', 'D, F'],
  ['li la', 'P, W', 'P, I'],
  ['la', 'P, A', 'P, A(P)', 'P, I(P)', 'P, W(P)'],
  ['li.s', 'F, 1.1', 'F, -2.5e3', 'P, 0.75'],
  ['li.d', 'D, 1.5', 'D, 0.0'],
  ['abs', 'P, P'],
  ['mulo mulou seq sne sge sgeu sgt sgtu sle sleu', 'P, P, P', 'P, P, W'],
  ['mul', 'P, P, W'],
  ...floatForms('s', 'F'),
  ...floatForms('d', 'D'),
];

const lines = FORMS.flatMap(([names, ...forms]) =>
  names.split(' ').flatMap((name) =>
    forms.flatMap((form) =>
      Array.from({ length: /[A-Z]/.test(form) ? 12 : 1 }, () => {
        return `${name} ${form.replace(/[A-Z]/g, (letter) => String(OPERANDS[letter]()))}`;
      }),
    ),
  ),
);

const ROOM = 64;
const source = `.data; data: .word 0; .text; .globl __start; __start:\n${lines.map((line, i) => `${line}\n.org ${ROOM * (i + 1)}`).join('\n')}\n`;

describe.each(MIPS_TARGETS)('$name', ({ machine, build, objcopy }) => {
  test('the forms cover every instruction', () => {
    const written = new Set(lines.map((line) => line.split(' ')[0]));
    expect(machine.instructions.filter(({ mnemonic }) => !written.has(mnemonic))).toEqual([]);
  });

  test('every form assembles to the same bytes as in GNU as', () => {
    objcopy(['-Obinary', '-j.text', build(source, scratch('forms')), scratch('forms.bin')]);
    const theirs = readFileSync(scratch('forms.bin'));
    const image = assemble(machine, [{ file: 'forms.s', text: source }]);
    const ours = Buffer.from(image.segments.find((segment) => segment.executable)!.bytes);

    const words = (bytes: Buffer, i: number) => bytes.toString('hex', ROOM * i, ROOM * (i + 1)).replace(/(0{8})+$/, '');
    const differences = lines.flatMap((line, i) =>
      words(ours, i) === words(theirs, i) ? [] : [`${line}: ${words(ours, i)}, not ${words(theirs, i)}`],
    );
    expect(differences).toEqual([]);
  });
});

describe.each(MIPS_TARGETS)('small data on $name', ({ machine, build, objcopy, qemu }) => {
  const program = (start: string) => `.data; .space 0x20000
    .sdata; .globl last; first: .word 40; .space 0xff00; last: .word 2
    .section .sbss, "aw", @nobits; zero: .space 4
    .section .other, "aw"; .space 0x20000
    .text; .globl __start; __start:
    ${start}
    lw $a0, %gp_rel(first)($gp); lw $t0, %gp_rel(last)($gp); lw $t1, %gp_rel(zero)($gp)
    addu $a0, $a0, $t0; addu $a0, $a0, $t1; addiu $a0, $a0, -42; li $v0, 4001; syscall\n`;

  test('%gp_rel gives the offsets of GNU ld, and reads what it reads in QEMU', () => {
    const file = build(program('la $gp, _gp'), scratch('small'));
    // It throws unless the program exits with 0.
    qemu([file]);
    objcopy(['-Obinary', '-j.text', file, scratch('small.bin')]);
    const { segments } = assemble(machine, [{ file: 'small.s', text: program('') }]);
    const ours = Buffer.from(segments.find((segment) => segment.executable)!.bytes);
    expect(ours.toString('hex', 0, 8)).toBe(readFileSync(scratch('small.bin')).toString('hex', 8, 16));
    expect(runEverywhere(machine, program('')).report.exitCode).toBe(0);
  });
});
