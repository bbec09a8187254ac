// Builds programs into build/bench/. A file is made again only when its command or the text of a source has changed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';
import type { Program } from './catalogue.js';
import { librarySources, type Library } from './libraries.js';
import type { Target } from './targets.js';

const OPTIMISE = ['-O2', '-ffp-contract=off'];

/** Runs a compiler to make build/bench/NAME, and gives that path. `headers` are the inputs that `words` do not name. */
export function compile(name: string, compiler: string, words: string[], headers: string[] = []): string {
  const output = packagePath('build/bench', name);
  const hash = createHash('sha256').update([compiler, ...words].join(' '));
  for (const input of [...words.filter((word) => /\.(c|o|ld)$/.test(word)), ...headers])
    hash.update(readFileSync(input));
  const [stamp, stampFile] = [hash.digest('hex'), packagePath('build/bench/stamps', name)];
  if (existsSync(output) && existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return output;
  for (const file of [output, stampFile]) mkdirSync(dirname(file), { recursive: true });
  const draft = `${output}.${process.pid}`;
  const { status, stderr } = spawnSync(compiler, [...words, '-o', draft], { encoding: 'utf8' });
  if (status !== 0) throw InputError.of(`${compiler} could not build ${name}:\n${stderr}`);
  renameSync(draft, output);
  writeFileSync(stampFile, stamp);
  return output;
}

/** `size` is the share of the program's full length. */
export function buildFor(target: Target, program: Program, size: number): { file: string; rounds: number } {
  const full = program.roundsOn?.[target.name] ?? program.rounds;
  const rounds = Math.ceil(full * size * (target.scale ?? 1));
  return { file: build(target, program, rounds), rounds };
}

export function build(target: Target, { name, library, header }: Program, rounds: number): string {
  mkdirSync(packagePath('build/bench'), { recursive: true });
  const words = [...OPTIMISE, `-DROUNDS=${rounds}`, packagePath('scripts/bench/programs', `${name}.c`)];
  const headers = [packagePath('scripts/bench/programs/bench.h')];
  if (library) words.push(...libraryFlags(library), ...objectsOf(target, library));
  if (header) {
    const file = packagePath('build/bench', `${name}.h`);
    if (!existsSync(file) || readFileSync(file, 'utf8') !== header()) writeFileSync(file, header());
    headers.push(file);
    words.push('-iquote', dirname(file));
  }
  return compile(`${name}-${rounds}.${target.name}`, target.compiler, [...words, ...target.flags], headers);
}

function libraryFlags({ headers, defines }: Library): string[] {
  return ['-I', join(librarySources(), headers), ...defines.map((name) => `-D${name}`)];
}

function objectsOf({ name, compiler, objectFlags = [] }: Target, library: Library): string[] {
  return library.files.map((file) => {
    const source = join(librarySources(), library.folder, `${file}.c`);
    const words = [...OPTIMISE, ...objectFlags, ...libraryFlags(library), '-c', source];
    return compile(`objects/${name}/${library.folder}-${file}.o`, compiler, words);
  });
}
