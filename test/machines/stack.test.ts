import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { runEverywhere } from '../support/run.js';

const stack = loadMachine('stack');
const file = 'examples/stack/fib.s';
const benchmark = readFileSync(file, 'utf8');

describe('the stack machine', () => {
  it.each(['compiled', 'interp'] as const)(
    'gives the published counts with the %s engine',
    (engine) => {
      const simulator = new Simulator(stack, assemble(stack, [{ file, text: benchmark }]), { engine });
      expect(simulator.run()).toBe('exit');
      expect(simulator.readRegister('a')).toBe(46368n);
      const { instructions, cycles, mnemonics } = simulator.report();
      simulator.dispose();
      expect({ instructions, cycles }).toEqual({ instructions: 92_735_408, cycles: 264_296_023 });
      expect(mnemonics).toEqual({
        add: 4636700,
        adi: 9273500,
        cbls: 9273600,
        halt: 1,
        jsr: 9273501,
        lai: 4636801,
        lar: 13910301,
        ldi: 9273600,
        ldr: 4636700,
        lds: 1,
        link: 9273501,
        pa: 9273400,
        pi: 100,
        sar: 201,
        unlk: 9273501,
      });
    },
    600_000,
  );

  it('lays the benchmark out as the paper does', () => {
    const { symbols } = assemble(stack, [{ file, text: benchmark }]);
    const addresses = Object.fromEntries(symbols.map(({ name, address }) => [name, address]));
    expect(addresses).toMatchObject({ _start: 0, main: 5, fib: 31 });
  });

  it('compares without sign', () => {
    const { report } = runEverywhere(stack, 'lds 100; pi -1; lai 1; cbls out; lai 7; out: halt');
    expect(Number(report.registers.a)).toBe(7);
  });

  it('faults on a push past the bottom of memory', () => {
    const { report } = runEverywhere(stack, 'lds 0; pa; halt');
    expect(report).toMatchObject({ stop: 'fault', fault: { kind: 'store' } });
  });

  it('can stop inside an instruction of several cycles', () => {
    for (let maxCycles = 1; maxCycles < 80; maxCycles++) {
      expect(runEverywhere(stack, benchmark, { maxCycles }).report).toMatchObject({ stop: 'limit', cycles: maxCycles });
    }
  });
});
