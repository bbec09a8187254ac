// Each file in a folder here is bad in some way, and says in comments what must be reported:
//   error: LINE:COLUMN: part of the message     one for each error or warning, in any order
//   note: part of a note                        of the error above it
//   underlines: TEXT                            all that the error above it underlines
//   machine: NAME                               in a program: a bundled machine, or a description beside it
// Files whose names start with `_` are only there to be included.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../api/load-machine.js';
import { diskFiles } from '../../api/generator-files.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { type Diagnostic, formatDiagnostic, InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';

const ROOT = packagePath('test/errors');

function expectations(text: string) {
  const expected: { heading: string; message: string; notes: string[]; underlines?: string }[] = [];
  const pattern = /\b(?:((?:error|warning): \d+:\d+)|(note|underlines)): (.*?)\s*(?:-->.*|\*\/.*)?$/gm;
  for (const [, heading, detail, message] of text.matchAll(pattern)) {
    if (heading) expected.push({ heading, message, notes: [] });
    else if (detail === 'underlines') expected.at(-1)!.underlines = message;
    else expected.at(-1)!.notes.push(message);
  }
  return expected;
}

function diagnose(file: string, text: string): readonly Diagnostic[] {
  if (file.endsWith('.xml')) return checkMachine(file, { files: diskFiles }).diagnostics;
  const name = /machine: (\S+)/.exec(text)![1];
  const machine = loadMachine(name.endsWith('.xml') ? join(dirname(file), name) : name);
  try {
    assemble(machine, [{ file, text }]);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

const folders = readdirSync(ROOT, { withFileTypes: true }).filter((entry) => entry.isDirectory());

describe.each(folders.map(({ name }) => name))('%s', (folder) => {
  test.each(readdirSync(join(ROOT, folder)).filter((name) => !name.startsWith('_')))('%s', (name) => {
    const file = join(ROOT, folder, name);
    const text = readFileSync(file, 'utf8');
    const expected = expectations(text);
    const unmatched = [...diagnose(file, text)];
    const everything = unmatched.map(formatDiagnostic).join('\n');
    expect(expected, `${basename(file)} expects nothing`).not.toEqual([]);
    for (const { heading, message, notes, underlines } of expected) {
      const index = unmatched.findIndex(
        (found) =>
          `${found.severity}: ${found.place?.line}:${found.place?.column}` === heading &&
          found.message.includes(message) &&
          notes.every((note) => formatDiagnostic(found).includes(note)),
      );
      expect(index, `no "${heading}: ${message}" ${notes} in:\n${everything}\n`).toBeGreaterThanOrEqual(0);
      const [{ place }] = unmatched.splice(index, 1);
      const { lineText = '', column, length } = place!;
      if (lineText) expect(length, heading).toBeGreaterThan(0);
      if (underlines) expect(lineText.slice(column - 1, column - 1 + length!)).toBe(underlines);
    }
    expect(unmatched.map(formatDiagnostic)).toEqual([]);
  });
});
