import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { loadMachine } from '../../api/load-machine.js';
import { cyclesmith } from '../support/cli.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { requireTool } from '../support/external.js';
import { SMALL_LIBRARY, tortureSample, zlibSources } from '../support/gnu-sources.js';
import { runEverywhere } from '../support/run.js';

const rv32 = loadMachine('rv32');
const scratch = fileScratch();
const gcc = (args: string[], input?: string) => {
  requireTool('/usr/lib/picolibc/riscv64-unknown-elf', 'picolibc-riscv64-unknown-elf');
  const target = ['-march=rv32imac', '-mabi=ilp32', '--specs=picolibc.specs', '-O2', '-w'];
  return debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf')([...target, ...args], input).toString();
};

it('writes ELF that QEMU runs and objdump reads', () => {
  const file = scratch('hello.elf');
  expect(cyclesmith(['asm', 'rv32', 'examples/rv32/hello.s', '-o', file]).status).toBe(0);
  chmodSync(file, 0o755);
  expect(debianTool('qemu-riscv32', 'qemu-user')([file]).toString()).toBe('Hello from RV32\n');
  const objdump = debianTool('riscv64-unknown-elf-objdump', 'binutils-riscv64-unknown-elf');
  expect(objdump(['-d', file]).toString()).toMatch(/00010000 <_start>:\n.*00100513\s+li\s+a0,1/);
});

const COMPRESS = `
  #include <stdio.h>
  #include "zlib.h"
  static unsigned char plain[1 << 20], packed[1 << 20];
  int main(void) {
    uLongf size = sizeof packed;
    size_t length = fread(plain, 1, sizeof plain, fopen("plain", "rb"));
    FILE *out = fopen("packed", "wb");
    return compress2(packed, &size, plain, length, 9) || fwrite(packed, 1, size, out) != size || fclose(out);
  }`;

it('compresses with zlib to the same bytes as the host', () => {
  const all = zlibSources(scratch());
  const sources = [...all.filter((file) => !file.includes('gz', dirname(file).length)), `-I${dirname(all[0])}`];
  const memory = ['__flash=0x80000000', '__flash_size=0x400000', '__ram=0x80400000', '__ram_size=0x1000000'];
  const board = ['--oslib=semihost', '--crt0=semihost', ...memory.map((symbol) => `-Wl,--defsym=${symbol}`)];
  gcc([...board, ...sources, '-o', scratch('guest'), '-xc', '-'], COMPRESS);
  debianTool('gcc', 'gcc')(['-O1', '-w', ...sources, '-o', scratch('host'), '-xc', '-'], COMPRESS);
  writeFileSync(scratch('plain'), Buffer.concat(all.map((file) => readFileSync(file))));

  expect(cyclesmith(['run', 'rv32', 'guest'], { cwd: scratch() })).toMatchObject({ status: 0, stderr: '' });
  const packed = readFileSync(scratch('packed'));
  debianTool('env', 'coreutils')(['-C', scratch(), './host']);
  expect(packed.length).toBeGreaterThan(50_000);
  expect(packed.equals(readFileSync(scratch('packed')))).toBe(true);
});

describe("GCC's torture programs", () => {
  const START = '.globl _start, exit; _start: call main; exit: li a7, 93; ecall';

  it('assemble from gcc -S, and run unless they need more of a library', () => {
    const library = gcc(
      ['-S', '-o-', '-ffreestanding', '-fno-tree-loop-distribute-patterns', '-xc', '-'],
      SMALL_LIBRARY,
    );
    const support = [
      { file: 'start.s', text: START },
      { file: 'library.s', text: library.replaceAll('.globl', '.weak') },
    ];
    const files = tortureSample(scratch());
    expect(files).toHaveLength(200);
    let ran = 0;
    for (const file of files) {
      const program = { file: `${file}.s`, text: gcc(['-S', '-o-', file]) };
      const image = assemble(rv32, [...support, program], { allowUndefined: true });
      if (image.undefinedSymbols.length > 0) continue;
      expect(runEverywhere(rv32, image).report, file).toMatchObject({ stop: 'exit', exitCode: 0 });
      ran++;
    }
    expect(ran).toBeGreaterThan(150);
  }, 600_000);
});
