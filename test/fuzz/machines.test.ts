import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { Fuzzer } from '../../runtime/tools/fuzz/fuzzer.js';
import { formatTrial } from '../../runtime/tools/fuzz/trial.js';

const PROGRAMS = 150;
const bundled = readdirSync('machines').filter((file) => file.endsWith('.xml'));

it.each<[string, Record<string, string>]>([
  ...bundled.map((file): [string, Record<string, string>] => [`machines/${file}`, {}]),
  ['rv32', { forwarding: 'off' }],
])('random programs agree on %s %j', (name, parameters) => {
  const fuzzer = new Fuzzer(loadMachine(name, { parameters }));
  for (let index = 0; index < PROGRAMS; index++) {
    const failure = fuzzer.test(1, index);
    expect(failure && `${failure.culprit}: ${failure.message}\n${formatTrial(failure.trial)}`).toBeUndefined();
  }

  // Agreement means little unless the programs get somewhere, and do so in compiled code.
  const { stops, compiledCycles, emulatedCycles } = fuzzer.totals;
  const { total, unreached } = fuzzer.coverage();
  expect(stops.exit).toBeGreaterThan(PROGRAMS / 3);
  expect(stops.fault).toBeGreaterThan(0);
  expect(compiledCycles / emulatedCycles).toBeGreaterThan(0.2);
  expect(unreached.length / total).toBeLessThan(0.2);
});
