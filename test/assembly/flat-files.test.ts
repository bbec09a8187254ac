import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError, loadMachine, loadProgram } from '../../api/index.js';
import { flatFileLosses, writeBinary } from '../../runtime/toolchain/program/flat-contents.js';
import { formatOfFile } from '../../runtime/toolchain/program/formats.js';
import { writeHex } from '../../runtime/toolchain/program/intel-hex.js';
import { writeReadmemh } from '../../runtime/toolchain/program/readmemh.js';
import { writeSRecords } from '../../runtime/toolchain/program/s-records.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { gatherProgram } from '../../ui/server/programs.js';
import { assembleDraft } from '../../ui/worker/draft.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';

const rv32 = loadMachine('rv32');
const example = (path) => readFileSync(`examples/${path}`, 'utf8');
const placed = (text, options = {}, machine = rv32) => {
  const { entry, segments } = loadProgram(machine, 'file', Buffer.from(text), options);
  return [entry, ...segments.map(({ address, bytes }) => [address, Buffer.from(bytes).toString('hex')])];
};

const WRITERS = {
  elf: writeElf,
  bin: writeBinary,
  ihex: writeHex,
  srec: writeSRecords,
  readmemh: writeReadmemh,
  'readmemh of words': (machine, image) => writeReadmemh(machine, image, undefined, { wordBytes: 8 }),
};
const CIO = `
        .data
__CIOBUF_: .word 3
        .byte 0xf3, 1,0, 3,0, 0,0,0,0
        .ascii "hi\\n"
        .space 32
        .text
_start: nop
C$$IO$$: nop
        mvk .S1 0, a4
C$$EXIT: nop
        nop 5`;

test("C I/O finds the buffer under the name that TI's EABI library gives it", () => {
  expect(runEverywhere(loadMachine('c62x'), CIO).output).toBe('hi\n');
});

describe.each([
  ['rv32', 'zeroed data', example('rv32/primes.s').replace('LIMIT, 100000', 'LIMIT, 10000'), '1229\n'],
  ['rv32', 'a return from main', 'f: ret\nmain: li a0, 7\nli a7, 1\necall\nli a0, 0\nret', '7'],
  [
    'mips32',
    "SPIM's data area",
    'main: li $t0, 6\nsw $t0, 0($gp)\nsw $t0, 0x10020000\nlw $a0, 0($gp)\nli $v0, 1\nsyscall\njr $ra\nnop',
    '6',
  ],
  [
    'rv32',
    'a heap past zeroed data',
    '_start: li a0, 64\nli a7, 9\necall\nla t0, end\nsltu a0, a0, t0\nli a7, 1\necall\nli a7, 10\necall\n.bss\n.space 9000\nend:',
    '0',
  ],
  ['c62x', 'symbols for the host', CIO, 'hi\n'],
])('on %s, a program with %s', (name, _, source, output) => {
  test.each(Object.keys(WRITERS))('runs from %s as from source', (format) => {
    const machine = loadMachine(name);
    const program = imageOf(machine, source);
    const advice = format === 'elf' ? '' : flatFileLosses(machine, program, format === 'bin').join();
    const defines = Object.fromEntries([...advice.matchAll(/-D '(.+?)=(\w+)'/g)].map((it) => [it[1], Number(it[2])]));
    const raw = format === 'bin' ? { load: program.segments[0].address, entry: program.entry } : {};
    const file = Buffer.from(WRITERS[format](machine, program));
    const image = loadProgram(machine, 'file', file, { ...raw, assembler: { defines } });
    const [run, expected] = [image, program].map((each) => runOn(machine, each, { maxCycles: 1e6 }));
    expect([run.output, run.report.exitCode, run.report.cycles]).toEqual([output, 0, expected.report.cycles]);
  });
});

test('zeros that lie far from all data are written, or else named in a warning', () => {
  const program = imageOf(rv32, '_start: la t0, far\nlw a0, 0(t0)\nli a7, 93\necall\n.bss 0x40000000\nfar: .space 8');
  for (const write of [writeHex, writeSRecords])
    expect(runOn(rv32, loadProgram(rv32, 'file', Buffer.from(write(rv32, program)))).report.exitCode).toBe(0);
  expect(flatFileLosses(rv32, program, true)).toEqual([expect.stringContaining('zeros at 0x40000000')]);
});

test.each([
  ['S-records', 'S107010013000000E4\nS9030100FB', {}],
  ['$readmemh', '13', { base: 0x100, wordBytes: 4 }],
])('the page loads %s as code, and not as text to edit', (_, text, options) => {
  const program = JSON.parse(JSON.stringify(gatherProgram(rv32, 'file', Buffer.from(text), options)));
  const { image, documents } = assembleDraft(rv32, { program, edits: new Map(), settings: {} });
  expect([image.entry, [...image.segments[0].bytes], documents]).toEqual([0x100, [0x13, 0, 0, 0], []]);
});

test('the commands choose a format by name, and take a layout of words', () => {
  const cwd = scratchFolder({ 'a.s': 'ret\n_start: li a0, 5\nli a7, 93\necall\n' });
  const run = (line) => cyclesmith(line.split(' '), { cwd });
  run('asm rv32 a.s -o a.mem --word-bytes 4 --base 0x10000');
  expect(readFileSync(`${cwd}/a.mem`, 'utf8')).toBe(
    '// cyclesmith format=1 base=0x10000 entry=0x10004\n@00000000\n00008067 00500513 05D00893 00000073\n',
  );
  run('asm rv32 a.s -o a.s19');
  expect([run('run rv32 a.mem').status, run('run rv32 a.s19').status]).toEqual([5, 5]);
  expect(run('asm rv32 a.s -o a.bin').stderr).toContain('--load 0x10000 --entry 0x10004');
  expect(run('asm rv32 a.s -o a.mem --base 0x20000').stderr).toContain('below the base');
});

