import { expect, test } from 'vitest';
import { cyclesmith, scratchFolder } from '../support/cli.js';

const machine = (body: string) =>
  `<machine name="m"><memory name="mem" unit="8" size="256"/><register name="r" type="u8"/>${body}</machine>`;
const nest = (open: string, inside: string, close: string, depth: number) =>
  open.repeat(depth) + inside + close.repeat(depth);
const chain = (length: number, link: (i: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length }, (_, i) => link(i)));
const includeChain = (length: number, times: number) => ({
  ...chain(length, (i) => [`${i}.xml`, `<part>${`<include file="${i + 1}.xml"/>`.repeat(times)}</part>`]),
  [`${length}.xml`]: '<part/>',
  'm.xml': machine('<instruction mnemonic="nop"/><include file="0.xml"/>'),
});
const laughs = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`).join('');
const COUNTER = '<template columns="i" range="1 1000">';

function check(files: string | Record<string, string>) {
  const cwd = scratchFolder(typeof files === 'string' ? { 'm.xml': files } : files);
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=1024' };
  return cyclesmith(['check', 'm.xml'], { cwd, env, timeout: 60_000 });
}

test.each<[string, () => string | Record<string, string>, string]>([
  ['a large file', () => machine(' '.repeat(16 << 20)), 'limit of 16 MiB'],
  [
    'large includes',
    () => ({
      'm.xml': machine('<include file="0.xml"/><include file="1.xml"/>'),
      ...chain(2, (i) => [`${i}.xml`, `<part>${' '.repeat(9 << 20)}</part>`]),
    }),
    'limit of 16 MiB',
  ],
  [
    'deep elements',
    () => machine(nest('<part>', '', '</part>', 100_000)),
    'elements nest deeper than the limit of 200',
  ],
  ['deep includes', () => includeChain(201, 1), 'includes nest deeper than the limit of 200'],
  ['includes that double', () => includeChain(60, 2), 'limit of 1,000,000 elements'],
  ['deep expressions', () => machine(`<doc>\${${nest('(', '1', ')', 100_000)}}</doc>`), 'limit of 200'],
  [
    'deep fragments',
    () => machine(`<instruction mnemonic="a"><code>r = ${nest('(', '1', ')', 100_000)}</code></instruction>`),
    '200',
  ],
  [
    'rows that borrow themselves',
    () => machine('<template name="t" columns="a"><rows template="t"/></template>'),
    'templates nest deeper than the limit of 200',
  ],
  [
    'many instructions',
    () => machine(nest(COUNTER, '<instruction mnemonic="op${i}"/>', '</template>', 3)),
    'limit of 100,000 instructions',
  ],
  [
    'many combinations of kinds',
    () =>
      machine(`<operandKind name="A" type="u1"/><operandKind name="B" type="u2"/><operandKind name="K" oneOf="A B"/>
        <instruction mnemonic="op"><operands>${'<operand>K</operand>'.repeat(40)}</operands></instruction>`),
    'limit of 100,000 instructions',
  ],
  [
    'more instructions than the heap can hold',
    () =>
      machine(`<template columns="i" range="1 99000">
        <instruction mnemonic="op\${i}" encoding="\${bits(i, 24)}"><code>r = 1</code></instruction></template>`),
    'MiB of memory',
  ],
  ['empty repetition', () => machine(nest(COUNTER, '', '</template>', 5)), 'limit of 3,000,000'],
  [
    'many elements',
    () => machine(nest(COUNTER, '<stall cause="s"/>'.repeat(10), '</template>', 3)),
    'limit of 1,000,000 elements',
  ],
  [
    'text that doubles',
    () =>
      machine(
        `<template columns="a"><rows>x</rows>${nest('<template columns="a"><rows>${a}${a}</rows>', '', '</template>', 60)}</template>`,
      ),
    'characters',
  ],
  ['a flood of tags', () => machine('<a/>'.repeat(4_000_000)), 'limit of 1,000,000 elements'],
  ['entities that double', () => `<!DOCTYPE machine [<!ENTITY e0 "ha">${laughs}]>${machine('')}`, 'limit of 16 MiB'],
  ['endless mistakes', () => machine(`<doc>${'& '.repeat(1 << 20)}</doc>`), 'limit of 1000 errors'],
])('refuses %s, and names the limit', (_, files, message) => {
  const { status, stderr } = check(files());
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/^\S+\.xml:\d+:\d+: error: /);
  expect(status).toBe(1);
});

test('accepts nesting up to the limit', () => {
  expect(check(includeChain(199, 1))).toMatchObject({ status: 0 });
  expect(check(machine(nest('<part>', '<instruction mnemonic="nop"/>', '</part>', 198)))).toMatchObject({ status: 0 });
});
