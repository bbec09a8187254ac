import { expect } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { MemoryIo } from '../../runtime/host/io.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';

/** Every engine and translation option that applies to a machine, the reference first. */
export function enginesOf(machine) {
  return [
    { engine: 'interp' },
    ...(machine.spec.pipeline.kind === 'interlocked' ? [{ engine: 'early' }] : []),
    { engine: 'compiled', translate: 'first' },
    { engine: 'compiled', translate: 'first', leftovers: 'guard' },
    { engine: 'compiled', translate: 'hot', hotThreshold: 3, optimiseAfter: 400 },
    { engine: 'compiled', translate: 'ahead' },
  ];
}

export function imageOf(machine, program) {
  return typeof program === 'string' ? assemble(machine, [{ file: 'test.s', text: program }]) : program;
}

/** Runs a program once. `options` are the simulator's, with `maxCycles` and the text of standard `input`. */
export function runOn(machine, program, { maxCycles = 2e9, input = '', ...options } = {}) {
  const io = new MemoryIo(input);
  const simulator = new Simulator(machine, imageOf(machine, program), { io, ...options });
  simulator.run(maxCycles);
  const report = simulator.report();
  simulator.dispose();
  return { report, output: io.text() };
}

/** Runs a program on every engine, checks that they agree, and gives the reference's result and each `engine` part. */
export function runEverywhere(machine, program, options = {}) {
  const image = imageOf(machine, program);
  const engines = enginesOf(machine);
  const results = engines.map((engine) => runOn(machine, image, { ...options, ...engine }));
  const shared = ({ report, output }) => ({ ...report, engine: undefined, output });
  results.forEach((result, i) => expect(shared(result), JSON.stringify(engines[i])).toEqual(shared(results[0])));
  return { ...results[0], engines: results.map(({ report }) => report.engine) };
}
