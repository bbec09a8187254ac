// What the second tier assumes from the past, and what happens when that stops being true.
import { describe, expect, it } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { Random } from '../../runtime/tools/fuzz/random.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';

const rv32 = loadMachine('rv32');
const EXIT = 'li a0, 0\nli a7, 93\necall\n';
const EAGER = { engine: 'compiled', hotThreshold: 20, optimiseAfter: 2000 };
/** Leaves the next number of a xorshift generator in s11. */
const DRAW = `slli t6, s11, 13\nxor s11, s11, t6\nsrli t6, s11, 17\nxor s11, s11, t6\nslli t6, s11, 5\nxor s11, s11, t6\n`;
/** Maps 64 KiB at s1, with nothing on either side. */
const ISLAND = `li a0, 0x50000000\nli a1, 0x10000\nli a2, 3\nli a3, 0x32\nli a4, -1\nli a5, 0\nli a7, 222\necall\nmv s1, a0\n`;
const [START, END] = [0x5000_0000, 0x5001_0000];

function draws(count) {
  let state = 1;
  return Array.from({ length: count }, () => ((state ^= state << 13), (state ^= state >>> 17), (state ^= state << 5)));
}

/** The report that all engines agree on, and the blocks of the last region that was made. */
function run(source, options = {}) {
  const { report } = runEverywhere(rv32, source, options);
  let last;
  const eager = runOn(rv32, source, {
    ...options,
    ...EAGER,
    compiler: { onRegion: (region) => (last = region) },
  }).report;
  expect({ ...eager, engine: 0 }).toEqual({ ...report, engine: 0 });
  return { report, blocks: last?.nodes.map(({ block }) => block) ?? [] };
}

const checksIn = (blocks) => blocks.flatMap(({ statements }) => statements.filter(({ access }) => access)).length;

describe('a loop whose addresses are checked before it', () => {
  const sweep = (access, first, stride) =>
    `${ISLAND}li s2, ${first}\n1: ${access} t0, 0(s2)\naddi s3, s3, 1\naddi s2, s2, ${stride}\nj 1b`;

  it.each([
    ['lw', START, 4],
    ['sw', START, 12],
    ['lbu', START + 60000, 1],
    ['sh', END - 2, -2],
    ['lw', END - 4, -20],
  ])('faults at the first address outside memory: %s from %i by %i', (access, first, stride) => {
    const turns = stride > 0 ? Math.ceil((END - first) / stride) : Math.floor((first - START) / -stride) + 1;
    const { report } = run(sweep(access, first, stride));
    expect(report.fault.address).toBe(first + turns * stride);
    expect(Number(report.registers.x19)).toBe(turns);
  });

  it('has no check inside, and stops at any limit', () => {
    for (let maxCycles = 20_000; maxCycles < 20_008; maxCycles++) {
      const { report, blocks } = run(sweep('sw', START, 4), { maxCycles });
      expect([report.cycles, blocks.length > 0, checksIn(blocks)]).toEqual([maxCycles, true, 0]);
    }
  });

  it('may be entered with an address that it never uses', () => {
    const { report } = run(`${ISLAND}
        li s0, 200
outer:  li t1, 50
        mv s2, s1
        li t2, 3
        bgt s0, t2, 1f
        li s2, 0
1:      beqz s2, 2f
        sw s0, 0(s1)
        lw t0, 0(s2)
        add s3, s3, t0
2:      addi t1, t1, -1
        bnez t1, 1b
        addi s0, s0, -1
        bnez s0, outer
        ${EXIT}`);
    expect(Number(report.registers.x19)).toBe(50 * ((200 * 201) / 2 - 6));
  });
});

