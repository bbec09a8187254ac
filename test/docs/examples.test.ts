import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CLI, cyclesmith } from '../support/cli.js';
import { fileScratch } from '../support/debian.js';
import { machineFromXml } from '../support/machines.js';
import { blocksOf, PAGES } from './pages.js';

// The tutorial and the API have tests of their own.
const blocks = PAGES.filter((page) => !/tutorial|api/.test(page)).flatMap(blocksOf);

describe('a command', () => {
  const scratch = fileScratch();
  const options = { cwd: scratch(), env: { ...process.env, PATH: scratch() + delimiter + process.env.PATH } };
  /** What a page builds with a cross compiler is left to the external tests. */
  const CROSS_COMPILED = /idct\.elf|mipsel-linux-gnu-gcc|6502 sieve/;
  const SERVES = /^cyclesmith ui | --gdb /;

  const commands = blocks
    .filter(({ language }) => ['sh', ''].includes(language))
    .flatMap(({ page, text }) => text.split('\n').map((line) => ({ page, line: line.replace(/^npx | +#.*| &$/g, '') })))
    .filter(({ line }) => /(^|\| )cyclesmith /.test(line) && !CROSS_COMPILED.test(line));

  // The files that the pages take for granted.
  beforeAll(() => {
    writeFileSync(scratch('cyclesmith'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, { mode: 0o755 });
    cpSync('examples', scratch('examples'), { recursive: true });
    writeFileSync(scratch('main.s'), '.globl _start\n_start: call finish\n');
    writeFileSync(scratch('lib.s'), '.globl finish\nfinish: li a0, 0\nli a7, 93\necall\n');
    expect(cyclesmith(['asm', 'rv32', 'main.s', 'lib.s', '-o', 'program.elf'], options).status).toBe(0);
    writeFileSync(
      scratch('spike.log'),
      [
        'core   0: 3 0x00010000 (0x00000097) x1  0x00010000',
        'core   0: 3 0x00010004 (0x008080e7) x1  0x00010008',
        'core   0: 3 0x00010008 (0x00000513) x10 0x00000000',
        'core   0: 3 0x0001000c (0x05d00893) x17 0x0000005d',
        'core   0: 3 0x00010010 (0x00000073)\n',
      ].join('\n'),
    );
    expect(cyclesmith(['init', 'toy'], options).status).toBe(0);
  });

  test.each(commands.filter(({ line }) => !SERVES.test(line)))('of $page runs: $line', ({ line }) => {
    const quick = line.replace(/--count \d+/, '--count 5');
    const { status, stderr } = spawnSync('sh', ['-c', quick], { ...options, input: '3\n', timeout: 110_000 });
    expect(status, `${stderr}`).toBe(0);
  });

  test.each(commands.filter(({ line }) => SERVES.test(line)))('of $page listens: $line', async ({ line }) => {
    const onFreePort = line.replace(/--(port|gdb) \d+/, '--$1 0');
    const server = spawn('sh', ['-c', `exec ${onFreePort} 2>&1`], options);
    onTestFinished(() => void server.kill());
    const [first] = await Promise.race([once(server.stdout, 'data'), once(server, 'close')]);
    expect(`${first}`).toMatch(/127\.0\.0\.1:\d+/);
  });
});

describe('a piece of XML', () => {
  const STATE = `
    <memory name="mem" unit="8"/>
    <register name="csr" type="u32"/><registers name="gpr" count="32" type="s32"/>
    <registers name="r" count="8" type="s32" aliases="zero - - - - - - -"/>
    <pipeline kind="exposed" stages="EX1 EX2" delaySlots="1"/>
    <operandKind name="REG" registers="r"/><operand name="rd ra rb rs1 rs2" kind="REG"/>
    <operandKind name="IMM" type="s12"/><operand name="imm" kind="IMM"/>`;
  const instruction = (mnemonic: string, syntax = '', code = '') =>
    `<instruction mnemonic="${mnemonic}" syntax="${syntax}">${code}</instruction>`;
  const EXPANDED = `
    ${instruction('addi', 'rd, rs1, imm') + instruction('c.addi', 'rd, imm') + instruction('lui', 'rd, imm')}
    ${instruction('beq', 'rs1, rs2, imm') + instruction('bne', 'rs1, rs2, imm') + instruction('jal', 'rd, imm')}
    <operator name="%hi">value >> 12</operator><operator name="%lo">s12(value)</operator>
    <assembly><mode name="rvc" on=".option rvc" off=".option norvc"/></assembly>`;

  /** A piece inside a machine that declares what it takes for granted. */
  function whole(piece: string): string {
    if (piece.startsWith('<machine')) return piece;
    let body = piece;
    if (piece.startsWith('<code')) body = instruction('use', 'rd, ra, rb', piece);
    else if (piece.startsWith('<pseudo')) body += EXPANDED;
    else if (!piece.includes('<instruction')) body += instruction('nop');
    return `<machine name="page" format="1">${STATE}${body}</machine>`;
  }

  const pieces = blocks.filter(({ language }) => language === 'xml');
  test.each(pieces.map((piece) => ({ ...piece, start: piece.text.split('\n')[0] })))(
    'of $page is valid: $start',
    ({ text }) => expect(machineFromXml(whole(text)).instructions).not.toHaveLength(0),
  );
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file: string) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = readFileSync(page, 'utf8').replace(/^```[^]*?^```|`.*?`/gm, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
