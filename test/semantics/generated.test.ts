import { expect, test } from 'vitest';
import { emitEmulator } from '../../generator/emit/emulator.js';
import { emitInterpreter } from '../../generator/emit/interpreter.js';
import { printFiles } from '../../generator/emit/project.js';
import { checkSemantics } from '../../generator/semantics/check.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';
import { descriptionFromXml } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';
import { runEverywhere, runOn } from '../support/run.js';

/** A machine whose instructions have these fragments, one for each stage. */
function xmlOf(instructions: string[][], extra = '') {
  const code = (text: string, stage: number) => `<code at="S${stage}"><![CDATA[${text}]]></code>`;
  return `<machine name="test">
    <parameter name="extra" default="off" values="on off"/>
    <memory name="mem" unit="8" size="65536"/>
    <registers name="r" count="4" type="s32"/> <register name="acc" type="s40"/> <registers name="v" count="2" type="v256"/>
    <pipeline kind="exposed" stages="S0 S1" phases="only" delaySlots="1"/> <stall cause="busy"/>
    <operandKind name="REG" registers="r"/> <operandKind name="IMM" type="s12"/>
    <operand name="rd ra rb" kind="REG"/> <operand name="imm" kind="IMM"/> ${extra}
    ${instructions.map((stages, n) => `<instruction mnemonic="i${n}" syntax="rd, ra, rb, imm">${stages.map(code).join('')}</instruction>`).join('')}
  </machine>`;
}

function generate(...instructions: string[][]) {
  return generateFrom(xmlOf(instructions));
}

