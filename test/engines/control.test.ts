// Counters, traps and arms that are not taken stay in compiled code, and give what the reference does.
import { describe, expect, it } from 'vitest';
import { formatStatistics } from '../../runtime/tools/text/statistics.js';
import { loadMachine, machineFromXml } from '../support/machines.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';

const rv32 = loadMachine('rv32');
const CACHE = { size: 64, line: 16, ways: 1, missCycles: 7 };

/** Runs on every engine, and gives the report and the share of cycles that were compiled once they were hot. */
function run(machine, program, options = {}) {
  const { report, engines } = runEverywhere(machine, program, { maxCycles: 20_000, ...options });
  return { report, compiled: engines.at(-2).compiledCycles / report.cycles };
}

describe('rv32', () => {
  const HANDLER = `.balign 4
handler: csrr t0, mepc
         csrr t1, mcause
         csrr t3, mtval
         rdcycle t4
         rdinstret t5
         add s2, s2, t1
         add s3, s3, t3
         add s4, s4, t4
         add s5, s5, t5
         addi t0, t0, 4
         csrw mepc, t0
         mret`;
  const trapping = (body: string) =>
    `la t0, handler\ncsrw mtvec, t0\nagain: addi s1, s1, 1\n${body}\nj again\n${HANDLER}`;
  const PROGRAMS = {
    'a jump to itself': 'self: j self',
    'the counters after stalls': `again: lw t0, -64(sp)
      csrrw t1, mscratch, t0
      rdcycle t1
      div t2, t1, s1
      rdinstret t3
      add s1, s1, t1
      add s2, s2, t3
      andi t4, s1, 4
      beqz t4, again
      rdtime t1
      add s3, s3, t1
      j again`,
    'a counter that is written':
      'again: csrrw t0, mcycle, s1\ncsrrw t1, minstret, s2\nadd s1, s1, t0\nadd s2, s1, t1\nj again',
    'a trap that is always taken': trapping('ecall'),
    'a trap whose fragment loads': trapping('csrr t0, 0x7ff'),
    'a trap that depends on data': trapping(
      'andi t0, s1, 3\nadd t0, t0, sp\naddi t0, t0, -64\namoadd.w t6, s1, (t0)\nadd s6, s6, t6',
    ),
  };
  const SETTINGS = {
    'as it is': {},
    'without timing': { timing: false },
    'with caches': { icache: CACHE, dcache: CACHE },
  };

  for (const [how, options] of Object.entries(SETTINGS)) {
    it.each(Object.entries(PROGRAMS))(`compiles %s, ${how}`, (_, program) => {
      const maxCycles = 'icache' in options ? 60_000 : 20_000;
      expect(run(rv32, program, { ...options, maxCycles }).compiled).toBeGreaterThan(0.9);
    });
  }

  const pairing = loadMachine('rv32', { parameters: { predictor: 'gshare', issueWidth: 2 } });
  it.each(Object.entries(PROGRAMS))('compiles %s, with a predictor and pairs', (_, program) => {
    expect(run(pairing, program).compiled).toBeGreaterThan(0.9);
  });

  it('charges for a wrong guess even if that was the next instruction', () => {
    const { report } = run(pairing, 'again: addi s1, s1, 1\nandi t0, s1, 4\nbnez t0, next\nnext: j again');
    expect(report.mispredictions).toBeGreaterThan(0);
  });

  it('counts the cycles of a loop as a five-stage pipeline takes them', () => {
    const { report } = run(rv32, 'again: mv t0, t1\nrdcycle t1\nsub s0, t1, t0\nmv s1, s0\nj again');
    // Five instructions, and two that the jump squashes.
    expect(Number(report.registers.x9)).toBe(7);
  });
});

