// Gathers the files that the page is given. The server reads nothing by a name that comes from a request.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledMachines, findMachine } from '../../api/find-machine.js';
import { InputError, loadProgram, type Machine } from '../../api/index.js';
import { packagePath } from '../../runtime/node/package-path.js';
import type { LoadOptions } from '../../runtime/toolchain/program/load.js';
import type { Program } from '../protocol.js';
import { isSource } from '../source.js';

const base64 = (content: Uint8Array | string): string => Buffer.from(content).toString('base64');

/** A program with what it includes. Mistakes in assembly source are left for the editor; other bad files throw. */
export function gatherProgram(machine: Machine, file: string, bytes: Uint8Array, options: LoadOptions): Program {
  const { assembler = {}, ...placement } = options;
  const files = new Map([[file, base64(bytes)]]);
  const readFile = (path: string): Uint8Array | string | undefined => {
    const content = assembler.readFile?.(path);
    if (content !== undefined) files.set(path, base64(content));
    return content;
  };
  try {
    loadProgram(machine, file, bytes, { ...placement, assembler: { ...assembler, readFile } });
  } catch (error) {
    if (!(error instanceof InputError) || !isSource(file, bytes, placement)) throw error;
  }
  const defines = Object.entries(assembler.defines ?? {}).map(([name, value]) => [name, String(value)] as const);
  return { file, example: false, files: [...files], placement, includePaths: assembler.includePaths, defines };
}

/** The assembly programs that come with a machine of this name. Each may include any of the others' files. */
export function gatherExamples(name: string): Program[] {
  const folder = packagePath('examples', name);
  if (!bundledMachines().includes(name)) return [];
  if (!existsSync(folder)) {
    // A variant with no examples of its own runs those of its base.
    const base = /<machine\b[^>]*\bextends="([\w-]+)"/.exec(readFileSync(findMachine(name), 'utf8'))?.[1];
    return base ? gatherExamples(base) : [];
  }
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.s'))
    .sort()
    .map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path))] as const);
  const files = sources.map(([path, bytes]) => [path, base64(bytes)] as const);
  const isPart = (path: string): boolean =>
    path.includes('/') || sources.some(([, text]) => text.includes(`"${path}"`));
  return files.filter(([path]) => !isPart(path)).map(([file]) => ({ file, example: true, files }));
}
