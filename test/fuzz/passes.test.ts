import { describe, expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { PASSES } from '../../runtime/compiler/passes/passes.js';
import { Fuzzer } from '../../runtime/tools/fuzz/fuzzer.js';
import { formatTrial, parseTrial } from '../../runtime/tools/fuzz/trial.js';
import { PASS_FAULTS, passesWith, type PassFault } from './pass-faults.js';

const MACHINES = ['rv32', 'mips32', 'xdsp', 'c62x'];
/**
 * For each of those, a program of seed 1 that finds the fault. A change to the fuzzer or to a description changes the
 * programs. The test then searches on from here, and prints the number to record.
 */
const FOUND_BY: Record<string, number[]> = {
  'defer-saves': [10, 20, 24, 1],
  'select-branches': [0, 10, 59, 103],
  'split-entries': [114, 161, 1, 26],
  'nest-loops': [0, 2, 0, 0],
  'find-small-loops': [17, 4, 0, 0],
  'hoist-checks': [104, 292, 56, 52],
  'merge-checks': [148, 16, 20, 700],
  'count-uses': [0, 0, 0, 0],
  'hold-registers': [0, 4, 0, 0],
  'place-fuel-checks': [0, 0, 0, 0],
  'place-counters': [0, 0, 0, 0],
};
const MOST_PROGRAMS = 3000;
const SEARCH_MILLISECONDS = 300_000;

it('has a fault for every pass', () => {
  expect(PASS_FAULTS.map(({ pass }) => pass)).toEqual(PASSES.map(({ name }) => name));
});

describe.each(MACHINES)('on %s, fuzz finds a fault planted in', (name) => {
  let planted: PassFault | undefined;
  const fuzzer = new Fuzzer(
    loadMachine(name),
    passesWith(() => planted),
  );

  it.each(PASS_FAULTS)(
    '$pass: $mistake',
    (fault) => {
      const recorded = FOUND_BY[fault.pass][MACHINES.indexOf(name)];
      planted = fault;
      let index = recorded;
      let failure = fuzzer.find(1, index);
      while (!failure && index < recorded + MOST_PROGRAMS) failure = fuzzer.find(1, ++index);
      expect(failure?.culprit).toMatch(/^--translate/);
      if (index > recorded) console.warn(`${fault.pass} on ${name}: record program ${index}`);
      // The verifier may object, but the planted code itself must not throw.
      expect(failure!.message).not.toMatch(/crashed with (?!Error: after)/);
      // Replaying is slow. This fault shows only if the saved file says when the loop is optimised.
      if (fault.pass === 'hoist-checks')
        expect(fuzzer.replay(parseTrial('saved.s', formatTrial(failure!.trial)), 'saved.s')).toBeDefined();

      planted = undefined;
      const reached = fuzzer.totals.changedBy.get(fault.pass)!;
      expect(fuzzer.find(1, index)).toBeUndefined();
      expect(fuzzer.totals.changedBy.get(fault.pass)).toBeGreaterThan(reached);
    },
    SEARCH_MILLISECONDS,
  );
});
