import { Project } from 'ts-morph';
import { expect, test } from 'vitest';
import { emitEmulator } from '../../generator/emit/emulator.js';
import { emitInterpreter } from '../../generator/emit/interpreter.js';
import { checkSemantics } from '../../generator/semantics/check.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';
import { descriptionFromXml } from '../support/descriptions.js';

/** Checks a machine whose instructions have these fragments, one for each stage. */
function generate(...instructions: string[][]) {
  const code = (text: string, stage: number) => `<code at="S${stage}"><![CDATA[${text}]]></code>`;
  const description = descriptionFromXml(`<machine name="test">
    <parameter name="extra" default="off" values="on off"/>
    <memory name="mem" unit="8"/>
    <registers name="r" count="4" type="s32"/> <register name="acc" type="s40"/> <registers name="v" count="2" type="v256"/>
    <pipeline kind="exposed" stages="S0 S1" phases="only" delaySlots="1"/> <stall cause="busy"/>
    <operandKind name="REG" registers="r"/> <operandKind name="IMM" type="s12"/>
    <operand name="rd ra rb" kind="REG"/> <operand name="imm" kind="IMM"/>
    ${instructions.map((stages, n) => `<instruction mnemonic="i${n}" syntax="rd, ra, rb, imm">${stages.map(code).join('')}</instruction>`).join('')}
  </machine>`);
  const diagnostics = new Diagnostics();
  const semantics = checkSemantics(description, diagnostics);
  diagnostics.throwIfErrors();
  const [interpreter, emulator] = [emitInterpreter, emitEmulator].map((emit) => {
    const file = new Project({ useInMemoryFileSystem: true }).createSourceFile('file.ts');
    emit(file, description, semantics);
    return file.getFullText();
  });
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
