// What the elements for real cores' timing mean. Cycles are worked out by hand from docs/language.md.
import { describe, expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { compile, evaluateMachine } from '../../api/load-machine.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { manualFiles } from '../../generator/manual/manual.js';
import { serving, XML_FILE } from '../support/descriptions.js';
import { runEverywhere } from '../support/run.js';

/** With no encodings, each instruction takes one address. */
const BASE = `<machine name="base">
  <parameter name="depth" default="3"/>
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <stall cause="slow"/>
  <operandKind name="REG" registers="r"/> <operand name="rd ra" kind="REG"/>
  <operandKind name="IMM" type="s16"/> <operand name="n" kind="IMM"/>
  <instruction mnemonic="set" syntax="rd, n"><code at="EX">%rd = %n</code></instruction>
  <instruction mnemonic="add" syntax="rd, ra, n"><code at="EX">%rd = %ra + %n</code></instruction>
  <instruction mnemonic="bnz" syntax="ra, n"><code at="EX">if (%ra != 0) pc = %n</code></instruction>
  <instruction mnemonic="jr" syntax="ra"><code at="EX">pc = %ra</code></instruction>
  <instruction mnemonic="call" syntax="n"><code at="EX">r7 = nextPc; call(%n)</code></instruction>
  <instruction mnemonic="ret"><code at="EX">ret(r7)</code></instruction>
  <instruction mnemonic="break"><code at="EX">fault(breakpoint)</code></instruction>
  <instruction mnemonic="halt"><code at="EX">halt(0)</code></instruction>
  <trap>pc = r6</trap>
</machine>`;

/** Each body is a variant of the one before. */
function filesOf(...bodies: string[]) {
  const variants = bodies.map((body, i) => `<machine name="m${i + 1}" extends="m${i}.xml">${body}</machine>`);
  const bases = [BASE, ...variants.slice(0, -1)].map((xml, i) => [`m${i}.xml`, xml]);
  return serving(variants.at(-1)!, Object.fromEntries(bases));
}

function check(...bodies: string[]) {
  const { machine, diagnostics } = checkMachine(XML_FILE, filesOf(...bodies));
  expect(diagnostics.map(({ message }) => message)).toEqual([]);
  return machine!;
}

const build = (body: string) => evaluateMachine(compile(XML_FILE, filesOf(body)).script!);
const op = (body: string, attributes = '') =>
  `<instruction mnemonic="op" syntax="rd, ra" ${attributes}>${body}</instruction>`;
const COPY = '<code at="EX">a = %ra; %rd = a</code>';
const specOfOp = (...bodies: string[]) => check(...bodies).semantics.instructions.at(-1)!;

function run(machine, lines: string) {
  const { report } = runEverywhere(machine, `${lines}; halt`.replaceAll(';', '\n'), { maxCycles: 10_000 });
  expect(report.stop).toBe('exit');
  return { ...report, stalls: Object.fromEntries(Object.entries(report.stalls).filter(([, cycles]) => cycles > 0)) };
}

describe('a count of cycles', () => {
  const hold = (stage: string, cycles: string) => `<hold stage="${stage}" cycles="${cycles}" cause="slow"/>`;
  const DIVIDER = '<unit name="divider"/>';

  test.each([
    ['a hold in EX', op(COPY + hold('EX', 'u3(a)')), { slow: 4 }],
    ['a hold in a stage with no fragment', op(COPY + hold('MEM', 'u3(a)')), { slow: 4 }],
    ['a hold in the issue stage', op(COPY + hold('ID', 'index(%rd) + 1')), { slow: 2 + 3 }],
    ['several holds', op(COPY + hold('ID', '2') + hold('EX', 'u3(a)') + hold('WB', '3')), { slow: 2 + 4 + 4 }],
    ['the statement', op(`${COPY}<code at="EX">if (a > 1) hold(slow, 7)</code>`), { slow: 7 }],
    [
      'a hold after a cancel',
      op(`${COPY}<code at="EX">if (a > 1) cancel</code>${hold('EX', 'u3(a) + 2')}`),
      { slow: 1 },
    ],
    ['a latency', op('<code at="EX" latency="u3(%ra)">%rd = 0</code>'), { data: 3 }],
    ['a unit', DIVIDER + op(`${COPY}<uses unit="divider" cycles="u3(a)"/>`), { divider: 4 }],
    ['a later unit', DIVIDER + op(`${COPY}<uses unit="divider" cycles="u3(a)" stage="MEM"/>`), { divider: 4 }],
  ])('of %s follows the data', (_, body, stalls) => {
    // The first `op` meets a 5, and the second a 0, which counts as 1.
    expect(run(build(body), 'set r1, 5; op r2, r1; op r3, r0; add r4, r2, 0').stalls).toEqual(stalls);
  });

  test("a latency sees the register's old value, and none of a function's names", () => {
    const put = '<function name="put" parameters="a">%rd = a</function>';
    const machine = build(put + op('<code at="EX" latency="u3(%ra) + u3(a)">a = 2; put(0)</code>'));
    expect(run(machine, 'set r1, 3; op r1, r1; add r2, r1, 0').stalls).toEqual({ data: 4 });
  });

  test('a hold is charged once, though the access after it leaves the fast path', () => {
    const slowMemory =
      '<memory name="mem" unit="8" amend="true"><waitStates from="256" to="511" load="2" cause="bus"/></memory>';
    const machine = build(
      slowMemory + op(`<code at="EX">a = %ra; hold(slow, u2(a))</code><code at="MEM">%rd = mem.u8[a]</code>`),
    );
    expect(machine.evaluations!.at(-1)).toBeDefined();
    const lines = 'set r1, 511; op r2, r1; set r1, 513; op r2, r1; set r1, 0';
    expect(run(machine, lines).stalls).toEqual({ slow: 3 + 1, bus: 2 });
  });

  test('that comes to a constant is as if it had been written', () => {
    const written = (cycles: string) =>
      specOfOp(
        DIVIDER +
          op(
            `<code at="EX" latency="${cycles}">%rd = %ra</code>${hold('IF', cycles)}<uses unit="divider" cycles="${cycles}"/>`,
          ),
      );
    expect(written('depth * 2')).toEqual(written('6'));
    expect(written('6')).toMatchObject({ hold: { stage: 0, cycles: 5 }, uses: [{ unit: 0, cycles: 6 }] });
  });

  test('is bounded in the spec', () => {
    const body = `<code at="MEM" latency="u2(%ra)">%rd = 0</code>${hold('EX', 'u3(%ra)')}${hold('WB', 'u4(%ra)')}`;
    expect(specOfOp(op(body))).toMatchObject({ adjustsUntil: 3, mostStallCycles: 2 + 6 + 14 });
  });
});

test('units go to the mnemonics that they name, and the default to the rest', () => {
  const units =
    '<unit name="alu" count="2" default="true"/><unit name="jumper" for="bn* J* op" cause="slow" issuesAlone="true"/>';
  const { semantics, description } = check(units + op(`${COPY}<uses unit="jumper" cycles="3"/>`));
  expect(description.spec.units).toEqual([
    { name: 'alu', count: 2, cause: description.spec.stallCauses.indexOf('alu') },
    { name: 'jumper', count: 1, cause: description.spec.stallCauses.indexOf('slow') },
  ]);
  const byMnemonic = Object.fromEntries(semantics.instructions.map((each) => [each.mnemonic, each]));
  expect(byMnemonic).toMatchObject({
    add: { uses: [{ unit: 0, cycles: 1 }] },
    bnz: { uses: [{ unit: 1, cycles: 1 }], issuesAlone: true },
    jr: { uses: [{ unit: 1, cycles: 1 }] },
    op: { uses: [{ unit: 1, cycles: 3 }] },
  });
});

describe('a built-in predictor', () => {
  const LOOP = 'set r1, 5; top: add r1, r1, -1; bnz r1, top';
  const COMPUTED = 'set r1, 5; set r2, on; top: jr r2; halt; on: add r1, r1, -1; bnz r1, top';
  const CALLS = 'set r1, 3; top: call f; call f; add r1, r1, -1; bnz r1, top; halt; f: ret';

  test.each([
    ['stage="ID" direction="always"', 'set r1, 1; bnz r1, a; a: bnz r0, a', 1 + 2, 1],
    ['stage="ID" targets="3"', COMPUTED, 2 + 4 * 1 + 4 * 2, 1 + 4],
    // Each branch is missed once, and the loop's again as it ends.
    ['stage="IF" targets="16" direction="always"', COMPUTED, 2 + 2 + 2, 3],
    // They take turns at one entry, so neither ever hits.
    ['stage="IF" targets="1" direction="always"', COMPUTED, 5 * 2 + 4 * 2, 9],
    ['stage="IF" targets="16" direction="counters" entries="5"', LOOP, 2 + 2, 2],
    ['stage="ID" direction="counters" history="1" shift="8"', LOOP, 2 + 2 + 1 + 1 + 2, 3],
    // The machine's own `depth` is a parameter, and the stack's a table.
    ['stage="ID" direction="backward" returnStack="3"', CALLS, 6 + 6 + (1 + 1 + 2), 1],
    ['stage="IF" direction="always" returnStack="1" targets="16"', CALLS, 2 * (2 + 1 + 2), 5],
  ])('%s', (attributes, lines, branch, mispredictions) => {
    expect(run(build(`<predictor ${attributes}/>`), lines)).toMatchObject({ stalls: { branch }, mispredictions });
  });
});

describe("a predictor of one's own", () => {
  const own = (content: string) => `<predictor stage="ID">${content}</predictor>`;

  test('learns from what its updates are for', () => {
    const machine = build(
      `<function name="bump" parameters="by">seen += by</function>` +
        own(`<table name="seen" type="u8"/>
          <predict>if (seen == 1 + 1 + 10 + 100) pc = directTarget</predict>
          <update>bump(1)</update><update for="J*">bump(10)</update><update for="trap">bump(taken ? 100 : 0)</update>`),
    );
    const lines = 'bnz r0, a; a: set r1, b; jr r1; b: set r6, c; break; c: bnz r1, d; halt; d: set r0, 0';
    expect(run(machine, lines)).toMatchObject({ predictions: 3, mispredictions: 1 });
  });

  test('wraps indices and values, and keeps signs', () => {
    // Entry 3 is entry 0, and it goes 2, 3, -4, -3, -2.
    const machine = build(
      own(`<table name="flag" type="u1"/><table name="score" type="s3" entries="3" reset="2"/><table name="last" type="u32"/>
        <predict>if (0 > score[3] and flag[0]) pc = last</predict>
        <update>score[0] += 1; flag[0] = 1; if (mispredicted) last = target</update>`),
    );
    const report = run(machine, 'set r1, 5; top: add r1, r1, -1; bnz r1, top');
    expect(report).toMatchObject({ stalls: { branch: 2 + 2 + 1 + 1 + 2 }, mispredictions: 3 });
  });

  test.each([
    ['<predict>pc = r0</predict>', 'a predictor cannot use registers'],
    ['<predict/><update>r0 = 1</update>', 'a predictor cannot use registers'],
    ['<predict>pc = mem.u8[0]</predict>', 'a predictor cannot use memory'],
    ['<predict>t[0] = 1</predict>', '<predict> cannot assign a table'],
    ['<predict>pc = t</predict>', '`t` needs an index'],
    ['<predict>if (taken) pc = 0</predict>', 'unknown name `taken`'],
    ['<predict>cancel</predict>', 'a predictor cannot use `cancel`'],
    ['<predict>pc = cycles()</predict>', 'a predictor cannot use `cycles`'],
    ['<predict>pc = afterSlots(1)</predict>', 'a predictor cannot use `afterSlots`'],
    ['<predict/><update>pc = 0</update>', 'an <update> cannot jump'],
    ['<predict/><update>taken = 0</update>', '`taken` is built in, and cannot be assigned'],
    ['<predict/><update>t[0] = 4</update>', '4 does not fit in 2 bits'],
    ['<predict/><update for="add"/>', '`add` never jumps'],
    ['<predict/><update for=""/>', '`for` needs a mnemonic'],
    ['<predict/><table name="target" type="u8"/>', '`target` is built in, and cannot name a table'],
    ['<update/>', 'needs a <predict>'],
  ])('refuses %s', (content, message) => {
    const { diagnostics } = checkMachine(XML_FILE, filesOf(own(`<table name="t" type="u2" entries="4"/>${content}`)));
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining(message), place: { file: XML_FILE } }]);
  });
});

