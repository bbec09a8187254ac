import { describe, expect, it } from 'vitest';
import { assemble, loadMachine, Simulator } from '../../api/index.js';
import { TraceComparison } from '../../runtime/tools/compare/against.js';
import { formatStatistics } from '../../runtime/tools/text/statistics.js';
import { TRACE_FORMATS, Tracer } from '../../runtime/tools/trace/tracer.js';
import { machineFromXml } from '../support/machines.js';

function watch(machine, text, limit = 1000) {
  const image = assemble(machine, [{ file: 'test.s', text }]);
  const simulator = new Simulator(machine, image);
  const texts = Object.fromEntries(TRACE_FORMATS.map((format) => [format, '']));
  const tracer = new Tracer(
    simulator,
    TRACE_FORMATS.map((format) => ({ format, write: (it) => (texts[format] += it) })),
  );
  const cycles = [];
  simulator.observe((picture) => cycles.push(picture));
  tracer.run(limit);
  tracer.end();
  const pictures = cycles.flatMap(({ cycle, instructions }) => instructions.map((it) => ({ ...it, cycle })));
  return { ...texts, image, pictures, report: simulator.report() };
}

/** The cycles in which the VCD's last signal of this name is 1. */
function highCycles(vcd, name) {
  const code = [...vcd.matchAll(new RegExp(`^\\$var wire \\d+ (\\S+) ${name} `, 'gm'))].at(-1)[1];
  const cycles = [];
  let [time, high] = [0, false];
  for (const line of vcd.split('\n')) {
    if (line.startsWith('#')) time = Number(line.slice(1));
    if (line.startsWith('#') && time % 2 === 1 && high) cycles.push((time - 1) / 2);
    const [, bits, signal] = /^b(\d+) (\S+)$/.exec(line) ?? /^([01])(\S+)$/.exec(line) ?? [];
    if (signal === code) high = bits === '1';
  }
  return cycles;
}

describe('with a predictor and two instructions a cycle', () => {
  const machine = loadMachine('rv32', { parameters: { predictor: 'bimodal', issueWidth: '2' } });
  const run = watch(
    machine,
    `       li   t0, 3
            li   t1, 0
    loop:   addi t1, t1, 1
            addi t0, t0, -1
            bnez t0, loop
            li   a7, 93
            ecall`,
  );
  const { pictures, report, image } = run;

  it('marks pairs and guesses in the text', () => {
    const marks = run.text.split('\n').map((line) => / {2}\((.*?)\)/.exec(line)?.[1]);
    // The counter starts at weakly untaken, so the first and the last guess are wrong.
    const turn = (guess) => [undefined, 'paired', guess];
    expect(marks.slice(0, 11)).toEqual([
      ...[undefined, 'paired'],
      ...turn('mispredicted not taken'),
      ...turn('predicted taken to 0x00010008'),
      ...turn('mispredicted taken to 0x00010008'),
    ]);
  });

  it('shows as many of each in the VCD and the statistics', () => {
    const counts = ['paired', 'predicted_taken', 'mispredicted'].map((name) => highCycles(run.vcd, name).length);
    expect(counts).toEqual([4, 2, 2]);
    expect(run.vcd).toMatch(/\$var wire 32 \S+ pc_1 /);
    expect(formatStatistics(report)).toMatch(/predictions +3\nmispredictions +2 +66.7%\npairs +4 /);
  });

  it('tells the wrong path from what a right guess drops', () => {
    const cyclesOf = (test) => [...new Set(pictures.filter(test).map(({ cycle }) => cycle))];
    expect(cyclesOf(({ wrongPath }) => wrongPath)).toEqual(highCycles(run.vcd, 'mispredicted'));
    expect(cyclesOf(({ status, wrongPath }) => status === 'squashed' && !wrongPath)).not.toEqual([]);
    for (const trace of [run.pipeline, run.kanata])
      for (const note of ['wrong path', 'paired', 'cannot pair', 'mispredicted not taken'])
        expect(trace).toContain(note);
  });

  it('lets only the first instruction in the issue stage wait', () => {
    const loading = watch(machine, 'lw t0, 0(sp)\n add t1, t0, t0\n addi t2, t2, 1\n li a7, 93\n ecall');
    const waiting = loading.pictures.filter(({ status }) => status === 'waits');
    expect(waiting.map(({ pc, cause }) => [pc, cause])).toEqual([[0x10004, 'data']]);
  });

  it('lists both instructions of a stage as in flight', () => {
    const simulator = new Simulator(machine, image, { engine: 'interp' });
    simulator.run(2);
    expect(simulator.inFlight().map(({ stage }) => stage)).toEqual([2, 2, 1, 1]);
  });

  it('blames a misprediction for a late instruction', () => {
    const lines = run.retire
      .split('\n')
      .map((line, i) => (i === 5 ? line.replace(/^\d+/, (cycle) => cycle - 1) : line));
    const comparison = new TraceComparison(machine, image, 'rtl', { io: {} });
    lines.every((line) => comparison.take(line));
    expect(comparison.finish().text).toMatch(/follows the mispredicted branch at 0x00010010 .* 2 cycles/);
  });
});

