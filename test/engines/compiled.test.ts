import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import loadWabt from 'wabt';
import { foldStacks, loadMachine, Simulator } from '../../api/index.js';
import { diskTranslationStore } from '../../api/translation-store.js';
import { OPERATIONS } from '../../runtime/contract/operations.js';
import { Code } from '../../runtime/compiler/wasm/code.js';
import { encodeModule, REGION } from '../../runtime/compiler/wasm/module.js';
import { enginesOf, imageOf, runEverywhere, runOn } from '../support/run.js';

const rv32 = loadMachine('rv32');
const EXIT = 'li a7, 93\necall\n';

it('encodes every operation as wabt reads it', async () => {
  const code = new Code(2);
  for (const name of OPERATIONS.keys()) {
    code.op(name).append(new Array(name.endsWith('shuffle') ? 16 : Number(name.includes('_lane'))).fill(0));
  }
  const module = (await loadWabt()).readWasm(encodeModule([], [{ name: 'all', signature: REGION, code }]).bytes, {
    check: false,
  });
  const printed = module.toText({}).match(/^\s+[ifv]\d\w+\.\w+/gm);
  expect(printed.map((line) => line.trim())).toEqual([...OPERATIONS.keys()]);
});

describe('control flow', () => {
  it('recurses deeper than the host stack holds', () => {
    const { report, engines } = runEverywhere(
      rv32,
      `li a0, 60000
       call sum
       sub a0, a0, s0
       ${EXIT}
sum:   beqz a0, 1f
       addi sp, sp, -8
       sw ra, 0(sp)
       sw a0, 4(sp)
       addi a0, a0, -1
       call sum
       lw t0, 4(sp)
       add a0, a0, t0
       mv s0, a0
       lw ra, 0(sp)
       addi sp, sp, 8
1:     ret`,
    );
    expect(Number(report.registers.x8)).toBe((60000 * 60001) / 2);
    expect(engines[2].compiledCycles / report.cycles).toBeGreaterThan(0.99);
  });

  it('survives calls that never return', () => {
    const { report } = runEverywhere(
      rv32,
      `li s0, 20000\nagain: beqz s0, done\naddi s0, s0, -1\naddi s1, s1, 3\njal again\ndone: ${EXIT}`,
    );
    expect(Number(report.registers.x9)).toBe(60000);
  });

  it('runs a loop that has two entries', () => {
    const { report } = runEverywhere(
      rv32,
      `li s0, 1000
outer: li t0, 5
       andi t1, s0, 1
       bnez t1, odd
even:  addi s1, s1, 1
odd:   addi s2, s2, 1
       addi t0, t0, -1
       bnez t0, even
       addi s0, s0, -1
       bnez s0, outer
       ${EXIT}`,
    );
    expect([report.registers.x9, report.registers.x18].map(Number)).toEqual([500 * 5 + 500 * 4, 5000]);
  });

  const SWITCH = `
       .type _start, @function
_start: li s0, 7000
       li s3, 7
next:  remu t0, s0, s3
       slli t0, t0, 2
       la t1, table
       add t1, t1, t0
       lw t1, 0(t1)
       jr t1
       .irp n, 0, 1, 2, 3, 4, 5, 6
.Lcase\\n: addi s1, s1, \\n
       j done
       .endr
done:  addi s0, s0, -1
       bnez s0, next
       lw a0, status
       ${EXIT}
       .size _start, . - _start
       .data
status: .word 0
table: .word .Lcase0, .Lcase1, .Lcase2, .Lcase3, .Lcase4, .Lcase5, .Lcase6`;

  it('goes through a table of addresses', () => {
    expect(Number(runEverywhere(rv32, SWITCH).report.registers.x9)).toBe(1000 * 21);
  });

  it('finds the targets in such a table ahead of time', () => {
    const found = new Set();
    const simulator = new Simulator(rv32, imageOf(rv32, SWITCH), {
      translate: 'ahead',
      compiler: { onRegion: ({ nodes }) => nodes.forEach(({ pc }) => found.add(pc)) },
    });
    simulator.run(0);
    const table = simulator.image.symbols.find(({ name }) => name === 'table').address;
    expect([...new Uint32Array(simulator.readMemory(table, 28).buffer)].filter((pc) => !found.has(pc))).toEqual([]);
  });

  describe('the translation cache', () => {
    const folder = mkdtempSync(join(tmpdir(), 'cyclesmith-'));
    afterAll(() => rmSync(folder, { recursive: true }));

    /** The report, and whether anything was translated before the start. */
    function run(source, options = {}) {
      vi.stubEnv('CYCLESMITH_CACHE', folder);
      const store = diskTranslationStore();
      const write = vi.spyOn(store, 'write');
      const { report } = runOn(rv32, source, { translate: 'ahead', translationStore: store, ...options });
      vi.unstubAllEnvs();
      expect({ ...report, engine: 0 }).toEqual({
        ...runOn(rv32, source, { engine: 'interp', ...options }).report,
        engine: 0,
      });
      expect(report.engine.compiledCycles / report.cycles).toBeGreaterThan(0.99);
      return write.mock.calls.length > 0 ? 'translated' : 'reused';
    }

    it('is reused for changed data, and not for changed code or options', () => {
      expect([run(SWITCH), run(SWITCH), run(SWITCH.replace('.word 0', '.word 9'))]).toEqual([
        'translated',
        'reused',
        'reused',
      ]);
      expect(run(SWITCH.replace('li s3, 7', 'li s3, 5'))).toBe('translated');
      expect(run(SWITCH, { timing: false })).toBe('translated');
    });

    it('counts stored code as what it was, after it is overwritten', () => {
      const source = `li s0, 900\nla s1, patch\nli s2, 0x0019c993 # xori s3, s3, 1
patch:  addi s3, s3, 1\naddi s0, s0, -1\nbnez s0, patch\nsw s2, 0(s1)\n${EXIT}`;
      expect([run(source), run(source)]).toEqual(['translated', 'reused']);
    });

    it.each([
      ['flipped', (bytes) => bytes.with(bytes.length - 20, bytes.at(-20) ^ 1)],
      ['cut', (bytes) => bytes.subarray(0, 100)],
      ['empty', () => ''],
    ])('ignores an entry that is %s', (_, damage) => {
      run(SWITCH);
      for (const name of readdirSync(folder))
        writeFileSync(join(folder, name), damage(readFileSync(join(folder, name))));
      expect([run(SWITCH), run(SWITCH)]).toEqual(['translated', 'reused']);
    });
  });
});

