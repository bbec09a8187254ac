import { expect, test } from 'vitest';
import { descriptionFromXml } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';
import { runEverywhere } from '../support/run.js';

const machine = (body: string) => `<machine name="m">
  <memory name="mem" unit="8" size="256"/><register name="r" type="s64"/><stall cause="slow"/>
  <operandKind name="N" type="s8"/><operand name="n" kind="N"/>
  <instruction mnemonic="set" syntax="n"><code${body.includes('<pipeline') ? ' at="EX"' : ''}>r = %n</code></instruction>
  ${body}</machine>`;
const INTERLOCKED = '<pipeline kind="interlocked" stages="ID EX" issue="ID"/>';
const EXPOSED = '<pipeline kind="exposed" stages="EX"/>';

test.each([
  ['cost', '<instruction mnemonic="a" cost="-1"/>'],
  ['delaySlots', '<pipeline kind="exposed" stages="EX" delaySlots="-1"/>'],
  ['depth', '<loops depth="-1"/>'],
  ['latency', `${INTERLOCKED}<map key="k" at="EX" latency="-1"><code>r = 1</code></map>`],
  ['latency', `${INTERLOCKED}<instruction mnemonic="a"><code at="EX" latency="-1">r = 1</code></instruction>`],
  ['cycles', `${INTERLOCKED}<instruction mnemonic="a"><hold stage="EX" cycles="-1" cause="slow"/></instruction>`],
  ['count', '<registers name="x" count="-1" type="u8"/>'],
  ['slots', '<instructionBuffer slots="-1" slotSize="1" window="1" cause="slow"/>'],
])('a negative `%s` is refused', (attribute, body) => {
  expect(() => descriptionFromXml(machine(body))).toThrow(new RegExp(`\`${attribute}\` must be from .*, not -1`));
});

test.each([
  ['no pipeline', '', ''],
  ['an exposed pipeline', EXPOSED, ' at="EX"'],
  ['an interlocked pipeline', INTERLOCKED, ' at="EX"'],
])('a stall that comes out negative is none, with %s', (_, pipeline, at) => {
  const built = machineFromXml(
    machine(`${pipeline}
      <instruction mnemonic="wait"><code${at}>stall(slow, s8(r))</code></instruction>
      <instruction mnemonic="wide"><code${at}>stall(slow, min(s8(r) * 0xffffffff, 7))</code></instruction>
      <instruction mnemonic="fixed" syntax="n"><code${at}>stall(slow, %n)</code></instruction>
      <instruction mnemonic="halt"><code${at}>halt(0)</code></instruction>`),
  );
  const program = [-1, -128, 5].map((n) => `set ${n}\nwait\nwide\nfixed ${n}\n`).join('');
  expect(runEverywhere(built, `${program}halt`).report.stalls.slow).toBe(5 + 7 + 5);
});

test('an idle count that comes out negative is none', () => {
  const built = machineFromXml(
    machine(`${EXPOSED}<instruction mnemonic="rest" syntax="n"><code>idle(%n)</code></instruction>
      <instruction mnemonic="halt"><code>halt(0)</code></instruction>`),
  );
  expect(runEverywhere(built, 'rest -1\nrest -128\nrest 3\nhalt').report.cycles).toBe(4 + 3);
});
