import { readFileSync } from 'node:fs';
import { describeFileError, isFileError } from '../runtime/node/whole-files.js';
import { packagePath } from '../runtime/node/package-path.js';
import { InputError } from '../api/index.js';
import { parseArguments, withSuggestion } from './arguments.js';
import { type Command, UsageError } from './command.js';
import { commandHelp, overview, usageLine } from './help.js';
import { ClosedOutput, print, printError } from './output.js';

/** How to load each command, by name. */
type Commands = ReadonlyMap<string, () => Promise<Command>>;

const BAD_INPUT = 1;
const BAD_USAGE = 2;
const HELP_OPTIONS = ['--help', '-h'];

async function listCommands(commands: Commands): Promise<string> {
  return overview(await Promise.all([...commands].map(async ([name, load]) => [name, await load()] as const)));
}

/** Runs a command line and sets the exit status. */
export async function main(words: readonly string[], commands: Commands): Promise<void> {
  const [name, ...rest] = words[0] === 'help' ? [...words.slice(1, 2), '--help'] : words;
  let command: Command | undefined;

  function fail(error: unknown): number {
    if (error instanceof ClosedOutput || (isFileError(error) && error.code === 'EPIPE')) return 0;
    printError(`${describe(error)}\n`);
    if (!(error instanceof UsageError)) return command?.errorStatus ?? BAD_INPUT;
    printError(command ? usageLine(name, command) : '`cyclesmith --help` lists the commands.\n');
    return command?.errorStatus ?? BAD_USAGE;
  }

  async function run(): Promise<number> {
    if (name === undefined) {
      printError(await listCommands(commands));
      return BAD_USAGE;
    }
    if (HELP_OPTIONS.includes(name)) print(await listCommands(commands));
    else if (name === '--version') print(`${version()}\n`);
    else {
      command = await commands.get(name)?.();
      if (!command) throw withSuggestion(`unknown command \`${name}\``, name, commands.keys());
      const ours = rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest;
      if (!ours.some((word) => HELP_OPTIONS.includes(word))) return command.run(parseArguments(command, rest));
      print(commandHelp(name, command));
    }
    return 0;
  }

  process.on('uncaughtException', (error) => process.exit(fail(error)));
  process.exitCode = await run().catch(fail);
}

function version(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}

function describe(error: unknown): string {
  if (error instanceof InputError) return error.message;
  if (error instanceof UsageError) return `error: ${error.message}`;
  if (isFileError(error)) return `error: ${error.path ? `${error.path}: ` : ''}${describeFileError(error)}`;
  if (process.env.CYCLESMITH_DEBUG && error instanceof Error) return error.stack ?? error.message;
  const message = error instanceof Error ? error.message : String(error);
  return `internal error: ${message}\nnote: this is a fault in cyclesmith; CYCLESMITH_DEBUG=1 shows where`;
}
