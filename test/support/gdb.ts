import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { CLI } from './cli.js';
import { requireTool } from './external.js';

/** Keeps what a process prints, and ends the process with the test. */
export function listen(child) {
  onTestFinished(() => void child.kill('SIGKILL'));
  const heard = { text: '', until: (pattern) => expect.poll(() => heard.text, { timeout: 60_000 }).toMatch(pattern) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (heard.text += data));
  return heard;
}

/** Starts `cyclesmith run`, and waits until it listens for GDB. */
export async function serveGdb(args: string[]) {
  const guest = spawn(process.execPath, [CLI, 'run', '--gdb', '0', ...args]);
  const [heard, ended] = [listen(guest), once(guest, 'close')];
  await heard.until(/target remote .*\n/);
  return { address: /target remote (.*)/.exec(heard.text)[1], heard, status: ended.then(([status]) => status) };
}

/** Gives what GDB prints for these commands. */
export async function runGdb(program: string, commands: string[], meanwhile = async (_gdb) => undefined) {
  const script = commands.flatMap((command) => ['-ex', command]);
  const gdb = spawn(requireTool('gdb-multiarch', 'gdb-multiarch'), ['-nx', '-batch', program, ...script]);
  const [heard, left] = [listen(gdb), once(gdb, 'close')];
  await meanwhile(gdb);
  await left;
  return heard.text;
}
