import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { formatBundle } from '../../runtime/toolchain/assembly/format.js';
import { runEverywhere, runOn } from '../support/run.js';
import { expectations } from '../../scripts/c62x/expectations.js';

const machine = loadMachine('c62x');
const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');
const rows = (path: string) => read(path).match(/^[^#\n].*/gm)!;
const build = (text: string) => assemble(machine, [{ file: 'test.s', text }]);
const firstWord = (text: string) => Buffer.from(build(`${text}\nnop`).segments[0]!.bytes).readUInt32LE(0);
const decodeWord = (word: number) => machine.decode({ fetch: () => word }, 0x10000);

function check(source: string, run = runEverywhere) {
  const image = build(source);
  const { report } = run(machine, image);
  const { actual, expected } = expectations(source, image, report);
  expect(actual).toEqual(expected);
  return report;
}

describe('encodings', () => {
  const forms = rows('c62x/encodings.tsv').map((row) => ({ word: parseInt(row, 16), line: row.split('\t')[1]! }));

  test('every form assembles to the word that GNU as gives', () => {
    expect(forms.filter(({ word, line }) => firstWord(line) !== word)).toEqual([]);
  });

  test('those forms reach every instruction', () => {
    const reached = new Set(forms.map(({ word }) => decodeWord(word)?.instructions[0]?.opcode));
    const missed = machine.instructions.filter((_, opcode) => !reached.has(opcode));
    // These have no spelling of their own on either side.
    expect(missed.map(({ mnemonic }) => mnemonic).join(' ')).toBe('sub sub sub sub subu subu ssub ssub');
  });

  test('each disassembles to text that gives it back', () => {
    expect(forms.filter(({ word }) => firstWord(formatBundle(machine, decodeWord(word)!)) !== word)).toEqual([]);
  });

  test.each([
    ['a register past A15', 0x08082078],
    ['an odd register pair', 0x01882478],
    ['a reserved predicate', 0xe1882078],
    ['a reserved addressing mode', 0x00100464],
  ])('%s is illegal', (_, word) => {
    expect(decodeWord(word)).toBeUndefined();
  });

  test.each([
    ['a unit', 'add .L1 a1, a2, a3\n|| sub .L1 a1, a2, a4', /L1/],
    ['a cross path', 'add .L1X a1, b2, a3\n|| sub .S1X a1, b3, a4', /X1/],
    ['a data path', 'ldw .D1T1 *a4, a1\n|| stw .D2T1 a2, *b4', /T1/],
    ['a destination', 'add .L1 a1, a2, a3\n|| sub .S1 a1, a2, a3', /a3/],
  ])('a packet cannot use %s twice', (_, packet, message) => {
    expect(() => build(packet)).toThrow(message);
  });
});

describe('results', () => {
  const OPPOSITE: Record<string, string> = { a: 'b', b: 'a', 1: '2', 2: '1' };
  const swapSides = (row: string) =>
    row.replace(/(?<=[ :])[ab](?=\d+(?:[ ,:=]))|(?<=\.[LSMD])[12]/g, (letter) => OPPOSITE[letter]!);

  function load(assignment: string) {
    const [name, value] = assignment.split('=') as [string, string];
    const [register, unit] = name === 'amr' ? ['b15', '.S2'] : [name, name.startsWith('a') ? '.S1' : '.S2'];
    const lines = ['mvkl', 'mvkh'].map((mnemonic) => `${mnemonic} ${unit} 0x${value}, ${register}`);
    return name === 'amr' ? [...lines, 'mvc .S2 b15, amr'] : lines;
  }

  function program(row: string) {
    const [instruction, before, after] = row.split('|').map((cell) => cell.trim()) as [string, string, string];
    const expected = after.replace('sat=0', 'csr=10100').replace('sat=1', 'csr=10300');
    return [`; expect ${expected}`, ...before.split(' ').flatMap(load), instruction, 'C$$EXIT: nop'].join('\n');
  }

  test.each(rows('c62x/results.txt'))('%s', (row) => {
    check(program(row));
    // Side B differs only in its register numbers, so one engine is enough.
    check(program(swapSides(row)), runOn);
  });
});

describe('the pipeline', () => {
  test.each(readdirSync(new URL('c62x/programs', import.meta.url)))('%s', (name) => {
    check(read(`c62x/programs/${name}`));
  });

  test.each(['hazards.s', 'cut-waits.s', 'into-a-packet.s', 'circular.s'])('%s can stop in any cycle', (name) => {
    const image = build(read(`c62x/programs/${name}`));
    for (let maxCycles = 1; maxCycles < runOn(machine, image).report.cycles; maxCycles++) {
      expect(runEverywhere(machine, image, { maxCycles }).report).toMatchObject({ stop: 'limit', cycles: maxCycles });
    }
  });

  test('hazards.s with its branch not taken', () => {
    const expected = '; expect cycles=11 instructions=18 b4=14 b3=4 a4=7 b6=23 a3=15 b0=1';
    check(
      read('c62x/programs/hazards.s')
        .replace('TAKEN, 1', 'TAKEN, 0')
        .replace(/; expect.*/, expected),
    );
  });
});

describe('examples', () => {
  test('moving-sum.s checks its outputs', () => {
    check(read('../../examples/c62x/moving-sum.s'));
  });

  test('dot-product.s takes a cycle for each pair of products', () => {
    // Eight cycles before the loop and four after it. The five early branches and 2001 of its own go round again.
    expect(check(read('../../examples/c62x/dot-product.s')).cycles).toBe(8 + (2000 + 7) + 4);
  });

  test('its loop stays compiled, in a bounded number of copies', () => {
    const { cycles, engine } = runOn(machine, read('../../examples/c62x/dot-product.s'), { translate: 'first' }).report;
    expect(engine.compiledCycles / cycles).toBeGreaterThan(0.95);
    // Five branches in flight, each taken or not.
    expect(engine.duplicates).toBeLessThanOrEqual(2 ** 5);
  });
});
