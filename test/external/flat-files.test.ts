import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadMachine, loadProgram } from '../../api/index.js';
import { writeReadmemh } from '../../runtime/toolchain/program/readmemh.js';
import { writeSRecords } from '../../runtime/toolchain/program/s-records.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { imageOf, runEverywhere, runOn } from '../support/run.js';

const path = fileScratch();
const gcc = debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf');
const riscvObjcopy = debianTool('riscv64-unknown-elf-objcopy', 'binutils-riscv64-unknown-elf');
const mipsObjcopy = debianTool('mips-linux-gnu-objcopy', 'binutils-mips-linux-gnu');
const [iverilog, vvp] = ['iverilog', 'vvp'].map((command) => debianTool(command, 'iverilog'));
const rv32 = loadMachine('rv32');
const bigMips = loadMachine('mips32', { parameters: { endian: 'big' } });

const load = (machine, file, options = {}) => loadProgram(machine, file, readFileSync(path(file)), options);
const contents = ({ segments }) => segments.map(({ address, bytes }) => [address, [...bytes]]);
const withoutHeading = (text) => text.trim().split(/\r?\n/).slice(1);

describe.each([
  ['little', rv32, riscvObjcopy],
  ['big', bigMips, mipsObjcopy],
])('%s-endian files are those of objcopy', (_, machine, objcopy) => {
  const copy = (address, ...options) => {
    const data = `.data ${address}\n.ascii "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKL"`;
    const program = imageOf(machine, `.text 0x100\n_start: .word 0x01020304, 5, 6, 7\n${data}`);
    writeFileSync(path('a.elf'), writeElf(machine, program));
    objcopy([...options, path('a.elf'), path('theirs')]);
    expect(contents(load(machine, 'theirs'))).toEqual(contents(program));
    return { program, theirs: readFileSync(path('theirs'), 'utf8') };
  };

  test.each([0x1000, 0xfff0, 0x8000_0000])('as S-records with data at %i', (address) => {
    const { program, theirs } = copy(address, '-Osrec');
    expect(withoutHeading(writeSRecords(machine, program))).toEqual(withoutHeading(theirs));
  });

  test.each([1, 2, 4, 8, 16])('for $readmemh with words of %i bytes', (wordBytes) => {
    const { program, theirs } = copy(0x1000, '-Overilog', `--verilog-data-width=${wordBytes}`);
    const ours = withoutHeading(writeReadmemh(machine, program, undefined, { wordBytes }));
    expect(ours.join(' ').split(' ')).toEqual(theirs.trim().split(/\s+/));
  });
});

describe('Icarus Verilog', () => {
  /** Reads `in.mem` into 16 words, prints them, and writes them to `out.mem`. */
  function simulate(text) {
    writeFileSync(path('in.mem'), text);
    writeFileSync(
      path('bench.v'),
      `module bench; reg [31:0] ram [0:15]; integer i;
         initial begin
           $readmemh("${path('in.mem')}", ram);
           for (i = 0; i < 16; i = i + 1) $display("%h", ram[i]);
           $writememh("${path('out.mem')}", ram);
         end
       endmodule`,
    );
    iverilog(['-o', path('bench'), path('bench.v')]);
    const printed = vvp([path('bench')]).toString();
    return printed.trim().split('\n');
  }

  test('reads our words, zeroed data included, and we run what it writes', () => {
    const source = '_start: li a0, 5\nli a7, 93\necall\n.data 0x10011\n.byte 1, 2\n.bss 0x10018\n.space 4';
    const words = simulate(writeReadmemh(rv32, imageOf(rv32, source), undefined, { wordBytes: 4, base: 0x10000 }));
    expect(words.slice(0, 8).join(' ')).toBe('00500513 05d00893 00000073 xxxxxxxx 00020100 xxxxxxxx 00000000 xxxxxxxx');
    expect(runOn(rv32, load(rv32, 'out.mem', { base: 0x10000 })).report.exitCode).toBe(5);
  });

  test('and we find the same words in an untidy file', () => {
    const words = simulate('// head\r\n1 dead_BEEF\t/* a\n@9 b */ 0102//c\n@c 7 8\f@1\nABCDE @0f ffffffff');
    const ours = Array(16).fill('xxxxxxxx');
    for (const { address, bytes } of load(rv32, 'in.mem').segments) {
      for (let at = 0; at < bytes.length; at += 4)
        ours[(address + at) / 4] = Buffer.from(bytes).readUInt32LE(at).toString(16).padStart(8, '0');
    }
    expect(ours).toEqual(words);
  });
});

describe('copies of a picolibc program get a stack', () => {
  const SOURCE = `#include <stdio.h>
    #include <stdlib.h>
    int data = 5, zeros[2000];
    int main(void) { int *heap = malloc(9000); heap[2000] = data; printf("%d\\n", heap[2000] + zeros[1999]); exit(6); }`;
  const copy = (options, ...linkerOptions) => {
    const target = ['-march=rv32imac', '-mabi=ilp32', '--specs=picolibc.specs', '--oslib=semihost'];
    gcc([...target, ...linkerOptions, '-xc', '-', '-o', path('c.elf')], SOURCE);
    riscvObjcopy([...options.split(' '), path('c.elf'), path('copy')]);
  };
  const expectToRun = (options) => {
    const { output, report } = runEverywhere(rv32, load(rv32, 'copy', options), { maxCycles: 1e6 });
    expect([output, report.exitCode]).toEqual(['5\n', 6]);
  };

  test.each(['--strip-all', '-Oihex', '-Osrec', '-Overilog', '-Overilog --verilog-data-width=4', '-Obinary'])(
    'after objcopy %s',
    (options) => {
      copy(options);
      expectToRun(options === '-Obinary' ? { load: 0x1000_0000 } : {});
    },
  );

  test('with RAM elsewhere, from its segments or from the symbols that the user gives', () => {
    const elsewhere = '-Wl,--defsym=__ram=0x30000000,--defsym=__ram_size=0x100000';
    copy('--strip-all', elsewhere);
    expectToRun({});
    copy('-Oihex', elsewhere);
    expectToRun({ assembler: { defines: { __data_start: 0x3000_0000, __stack: 0x3010_0000 } } });
  });
});
