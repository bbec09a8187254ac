import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { CLI, cyclesmith, scratchFolder } from '../support/cli.js';

/** A folder with the starter machine, and a cache of its own. */
function starter() {
  const cwd = scratchFolder();
  const env = { ...process.env, CYCLESMITH_CACHE: join(cwd, 'cache') };
  const run = (...args: string[]) => cyclesmith(args, { cwd, env });
  expect(run('init', 'toy').status).toBe(0);
  const read = (file: string) => readFileSync(join(cwd, file), 'utf8');
  const edit = (from: string, to: string) => writeFileSync(join(cwd, 'toy.xml'), read('toy.xml').replace(from, to));
  return { cwd, env, run, read, edit };
}

describe('usage', () => {
  const commands = readdirSync(packagePath('cli/commands')).map((file) => file.replace('.ts', ''));

  test.each(commands)('%s has help, and is listed', (name) => {
    expect(cyclesmith([name, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`usage: cyclesmith ${name} `),
    });
    expect(cyclesmith(['--help']).stdout).toContain(`\n  ${name} `);
  });

  test.each([
    ['', 2, 'usage: cyclesmith COMMAND'],
    ['chek', 2, 'did you mean `check`?'],
    ['check', 2, 'MACHINE is missing'],
    ['check stack extra', 2, 'unexpected argument `extra`'],
    ['check stack --jsno', 2, 'did you mean `--json`?'],
    ['check stack -json', 2, 'did you mean `--json`?'],
    ['check stack --json=1', 2, '--json takes no value'],
    ['check stack --set x', 2, '--set takes NAME=VALUE'],
    ['gen stack --out', 2, '--out needs a value'],
    ['gen stack --out=', 2, '--out needs a value'],
    ['init a*b', 2, "a machine's name is made of"],
    ['check stakc', 1, 'did you mean `stack`?'],
    ['check none.xml', 1, 'cannot read none.xml: there is no such file'],
    ['check .', 1, 'it is a folder'],
    ['check stack --set x=1', 1, 'the machine has no parameter `x`'],
    ['run stack', 125, 'PROGRAM is missing'],
    ['run none.xml none.s', 125, 'none.xml'],
  ])('`%s` exits %d', (line, status, message) => {
    const result = cyclesmith(line.split(' ').filter(Boolean));
    expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('a closed pipe ends a command quietly', async () => {
    const child = spawn(process.execPath, [CLI, '--help']);
    child.stdout.destroy();
    const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
    expect([errors, status]).toEqual([[], 0]);
  });
});

test('init writes a machine with no warnings and a program that runs, and overwrites nothing', () => {
  const { run, edit, read } = starter();
  expect(run('check', 'toy.xml')).toEqual({ status: 0, stdout: 'toy: no errors\n', stderr: '' });
  expect(run('run', 'toy.xml', 'toy.s')).toMatchObject({ status: 0, stdout: '5050\n' });
  edit('A small', 'My own');
  expect(run('init', 'toy')).toMatchObject({ status: 1, stderr: expect.stringContaining('already exists') });
  expect(read('toy.xml')).toContain('My own');
});

test('check --json gives places, notes and the trail', () => {
  const { cwd, run } = starter();
  writeFileSync(
    join(cwd, 'bad.xml'),
    `<machine name="bad"><memory name="m" unit="8"/>\n<template columns="c"><instruction mnemonic="a" cost="\${c}"/>\n<rows>0</rows></template></machine>`,
  );
  const { status, stdout } = run('check', 'bad.xml', '--json');
  const message = '`cost` must be from 1 to 1000000, not 0';
  const trail = [{ message: 'used here', file: 'bad.xml', line: 2, column: 55, length: 4 }];
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    {
      format: 1,
      diagnostics: [{ severity: 'error', message, file: 'bad.xml', line: 3, column: 7, length: 1, notes: [], trail }],
    },
  ]);
});

describe('gen', () => {
  test('writes the machine, and leaves it untouched after an error', () => {
    const { cwd, run, edit, read } = starter();
    const output = () => readdirSync(join(cwd, 'generated/toy')).map((file) => [file, read(`generated/toy/${file}`)]);
    expect(run('gen', 'toy.xml').status).toBe(0);
    const before = output();
    const files = 'README.md assembler.ts disassembler.ts emulator.ts index.ts interpreter.ts manual.html spec.ts';
    expect(before.map(([file]) => file).join(' ')).toBe(files);
    edit('%ra + %rb', '%ra + %rc');
    expect(run('gen', 'toy.xml')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^toy.xml:20:\d+: error:/),
    });
    expect(output()).toEqual(before);
  });

  test('--watch generates after each change, and outlives an error', async () => {
    const { cwd, env, edit, read } = starter();
    const child = spawn(process.execPath, [CLI, 'gen', 'toy.xml', '--watch', '--out', 'out'], { cwd, env });
    onTestFinished(() => void child.kill());
    let said = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
    const until = (check: () => void) => vi.waitFor(check, { timeout: 60_000 });
    await until(() => expect(said).toContain('watching'));
    edit('<memory', '<memmory');
    await until(() => expect(said).toContain('unknown element <memmory>'));
    edit('<memmory', '<instruction mnemonic="fresh"/><memory');
    await until(() => expect(read('out/toy/spec.ts')).toContain('fresh'));
  });
});

describe('the cache of generated machines', () => {
  test("spares a run the generator's libraries, after another run or `gen`", () => {
    const { cwd, env, run, edit } = starter();
    writeFileSync(join(cwd, 'list.cjs'), `process.on('exit', () => console.error(Object.keys(require.cache)))`);
    const args = ['-r', './list.cjs', CLI, 'run', 'toy.xml', 'toy.s'];
    const loaded = () => spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' }).stderr;
    expect(loaded()).toContain('ts-morph');
    expect(loaded()).not.toMatch(/ts-morph|ajv|handlebars|fast-xml-parser/);
    edit('cost="2"', 'cost="3"');
    run('gen', 'toy.xml');
    expect(loaded()).not.toMatch(/ts-morph|ajv|handlebars|fast-xml-parser/);
  });

  test('sees an edit that keeps the size and time of the file', () => {
    const { cwd, run, edit } = starter();
    expect(run('run', 'toy.xml', 'toy.s').stdout).toBe('5050\n');
    const { atime, mtime } = statSync(join(cwd, 'toy.xml'));
    edit('%ra + %rb', '%ra ^ %rb');
    utimesSync(join(cwd, 'toy.xml'), atime, mtime);
    expect(run('run', 'toy.xml', 'toy.s').stdout).toBe('100\n');
  });

  test('survives entries that were cut short, and a folder that cannot be made', () => {
    const { cwd, env, run } = starter();
    run('run', 'toy.xml', 'toy.s');
    for (const name of readdirSync(env.CYCLESMITH_CACHE)) {
      const file = join(env.CYCLESMITH_CACHE, name);
      writeFileSync(file, readFileSync(file).subarray(0, -100));
    }
    expect(run('run', 'toy.xml', 'toy.s').stdout).toBe('5050\n');
    env.CYCLESMITH_CACHE = join(cwd, 'toy.s', 'cache');
    expect(run('run', 'toy.xml', 'toy.s').stdout).toBe('5050\n');
  });
});
