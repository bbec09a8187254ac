import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import type { ReadOptions } from '../generator/check/read-description.js';
import type { Compilation, compileMachine } from '../generator/index.js';
import { setHostCompiler } from '../runtime/engines/compiled/region-table.js';
import { setHostBackground } from '../runtime/engines/compiled/background.js';
import { threadBackground } from '../runtime/node/compiler-thread.js';
import * as runtime from '../runtime/index.js';
import { InputError } from '../runtime/base/diagnostic.js';
import { cachePath, readFromCache, storeInCache } from './cache.js';
import { evaluateCached } from './cached-script.js';
import { findMachine } from './find-machine.js';
import type { Machine } from './machine.js';
import { diskFiles } from './generator-files.js';
import { underUlimit } from '../runtime/node/memory-limits.js';
import { setMemoryShortage } from '../runtime/state/arena.js';
import { compileInV8, IS_KNOWN_V8 } from '../runtime/node/v8-compiler.js';
import { setHeapTest } from '../runtime/base/heap.js';
import { isV8HeapNearlyFull } from '../runtime/node/heap.js';
import { packagePath } from '../runtime/node/package-path.js';
import { type MachineCode, packMachine, unpackMachine } from './stored-machine.js';

// Whoever loads a machine this way runs on Node.
if (IS_KNOWN_V8) setHostCompiler(compileInV8);
setHostBackground((machine) => (scripts.has(machine) ? threadBackground(scripts.get(machine)!) : undefined));
setHeapTest(isV8HeapNearlyFull);
setMemoryShortage(underUlimit);

const SCRIPT_NAME = 'generated-machine.js';
const descriptionFiles = new WeakMap<Machine, string>();
/** Another thread makes its own copy of a machine from this. */
const scripts = new WeakMap<runtime.Machine, string>();

type Settings = Readonly<Record<string, string | number>>;
type Link = (exports: typeof runtime) => Machine;

export interface LoadOptions {
  /** Overrides the description's parameters, as `--set` does. */
  readonly parameters?: Settings;
}

/** Loads a bundled machine or a description, generating it first if need be. Throws an `InputError`. */
export function loadMachine(nameOrPath: string, options: LoadOptions = {}): Machine {
  const { machine } = loadDescribedMachine(nameOrPath, options);
  descriptionFiles.set(machine, resolve(findMachine(nameOrPath)));
  return machine;
}

/** The file that `loadMachine` made a machine from. @internal */
export function descriptionFileOf(machine: Machine): string | undefined {
  return descriptionFiles.get(machine);
}

/** Also gives the files of its description. @internal */
export function loadDescribedMachine(nameOrPath: string, options: LoadOptions): { machine: Machine; files: string[] } {
  const { script, digest, sources } = machineCode(nameOrPath, options);
  const machine = (evaluateCached(script!, SCRIPT_NAME, digest) as Link)(runtime);
  scripts.set(machine, script!);
  return { machine, files: [...sources.keys()] };
}

/** A machine as one JavaScript expression: a function from the exports of `cyclesmith/runtime` to the `Machine`. */
export function machineScript(nameOrPath: string, options: LoadOptions = {}): string {
  return machineCode(nameOrPath, options).script!;
}

function machineCode(nameOrPath: string, { parameters = {} }: LoadOptions): MachineCode {
  const file = findMachine(nameOrPath);
  const key = generationKey(parameters);
  // A pipe can be read only once.
  if (!isRegularFile(file)) return compile(file, { parameters });
  const prebuilt = unpackMachine(readPrebuilt(file), file, key);
  if (prebuilt) return prebuilt;
  const path = storedPath(key, file);
  const cached = path && unpackMachine(readFromCache(path), file, key);
  if (cached) return cached;
  const compilation = compile(file, { parameters });
  rememberMachine(file, parameters, compilation);
  return compilation;
}

/** Spares later runs the generator. @internal */
export function rememberMachine(file: string, parameters: Settings, compilation: Compilation): void {
  const key = generationKey(parameters);
  const path = storedPath(key, file);
  if (path) storeInCache(path, packMachine(file, key, compilation));
}

/** Each installation has its own, since a description may extend one of its bundled machines. */
function storedPath(key: string, file: string): string | undefined {
  return cachePath(JSON.stringify([key, packagePath(), resolve(file)]));
}

export function evaluateMachine(script: string): Machine {
  return (runInThisContext(script, SCRIPT_NAME) as Link)(runtime);
}

/** Generates a machine's script with no cache. Only this loads the generator and its libraries. @internal */
export function compile(file: string, options: Partial<ReadOptions>): Compilation {
  const generator = createRequire(import.meta.url)(packagePath('dist/generator.cjs')) as {
    compileMachine: typeof compileMachine;
  };
  const compilation = generator.compileMachine(file, { files: diskFiles, ...options });
  if (compilation.script === undefined) throw new InputError(compilation.diagnostics);
  return compilation;
}

/** What a machine's script depends on, besides its description. @internal */
export function generationKey(parameters: Settings): string {
  const settings = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
  return JSON.stringify([readFileSync(packagePath('dist/generator.hash'), 'utf8'), ...settings.sort()]);
}

/** Where the build puts a bundled machine, with its default parameters. @internal */
export function prebuiltPath(file: string): string {
  return packagePath('dist/machines', `${basename(file, '.xml')}.machine`);
}

/** @internal */
export function readPrebuilt(file: string): Buffer | undefined {
  try {
    return readFileSync(prebuiltPath(file));
  } catch {
    return undefined;
  }
}

function isRegularFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
