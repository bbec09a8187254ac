import js from '@eslint/js';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';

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
  regex: '^(ajv|fast-xml-parser|handlebars|ts-morph)(/|$)',
  message: "Running a generated machine loads none of the generator's libraries.",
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
  forbidImports(['runtime/**'], aboveRuntime, generatorLibraries, nodeModules, nodeAdapter),
  forbidImports(['runtime/node/**'], aboveRuntime, generatorLibraries),
  {
    files: ['runtime/**'],
    ignores: ['runtime/node/**'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require'] },
  },
  forbidImports(['generator/**'], folders('api', 'cli', 'generated', 'scripts', 'test', 'ui')),
  forbidImports(['api/**'], folders('cli', 'scripts', 'test', 'ui'), generatorLibraries),
  forbidImports(['cli/**', 'ui/**'], folders('scripts', 'test'), generatorLibraries),
  forbidImports(['generated/**'], {
    regex: '^(?!cyclesmith/runtime$|\\./)',
    message: 'Generated code imports only `cyclesmith/runtime` and its own files.',
  }),
];
