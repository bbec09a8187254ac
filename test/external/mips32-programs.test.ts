import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { SMALL_LIBRARY, tortureSample, zlibSources } from '../support/gnu-sources.js';
import { runEverywhere, runOn } from '../support/run.js';
import { MIPS_TARGETS } from './mips32-tools.js';

const scratch = fileScratch();
const node = debianTool(process.execPath, 'nodejs');
const cyclesmith = (args: string[], input?: Uint8Array) => node(['bin/cyclesmith.js', ...args], input);

test.each([
  ['hanoi', '5\n'],
  ['sort', 'Ada\n5\n7\n-2\n2147483\n0\n-9\n'],
  ['newton', '2\n'],
  ['newton', '1234.5678\n'],
])('examples/mips32/%s.s prints what it prints in SPIM', (name, input) => {
  const file = `examples/mips32/${name}.s`;
  const withBanner = debianTool('spim', 'spim')(['-file', file], input).toString();
  const { output } = runEverywhere(MIPS_TARGETS[0].machine, readFileSync(file, 'utf8'), { input });
  expect(output).toBe(withBanner.replace(/^[^]*?Loaded: .*\n/, ''));
});

const LIBRARY = `${SMALL_LIBRARY}
  void exit(int status) { __asm__ volatile("move $4, %0; li $2, 4001; syscall" : : "r"(status)); for (;;); }`;
const START = '.globl __start; __start: addiu $sp, -16; la $t9, main; jalr $t9; move $a0, $v0; li $v0, 4001; syscall';

describe.each(MIPS_TARGETS)('$name', ({ name, endian, machine, gcc, qemu, objdump, undefinedSymbols }) => {
  test('QEMU runs our ELF files, and objdump reads them', () => {
    const source = `.globl __start; __start: li $a0, 1; la $a1, text; lw $a2, size; li $v0, 4004; syscall
      sw $zero, size; lw $a0, cleared; li $v0, 4001; syscall
      .data; size: .word 6; .rdata; text: .ascii "Hello\\n"; .bss; cleared: .space 4`;
    writeFileSync(scratch('hello.s'), source);
    cyclesmith(['asm', 'mips32', '--set', `endian=${endian}`, scratch('hello.s'), '-o', scratch(name)]);
    expect(qemu([scratch(name)]).toString()).toBe('Hello\n');
    expect(objdump(['-d', scratch(name)]).toString()).toMatch(/00400000 <__start>:\n.*24040001\s+li\s+a0,1/);
  });

  test('zlib compresses to the same bytes as on the host', () => {
    const sources = zlibSources(scratch());
    const args = ['-O2', '-w', '-static', ...sources, '-o'];
    if (!existsSync(scratch('gzip-host'))) debianTool('gcc', 'gcc')([...args, scratch('gzip-host')]);
    gcc([...args, scratch('gzip-guest')]);

    const plain = Buffer.concat(sources.map((file) => readFileSync(file)));
    const packed = cyclesmith(['run', 'mips32', scratch('gzip-guest')], plain);
    expect(packed.equals(debianTool(scratch('gzip-host'), 'gcc')([], plain))).toBe(true);
    expect(cyclesmith(['run', 'mips32', scratch('gzip-guest'), '--', '-d'], packed).equals(plain)).toBe(true);
  });

  describe("GCC's torture programs", () => {
    // Debian's GCC writes position-independent code unless told not to. Each byte order tries one kind.
    const flags = endian === 'little' ? [] : ['-fno-pic', '-mno-abicalls'];
    const compile = (args: string[], input?: string) =>
      gcc(['-O2', '-w', '-S', '-o-', ...flags, ...args], input).toString();

    test('what gcc -S writes for 200 of them assembles, and runs unless it needs more of a library', async () => {
      const library = compile(['-xc', '-ffreestanding', '-fno-tree-loop-distribute-patterns', '-'], LIBRARY);
      const files = tortureSample(scratch());
      expect(files).toHaveLength(200);

      let ran = 0;
      for (const file of files) {
        await setImmediate();
        const text = compile([file]);
        const missing = undefinedSymbols(text, scratch('program.o')).filter(
          (symbol) => !library.includes(`\n${symbol}:`),
        );
        const image = assemble(machine, [
          {
            file: 'start.s',
            text: [START, ...missing.map((symbol) => `.globl ${symbol}; ${symbol}: break`)].join('\n'),
          },
          { file: 'library.s', text: library.replaceAll('.globl', '.weak') },
          { file: `${file}.s`, text },
        ]);
        if (missing.length > 0) continue;
        expect(runOn(machine, image).report, file).toMatchObject({ stop: 'exit', exitCode: 0 });
        ran++;
      }
      expect(ran).toBeGreaterThan(150);
    }, 600_000);
  });
});
