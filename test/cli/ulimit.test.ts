import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadMachine } from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { CLI, scratchFolder } from '../support/cli.js';

const FILES = {
  'sum.s':
    'li t0, 50000; 1: sw t0, -4(sp); lw t1, -4(sp); add a0, a0, t1; addi t0, t0, -1; bnez t0, 1b; li a7, 1; ecall; li a0, 3; li a7, 93; ecall',
  // Moves the end of the heap from 0x80000000 to 0xa0000000.
  'heap.bin': new Uint8Array(new Uint32Array([0xa0000537, 0x0d600893, 0x73, 0x513, 0x05d00893, 0x73]).buffer),
};

const REFUSED = ['compare rv32 sum.s', 'run rv32 heap.bin --load 0x80000000'];

function limited(limit: string, words: string) {
  const script = `ulimit ${limit} && exec "$0" "$1" ${words}`;
  const options = { cwd: scratchFolder(FILES), encoding: 'utf8', timeout: 100_000 } as const;
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, process.execPath, CLI], options);
  return { status, stdout, stderr };
}

beforeAll(() => ['stack', 'rv32'].forEach((name) => loadMachine(name)));

describe.each(['-v 4000000', '-d 3000000'])('under ulimit %s', (limit) => {
  test('a machine with small memories is compared and fuzzed', () => {
    const compared = limited(limit, `compare stack "${packagePath('examples/stack/fib.s')}" --max-cycles 300000`);
    expect(compared).toMatchObject({ status: 0, stdout: expect.stringContaining('The engines agree'), stderr: '' });
    expect(limited(limit, 'fuzz stack --count 5')).toMatchObject({ status: 0, stderr: '' });
  });

  test('a 32-bit machine runs, with its status and the files that the shell opened', () => {
    const { status, stdout, stderr } = limited(limit, 'run rv32 sum.s --report /dev/fd/3 3>report.json');
    expect({ status, stdout, stderr }).toEqual({ status: 3, stdout: `${(50000 * 50001) / 2}`, stderr: '' });
  });

  test.each(REFUSED)('`%s` names the limit', (words) => {
    const [option, value] = limit.split(' ');
    const { status, stderr } = limited(limit, words);
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/^error: .* MiB of address space/);
    expect(stderr).toContain(`\`ulimit ${option}\` is ${value}: raise it`);
  });
});

test.each(REFUSED)('the limit that `%s` asks for is enough', (words) => {
  const [, asked] = /raise it to (\d+)/.exec(limited('-v 4000000', words).stderr)!;
  expect(limited(`-v ${asked}`, words)).toMatchObject({ status: 0, stderr: '' });
});
