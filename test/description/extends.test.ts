import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { compile, evaluateMachine } from '../../api/load-machine.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { manualFiles } from '../../generator/manual/manual.js';
import { formatDiagnostic } from '../../runtime/base/diagnostic.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { serving, XML_FILE } from '../support/descriptions.js';
import { runEverywhere, runOn } from '../support/run.js';

const FILES = {
  'cores/base.xml': `<machine name="base" doc="Four stages.">
  <parameter name="slow" default="3"/>
  <parameter name="extra" default="off" values="on off"/>
  <memory name="mem" unit="8" size="256"/>
  <registers name="r" count="4" type="u8"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM" issue="ID"/>
  <operandKind name="REG" registers="r"/><operandKind name="N" type="u8"/>
  <operand name="rd ra" kind="REG"/><operand name="n" kind="N"/>
  <map key="read" at="EX"><code>a = %ra</code></map>
  <map key="write"><timing>EX</timing><code>%rd = result</code></map>
  <map key="loaded" at="MEM"><code>%rd = loaded</code></map>
  <instruction mnemonic="set" syntax="rd, n"><code at="EX">result = %n</code><execute>write</execute></instruction>
  <instruction mnemonic="set" syntax="rd, ra" execute="read"><code at="EX">result = a</code><execute>write</execute></instruction>
  <instruction mnemonic="load" syntax="rd, ra"><code at="MEM">loaded = u8(mem.u8[a] + slow)</code><execute>loaded read</execute></instruction>
  <instruction mnemonic="halt" syntax="ra" execute="read"><code at="EX">halt(a)</code></instruction>
  <instruction mnemonic="extra" if="extra == on"/>
  <pseudo mnemonic="clear zero" syntax="rd">set rd, 0</pseudo>
  <assembly><data name=".half" type="u16"/></assembly>
  <include file="square.xml"/>
</machine>`,
  'cores/square.xml': `<part>
  <function name="squared" parameters="x">return u8(x * x)</function>
  <instruction mnemonic="square" syntax="rd, ra" execute="read">
    <semantics><hold stage="EX" cycles="\${slow}" cause="slow"/><code at="EX">result = squared(a)</code><execute>write</execute></semantics>
  </instruction>
  <pseudo mnemonic="square" syntax="rd">square rd, rd</pseudo>
  <pseudo mnemonic="sq" syntax="rd">square rd</pseudo>
  <pseudo mnemonic="fourth" syntax="rd">sq rd; sq rd</pseudo>
</part>`,
  'cores/part.xml': '<part/>',
};

const variant = (body: string, base = 'cores/base.xml') => `<machine name="v" extends="${base}">\n${body}</machine>`;
const options = (body: string, parameters = {}, others = {}, base?: string) => ({
  ...serving(variant(body, base), { ...FILES, ...others }),
  parameters,
});
const problems = (...given: Parameters<typeof options>) =>
  checkMachine(XML_FILE, options(...given)).diagnostics.map(formatDiagnostic);
const build = (...given: Parameters<typeof options>) => evaluateMachine(compile(XML_FILE, options(...given)).script!);
const run = (body: string, program: string) => runEverywhere(build(body), program).report;

function checked(...given: Parameters<typeof options>) {
  const { machine, diagnostics } = checkMachine(XML_FILE, options(...given));
  expect(diagnostics.map(formatDiagnostic)).toEqual([]);
  return machine!;
}
const mnemonics = (...given: Parameters<typeof options>) => {
  const { description, assembly } = checked(...given);
  return [...description.instructions, ...assembly.spec.pseudos].map(({ mnemonic }) => mnemonic).join(' ');
};

const SQUARE = 'set r1, 5\nsquare r1, r1\nhalt r1';
const LOAD = 'load r1, r0\nhalt r1';

