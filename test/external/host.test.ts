// The same programs run here and in QEMU or SPIM, and must print the same.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { TARGETS as BENCH } from '../../scripts/bench/targets.js';
import { TARGETS } from '../../scripts/conformance/corpus.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { requireTool } from '../support/external.js';
import { buildNewlib } from '../support/newlib.js';

const scratch = fileScratch();
const source = (name: string) => packagePath('test/external/host', name);
const riscvGcc = debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf');
const ARGS = ['one', '', 'twö words'];

/** Runs in an empty folder, with input from a pipe. */
function outcome(command: string[], input = 'some input\n') {
  const cwd = scratchFolder();
  const words = ['-c', 'ulimit -c 0; umask 022; printf %s "$0" | "$@"', input, ...command];
  const { status, stdout, stderr } = spawnSync('sh', words, { cwd, encoding: 'utf8', timeout: 100_000 });
  return { status, stdout, stderr, files: readdirSync(cwd) };
}

const ours = (args: string[], input?: string) => outcome([process.execPath, CLI, 'run', ...args], input);

describe.each(['mipsel', 'mips'])('glibc on %s', (target) => {
  const build = () => {
    const gcc = debianTool(`${target}-linux-gnu-gcc`, `gcc-${target}-linux-gnu`);
    gcc(['-O1', '-w', '-static', source('glibc.c'), '-o', scratch(target)]);
    return [requireTool(`qemu-${target}`, 'qemu-user'), scratch(target)];
  };

  test('calls answer as in QEMU, and an unknown one is named once', () => {
    const expected = outcome([...build(), ...ARGS]);
    expect(expected.status).toBe(3);
    const stderr = 'cyclesmith: warning: unknown host call: syscall 4999\n';
    expect(ours(['mips32', scratch(target), '--', ...ARGS])).toEqual({ ...expected, stderr });
  });

  test.each([
    ['files.c', 'gcc', 3],
    ['filesystem.cc', 'g++', 0],
  ])('%s does what it does in QEMU, also under compare', (name, compiler, status) => {
    const build = debianTool(`${target}-linux-gnu-${compiler}`, `${compiler}-${target}-linux-gnu`);
    build(['-w', '-static', source(name), '-o', scratch(name)]);
    const expected = outcome([requireTool(`qemu-${target}`, 'qemu-user'), scratch(name)]);
    expect(expected.status).toBe(status);
    expect(ours(['mips32', scratch(name)])).toEqual(expected);
    const compared = outcome([process.execPath, CLI, 'compare', 'mips32', scratch(name)]);
    expect(compared).toMatchObject({ status: 0, files: expected.files });
  });

  test('abort ends the run with the status that a shell shows', () => {
    expect(outcome([...build(), 'abort']).status).toBe(134);
    expect(ours(['mips32', scratch(target), '--', 'abort']).status).toBe(134);
  });
});

test('RV32 Linux calls answer as in QEMU', () => {
  riscvGcc(['-O1', '-w', source('linux-calls.c'), ...BENCH.rv32.flags, '-o', scratch('linux')]);
  const expected = outcome([requireTool('qemu-riscv32', 'qemu-user'), scratch('linux'), ...ARGS]);
  expect(expected.status).toBe(7);
  const stderr = 'cyclesmith: warning: unknown host call: ecall 999\n';
  expect(ours(['rv32', scratch('linux'), '--', ...ARGS])).toEqual({ ...expected, stderr });
});

// QEMU has neither newlib's calls nor its flag values, so the host's C library is the reference.
test('an RV32 program with newlib does what it does on the host', { timeout: 600_000 }, () => {
  const flags = ['-march=rv32imac', '-mabi=ilp32'];
  const newlib = buildNewlib('riscv64-unknown-elf', flags, scratch('newlib-build'));
  riscvGcc([...flags, ...newlib, source('newlib.c'), '-o', scratch('newlib')]);
  debianTool('cc', 'gcc')([source('newlib.c'), '-o', scratch('newlib-host')]);
  const expected = outcome([scratch('newlib-host'), ...ARGS]);
  expect(expected).toMatchObject({ status: 5, files: ['moved'] });
  expect(expected.stdout).not.toContain('something else');
  expect(ours(['rv32', scratch('newlib'), '--', ...ARGS])).toEqual(expected);
});

test('semihosting answers as in QEMU', () => {
  riscvGcc([...TARGETS.rv32.compile.slice(1), '-O1', '-w', source('semihosting.c'), '-o', scratch('semihosting')]);
  requireTool('qemu-system-riscv32', 'qemu-system-misc');
  const expected = outcome([...TARGETS.rv32.reference!, scratch('semihosting'), '-semihosting-config', 'arg=a,arg=bc']);
  expect(expected.status).toBe(42);
  // QEMU's semihosting console is its standard error.
  expect(ours(['rv32', scratch('semihosting'), '--', 'a', 'bc'])).toEqual({
    ...expected,
    stdout: expected.stderr,
    stderr: '',
  });
});

test("a bare-metal program runs with picolibc's own memory map, from ELF, HEX and raw binary", () => {
  const flags = [
    '-march=rv32imac',
    '-mabi=ilp32',
    '--specs=picolibc.specs',
    '--oslib=semihost',
    '--crt0=hosted',
    '-xc',
    '-',
  ];
  const program = '#include <stdio.h>\nint data = 5;\nint main(void) { printf("%d\\n", data); return data + 1; }';
  riscvGcc([...flags, '-o', scratch('default')], program);
  expect(ours(['rv32', scratch('default')])).toMatchObject({ status: 6, stdout: '5\n', stderr: '' });

  const objcopy = debianTool('riscv64-unknown-elf-objcopy', 'binutils-riscv64-unknown-elf');
  riscvGcc([...TARGETS.rv32.compile.slice(1), '-xc', '-', '-o', scratch('virt')], program);
  for (const format of ['ihex', 'binary']) objcopy(['-O', format, scratch('virt'), scratch(format)]);
  expect(ours(['rv32', scratch('ihex')])).toMatchObject({ status: 6, stdout: '5\n' });
  expect(ours(['rv32', scratch('binary'), '--load', '0x80000000'])).toMatchObject({ status: 6, stdout: '5\n' });
});

test("SPIM's calls print what SPIM prints", () => {
  const input = '  -42 apples\n4294967297\n2.7\n-1e-3\nabcdefg\nZ';
  const expected = outcome([requireTool('spim', 'spim'), '-quiet', '-file', source('spim-calls.s')], input);
  const stdout = expected.stdout.replace(/^[^]*Loaded: .*\n/, '');
  expect(stdout).toContain('0.00195312\n');
  expect(ours(['mips32', source('spim-calls.s')], input)).toEqual({ ...expected, stdout });
});
