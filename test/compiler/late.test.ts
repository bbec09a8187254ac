import { describe, expect, it } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { RequestChannel } from '../../runtime/compiler/protocol/request-message.js';
import { requestFor } from './support.js';
import { imageOf } from '../support/run.js';

const machine = loadMachine('rv32');
const EAGER = { hotThreshold: 2, optimiseAfter: 40 };
const DELAYS = [0, 1, 2, 3, 5, 8, 13, 21, 34];
const EXIT = 'andi a0, s1, 255\n li a7, 93\n ecall';

function outcome(source, options, drive = (simulator) => simulator.run()) {
  const simulator = new Simulator(machine, imageOf(machine, source), options);
  const pauses = drive(simulator);
  const { linkedLate } = simulator.emulator?.statistics ?? {};
  const seen = { pauses, report: { ...simulator.report(), engine: undefined } };
  simulator.dispose();
  return { seen, linkedLate };
}

/** The delays make whatever happens at a fixed turn happen before, while and after a module is on its way. */
function expectSameAtEachDelay(source, drive) {
  const { seen } = outcome(source, { engine: 'interp' }, drive);
  const runs = DELAYS.map((lateBy) => outcome(source, { ...EAGER, lateBy }, drive));
  for (const run of runs) expect(run.seen).toEqual(seen);
  expect(runs.some(({ linkedLate }) => linkedLate > 0)).toBe(true);
}

/** `seldom` first runs once the loop is compiled, so only a later module holds it. `event` happens at one turn. */
const loop = (turn, event) => `_start: li s0, 0
top: addi s0, s0, 1
    li t0, 20
    bltu s0, t0, skip
seldom: addi s1, s1, 3
skip: li t0, ${turn}
    bne s0, t0, next
    ${event}
next: li t0, 600
    bltu s0, t0, top
    ${EXIT}
patch: addi s1, s1, 7`;

describe('a module that is linked late', () => {
  it.each([22, 24, 28, 40])('is not used if its code was overwritten at turn %i', (turn) => {
    expectSameAtEachDelay(loop(turn, 'la t1, patch\n lw t2, 0(t1)\n la t1, seldom\n sw t2, 0(t1)\n fence.i'));
  });

  it.each([250, 300, 400])('does not run past a breakpoint that was set in cycle %i', (cycles) => {
    const source = loop(0, 'nop');
    const seldom = imageOf(machine, source).symbols.find(({ name }) => name === 'seldom').address;
    expectSameAtEachDelay(source, (simulator) => {
      simulator.run(cycles);
      simulator.setBreakpoint(seldom);
      const pauses = Array.from({ length: 200 }, () => [simulator.run(), simulator.cycles]);
      simulator.clearBreakpoint(seldom);
      return [...pauses, simulator.run()];
    });
  });
});

it('carries each request whole, and sends no row twice', () => {
  const request = requestFor(machine, loop(0, 'nop'));
  request.profile.sites.values().next().value.manyTargets = new Set([4, 8]);
  const counts = new Map([...request.profile.counts].map(([address, { issues }]) => [address, { issues }]));
  const expected = { ...request, profile: { ...request.profile, counts } };
  const [sender, receiver] = [new RequestChannel(), new RequestChannel()];
  const send = () => {
    const message = structuredClone(sender.pack(request));
    expect(receiver.unpack(message)).toEqual(expected);
    return message;
  };
  expect(send().pages.length).toBeGreaterThan(0);
  expect(send()).toMatchObject({ pages: [], program: undefined });
  request.code.pages.clear();
  send();
});
