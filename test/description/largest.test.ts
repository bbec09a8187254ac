// Whatever passes the checker must run, so each machine here stands at or near one of its limits.
import { expect, test } from 'vitest';
import { descriptionFromXml } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';
import { runEverywhere } from '../support/run.js';

const MEMORY = '<memory name="mem" unit="8" size="256"/>';
const count = (length: number, item: (i: number) => string, separator = ' ') =>
  Array.from({ length }, (_, i) => item(i)).join(separator);
const instruction = (mnemonic: string, code: string, at = '') =>
  `<instruction mnemonic="${mnemonic}"><code ${at && `at="${at}"`}>${code}</code></instruction>`;
const machine = (body: string) => `<machine name="m">${body}</machine>`;
const stages = `stages="${count(64, (i) => `S${i}`)}" phases="${count(64, (i) => `p${i}`)}"`;
const R = '<register name="r" type="u32"/>';

test.each<[string, string, string?]>([
  [
    '10,000 registers',
    `${MEMORY}<registers name="r" count="10000" type="u64"/>
    ${instruction('a', 'r9999 += 21')}${instruction('end', 'halt(r9999)')}`,
  ],
  [
    '1 MiB of registers, and 64 loops',
    `${MEMORY}<registers name="v" count="1024" type="v8192"/><loops depth="64"/>
    ${instruction('a', 'v1023.u32[255] = v1023.u32[255] + 21')}${instruction('end', 'halt(v1023.u32[255])')}`,
  ],
  [
    '64 memories',
    `${count(64, (i) => `<memory name="m${i}" unit="8" size="32"><ports count="32" cause="c"/></memory>`)}
    ${instruction('a', 'm63.u8[31] = m63.u8[31] + 21')}${instruction('end', 'halt(m63.u8[31])')}`,
  ],
  [
    'a memory of 2 GiB',
    `${MEMORY}<memory name="big" unit="8" size="0x80000000"/>
    ${instruction('a', 'big.u8[0x7fffffff] = big.u8[0x7fffffff] + 21')}${instruction('end', 'halt(big.u8[0x7fffffff])')}`,
  ],
  [
    '64 exposed stages and phases',
    `${MEMORY}${R}<pipeline kind="exposed" ${stages}/>
    ${instruction('a', 'r += 21', 'S63,p63')}${instruction('end', 'halt(r)', 'S63,p63')}${instruction('nop', '', 'S0')}`,
    `a\na\nend${'\nnop'.repeat(64)}`,
  ],
  [
    '64 interlocked stages and phases, and long waits',
    `${MEMORY}${R}<pipeline kind="interlocked" ${stages} issue="S0"/>
    <instruction mnemonic="a"><code at="S62,p63" latency="70000">r += 21</code><hold stage="S1" cycles="1000" cause="c"/></instruction>
    ${instruction('end', 'halt(r)', 'S63,p63')}`,
  ],
  [
    '32 delay slots',
    `${MEMORY}${R}<pipeline kind="exposed" stages="EX" delaySlots="32"/>
    ${instruction('a', 'r += 21')}${instruction('b', 'pc = 34')}${instruction('nop', '')}${instruction('end', 'halt(r)')}`,
    `b\n${'nop\n'.repeat(30)}a\na\na\nend`,
  ],
  [
    '1,000 stall causes',
    `${MEMORY}${R}${count(1000, (i) => `<stall cause="c${i}"/>`)}
    ${instruction('a', 'r += 21; stall(c999, 65535)')}${instruction('end', 'halt(r)')}`,
  ],
  [
    '64 operands',
    `${MEMORY}${R}<operandKind name="N" type="u48"/><operand name="${count(64, (i) => `n${i}`)}" kind="N"/>
    <instruction mnemonic="end" syntax="${count(64, (i) => `n${i}`, ', ')}"><code>halt(%n63 - %n0 + 42 - 63)</code></instruction>`,
    `end ${count(64, (i) => `${2 ** 47 + i}`, ', ')}`,
  ],
  [
    'deep expressions',
    `${MEMORY}${R}${instruction('a', `r = ${'u32('.repeat(90)}r${' + 1)'.repeat(90)} - 69`)}${instruction('end', 'halt(r)')}`,
  ],
  [
    '176 MiB beside a 32-bit space',
    `<memory name="mem" unit="8"/><memory name="big" unit="32" size="0x2c00000"/>${R}
    ${instruction('a', 'big[0x2bfffff] += 21')}${instruction('end', 'halt(big[0x2bfffff])')}`,
  ],
  [
    'the largest instruction buffer',
    `${MEMORY}${R}<instructionBuffer slots="1024" slotSize="1024" window="1024" cause="c"/>
    ${instruction('a', 'r += 21')}${instruction('end', 'halt(r)')}`,
  ],
])('a machine with %s runs on every engine', (_, body, program = 'a\na\nend') => {
  expect(runEverywhere(machineFromXml(machine(body)), program).report.exitCode).toBe(42);
});

test.each([
  ['<memory name="a" unit="8" size="0x80000000"/><memory name="b" unit="8" size="0x80000000"/>', 'about 3.9 GiB'],
  ['<memory name="a" unit="8"/><memory name="b" unit="32" size="0x3000000"/>', 'about 180 MiB'],
  [`${MEMORY}<registers name="v" count="1025" type="v8192"/>`, '1,048,576 bytes of registers'],
])('%s is refused, with its place', (body, limit) => {
  expect(() => descriptionFromXml(machine(body + instruction('a', '')))).toThrow(
    new RegExp(`test.xml:1:\\d+: error: .*limit of ${limit}`),
  );
});
