import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { disassemble } from '../../runtime/toolchain/assembly/disassemble.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { loadProgram } from '../../runtime/toolchain/program/load.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { writeBinary } from '../../runtime/toolchain/program/flat-contents.js';
import { writeHex } from '../../runtime/toolchain/program/intel-hex.js';
import { loadMachine } from '../support/machines.js';
import { assembled, BUNDLED, BYTE_CODED, contentsOf, machineOf, randomIntegers } from './machines.js';

const bundled = readdirSync(packagePath('machines')).flatMap((file) => /^(.*)\.xml$/.exec(file)?.[1] ?? []);
const machines = [
  ...bundled.map((name) => loadMachine(name)),
  loadMachine('mips32', { parameters: { endian: 'big' } }),
  machineOf(BYTE_CODED),
  machineOf(BUNDLED),
].filter((machine) => machine.assembly.encoded);

/** Noise with many zero bits, which decodes more often than even noise does. */
function noise(machine: Machine, seed: number): Uint8Array {
  const random = randomIntegers(seed);
  const { unitBytes, endian } = machine.spec.memories[machine.spec.codeMemory];
  const bytes = Uint8Array.from({ length: 2001 * unitBytes }, () =>
    random(2) ? random(256) : random(256) & random(256) & random(256),
  );
  // Where a unit is a whole word, only small ones tend to be opcodes.
  for (let at = 0; unitBytes === 4 && at < bytes.length; at += 8)
    bytes.fill(0, at + +(endian === 'little'), at + 3 + +(endian === 'little'));
  return bytes;
}

describe.each(machines.map((machine) => [machine.spec.name, machine] as const))('%s', (_, machine) => {
  test.each([1, 2, 3])('random bytes %i assemble back from their disassembly', (seed) => {
    const raw = loadProgram(machine, 'noise', noise(machine, seed), { load: 0x400 });
    const random = randomIntegers(seed);
    const label = (index: number) => ({ name: `at${index}`, address: 0x400 + random(2001), kind: 'function' as const });
    const symbols = Array.from({ length: 50 * (seed - 1) }, (_, i) => ({
      ...label(i),
      memory: machine.spec.codeMemory,
      size: 0,
      global: false,
    }));
    const text = disassemble(machine, { ...raw, symbols });
    expect(contentsOf(machine, assembled(machine, text))).toEqual(contentsOf(machine, raw));
    expect(text.match(/^ +[^.\s]/gm)!.length).toBeGreaterThan(20);
  });

  const source = '.text 0x400\n.byte 1, 2, 3, 4\n.globl _start\n_start: .long 5, 6\n.text 0x800\n.byte 7';

  test('an ELF file loads with the same contents, entry and symbols', () => {
    const program = assembled(machine, `${source}\n.data 0x40\ntable: .byte 8\n.bss\n.space 9`);
    const loaded = loadProgram(machine, 'a.elf', writeElf(machine, program));
    const contents = contentsOf(machine, loaded);
    for (const [place, byte] of contentsOf(machine, program)) expect(contents.get(place), place).toBe(byte);
    expect(loaded.entry).toBe(0x404);
    expect(new Set(loaded.symbols)).toEqual(new Set(program.symbols));
    expect(contentsOf(machine, assembled(machine, disassemble(machine, loaded)))).toEqual(contents);
  });

  test('Intel HEX and raw binary load with the same contents', () => {
    const program = assembled(machine, source);
    const hex = loadProgram(machine, 'a.hex', Buffer.from(writeHex(machine, program)));
    expect([contentsOf(machine, hex), hex.entry]).toEqual([contentsOf(machine, program), 0x404]);
    const raw = contentsOf(machine, loadProgram(machine, 'a.bin', writeBinary(machine, program), { load: 0x400 }));
    for (const [place, byte] of contentsOf(machine, program)) expect(raw.get(place), place).toBe(byte);
  });
});

test('a long form that a short one could replace is kept as data', () => {
  const machine = machineOf(BYTE_CODED);
  const text = disassemble(
    machine,
    loadProgram(machine, 'a.bin', Uint8Array.of(0xad, 0x12, 0, 0xa5, 0x12), { load: 0x200 }),
  );
  expect(text).toMatch(/\.byte \$ad, \$12, \$00 +; 0200: lda \$12\n +lda \$12 +; 0203: a5 12/);
});

test('a format for one memory refuses to drop another', () => {
  const machine = machineOf(BUNDLED);
  const program = assembled(machine, 'nop\n.data\n.byte 5');
  expect(() => writeBinary(machine, program)).toThrow('fills code and data');
  expect([...writeBinary(machine, program, 'data')]).toEqual([5, 0]);
});
