import { buildSync } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { compile, evaluateMachine } from '../../api/load-machine.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { runOn } from '../support/run.js';

const PAGE = `
  import { checkMachine } from './generator/check/check-machine.js';
  import { generateFiles } from './generator/generate.js';
  import { compilationOf } from './generator/index.js';

  const files = {
    read: (path) => new TextEncoder().encode(texts[path]),
    beside: (file, path) => file.replace(/[^/]*$/, path),
    identify: (path) => path,
    inPackage: (path) => path,
    bundledMachines: () => ['stack'],
  };
  const checked = checkMachine('machines/stack.xml', { files });
  const generated = generateFiles(checked.machine, files);
  finish({ ...compilationOf(checked, generated), manual: generated.get('manual.html') });`;

test('the generator bundles for a browser, and works with nothing from Node', () => {
  // On this platform, esbuild refuses any import of Node's modules.
  const [bundle] = buildSync({
    stdin: { contents: PAGE, resolveDir: packagePath() },
    bundle: true,
    platform: 'browser',
    write: false,
  }).outputFiles;
  const templates = readdirSync(packagePath('generator/templates')).map((name) => `generator/templates/${name}`);
  const paths = ['machines/stack.xml', ...templates];
  const texts = Object.fromEntries(paths.map((path) => [path, readFileSync(packagePath(path), 'utf8')]));
  let result;
  runInNewContext(bundle.text, { TextDecoder, TextEncoder, texts, finish: (found) => (result = found) });

  expect(result.manual).toContain('<h1');
  expect(result.digest).toBe(compile(packagePath('machines/stack.xml'), {}).digest);
  const program = readFileSync(packagePath('examples/stack/fib.s'), 'utf8');
  expect(runOn(evaluateMachine(result.script), program, { maxCycles: 1000 }).report.cycles).toBeGreaterThan(999);
});