describe('a variant', () => {
  test("adds instructions that use the base's operands, maps and parameters", () => {
    const body = `<instruction mnemonic="add" syntax="rd, ra" execute="read">
      <code at="EX">result = u8(a + \${slow} + slow)</code><execute>write</execute></instruction>`;
    // Three instructions fill and leave four stages.
    expect(run(body, 'set r1, 5\nadd r1, r1\nhalt r1')).toMatchObject({ exitCode: 11, cycles: 3 + 3 });
  });

  test('replaces a map and a function, for all who use them', () => {
    const body = `<map key="read" at="EX" replace="true"><code>a = u8(%ra + 1)</code></map>
      <function name="squared" parameters="x" replace="true">return u8(2 * x)</function>`;
    expect(run(body, SQUARE).exitCode).toBe(2 * (5 + 1) + 1);
  });

  test.each([
    ['', 'set set load halt square clear zero square sq fourth'],
    ['<instruction mnemonic="SET" syntax="rd, n" replace="true"/>', 'set load halt square clear zero square sq fourth'],
    ['<instruction mnemonic="halt" replace="false"/>', 'set set load halt square halt clear zero square sq fourth'],
    ['<remove element="instruction" name="l*d square"/>', 'set set halt clear zero'],
    ['<remove element="instruction" name="set" syntax="rd,ra"/>', 'set load halt square clear zero square sq fourth'],
    ['<remove element="include" name="square.xml"/><remove element="pseudo" name="clear"/>', 'set set load halt zero'],
    ['<remove element="instruction" name="set"/><remove element="pseudo" name="sq"/>', 'load halt square square'],
    [
      '<remove element="pseudo"/><remove element="instruction" name="s*"/><instruction mnemonic="set"/>',
      'load halt set',
    ],
  ])('%s leaves: %s', (body, expected) => {
    expect(mnemonics(body)).toBe(expected);
  });

  test('amends what the base holds once', () => {
    const body = '<assembly amend="true" comment="!"><data name=".long" type="u32"/></assembly>';
    expect(runOn(build(body), `${SQUARE} ! done\n.data\n.half 1\n.long 2`).report.exitCode).toBe(25);
  });

  test('may itself be extended, each file finding its base beside it', () => {
    const middle = `<machine name="middle" extends="base.xml"><parameter name="slow" default="5" replace="true"/>
      <pipeline replace="true" kind="interlocked" stages="F X M" issue="F" moves="EX=X MEM=M"/>
      <instruction mnemonic="square" amend="true"><retime map="write" at="M"/></instruction></machine>`;
    const body = `<parameter name="slow" default="7" replace="true"/>
      <pipeline replace="true" kind="interlocked" stages="A B C" issue="A" moves="X=B M=C"/>`;
    const given = [body, {}, { 'cores/middle.xml': middle }, 'cores/middle.xml'] as const;
    expect(runEverywhere(build(...given), SQUARE).report).toMatchObject({ exitCode: 25, stalls: { slow: 6, data: 1 } });
    const manual = manualFiles(checked(...given), diskFiles).get('README.md');
    expect(manual).toContain('It extends `middle`, which extends `base`.');
    expect(manual).not.toContain('Four stages');
  });
});

describe("a variant's parameters", () => {
  const holdOf = ({ description }) =>
    description.instructions.find(({ mnemonic }) => mnemonic === 'square').occupancy.holds[0].cycles + 1;

  test("replace the base's, even in its conditions", () => {
    expect(mnemonics('<parameter name="extra" default="on" values="on" replace="true"/>')).toContain('extra');
    expect(mnemonics('<parameter name="extra" default="no" values="no" replace="true"/>')).not.toContain('extra');
  });

  test("may set the base's from its own", () => {
    const body = `<parameter name="slow" default="\${fast ? 2 : 9}" replace="true"/>
      <parameter name="fast" default="off" values="on off"/>`;
    expect([{}, { fast: 'on' }, { slow: 4 }].map((set) => holdOf(checked(body, set)))).toEqual([9, 2, 4]);
  });

  test('once removed, keep their default in the base and cannot be set', () => {
    const body = '<remove element="parameter" name="slow"/>';
    expect(checked(body).description.spec.parameters).toEqual({ extra: 'off' });
    expect(run(body, LOAD).exitCode).toBe(3);
    expect(problems(body, { slow: 4 })).toEqual([expect.stringContaining('has no parameter `slow`')]);
  });

  test('once removed, leave their name free', () => {
    const body = '<remove element="parameter" name="extra"/><parameter name="extra" default="on" values="on off"/>';
    expect(mnemonics(body)).not.toContain('extra');
  });
});

