import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { runEverywhere } from '../support/run.js';

const mips = loadMachine('mips32');

/** The nops keep the exit call clear of the code under test. */
const program = (body: string) => `.set noreorder\n__start: ${body}\nnop; nop; li $a0, 0; li $v0, 4001; syscall`;

/** With no stall, n instructions take n + 4 cycles. */
function extraCycles(body: string, machine = mips) {
  const { report } = runEverywhere(machine, program(body));
  expect(report.stop).toBe('exit');
  return report.cycles - report.instructions - 4;
}

const ROWS: Record<string, [extra: number, body: string][]> = {
  'results are forwarded': [
    [0, 'li $t0, 1; addu $t1, $t0, $t0; sw $t1, -4($sp)'],
    [0, 'mul $t0, $sp, $sp; addu $t1, $t0, $t0'],
    [0, 'b 1f; nop; nop; 1: jal 2f; nop; 2:'],
  ],
  'the next instruction reads a loaded register': [
    [1, 'lw $t0, ($sp); addu $t1, $t0, $t2'],
    [1, 'lbu $t0, ($sp); addu $t1, $t2, $t0'],
    [1, 'lw $t0, ($sp); sw $t0, -4($sp)'],
    [1, 'lw $t0, 4($sp); lb $t1, ($t0)'],
    [1, 'lwl $t0, 3($sp); lwr $t0, ($sp)'],
    [1, 'ldc1 $f0, ($sp); mfc1 $t0, $f1'],
    [1, 'b 1f; lw $t0, ($sp); nop; 1: addu $t1, $t0, $t0'],
    [0, 'lw $t0, ($sp); nop; addu $t1, $t0, $t0'],
    [0, 'lw $t0, ($sp); addiu $t0, $t1, 1'],
    [0, 'lw $zero, ($sp); addu $t1, $zero, $zero'],
  ],
  'a branch reads the result of the instruction before it': [
    [1, 'li $t0, 1; bnez $t0, 1f; nop; nop; 1:'],
    [1, 'li $t0, 1; beq $zero, $t0, 1f; nop; 1:'],
    [1, 'la $t0, 1f; jr $t0; nop; 1:'],
    [1, 'c.eq.s $f0, $f0; bc1t 1f; nop; 1:'],
    [2, 'lw $t0, ($sp); bnez $t0, 1f; nop; 1:'],
    [0, 'li $t0, 1; nop; bnez $t0, 1f; nop; 1:'],
    [0, 'c.eq.s $fcc1, $f0, $f0; bc1t 1f; nop; 1:'],
  ],
  'a branch reads a register loaded two places before it': [
    [1, 'lw $t0, ($sp); nop; bnez $t0, 1f; nop; 1:'],
    [0, 'lw $t0, ($sp); nop; nop; bnez $t0, 1f; nop; 1:'],
    // One wait serves both operands.
    [1, 'lw $t0, ($sp); li $t1, 1; bne $t0, $t1, 1f; nop; 1:'],
  ],
  'an untaken branch-likely cancels its slot': [
    [1, 'bnel $zero, $zero, 1f; break; 1:'],
    [1, 'bc1tl 1f; break; 1:'],
    [1, 'bltzall $zero, 1f; break; 1:'],
    [0, 'beql $zero, $zero, 1f; nop; break; 1:'],
    // The cancelled slot waits for nothing, and its cycle hides the load's.
    [1, 'lw $t0, ($sp); bnel $zero, $zero, 1f; addu $t1, $t0, $t0; 1: bnez $t0, 2f; nop; 2:'],
  ],
  'mfhi and mflo wait for mult and div': [
    [11, 'mult $t0, $t1; mflo $t2'],
    [11, 'multu $t0, $t1; mfhi $t2; mflo $t3'],
    [8, 'mult $t0, $t1; nop; nop; nop; mflo $t2'],
    [0, 'mult $t0, $t1; .rept 11; nop; .endr; mflo $t2'],
    [22, 'mult $t0, $t1; madd $t0, $t1; mflo $t2'],
    [34, 'div $t0, $sp; mflo $t2'],
    [32, 'divu $t0, $sp; b 1f; nop; 1: mfhi $t2'],
  ],
  'floating-point results have latencies': [
    [3, 'add.d $f0, $f2, $f4; mfc1 $t0, $f1'],
    [4, 'mul.s $f0, $f2, $f4; swc1 $f0, -4($sp)'],
    [8, 'madd.d $f0, $f2, $f4, $f6; mov.d $f2, $f0'],
    [23, 'sqrt.d $f0, $f2; mov.d $f2, $f0'],
    [0, 'add.d $f0, $f2, $f4; add.d $f6, $f2, $f4; cfc1 $t0, $31'],
  ],
  // Each of 100 rounds waits for the load and before the branch. The product is 5 cycles old when it is read.
  'stalls repeat in a loop': [
    [
      100 * (1 + 7 + 1),
      `li $s0, 100
       1: mult $s0, $s0; lw $t0, ($sp); addu $t1, $t1, $t0; nop; mflo $t2; addiu $s0, -1; bnez $s0, 1b; nop`,
    ],
  ],
};

describe.each(Object.entries(ROWS))('%s', (_, cases) => {
  test.each(cases)('%i: %s', (extra, body) => expect(extraCycles(body)).toBe(extra));
});

test('the latencies are parameters', () => {
  const quick = loadMachine('mips32', { parameters: { multCycles: '3', divCycles: '1', fpAddCycles: '2' } });
  expect(extraCycles('mult $t0, $t1; mflo $t2', quick)).toBe(2);
  expect(extraCycles('div $t0, $sp; mflo $t2', quick)).toBe(0);
  expect(extraCycles('sub.s $f0, $f2, $f4; mfc1 $t0, $f0', quick)).toBe(1);
});

test('a cancelled slot is not counted as an instruction', () => {
  const { report } = runEverywhere(mips, program('bnel $zero, $zero, 1f; xor $t0, $t0; 1:'));
  expect(report.instructions).toBe(6);
  expect(report.mnemonics).not.toHaveProperty('xor');
});

test.each([{ engine: 'interp' }, { engine: 'early' }, { engine: 'compiled', translate: 'first' }] as const)(
  'a run stopped in a delay slot keeps its pending branch: %o',
  (options) => {
    const text = program(`li $s0, 3
    1: jal 2f; addiu $t0, 1; addiu $s0, -1; bnezl $s0, 1b; addiu $t1, 1; b 3f; lw $t3, ($sp)
    2: jr $ra; addiu $t2, 1; break
    3:`);
    const image = assemble(mips, [{ file: 'slots.s', text }]);
    const { engine: _, ...whole } = runEverywhere(mips, image).report;
    expect(whole.registers).toMatchObject({ t0: '0x00000003', t1: '0x00000002', t2: '0x00000003' });

    for (let cut = 1; cut < whole.cycles; cut++) {
      const simulator = new Simulator(mips, image, options);
      expect([simulator.run(cut), simulator.cycles, simulator.run()]).toEqual(['limit', cut, 'exit']);
      expect(simulator.report()).toMatchObject(whole);
      simulator.dispose();
    }
  },
);