function generateFrom(xml: string) {
  const description = descriptionFromXml(xml);
  const diagnostics = new Diagnostics();
  const semantics = checkSemantics(description, diagnostics);
  diagnostics.throwIfErrors();
  const [interpreter, emulator] = printFiles('test', {
    'interpreter.ts': emitInterpreter(description, semantics),
    'emulator.ts': emitEmulator(description, semantics),
  }).values();
  return {
    specs: semantics.instructions,
    interpreter,
    emulator,
    operations: emulator.match(/(?<=')(?:v128|[if]\d+(?:x\d+)?)\.\w+/g),
  };
}

test.each([
  [['%rd = %ra + %rb'], ['i32.add']],
  [['%rd = mem.s32[%ra + %imm]'], ['i32.add']],
  [
    ['product = %ra * %rb', '%rd = product - 1'],
    ['i32.mul', 'i32.sub'],
  ],
  [['%rd = u32(%ra) < u32(%rb)'], ['i32.lt_u']],
  [['if (%ra == %rb) pc += %imm'], ['i32.eq']],
  [['v0.s16 = sat(v0.s16 + v1.s16, s16)'], ['i16x8.add_sat_s']],
  [['t = v0.u8 + v1.u8', 'v0.u8 = t'], ['i8x16.add']],
  [['v0.s16 = sat((v0.s16 * v1.s16 + 0x4000) >> 15, s16)'], ['i16x8.q15mulr_sat_s']],
])('%j compiles to %j', (stages, operations) => {
  expect(generate(stages).operations).toEqual(operations);
});

test('the interpreter needs no BigInt for words and accumulators', () => {
  const { interpreter } = generate(
    ['%rd = %ra * %rb + (%ra << u5(%rb))'],
    ['t = s16(%ra) * s16(%rb)', 'acc = sat(acc + t, s40) >> 1'],
  );
  expect(interpreter).not.toMatch(/big/i);
});

test('instructions share equal steps', () => {
  const { interpreter } = generate(['t = %ra', '%rd = t'], ['t = %ra', '%rd = t + 1']);
  expect(interpreter).toContain('[i0S0, i0S1], // i0\n  [i0S0, i1S1], // i1');
});

test('a summary lists what can happen once constants are folded', () => {
  const first = 't = %ra; acc = 1; if (extra == on) t += %rb; if (%imm) stall(busy, u3(acc))';
  const [plain, special, faulting] = generate(
    [first, '%rd = t + r3; jump(0, 4)'],
    ['%rd = cycles()'],
    ['fault(odd)'],
  ).specs;
  expect(plain).toMatchObject({
    reads: [
      { operand: 1, stage: 0 },
      { register: 3, stage: 1 },
    ],
    writes: [
      { register: 4, stage: 0 },
      { operand: 0, stage: 1 },
    ],
    temporaries: [{ name: 't', holder: 'numbers', type: 'i32', firstStage: 0, lastStage: 1 }],
    mostStallCycles: 7,
    delaySlots: 4,
    special: false,
  });
  expect([special.special, faulting.special]).toEqual([true, false]);
});

test.each([
  ['brackets', (depth: number) => `${'('.repeat(depth)}%ra${')'.repeat(depth)}`],
  ['signs', (depth: number) => `${'~'.repeat(depth)}%ra`],
  ['sums', (depth: number) => `%ra${' + %rb'.repeat(depth)}`],
  ['choices', (depth: number) => `${'%ra ? 1 : '.repeat(depth)}0`],
])('%s nest up to the limit', (_, nest) => {
  expect(generate([`%rd = ${nest(195)}`]).specs).toHaveLength(1);
  expect(() => generate([`%rd = ${nest(100_000)}`])).toThrow('nests more than 200 deep');
});

test('loops cannot expand without bound', () => {
  expect(() => generate(['for (i in 0..4000) for (j in 0..4000) r0 += j'])).toThrow('at most 200000 operations');
});

test('a value that squares itself over and over is still quick to check', () => {
  expect(generate(['t = %ra; for (i in 0..999) t *= t; %rd = t']).operations).toHaveLength(1000);
  expect(() => generate(['t = 3; for (i in 0..999) t *= t; %rd = t'])).toThrow('more than 256 bits');
});

test.each([
  ['%rd = %ra & ~0xffff0000', 'cpu.write(rd, cpu.read(ra) & 0xffff);'],
  ['%rd = %ra & -256', 'cpu.write(rd, cpu.read(ra) & ~0xff);'],
  ['%rd = ~%ra', 'cpu.write(rd, ~cpu.read(ra));'],
  ['%rd = mem.s32[u32(%ra + %imm)]', 'cpu.load(0, (cpu.read(ra) + imm) >>> 0, 4, true)'],
  ['%rd = r[%imm & 3]', 'cpu.write(rd, cpu.read(0 /* r0 */ + (imm & 3)));'],
  ['taken = %ra < -5; if (taken) cancel', 'const taken = cpu.read(ra) < -5;\nif (taken) return cpu.cancel();'],
  ['if (%imm) if (%ra) cancel', 'if (imm !== 0 && cpu.read(ra) !== 0) return cpu.cancel();'],
  [
    't = %ra; t ^= %rb; if (%imm) t ^= 1; %rd = t',
    'let t = cpu.read(ra);\nt = t ^ cpu.read(rb);\nif (imm !== 0) t = t ^ 1;',
  ],
  [
    'if (%imm == 1) t = %ra else if (%imm == 2) t = %rb else t = 0; %rd = t',
    'let t: number;\nif (imm === 1) {\nt = cpu.read(ra);\n} else if (imm === 2) {\nt = cpu.read(rb);\n} else {\nt = 0;\n}',
  ],
])('`%s` reads as a person would write it', (fragment, expected) => {
  expect(generate([fragment]).interpreter.replace(/^ +/gm, '')).toContain(expected);
});

test('variants are named after their syntax and the kinds of their operands', () => {
  const forms = `<operandKind name="EITHER" oneOf="REG IMM"/> <operand name="x" kind="EITHER"/>
    <instruction mnemonic="mov" syntax="rd, x"><code at="S0">%rd = %x</code></instruction>
    <instruction mnemonic="step" syntax="rd+"><code at="S0">%rd += 1</code></instruction>
    <instruction mnemonic="step" syntax="rd-"><code at="S0">%rd -= 1</code></instruction>`;
  const names = generateFrom(xmlOf([], forms)).interpreter.match(/(?<=^const )\w+/gm);
  expect(names).toEqual(['movReg', 'movImm', 'stepPlus', 'stepMinus']);
});

/** What r0 holds after a fragment has run with r1 = 5, r2 = 7 and this operand. */
function resultOf(fragment: string, imm: number, run = runEverywhere, extra = '') {
  const machine = machineFromXml(xmlOf([['%rd = %imm'], [fragment], ['halt(0)']], extra));
  const program = `i0 r1, r0, r0, 5\ni0 r2, r0, r0, 7\ni1 r0, r1, r2, ${imm}\ni2 r0, r0, r0, 0`;
  return Number(run(machine, program).report.registers.r0);
}

test.each([
  ['x = %ra; y = %rb; if (%imm) { t = x; x = y; y = t }; %rd = x * 10 + y', 75],
  ['x = %ra; y = %rb; if (x < y) { t = x; x = y; y = t }; %rd = x * 10 + y', 75],
  ['x = %ra; old = x; x += 1; %rd = old * 10 + x', 56],
  ['x = %ra; y = 0; if (%imm) { y = x + 1; if (%rb) x = 2 }; %rd = x * 10 + y', 26],
  ['x = %ra; if (x) { r3 = 1; x += r1 } else { r3 = 2; if (%rb) { r3 = 4; x += r2 } }; %rd = x * 2', 20],
])('variables that share a name keep their values in `%s`', (fragment, expected) => {
  expect(resultOf(fragment, 1)).toBe(expected);
});

test('a ladder of `else if` needs no variable for each rung', () => {
  const rungs = Array.from({ length: 40 }, (_, rung) => `if (%ra == ${rung}) t = ${rung * 3}`);
  const fragment = `${rungs.join(' else ')}; %rd = t`;
  const { interpreter, emulator } = generate([fragment]);
  for (const text of [interpreter, emulator])
    expect(text.match(/(?<=^ +(?:const|let) )\w+/gm)).toEqual(['rd', 'ra', 't']);
  expect(resultOf(fragment, 0)).toBe(15);
});

const interpret = (machine, program) => runOn(machine, program, { engine: 'interp' });

test('a loop of 2,048 turns needs one variable', () => {
  const fragment = 't = 0; for (i in 0..2047) t = u32(t * 3 + mem.u8[u16(%ra + i + 999)] + i); %rd = s32(t)';
  const { interpreter, emulator } = generate([fragment]);
  for (const text of [interpreter, emulator]) expect(text.match(/^ +(const|let) /gm).length).toBeLessThan(6);
  let expected = 0;
  for (let i = 0; i < 2048; i++) expected = (expected * 3 + i) | 0;
  expect(resultOf(fragment, 0, interpret)).toBe(expected);
});

test('the deepest expressions are cut into parts', () => {
  const functions = `<function name="deep" parameters="x">return x${' * 3 ^ x'.repeat(95)}</function>`;
  const fragment = `%rd = deep(%ra)${' + %rb'.repeat(190)}`;
  expect(generateFrom(xmlOf([[fragment]], functions)).interpreter).toMatch(/\bpart = /);
  let deep = 15;
  for (let i = 0; i < 94; i++) deep ^= 15;
  expect(resultOf(fragment, 0, runEverywhere, functions)).toBe((deep ^ 5) + 190 * 7);
});

test.each(['%imm', '%ra'])('a file of 64 registers can be indexed by %s', (index) => {
  const file = '<registers name="big" count="64" type="s32"/>';
  expect(resultOf(`big5 = 9; big[u6(${index}) ^ 1] = 4; %rd = big[u6(${index})] + 1`, 5, runEverywhere, file)).toBe(10);
});

test("a fragment's comments stay text", () => {
  expect(resultOf("// '/* ` \\\n%rd = 3 // */ \\", 0)).toBe(3);
});
