import { packagePath } from '../../runtime/node/package-path.js';

export interface Target {
  readonly name: string;
  readonly compiler: string;
  /** These follow the program's source. */
  readonly flags: readonly string[];
  /** Those that a source needs when it is compiled without linking. */
  readonly objectFlags?: readonly string[];
  readonly qemu?: string;
  /** Where each command comes from. */
  readonly tools: Readonly<Record<string, string>>;
  /** The share of each program's rounds that it runs. */
  readonly scale?: number;
}

const PICOLIBC = '/usr/lib/picolibc/riscv64-unknown-elf';
const RV32_OBJECT_FLAGS = ['-march=rv32im', '-mabi=ilp32', '-isystem', `${PICOLIBC}/include`];
const START_UP = packagePath('scripts/bench/rv32-linux.c');

export const HOST: Target = { name: 'host', compiler: 'cc', flags: [], tools: { cc: "Debian's gcc" } };

export const TARGETS: Readonly<Record<string, Target>> = {
  rv32: {
    name: 'rv32',
    compiler: 'riscv64-unknown-elf-gcc',
    flags: [...RV32_OBJECT_FLAGS, '-nostdlib', START_UP, `-L${PICOLIBC}/lib/rv32im/ilp32`, '-lc', '-lgcc'],
    objectFlags: RV32_OBJECT_FLAGS,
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
  },
  c62x: {
    name: 'c62x',
    compiler: 'tic6x-elf-gcc',
    flags: ['-march=c62x', '-msim'],
    objectFlags: ['-march=c62x'],
    tools: { 'tic6x-elf-gcc': 'GCC and newlib for tic6x-elf' },
    scale: 0.5,
  },
};
