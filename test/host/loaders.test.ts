import { describe, expect, test } from 'vitest';
import { InputError } from '../../runtime/base/diagnostic.js';
import { loadProgram, parametersFromProgram } from '../../runtime/toolchain/program/load.js';
import { loadMachine } from '../support/machines.js';

const rv32 = loadMachine('rv32');

/** The smallest ELF file with code and a symbol, laid out by the System V ABI. */
function elf({
  machine = 243,
  little = true,
  type = 2,
  segmentType = 1,
  address = 0x10000,
  physical = 0,
  size = 8,
} = {}) {
  const bytes = new Uint8Array(248);
  const view = new DataView(bytes.buffer);
  const halves = (at: number, ...values: number[]) => values.forEach((v, i) => view.setUint16(at + 2 * i, v, little));
  const words = (at: number, ...values: number[]) => values.forEach((v, i) => view.setUint32(at + 4 * i, v, little));
  bytes.set([0x7f, 0x45, 0x4c, 0x46, 1, little ? 1 : 2, 1]);
  halves(16, type, machine);
  words(20, 1, address, 52, 128);
  halves(40, 52, 32, 1, 40, 3);
  words(52, segmentType, 84, address, physical, 4, size, 5);
  bytes.set([1, 2, 3, 4], 84);
  bytes.set(Buffer.from('\0start\0'), 88);
  words(112, 1, address, 4);
  bytes[124] = 0x12;
  halves(126, 1);
  words(168, 0, 2, 6, 0, 96, 32, 2);
  words(208, 0, 3, 0, 0, 88, 7);
  return bytes;
}

const load = (input: string | Uint8Array, options = {}) => loadProgram(rv32, 'file', Buffer.from(input), options);
const placed = (input: string | Uint8Array, options = {}) => {
  const { entry, segments } = load(input, options);
  return { entry, segments: segments.map(({ address, size, bytes }) => [address, size, [...bytes]]) };
};

describe('ELF', () => {
  test('gives segments and symbols', () => {
    expect(placed(elf())).toEqual({ entry: 0x10000, segments: [[0x10000, 8, [1, 2, 3, 4]]] });
    const symbol = { name: 'start', memory: 0, address: 0x10000, size: 4, kind: 'function', global: true };
    expect(load(elf()).symbols).toEqual([symbol]);
  });

  test('loads at the physical address, and leaves room at the virtual one', () => {
    expect(placed(elf({ physical: 0x8000 })).segments).toEqual([
      [0x10000, 8, []],
      [0x8000, 8, [1, 2, 3, 4]],
    ]);
  });

  test('gives its byte order to a machine with a parameter for it', () => {
    const file = elf({ machine: 8, little: false });
    const parameters = parametersFromProgram(loadMachine('mips32'), file);
    expect(parameters).toEqual({ endian: 'big' });
    expect(loadProgram(loadMachine('mips32', { parameters }), 'file', file).symbols[0].address).toBe(0x10000);
  });

  test.each([
    [
      elf({ machine: 8 }),
      "file:1:19: error: this ELF file is for another processor: its e_machine is 8, and rv32's is 243",
    ],
    [elf({ little: false }), 'big-endian, and rv32 is little-endian'],
    [elf().fill(2, 4, 5), '64-bit'],
    [elf({ type: 1 }), 'link it first'],
    [elf({ segmentType: 3 }), 'link it with -static'],
    [elf({ segmentType: 4 }), 'nothing to load'],
    [elf({ size: 2 }), 'larger in the file than in memory'],
    [elf({ address: 0xffff_fffc }), 'does not fit'],
    [elf({ size: 0x9000_0000 }), 'limit of 2 GiB'],
    [elf().subarray(0, 86), 'a segment would end at byte 88, but the file has only 86'],
  ])('refuses bad file %#', (file, message) => {
    expect(() => load(file)).toThrow(message);
  });

  test('a cut or a changed byte anywhere gives an image or a plain error', () => {
    const damaged = [...elf().keys()].flatMap((at) => [
      elf().subarray(0, at),
      ...[0, 1, 0x7f, 0xff].map((value) => elf().fill(value, at, at + 1)),
    ]);
    const errors = damaged.flatMap((file) => {
      try {
        return load(file) && [];
      } catch (error) {
        return [error];
      }
    });
    expect(errors.length).toBeGreaterThan(248);
    expect(errors.filter((error) => !(error instanceof InputError))).toEqual([]);
  });
});

describe('Intel HEX', () => {
  const END = ':00000001FF\n';

  test('joins records in any order, under both kinds of base address', () => {
    const records = [':020000040001F9', ':020002000304F5', ':020000000102fb', ':020000020100FB', ':0100000009F6'];
    expect(placed(`\ufeff${records.join('\r\n')}\r\n:0400000500010002F4\n\n${END}`)).toEqual({
      entry: 0x10002,
      segments: [
        [0x1000, 1, [9]],
        [0x10000, 4, [1, 2, 3, 4]],
      ],
    });
  });

  test.each([
    [`:0100000009F7\n${END}`, 'file:1:12: error: the checksum should be F6'],
    [`:0200000009F5\n${END}`, 'has 14 digits, not 12'],
    [`:0100000009F6\n:01000G0009F6\n${END}`, 'file:2:7: error: expected a hexadecimal digit'],
    [`:0100000009F6\n:0100000009F6\n${END}`, 'overlaps'],
    [`:00000006FA\n${END}`, 'unknown record type 6'],
    [':0100000009F6\n', 'without an end record'],
    [END, 'no data'],
  ])('refuses %j', (text, message) => {
    expect(() => load(text)).toThrow(message);
  });
});

test('raw binary takes an address, an entry and a header to skip', () => {
  const bytes = Uint8Array.of(9, 9, 0x13, 0, 0, 0);
  expect(placed(bytes, { load: 0x4000, skip: 2 })).toEqual({ entry: 0x4000, segments: [[0x4000, 4, [0x13, 0, 0, 0]]] });
  expect(placed(bytes, { load: 0x4000, entry: 0x4002 }).entry).toBe(0x4002);
  expect(() => load(bytes)).toThrow('--load');
  expect(() => load(bytes, { load: 0, skip: 7 })).toThrow('cannot skip 7 bytes');
  expect(() => load(bytes, { load: 0xffff_ffff })).toThrow('does not fit');
});

test.each(['', '# only a comment', '.data\n.word 1'])('source %j has no code to run', (text) => {
  expect(() => load(text)).toThrow('file:1:1: error: there is no code');
});