describe('an access keeps its window', () => {
  it('up to the end of a large array in the program', () => {
    const { blocks } = run(`la s1, array
        li s0, 0x1fff0
        li s2, 0
1:      add t1, s1, s2
        lw t0, 0(t1)
        addi s2, s2, 16
        and s2, s2, s0
        addi s3, s3, 1
        srli t0, s3, 15
        beqz t0, 1b
        ${EXIT}.data\narray: .space 0x20400`);
    expect(checksIn(blocks)).toBe(1);
  });

  it('while memory elsewhere is mapped and unmapped again and again', () => {
    const { blocks } = run(`li s0, 6
2:      ${ISLAND}
        li s2, 2000
1:      lw t0, -4(sp)
        lw t1, 0(s1)
        addi s2, s2, -1
        bnez s2, 1b
        mv a0, s1
        li a1, 0x10000
        li a7, 215
        ecall
        addi s0, s0, -1
        bnez s0, 2b
        li s2, 20000
3:      andi t1, s2, 252
        sub t1, sp, t1
        lw t0, -4(t1)
        xor s3, s3, t0
        add sp, sp, s3
        addi s2, s2, -1
        bnez s2, 3b
        ${EXIT}`);
    expect(checksIn(blocks)).toBeGreaterThan(0);
  });
});

describe('accesses that share one check', () => {
  const fields = (last) => `${ISLAND}
        li s0, 3000
        sw s1, 0(s1)
1:      lw s2, 0(s1)
        sw s0, 8(s2)
        li t0, 1
        beq s0, t0, 2f
        sw s0, 1024(s2)
        addi s3, s3, 1
        li t0, ${last}
        bne s0, t0, 2f
        li t0, ${END - 512}
        sw t0, 0(s1)
2:      addi s0, s0, -1
        bnez s0, 1b
        ${EXIT}`;

  it('do not fault for one that is not made', () => {
    expect(run(fields(2)).report).toMatchObject({ stop: 'exit', exitCode: 0 });
  });

  it('fault at the one that is outside', () => {
    const { report } = run(fields(3));
    expect([report.fault.address, Number(report.registers.x19)]).toEqual([END + 512, 2998]);
  });
});

describe('a branch that is turned into a select', () => {
  const choose = (arm, between = '') => `${ISLAND}
        li s11, 1
        li s0, 4000
        mv s2, s1
1:      ${DRAW}
        bgez s11, 2f
        ${arm}
2:      addi s0, s0, -1
        ${between}
        bnez s0, 1b
        lw s4, 0(s1)
        ${EXIT}`;
  const negatives = (count) => draws(count).filter((draw) => draw < 0);

  it('counts the way that was taken, and stores only then', () => {
    const { report, blocks } = run(choose('addi s3, s3, 1\nsw s11, 0(s2)'));
    expect(blocks.some(({ choice }) => choice)).toBe(true);
    expect([report.registers.x19, report.registers.x20].map(Number)).toEqual([
      negatives(4000).length,
      negatives(4000).at(-1) >>> 0,
    ]);
  });

  it.each([1000, 1001, 1002, 1003])('faults only once the way with a bad address is taken, from %i left', (left) => {
    const { report } = run(choose('lw t0, 0(s2)\naddi s3, s3, 1', `li t0, ${left}\nbne s0, t0, 3f\nli s2, 8\n3:`));
    const first = draws(4000).findIndex((draw, i) => draw < 0 && i >= 4000 - left);
    expect([report.fault.address, Number(report.registers.x8)]).toEqual([8, 4000 - first]);
  });
});

it.each([
  ['one half of a pair', 'add .L1 3, a0, a0', true],
  ['a half, and then the pair', 'add .L1 1, a0, a0\nadd .L1 2, a1:a0, a1:a0', false],
])('selects a write to %s only if no other view is used', (_, arm, selects) => {
  const c62x = loadMachine('c62x');
  const source = `mvk .S2 1999, b1
top:  [b0] b .S1 skip\nxor .L2 1, b0, b0\nnop 4\n${arm}
skip: [b1] b .S1 top\nsub .L2 b1, 1, b1\nnop 4\nC$$EXIT: nop`;
  const { report } = runEverywhere(c62x, source);
  const simulator = new Simulator(c62x, imageOf(c62x, source), EAGER);
  simulator.run();
  expect([report.registers.a0, report.registers.a1].map(Number)).toEqual([3000, 0]);
  expect(simulator.report().registers).toEqual(report.registers);
  expect(simulator.emulator.statistics.changedBy.has('select-branches')).toBe(selects);
});

