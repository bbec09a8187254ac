import { chmodSync, statSync } from 'node:fs';
import { assemble, InputError } from '../../api/index.js';
import { requireEncodings } from '../../runtime/toolchain/assembly/disassemble.js';
import { decodeText } from '../../runtime/base/decode-text.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { writeBinary, writeHex } from '../../runtime/toolchain/program/write-raw.js';
import { UsageError, type Command } from '../command.js';
import { printDiagnostics } from '../diagnostics.js';
import { checkOutputs, writeOutputs } from '../output-files.js';
import { printError } from '../output.js';
import { openMachine, readSource, SOURCE_OPTIONS, sourceOptions } from '../sources.js';

type Format = 'elf' | 'bin' | 'ihex';

/** A listing starts with a file's name, and then a line's number and its address. */
const LISTING_MARK = /^.+:\n *\d+ {2}[\da-f]+ {2}/;

export const command: Command = {
  summary: 'Assemble and link source files.',
  operands: ['MACHINE', 'SOURCE...'],
  options: {
    output: { help: 'The file to write.', value: 'FILE', short: 'o' },
    format: {
      help: 'By default `bin` for FILE.bin, `ihex` for FILE.hex, and else `elf`.',
      value: ['elf', 'bin', 'ihex'],
    },
    memory: { help: 'The memory that `bin` or `ihex` holds, if the program fills several.', value: 'NAME' },
    listing: { help: 'Write each statement with its address and contents.', value: 'FILE' },
    'allow-undefined': { help: 'Take undefined symbols as 0, to check source without its libraries.' },
    ...SOURCE_OPTIONS,
  },
  run(invocation) {
    const [name, ...files] = invocation.operands;
    const [output, listing, memory] = ['output', 'listing', 'memory'].map((option) => invocation.text(option));
    const format = invocation.text<Format>('format') ?? formatOf(output ?? '');
    if (output === undefined && listing === undefined) throw new UsageError('give -o FILE, --listing FILE or both');
    if (memory !== undefined && format === 'elf') throw new UsageError('--memory is for --format bin and ihex');
    const options = { ...sourceOptions(invocation), allowUndefined: invocation.has('allow-undefined') };
    const machine = openMachine(name, invocation.parameters);
    if (output !== undefined) requireEncodings(machine, 'write but a --listing');
    const sources = files.map((file) => ({ file, text: textOf(file) }));
    const program = assemble(machine, sources, { ...options, listing: listing !== undefined });
    checkOutputs([
      ...(output === undefined ? [] : [{ file: output, option: '-o' }]),
      ...(listing === undefined ? [] : [{ file: listing, option: '--listing', mark: LISTING_MARK }]),
    ]);
    const write = { elf: undefined, bin: writeBinary, ihex: writeHex }[format];
    const results = [] as [string, string | Uint8Array][];
    if (output !== undefined) results.push([output, write?.(machine, program, memory) ?? writeElf(machine, program)]);
    if (listing !== undefined) results.push([listing, program.listing!]);
    writeOutputs(results);
    if (output !== undefined && format === 'elf') makeExecutable(output);
    printDiagnostics(program.warnings);
    if (program.undefinedSymbols.length > 0) printError(`left undefined: ${program.undefinedSymbols.join(', ')}\n`);
    return 0;
  },
};

function formatOf(file: string): Format {
  return /\.bin$/i.test(file) ? 'bin' : /\.i?hex$/i.test(file) ? 'ihex' : 'elf';
}

function textOf(file: string): string {
  const text = decodeText(readSource(file));
  if (text.slice(0, 1024).includes('\0'))
    throw InputError.of('this is not assembly source', { file, line: 1, column: 1 });
  return text;
}

/** QEMU runs only files that are. Whoever may read it may run it. */
function makeExecutable(file: string): void {
  const status = statSync(file);
  if (status.isFile()) chmodSync(file, status.mode | ((status.mode & 0o444) >> 2));
}
