// What the scripts that build and run guest programs share.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseArguments } from '../../cli/arguments.js';
import { UsageError, type Command, type Invocation } from '../../cli/command.js';
import { commandHelp } from '../../cli/help.js';
import { print, printError } from '../../cli/output.js';
import { InputError } from '../../runtime/base/diagnostic.js';

/** Runs `command` as `npm run NAME`. */
export function runScript(name: string, command: Command): void {
  const words = process.argv.slice(2);
  const run = async (): Promise<number> => {
    if (!words.includes('--help')) return command.run(parseArguments(command, words));
    print(commandHelp(name, command).replace(`cyclesmith ${name}`, `npm run ${name} --`));
    return 0;
  };
  void run()
    .catch((error: unknown) => {
      if (!(error instanceof InputError || error instanceof UsageError)) throw error;
      printError(`${error instanceof UsageError ? 'error: ' : ''}${error.message}\n`);
      return error instanceof UsageError ? 2 : 1;
    })
    .then((status) => (process.exitCode = status));
}

/** The names that an option lists with commas, or undefined without it. */
export function chosen(invocation: Invocation, option: string, known?: readonly string[]): string[] | undefined {
  const names = invocation.all(option).flatMap((list) => list.split(','));
  const unknown = names.find((name) => known && !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`--${option} takes ${known!.join(', ')}, not \`${unknown}\``);
  return names.length > 0 ? names : undefined;
}

export function isOnPath(command: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, command)));
}

/** Fails, naming what to install, unless each command is on the path. */
export function needTools(sources: Readonly<Record<string, string>>): void {
  for (const [command, source] of Object.entries(sources))
    if (!isOnPath(command)) throw InputError.of(`${command} is missing: install ${source}`);
}
