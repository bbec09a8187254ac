import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { machineFromXml } from '../support/machines.js';
import { runEverywhere } from '../support/run.js';
import { EXIT, run, rv32 } from './rv32-support.js';

/** Each row is some lines, how many of them run, and the stalls that the table in docs/machines/rv32.md gives them. */
type Row = [lines: string, instructions: number, stalls: Record<string, number>];

function expectTiming(machine: Machine, ...[lines, count, stalls]: Row) {
  const { report } = run(lines, machine);
  const instructions = count + 3;
  const lost = Object.values(stalls).reduce((sum, cycles) => sum + cycles, 0);
  expect(Object.fromEntries(Object.entries(report.stalls).filter(([, cycles]) => cycles > 0))).toEqual(stalls);
  expect(report).toMatchObject({ stop: 'exit', instructions, cycles: instructions + 4 + lost });
}

const table = (machine: Machine, rows: Row[]) => it.each(rows)('%s', (...row) => expectTiming(machine, ...row));

describe('no stall', () => {
  table(rv32, [
    ['nop', 1, {}],
    ['li t0, 1; add t1, t0, t0; sub t2, t1, t0; sw t2, -4(sp)', 4, {}],
    ['addi t0, sp, -8; lw t1, 0(t0)', 2, {}],
    ['sw t0, -4(sp); lw t1, -4(sp)', 2, {}],
    ['li t0, 1; beqz t0, 1f; 1:', 2, {}],
  ]);
});

describe('reading a loaded register', () => {
  table(rv32, [
    ['lw t0, 0(sp); add t1, t0, t2', 2, { data: 1 }],
    ['lb t0, 0(sp); add t1, t2, t0', 2, { data: 1 }],
    ['lhu t0, 0(sp); add t1, t0, t0', 2, { data: 1 }],
    ['lw t0, 0(sp); sw t0, -4(sp)', 2, { data: 1 }],
    ['lw t0, 0(sp); bne t0, t0, 1f; 1:', 2, { data: 1 }],
    ['sw sp, 0(sp); lw t0, 0(sp); lw t0, 0(t0); lw t0, 0(t0)', 4, { data: 2 }],
    ['lw t0, 0(sp); csrw mscratch, t0', 2, { data: 1 }],
    ['c.lwsp s0, 0(sp); c.addi s0, 1', 2, { data: 1 }],
    ['amoadd.w t0, t1, (sp); mv t2, t0', 2, { data: 1 }],
    ['lw t0, 0(sp); nop; add t1, t0, t0', 3, {}],
    ['lw zero, 0(sp); add t1, zero, zero', 2, {}],
    ['lw t0, 0(sp); li t0, 1; add t1, t0, t0', 3, {}],
    // These hold 5, the number of t0, where other instructions have a source register.
    ['lw t0, 0(sp); addi t1, t2, 5', 2, {}],
    ['lw t0, 0(sp); lui t1, 0x528', 2, {}],
    ['lw t0, 0(sp); csrwi mscratch, 5', 2, {}],
    ['lw s0, 0(sp); c.li s0, 1', 2, {}],
    ['lw s0, 0(sp); c.mv s0, s1', 2, {}],
  ]);
});

describe('jumps', () => {
  table(rv32, [
    ['beq t0, t0, 1f; nop; 1:', 1, { branch: 2 }],
    ['beq t0, t0, 1f; 1:', 1, { branch: 2 }],
    ['j 1f; 1: j 1f; 1:', 2, { branch: 4 }],
    ['jal 1f; j 2f; 1: ret; 2:', 3, { branch: 6 }],
    ['la t0, 1f; jalr t0; nop; 1:', 3, { branch: 2 }],
    ['c.j 1f; c.nop; 1: c.beqz s0, 1f; c.nop; 1:', 2, { branch: 4 }],
    ['li t0, 100; 1: addi t0, t0, -1; bnez t0, 1b', 201, { branch: 198 }],
    ['lw t0, 0(sp); beq t0, t0, 1f; 1:', 2, { data: 1, branch: 2 }],
    // What is squashed neither stalls nor faults.
    ['j 1f; lw t0, 0(zero); add t1, t0, t0; 1: add t1, t0, t0', 2, { branch: 2 }],
    ['j 1f; div t0, t0, t0; .word 0; 1:', 1, { branch: 2 }],
  ]);
});

