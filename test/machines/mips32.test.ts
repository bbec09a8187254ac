import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { runEverywhere, runOn } from '../support/run.js';

const little = loadMachine('mips32');
const big = loadMachine('mips32', { parameters: { endian: 'big' } });

const run = (body: string, machine = little) =>
  runEverywhere(machine, `.text\n__start: ${body}\n.text\nli $a0, 0; li $v0, 4001; syscall`).report;

function registers(body: string, names: string, machine = little) {
  const report = run(body, machine);
  expect(report.stop).toBe('exit');
  return names.split(' ').map((name) => Number(report.registers[name]));
}

describe.each([
  // What lwl, lwr, swl and swr give at each offset, from the architecture's tables.
  [
    'little',
    little,
    [
      [0x44bbccdd, 0x11223344, 0x112233aa, 0xaabbccdd],
      [0x3344ccdd, 0xaa112233, 0x1122aabb, 0xbbccdd44],
      [0x223344dd, 0xaabb1122, 0x11aabbcc, 0xccdd3344],
      [0x11223344, 0xaabbcc11, 0xaabbccdd, 0xdd223344],
    ],
  ],
  [
    'big',
    big,
    [
      [0x11223344, 0xaabbcc11, 0xaabbccdd, 0xdd223344],
      [0x223344dd, 0xaabb1122, 0x11aabbcc, 0xccdd3344],
      [0x3344ccdd, 0xaa112233, 0x1122aabb, 0xbbccdd44],
      [0x44bbccdd, 0x11223344, 0x112233aa, 0xaabbccdd],
    ],
  ],
])('%s-endian', (_, machine, merges) => {
  test.each([0, 1, 2, 3])('partial words merge up to the edge of the word, at offset %i', (offset) => {
    const body = `li $s0, 0xaabbccdd; move $t0, $s0; move $t1, $s0
      lwl $t0, one + ${offset}; lwr $t1, one + ${offset}; swl $s0, one + ${offset}; swr $s0, two + ${offset}
      lw $t2, one; lw $t3, two
      .data; one: .word 0x11223344; two: .word 0x11223344`;
    expect(registers(body, 't0 t1 t2 t3', machine)).toEqual(merges[offset]);
  });

  test('misaligned data goes through the u forms', () => {
    const body = `li $s0, 0x8899aabb; usw $s0, room + 1; ulw $t0, room + 1; ush $s0, room + 5
      ulh $t1, room + 5; ulhu $t2, room + 5
      .data; room: .space 8`;
    expect(registers(body, 't0 t1 t2 s0', machine)).toEqual([0x8899aabb, 0xffffaabb, 0xaabb, 0x8899aabb]);
  });

  test('the even register holds the low half of a double', () => {
    expect(registers('l.d $f2, x; .data; x: .double 1.1', 'f2 f3', machine)).toEqual([0x9999999a, 0x3ff19999]);
  });
});

test.each([
  ['.half', 2],
  ['.word', 4],
  ['.float', 4],
  ['.double', 8],
  ['.dword', 8],
  ['.align 0; .word', 1],
])('%s aligns itself and its labels at %i', (directive, offset) => {
  const [setUp, data] = directive.includes(';') ? directive.split(';') : ['', directive];
  const body = `la $t0, first; la $t1, second; .data; ${setUp}; .byte 1; first:\nsecond: ${data} 1`;
  expect(registers(body, 't0 t1')).toEqual([0x10010000 + offset, 0x10010000 + offset]);
});

test('a system call reports failure in $a3, with a positive error number', () => {
  const call = (number: number, a0: number) => `li $a3, 7; li $a0, ${a0}; move $a1, $sp; li $a2, 0
    li $v0, ${number}; syscall; move $s0, $v0; move $s1, $a3`;
  const [EBADF, ENOSYS] = [9, 89];
  expect(registers(call(4006, 99), 's0 s1')).toEqual([EBADF, 1]);
  expect(registers(call(4999, 0), 's0 s1')).toEqual([ENOSYS, 1]);
  expect(registers(call(4004, 1), 's0 s1')).toEqual([0, 0]);
});

test.each([
  ['beq $s0, $zero,', 'beql $s0, $zero,'],
  ['bne $s0, $s0,', 'bnel $s0, $s0,'],
  ['blez $s0,', 'blezl $s0,'],
  ['bgtz $s1,', 'bgtzl $s1,'],
  ['bltz $s0,', 'bltzl $s0,'],
  ['bgez $s1,', 'bgezl $s1,'],
  ['bltzal $s0,', 'bltzall $s0,'],
  ['bgezal $s1,', 'bgezall $s1,'],
  ['bc1t', 'bc1tl'],
  ['bc1f $fcc2,', 'bc1fl $fcc2,'],
])('untaken, %s runs its slot and %s does not', (plain, likely) => {
  const body = (branch: string) => `.set noreorder; li $s0, 1; li $s1, -1; c.eq.s $fcc2, $f0, $f0; li $ra, 0
    ${branch} away; li $t0, 1; after: b 1f; nop; away: break; 1: la $t1, after; seq $t1, $ra, $t1`;
  const links = Number(plain.includes('al'));
  expect(registers(body(plain), 't0 t1')).toEqual([1, links]);
  expect(registers(body(likely), 't0 t1')).toEqual([0, links]);
});

