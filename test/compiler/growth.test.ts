import { describe, expect, it } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { heldBlocks } from '../../runtime/compiler/ir/region.js';
import { entryKey } from '../../runtime/compiler/protocol/pipeline-state.js';
import { imageOf } from '../support/run.js';

const machine = loadMachine('rv32');

/** One loop of guarded rules, each of which fires now and then. Every way into it leads on to all the others. */
function rules(count, turns) {
  const rule = (n) => `srli t0, s1, ${n % 23}\n andi t0, t0, 3\n bnez t0, next${n}\n addi s2, s2, ${n}\nnext${n}:`;
  return `_start: li s0, ${turns}
    li s1, 1
    li s3, 1103515245
top: mul s1, s1, s3
    addi s1, s1, 1235
    ${Array.from({ length: count }, (_, n) => rule(n)).join('\n')}
    addi s0, s0, -1
    beqz s0, done
    j top
done: li a0, 0
    li a7, 93
    ecall`;
}

/** Pauses often, since the interpreter then meets the loop at many places. */
function translated(count, options) {
  const holders = new Map();
  const onRegion = (region) => {
    for (const pc of heldBlocks(region).filter((pc) => pc !== region.entry.pc))
      holders.set(pc, (holders.get(pc) ?? new Set()).add(entryKey(region.entry)));
  };
  const image = imageOf(machine, rules(count, 200));
  const simulator = new Simulator(machine, image, { ...options, compiler: { onRegion, verify: false } });
  const reference = new Simulator(machine, image, { engine: 'interp' });
  reference.run();
  while (simulator.cycles < reference.cycles) simulator.run(7 * count + 1);
  const { engine, ...report } = simulator.report();
  expect({ ...reference.report(), engine }).toEqual({ ...report, engine });
  for (const each of [simulator, reference]) each.dispose();
  return { blocks: engine.blocks, mostHolders: Math.max(...[...holders.values()].map(({ size }) => size)) };
}

describe('translation of one large function', () => {
  it.each([
    ['the first tier', { hotThreshold: 2 }, 4],
    ['both tiers', { hotThreshold: 2, optimiseAfter: 400 }, 8],
  ])('grows with the code in %s', (_, options, mostHolders) => {
    const [small, large] = [40, 160].map((count) => translated(count, options));
    expect(large.mostHolders).toBeLessThanOrEqual(mostHolders);
    expect(large.blocks / small.blocks).toBeLessThan(6);
    // Each rule has two blocks.
    expect(large.blocks).toBeLessThan(2 * 160 * 4 * mostHolders);
  });
});
