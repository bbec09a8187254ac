// Other projects' code that some programs call. It is unpacked from Debian's binutils-source into build/.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';

export interface Library {
  /** In binutils' sources. */
  readonly folder: string;
  readonly headers: string;
  /** Without `.c`. */
  readonly files: readonly string[];
  /** What `configure` would have found. */
  readonly defines: readonly string[];
}

const ARCHIVES = '/usr/src/binutils';

export const ZLIB: Library = {
  folder: 'zlib',
  headers: 'zlib',
  files: ['adler32', 'compress', 'crc32', 'deflate', 'inffast', 'inflate', 'inftrees', 'trees', 'uncompr', 'zutil'],
  defines: [],
};

export function libiberty(...files: string[]): Library {
  const headers = ['ALLOCA', 'INTTYPES', 'LIMITS', 'STDINT', 'STDLIB', 'STRING'].map((name) => `HAVE_${name}_H`);
  return { folder: 'libiberty', headers: 'include', files, defines: ['STDC_HEADERS', ...headers] };
}

/** Gives the folder of binutils' sources, which it unpacks the first time. */
export function librarySources(): string {
  const folder = packagePath('build/bench/binutils');
  if (existsSync(folder)) return folder;
  const archive = existsSync(ARCHIVES) && readdirSync(ARCHIVES).find((name) => /^binutils-[\d.]+\.tar/.test(name));
  if (!archive) throw InputError.of("binutils' sources are missing: install Debian's binutils-source and xz-utils");
  const draft = mkdtempSync(`${folder}-`);
  const members = ['zlib', 'libiberty', 'include'].map((name) => `${archive.replace(/\.tar.*/, '')}/${name}`);
  const words = ['-xf', join(ARCHIVES, archive), '-C', draft, '--strip-components=1', ...members];
  const { status, stderr } = spawnSync('tar', words, { encoding: 'utf8' });
  // Some files include config.h whatever happens. A library's `defines` take its place.
  if (status === 0) writeFileSync(join(draft, 'include/config.h'), '');
  // Another process may have unpacked them meanwhile.
  if (status === 0 && !existsSync(folder)) renameSync(draft, folder);
  rmSync(draft, { recursive: true, force: true });
  if (status !== 0) throw InputError.of(`cannot unpack ${archive}: ${stderr}`);
  return folder;
}
