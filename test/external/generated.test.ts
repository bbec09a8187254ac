// Only some machines' code is committed, so this generates every machine's and treats it as a user's project would.
import { ESLint } from 'eslint';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { assemble, loadMachine } from '../../api/index.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { generateSources } from '../../generator/generate.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { enginesOf, runOn } from '../support/run.js';

const TIMEOUT = 600_000;
const MACHINES = readdirSync(packagePath('machines'))
  .filter((file) => file.endsWith('.xml'))
  .map((file) => basename(file, '.xml'));

const UNREADABLE = {
  'a staircase of `else`': /^( *)\} else \{\n\1 {2}if .*\{\n(?:\1 {2}(?: {2}.*|\} else .*)\n)*\1 {2}\}\n\1\}$/m,
  'a numbered name': /\b(?:const|let|function) (?:\w+_\d+|(?:value|chosen|loaded|result|accesses|decodeGroup)\d+)\b/,
  'a negative mask': /[&|^] \(?-(?:0x|\d)/,
  'a literal in brackets': /[ ,]\(-?\d\w*\)/,
  'a needless conversion': /\| 0\) >>> 0/,
  'an indented end of a declaration': /^ +[\]}];\n\n/m,
  'a long line': /^(?! *(?:source: )?').{121,}$/m,
};

const sources = new Map<string, Map<string, string>>();
let folder: string;

function generate(name: string, machine) {
  sources.set(name, generateSources(machine));
  mkdirSync(join(folder, name));
  for (const [file, text] of sources.get(name)) writeFileSync(join(folder, name, file), text);
}

beforeAll(() => {
  mkdirSync(packagePath('build'), { recursive: true });
  folder = mkdtempSync(packagePath('build/generated-'));
  for (const name of MACHINES) {
    const { machine } = checkMachine(packagePath('machines', `${name}.xml`), { files: diskFiles });
    generate(name, machine);
  }
  const parameters = { predictor: 'gshare', returnStack: 4, issueWidth: 2 };
  generate('choices', checkMachine(packagePath('machines/rv32.xml'), { files: diskFiles, parameters }).machine);
}, TIMEOUT);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('every machine type-checks', { timeout: TIMEOUT }, () => {
  const compilerOptions = { incremental: false, tsBuildInfoFile: null };
  const settings = { extends: packagePath('tsconfig.json'), compilerOptions, include: [...sources.keys()] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(settings));
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});

describe.each(MACHINES)('%s', (name) => {
  test('passes lint', { timeout: TIMEOUT }, async () => {
    const eslint = new ESLint({ cwd: packagePath() });
    for (const [file, text] of sources.get(name)) {
      const [{ messages }] = await eslint.lintText(text, { filePath: packagePath('generated', name, file) });
      expect(messages, file).toEqual([]);
    }
  });

  test('reads well', () => {
    for (const [file, text] of sources.get(name)) {
      const code = text.replace(/^ *(?:\/\/|source: |'.*'(?: \+|,)$).*\n/gm, '');
      for (const [fault, pattern] of Object.entries(UNREADABLE))
        expect.soft(pattern.exec(code)?.[0], `${fault} in ${file}`).toBeUndefined();
    }
  });

  test('runs its examples as the linked script does', async () => {
    const { default: imported } = await import(join(folder, name, 'index.ts'));
    const linked = loadMachine(name);
    const base = /\bextends="(\w+)"/.exec(readFileSync(packagePath('machines', `${name}.xml`), 'utf8'))?.[1] ?? name;
    const examples = readdirSync(packagePath('examples', base))
      .map((file) => packagePath('examples', base, file))
      .filter((file) => file.endsWith('.s'));
    expect(examples).not.toEqual([]);
    const readFile = (file: string) => readFileSync(file, 'utf8');
    for (const file of examples) {
      const results = [imported, linked].map((machine) => {
        const image = assemble(machine, [{ file, text: readFile(file) }], { readFile });
        return enginesOf(machine)
          .slice(0, 3)
          .map((engine) => runOn(machine, image, { maxCycles: 20_000, ...engine }))
          .map(({ report, output }) => ({ ...report, engine: undefined, output }));
      });
      expect(results[0], file).toEqual(results[1]);
    }
  });
});
