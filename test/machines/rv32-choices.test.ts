// Every count here is worked out by hand from the table of choices in docs/machines/rv32.md.
import { describe, expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { run, rv32 } from './rv32-support.js';

/** Cycles before the first instruction reaches WB, and the instructions that `run` adds. */
const [FILL, EXIT_INSTRUCTIONS] = [4, 3];

const loop = (turns: number) => `li t0, ${turns}; 1: addi t0, t0, -1; bnez t0, 1b`;
/** Its forward branch is taken in every second one of 12 turns, from the first on. */
const ALTERNATING = 'li t0, 12; 1: andi t1, t0, 1; beqz t1, 2f; nop; 2: addi t0, t0, -1; bnez t0, 1b';
const NESTED_CALLS = `
  jal one; j done
  one:   mv s1, ra; jal two; mv ra, s1; ret
  two:   mv s2, ra; jal three; mv ra, s2; ret
  three: ret
  done:`;
const MRET = 'la t0, 1f; csrw mepc, t0; mret; 1:';

function predicts(parameters, rows: [what: string, lines: string, lost: number, asked: number, wrong: number][]) {
  describe(new URLSearchParams(parameters).toString(), () => {
    it.each(rows)('%s', (_, lines, lost, predictions, mispredictions) => {
      const { report } = run(lines, loadMachine('rv32', { parameters }));
      expect(report).toMatchObject({ stop: 'exit', stalls: { branch: lost, data: 0 }, predictions, mispredictions });
      expect(report.cycles).toBe(report.instructions + FILL + lost);
    });
  });
}

it('has no predictor, unit or further cause of stalls by default', () => {
  const { report } = run(loop(5));
  expect(report.stalls).toEqual({ data: 0, branch: 4 * 2, multiply: 0, divide: 0 });
  for (const key of ['predictions', 'mispredictions', 'pairs']) expect(report).not.toHaveProperty(key);
  for (const key of ['predictor', 'units']) expect(rv32.spec).not.toHaveProperty(key);
});

predicts({ predictor: 'backward' }, [
  ['jal', 'j 1f; nop; 1: jal 2f; nop; 2: c.j 3f; nop; 3:', 3, 3, 0],
  ['a loop', loop(5), 4 * 1 + 2, 5, 1],
  ['a forward branch that is not taken', 'li t0, 1; beqz t0, 1f; nop; 1:', 0, 1, 0],
  ['a forward branch that is taken', 'beq t0, t1, 1f; nop; 1:', 2, 1, 1],
  ['a forward branch that is always taken', 'beq zero, zero, 1f; nop; 1: beq t0, t0, 2f; nop; 2:', 4, 2, 2],
  ['a backward branch that is never taken', '1: nop; bne zero, zero, 1b; bltu t0, zero, 1b', 4, 2, 2],
  ['jalr', 'la t0, 1f; jr t0; nop; 1:', 2, 1, 1],
  ['mret', MRET, 2, 1, 1],
]);

predicts({ predictor: 'bimodal' }, [
  ['jal', 'j 1f; nop; 1:', 1, 1, 0],
  ['a loop: wrong, right three times, wrong', loop(5), 2 + 3 + 2, 5, 2],
  // The inner counter falls from 3 to 2 at the end of each turn, so it is wrong at the start only of the first.
  ['a loop in a loop', `li t1, 3; 2: ${loop(4)}; addi t1, t1, -1; bnez t1, 2b`, 6 + 5 + 5 + (2 + 1 + 2), 15, 4 + 2],
  // Its counter swings between 1 and 2, always a step behind.
  ['a branch that alternates', ALTERNATING, 12 * 2 + (2 + 10 + 2), 24, 12 + 2],
  ['two branches with a counter each', 'beqz zero, 1f; nop; 1: beqz zero, 2f; nop; 2:', 4, 2, 2],
]);

predicts({ predictor: 'bimodal', predictorEntries: 4 }, [
  ['branches 8 bytes apart share a counter', 'beqz zero, 1f; nop; 1: beqz zero, 2f; nop; 2:', 2 + 1, 2, 1],
  ['branches 6 bytes apart do not', 'beqz zero, 1f; c.nop; 1: beqz zero, 2f; c.nop; 2:', 2 + 2, 2, 2],
]);

predicts({ predictor: 'gshare' }, [
  // Nine histories, from none to eight ones, each meet a fresh counter.
  ['a loop', loop(20), 9 * 2 + 10 + 2, 20, 9 + 1],
  ['jal leaves the history alone', 'li t0, 20; 1: j 2f; 2: addi t0, t0, -1; bnez t0, 1b', 20 + 30, 40, 10],
]);

predicts({ predictor: 'gshare', predictorEntries: 4 }, [['a loop', loop(12), 3 * 2 + 8 + 2, 12, 3 + 1]]);

predicts({ returnStack: 4 }, [
  ['returns cost 1, and other jumps 2', NESTED_CALLS, 3 * 1 + 4 * 2, 7, 4],
  ['an empty stack', 'la ra, 1f; ret; nop; 1:', 2, 1, 1],
  ['a return to another address', 'jal 1f; nop; 1: la ra, 2f; ret; nop; 2:', 2 + 2, 2, 2],
]);

predicts({ returnStack: 2, predictor: 'backward' }, [
  ['a full stack drops its oldest', NESTED_CALLS, 4 * 1 + (1 + 1 + 2), 7, 1],
  ['compressed calls and returns', 'c.jal 1f; c.j 2f; 1: c.jr ra; 2:', 3, 3, 0],
  ['a call through a register', 'la t1, 1f; jalr t1; j 2f; 1: ret; 2:', 2 + 1 + 1, 3, 1],
]);

describe('issueWidth=2', () => {
  it.each<[lines: string, pairs: number, stalls?: Record<string, number>]>([
    ['li t0, 1; li t1, 2', 1],
    ['li t0, 1; li t1, 2; li t2, 3', 1],
    ['li t0, 1; addi t1, t0, 1', 0],
    ['li t0, 1; li t0, 2', 0],
    ['addi t1, t0, 1; li t0, 2', 1],
    ['nop; nop', 1],
    ['li t0, 1; addi t1, t0, 1; li t2, 3', 1],
    ['lw t0, 0(sp); li t1, 1', 1],
    ['lw t0, 0(sp); sw t1, -4(sp)', 0],
    ['c.lwsp s0, 0(sp); c.swsp s1, 4(sp)', 0],
    ['mul t0, t1, t1; mul t2, t1, t1', 0],
    ['mul t0, t1, t1; lw t2, 0(sp)', 1],
    ['li t0, 1; bnez t1, 1f; 1:', 1],
    ['bnez t1, 1f; 1: li t0, 1', 0],
    ['li t0, 1; j 1f; nop; 1:', 1, { branch: 2 }],
    ['li t0, 1; csrr t1, mscratch; li t2, 1', 0],
    ['li t0, 1; amoadd.w t1, t2, (sp); li t3, 1', 0],
    ['li t0, 1; wfi; li t2, 1', 0],
    ['lw t0, 0(sp); li t1, 1; addi t2, t0, 1', 1, { data: 1 }],
    // The last would have to wait, so the one before it goes alone, and fills the wait.
    ['lw t0, 0(sp); li t1, 1; li t2, 1; addi t3, t0, 1', 1],
    ['lw t0, 0(sp); addi t1, t0, 1; li t2, 1', 1, { data: 1 }],
    ['div t0, t1, t2; li t3, 1', 1, { divide: 32 }],
    ['li t3, 1; div t0, t1, t2', 1, { divide: 32 }],
    ['div t0, t1, t2; mul t3, t1, t2', 0, { divide: 32 }],
  ])('%s', (lines, ownPairs, stalls = {}) => {
    // The fence keeps the lines apart from the exit, whose first two instructions pair.
    const { report } = run(`${lines}; fence`, loadMachine('rv32', { parameters: { issueWidth: 2 } }));
    const pairs = ownPairs + 1;
    const lost = Object.values(stalls).reduce((sum, cycles) => sum + cycles, 0);
    expect(Object.fromEntries(Object.entries(report.stalls).filter(([, cycles]) => cycles > 0))).toEqual(stalls);
    expect(report).toMatchObject({ stop: 'exit', pairs, cycles: report.instructions - pairs + FILL + lost });
  });

  it('goes with a predictor', () => {
    const machine = loadMachine('rv32', { parameters: { issueWidth: 2, predictor: 'bimodal' } });
    // Each turn is the subtraction with the load, and then the addition with the branch.
    const lines = 'li t0, 50; fence; 1: addi t0, t0, -1; lw t1, 0(sp); addi t2, t2, 1; bnez t0, 1b';
    const instructions = 2 + 50 * 4 + EXIT_INSTRUCTIONS;
    const [pairs, lost] = [50 * 2 + 1, 2 + 48 + 2];
    expect(run(lines, machine).report).toMatchObject({
      instructions,
      pairs,
      cycles: instructions - pairs + FILL + lost,
    });
  });
});
