import { describe, expect, it } from 'vitest';
import { Simulator } from '../../../runtime/engines/simulator/simulator.js';
import { runEverywhere } from '../../support/run.js';
import { assembled, buffered, example, expectRegisters, unbuffered } from './support.js';

const PRIMES = '.data\n.word 2, 3, 5, 7, 11, 13, 17, 19\n.text';

// The second branch lands one bundle after the first, so only one bundle runs at `first`.
const BRANCH_IN_SLOT = `
          loop 100, done
          br first
          br second
          add l0, 1, l0
          exit 1
  first:  add l1, 1, l1
          exit 2
  second: add l2, 1, l2
  done:   halt`;

// Each sum sees the load of two passes before.
const LOAD_ROUND_LOOP = `${PRIMES}
          movc 8, r1 || loop 802, done
          ld (r0)+ mod r1, d0 || add l1, d0, l1
  done:   movr d0, d4
          halt`;

// The block is first entered at its top, and then at its second and third bundles.
const JUMP_INTO_BLOCK = `${PRIMES}
          movc top, r1 || loop 3, done
          br r1 || movc 100, d0
          add r1, 1, r1
          ld (r0)+, d0
  top:    add d2, d0, d2
          add d3, d0, d3
          add d4, d0, d4
  done:   halt`;

const EVERYTHING = `${PRIMES}
          movc square, r2 || loop 3, done
          ld (r0)+, d0 || ld 1(r0), d1 || loop 2, 1f
          mac d0, d1, a1 || st l1, (100)
  1:      call r2 || cmp r0 == 2, p0
          [p0] add l2, 100000, l2
          ld (100), l3
          add l3, l4, l5
  done:   halt
  square: ret || mul l3, l3, l4
          ld (r0), d12 || st d0, 50(r0)
          mul d12, d0, l7`;

describe('xdsp with work in flight', () => {
  it.each([buffered, unbuffered])("gives l1 the old value of l0 in the paper's Figure 4", (machine) => {
    const { report, engines } = runEverywhere(machine, example('figure4'));
    expect([report.registers.l0, report.registers.l1].map(Number)).toEqual([42, 1]);
    expect(engines[1].duplicates).toBeGreaterThan(0);
  });

  it('takes a branch in a delay slot', () => {
    expect(expectRegisters(BRANCH_IN_SLOT, { l0: 100, l1: 100, l2: 100 }).bundles).toBe(2 + 5 * 100);
  });

  it('carries a load round a hardware loop and out of it', () => {
    expectRegisters(LOAD_ROUND_LOOP, { l1: 100 * 77, d4: 2, d0: 3 });
  });

  it('jumps into the middle of a block with a load in flight', () => {
    expectRegisters(JUMP_INTO_BLOCK, { d2: 100, d3: 2 + 100, d4: 2 + 3 + 100 });
  });

  it.each(Object.entries({ BRANCH_IN_SLOT, LOAD_ROUND_LOOP, JUMP_INTO_BLOCK }))(
    'runs %s with the buffer',
    (_, source) => {
      const [on, off] = [buffered, unbuffered].map((machine) => runEverywhere(machine, assembled(source)).report);
      expect(on.registers).toEqual(off.registers);
      expect(on.cycles).toBe(off.cycles + (on.stalls.aligner ?? 0));
    },
  );

  describe.each([
    ['on', buffered],
    ['off', unbuffered],
  ])('cut at every cycle, with the buffer %s', (_, machine) => {
    const image = assembled(EVERYTHING);
    const reports = (cut: number, options: object) => {
      const simulator = new Simulator(machine, image, options);
      const both = [cut, Infinity].map((cycles) => {
        simulator.run(cycles);
        return { ...simulator.report(), engine: undefined };
      });
      simulator.dispose();
      return both;
    };

    it.each(['duplicate', 'guard'])('stops and goes on as the interpreter does, with leftovers by %s', (leftovers) => {
      const whole = runEverywhere(machine, image).report;
      expect(whole).toMatchObject({ stop: 'exit', bundles: 32 });
      for (let cut = 1; cut < whole.cycles; cut++) {
        const reference = reports(cut, { engine: 'interp' });
        expect(reference).toMatchObject([
          { stop: 'limit', cycles: cut },
          { ...whole, engine: undefined },
        ]);
        expect(reports(cut, { engine: 'compiled', translate: 'first', leftovers })).toEqual(reference);
      }
    });
  });
});