describe("a variant's timing", () => {
  test("moves the base's stages, and fragments that come to share one keep their order", () => {
    const body = '<pipeline replace="true" kind="interlocked" stages="F X" issue="F" moves="EX=X MEM=X"/>';
    expect(run('', LOAD)).toMatchObject({ exitCode: 3, cycles: 2 + 3 + 1 });
    expect(run(body, LOAD)).toMatchObject({ exitCode: 3, cycles: 2 + 1 });
    expect(run(body, SQUARE)).toMatchObject({ exitCode: 25, cycles: 3 + 1 + 2 });
  });

  test('does without a pipeline, and the later of two amendments counts', () => {
    const body = `<remove element="pipeline"/><instruction mnemonic="*" amend="true" cost="3"/>
      <instruction mnemonic="square load" amend="true" cost="40"/>`;
    expect(run(body, `load r2, r0\n${SQUARE}`)).toMatchObject({ exitCode: 25, cycles: 40 + 3 + 40 + 3 });
  });

  test('gives a pipeline to a base that has none', () => {
    const flat = variant('<remove element="pipeline"/><instruction mnemonic="*" amend="true" cost="3"/>');
    const body = '<pipeline kind="interlocked" stages="F X" issue="F" moves="EX=X"/>';
    const { report } = runEverywhere(build(body, {}, { 'flat.xml': flat }, 'flat.xml'), SQUARE);
    expect(report).toMatchObject({ exitCode: 25, cycles: 3 + 1 });
  });

  test.each([
    ['<instruction mnemonic="s*" amend="true"><hold stage="EX" cycles="2" cause="slow"/></instruction>', 2],
    ['<instruction mnemonic="square" amend="true"><remove element="hold"/></instruction>', 0],
    ['<instruction mnemonic="square" amend="true"><code at="EX">stall(slow, a)</code></instruction>', 2 + 5],
    ['<instruction mnemonic="set" amend="true"><retime map="write" latency="3"/></instruction>', 2 + 2],
    ['<instruction mnemonic="set" amend="true"><retime stage="EX" at="MEM"/></instruction>', 2 + 1],
    ['<map key="write" amend="true" at="MEM"/>', 2 + 1 + 1],
    [
      '<map key="wait" at="EX"><code>stall(slow, 4)</code></map><instruction mnemonic="square" amend="true" execute="wait"/>',
      2 + 4,
    ],
  ])('%s stalls for %i cycles', (body, stalls) => {
    expect(run(body, SQUARE)).toMatchObject({ exitCode: 25, cycles: 3 + 3 + stalls });
  });
});

