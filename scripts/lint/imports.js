// Which of the project's files import which. Paths start at the project's root, and use forward slashes.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';

const SOURCE = /\.(tsx?|[cm]?js)$/;
const BUILT = ['build', 'dist', 'node_modules'];

/** The imports of the project's own files in one file's text, type imports and `require` included. */
export function importsIn(file, text) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ from: file, to: posix.join(posix.dirname(file), fileName), offset: pos }));
}

export function importsUnder(root, folder = '') {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.name.startsWith('.') || BUILT.includes(path)) return [];
    if (entry.isDirectory()) return importsUnder(root, path);
    return SOURCE.test(path) ? importsIn(path, readFileSync(join(root, path), 'utf8')) : [];
  });
}

/**
 * The two folders that an import joins, at the level where their paths part. `a/b/c/x` and `a/d/y` give `a/b` and `a/d`.
 * The files that lie directly in that level count as one more folder: `a/x` and `a/d/y` give `a` and `a/d`.
 */
export function foldersOf({ from, to }) {
  const [source, target] = [from, to].map((path) => path.split('/').slice(0, -1));
  let shared = 0;
  while (shared < source.length && source[shared] === target[shared]) shared++;
  const [importer, imported] = [source, target].map((names) => names.slice(0, shared + 1).join('/'));
  return { level: source.slice(0, shared).join('/'), importer, imported };
}