describe('multiply and divide', () => {
  table(rv32, [
    ['mul t0, t1, t2; add t1, t0, t0', 2, {}],
    ['div t0, t1, t2; add t1, t0, t0', 2, { divide: 32 }],
    ['divu t0, t1, t2; rem t0, t1, t2; remu t0, t1, t2', 3, { divide: 96 }],
    ['lw t1, 0(sp); div t0, t1, t2', 2, { data: 1, divide: 32 }],
    ['div t0, t1, t2; j 1f; 1:', 2, { divide: 32, branch: 2 }],
  ]);
  table(loadMachine('rv32', { parameters: { mulCycles: '4', divCycles: '10' } }), [
    ['mul t0, t1, t2; mulh t0, t0, t2; mulhu t0, t1, t2; mulhsu t0, t1, t2', 4, { multiply: 12 }],
    ['rem t0, t1, t2', 1, { divide: 9 }],
  ]);
});

describe('without forwarding', () => {
  table(loadMachine('rv32', { parameters: { forwarding: 'off' } }), [
    ['li t0, 1; add t1, t0, t0', 2, { data: 2 }],
    ['li t0, 1; nop; add t1, t0, t0', 3, { data: 1 }],
    ['li t0, 1; nop; nop; add t1, t0, t0', 4, {}],
    ['lw t0, 0(sp); add t1, t0, t0', 2, { data: 2 }],
    ['lw t0, 0(sp); nop; sw t0, 0(sp)', 3, { data: 1 }],
    ['li t0, 1; add t1, t0, t0; add t2, t0, t0', 3, { data: 2 }],
    ['li t0, 1; li t1, 2; add t2, t0, t1', 3, { data: 2 }],
    ['li zero, 1; add t1, zero, zero', 2, {}],
    ['jal 1f; 1: mv t0, ra', 2, { branch: 2 }],
    ['div t0, t1, t2; mv t1, t0', 2, { divide: 32, data: 2 }],
  ]);
});

describe('moving a fragment in a copy of the description', () => {
  const moved = (key: string, stage: string) =>
    machineFromXml(
      readFileSync('machines/rv32.xml', 'utf8')
        .replace(new RegExp(`(key="${key}" +at=)"\\w+"`), `$1"${stage}"`)
        .replaceAll('file="', `file="${resolve('machines')}/`),
    );

  it('makes loads a cycle later', () => {
    const machine = moved('loaded', 'WB');
    expectTiming(machine, 'lw t0, 0(sp); add t1, t0, t0', 2, { data: 2 });
    expectTiming(machine, 'lw t0, 0(sp); nop; add t1, t0, t0', 3, { data: 1 });
  });

  it('makes arithmetic as late as loads', () => {
    expectTiming(moved('result', 'MEM'), 'li t0, 1; add t1, t0, t0', 2, { data: 1 });
  });

  it('makes taken branches dearer', () => {
    expectTiming(moved('branch', 'MEM'), 'beq t0, t0, 1f; nop; 1:', 1, { branch: 3 });
  });
});

describe('a cycle limit', () => {
  it('cuts a run at any cycle with the same report on every engine', () => {
    const source = `
      _start: li s0, 3
      1:      sw s0, -4(sp); lw t0, -4(sp); add s1, s1, t0; jal halve; addi s0, s0, -1; bnez s0, 1b
              ${EXIT}
      halve:  li t1, 2; div s2, s1, t1; ret`;
    const instructions = 1 + 3 * 9 + 3;
    const total = instructions + 4 + 3 * (1 + 2 + 32 + 2) + 2 * 2;
    for (let maxCycles = 1; maxCycles < total; maxCycles++) {
      expect(runEverywhere(rv32, source, { maxCycles }).report).toMatchObject({ stop: 'limit', cycles: maxCycles });
    }
    expect(runEverywhere(rv32, source, { maxCycles: total }).report).toMatchObject({ stop: 'exit', cycles: total });
  });
});