it('calls a function through a pointer that it did not expect', () => {
  const functions = Array.from({ length: 32 }, (_, n) => `addi s3, s3, ${n}\nret`).join('\n');
  const { report } = run(`
        li s0, 8191
1:      li t0, 8191
        sub t0, t0, s0
        srli t0, t0, 8
        and t0, t0, s0
        slli t0, t0, 3
        la t1, first
        add t1, t1, t0
        jalr t1
        addi s0, s0, -1
        bgez s0, 1b
        ${EXIT}
first:  ${functions}`);
  const wanted = Array.from({ length: 8192 }, (_, n) => ((8191 - n) >> 8) & n).reduce((sum, n) => sum + n);
  expect(Number(report.registers.x19)).toBe(wanted);
});

describe('random loops over memory', () => {
  function loop(random) {
    const value = () => random.pick(['a0', 'a1', 'a2', 'a3', 's11']);
    const target = () => random.pick(['a0', 'a1', 'a2', 'a3']);
    const place = () => `${4 * random.between(-8, 8)}(${random.pick(['s2', 's3', 's4'])})`;
    const plain = () =>
      random.pick([
        () => `${random.pick(['add', 'xor', 'sub', 'mul', 'sltu'])} ${target()}, ${value()}, ${value()}`,
        () => `${random.pick(['lw', 'lh', 'lbu'])} ${target()}, ${place()}`,
        () => `${random.pick(['sw', 'sh', 'sb'])} ${value()}, ${place()}`,
      ])();
    const some = (make, most) => Array.from({ length: random.between(1, most) }, make).join('\n');
    const piece = () =>
      random.pick([
        plain,
        () => `andi t0, s11, ${random.pick([1, 2, 12])}\nbeqz t0, 2f\n${some(plain, 3)}\n2:`,
        () => `blt ${value()}, ${value()}, 2f\n${some(plain, 2)}\nj 3f\n2: ${some(plain, 2)}\n3:`,
        () => `addi ${random.pick(['s2, s2', 's3, s3'])}, ${4 * random.between(-5, 5)}`,
        () => `andi t0, ${value()}, 0x7c\nadd s4, s2, t0`,
        () => `jal leaf`,
      ])();
    return `${ISLAND}li s11, ${random.between(1, 1000)}\nli s2, ${START + 0x8000}\nmv s3, s2\nmv s4, s2\nli s0, 300
      outer: li s5, ${random.pick([2, 9, 40])}
      1: ${DRAW}${some(piece, 8)}\naddi s5, s5, -1\nbnez s5, 1b\n${some(piece, 2)}\naddi s0, s0, -1\nbnez s0, outer
      li s0, 0x4000\n1: lw t0, 0(s1)\nslli t1, s6, 1\nadd s6, t1, t0\nadd s7, s7, s6\naddi s1, s1, 4\naddi s0, s0, -1\nbnez s0, 1b
      ${EXIT}leaf: ${some(plain, 3)}\nret`;
  }

  it.each(Array.from({ length: Number(process.env.LOOPS ?? 40) }, (_, seed) => seed))('agree, seed %i', (seed) => {
    const random = new Random(seed);
    const image = imageOf(rv32, loop(random));
    const maxCycles = random.pick([2e9, random.between(10_000, 40_000)]);
    const [wanted, found] = [{ engine: 'interp' }, EAGER].map((engine) => runOn(rv32, image, { ...engine, maxCycles }));
    expect({ ...found.report, engine: 0 }).toEqual({ ...wanted.report, engine: 0 });
  });
});