const toy = (pipeline, stage, more = '') =>
  machineFromXml(`<machine name="toy" format="1">
    <memory name="m" unit="8" size="256"/>
    <registers name="r" count="4" type="s32"/>
    <operandKind name="REG" registers="r"/>
    <operand name="rd" kind="REG"/>
    <pipeline kind="interlocked" ${pipeline}/>
    <unit name="divider"/>
    <instruction mnemonic="slow" syntax="rd"><code at="${stage}" latency="9">%rd = 1</code></instruction>
    <instruction mnemonic="fast" syntax="rd"><code at="${stage}">%rd = 2</code></instruction>
    <instruction mnemonic="use" syntax="rd"><code at="${stage}">halt(%rd)</code></instruction>
    <instruction mnemonic="div"><code at="${stage}">r3 = 0</code><uses unit="divider" cycles="3"/></instruction>
    ${more}
  </machine>`);

describe('causes', () => {
  const machine = toy(
    'stages="F D X W" issue="D"',
    'X',
    `<instruction mnemonic="long"><code at="X">r3 = 1</code>
       <hold stage="D" cycles="3" cause="decode"/><hold stage="X" cycles="2" cause="execute"/>
     </instruction>`,
  );
  const delays = ({ pictures }) =>
    pictures.filter(({ cause }) => cause).map(({ status, stage, cause }) => `${status} ${stage} ${cause}`);

  it.each([
    ['slow r1\n fast r1', 0],
    ['fast r1\n slow r1', 1],
    ['slow r1\n fast r1\n fast r1\n fast r1', 0],
  ])('blames the write that ends last, after %j', (writes, culprit) => {
    const { pictures } = watch(machine, `${writes}\n use r1`);
    const addresses = pictures.filter(({ retires }) => retires).map(({ pc }) => pc);
    const blamed = pictures.flatMap(({ waitsFor }) => waitsFor.map(({ pc }) => pc));
    expect(blamed).toEqual(Array(8 - (addresses.length - 2 - culprit)).fill(addresses[culprit]));
  });

  it('names the cause of each hold, and of a wait for a unit', () => {
    expect(delays(watch(machine, 'long\n use r1'))).toEqual(['holds 1 decode', 'holds 1 decode', 'holds 2 execute']);
    const run = watch(machine, 'div\n div\n use r1');
    expect(delays(run)).toEqual(['waits 1 divider', 'waits 1 divider']);
    expect(run.pipeline).toContain('waits (divider)');
    expect(highCycles(run.vcd, 'divider')).toEqual([2, 3]);
  });

  it('shows a pipeline of one stage', () => {
    const run = watch(toy('stages="X" issue="X"', 'X'), 'div\n div\n use r1');
    expect(delays(run)).toEqual(['waits 0 divider', 'waits 0 divider']);
    expect(run.retire.match(/^\d+/gm)).toEqual(['0', '3', '4']);
  });
});

it('shows an instruction leaving after its cost and stalls, where there is no pipeline', () => {
  // The data sheet: 2 cycles for ldx and nop, 4 for lda and 1 more across a page.
  const { vcd, kanata } = watch(loadMachine('6502'), 'ldx #1\n lda $10ff,x\n nop', 9);
  expect(highCycles(vcd, 'retires')).toEqual([1, 6, 8]);
  const cyclesBetween = kanata.split(/^R.*$/m).map((part) => part.match(/^C\t/gm)?.length ?? 0);
  expect(cyclesBetween).toEqual([2, 5, 2, 0]);
});
