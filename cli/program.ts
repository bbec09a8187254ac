// What the commands that take MACHINE and PROGRAM share.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { HostOptions } from '../runtime/host/bindings/host.js';
import {
  InputError,
  loadProgram,
  type CacheSpec,
  type Diagnostic,
  type Machine,
  type ProgramImage,
  type SimulatorOptions,
} from '../api/index.js';
import { formatDiagnostic } from '../runtime/base/diagnostic.js';
import { NodeIo } from '../runtime/node/io.js';
import { parametersFromProgram, type LoadOptions } from '../runtime/toolchain/program/load.js';
import { MOST_CACHE_LINES } from '../runtime/timing/cache.js';
import { UsageError, type Invocation, type Option } from './command.js';
import { printError } from './output.js';
import { openMachine, readInput, SOURCE_OPTIONS, sourceOptions, WORD_OPTIONS, wordOptions } from './sources.js';

const LARGEST_FILE_MEBIBYTES = 512;
const MOST_MISS_CYCLES = 10_000;
const CACHE = 'SIZE:WAYS:LINE[:MISS_CYCLES]';

export const LOAD_OPTIONS: Record<string, Option> = {
  load: { help: 'PROGRAM is raw binary, placed and started at this address.', value: 'ADDRESS' },
  entry: { help: "Start here, not at the program's own entry.", value: 'ADDRESS' },
  skip: { help: 'Drop a header from the start of the file.', value: 'BYTES' },
  ...WORD_OPTIONS,
  ...SOURCE_OPTIONS,
};

export const GUEST_OPTIONS: Record<string, Option> = {
  dir: { help: 'Let the guest use files under DIR too.', value: 'DIR', repeatable: true },
  env: { help: "Add to the guest's environment, which starts empty.", value: 'NAME=VALUE', repeatable: true },
};

export const TIMING_OPTIONS: Record<string, Option> = {
  leftovers: { help: 'How stages that cross a block boundary are compiled.', value: ['duplicate', 'guard'] },
  timing: { help: '`off` counts no stalls. Results are the same.', value: ['on', 'off'] },
  icache: { help: `An instruction cache, as ${CACHE}: 4k:2:32:10.`, value: 'SPEC' },
  dcache: { help: 'A data cache.', value: 'SPEC' },
  'max-cycles': { help: 'Stop after exactly N cycles.', value: 'N' },
};

/** Loads the first two operands. An ELF file sets the machine's byte order, unless `--set` does. */
export function openProgram(invocation: Invocation): { machine: Machine; image: ProgramImage } {
  const [name, file] = invocation.operands;
  const { parameters } = invocation;
  const options = loadOptions(invocation);
  let machine = openMachine(name, parameters);
  const bytes = readProgram(file);
  const implied = options.load === undefined ? parametersFromProgram(machine, bytes.subarray(options.skip)) : {};
  if (Object.keys(implied).some((key) => !Object.hasOwn(parameters, key)))
    machine = openMachine(name, { ...implied, ...parameters });
  const image = loadProgram(machine, file, bytes, options);
  for (const warning of (image as { warnings?: Diagnostic[] }).warnings ?? [])
    printError(`${formatDiagnostic(warning)}\n`);
  return { machine, image };
}

/** From `LOAD_OPTIONS`. */
export function loadOptions(invocation: Invocation): LoadOptions {
  const [load, entry] = ['load', 'entry'].map((option) => invocation.integer(option, 0, 0xffff_ffff));
  const skip = invocation.integer('skip');
  return { load, entry, skip, ...wordOptions(invocation), assembler: sourceOptions(invocation) };
}

/** From `GUEST_OPTIONS` and what follows `--`. */
export function guestOptions(invocation: Invocation): HostOptions & { io: NodeIo } {
  for (const directory of invocation.all('dir')) {
    if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory())
      throw InputError.of(`--dir ${directory}: there is no such folder`);
  }
  const bad = invocation.all('env').find((setting) => setting.indexOf('=') <= 0);
  if (bad !== undefined) throw new UsageError(`--env takes NAME=VALUE, not \`${bad}\``);
  return {
    // Without its folder, so that a program takes the same cycles wherever it lies.
    programName: basename(invocation.operands[1]),
    args: invocation.guestArguments,
    environment: invocation.all('env'),
    io: new NodeIo(invocation.all('dir')),
  };
}

/** From `TIMING_OPTIONS`, but for `--max-cycles`. */
export function timingOptions(invocation: Invocation): SimulatorOptions {
  return {
    leftovers: invocation.text<'duplicate' | 'guard'>('leftovers'),
    timing: invocation.text('timing') !== 'off',
    icache: cacheOption(invocation, 'icache'),
    dcache: cacheOption(invocation, 'dcache'),
  };
}

function cacheOption(invocation: Invocation, name: string): CacheSpec | undefined {
  const text = invocation.text(name);
  if (text === undefined) return undefined;
  const parts = /^(\d+)([km]?):(\d+):(\d+)(?::(\d+))?$/i.exec(text);
  if (!parts) throw new UsageError(`--${name} takes ${CACHE}, such as 4k:2:32:10, not \`${text}\``);
  const size = Number(parts[1]) * 1024 ** ['', 'k', 'm'].indexOf(parts[2].toLowerCase());
  const [ways, line, missCycles] = parts.slice(3).map((part) => Number(part ?? 0));
  const isPowerOfTwo = (value: number): boolean => value >= 1 && value <= 2 ** 30 && Number.isInteger(Math.log2(value));
  if (!isPowerOfTwo(line) || !isPowerOfTwo(size / ways / line))
    throw new UsageError(`--${name}: LINE and the number of sets, SIZE / WAYS / LINE, must be powers of two`);
  if (size / line > MOST_CACHE_LINES) throw new UsageError(`--${name}: a cache has at most ${MOST_CACHE_LINES} lines`);
  if (missCycles > MOST_MISS_CYCLES) throw new UsageError(`--${name}: a miss takes at most ${MOST_MISS_CYCLES} cycles`);
  return { size, ways, line, missCycles };
}

export function readProgram(file: string): Uint8Array {
  return readInput(file, LARGEST_FILE_MEBIBYTES);
}
