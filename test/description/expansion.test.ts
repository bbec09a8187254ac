import { describe, expect, test } from 'vitest';
import { readDescription } from '../../generator/check/read-description.js';
import { documentation } from '../../generator/description/read.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';
import { descriptionFromXml, serving, XML_FILE } from '../support/descriptions.js';

const machine = (body: string) =>
  `<machine name="m"><memory name="mem" unit="8" size="256"/><instruction mnemonic="nop"/>\n${body}</machine>`;
const mnemonics = (body: string, parameters = {}) =>
  descriptionFromXml(machine(body), parameters)
    .instructions.slice(1)
    .map(({ mnemonic }) => mnemonic);

describe('${…}', () => {
  const declarations = '<parameter name="n" default="5"/><parameter name="order" default="big" values="little big"/>';
  test.each([
    ['n - 1', '4'],
    ['2 + n * 3', '17'],
    ['10 - n - 2', '3'],
    ['(1 &lt;&lt; 64) - 1', '18446744073709551615'],
    ['-7 / 2', '-3'],
    ['0x10 | 0b11', '19'],
    ['bits(n, 6)', '000101'],
    ['log2(256) + min(n, 2) + max(n, 2)', '15'],
    ['order', 'big'],
    ["order == big ? 'be' : 'le'", 'be'],
    ['order != big or n > 4 and not n == 6', '1'],
    ['n == 5 ? 1 : 1 / 0', '1'],
    ["'${'", '${'],
  ])('%s gives %s', (expression, value) => {
    const { root } = descriptionFromXml(machine(`${declarations}<doc>\${${expression}}</doc>`));
    expect(documentation(root)).toEqual([value]);
  });
});

describe('parameters', () => {
  const body = `<instruction mnemonic="mul\${width}" if="multiply == on"/>
    <parameter name="width" default="16" min="8" max="32"/>
    <parameter name="multiply" default="on" values="on off"/>`;

  test('may be declared after their use, and set', () => {
    expect(mnemonics(body)).toEqual(['mul16']);
    expect(mnemonics(body, { width: '0x20' })).toEqual(['mul32']);
    expect(mnemonics(body, { multiply: 'off' })).toEqual([]);
    expect(descriptionFromXml(machine(body)).spec.parameters).toEqual({ width: 16, multiply: 'on' });
  });

  test('refuse a bad setting', () => {
    expect(() => mnemonics(body, { width: 33 })).toThrow('`width` must be at most 32, not 33');
    expect(() => mnemonics(body, { multiply: 'yes' })).toThrow('must be one of on, off');
    expect(() => mnemonics(body, { widht: 8 })).toThrow('did you mean `width`?');
  });

  test('change the fingerprint', () => {
    const fingerprint = (width: number) => descriptionFromXml(machine(body), { width }).fingerprint;
    expect(fingerprint(8)).not.toBe(fingerprint(16));
  });
});

describe('templates', () => {
  test('split rows into cells', () => {
    const { instructions } = descriptionFromXml(
      machine(`<template columns="name syntax rest">
        <instruction mnemonic="\${name}" syntax="\${syntax}" doc="\${rest}"/>
        <rows>
          // a comment
          a   "x, y"      the rest of  the line
          b   ""          "quoted"
          c   \${1 + 2}   after \${name}
        </rows>
      </template>`),
    );
    expect(instructions.slice(1).map((each) => [each.syntax?.value, ...documentation(each.element)])).toEqual([
      ['x, y', 'the rest of the line'],
      ['', 'quoted'],
      ['3', 'after c'],
    ]);
  });

  test('nest, count and test their columns', () => {
    const body = `<template columns="i" range="1 3"><template columns="name">
      <instruction mnemonic="\${name}" if="i != 2"/><rows>a\${i}\nb\${i}</rows></template></template>`;
    expect(mnemonics(body)).toEqual(['a1', 'b1', 'a3', 'b3']);
  });

  test('borrow rows by column name, or else by position', () => {
    const body = `
      <template columns="size"><instruction mnemonic="ld\${size}"/><rows template="sizes"/></template>
      <template columns="x y"><instruction mnemonic="\${x}\${y}"/><rows template="sizes"/></template>
      <template name="sizes" columns="letter size"><rows>b 8\nh 16</rows></template>`;
    expect(mnemonics(body)).toEqual(['ld8', 'ld16', 'b8', 'h16']);
  });
});

describe('includes', () => {
  const read = (xml: string, others: Record<string, string>) =>
    readDescription(XML_FILE, serving(xml, others), new Diagnostics());

  test('are relative to the including file, and may declare parameters', () => {
    const { instructions } = read(machine('<include file="extra.xml" if="more"/><include file="parts/a.xml"/>'), {
      'parts/a.xml': '<part><include file="b.xml"/></part>',
      'parts/b.xml': '<part><parameter name="more" default="1"/><instruction mnemonic="b"/></part>',
      'extra.xml': '<part><instruction mnemonic="extra"/></part>',
    });
    expect(instructions.map(({ mnemonic }) => mnemonic)).toEqual(['nop', 'extra', 'b']);
  });

  test('may not form a ring', () => {
    const ring = { 'a.xml': '<part><include file="b.xml"/></part>', 'b.xml': '<part><include file="a.xml"/></part>' };
    expect(() => read(machine('<include file="a.xml"/>'), ring)).toThrow('b.xml:1:22: error: a.xml includes itself');
  });
});

test('every character keeps its place through entities, comments, CDATA and cells', () => {
  const lines = [
    '<template columns="cell"><instruction mnemonic="op">',
    '<code>A &lt; B<!-- no --> C<![CDATA[ & D]]> ${cell} F</code>',
    '</instruction><rows>  x &amp; E</rows></template>',
  ];
  const [code] = descriptionFromXml(machine(lines.join('\n'))).instructions[1].fragments[0].code;
  expect(code.value).toBe('A < B C & D x & E F');
  for (const letter of 'ABCDEF') {
    const { lineText, column, line } = code.placeAt(code.value.indexOf(letter));
    expect([lineText![column - 1], line]).toEqual([letter, letter === 'E' ? 4 : 3]);
  }
});
