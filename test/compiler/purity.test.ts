import { expect, it } from 'vitest';
import { compile } from '../../runtime/compiler/compile.js';
import { open, start } from '../engines/programs.js';

const CACHE = { size: 1024, ways: 2, line: 16, missCycles: 3 };
const EAGER = { hotThreshold: 3, optimiseAfter: 100 };

it.each([
  ['rv32', 'examples/rv32/primes.s', { ...EAGER, icache: CACHE, dcache: CACHE, profile: true }, 'optimise'],
  ['mips32', 'examples/mips32/hanoi.s', { translate: 'ahead' }, 'ahead'],
  ['xdsp', 'examples/xdsp/fir.s', { translate: 'first' }, 'first'],
  ['stack', 'examples/stack/fib.s', EAGER, 'hot'],
])('gives the same for a copy of each request on %s, once the run is gone', (name, file, options, kind) => {
  const program = open(name, file);
  const { machine } = program;
  const seen = new Map();
  const onRegion = (_, { request }) => {
    if (seen.has(request)) return;
    const copy = structuredClone(request);
    seen.set(request, { copy, module: structuredClone(compile(machine, request)) });
    expect(structuredClone(request)).toEqual(copy);
  };
  const simulator = start(program, { ...options, compiler: { onRegion } });
  simulator.run(3000);
  simulator.dispose();

  expect([...seen.keys()].map(({ job }) => job.kind)).toContain(kind);
  // In reverse, so that nothing can be left over from the request before.
  for (const { copy, module } of [...seen.values()].reverse()) expect(compile(machine, copy)).toEqual(module);
});
