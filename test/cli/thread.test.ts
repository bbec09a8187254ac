import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { sleep } from '../../runtime/node/ctrl-c.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { imageOf } from '../support/run.js';

/** Two loops in turn, each of which is optimised. The second keeps adding to its region. */
const PHASES = `_start: li s0, 60000000
first: xor s1, s1, s0
    addi s0, s0, -1
    bnez s0, first
    li s0, 60000000
second: slli t0, s0, 20
    bnez t0, usual
    add s1, s1, s0
usual: addi s0, s0, -1
    bnez s0, second
    andi a0, s1, 127
    li a7, 93
    ecall`;

test('the command line reports the same with a second thread, and ends', () => {
  const cwd = scratchFolder({ 'phases.s': PHASES });
  const [without, threaded] = ['never', 'always'].map((wish) => {
    const env = { ...process.env, CYCLESMITH_THREAD: wish };
    const ended = cyclesmith(['run', 'rv32', 'phases.s', '--report', 'report.json'], { cwd, env });
    return { ...ended, ...JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')), engine: undefined };
  });
  expect(without.instructions).toBeGreaterThan(4e8);
  expect(threaded).toEqual(without);
});

test('simulators on two machines use the thread in turn, and link what it makes', () => {
  vi.stubEnv('CYCLESMITH_THREAD', 'always');
  onTestFinished(() => void vi.unstubAllEnvs());
  const sources = { rv32: 'top: addi s1, s1, 3\n j top', mips32: 'top: addiu $s1, $s1, 3\n j top\n nop' };
  for (const [name, source] of Object.entries(sources)) {
    const machine = loadMachine(name);
    // The verifier keeps a simulator from the thread.
    const [threaded, alone] = [false, true].map(
      (verify) => new Simulator(machine, imageOf(machine, source), { optimiseAfter: 1e5, compiler: { verify } }),
    );
    const { statistics } = threaded.emulator;
    for (const deadline = Date.now() + 20_000; statistics.linkedLate === 0 && Date.now() < deadline; sleep(10))
      threaded.run(1e5);
    expect(statistics.linkedLate).toBeGreaterThan(0);
    threaded.run(1e5);
    alone.run(threaded.cycles);
    expect({ ...threaded.report(), engine: undefined }).toEqual({ ...alone.report(), engine: undefined });
    for (const simulator of [threaded, alone]) simulator.dispose();
  }
});
