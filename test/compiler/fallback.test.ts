// What the compiler cannot do must cost speed only, and a fault of our own must not hide behind that.
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { PASSES } from '../../runtime/compiler/passes/passes.js';
import { TooLarge } from '../../runtime/compiler/protocol/result.js';
import { Code } from '../../runtime/compiler/wasm/code.js';
import { encodeModule, REGION } from '../../runtime/compiler/wasm/module.js';
import { machineFromXml } from '../support/machines.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';

it('interprets an instruction whose values are too deep, and compiles those round it', () => {
  const machine = machineFromXml(`<machine name="deep" format="1">
    <memory name="mem" unit="8" size="65536"/>
    <registers name="r" count="8" type="u32"/>
    <operandKind name="R" registers="r"/><operand name="rd" kind="R"/>
    <operandKind name="A" type="u16"/><operand name="target" kind="A"/>
    <instruction mnemonic="hash" syntax="rd">
      <code>t = 0; for (i in 0..2047) t = u32(t * 3 + mem.u8[u16(%rd + i + 4096)] + 1); %rd = t</code>
    </instruction>
    <instruction mnemonic="inc" syntax="rd"><code>%rd = %rd + 1</code></instruction>
    <instruction mnemonic="j" syntax="target"><code>pc = %target</code></instruction>
  </machine>`);
  const source = 'top: inc r2\nhash r1\ninc r2\nj top';
  const { report } = runOn(machine, source, { translate: 'first', maxCycles: 40 });
  // The sum of 3 ** i for i below 2048.
  expect(BigInt(report.registers.r1)).toBe(((3n ** 2048n - 1n) / 2n) % 2n ** 32n);
  expect(Number(report.registers.r2)).toBe(20);
  expect(report.engine.compiledCycles).toBeGreaterThan(0);
});

it('splits a loop of wide vectors that would pass the size of a WebAssembly function', () => {
  const evp = loadMachine('evp', { parameters: { vectorBits: 512 } });
  const image = imageOf(
    evp,
    `_start: do 3, .La, .Lb - 1
.La:    .rept 1900
        vroundw vr3, vr3vr2, r1 || vshuf8 vr2, vr4, vr5 || vmulq32 vr4, vr3, vr5, vm1 || vsum8 r1, vr4
        .endr
        nop
.Lb:    nop
        nop
        halt 0`,
  );
  const { report } = runOn(evp, image, { translate: 'ahead', maxCycles: 600, compiler: { verify: false } });
  expect({ ...report, engine: 0 }).toEqual({
    ...runOn(evp, image, { engine: 'interp', maxCycles: 600 }).report,
    engine: 0,
  });
  expect(report.engine.compiledCycles).toBeGreaterThan(50);
});

it.each([
  ['bytes', (code) => code.append(new Array(7_654_321).fill(1))],
  ['locals', (code) => Array.from({ length: 50_000 }, () => code.newLocal('i32'))],
])('refuses to encode a function with too many %s', (_, fill) => {
  const code = new Code(3);
  fill(code);
  expect(() => encodeModule([], [{ name: 'large', signature: REGION, code }])).toThrow(TooLarge);
});

describe('a translation that fails', () => {
  const rv32 = loadMachine('rv32');
  const image = imageOf(
    rv32,
    `li s0, 300\n1: ${'addi s1, s1, 1\n'.repeat(40)}addi s0, s0, -1\nbnez s0, 1b\nli a7, 93\necall`,
  );
  const EAGER = { hotThreshold: 3, optimiseAfter: 400 };
  const overflow = () => overflow() + 1;
  const tooLarge = () => {
    throw new TooLarge();
  };
  const failing = (tier, fail, mostSteps = 0) => {
    const run = ({ steps }) => steps > mostSteps && fail();
    return { passes: [...PASSES, { name: 'failing', tier, run }] };
  };
  /** The share of its cycles that each compiled engine ran compiled, to the nearest whole. */
  const compiledShares = (compiler) => {
    const { report, engines } = runEverywhere(rv32, image, { compiler });
    expect(Number(report.registers.x9)).toBe(300 * 40);
    const compiled = engines.filter(({ name }) => name === 'compiled');
    return [...new Set(compiled.map(({ compiledCycles }) => Math.round(compiledCycles / report.cycles)))];
  };

  it.each([tooLarge, overflow])('is made again in smaller regions: %o', (fail) => {
    expect(compiledShares(failing(1, fail, 25))).toEqual([1]);
  });

  it('is left to the interpreter if no region is small enough', () => {
    expect(compiledShares(failing(1, tooLarge))).toEqual([0]);
  });

  it('keeps the first tier if it cannot be optimised, and does not try again', () => {
    const simulator = new Simulator(rv32, image, { ...EAGER, compiler: failing(2, tooLarge) });
    expect(simulator.run()).toBe('exit');
    expect(simulator.emulator.statistics.refusals).toBe(2);
    expect(simulator.report().engine.compiledCycles / simulator.cycles).toBeGreaterThan(0.9);
  });

  it('is an error if the fault is in a pass', () => {
    const compiler = { ...failing(1, () => undefined.field), verify: false };
    expect(() => runOn(rv32, image, { ...EAGER, compiler })).toThrow(TypeError);
  });

  it('is interpreted if the host refuses it, but is an error under the verifier', () => {
    // The module that all regions share is compiled once, before the host turns against us.
    const { report } = runOn(rv32, image, EAGER);
    const refusing = vi.spyOn(WebAssembly, 'Module').mockImplementation(() => {
      throw new WebAssembly.CompileError('refused');
    });
    onTestFinished(() => refusing.mockRestore());
    const refused = runOn(rv32, image, { ...EAGER, compiler: { verify: false } }).report;
    expect(refused).toEqual({ ...report, engine: expect.objectContaining({ compiledCycles: 0 }) });
    expect(() => runOn(rv32, image, EAGER)).toThrow('refused');
  });
});

it('translates code that was written after its page was copied, across pages that were not', () => {
  const rv32 = loadMachine('rv32');
  const { report, engines } = runEverywhere(
    rv32,
    `       li s2, 2
outer:  la s1, code
        li s0, 2000
        slli t0, s2, 20
        li t1, 0x00098993       # addi s3, s3, 0
        add t0, t0, t1
1:      sw t0, 0(s1)
        addi s1, s1, 4
        addi s0, s0, -1
        bnez s0, 1b
        li s0, 10
2:      call code
        addi s0, s0, -1
        bnez s0, 2b
        addi s2, s2, -1
        bnez s2, outer
        li a7, 93
        ecall
        .data
code:   .space 8000
        ret`,
  );
  expect(Number(report.registers.x19)).toBe(2000 * 10 * (2 + 1));
  expect(engines[2].compiledCycles / report.cycles).toBeGreaterThan(0.5);
});
