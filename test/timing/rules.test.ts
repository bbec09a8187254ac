// Each count is worked out from docs/timing.md. With nothing to wait for, n instructions take n + 4 cycles here.
import { describe, expect, it } from 'vitest';
import { Simulator } from '../../api/index.js';
import { machineFromXml } from '../support/machines.js';
import { enginesOf, imageOf, runEverywhere } from '../support/run.js';

const describeMachine = ({ pipeline = '', memory = '', parts = '', p = '0' } = {}) => {
  let opcode = 0;
  const instruction = (mnemonic, syntax, body, attributes = '') => {
    const fields = ['rd', 'ra'].map((name) => (syntax.includes(name) ? name : '000')).join(' ');
    const code = (opcode++).toString(2).padStart(8, '0');
    const encoding = /\bn\b/.test(syntax) ? `n ${p} ${fields} ${code} 1` : `${p} ${fields} ${code} 0`;
    return `<instruction mnemonic="${mnemonic}" syntax="${syntax}" encoding="${encoding}" ${attributes}>${body}</instruction>`;
  };
  const copy = '<code at="X">a = %ra; %rd = a</code>';
  return `<machine name="rules" format="1">
    <memory name="mem" unit="8" size="4096">${memory}</memory>
    <registers name="r" count="8" type="s32" zero="0"/>
    <pipeline kind="interlocked" stages="F D X M W" issue="D" ${pipeline}/>
    <unit name="divider"/> <stall cause="frozen"/> ${parts}
    <operandKind name="REG" registers="r"/> <operandKind name="NUMBER" type="s16"/>
    <operand name="rd ra" kind="REG"/> <operand name="n" kind="NUMBER"/>
    ${instruction('nop', '', '')}
    ${instruction('end', '', '<code at="X">halt(0)</code>')}
    ${instruction('mv', 'rd, ra', copy)}
    ${instruction('addi', 'rd, ra, n', '<code at="X">%rd = %ra + %n</code>')}
    ${instruction('ld', 'rd, n', '<code at="M">%rd = mem.s32[%n]</code>')}
    ${instruction('st', 'ra, n', '<code at="M">mem.s32[%n] = %ra</code>')}
    ${instruction('bnz', 'ra, n', '<code at="X">if (%ra != 0) pc = %n</code>')}
    ${instruction('quick', 'n', '<code at="X">pc = %n</code>', 'redirectCycles="0"')}
    ${instruction('late', 'n', '<code at="X">pc = %n</code>', 'redirectCycles="5"')}
    ${instruction('holdd', 'rd, ra', '<code at="D">a = %ra</code><code at="X">%rd = a</code><hold stage="D" cycles="u4(a)" cause="held"/>')}
    ${instruction('holdx', 'rd, ra', `${copy}<hold stage="X" cycles="u6(a)" cause="held"/>`)}
    ${instruction('holdm', 'rd, ra', `${copy}<hold stage="M" cycles="u4(a)" cause="held"/>`)}
    ${pipeline.includes('issueWidth') ? '' : instruction('holdf', '', '<hold stage="F" cycles="4" cause="prefix"/>')}
    ${instruction('slow', 'rd, ra', '<code at="X" latency="u3(%ra)">%rd = 1</code>')}
    ${instruction('div', 'rd, ra', `${copy}<uses unit="divider" cycles="5"/>`)}
    ${instruction('freeze', 'rd', '<code at="X">stall(frozen, 18); %rd = s32(cycles())</code>')}
  </machine>`;
};

const machines = new Map();
function machineWith(options = {}) {
  const xml = describeMachine(options);
  return machines.get(xml) ?? machines.set(xml, machineFromXml(xml)).get(xml);
}

/** Runs the lines and `end`, and gives the stalls that are not 0. */
function stallsOf(lines, options) {
  const { report } = runEverywhere(machineWith(options), `${lines.replaceAll(';', '\n')}\n end`);
  const stalls = Object.entries(report.stalls).filter(([, cycles]) => cycles > 0);
  const stalled = stalls.reduce((sum, [, cycles]) => sum + cycles, 0);
  expect(report.cycles).toBe(report.bundles + 4 + stalled - (report.pairs ?? 0));
  return Object.fromEntries(stalls);
}

function retirements(machine, text) {
  const simulator = new Simulator(machine, imageOf(machine, text.replaceAll(';', '\n')));
  const seen = [];
  simulator.observe(({ cycle, instructions }) =>
    seen.push(...instructions.filter((it) => it.retires).map((it) => ({ ...it, cycle }))),
  );
  simulator.run(1000);
  return { seen, simulator };
}

const QUEUE = { parts: '<fetchQueue width="4" depth="8" cause="fetch"/>' };
const SLOW = '<waitStates from="0" to="1023" fetch="2" load="3" store="1" cause="flash"/>';
const BUNDLES = { parts: '<bundles size="3" parallelBit="15" writes="any"/>', p: 'p' };

