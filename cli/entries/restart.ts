// Starts Node again with a flag that can be given only at its start.
import type * as childProcess from 'node:child_process';
import { createRequire } from 'node:module';
import { hasGuardRegions, memoryLimits, NO_GUARD_REGIONS } from '../../runtime/node/memory-limits.js';

/** The addresses that a command may come to reserve with guard regions: `run` has one simulator, and `fuzz` many. */
const GUARDED_BYTES = { run: 16 * 2 ** 30, others: 256 * 2 ** 30 };
const PASSED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Where `ulimit -v` leaves no room for guard regions, hands the command to a Node that has none, and gives true. */
export function restartedWithoutGuardRegions(command: string): boolean {
  if (memoryLimits().addresses >= GUARDED_BYTES[command === 'run' ? 'run' : 'others']) return false;
  if (!hasGuardRegions() || !process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGIONS)) return false;
  const words = [NO_GUARD_REGIONS, ...process.execArgv, ...process.argv.slice(1)];
  // Such as the shell's `<(…)`. Node would close these as it replaces itself.
  const handles = words.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.slice(1).map(Number) ?? []);
  // From Node 22.15 on, a process can replace itself.
  const { execve } = process as { execve?: (file: string, words: string[], env: NodeJS.ProcessEnv) => never };
  if (execve && handles.length === 0) execve(process.execPath, [process.execPath, ...words], process.env);
  runAsChild(words, [0, 1, 2, ...handles]);
  return true;
}

/** Passes signals on, and ends as the child does. */
function runAsChild(words: readonly string[], handles: readonly number[]): void {
  const { spawn } = createRequire(import.meta.url)('node:child_process') as typeof childProcess;
  const stdio = Array.from({ length: Math.max(...handles) + 1 }, (_, at) => (handles.includes(at) ? at : 'ignore'));
  const child = spawn(process.execPath, words, { stdio });
  for (const signal of PASSED_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exitCode = status ?? 1;
  });
}
