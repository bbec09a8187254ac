// How commands read their inputs: descriptions, source and other files.
import { loadDescribedMachine } from '../api/load-machine.js';
import { InputError, type Machine } from '../api/index.js';
import type { AssembleOptions } from '../runtime/toolchain/assembly/assemble.js';
import { matchAt } from '../runtime/base/scanner.js';
import { NAME } from '../runtime/toolchain/assembly/characters.js';
import { describeFileError, readUpTo } from '../runtime/node/whole-files.js';
import { MOST_WORD_BYTES, type WordLayout } from '../runtime/toolchain/program/readmemh.js';
import { UsageError, type Invocation, type Option } from './command.js';
import { noteInput } from './output-files.js';

const MIB = 2 ** 20;

export const SOURCE_OPTIONS: Record<string, Option> = {
  define: { help: 'Give the program a symbol.', value: 'NAME=NUMBER', short: 'D', repeatable: true },
  include: { help: 'Look for included files in DIR too.', value: 'DIR', short: 'I', repeatable: true },
};

export const WORD_OPTIONS: Record<string, Option> = {
  'word-bytes': { help: 'The bytes in each word of a `$readmemh` file.', value: 'N' },
  base: { help: 'The address of word 0 of a `$readmemh` file.', value: 'ADDRESS' },
};

/** From `WORD_OPTIONS`. */
export function wordOptions(invocation: Invocation): WordLayout {
  return {
    wordBytes: invocation.integer('word-bytes', 1, MOST_WORD_BYTES),
    base: invocation.integer('base', 0, 0xffff_ffff),
  };
}

/** From `SOURCE_OPTIONS`. */
export function sourceOptions(invocation: Invocation): AssembleOptions {
  const defines = invocation.all('define').map((setting) => {
    const [, name = '', sign, digits = '1'] = /^([^=]+)(?:=(-?)(\d+|0x[\da-f]+))?$/i.exec(setting) ?? [];
    if (matchAt(NAME, name, 0) !== name) throw new UsageError(`--define takes NAME=NUMBER, not \`${setting}\``);
    return [name, sign ? -BigInt(digits) : BigInt(digits)] as const;
  });
  return { defines: Object.fromEntries(defines), includePaths: invocation.all('include'), readFile: readSource };
}

export function openMachine(nameOrPath: string, parameters: Readonly<Record<string, string>>): Machine {
  const { machine, files } = loadDescribedMachine(nameOrPath, { parameters });
  for (const file of files) noteInput(file);
  return machine;
}

export function readSource(file: string): Uint8Array {
  return readInput(file, 64);
}

export function readInput(file: string, mostMebibytes: number): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = readUpTo(file, mostMebibytes * MIB);
  } catch (error) {
    throw InputError.of(`cannot read ${file}: ${describeFileError(error)}`);
  }
  noteInput(file);
  if (bytes.length > mostMebibytes * MIB)
    throw InputError.of(`${file} is larger than the limit of ${mostMebibytes} MiB`);
  return bytes;
}
