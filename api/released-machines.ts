// A snapshot names its machine by a hash of the description, which changes whenever a bundled file does. So the package
// keeps each release's bundled files, and a machine's predecessors are what its description made of those.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { GeneratorFiles } from '../generator/description/generator-files.js';
import { InputError } from '../runtime/base/diagnostic.js';
import type { Machine } from '../runtime/contract/machine.js';
import { packagePath } from '../runtime/node/package-path.js';
import { diskFiles } from './generator-files.js';
import { compile, descriptionFileOf, evaluateMachine, loadMachine } from './load-machine.js';

/** By description file and fingerprint. */
const predecessors = new Map<string, readonly Machine[]>();

export function findPredecessor(machine: Machine, fingerprint: string): Machine | undefined {
  // Imported TypeScript does not say where it came from, so it can only be a bundled machine.
  const file = descriptionFileOf(machine) ?? packagePath('machines', `${machine.spec.name}.xml`);
  const key = `${machine.fingerprint} ${file}`;
  if (!predecessors.has(key)) predecessors.set(key, unlessRefused(() => predecessorsOf(machine, file)) ?? []);
  return predecessors.get(key)!.find((earlier) => earlier.fingerprint === fingerprint);
}

function predecessorsOf(machine: Machine, file: string): Machine[] {
  const values = machine.spec.parameters;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  // A release refuses a parameter that it lacks, so a newer one must be at its default.
  const defaults = loadMachine(file).spec.parameters;
  const parameters = Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== defaults[key]));
  if (loadMachine(file, { parameters }).fingerprint !== machine.fingerprint) return [];
  return readdirSync(packagePath('machines/released'))
    .flatMap((archive) => unlessRefused(() => compile(file, { parameters, files: filesOfRelease(archive) })) ?? [])
    .map(({ script }) => evaluateMachine(script!))
    .filter(({ spec }) => Object.entries(spec.parameters).every(([key, value]) => value === values[key]));
}

/** This computer's files, but with the bundled descriptions that an archive in machines/released/ holds. */
function filesOfRelease(archive: string): GeneratorFiles {
  // Loading zlib at the start would slow every command.
  const { gunzipSync } = createRequire(import.meta.url)('node:zlib') as typeof import('node:zlib');
  const packed = readFileSync(packagePath('machines/released', archive));
  const texts = new Map(Object.entries<string>(JSON.parse(gunzipSync(packed).toString())));
  const bundled = realpathSync(packagePath('machines'));
  return {
    ...diskFiles,
    read(path, limit) {
      const text = texts.get(relative(bundled, withoutLinks(resolve(path))).replaceAll(sep, '/'));
      return text === undefined ? diskFiles.read(path, limit) : Buffer.from(text);
    },
  };
}

/** Package managers link to the package's folder. The file itself may have gone since the release. */
function withoutLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(withoutLinks(dirname(path)), basename(path));
  }
}

function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
