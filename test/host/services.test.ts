import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { MemoryIo } from '../../runtime/host/io.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { NodeFiles } from '../../runtime/node/files.js';
import { Simulator, type SimulatorOptions } from '../../runtime/engines/simulator/simulator.js';
import { scratchFolder } from '../support/cli.js';
import { loadMachine, machineFromXml } from '../support/machines.js';

const rv32 = loadMachine('rv32');

function start(machine: Machine, text: string, options: SimulatorOptions) {
  const simulator = new Simulator(machine, assemble(machine, [{ file: 'test.s', text }]), options);
  onTestFinished(() => simulator.dispose());
  return simulator;
}

/** Runs on both engines, each in a folder of its own. */
function run(machine: Machine, text: string, input = '', options: SimulatorOptions = {}) {
  const [reference, compiled] = (['interp', 'compiled'] as const).map((engine) => {
    const folder = scratchFolder();
    const io = new MemoryIo(input, new NodeFiles([folder]));
    const simulator = start(machine, text, { ...options, engine, translate: 'first', io });
    simulator.run(100_000);
    const report = { ...simulator.report(), engine: undefined };
    return { folder, seen: { report, status: report.exitCode, output: io.text(), warnings: io.warnings } };
  });
  expect(compiled.seen).toEqual(reference.seen);
  return { ...reference.seen, folder: reference.folder };
}

const MACROS = `
  .macro sys number; li a7, \\number; ecall; .endm
  .macro show; sys 1; li a0, ' '; sys 11; .endm
  .text
  _start:`;
const ecalls = (body: string, data = '') => `${MACROS}\n${body}\n sys 10\n .data\n${data}\nbuffer: .space 64`;

describe('RARS', () => {
  test('prints and reads', () => {
    const body = `
      sys 5; show
      li a0, -2; sys 36; sys 34; li a0, 5; sys 35
      la a0, buffer; li a1, 64; sys 8; sys 4
      sys 12; show; sys 12; show`;
    const { output, status } = run(rv32, ecalls(body), '-17\nline\nA');
    expect(output).toBe(`-17 42949672940xfffffffe${'101'.padStart(32, '0')}line\n65 -1 `);
    expect(status).toBe(0);
  });

  test('writes, appends to and seeks in a file', () => {
    const body = `
      la a0, name; li a1, 0; sys 1024; show
      .irp flags, 1, 9
      la a0, name; li a1, \\flags; sys 1024; mv s0, a0
      la a1, name; li a2, 3; sys 64; mv a0, s0; sys 57
      .endr
      la a0, name; li a1, 0; sys 1024; li a1, -1; li a2, 2; sys 62; show`;
    const { output, folder } = run(rv32, ecalls(body, 'name: .asciz "abc"'));
    expect(output).toBe('-1 5 ');
    expect(readFileSync(join(folder, 'abc'), 'utf8')).toBe('abcabc');
  });

  test('time and random numbers repeat, and sleep moves the clock', () => {
    const body =
      'sys 30; mv s0, a0; li a0, 250; sys 32; sys 30; sub a0, a0, s0; show\n.rept 40; li a1, 3; sys 42; show; .endr';
    const [slept, ...numbers] = run(rv32, ecalls(body)).output.trim().split(' ');
    expect(slept).toBe('250');
    expect(new Set(numbers)).toEqual(new Set(['0', '1', '2']));
  });
});

