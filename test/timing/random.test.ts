import { expect, test } from 'vitest';
import { Fuzzer } from '../../runtime/tools/fuzz/fuzzer.js';
import { formatTrial } from '../../runtime/tools/fuzz/trial.js';
import { machineFromXml } from '../support/machines.js';
import { randomMachine } from './random-machine.js';

// RANDOM_MACHINES=FIRST-LAST:PROGRAMS asks for a longer search.
const [first, last, programs] = (process.env.RANDOM_MACHINES ?? '1-12:25').split(/[-:]/).map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i);

test.each(seeds)('the engines agree on random programs of random machine %i', (seed) => {
  const xml = randomMachine(seed);
  const machine = machineFromXml(xml);
  const fuzzer = new Fuzzer(machine);
  for (let index = 0; index < programs; index++) {
    const failure = fuzzer.test(seed, index);
    expect(failure && `${failure.culprit}: ${failure.message}\n${formatTrial(failure.trial)}\n${xml}`).toBeUndefined();
  }
});
