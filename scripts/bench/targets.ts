import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';

export interface Target {
  readonly name: string;
  readonly compiler: string;
  /** These follow the program's source. */
  readonly flags: readonly string[];
  readonly qemu?: string;
  /** Where each command comes from. */
  readonly tools: Readonly<Record<string, string>>;
  readonly hasFloats?: boolean;
  /** The share of each program's rounds that it runs. */
  readonly scale?: number;
}

const PICOLIBC = '/usr/lib/picolibc/riscv64-unknown-elf';
const START_UP = packagePath('scripts/bench/rv32-linux.c');

export const HOST: Target = { name: 'host', compiler: 'cc', flags: [], tools: { cc: "Debian's gcc" } };

export const TARGETS: Readonly<Record<string, Target>> = {
  rv32: {
    name: 'rv32',
    compiler: 'riscv64-unknown-elf-gcc',
    flags: [
      ...['-march=rv32im', '-mabi=ilp32', '-isystem', `${PICOLIBC}/include`, '-nostdlib', START_UP],
      ...[`-L${PICOLIBC}/lib/rv32im/ilp32`, '-lc', '-lgcc'],
    ],
    qemu: 'qemu-riscv32',
    tools: {
      'riscv64-unknown-elf-gcc': "Debian's gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf",
      'qemu-riscv32': "Debian's qemu-user",
    },
  },
  mips32: {
    name: 'mips32',
    compiler: 'mipsel-linux-gnu-gcc',
    flags: ['-static'],
    qemu: 'qemu-mipsel',
    tools: {
      'mipsel-linux-gnu-gcc': "Debian's gcc-mipsel-linux-gnu and libc6-dev-mipsel-cross",
      'qemu-mipsel': "Debian's qemu-user",
    },
    hasFloats: true,
  },
  c62x: {
    name: 'c62x',
    compiler: 'tic6x-elf-gcc',
    flags: ['-march=c62x', '-msim'],
    tools: { 'tic6x-elf-gcc': 'GCC and newlib for tic6x-elf' },
    scale: 0.5,
  },
};

/** Builds a program into build/bench/, unless it is there and newer than its sources, and gives its path. */
export function build(target: Target, program: string, rounds: number): string {
  const source = packagePath('scripts/bench/programs', `${program}.c`);
  const output = packagePath('build/bench', `${program}-${rounds}.${target.name}`);
  const inputs = [source, packagePath('scripts/bench/programs/bench.h'), START_UP];
  if (existsSync(output) && inputs.every((input) => statSync(input).mtimeMs < statSync(output).mtimeMs)) return output;
  mkdirSync(packagePath('build/bench'), { recursive: true });
  const words = ['-O2', '-ffp-contract=off', `-DROUNDS=${rounds}`, source, ...target.flags, '-o', output];
  const { status, stderr } = spawnSync(target.compiler, words, { encoding: 'utf8' });
  if (status !== 0) throw InputError.of(`${target.compiler} could not build ${program}:\n${stderr}`);
  return output;
}