describe('a process', () => {
  test('starts with its arguments and environment on an aligned stack', () => {
    const body = 'andi a0, sp, 15; show; lw a0, (sp); show; .irp at, 4, 8, 16; lw a0, \\at(sp); sys 4; .endr';
    const options = { programName: 'name,', args: ['argument,'], environment: ['A=b'] };
    expect(run(rv32, ecalls(body), '', options).output).toBe('0 2 name,argument,A=b');
  });

  test('has 8 MiB of stack, and nothing at address 0', () => {
    const store = (address: string) => run(rv32, ecalls(`${address}; sw zero, (t0)`)).report.stop;
    expect(store('li t0, 0x7ff000; sub t0, sp, t0')).toBe('exit');
    expect(store('li t0, 0x801000; sub t0, sp, t0')).toBe('fault');
    expect(store('li t0, 0')).toBe('fault');
  });

  test('cannot have more than 2 GiB', () => {
    const mmap = (size: number) =>
      `li a0, 0; li a1, ${size}; li a2, 3; li a3, 0x22; li a4, -1; li a5, 0; sys 222; show`;
    expect(run(rv32, ecalls(`${mmap(2 ** 31)}; li a0, 0x7fff0000; sys 9; show`)).output).toBe('-12 -1 ');
  });

  test('cannot map past the top of its stack, and keeps its stack when it tries', () => {
    const fixed = 'li a0, 0x7fff8000; li a1, 0x10000; li a2, 3; li a3, 0x32; li a4, -1; li a5, 0; sys 222; show';
    expect(run(rv32, ecalls(`li t0, 7; sw t0, -4(sp); ${fixed}; lw a0, -4(sp); show`)).output).toBe('-12 7 ');
  });

  test('cannot change the protection of what is not mapped', () => {
    const ENOMEM = 12;
    expect(run(rv32, ecalls('li a0, 0x40000000; li a1, 4096; li a2, 3; sys 226; show')).output).toBe(`-${ENOMEM} `);
  });

  test('is told that a call is unknown each time, and the user once', () => {
    const { output, warnings } = run(rv32, ecalls('sys 777; show; sys 777; show'));
    expect(output).toBe('-38 -38 ');
    expect(warnings).toEqual(['unknown host call: ecall 777']);
  });

  test('runs code that a read has overwritten', () => {
    // "3Ue@" is `sra a0, a0, t1`.
    const text = `${MACROS}
      li t1, 2; li a0, 40; jal patched; show
      li a0, 0; la a1, patched; li a2, 4; sys 63
      li a0, 40; jal patched; show; sys 10
      .section .ram, "awx"
      patched: nop; ret`;
    expect(run(rv32, text, '3Ue@').output).toBe('40 10 ');
  });

  test('a snapshot holds input that was read ahead, and file positions', () => {
    const body = 'sys 12; la a0, name; li a1, 0; sys 1024; la a1, buffer; li a2, 2; sys 63';
    const files = new NodeFiles([scratchFolder({ data: '0123' })]);
    const first = start(rv32, ecalls(body, 'name: .asciz "data"'), { io: new MemoryIo('ab', files) });
    first.run();
    const io = new MemoryIo('', files);
    const second = start(rv32, ecalls('sys 12; sys 11; li a0, 3; la a1, buffer; li a2, 9; sys 63; mv a0, a1; sys 4'), {
      io,
    });
    second.host.restore(JSON.parse(JSON.stringify(first.host.save())));
    second.run();
    expect(io.text()).toBe('b23');
  });
});

describe('tohost', () => {
  const program = (body: string) => `
    _start: la s0, tohost; la s1, fromhost
    ${body}
    1: j 1b
    .data
    .align 3
    tohost: .word 0, 0
    fromhost: .word 0, 0
    block: .word 64, 0, 1, 0, text, 0, 3, 0
    text: .ascii "hey"`;
  const store = (offset: number, value: number | string) => `li t0, ${value}; sw t0, ${offset}(s0)\n`;
  const WRITE = 0x0101_0000;

  test.each([
    ['one store', store(0, 7), 3],
    ['low half first', store(0, 1) + store(4, 0), 0],
    ['high half first', store(4, 0) + store(0, 11), 5],
    ['a test number that would wrap to 0', store(0, 513), 255],
  ])('exits by %s', (_, body, status) => {
    expect(run(rv32, program(body)).status).toBe(status);
  });

  test('an odd character in the low half is not an exit', () => {
    const body = store(0, "'a'") + store(4, WRITE) + store(4, WRITE) + store(0, "'c'") + store(0, 1);
    expect(run(rv32, program(body))).toMatchObject({ output: 'ac', status: 0 });
  });

  test('answers a system call in its block and in fromhost', () => {
    const body =
      'la s2, block; sw s2, (s0); 2: lw t0, (s1); beqz t0, 2b; lw t0, (s2); slli t0, t0, 1; ori t0, t0, 1; sw t0, (s0)';
    expect(run(rv32, program(body))).toMatchObject({ output: 'hey', status: 3 });
  });
});

