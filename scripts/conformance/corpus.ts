// Builds GCC's self-checking programs. Each exits with 0 if it ran correctly.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { InputError } from '../../runtime/base/diagnostic.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { TARGETS as BENCH } from '../bench/targets.js';
import { Progress } from '../support/progress.js';
import { needTools } from '../support/script.js';

export interface Target {
  readonly machine: string;
  readonly compile: readonly string[];
  /** A program counts only if it passes here. */
  readonly reference?: readonly string[];
  readonly tools: Readonly<Record<string, string>>;
}

const ARCHIVE_FOLDER = '/usr/src/gcc-12';
const TESTS = 'gcc/testsuite/gcc.c-torture/execute';
const VIRT_BOARD = {
  flash: 0x8000_0000,
  flash_size: 4 << 20,
  ram: 0x8040_0000,
  ram_size: 60 << 20,
  stack_size: 1 << 20,
};
const [COMPILE_SECONDS, REFERENCE_SECONDS] = [120, 10];

export const TARGETS: Readonly<Record<string, Target>> = {
  rv32: {
    machine: 'rv32',
    compile: [
      ...'riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 --specs=picolibc.specs'.split(' '),
      ...['--oslib=semihost', '--crt0=semihost'],
      ...Object.entries(VIRT_BOARD).map(([name, value]) => `-Wl,--defsym=__${name}=${value}`),
    ],
    reference: 'qemu-system-riscv32 -M virt -bios none -nodefaults -display none -semihosting -kernel'.split(' '),
    tools: { ...BENCH.rv32.tools, 'qemu-system-riscv32': "Debian's qemu-system-misc" },
  },
  mipsel: {
    machine: 'mips32',
    compile: ['mipsel-linux-gnu-gcc', '-static'],
    reference: ['qemu-mipsel'],
    tools: BENCH.mips32.tools,
  },
  mips: {
    machine: 'mips32',
    compile: ['mips-linux-gnu-gcc', '-static'],
    reference: ['qemu-mips'],
    tools: {
      'mips-linux-gnu-gcc': "Debian's gcc-mips-linux-gnu and libc6-dev-mips-cross",
      'qemu-mips': "Debian's qemu-user",
    },
  },
  c62x: { machine: 'c62x', compile: [BENCH.c62x.compiler, ...BENCH.c62x.flags], tools: BENCH.c62x.tools },
};

/** Builds what `select` keeps of the programs' names into build/conformance/, and gives the files that count. */
export async function buildCorpus(
  name: string,
  level: string,
  select: (names: string[]) => string[],
): Promise<string[]> {
  const target = TARGETS[name];
  needTools(target.tools);
  const sources = unpackSources();
  const folder = packagePath('build/conformance', `${name}-O${level}`);
  mkdirSync(folder, { recursive: true });
  const names = select(namesIn(sources, '.c'));
  const queue = names.filter(
    (program) => !['elf', 'left-out'].some((end) => existsSync(join(folder, `${program}.${end}`))),
  );
  const progress = new Progress(`building ${name}`, queue.length);
  const work = async (): Promise<void> => {
    for (let program = queue.shift(); program !== undefined; program = queue.shift()) {
      await buildOne(target, join(sources, `${program}.c`), level, folder);
      progress.advance(program);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return names.map((program) => join(folder, `${program}.elf`)).filter((file) => existsSync(file));
}

/** The files with this ending, without it, in order. */
export function namesIn(folder: string, ending: string): string[] {
  if (!existsSync(folder)) throw InputError.of(`there is no folder ${folder}`);
  const files = readdirSync(folder).filter((file) => file.endsWith(ending));
  return files.sort().map((file) => basename(file, ending));
}

async function buildOne({ compile, reference }: Target, source: string, level: string, folder: string): Promise<void> {
  const stem = join(folder, basename(source, '.c'));
  const draft = `${stem}.draft`;
  const wishes = readFileSync(source, 'latin1').matchAll(/dg-(?:additional-)?options "([^"]*)" *}/g);
  const flags = [...wishes].flatMap(([, words]) => words.match(/\S+/g) ?? []);
  const counts =
    (await succeeds([...compile, '-w', `-O${level}`, ...flags, source, '-lm', '-o', draft], folder, COMPILE_SECONDS)) &&
    (!reference || (await succeeds([...reference, draft], folder, REFERENCE_SECONDS)));
  if (counts) return renameSync(draft, `${stem}.elf`);
  rmSync(draft, { force: true });
  writeFileSync(`${stem}.left-out`, '');
}

function succeeds([command, ...words]: readonly string[], cwd: string, seconds: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    spawn(command, words, { cwd, stdio: 'ignore', timeout: 1000 * seconds, killSignal: 'SIGKILL' })
      .on('error', reject)
      .on('exit', (status) => resolve(status === 0));
  });
}

function unpackSources(): string {
  const folder = packagePath('build/conformance/sources');
  if (existsSync(folder)) return join(folder, TESTS);
  const archive =
    existsSync(ARCHIVE_FOLDER) && readdirSync(ARCHIVE_FOLDER).find((name) => /^gcc-[\d.]+-dfsg\.tar/.test(name));
  if (!archive) throw InputError.of("GCC's sources are missing: install Debian's gcc-12-source and xz-utils");
  const draft = `${folder}.draft`;
  mkdirSync(draft, { recursive: true });
  const words = [
    '-xf',
    join(ARCHIVE_FOLDER, archive),
    '-C',
    draft,
    '--strip-components=1',
    '--wildcards',
    `*/${TESTS}`,
  ];
  const { status, stderr } = spawnSync('tar', words, { encoding: 'utf8' });
  if (status !== 0) throw InputError.of(`cannot unpack ${archive}: ${stderr}`);
  renameSync(draft, folder);
  return join(folder, TESTS);
}
