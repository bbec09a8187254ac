// The assembler and its file formats, against GNU's tools and QEMU.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { writeBinary } from '../../runtime/toolchain/program/flat-contents.js';
import { writeHex } from '../../runtime/toolchain/program/intel-hex.js';
import { assembled } from '../assembly/machines.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { loadMachine } from '../support/machines.js';

const path = fileScratch();
const [as, ld, objcopy, objdump] = ['as', 'ld', 'objcopy', 'objdump'].map((tool) =>
  debianTool(`riscv64-unknown-elf-${tool}`, 'binutils-riscv64-unknown-elf'),
);
const rv32 = loadMachine('rv32');
const SOURCES = packagePath('test/assembly/gnu');

test.each(readdirSync(SOURCES))('%s gives the bytes that GNU as and ld give', (name) => {
  const { segments } = assembled(rv32, readFileSync(`${SOURCES}/${name}`, 'utf8'));
  const starts = segments.map(({ section, address }) => `--section-start=${section}=${address.toString(16)}`);
  as(['-march=rv32im', '-mno-relax', `${SOURCES}/${name}`, '-o', path('gnu.o')]);
  ld(['-melf32lriscv', '--no-relax', ...starts, path('gnu.o'), '-o', path('gnu.elf')]);
  for (const { section, bytes } of segments) {
    objcopy(['-Obinary', `-j${section}`, path('gnu.elf'), path('gnu.bin')]);
    // GNU as also pads the end of a section to its alignment.
    expect([...bytes], section).toEqual([...readFileSync(path('gnu.bin')).subarray(0, bytes.length)]);
  }
  expect(segments.length).toBeGreaterThan(0);
});

test('objdump and objcopy read what is written', () => {
  const program = assembled(rv32, '.text 0x1fff8\n_start: addi a0, a0, 1\nj _start\n.fill 40, 1, 7\n.data\n.word 5');
  writeFileSync(path('a.elf'), writeElf(rv32, program));
  writeFileSync(path('a.hex'), writeHex(rv32, program));
  expect(objdump(['-d', path('a.elf')]).toString()).toMatch(/0001fff8 <_start>:\n.*add.*a0,a0,1\n.*j\s+1fff8 <_start>/);
  for (const input of [[path('a.elf')], ['-Iihex', path('a.hex')]]) {
    objcopy(['-Obinary', ...input, path('a.bin')]);
    expect(new Uint8Array(readFileSync(path('a.bin')))).toEqual(writeBinary(rv32, program));
  }
});

describe.each([
  {
    machine: rv32,
    gcc: debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf'),
    flags: ['-march=rv32imac', '-mabi=ilp32'],
    qemu: debianTool('qemu-riscv32', 'qemu-user'),
    start:
      '_start: call main\nli a7, 93\necall\n.globl put\nput: mv a2, a1\nmv a1, a0\nli a0, 1\nli a7, 64\necall\nret',
  },
  {
    machine: loadMachine('mips32', { parameters: { endian: 'big' } }),
    gcc: debianTool('mips-linux-gnu-gcc', 'gcc-mips-linux-gnu'),
    flags: [],
    qemu: debianTool('qemu-mips', 'qemu-user'),
    start: `__start: addiu $sp, $sp, -32\nla $t9, main\njalr $t9\nmove $a0, $v0\nli $v0, 4001\nsyscall
            .globl put\nput: move $a2, $a1\nmove $a1, $a0\nli $a0, 1\nli $v0, 4004\nsyscall\njr $ra`,
  },
])('what gcc -S writes for $machine.spec.name', ({ machine, gcc, flags, qemu, start }) => {
  const main = `void put(const char *, int); int step(int); int shared; static char line[8];
    int main(void) { for (int i = 0; i < 7; i++) line[i] = step(i); line[7] = shared; put(line, 8); put("done", 4); return 0; }`;
  const step = `int shared; static int calls = 1;
    int step(int n) { shared = '0' + ++calls; switch (n) { case 0: return 'a' + calls; case 1: return 'z' - calls;
      case 2: return '0' + calls * 2; case 3: return "uvwxyz"[calls]; case 4: return shared; case 5: return 'A' + calls; } return '.'; }`;

  test.each(['-O0', '-O2'])('with %s links and runs in QEMU', (level) => {
    const compile = (source: string) =>
      gcc([...flags, level, '-g', '-fcommon', '-S', '-xc', '-', '-o-'], source).toString();
    const sources = [start, compile(main), compile(step)].map((text, index) => ({ file: `${index}.s`, text }));
    writeFileSync(path('c.elf'), writeElf(machine, assemble(machine, sources)));
    chmodSync(path('c.elf'), 0o755);
    expect(qemu([path('c.elf')]).toString()).toBe('cw8z6H.8done');
  });
});
