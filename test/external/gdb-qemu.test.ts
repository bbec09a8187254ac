// The same GDB script runs against QEMU's stub and against ours, and must print the same.
import { spawn } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { TARGETS } from '../../scripts/bench/targets.js';
import { debianTool, fileScratch } from '../support/debian.js';
import { requireTool } from '../support/external.js';
import { listen, runGdb, serveGdb } from '../support/gdb.js';

const scratch = fileScratch();
const STOPS = ['ABORT', 'SIGNAL', 'DIVIDE', 'BREAK', 'STORE', 'ILLEGAL', 'OVERFLOW', 'MISALIGNED'];

/** GDB's lines on stops, frames and values, without the arguments and addresses that depend on where the stack lies. */
const essentials = (text: string) =>
  text.match(/^(?:Program \w+ .*|#\d+ +(?:0x\w+ in )?\S+|\$\d+ = .*)|exited with code \d+/gm);

/** QEMU's user mode would listen on every address, so it gets a socket file. */
async function inQemu(qemu: string, program: string, commands: string[]) {
  const socket = scratch('socket');
  rmSync(socket, { force: true });
  const words = ['-c', 'ulimit -c 0; exec "$@"', 'sh', requireTool(qemu, 'qemu-user'), '-g', socket, program];
  listen(spawn('sh', words));
  await expect.poll(() => existsSync(socket), { timeout: 60_000 }).toBe(true);
  return runGdb(program, [`target remote ${socket}`, ...commands]);
}

describe.each([
  ['qemu-riscv32', 'rv32', 'riscv64-unknown-elf', TARGETS.rv32.flags],
  ['qemu-mipsel', 'mips32', 'mipsel-linux-gnu', ['-static']],
  ['qemu-mips', 'mips32', 'mips-linux-gnu', ['-static']],
])('as under %s', (qemu, machine, triple, flags) => {
  const program = scratch(triple);
  beforeAll(
    () =>
      void debianTool(`${triple}-gcc`, `gcc-${triple}`)(['-g', 'test/external/gdb/faults.c', ...flags, '-o', program]),
  );

  async function compare(how: string, after: string[]) {
    const commands = [
      'tbreak main',
      'continue',
      `set var how = ${how}`,
      'continue',
      'backtrace',
      'print/x $pc',
      ...after,
    ];
    const expected = essentials(await inQemu(qemu, program, commands));
    const { address } = await serveGdb([machine, program]);
    expect(essentials(await runGdb(program, [`target remote ${address}`, ...commands]))).toEqual(expected);
    return expected.join('\n');
  }

  // RISC-V neither traps on a zero divisor nor on overflow.
  const stops = STOPS.filter((how) => machine !== 'rv32' || !['DIVIDE', 'OVERFLOW'].includes(how));
  it.each(stops)('%s stops with a signal, allows a call, and goes on', async (how) => {
    expect(await compare(how, ['print twice(4)', 'continue'])).toMatch(/received signal[^]* main[^]*\$2 = 8\nProgram/);
  });

  it.each([
    ['BREAK', ['set var $pc += 4', 'continue']],
    ['STORE', ['set var pointer = cell', 'tbreak +0', 'jump +0', 'signal 0']],
    ['SIGNAL', ['signal 0']],
  ])('%s can be passed by', async (how, commands) => {
    expect(await compare(how, commands)).toMatch(/exited with code 013/);
  });
});