describe('S-records', () => {
  const [DATA, END] = ['S1050010AABB85\n', 'S9030011EB\n'];

  test('come with three widths of address, in any order', () => {
    const text = `\ufeffS0030000FC\r\nS30680000000CCAD\r\n\r\ns205010000dd1c\r\n${DATA}S5030003F9\n${END}\x1a`;
    expect(placed(text)).toEqual([0x11, [0x10, 'aabb'], [0x10000, 'dd'], [0x80000000, 'cc']]);
  });

  test.each(['S5030001FB', 'S9030000FC'])('start at the lowest address if they end with %s', (end) => {
    expect(placed(DATA + end)[0]).toBe(0x10);
  });

  test.each([
    [`S1050010AABB86\n${END}`, 'file:1:13: error: the checksum should be 85'],
    [`${DATA}S1050010AAGB85\n`, 'file:2:11: error: expected a hexadecimal digit'],
    [`${DATA}S1050020AABB\n`, 'file:2:3: error: a record whose count is 5 has 12 digits, not 10'],
    [`${DATA}S4030000FC`, 'file:2:2: error: unknown record type S4'],
    [`${DATA}S3030000FC`, 'at least 5'],
    [`${DATA}text`, 'file:2:1: error: a record starts with'],
    [`${DATA}S5030002FA`, 'counts 2 data records, but 1'],
    [DATA + DATA + END, 'file:2:5: error: this data overlaps'],
    [DATA + END + DATA, 'file:3:1: error: this follows the end record'],
    [DATA, 'without an end record'],
    [END, 'no data'],
  ])('refuses %j', (text, message) => {
    expect(() => placed(text)).toThrow(message);
  });
});

describe('$readmemh', () => {
  test('addresses count words, which are as wide as the longest', () => {
    const text = '/* boot\n rom */ @4 13 dead_beef // two\n@10\nxxxxxxxx 0102@5 1';
    expect(placed(text)).toEqual([0x10, [0x10, '1300000001000000'], [0x40, '0000000002010000']]);
    expect(placed('13 1', { wordBytes: 2, base: 0x100 })).toEqual([0x100, [0x100, '13000100']]);
  });

  test("words are in the memory's byte order", () => {
    const big = loadMachine('mips32', { parameters: { endian: 'big' } });
    expect(placed('@1 01020304', {}, big)).toEqual([4, [4, '01020304']]);
  });

  test('a memory of wide units has a unit to a word', () => {
    const xdsp = loadMachine('xdsp');
    expect(placed('@3 5', {}, xdsp)).toEqual([3, [3, '05000000']]);
    const program = imageOf(xdsp, 'nop\n.data 6\n.word 0x1234, 5');
    expect(writeReadmemh(xdsp, program, 'mem')).toMatch(/\n@00000006\n1234 0005\n$/);
    expect(flatFileLosses(xdsp, program, false, 'program')).toEqual([expect.stringContaining('leaves out mem')]);
    expect(() => placed('@3 5', { wordBytes: 2 }, xdsp)).toThrow('a multiple of 4 bytes');
  });

  test.each([
    ['13\n00\n0g', {}, 'file:3:2: error: expected a hexadecimal digit'],
    ['13\n0x13', {}, 'file:2:2: error: expected a hexadecimal digit: `$readmemh` takes no `0x`'],
    ['13 @ 4', {}, 'file:1:5: error: expected a hexadecimal digit'],
    ['13\n /* open', {}, 'file:2:2: error: this comment never ends'],
    ['13 123', { wordBytes: 1 }, 'file:1:4: error: this word has 3 digits, and at most 2 fit'],
    ['00000013\n@40000000 1', {}, 'file:2:1: error: the range from 0x100000000'],
    ['// cyclesmith format=2\n13', {}, 'format 2'],
    ['@0 @4', {}, 'no data'],
    ['nop', { base: 4 }, 'not read as one'],
  ])('refuses %j', (text, options, message) => {
    expect(() => placed(text, options)).toThrow(message);
  });

  test.each([
    ['p', 'ff010113\n00112623', 'readmemh'],
    ['p', `${'// a long licence\n'.repeat(200)}@0 B7 02`, 'readmemh'],
    ['p.hex', 'deadbeef', 'readmemh'],
    ['p', 'add 1\ndec\nadd 2', 'source'],
    ['p', '1: j 1b', 'source'],
    ['p', '@ a comment\nnop', 'source'],
    ['p', 'S1000000000: nop', 'source'],
    ['p.s', 'db 10', 'source'],
  ])('is told from source (%#)', (file, text, format) => {
    expect(formatOfFile(file, Buffer.from(text))).toBe(format);
  });
});

test.each([
  ['a.hex', writeHex],
  ['a.srec', writeSRecords],
  ['a.mem', writeReadmemh],
])('a cut or a changed character anywhere in %s gives an image or one error with its line', (file, write) => {
  const text = write(rv32, imageOf(rv32, 'nop\n.data\n.word 1'));
  const damaged = [...text].flatMap((_, at) => [
    text.slice(0, at),
    ...[...'0F@/ \nS'].map((character) => text.slice(0, at) + character + text.slice(at + 1)),
  ]);
  const errors = damaged.flatMap((each) => {
    try {
      return loadProgram(rv32, file, Buffer.from(each)) && [];
    } catch (error) {
      return [error];
    }
  });
  expect(errors.length).toBeGreaterThan(text.length);
  const isPlain = (error) =>
    error instanceof InputError && error.diagnostics.length === 1 && error.diagnostics[0].place;
  expect(errors.filter((error) => !isPlain(error))).toEqual([]);
});
