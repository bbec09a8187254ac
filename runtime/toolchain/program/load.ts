import { assemble } from '../assembly/assemble.js';
import { MOST_PROGRAM_BYTES } from '../assembly/limits.js';
import { decodeText } from '../../base/decode-text.js';
import { InputError } from '../../base/diagnostic.js';
import { checkFormat } from '../../contract/format.js';
import type { Machine } from '../../contract/machine.js';
import { elfByteOrder } from './elf-file.js';
import type { ProgramImage, ProgramSymbol } from '../../contract/image.js';
import { formatOfFile } from './formats.js';
import { readHex } from './intel-hex.js';
import { misfit, rawSegment } from './pieces.js';
import { readElf } from './read-elf.js';
import { readReadmemh } from './readmemh.js';
import { readSRecords } from './s-records.js';

export interface LoadOptions {
  /** The file is raw binary, placed and started at this address. */
  readonly load?: number;
  /** Where to start, in place of the program's own entry. */
  readonly entry?: number;
  /** Bytes to drop from the start of the file. */
  readonly skip?: number;
  /** For a `$readmemh` file: the bytes in a word. By default its longest word decides. */
  readonly wordBytes?: number;
  /** For a `$readmemh` file: the address of word 0. */
  readonly base?: number;
  /** Its `defines` also give symbols to a file that is already assembled. */
  readonly assembler?: Parameters<typeof assemble>[2];
}

/** Loads assembly source, ELF, Intel HEX, S-records or a `$readmemh` file, told apart by content, or raw binary. */
export function loadProgram(
  machine: Machine,
  file: string,
  whole: Uint8Array,
  options: LoadOptions = {},
): ProgramImage {
  checkFormat(machine);
  const { skip = 0, entry } = options;
  if (skip > whole.length) throw errorAbout(file, `cannot skip ${skip} bytes: the file has only ${whole.length}`);
  const image = read(machine, file, whole.subarray(skip), options);
  const { memories } = machine.spec;
  if (image.segments.reduce((sum, { size, memory }) => sum + size * memories[memory].unitBytes, 0) > MOST_PROGRAM_BYTES)
    throw errorAbout(file, 'this program needs more than the limit of 2 GiB of guest memory');
  return entry === undefined ? image : { ...image, entry };
}

/** The parameters that a program's file gives to the machine that runs it, where they differ from its own. */
export function parametersFromProgram({ host, spec }: Machine, bytes: Uint8Array): Record<string, string> {
  const [name, order] = [host.elf?.endianParameter, elfByteOrder(bytes)];
  return name !== undefined && order !== undefined && spec.parameters[name] !== order ? { [name]: order } : {};
}

function read(machine: Machine, file: string, bytes: Uint8Array, options: LoadOptions): ProgramImage {
  const { load, wordBytes, base, assembler } = options;
  const format = load === undefined ? formatOfFile(file, bytes) : 'bin';
  if (format !== 'readmemh' && (wordBytes ?? base) !== undefined)
    throw errorAbout(file, '--word-bytes and --base are for `$readmemh` files, and this is not read as one');
  if (format === 'source') return readSource(machine, file, bytes, assembler);
  if (format === 'bin' && load === undefined)
    throw errorAbout(file, 'this is neither text nor ELF; for raw binary, give its address with --load');
  if (!machine.assembly.encoded)
    throw errorAbout(file, `${machine.spec.name} has no encodings, so it runs only assembly source`);
  const image = {
    bin: () => readRaw(machine, file, bytes, load!),
    elf: () => readElf(machine, file, bytes),
    ihex: () => readHex(machine, file, decodeText(bytes)),
    srec: () => readSRecords(machine, file, decodeText(bytes)),
    readmemh: () => readReadmemh(machine, file, decodeText(bytes), options),
  }[format]();
  const defined = Object.entries(assembler?.defines ?? {}).map(([name, value]): ProgramSymbol => {
    return { name, memory: machine.spec.dataMemory, address: Number(value), size: 0, kind: 'constant', global: true };
  });
  return { ...image, symbols: [...image.symbols, ...defined] };
}

function readSource(
  machine: Machine,
  file: string,
  bytes: Uint8Array,
  assembler: LoadOptions['assembler'],
): ProgramImage {
  const image = assemble(machine, [{ file, text: decodeText(bytes) }], assembler);
  if (
    image.bundles?.size ||
    image.segments.some(({ executable, size }) => executable && size > 0) ||
    image.places?.size
  )
    return image;
  throw errorAbout(file, 'there is no code in this program');
}

function readRaw(machine: Machine, file: string, bytes: Uint8Array, address: number): ProgramImage {
  const segment = rawSegment(machine, address, bytes);
  const problem = bytes.length === 0 ? 'there is nothing to load' : misfit(machine, segment);
  if (problem) throw errorAbout(file, problem);
  return { origin: 'binary', entry: address, segments: [segment], symbols: [] };
}

function errorAbout(file: string, message: string): InputError {
  return InputError.of(message, { file, line: 1, column: 1 });
}
