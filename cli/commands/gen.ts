import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findMachine } from '../../api/find-machine.js';
import { diskFiles } from '../../api/generator-files.js';
import { rememberMachine } from '../../api/load-machine.js';
import { InputError } from '../../runtime/base/diagnostic.js';
import { writeWhole } from '../../runtime/node/whole-files.js';
import type { Command, Invocation } from '../command.js';
import { printDiagnostics } from '../diagnostics.js';
import { print } from '../output.js';

const POLL_MILLISECONDS = 100;

/** The files that were read or looked for, each with its stamp from just before. */
type Stamps = Map<string, string>;

export const command: Command = {
  summary: "Write a machine's assembler, disassembler, interpreter and emulator as TypeScript.",
  operands: ['MACHINE'],
  options: {
    out: { help: 'Write DIR/NAME/. Default `generated`.', value: 'DIR' },
    watch: { help: 'Generate again whenever the description changes.' },
  },
  run: (invocation) => (invocation.has('watch') ? watch(invocation) : generate(invocation, new Map())),
};

async function generate(invocation: Invocation, stamps: Stamps): Promise<number> {
  const { parameters, operands } = invocation;
  const read = (path: string, limit: number): Uint8Array => {
    stamps.set(path, stampOf(path));
    return diskFiles.read(path, limit);
  };
  const { checkMachine } = await import('../../generator/check/check-machine.js');
  const file = findMachine(operands[0]);
  const checked = checkMachine(file, { parameters, files: { ...diskFiles, read } });
  const { diagnostics, machine } = checked;
  printDiagnostics(diagnostics);
  if (!machine) return 1;
  const { generateFiles } = await import('../../generator/generate.js');
  const folder = join(invocation.text('out') ?? 'generated', machine.description.spec.name);
  const generated = generateFiles(machine, diskFiles);
  const files = [...generated].map(([name, text]) => [join(folder, name), text] as const);
  mkdirSync(folder, { recursive: true });
  writeWhole(files.filter(([path, text]) => !existsSync(path) || readFileSync(path, 'utf8') !== text));
  const { compilationOf } = await import('../../generator/index.js');
  rememberMachine(file, parameters, compilationOf(checked, generated));
  print(`wrote ${folder}\n`);
  return 0;
}

// Polling sees what file events miss: editors that save by renaming, shared folders, and files that do not exist yet.
async function watch(invocation: Invocation): Promise<never> {
  for (;;) {
    const stamps: Stamps = new Map();
    await generate(invocation, stamps).catch((error: unknown) => {
      if (!(error instanceof InputError) || stamps.size === 0) throw error;
      printDiagnostics(error.diagnostics);
    });
    print('watching for changes\n');
    while ([...stamps].every(([file, stamp]) => stampOf(file) === stamp)) await sleep(POLL_MILLISECONDS);
  }
}

function stampOf(file: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(file);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return 'missing';
  }
}
