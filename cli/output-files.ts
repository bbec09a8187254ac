// Every file that a command writes is checked here first, so that none replaces an input, another output or
// someone's own work.
import { accessSync, constants, fstatSync, lstatSync, readlinkSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, isAbsolute, sep } from 'node:path';
import { decodeText } from '../runtime/base/decode-text.js';
import { InputError } from '../api/index.js';
import { describeFileError, isFileError, readUpTo, writeWhole } from '../runtime/node/whole-files.js';
import { UsageError } from './command.js';
import { write } from './output.js';

/** The names of files that people write: assembly, descriptions, C and linker scripts. */
const SOURCE_NAME = /\.(s|sx|asm|inc|xml|c|cc|cpp|h|ld)$/i;
const MOST_BYTES_SEARCHED = 1 << 20;
const MOST_LINKS = 40;
const NAMES_IGNORE_CASE = process.platform === 'darwin' || process.platform === 'win32';

export interface OutputFile {
  readonly file: string;
  /** The option that names it, such as `--report`. Without one, the command chose the name. */
  readonly option?: string;
  /** Text that every file of this kind has, which tells an earlier output from someone's own file. */
  readonly mark?: RegExp;
}

/** The path by which each input was read. A process runs one command. */
const inputs = new Set<string>();

export function noteInput(file: string): void {
  inputs.add(file);
}

/** Throws unless all of these may be written. Call it once the inputs are read, and before any long work. */
export function checkOutputs(outputs: readonly OutputFile[]): void {
  if (outputs.length === 0) return;
  const uses = new Map([[identityOfStream(0), 'standard input']]);
  for (const file of inputs) uses.set(identityOf(file), `the input ${file}`);
  for (const output of outputs) {
    const { file, option } = output;
    const refuse = (message: string): Error => (option ? new UsageError(message) : InputError.of(message));
    if (option) checkWritable(file);
    const identity = identityOf(file);
    if (identity === undefined) continue;
    const use = uses.get(identity);
    if (use) throw refuse(`${option ?? 'an output'} would replace ${file}, which this command already uses as ${use}`);
    if (standardStreamOf(file) !== undefined) continue;
    if (isHandWritten(output))
      throw refuse(`${file} already exists and may be hand-written; move it away, or write somewhere else`);
    uses.set(identity, `the output ${option ? `of ${option}` : file}`);
  }
}

/** Writes files that have passed `checkOutputs`. */
export function writeOutputs(files: readonly (readonly [file: string, content: string | Uint8Array])[]): void {
  const streams = files.map(([file]) => standardStreamOf(file));
  writeWhole(files.filter((_, index) => streams[index] === undefined));
  streams.forEach((stream, index) => stream !== undefined && write(stream, files[index][1]));
}

/** The standard stream that is redirected to this file. Opening the file again would wipe what the stream wrote. */
export function standardStreamOf(file: string): 1 | 2 | undefined {
  const identity = identityOf(file);
  return identity === undefined ? undefined : ([1, 2] as const).find((stream) => identityOfStream(stream) === identity);
}

function checkWritable(file: string): void {
  try {
    const status = statSync(file, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    accessSync(status ? file : dirname(followLinks(file)), constants.W_OK);
  } catch (error) {
    throw InputError.of(`cannot write ${file}: ${describeFileError(error)}`);
  }
}

function isHandWritten({ file, option, mark }: OutputFile): boolean {
  if (!option && !mark) return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  if (!statusOf(file)?.size) return false;
  // Naming a file asks for it to be replaced, but naming source is a slip, as in `asm rv32 -o main.s lib.s`.
  if (option && !SOURCE_NAME.test(file) && !SOURCE_NAME.test(followLinks(file))) return false;
  return !mark?.test(decodeText(readUpTo(file, MOST_BYTES_SEARCHED)));
}

/** The same for all paths to one file, even before it exists. Devices and pipes have none: writing replaces nothing. */
function identityOf(file: string): string | undefined {
  const status = statusOf(file);
  if (status) return identityIn(status);
  const target = followLinks(file);
  const folder = statusOf(dirname(target));
  const name = NAMES_IGNORE_CASE ? basename(target).toLowerCase() : basename(target);
  return folder ? `${folder.dev}:${folder.ino}:${name}` : target;
}

function identityOfStream(stream: number): string | undefined {
  const status = unlessFileError(() => fstatSync(stream, { bigint: true }));
  return status && identityIn(status);
}

function identityIn(status: BigIntStats): string | undefined {
  return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
}

/** Where a chain of links ends, whether or not anything is there. */
function followLinks(file: string): string {
  let path = file;
  for (let count = 0; count < MOST_LINKS; count++) {
    const target = unlessFileError(() => readlinkSync(path));
    if (target === undefined) break;
    // `join` would cancel a `..` against a folder that may itself be a link.
    path = isAbsolute(target) ? target : dirname(path) + sep + target;
  }
  return path;
}

function statusOf(file: string): BigIntStats | undefined {
  return unlessFileError(() => statSync(file, { bigint: true, throwIfNoEntry: false }));
}

function unlessFileError<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (isFileError(error)) return undefined;
    throw error;
  }
}