test('the assembler fills delay slots, unless told not to', () => {
  expect(registers('b 1f; li $t0, 1; 1: .set noreorder; b 2f; li $t1, 1; 2:', 't0 t1')).toEqual([0, 1]);
});

test('sc stores only after ll', () => {
  const body = `li $t0, 5; sc $t0, x; lw $t1, x; ll $t2, x; addiu $t2, 1; sc $t2, x; lw $t3, x; .data; x: .word 7`;
  expect(registers(body, 't0 t1 t2 t3')).toEqual([0, 7, 1, 8]);
});

test.each([
  ['overflow', 'li $t0, 0x7fffffff', 'addi $t1, $t0, 1'],
  ['overflow', 'li $t0, 0x80000000', 'sub $t1, $zero, $t0'],
  ['trap', 'li $t0, -1', 'tltu $zero, $t0'],
  ['breakpoint', '', 'break 7'],
  ['illegal', '', '.word 0x42000018 # eret'],
  ['illegal', '', '.word 0x46210000 # add.d with an odd register'],
  ['load', '', 'lw $t1, 0($zero)'],
  ['store', '', 'sb $t1, 0($zero)'],
  ['misaligned', 'li $t0, 0x400002', 'jr $t0'],
  ['float', 'li $t0, 0x400; ctc1 $t0, $31; li.s $f2, 1.0', 'div.s $f4, $f2, $f0'],
  ['float', 'li $t0, 0x80; ctc1 $t0, $31; li.s $f2, 0.1', 'mul.s $f4, $f2, $f2'],
  ['float', 'li $t0, 0x1080', 'ctc1 $t0, $31'],
])('a fault of kind %s leaves the registers as they were: %s; %s', (kind, before, instruction) => {
  const report = run(`la $s0, here; ${before}\nhere: ${instruction}\nli $t1, 1`);
  expect(report.fault?.kind).toBe(kind);
  expect(Number(report.fault?.pc)).toBe(Number(report.registers.s0));
  expect([report.registers.t1, report.registers.f4].map(Number)).toEqual([0, 0]);
});

test('a misaligned access faults only if alignment is strict', () => {
  const strict = loadMachine('mips32', { parameters: { alignment: 'strict' } });
  const body = 'lw $t0, x + 1; .data; x: .word 0x11223344, 0x55';
  expect(registers(body, 't0')).toEqual([0x55112233]);
  expect(run(body, strict).fault?.kind).toBe('misaligned');
});

test('FCSR keeps the last cause and every flag', () => {
  const body = `li.d $f2, 1.0; li.d $f4, 3.0
    div.d $f6, $f2, $f4; cfc1 $t0, $31
    mul.d $f6, $f4, $f4; cfc1 $t1, $31
    div.d $f6, $f2, $f0; cfc1 $t2, $31
    c.lt.d $fcc1, $f2, $f4; cfc1 $t3, $31`;
  expect(registers(body, 't0 t1 t2 t3')).toEqual([0x1004, 0x4, 0x8024, 0x2000024]);
});

test('ordinary floating point stays in compiled code', () => {
  const { report } = runOn(
    little,
    `main: li $s0, 2000; li.d $f2, 1.0; li.d $f4, 0.3
     1: add.d $f0, $f0, $f2; mul.d $f6, $f0, $f4; div.d $f6, $f6, $f0; sqrt.d $f8, $f0; cvt.s.d $f10, $f8
        mul.s $f10, $f10, $f20; trunc.w.d $f12, $f0; c.lt.d $f0, $f2; addiu $s0, -1; bnez $s0, 1b; jr $ra`,
    { engine: 'compiled', translate: 'first' },
  );
  expect(report.engine.compiledCycles / report.cycles).toBeGreaterThan(0.99);
  expect(Number(report.registers.f12)).toBe(2000);
});

test.each([
  'addiu $t0, $t0, 32768',
  'andi $t0, $t0, -1',
  'sll $t0, $t0, 32',
  'li $t0, 0x100000000',
  'ins $t0, $t1, 30, 3',
  'ext $t0, $t1, 30, 3',
  'add.d $f1, $f2, $f4',
  'beq $t0, $t1, . + 0x20004',
  'j 0x10000000',
])('the assembler refuses %s', (text) => {
  expect(() => assemble(little, [{ file: 'bad.s', text }])).toThrow(/bad\.s:1:/);
});

test('the sorting example', () => {
  const source = readFileSync('examples/mips32/sort.s', 'utf8');
  const { output } = runEverywhere(little, source, { input: 'Ada\n3\n7\n-2\n5\n' });
  expect(output).toBe('Name? How many numbers? Sorted for Ada\n-2 5 7 \nMean 3 remainder 1\n');
});

test('$gp starts at _gp in source that uses it, and otherwise where SPIM has it', () => {
  const data = '.sdata; first: .word 42; .space 100; last: .word 7; .text';
  expect(registers(`${data}; lw $t0, %gp_rel(first)($gp); lw $t1, %gp_rel(last)($gp)`, 't0 t1')).toEqual([42, 7]);
  expect(registers('move $t0, $gp', 't0')).toEqual([0x10008000]);
});