it.each([
  ['a hold in the issue stage that depends on data', 'addi r1, r0, 7; nop; holdd r2, r1', { held: 6 }],
  ['one in the next stage', 'addi r1, r0, 40; holdx r2, r1; mv r3, r2', { held: 39 }],
  ['one in a later stage', 'addi r1, r0, 3; holdm r2, r1', { held: 2 }],
  ['a hold of 0 cycles, which counts as 1', 'holdx r2, r0', {}],
  ['a hold before the issue stage', 'nop; holdf', { prefix: 3 }],
  // It enters F as the NOP enters D, and the NOP then waits there for two cycles.
  ['the same behind a stall', 'addi r1, r0, 3; holdx r2, r1; nop; holdf', { held: 2, prefix: 1 }],
  ['a latency that depends on data', 'addi r1, r0, 6; slow r2, r1; nop; mv r3, r2', { data: 4 }],
  ['a hold that outlasts a latency', 'addi r1, r0, 6; slow r2, r1; holdx r4, r1; mv r3, r2', { held: 5 }],
  ['two writes in flight: the slower decides', 'addi r1, r0, 6; slow r2, r1; mv r2, r1; mv r3, r2', { data: 4 }],
  ['a busy unit', 'div r1, r2; nop; div r3, r4', { divider: 3 }],
  ['a busy unit behind a data stall', 'div r1, r2; ld r4, 2000; div r3, r4', { data: 1, divider: 2 }],
  ['a jump that costs less than its stage implies', 'quick next; nop; next: nop', {}],
  ['one that costs more', 'late next; nop; next: nop', { branch: 5 }],
  ['a jump to an aligned word', 'addi r1, r0, 1; bnz r1, next; nop; nop; next: addi r2, r0, 1', { branch: 2 }, QUEUE],
  [
    'a jump to an instruction in two words',
    'addi r1, r0, 1; bnz r1, next; nop; next: addi r2, r0, 1',
    { branch: 2, fetch: 1 },
    QUEUE,
  ],
  ['wait states with no queue', 'ld r1, 100; st r1, 200; ld r1, 2000', { flash: 4 * 2 + 3 + 1 }, { memory: SLOW }],
  // Words come in cycles 2, 5 and 8, less 3 for the first; the second instruction of a word never waits.
  ['wait states behind a queue', 'nop; nop; nop; nop; nop', { flash: 2 + 1 + 1 }, { ...QUEUE, memory: SLOW }],
  [
    'a queue that fills during a hold',
    'addi r1, r0, 20; holdx r2, r1; nop; nop; nop',
    { flash: 2 + 2, held: 19 },
    { ...QUEUE, memory: SLOW },
  ],
  ['a bundle, which waits for all its operands', 'ld r1, 2000; mv r2, r0 || mv r3, r1', { data: 1 }, BUNDLES],
])('%s', (_, lines, stalls, options) => expect(stallsOf(lines, options)).toEqual(stalls));

it('keeps a store that has overwritten itself, when an older one is completed early', () => {
  // The second store lies at 4. Reading the counter completes both stores ahead of their retirement.
  const text = 'st r0, 2000\n st r0, 4\n freeze r1\n end';
  const { report } = runEverywhere(machineWith({ pipeline: 'issueWidth="2"' }), text);
  expect(report).toMatchObject({ stop: 'exit', instructions: 4 });
});

it('charges a trap once, though its handler starts before the faulting instruction has retired', () => {
  const xml = describeMachine({ parts: '<trap>pc = nextPc</trap>' }).replace('F D X M W', 'F D X M W W2 W3 W4 W5');
  // Three instructions, eight stages to fill, a jump from M, and the stall.
  const { report } = runEverywhere(machineFromXml(xml), 'ld r1, 5000\n freeze r2\n end');
  expect(report.cycles).toBe(3 + 8 + 3 + 18);
});

describe('a stall', () => {
  it('passes before its instruction retires, and `cycles()` counts it', () => {
    const { seen, simulator } = retirements(machineWith(), 'nop; freeze r1; nop; end');
    expect(seen.map(({ cycle }) => cycle)).toEqual([4, 5 + 18, 6 + 18, 7 + 18]);
    expect(simulator.readRegister('r1')).toBe(3n + 18n);
  });

  it('can be stopped in, saved and taken up by any engine', () => {
    const machine = machineWith();
    const image = imageOf(machine, 'nop\n freeze r1\n nop\n end');
    const first = new Simulator(machine, image);
    first.run(12);
    expect(first.report()).toMatchObject({ instructions: 1, stalls: { frozen: 7 } });
    for (const engine of enginesOf(machine)) {
      const second = new Simulator(machine, image, engine);
      second.restore(JSON.parse(JSON.stringify(first.save())));
      second.run();
      expect(second.report()).toMatchObject({ cycles: 26, instructions: 4, stalls: { frozen: 18 } });
    }
  });
});

describe('a bundle on an interlocked pipeline', () => {
  const SWAP = 'addi r1, r0, 1 || addi r2, r0, 2; mv r1, r2 || mv r2, r1 || st r1, 2000; end';

  it('reads before it writes, within a phase', () => {
    const { report } = runEverywhere(machineWith(BUNDLES), SWAP.replaceAll(';', '\n'));
    expect(report).toMatchObject({ cycles: 7, bundles: 3, instructions: 6 });
    expect(report.registers).toMatchObject({ r1: '0x00000002', r2: '0x00000001' });
  });

  it('is shown as its instructions', () => {
    const { seen } = retirements(machineWith(BUNDLES), SWAP);
    const shown = seen.map(
      ({ cycle, slot, writes }) => `${cycle} ${slot} ${writes.map((it) => `${it.register}=${it.value}`)}`,
    );
    expect(shown).toEqual(['4 0 r1=1', '4 1 r2=2', '5 0 r1=2', '5 1 r2=1', '5 2 ', '6 0 ']);
  });
});

it('pairs share a hold, and the second of them waits for the first', () => {
  const options = { pipeline: 'issueWidth="2"' };
  // The load is held with the instruction before it, so its result is as late as ever.
  expect(stallsOf('addi r1, r0, 5; holdx r2, r1; ld r3, 2000; mv r4, r3', options)).toEqual({ held: 4, data: 1 });
  expect(stallsOf('addi r1, r0, 5; nop; ld r3, 2000; holdx r2, r1; mv r4, r3', options)).toEqual({ held: 4 });
});
