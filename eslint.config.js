import js from '@eslint/js';
import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { fileURLToPath, URL } from 'node:url';
import typescript from 'typescript-eslint';
import layers from './scripts/lint/layers.js';

const root = fileURLToPath(new URL('.', import.meta.url));

/** Each subfolder may import only those before it. Everywhere else, folders may not import each other in a circle. */
const LAYERS = {
  runtime: ['base', 'contract', 'state', 'timing', 'toolchain', 'host', 'compiler', 'engines', 'tools', 'node'],
  generator: 'schema description xml variants expand resolve host semantics assembly front-end check emit manual'.split(
    ' ',
  ),
};

/** Imports that break those rules and are let through, each as the starts of the two paths. Add none. */
const EXCEPTIONS = [];

const folders = (...names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/`,
  message: 'Imports run one way: see docs/design.md.',
});
const nodeModules = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'Only runtime/node/ touches Node, so that the rest runs in a browser.',
};
const nodeAdapter = { regex: '^\\.\\.?/(\\.\\./)*(runtime/)?node/', message: nodeModules.message };
const generatorLibraries = {
  regex: '^(@noble/hashes|ajv|fast-xml-parser|handlebars|ts-morph)(/|$)',
  message: "Running a generated machine loads none of the generator's libraries.",
};
const publicNames = {
  regex: '^(\\.\\./)+runtime/(?!index\\.js$)',
  importNames: [...readFileSync(`${root}/api/portable.ts`, 'utf8').matchAll(/\{(.*?)\}/gs)].flatMap(([, list]) =>
    list.match(/\b(?!type\b)\w+/g),
  ),
  message: 'Front ends take what is public from api/index.ts, or in a browser from api/portable.ts.',
};
const aboveRuntime = folders('api', 'cli', 'generated', 'generator', 'scripts', 'test', 'ui');

function forbidImports(files, ...patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default [
  { ignores: ['build/', 'dist/', 'test/released/*/generated/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**'],
    // A function written in place takes its types from where it is passed.
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] } },
  {
    files: ['bin/*.js', 'scripts/**/*.{cjs,js}'],
    languageOptions: {
      globals: Object.fromEntries(
        ['Buffer', '__dirname', 'console', 'exports', 'module', 'process', 'require'].map((name) => [name, 'readonly']),
      ),
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    plugins: { layers },
    rules: { 'layers/one-way': ['error', { root, layers: LAYERS, exceptions: EXCEPTIONS }] },
  },
  forbidImports(['runtime/**'], aboveRuntime, generatorLibraries, nodeModules, nodeAdapter),
  forbidImports(['runtime/node/**'], aboveRuntime, generatorLibraries),
  {
    files: ['generator/**', 'runtime/**'],
    ignores: ['runtime/node/**'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require'] },
  },
  forbidImports(
    ['generator/**'],
    folders('api', 'cli', 'generated', 'scripts', 'test', 'ui'),
    nodeModules,
    nodeAdapter,
  ),
  forbidImports(['api/**'], folders('cli', 'scripts', 'test', 'ui'), generatorLibraries),
  forbidImports(['cli/**', 'ui/**'], folders('scripts', 'test'), generatorLibraries, publicNames),
  forbidImports(['generated/**'], {
    regex: '^(?!cyclesmith/runtime$|\\./)',
    message: 'Generated code imports only `cyclesmith/runtime` and its own files.',
  }),
];
