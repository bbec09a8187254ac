// Builds the rest of the package in dist/: the library, its types, the page, and the bundled machines ready to run.
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { bundledMachines, findMachine } from '../api/find-machine.js';
import { compile, generationKey, prebuiltPath, readPrebuilt } from '../api/load-machine.js';
import { packMachine, unpackMachine } from '../api/stored-machine.js';
import { packagePath } from '../runtime/node/package-path.js';
import { writeWhole } from '../runtime/node/whole-files.js';

function buildLibrary(): void {
  for (const old of readdirSync('dist').filter((name) => /^(shared-.*\.js|types)$/.test(name)))
    rmSync(`dist/${old}`, { recursive: true });
  // The entries share their classes through a common chunk, so `instanceof` works across them.
  buildSync({
    entryPoints: { index: 'api/index.ts', runtime: 'runtime/index.ts' },
    outdir: 'dist',
    chunkNames: 'shared-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    packages: 'external',
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
  });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.package.json'], {
    stdio: ['ignore', 2, 2],
  });
}

function prebuild(name: string): void {
  const [file, key] = [findMachine(name), generationKey({})];
  const path = prebuiltPath(file);
  if (unpackMachine(readPrebuilt(file), file, key)) return;
  mkdirSync(dirname(path), { recursive: true });
  writeWhole([[path, packMachine(file, key, compile(file, {}))]]);
}

process.chdir(packagePath());
buildLibrary();
(createRequire(import.meta.url)(packagePath('scripts/page.cjs')) as { buildPage(): void }).buildPage();
bundledMachines().forEach(prebuild);
