import { expect, test } from 'vitest';
import { checkMachine } from '../../generator/check/check-machine.js';
import { descriptionFromXml, serving, XML_FILE } from '../support/descriptions.js';
import { READ_TWICE, TOLERATED, WELL_FORMED } from './xml-cases.js';

// As version 0.1.0 gave them. Snapshots hold fingerprints, so these must never change.
const FINGERPRINTS: Record<string, string> = {
  references: '2048b5593d82be0c',
  sections: 'c912a29a2ba57b06',
  'numbers as text': '0f61cb8ad29f8a7d',
  attributes: 'e88efac5604add8c',
  'entities in entities': 'b0272c77bd72fd14',
  'an entity in an attribute': '065034bcaa1f2e53',
  'empty entities': 'a775910a01cd10ae',
  'long names': '38df651348839439',
  "JavaScript's own names": 'af78928a098999c7',
  'an entity like a script': '411b30d101282ca4',
  'a predefined entity, declared': '8443036bd83e0bf2',
  'a comparison in an entity': '479c4b2d34e8688b',
  'HTML in an entity': 'e23ee678608bd6a3',
  'markup in an attribute': '8dfa686aa99bd5ae',
  'an entity declared twice': '0cb0745ef1f23664',
  'control characters': '5e8b26a010150410',
  'line ends in an attribute': '88d74ffe7a9c6b12',
  "other tools' attributes": '39d537906c509bcb',
  'the end of CDATA in text': '2e5eee5525d507c5',
};

test.each(Object.entries({ ...WELL_FORMED, ...TOLERATED }))('keeps its fingerprint: %s', (name, xml) => {
  expect(descriptionFromXml(xml).fingerprint).toBe(FINGERPRINTS[name]);
});

test.each([
  ['an element in an entity', ['r = 1 < 2']],
  ['markup in nested entities', ['r += 1', 'r += 1']],
  ['CDATA in an entity', ['r = r < 2']],
])('reads %s', (name, code) => {
  const [, { mnemonic, fragments }] = descriptionFromXml(READ_TWICE[name]).instructions;
  expect([mnemonic, fragments.map((fragment) => fragment.code[0].value)]).toEqual(['a', code]);
});

const problems = (declarations: string, body: string) =>
  checkMachine(
    XML_FILE,
    serving(`<!DOCTYPE machine [\n${declarations}]><machine name="m"><memory name="mem" unit="8"/>
      <instruction mnemonic="nop"/>\n${body}</machine>`),
  ).diagnostics;

test.each([
  ['<stal cause="a"/>', 'unknown element <stal>', 14],
  ['<stall cause="a">', '<stall> is never closed', 14],
  ['<stall cause="&lt;"/>', '`cause` must be a name', 28],
  ['</machine>', '</machine> closes nothing', 14],
])('a mistake in the entity %s is shown where it is written', (markup, message, column) => {
  expect(problems(`<!ENTITY ee '${markup}'>`, '&ee;')).toMatchObject([
    { message: expect.stringContaining(message), place: { line: 2, column, trail: [{ place: { line: 4 } }] } },
  ]);
});

test('what follows an entity keeps its place', () => {
  const declarations = `<!ENTITY s '<stall cause="s"/>'><!ENTITY long "1 + 2 + 3">`;
  expect(
    problems(declarations, '&s;<instruction mnemonic="a"><code>halt(&long; + x)</code></instruction>'),
  ).toMatchObject([{ place: { line: 4, column: 50 } }]);
});

test.each([
  ['<constructor/>', 'unknown element <constructor>'],
  ['<stall cause="s" __proto__="1"/>', 'unknown attribute `__proto__`'],
  ['<stall cause="s" cause="t"/>', 'the attribute `cause` is given twice'],
])('explains %s', (body, message) => {
  expect(problems('', body)).toMatchObject([{ message: expect.stringContaining(message), place: { line: 4 } }]);
});

test('warns of an entity that other tools read otherwise', () => {
  expect(problems('<!ENTITY a "1"><!ENTITY a "2">', '')).toMatchObject([
    { severity: 'warning', place: { column: 16 } },
  ]);
});

test('markup in entities counts towards the limit on depth', () => {
  const chain = Array.from({ length: 150 }, (_, i) => `<!ENTITY e${i + 1} "<part><part>&e${i};</part></part>">`);
  expect(problems(`<!ENTITY e0 "">${chain.join('')}`, '&e150;')).toMatchObject([
    { message: 'elements nest deeper than the limit of 200' },
  ]);
});
