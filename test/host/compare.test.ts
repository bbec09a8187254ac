import { expect, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { compareEngines } from '../../runtime/tools/compare/compare.js';
import { MemoryIo } from '../../runtime/host/io.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { loadMachine } from '../support/machines.js';

/** A machine whose compiled code does `replacement` wherever it should do `mnemonic`. */
function planted(machine: Machine, mnemonic: string, replacement: string): Machine {
  const opcodes = (name: string) =>
    [...machine.instructions.keys()].filter((i) => machine.instructions[i].mnemonic === name);
  const [wrong, right] = [opcodes(mnemonic), opcodes(replacement)];
  const translations = machine.translations.map((own, opcode) =>
    wrong.includes(opcode) ? machine.translations[right[wrong.indexOf(opcode)]] : own,
  );
  return { ...machine, translations, fingerprint: `${machine.fingerprint} with ${mnemonic} as ${replacement}` };
}

const compare = (machine: Machine, text: string, options = {}) =>
  compareEngines(machine, assemble(machine, [{ file: 'test.s', text }]), options);

test('both engines get the input, and the output appears once', () => {
  const io = new MemoryIo('echo');
  const text = '1: li a7, 12; ecall; bltz a0, 2f; li a7, 11; ecall; j 1b; 2: li a7, 10; ecall';
  const { divergence, subject } = compare(loadMachine('rv32'), text, { io });
  expect([divergence, subject.exitCode, io.text()]).toEqual([undefined, 0, 'echo']);
});

// `or` and `xor` first differ in the 65th turn, when bit 6 of t0 is set.
const COUNTING = `
      li   t1, 64
      li   t2, 1000
  1:  nop
      nop
      xor  t3, t0, t1
      add  t4, t4, t3
      addi t0, t0, 1
      nop
      bne  t0, t2, 1b
      li   a7, 10
      ecall`;

test('names the cycle in which a wrong result is written back', () => {
  const { divergence } = compare(planted(loadMachine('rv32'), 'xor', 'or'), COUNTING);
  // Two instructions, 64 turns of seven and a taken branch, three more, and four stages to WB.
  expect(divergence!.cycle).toBe(2 + 64 * (7 + 2) + 3 + 4);
  expect(divergence!.instructions[0]).toMatchObject({ stage: 'WB', text: expect.stringMatching(/^xor/) });
  expect(divergence!.differences[0]).toEqual({ what: 'x28', reference: '0x00000000', subject: '0x00000040' });
});

test('finds a difference that is only in memory', () => {
  const text = 'li t0, 0x1234; nop; nop; sh t0, -8(sp); j 1f; 1: .rept 30; nop; .endr; li a7, 10; ecall';
  const { divergence } = compare(planted(loadMachine('rv32'), 'sh', 'sb'), text);
  // `li` is two instructions, so the store is the fifth, and reaches MEM three cycles after its fetch.
  expect(divergence).toMatchObject({ cycle: 5 + 3, differences: [{ reference: '0x12', subject: '0x00' }] });
});

test('finds the cycle on an exposed pipeline', () => {
  const lines = ['movc 5, l0', 'movc 3, l1', 'nop', 'add l0, l1, l2', 'nop', 'br end', 'nop', 'nop', 'end:'];
  const text = [...lines, ...Array(30).fill('nop'), 'halt'].join('\n');
  const machine = loadMachine('xdsp', { parameters: { instructionBuffer: 'off' } });
  const { divergence } = compare(planted(machine, 'add', 'sub'), text);
  expect(divergence!.cycle).toBe(4);
  expect(divergence!.instructions).toMatchObject([{ stage: 'EX1', text: 'add l0, l1, l2' }]);
});

test('a fault that makes the program run for ever is found too', () => {
  const text = 'li t0, 50; 1: addi t0, t0, -1; nop; bne t0, zero, 1b; li a7, 10; ecall';
  const { divergence, subject } = compare(planted(loadMachine('rv32'), 'bne', 'bgeu'), text);
  expect(subject.stop).toBe('limit');
  // The last branch is fetched after one instruction, 49 turns of five cycles and two more instructions.
  const fetched = 1 + 49 * 5 + 3;
  expect(divergence!.cycle).toBeGreaterThan(fetched);
  expect(divergence!.cycle).toBeLessThanOrEqual(fetched + 8);
});
