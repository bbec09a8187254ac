import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { cyclesmith } from '../support/cli.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { runGdb, serveGdb } from '../support/gdb.js';

const scratch = fileScratch();
const SOURCE = 'test/external/gdb/factorial.c';
const PICOLIBC = ['-march=rv32imac', '-mabi=ilp32', '--specs=picolibc.specs', '--oslib=semihost', '--crt0=hosted'];

describe.each([
  ['rv32', 'rv32', 'riscv64-unknown-elf', PICOLIBC],
  ['little-endian mips32', 'mips32', 'mipsel-linux-gnu', ['-static']],
  ['big-endian mips32', 'mips32', 'mips-linux-gnu', ['-static']],
])('GDB on %s', (_, machine, triple, flags) => {
  const [plain, optimised, reportFile] = ['O0', 'O2', 'json'].map((suffix) => scratch(`${triple}.${suffix}`));
  const report = () => ({ ...JSON.parse(readFileSync(reportFile, 'utf8')), engine: undefined });
  beforeAll(() => {
    const gcc = debianTool(`${triple}-gcc`, `gcc-${triple}`);
    gcc([...flags, '-g', '-O0', SOURCE, '-o', plain]);
    gcc([...flags, '-g', '-O2', SOURCE, '-o', optimised]);
  });

  async function debug(program, commands, meanwhile = async () => undefined, target = 'remote') {
    const { address, heard, status } = await serveGdb([machine, program, '--report', reportFile]);
    const gdb = await runGdb(program, [`target ${target} ${address}`, ...commands], (child) => meanwhile(child, heard));
    return { status: await status, gdb, output: heard.text };
  }

  const inOrder = (...parts) => new RegExp(parts.map((part) => part.source).join('[^]*'));

  it('breaks, steps, prints, gives a backtrace and watches, and the report is that of a plain run', async () => {
    const { status, gdb, output } = await debug(plain, [
      ...['break factorial if n == 2', 'continue', 'backtrace', 'print table', 'delete', 'step', 'step', 'finish'],
      ...['watch total', 'continue', 'continue', 'delete', 'rwatch ratio', 'continue', 'delete', 'next', 'continue'],
    ]);
    expect(gdb).toMatch(
      inOrder(
        /Breakpoint 1, factorial \(n=2\)/,
        /#1 .* factorial \(n=3\).*\n#2 .* factorial \(n=4\).*\n#3 .* factorial \(n=5\).*\n#4 .* main \(\)/,
        /\$1 = \{35, 36, 42, 125\}/,
        /factorial \(n=1\)/,
        /Value returned is \$2 = 1/,
        /Hardware watchpoint 2: total/,
        /Old value = 0\nNew value = 120\n.*\n\d+\s+total \+= table\[0\]/,
        /Old value = 120\nNew value = 155/,
        /Value = 1\.5/,
        /exited with code 0233/,
      ),
    );
    expect(gdb).not.toMatch(/warning|error|SIGTRAP/i);
    expect([status, output]).toEqual([155, expect.stringContaining('total 155, 232\n')]);
    const watched = report();
    cyclesmith(['run', machine, plain, '--report', reportFile]);
    expect(watched).toEqual(report());
  });

  it('writes memory, with bytes that need escapes, and registers, and calls a function', async () => {
    const { status, gdb } = await debug(plain, [
      ...['break main', 'continue', 'set var table[0] = 0x7d2a2423', 'print/x table[0]', 'set var table[0] = 1'],
      ...['print factorial(6)', 'break factorial', 'continue', 'delete', 'return 9', 'continue'],
    ]);
    expect(gdb).toMatch(inOrder(/\$1 = 0x7d2a2423/, /\$2 = 720/, /exited with code 012/));
    expect(status).toBe(10);
  });

  it('steps and watches optimised code, and detaches', async () => {
    const commands = [
      'break main',
      'continue',
      'watch total',
      'continue',
      'continue',
      'stepi 5',
      'monitor cycles',
      'detach',
    ];
    const { status, gdb } = await debug(optimised, commands);
    expect(gdb).toMatch(inOrder(/New value = 120/, /New value = 155/, /detached/));
    // GDB prints the monitor's answer on standard error, so it has no fixed place among the rest.
    expect(gdb).toMatch(/^\d+$/m);
    expect(status).toBe(155);
  });

  it('interrupts an endless loop', async () => {
    const commands = [
      'break main',
      'continue',
      'set var spinning = 1',
      'continue',
      'stepi 3',
      'set var spinning = 0',
      'continue',
    ];
    const { status, gdb } = await debug(optimised, commands, async (child, ours) => {
      await ours.until(/spinning/);
      child.kill('SIGINT');
    });
    expect(gdb).toMatch(inOrder(/received signal SIGINT/, /main \(\)/, /exited with code 0233/));
    expect(status).toBe(155);
  });

  it('stops at a fault, at the instruction that made it', async () => {
    const { status, gdb } = await debug(plain, [
      'break main',
      'continue',
      'set var result = 0',
      'continue',
      'continue',
    ]);
    expect(gdb).toMatch(inOrder(/received signal SIGSEGV/, /\*result = total;/, /terminated with signal SIGSEGV/));
    expect(status).toBe(125);
  });

  it('runs, kills and runs again under extended-remote, and the report is that of the last run', async () => {
    const commands = [
      ...['break factorial', 'run', 'set var table[0] = 1', 'kill', 'run', 'print table[0]', 'delete', 'continue'],
      ...['set remote exec-file /bin/true', 'run', `set remote exec-file ${plain}`, 'run'],
    ];
    const { status, gdb, output } = await debug(plain, commands, undefined, 'extended-remote');
    expect(gdb).toMatch(inOrder(/\(n=5\)/, /killed/, /\(n=5\)/, /\$1 = 35/, /code 0233/, /code 0233/));
    expect(output).toMatch(inOrder(/total 155/, /not \/bin\/true/, /total 155/));
    expect(status).toBe(155);
    const last = report();
    cyclesmith(['run', machine, plain, '--report', reportFile]);
    expect(last).toEqual(report());
  });

  it('resets and loads as an IDE does', async () => {
    const restart = [
      'monitor reset halt',
      'maintenance flush register-cache',
      'tbreak main',
      'continue',
      'print total',
    ];
    const commands = [
      ...['monitor halt', 'monitor reset halt', 'load', 'watch total', 'continue', 'delete', 'print total'],
      ...[...restart, 'next', 'load', 'monitor reset', ...restart, 'continue'],
    ];
    const { status, gdb } = await debug(plain, commands, undefined, 'extended-remote');
    expect(gdb).toMatch(inOrder(/Start address/, /\$1 = 120/, /\$2 = 0/, /Start address/, /\$3 = 0/, /code 0233/));
    expect(gdb).not.toMatch(/monitor cycles|failed|cannot/i);
    expect(status).toBe(155);
  });
});

it('GDB reads and writes the CSRs of rv32', async () => {
  const gcc = debianTool('riscv64-unknown-elf-gcc', 'gcc-riscv64-unknown-elf');
  gcc([...PICOLIBC, '-g', SOURCE, '-o', scratch('csr')]);
  const { address } = await serveGdb(['rv32', scratch('csr')]);
  const commands = ['break main', 'continue', 'print/x $misa', 'print $mhartid', 'print $mcycle > $minstret'];
  const writes = ['set $minstret = 50', 'stepi', 'print $instret', 'info registers csr'];
  const gdb = await runGdb(scratch('csr'), [`target remote ${address}`, ...commands, ...writes]);
  expect(gdb).toMatch(/\$1 = 0x40001105\n\$2 = 0\n\$3 = 1\n[^]*\$4 = 51\n[^]*RV32ACIM/);
});
