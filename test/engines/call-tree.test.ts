// The call tree, where optimised code keeps it in its own way.
import { describe, expect, it } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { CallTree } from '../../runtime/state/call-tree.js';
import { imageOf } from '../support/run.js';

const rv32 = loadMachine('rv32');
const EXIT = 'li a0, 0\nli a7, 93\necall\n';
const EAGER = { engine: 'compiled', hotThreshold: 20, optimiseAfter: 2000 };
const ROUNDS = 3000;

/** Calls `body` in each round, with the rounds that are left in s0. Gives the profile, which the interpreter shares. */
function profile(body, functions, stride = 1e9) {
  const image = imageOf(
    rv32,
    `_start: li s0, ${ROUNDS}\n9: ${body}\naddi s0, s0, -1\nbnez s0, 9b\n${EXIT}${functions}`,
  );
  let inlined = false;
  const onRegion = ({ nodes }) => (inlined ||= nodes.some(({ returns }) => returns.length > 0));
  const [reference, compiled] = [{ engine: 'interp' }, { ...EAGER, compiler: { onRegion } }].map(
    (options) => new Simulator(rv32, image, { ...options, profile: true }),
  );
  for (let stop = 'limit'; stop === 'limit';) {
    stop = reference.run(stride);
    compiled.run(stride);
    expect(compiled.core.calls.save(compiled.cycles)).toEqual(reference.core.calls.save(reference.cycles));
  }
  expect(inlined).toBe(true);
  return Object.fromEntries(compiled.profile().functions);
}

// A jump takes 3 cycles, and a branch that is not taken takes 1.
describe.each([1e9, 997])('an inlined callee, in a run that stops every %i cycles,', (stride) => {
  it('is charged for the way that it takes, even one that was left out', () => {
    const leaf = 'leaf: li t0, 9\nblt s0, t0, 1f\nret\n1: nop\nret';
    const cycles = 5 * (ROUNDS - 8) + 8 * 8;
    expect(profile('jal leaf', leaf, stride).leaf).toEqual({ calls: ROUNDS, selfCycles: cycles, totalCycles: cycles });
  });

  it('may be left for the interpreter before it returns', () => {
    // In the last rounds the load moves from the stack to the code.
    const address = 'la t1, leaf\nsub t1, t1, sp\nsltiu t0, s0, 9\nneg t0, t0\nand t1, t1, t0\nadd t1, t1, sp';
    const { leaf } = profile(`${address}\njal leaf`, 'leaf: lw t0, 0(t1)\nnop\nret', stride);
    expect(leaf).toEqual({ calls: ROUNDS, selfCycles: 5 * ROUNDS, totalCycles: 5 * ROUNDS });
  });

  it('may return at once, or make a call first', () => {
    const functions = 'outer: andi t0, s0, 1\nbnez t0, 1f\nret\n1: mv s1, ra\njal inner\nmv ra, s1\nret\ninner: ret';
    const { outer, inner } = profile('jal outer', functions, stride);
    const own = (ROUNDS / 2) * (5 + 12);
    expect(inner).toEqual({ calls: ROUNDS / 2, selfCycles: 1.5 * ROUNDS, totalCycles: 1.5 * ROUNDS });
    expect(outer).toEqual({ calls: ROUNDS, selfCycles: own, totalCycles: own + inner.totalCycles });
  });

  it('may be one of the targets of a computed call', () => {
    const choose = 'la t1, even\nandi t0, s0, 1\nslli t0, t0, 2\nadd t1, t1, t0\nsltiu t0, s0, 2\nslli t0, t0, 3';
    const functions = 'even: ret\nodd: nop\nret\nlast: ret';
    const { even, odd, last } = profile(`${choose}\nadd t1, t1, t0\njalr t1`, functions, stride);
    expect([even.calls, odd.calls, last.calls]).toEqual([ROUNDS / 2, ROUNDS / 2 - 1, 1]);
    expect([even.selfCycles, odd.selfCycles, last.selfCycles]).toEqual([3 * even.calls, 4 * odd.calls, 3]);
  });
});

describe('a call tree', () => {
  const { buffer } = new WebAssembly.Memory({ initial: 2048 });

  it('does not take an empty entry for a call of address 0', () => {
    const tree = new CallTree(buffer, 64);
    tree.call(0, 10);
    expect(tree.nodes(15)).toEqual([
      [-1, 64, 1, 10],
      [0, 0, 1, 5],
    ]);
  });

  it('outlasts more edges than it has room for', () => {
    const tree = new CallTree(buffer, 0);
    const [callers, callees] = [2 ** 18, 4];
    let cycle = 0;
    for (let callee = 0; callee < callees; callee++) {
      for (let caller = 0; caller < callers; caller++) {
        tree.call(100 + caller, cycle);
        tree.call(1 + callee, (cycle += 1));
        tree.return((cycle += 2));
        tree.return(cycle);
      }
    }
    const nodes = tree.nodes(cycle);
    const sum = (field, wanted) => nodes.reduce((total, node) => total + (wanted(node[1]) ? node[field] : 0), 0);
    const [isCaller, isCallee] = [(address) => address >= 100, (address) => address > 0 && address < 100];
    const calls = callers * callees;
    expect([sum(2, isCaller), sum(3, isCaller), sum(2, isCallee), sum(3, isCallee)]).toEqual(
      [1, 1, 1, 2].map((n) => n * calls),
    );
  }, 60_000);
});
