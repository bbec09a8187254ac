// Writes generated/ for the machines whose code is committed, and the XML Schema. With --check, only says what is out of date.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findMachine } from '../api/find-machine.js';
import { diskFiles } from '../api/generator-files.js';
import { printDiagnostics } from '../cli/diagnostics.js';
import { checkMachine } from '../generator/check/check-machine.js';
import { xmlSchema } from '../generator/schema/xsd.js';
import { generateFiles } from '../generator/generate.js';
import { packagePath } from '../runtime/node/package-path.js';
import { writeWhole } from '../runtime/node/whole-files.js';

const COMMITTED = ['stack', 'xdsp'];

function wantedFiles(): Map<string, string> {
  const files = new Map([[join('generated', 'description.xsd'), xmlSchema()]]);
  for (const name of COMMITTED) {
    const { diagnostics, machine } = checkMachine(findMachine(name), { files: diskFiles });
    printDiagnostics(diagnostics);
    if (!machine) process.exit(1);
    for (const [file, text] of generateFiles(machine, diskFiles)) files.set(join('generated', name, file), text);
  }
  return files;
}

process.chdir(packagePath());
const wanted = wantedFiles();
const stale = [...wanted].filter(([path, text]) => !existsSync(path) || readFileSync(path, 'utf8') !== text);
const leftOver = COMMITTED.map((name) => join('generated', name))
  .flatMap((folder) => (existsSync(folder) ? readdirSync(folder).map((file) => join(folder, file)) : []))
  .filter((path) => !wanted.has(path));

if (process.argv.includes('--check')) {
  const paths = [...stale.map(([path]) => path), ...leftOver];
  console.log(
    paths.length > 0 ? `out of date; run \`npm run gen:all\`:\n${paths.join('\n')}` : 'generated/ is current',
  );
  process.exitCode = paths.length > 0 ? 1 : 0;
} else {
  for (const [path] of stale) mkdirSync(dirname(path), { recursive: true });
  writeWhole(stale);
  for (const path of leftOver) rmSync(path);
  console.log(`${stale.length} of ${wanted.size} files changed`);
}
