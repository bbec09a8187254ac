// The entry of dist/cli.cjs.
import { claimV8 } from '../../runtime/node/v8-compiler.js';
import type { Command } from '../command.js';
import { main } from '../main.js';

/** The files in `cli/commands/`, which the build lists. */
declare const COMMAND_NAMES: readonly string[];

const load = async (name: string): Promise<Command> =>
  ((await import(`../commands/${name}.ts`)) as { command: Command }).command;

claimV8();
void main(process.argv.slice(2), new Map(COMMAND_NAMES.map((name) => [name, () => load(name)])));