describe.each([
  ['no pipeline', '', '', ''],
  ['an exposed pipeline', '<pipeline kind="exposed" stages="A B C" delaySlots="1"/>', 'at="B"', 'at="C"'],
  ['an interlocked pipeline', '<pipeline kind="interlocked" stages="F D B C W" issue="D"/>', 'at="B"', 'at="C"'],
  [
    'pairs, and a predictor that learns of traps',
    `<pipeline kind="interlocked" stages="F D B C W" issue="D" issueWidth="2"/>
     <predictor stage="F">
       <table name="traps" type="u2"/>
       <predict>if (traps != 1) pc = directTarget</predict>
       <update for="trap">traps += 1 + target + taken + mispredicted + pc</update>
     </predictor>`,
    'at="B"',
    'at="C"',
  ],
])('a machine with %s', (_, pipeline, early, late) => {
  const machine = machineFromXml(`<machine name="control" format="1">
    <memory name="mem" unit="8" size="256"/>
    <registers name="r" count="8" type="u32"/>
    ${pipeline}
    <operandKind name="Address" type="u8"/>
    <operand name="target" kind="Address"/>
    <host><call name="print" service="printCharacter" arguments="r0"/></host>
    <instruction mnemonic="nop"/>
    <instruction mnemonic="inchost"><code ${early}>r0 += 1; if (r0 % 2048 == 65) host(print)</code></instruction>
    <instruction mnemonic="inchalt"><code ${early}>r0 += 1; if (r0 == 3000) halt(7)</code></instruction>
    <instruction mnemonic="inccycles"><code ${early}>r0 += 1; if (r0 == 2000) r2 = u32(cycles())</code></instruction>
    <instruction mnemonic="count">
      <code ${early}>r1 = r1 * 3 + u32(cycles()) + u32(instructions())</code>
      <code ${late}>r2 = r2 * 3 + u32(cycles()) + u32(instructions())</code>
    </instruction>
    <instruction mnemonic="tick"><code ${early}>r0 += 1</code></instruction>
    <instruction mnemonic="check">
      <code ${early}>r3 += 1</code>
      <code ${late}>r4 += mem.u8[r0 % 8]; if (r0 % 3 == 0) fault(odd, r0); r5 += 1; if (r0 % 5 == 0) fault(even)</code>
    </instruction>
    <instruction mnemonic="j" syntax="target"><code ${early}>pc = %target</code></instruction>
    <trap>r6 = r6 * 3 + faultAddress + r3 + u32(cycles()); if (faultKind == odd) r7 += 1; if (r0 != 2400) pc = 0</trap>
  </machine>`);

  it.each(['inchost', 'inchalt', 'inccycles', 'count', 'tick\nnop\ncheck\nnop\nnop\ncount'])('compiles %j', (body) => {
    expect(run(machine, `again: ${body}\nnop\nj again\nnop\nnop`).compiled).toBeGreaterThan(0.9);
  });

  it('halts in an arm that compiled code has long passed by', () => {
    const { report } = run(machine, 'again: inchalt\nj again\nnop\nnop');
    expect([report.exitCode, Number(report.registers.r0)]).toEqual([7, 3000]);
  });
});

describe('the cycles that were interpreted', () => {
  const looping = (setUp: string, body: string) =>
    `${setUp}\nj work\n.globl work\n.type work, @function\nwork: addi s1, s1, 1\n${body}\nj work`;
  it.each([
    ['host call', looping('li a7, 40', 'ecall'), 4],
    ['fault', `${looping('la t0, skip\ncsrw mtvec, t0', 'lw t0, 0(zero)')}\nskip: j work`, 4],
    ['patched code', looping('la t0, work\nlw t1, 0(t0)', 'xori t1, t1, 0x80\nsw t1, 0(t0)'), undefined],
  ])('are put down to a %s', (reason, program, offset) => {
    const image = imageOf(rv32, program);
    const { report } = runOn(rv32, image, { maxCycles: 50_000, hotThreshold: 20 });
    const { interpreted, compiledCycles } = report.engine;
    expect(interpreted.places[0]).toMatchObject({ reason, function: 'work' });
    const work = image.symbols.find(({ name }) => name === 'work').address;
    if (offset !== undefined) expect(interpreted.places[0].address).toBe(work + offset);
    expect(Object.values(interpreted.reasons).reduce((a, b) => a + b)).toBe(report.cycles - compiledCycles);
    expect(formatStatistics(report)).toMatch(new RegExp(`^0x[0-9a-f]+ +work +${reason} +[0-9,]+ +[0-9.]+%$`, 'm'));
  });

  it('are nearly all, while host calls come too fast for compiled code to pay, and few once they have ended', () => {
    const program =
      'li a7, 40\nli s1, 8000\nagain: ecall\naddi s1, s1, -1\nbnez s1, again\nrest: addi s1, s1, 1\nj rest';
    expect(run(rv32, program, { maxCycles: 40_000 }).compiled).toBeLessThan(0.1);
    expect(runOn(rv32, program, { maxCycles: 2e6 }).report.engine.compiledCycles).toBeGreaterThan(1.9e6);
  });

  it('are only those of warming up and of stopping, in an ordinary loop', () => {
    const { report } = runOn(rv32, looping('', ''), { maxCycles: 50_000 });
    expect(Object.keys(report.engine.interpreted.reasons)).toEqual(['limit', 'not hot yet']);
  });
});