test('a memory of 16-bit words holds one byte of text in each', () => {
  const machine = machineFromXml(`
    <machine name="words" format="1">
      <memory name="mem" unit="16" size="4096" endian="big"/>
      <registers name="r" count="4" type="s16"/>
      <operandKind name="REG" registers="r"/><operand name="rd" kind="REG"/>
      <operandKind name="IMM" type="s12"/><operand name="n" kind="IMM"/>
      <instruction mnemonic="set" syntax="rd, n" encoding="00 rd n"><code>%rd = %n</code></instruction>
      <instruction mnemonic="get" syntax="rd, n" encoding="01 rd n"><code>%rd = mem.s16[%n]</code></instruction>
      <instruction mnemonic="sys" syntax="n" encoding="1000 n"><code>r3 = %n; host(sys)</code></instruction>
      <instruction mnemonic="print" encoding="1111 1111 1111 1111"><code>host(print)</code></instruction>
      <host>
        <call name="print" service="printInteger" arguments="r0"/>
        <calls name="sys" number="r3" arguments="r0 r1 r2" result="r0"><services>exit=0 read=1 write=2</services></calls>
      </host>
    </machine>`);
  const lines = [
    'set r1, 100',
    'set r2, 2',
    'sys 1',
    'get r0, 101',
    'print',
    'set r0, 1',
    'sys 2',
    'set r0, 7',
    'sys 2',
    'print',
  ];
  expect(run(machine, [...lines, 'set r0, 5', 'sys 0'].join('\n'), 'ABC')).toMatchObject({
    output: '66AB-9',
    status: 5,
  });
});

test("the C62x's debugger protocol opens, writes, seeks and reads", () => {
  const request = (command: number, parameters: number[], data = '') =>
    [
      data.length,
      0,
      0,
      0,
      command,
      ...[...parameters, ...Array(8).fill(0)].slice(0, 8),
      ...Buffer.from(data),
    ] as number[];
  const machine = loadMachine('c62x');
  const io = new MemoryIo('', new NodeFiles([scratchFolder()]));
  const simulator = start(machine, '_start: nop\nC$$IO$$: nop\n b .s1 _start\n nop 5\n.data\n_CIOBUF_: .space 64', {
    io,
  });
  const buffer = simulator.image.symbols.find(({ name }) => name === '_CIOBUF_')!.address;
  const ask = (bytes: number[]) => {
    const memory = simulator.memory();
    memory.write(buffer, Uint8Array.from(bytes));
    simulator.run(8);
    const data = Buffer.from(memory.read(buffer + 12, memory.view.getUint32(buffer, true))).toString();
    return [memory.view.getInt16(buffer + 4, true), data];
  };
  expect(ask(request(0xf0, [9, 0, 0, 0], 'file\0'))).toEqual([-1, '']);
  expect(ask(request(0xf0, [9, 0, 0x02, 0x06], 'file\0'))).toEqual([9, '']);
  expect(ask(request(0xf3, [9, 0, 5, 0], 'hello'))).toEqual([5, '']);
  expect(ask(request(0xf4, [9, 0, 0xfd, 0xff, 0xff, 0xff, 2, 0]))).toEqual([2, '']);
  expect(ask(request(0xf2, [9, 0, 20, 0]))).toEqual([3, 'llo']);
  expect(ask(request(0xf2, [9, 0, 20, 0]))).toEqual([0, '']);
  expect(ask(request(0xf7, [], 'file\0other\0'))).toEqual([0, '']);
  expect(ask(request(0xf5, [], 'file\0'))).toEqual([-1, '']);
  expect(ask(request(0xf3, [1, 0, 2, 0], 'hi'))).toEqual([2, '']);
  expect(io.text()).toBe('hi');
});

describe('Linux', () => {
  const PIPE = 'la a0, buffer; li a1, 0; sys 59';

  test('a snapshot holds what is in a pipe, and a store to a mapped file reaches it at the exit', () => {
    const body = `
      ${PIPE}; li a0, 4; la a1, name; li a2, 3; sys 64
      li a0, -100; la a1, name; li a2, 2; sys 56
      mv a4, a0; li a0, 0; li a1, 4096; li a2, 3; li a3, 1; li a5, 0; sys 222; mv s0, a0
      saved: li a0, 3; mv a1, s0; li a2, 9; sys 63; show`;
    const folder = scratchFolder({ new: 'old text' });
    const io = new MemoryIo('', new NodeFiles([folder]));
    const [first, second] = [0, 1].map(() => start(rv32, ecalls(body, 'name: .asciz "new"'), { io }));
    first.setBreakpoint(first.image.symbols.find(({ name }) => name === 'saved')!.address);
    expect(first.run()).toBe('break');
    second.restore(JSON.parse(JSON.stringify(first.save())));
    expect([second.run(), io.text(), readFileSync(join(folder, 'new'), 'utf8')]).toEqual(['exit', '3 ', 'new text']);
  });

  test('a wait that nobody could end fails with EDEADLK, and a pipe with no reader gives SIGPIPE', () => {
    const body = `${PIPE}; li a0, 3; la a1, buffer; li a2, 1; sys 63; show; li a0, 3; sys 57; li a0, 4; sys 64`;
    expect(run(rv32, ecalls(body))).toMatchObject({
      output: '-35 ',
      status: 141,
      warnings: [expect.stringMatching(/EDEADLK/)],
    });
  });
});
