import { readFileSync } from 'node:fs';
import { loadMachine } from '../../api/index.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { MemoryIo } from '../../runtime/host/io.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';

/** An example for each machine, with the cycles after which its run is cut. */
export const EXAMPLES = [
  ['xdsp', 'examples/xdsp/fir.s', 6000],
  ['stack', 'examples/stack/fib.s', 6000],
  ['rv32', 'examples/rv32/primes.s', 6000],
  ['rv32', 'examples/rv32/trap.s', 6000],
  ['mips32', 'examples/mips32/hanoi.s', 6000],
  ['c62x', 'examples/c62x/dot-product.s', 6000],
  ['evp', 'examples/evp/fir.s', 6000],
];

export function open(name, file) {
  const machine = loadMachine(name);
  const readFile = (path) => readFileSync(path);
  return { machine, image: assemble(machine, [{ file, text: readFileSync(file, 'utf8') }], { readFile }) };
}

export function start({ machine, image }, options = {}) {
  return new Simulator(machine, image, { io: new MemoryIo('4\n'), stackSize: 1 << 16, ...options });
}

/** What must be the same however a run was made. */
export function outcome(simulator) {
  const report = { ...simulator.report(), engine: undefined };
  simulator.dispose();
  return report;
}

/** Whole numbers below a bound, the same on every run. */
export function randomNumbers(seed) {
  return (bound) => (((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound) | 0;
}
