import { chmodSync, statSync } from 'node:fs';
import { assemble, InputError } from '../../api/index.js';
import { requireEncodings } from '../../runtime/toolchain/assembly/disassemble.js';
import { decodeText } from '../../runtime/base/decode-text.js';
import { flatFileLosses, writeBinary } from '../../runtime/toolchain/program/flat-contents.js';
import { formatOfName, type FileFormat } from '../../runtime/toolchain/program/formats.js';
import { writeHex } from '../../runtime/toolchain/program/intel-hex.js';
import { writeReadmemh } from '../../runtime/toolchain/program/readmemh.js';
import { writeSRecords } from '../../runtime/toolchain/program/s-records.js';
import { writeElf } from '../../runtime/toolchain/program/write-elf.js';
import { UsageError, type Command } from '../command.js';
import { printDiagnostics } from '../diagnostics.js';
import { checkOutputs, writeOutputs } from '../output-files.js';
import { printError } from '../output.js';
import { openMachine, readSource, SOURCE_OPTIONS, sourceOptions, WORD_OPTIONS, wordOptions } from '../sources.js';

/** A listing starts with a file's name, and then a line's number and its address. */
const LISTING_MARK = /^.+:\n *\d+ {2}[\da-f]+ {2}/;

export const command: Command = {
  summary: 'Assemble and link source files.',
  operands: ['MACHINE', 'SOURCE...'],
  options: {
    output: { help: 'The file to write.', value: 'FILE', short: 'o' },
    format: {
      help: "By default it follows FILE's ending (.bin, .hex, .srec, .mem), and is otherwise `elf`.",
      value: ['elf', 'bin', 'ihex', 'srec', 'readmemh'],
    },
    memory: { help: 'The memory to write, if the program fills several. Not for `elf`.', value: 'NAME' },
    ...WORD_OPTIONS,
    listing: { help: 'Write each statement with its address and contents.', value: 'FILE' },
    'allow-undefined': { help: 'Take undefined symbols as 0, to check source without its libraries.' },
    ...SOURCE_OPTIONS,
  },
  run(invocation) {
    const [name, ...files] = invocation.operands;
    const [output, listing, memory] = ['output', 'listing', 'memory'].map((option) => invocation.text(option));
    const format = invocation.text<FileFormat>('format') ?? formatOfName(output ?? '') ?? 'elf';
    if (output === undefined && listing === undefined) throw new UsageError('give -o FILE, --listing FILE or both');
    if (memory !== undefined && format === 'elf')
      throw new UsageError('--memory is not for ELF, which holds every memory');
    const layout = wordOptions(invocation);
    if ((layout.wordBytes ?? layout.base) !== undefined && format !== 'readmemh')
      throw new UsageError('--word-bytes and --base are for --format readmemh');
    const options = { ...sourceOptions(invocation), allowUndefined: invocation.has('allow-undefined') };
    const machine = openMachine(name, invocation.parameters);
    if (output !== undefined) requireEncodings(machine, 'write but a --listing');
    const sources = files.map((file) => ({ file, text: textOf(file) }));
    const program = assemble(machine, sources, { ...options, listing: listing !== undefined });
    checkOutputs([
      ...(output === undefined ? [] : [{ file: output, option: '-o' }]),
      ...(listing === undefined ? [] : [{ file: listing, option: '--listing', mark: LISTING_MARK }]),
    ]);
    const write = {
      elf: () => writeElf(machine, program),
      bin: () => writeBinary(machine, program, memory),
      ihex: () => writeHex(machine, program, memory),
      srec: () => writeSRecords(machine, program, memory),
      readmemh: () => writeReadmemh(machine, program, memory, layout),
    }[format];
    const results: [string, string | Uint8Array][] = [];
    if (output !== undefined) results.push([output, write()]);
    if (listing !== undefined) results.push([listing, program.listing!]);
    writeOutputs(results);
    if (output !== undefined && format === 'elf') makeExecutable(output);
    const isFlat = output !== undefined && format !== 'elf';
    const losses = isFlat ? flatFileLosses(machine, program, format === 'bin', memory) : [];
    printDiagnostics([...program.warnings, ...losses.map((message) => ({ severity: 'warning' as const, message }))]);
    if (program.undefinedSymbols.length > 0) printError(`left undefined: ${program.undefinedSymbols.join(', ')}\n`);
    return 0;
  },
};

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
