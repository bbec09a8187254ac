// Keeps the bundles in dist/ up to date in a checkout. Every command runs this check, so it must be quick.
const { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..');
const BUNDLES = {
  generator: { entry: 'generator/index.ts' },
  cli: { entry: 'cli/entries/all-commands.ts', asFunction: true },
  run: { entry: 'cli/entries/run-alone.ts', asFunction: true, compact: true },
  thread: { entry: 'api/thread-entry.ts' },
  launch: { entry: 'cli/entries/launch.ts' },
};
// Node takes milliseconds to load `performance` and `node:module`, so bundles do without them.
const PRELUDE = `'use strict';
const bundleUrl = require('node:url').pathToFileURL(__filename).href;
const millisecondsNow = () => process.uptime() * 1000;`;
const STAMPS = 'build/stamps.json';

function stampOf(input) {
  return statSync(`${ROOT}/${input}`, { throwIfNoEntry: false })?.mtimeMs;
}

function isCurrent() {
  try {
    return JSON.parse(readFileSync(`${ROOT}/${STAMPS}`, 'utf8')).every(([input, stamp]) => stampOf(input) === stamp);
  } catch {
    return false;
  }
}

/** Other runs may be reading the file. */
function replace(path, content) {
  mkdirSync(join(ROOT, path, '..'), { recursive: true });
  writeFileSync(join(ROOT, `${path}.${process.pid}`), content);
  renameSync(join(ROOT, `${path}.${process.pid}`), join(ROOT, path));
}

/** Bundles TypeScript as plain ASCII that ends with its hash. The launcher wants it `asFunction`. */
function bundle(entry, output, { asFunction = false, compact = false } = {}) {
  const commands = readdirSync(join(ROOT, 'cli/commands')).filter((file) => /^[\w-]+\.ts$/.test(file));
  const { outputFiles, metafile } = require('esbuild').buildSync({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: {
      COMMAND_NAMES: JSON.stringify(commands.map((file) => file.slice(0, -3))),
      'import.meta.url': 'bundleUrl',
      'performance.now': 'millisecondsNow',
    },
    alias: { 'node:module': './scripts/create-require.cjs' },
    banner: { js: (asFunction ? '(function (require, __filename) {\n' : '') + PRELUDE },
    footer: { js: asFunction ? '})' : '' },
    minifyWhitespace: compact,
    metafile: true,
    write: false,
    logLevel: 'error',
  });
  // esbuild leaves other characters as they are in regular expressions and comments.
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const code = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escape);
  const hash = require('node:crypto').createHash('sha256').update(code).digest('hex').slice(0, 16);
  replace(output, `${code}// ${hash}\n`);
  return { hash, sources: Object.keys(metafile.inputs).filter((input) => input.endsWith('.ts')) };
}

function buildAll() {
  const start = Date.now();
  const inputs = new Set(['cli/commands', 'scripts/bundles.cjs']);
  const outputs = [];
  for (const [name, { entry, ...form }] of Object.entries(BUNDLES)) {
    const { hash, sources } = bundle(entry, `dist/${name}.cjs`, form);
    if (name === 'generator') replace('dist/generator.hash', hash);
    for (const source of sources) inputs.add(source);
    outputs.push(`dist/${name}.cjs`);
  }
  // A file that was saved during the build may have been missed by it.
  const settled = (stamp) => (stamp >= start && stamp <= Date.now() ? 0 : stamp);
  const stamps = [...inputs].map((input) => [input, settled(stampOf(input))]);
  replace(STAMPS, JSON.stringify([...stamps, ...outputs.map((output) => [output, stampOf(output)])]));
}

/** Tells whether the bundles are now up to date. If not, esbuild has printed why. */
function refresh() {
  if (isCurrent()) return true;
  require('./install.cjs').installIfNeeded();
  try {
    buildAll();
    return true;
  } catch (error) {
    if (!error.errors) throw error;
    return false;
  }
}

module.exports = { bundle, refresh };
