import { join } from 'node:path';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, it } from 'vitest';
import plugin from '../../scripts/lint/layers.js';
import { scratchFolder } from '../support/cli.js';

/** Lints a project whose files each have a type import of the listed paths. */
function lint(project: Record<string, string>, options = {}) {
  const textOf = (paths) =>
    paths
      .split(' ')
      .map((path) => `import type {} from '${path}.js';\n`)
      .join('');
  const files = Object.fromEntries(Object.entries(project).map(([file, paths]) => [`${file}.ts`, textOf(paths)]));
  const root = scratchFolder(files);
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { layers: plugin },
    rules: { 'layers/one-way': ['error', { root, layers: {}, exceptions: [], ...options }] },
  };
  return Object.entries(files).flatMap(([file, text]) =>
    new Linter({ cwd: root })
      .verify(text, config, join(root, file))
      .map(({ line, message }) => `${file}:${line} ${message}`),
  );
}

it('holds the order of layers, through subfolders too', () => {
  const project = {
    'r/index': './high/x',
    'r/high/x': '../low/deep/y',
    'r/low/deep/y': './z ../../high/x',
    'r/new/x': '../low/x',
  };
  expect(lint(project, { layers: { r: ['low', 'high'] } })).toEqual([
    'r/low/deep/y.ts:2 r/low/ may import only the layers before it, and r/high/ comes later.',
    'r/new/x.ts:1 r/new/ has no place among the layers in eslint.config.js.',
  ]);
});

it('blames the rarest link of a circle of any length', () => {
  const project = { 'a/x': '../b/x ../b/y', 'b/deep/x': '../../c/x ../../c/y', 'c/x': '../a/deep/x ../d/x' };
  expect(lint(project)).toEqual(['c/x.ts:1 These folders import each other in a circle: c → a → b → c.']);
  expect(lint(project, { exceptions: [['c/x.ts', 'a/']] })).toEqual([]);
});

it('finds a circle between a folder and its subfolder', () => {
  expect(lint({ 'a/x': './sub/x', 'a/sub/x': '../y ../z' })).toEqual([
    'a/x.ts:1 These folders import each other in a circle: a → a/sub → a.',
  ]);
});