describe('mistakes', () => {
  test.each([
    ['<instruction mnemonic="Load"/>', '<instruction> `Load`', 14],
    ['<map key="read" at="EX"><code>a = 1</code></map>', '<map> `read`', 9],
    ['<parameter name="slow" default="1"/>', '<parameter> `slow`', 2],
    ['<pipeline kind="exposed" stages="EX MEM"/>', '<pipeline>', 6],
    ['<operand name="x ra" kind="N"/>', '<operand> `ra`', 8],
    ['<assembly amend="true"><data name=".half" type="u8"/></assembly>', '<data> `.half`', 18],
  ])('%s is not taken for a replacement, and both places are shown', (body, what, line) => {
    const [only, ...others] = problems(body);
    expect(only).toMatch(
      new RegExp(`^test.xml:2:\\d+: error: the base already has the ${what}\n[^]*base.xml:${line}:\\d+: note`),
    );
    expect(others).toEqual([]);
  });

  test.each([
    ['<instruction mnemonic="squre" replace="true"/>', /no <instruction> `squre` to replace[^]*did you mean `square`/],
    ['<instruction mnemonic="x*" amend="true"/>', /no <instruction> `x\*` to amend/],
    ['<remove element="map" name="none"/>', /no <map> `none` to remove/],
    ['<remove element="trap"/>', /no <trap> to remove/],
    ['<remove element="mop"/>', /never holds <mop>[^]*did you mean `map`/],
    ['<remove element="include" name="x.xml"/>', /it includes square.xml/],
    ['<remove element="parameter" name="slo"/>', /no <parameter> `slo` to remove/],
    [
      '<part if="1"><parameter name="new" default="1" replace="true"/></part>',
      /outside any part or include with a condition/,
    ],
    ['<instruction mnemonic="set" replace="yes"/>', /`replace` must be `true` or `false`/],
    ['<instruction mnemonic="a"><remove element="hold"/></instruction>', /<remove> stands directly in/],
    ['<pipeline replace="true" kind="exposed" stages="EX M"/>', /no stage `MEM`, which the base uses[^]*moves="MEM=M"/],
    ['<pipeline replace="true" kind="exposed" stages="EX MEM" moves="WB=EX"/>', /the base has no stage `WB`/],
    ['<instruction mnemonic="set" amend="true"><retime map="loaded" at="EX"/></instruction>', /no fragment has this/],
  ])('%s', (body, message) => {
    const found = problems(body);
    expect(found).toEqual([expect.stringMatching(message)]);
    expect(found[0]).toMatch(/^test.xml:2:/);
  });

  test.each([
    ['ring.xml', 'ring.xml:1:28: error: a machine cannot extend itself: test.xml extends ring.xml extends test.xml'],
    ['./test.xml', 'cannot extend itself: test.xml extends test.xml'],
    ['rv23', 'did you mean `rv32`?'],
    ['missing.xml', 'test.xml:1:28: error: cannot read missing.xml: there is no such file'],
    ['cores/part.xml', 'a part is included, not extended'],
  ])('extends="%s"', (base, message) => {
    expect(problems('', {}, { 'ring.xml': variant('', 'test.xml') }, base)).toEqual([expect.stringContaining(message)]);
  });

  test('a machine that extends none has nothing to change', () => {
    const xml = FILES['cores/base.xml'].replace('<memory', '<memory replace="true"');
    const [{ message }] = checkMachine('cores/base.xml', serving('', { ...FILES, 'cores/base.xml': xml })).diagnostics;
    expect(message).toContain('directly in a <machine> that `extends` another');
  });
});

describe('bundled machines', () => {
  test('an empty variant is its base under another name', () => {
    for (const name of ['stack', '6502']) {
      const base = checkMachine(diskFiles.inPackage(`machines/${name}.xml`), { files: diskFiles }).machine!;
      const { semantics, assembly, host } = checked('', {}, {}, name);
      expect([semantics.instructions, assembly.spec, host]).toEqual([
        base.semantics.instructions,
        base.assembly.spec,
        base.host,
      ]);
    }
  });

  test('rv32 takes another pipeline, and loses an extension', () => {
    const body = `<pipeline replace="true" kind="interlocked" stages="IF X" issue="IF" moves="EX=X MEM=X"/>
      <remove element="include" name="rv32/atomic.xml"/>
      <instruction mnemonic="lw c.lw*" amend="true"><hold stage="X" cycles="2" cause="memory"/></instruction>`;
    const machine = build(body, {}, {}, 'rv32');
    const program = 'li a1, 42; sw a1, -4(sp); lw a0, -4(sp); addi a0, a0, 1; j 1f; 1: li a7, 93; ecall';
    // Seven instructions, a stage to fill, a second cycle for the load, and a fetch lost to the jump.
    expect(runEverywhere(machine, program).report).toMatchObject({ exitCode: 43, cycles: 7 + 1 + 1 + 1 });
    expect(() => runOn(machine, 'lr.w a0, (a1)')).toThrow('unknown instruction');
  });
});

test('a run from any folder sees a change to the base', () => {
  const base = (status: number) =>
    variant(
      `<instruction mnemonic="halt" amend="true"><remove element="code"/><code>halt(${status})</code></instruction>`,
      'stack',
    );
  const cwd = scratchFolder({ 'base.xml': base(7), 'mine.xml': variant('', 'base.xml'), 'a.s': 'halt' });
  expect(cyclesmith(['run', 'mine.xml', 'a.s'], { cwd })).toMatchObject({ status: 7 });
  writeFileSync(join(cwd, 'base.xml'), base(8));
  expect(cyclesmith(['run', 'mine.xml', 'a.s'], { cwd })).toMatchObject({ status: 8 });
});
