// Bundles the page of `cyclesmith ui` into dist/ui/, with its libraries, so that it needs no network.
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');

const ROOT = join(__dirname, '..');
const OUTPUT = join(ROOT, 'dist/ui');

/** A server may be reading the file. */
function publish(name, content) {
  const draft = join(OUTPUT, `${name}.${process.pid}`);
  writeFileSync(draft, content);
  renameSync(draft, join(OUTPUT, name));
}

function licencesOf(inputs) {
  const packages = new Set(inputs.flatMap((input) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? []));
  const licence = (name) => readFileSync(join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8');
  return [...packages].map((name) => `${name}\n\n${licence(name)}`).join('\n\n');
}

exports.buildPage = function buildPage() {
  const { outputFiles, metafile } = require('esbuild').buildSync({
    absWorkingDir: ROOT,
    entryPoints: {
      page: 'ui/page/app/main.tsx',
      worker: 'ui/worker/main.ts',
      style: 'ui/page/styles/index.css',
      index: 'ui/page/index.html',
      icon: 'ui/page/icon.svg',
    },
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: OUTPUT,
    bundle: true,
    target: ['chrome123', 'firefox120', 'safari17.5'],
    jsx: 'automatic',
    jsxImportSource: 'preact',
    minify: true,
    metafile: true,
    write: false,
    logLevel: 'error',
  });
  mkdirSync(OUTPUT, { recursive: true });
  for (const { path, contents } of outputFiles) publish(basename(path), contents);
  publish('LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
};