describe('the profile', () => {
  const image = imageOf(
    rv32,
    `_start: li s0, 500
1:     jal outer
       addi s0, s0, -1
       bnez s0, 1b
       ${EXIT}
outer: mv s1, ra
       jal leaf
       jal leaf
       mv ra, s1
       ret
leaf:  nop
       ret`,
  );

  it.each(enginesOf(rv32))('has cycles and calls with and without callees on %o', (engine) => {
    const simulator = new Simulator(rv32, image, { ...engine, profile: true });
    simulator.run();
    // A jump takes 3 cycles: leaf takes 1 + 3, and outer 1 + 3 + 3 + 1 + 3.
    const start = 1 + 500 * (3 + 1 + 1) + 499 * 2 + 2 + 4;
    expect(Object.fromEntries(simulator.profile().functions)).toEqual({
      _start: { calls: 1, selfCycles: start, totalCycles: start + 500 * 19 },
      outer: { calls: 500, selfCycles: 500 * 11, totalCycles: 500 * 19 },
      leaf: { calls: 1000, selfCycles: 4000, totalCycles: 4000 },
    });
    expect(foldStacks(simulator.profile())).toBe(`_start ${start}\n_start;outer 5500\n_start;outer;leaf 4000\n`);
  });

  it.each(enginesOf(rv32))('outlasts more open calls than its stack holds on %o', (engine) => {
    const calls = 2 ** 21 + 1000;
    const source = `_start: li s0, ${calls}\njal again\nnop\nagain: addi s0, s0, -1\nbeqz s0, 1f\njal again\n1: ${EXIT}`;
    const simulator = new Simulator(rv32, imageOf(rv32, source), { ...engine, profile: true });
    simulator.run();
    // A round takes 1 + 1 + 3 cycles, and the last 1 + 3 + 2 and the pipeline's 4.
    const cycles = 5 * (calls - 1) + 10;
    expect(simulator.profile().functions.get('again')).toEqual({ calls, selfCycles: cycles, totalCycles: cycles });
    expect(simulator.core.calls.depth).toBe(calls - 2 ** 20);
  });
});

describe('a device', () => {
  const image = imageOf(
    rv32,
    `li s0, 600\nli t0, 0xffff0000\n1: lw t1, 0(t0)\nsw t1, 4(t0)\naddi s0, s0, -1\nbnez s0, 1b\n${EXIT}`,
  );

  it.each(enginesOf(rv32))('sees each access in its cycle, and may add cycles, on %o', (engine) => {
    const simulator = new Simulator(rv32, image, engine);
    const seen = [];
    simulator.mapDevice(0xffff0000, 8, {
      load: ({ cycle, wait }) => (wait(10), BigInt(cycle)),
      store: ({ cycle }, value) => seen.push([Number(value), cycle]),
    });
    simulator.run();
    // The first load is the third instruction, so it is in MEM in cycle 2 + 3. A round takes 4 + 1 + 2 + 10 cycles.
    expect(seen).toEqual(Array.from({ length: 600 }, (_, i) => [5 + 17 * i, 5 + 17 * i + 12]));
    expect(simulator.report().stalls.device).toBe(6000);
  });
});

describe('an access that was compiled for the range it had kept to', () => {
  const sum = (middle) => `
        li s0, 3000
        la s1, cell
1:      lw t0, 0(s1)
        add s2, s2, t0
        sw s2, 4(s1)
        addi s0, s0, -1
        li t1, 1000
        bne s0, t1, 2f
        ${middle}
2:      bnez s0, 1b
        ${EXIT}
        .data
cell:   .word 1, 0
        .space 4096`;

  it('may move on to another range', () => {
    const { report } = runEverywhere(rv32, sum('addi s1, sp, -2048\nli t0, 5\nsw t0, 0(s1)'));
    expect(Number(report.registers.x18)).toBe(2000 + 5 * 1000);
  });

  it('still faults outside every range', () => {
    expect(runEverywhere(rv32, sum('li s1, 8')).report.fault).toMatchObject({ kind: 'load', address: 8 });
  });

  it('sees that its range has come to hold code', () => {
    // The word that the loop stores becomes the first instruction of a function, so it must be decoded afresh.
    const { report } = runEverywhere(
      rv32,
      `li s0, 3000
       la s1, code
       li s2, 0x00098993       # addi s3, s3, 0
1:     sw s2, 0(s1)
       li t0, 3
       bgt s0, t0, 2f
       jalr s1
       li t0, 1 << 20
       add s2, s2, t0
2:     addi s0, s0, -1
       bnez s0, 1b
       ${EXIT}
       .data
       .space 4096
code:  .word 0
       ret
       .space 4096`,
    );
    expect(Number(report.registers.x19)).toBe(0 + 1 + 2);
  });
});
