import { expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { generateFiles } from '../../generator/generate.js';
import { serving, XML_FILE } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';

const PLAIN = `<machine name="m">
  <memory name="mem" unit="8" size="256"/>
  <registers name="r" count="4" type="u8"/>
  <operandKind name="REG" registers="r"/>
  <operand name="rd" kind="REG"/>
  <template columns="name code result">
    <instruction mnemonic="\${name}" syntax="rd" encoding="00000 \${code} rd">
      <code>%rd = \${result}</code>
    </instruction>
    <rows>
      shl  0  %rd &lt;&lt; 1
      odd  1  %rd &amp; 1
    </rows>
  </template>
</machine>
`;

function generate(xml: string | Uint8Array) {
  const { machine, diagnostics } = checkMachine(XML_FILE, serving(xml));
  expect(diagnostics).toEqual([]);
  return generateFiles(machine!, diskFiles);
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, string | Uint8Array]>([
  ['a second time', PLAIN],
  ['with a byte-order mark', `\ufeff${PLAIN}`],
  ['with CRLF', PLAIN.replaceAll('\n', '\r\n')],
  ['with CR', PLAIN.replaceAll('\n', '\r')],
  ['as UTF-16', utf16(`\ufeff<?xml version="1.0" encoding="UTF-16"?>\n${PLAIN}`)],
  ['as big-endian UTF-16', utf16(`\ufeff${PLAIN}`).swap16()],
  ['as UTF-16 with no mark', utf16(PLAIN)],
  ['with a Latin-1 comment', Buffer.from(`<!-- caf\xe9 -->${PLAIN}`, 'latin1')],
  ['with tabs', PLAIN.replaceAll('  ', '\t')],
  ['with no final newline', PLAIN.trimEnd()],
  ['with upper-case mnemonics', PLAIN.replace('shl', 'SHL')],
  ['with single quotes', PLAIN.replaceAll('"', "'")],
  ['with CDATA', PLAIN.replace('&lt;&lt;', '<![CDATA[<<]]>').replace('&amp;', '&#x26;')],
  ['with comments everywhere', PLAIN.replaceAll('\n', '<!-- a < b & <c> -->\n').replace('= ', '=<!-- x --> ')],
  ['with a default namespace', PLAIN.replace('<machine', '<machine xmlns="urn:x" xmlns:xsi="urn:y" xsi:a="b"')],
  ['with a prefix', PLAIN.replace(/<(\/?)/g, '<$1c:').replace('<c:machine', '<c:machine xmlns:c="urn:x"')],
  ['with an entity', `<!DOCTYPE machine [<!ENTITY n "25"><!ENTITY size "&n;6">]>${PLAIN.replace('256', '&size;')}`],
])('a description saved %s generates the same bytes', (_, xml) => {
  expect(generate(xml)).toEqual(generate(PLAIN));
});

test.each(['__proto__', 'constructor', 'class', 'await'])('`%s` is a name like any other', (name) => {
  const { spec, instructions } = machineFromXml(`<machine name="${name}">
    <parameter name="${name}" default="1"/>
    <memory name="mem" unit="8" size="256"/>
    <register name="r" type="u8"/>
    <operandKind name="${name}" registers="r"/>
    <operand name="${name}" kind="${name}"/>
    <map key="${name}"><code>%${name} = \${${name}}</code></map>
    <instruction mnemonic="${name}" syntax="${name}" execute="${name}"/>
  </machine>`);
  expect(Object.entries(spec.parameters)).toEqual([[name, 1]]);
  expect(instructions).toMatchObject([{ mnemonic: name, operandNames: [name] }]);
});

test.each(['a*/b', 'a`b', "a'b\\", '</script><script>', 'a\u2028b'])('%j stays text', (text) => {
  const escaped = text.replaceAll('<', '&lt;');
  const word = escaped.replace(/\s/, '');
  const xml = `<machine name="m" doc="${escaped}">
    <memory name="mem" unit="8" size="256"/>
    <register name="r" aliases="${word.replace('/', '')}" type="u8"/>
    <parameter name="p" default="${word}" values="${word}"/>
    <instruction mnemonic="op" doc="${escaped}"><code>r = 1 // ${word}</code></instruction>
  </machine>`;
  expect(machineFromXml(xml).spec.parameters.p).toBe(text.replace(/\s/, ''));
  expect(generate(xml).get('README.md')).not.toContain('<script');
});