const EVERYTHING = `
  <memory name="mem" unit="8" amend="true"><waitStates from="16" to="31" fetch="1" cause="bus"/></memory>
  <fetchQueue width="2" depth="4" cause="fetch"/>
  <predictor stage="ID" direction="counters" entries="64"/>
  <unit name="divider" count="2"/>
  <trap amend="true" redirectCycles="5"/>
  <instruction mnemonic="jr" amend="true" redirectCycles="4" issuesAlone="true"/>
  ${op(`<code at="EX" latency="u2(a)">a = %ra; %rd = a</code><uses unit="divider" cycles="u3(a)" stage="MEM"/>
    <hold stage="ID" cycles="2" cause="slow"/><hold stage="EX" cycles="3" cause="slow"/>`)}`;

describe('a variant', () => {
  test("replaces its base's hold in the same stage, use of the same unit and range from the same address", () => {
    const { semantics, description } = check(
      EVERYTHING,
      `<instruction mnemonic="op" amend="true">
        <hold stage="EX" cycles="9" cause="slow"/><hold stage="WB" cycles="4" cause="slow"/><uses unit="divider" cycles="7"/>
      </instruction>
      <memory name="mem" unit="8" amend="true"><waitStates from="16" to="63" load="3" cause="bus"/></memory>
      <predictor stage="ID" amend="true" entries="8"/><unit name="divider" amend="true" count="1"/><remove element="fetchQueue"/>`,
    );
    expect(semantics.instructions.at(-1)).toMatchObject({
      holds: [
        { stage: 1, cycles: 1 },
        { stage: 2, cycles: 8 },
        { stage: 4, cycles: 3 },
      ],
      uses: [{ unit: 0, cycles: 7 }],
    });
    expect(description.spec).toMatchObject({
      memories: [{ waitStates: [{ first: 16, last: 63, fetch: 0, load: 3 }] }],
      predictor: { tables: [{ entries: 8 }] },
      units: [{ count: 1 }],
    });
    expect(description.spec.fetchQueue).toBeUndefined();
  });

  test('may remove an instruction that its base names, but is warned of its own misspelt one', () => {
    const base = '<unit name="jumper" for="jr"/><predictor stage="ID"><predict/><update for="jr"/></predictor>';
    check(base, '<remove element="instruction" name="jr"/>');
    const { diagnostics } = checkMachine(XML_FILE, filesOf(base, '<unit name="jumper" amend="true" for="rj"/>'));
    expect(diagnostics).toMatchObject([{ severity: 'warning', message: 'no instruction is called `rj`' }]);
  });

  test('moves their stages', () => {
    const pipeline =
      '<pipeline replace="true" kind="interlocked" stages="F1 F2 D X M" issue="D" moves="ID=D EX=X MEM=M"/>';
    const { semantics, description } = check(EVERYTHING, pipeline);
    expect(description.spec).toMatchObject({ predictor: { stage: 2 }, pipeline: { trapRedirectCycles: 5 } });
    expect(semantics.instructions.at(-1)).toMatchObject({ holds: [{ stage: 2 }, { stage: 3 }], adjustsUntil: 4 });
  });

  test('with no pipeline keeps only the wait states', () => {
    const { semantics, description } = check(EVERYTHING, '<remove element="pipeline"/>');
    expect(description.spec.stallCauses).toEqual(['bus', 'slow']);
    expect(JSON.stringify([description.spec, semantics.instructions])).not.toMatch(
      /predictor|fetchQueue|"units|"holds?"|"uses|issuesAlone|edirectCycles|adjustsUntil/,
    );
  });
});

test('the manual shows all of it', () => {
  const manual = manualFiles(check(EVERYTHING), diskFiles).get('README.md');
  for (const text of [
    '| `mem` | `0x10` to `0x1f` | 1 | 0 | 0 | `bus` |',
    '| fetch queue | holds 4 units, filled 2 a cycle |',
    '| `divider` | 2 | `divider` |',
    '| `counters` | `u2` | 64 | `1` |',
    'else if (counters[pc] >= 2) pc = directTarget',
    '| cycles | 1 | 2, stalling as slow | 3, stalling as slow | 1 | 1 |',
    'It uses `divider` for `u3(a)` cycles.',
    '// with a latency of u2(a)',
    'It issues alone. Its jump loses 4 cycles.',
    'Its jump loses at least 5 cycles.',
  ])
    expect(manual).toContain(text);
});
