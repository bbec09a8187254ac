import { assemble } from '../assembly/assemble.js';
import { MEMORY_LIMIT } from '../../host/address-space.js';
import { decodeText } from '../../base/decode-text.js';
import { InputError } from '../../base/diagnostic.js';
import { checkFormat } from '../../contract/format.js';
import type { Machine } from '../../contract/machine.js';
import { elfByteOrder, isElf } from './elf-file.js';
import type { ProgramImage } from '../../contract/image.js';
import { misfit, rawSegment } from './placement.js';
import { readElf } from './read-elf.js';
import { isHex, readHex } from './read-hex.js';

export interface LoadOptions {
  /** The file is raw binary, placed and started at this address. */
  readonly load?: number;
  /** Where to start, in place of the program's own entry. */
  readonly entry?: number;
  /** Bytes to drop from the start of the file. */
  readonly skip?: number;
  readonly assembler?: Parameters<typeof assemble>[2];
}

const SNIFFED_CHARACTERS = 1024;

/** Loads assembly source, ELF or Intel HEX, told apart by content, or raw binary. */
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
  if (image.segments.reduce((sum, { size, memory }) => sum + size * memories[memory].unitBytes, 0) > MEMORY_LIMIT)
    throw errorAbout(file, 'this program needs more than the limit of 2 GiB of guest memory');
  return entry === undefined ? image : { ...image, entry };
}

/** The parameters that a program's file gives to the machine that runs it, where they differ from its own. */
export function parametersFromProgram({ host, spec }: Machine, bytes: Uint8Array): Record<string, string> {
  const [name, order] = [host.elf?.endianParameter, elfByteOrder(bytes)];
  return name !== undefined && order !== undefined && spec.parameters[name] !== order ? { [name]: order } : {};
}

function read(machine: Machine, file: string, bytes: Uint8Array, { load, assembler }: LoadOptions): ProgramImage {
  const binary = (reader: () => ProgramImage): ProgramImage => {
    if (machine.assembly.encoded) return reader();
    throw errorAbout(file, `${machine.spec.name} has no encodings, so it runs only assembly source`);
  };
  if (load !== undefined) return binary(() => readRaw(machine, file, bytes, load));
  if (isElf(bytes)) return binary(() => readElf(machine, file, bytes));
  const start = decodeText(bytes.subarray(0, SNIFFED_CHARACTERS));
  if (isHex(start)) return binary(() => readHex(machine, file, decodeText(bytes)));
  if (start.includes('\0'))
    throw errorAbout(
      file,
      'this is not assembly source, ELF or Intel HEX; for raw binary, give its address with --load',
    );
  const image = assemble(machine, [{ file, text: decodeText(bytes) }], assembler);
  if (
    image.bundles?.size ||
    image.places?.size ||
    image.segments.some(({ executable, size }) => executable && size > 0)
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
