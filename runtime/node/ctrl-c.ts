// Hears Ctrl-C in code that does not return to the event loop.
import { runInNewContext } from 'node:vm';

/** The thread with which Node's REPL hears Ctrl-C. */
interface Watchdog {
  startSigintWatchdog(): boolean;
  stopSigintWatchdog(): boolean;
  watchdogHasPendingSigint(): boolean;
}

/** `npx` and `timeout` pass on a signal that we also get directly. Within this time, two are one. */
const ECHO_MILLISECONDS = 50;

let watchdog: Watchdog | undefined;
/** While we listen: the listeners that we have put aside. */
let displaced: NodeJS.SignalsListener[] | undefined;
let pressedAt: number | undefined;

const notePress = (): void => void (pressedAt ??= performance.now());

/** Node does not promise to keep it. Without it, Ctrl-C is heard only in the event loop. */
function findWatchdog(): Watchdog | undefined {
  try {
    const found = (process as unknown as { binding(name: string): Partial<Watchdog> }).binding('contextify');
    return found.startSigintWatchdog && found.stopSigintWatchdog && found.watchdogHasPendingSigint
      ? (found as Watchdog)
      : undefined;
  } catch {
    return undefined;
  }
}

/** From now on Ctrl-C does not end the process, and `isCtrlCPressed` tells of it. */
export function listenForCtrlC(): void {
  if (displaced) return;
  displaced = process.listeners('SIGINT');
  process.removeAllListeners('SIGINT');
  watchdog ??= findWatchdog();
  if (watchdog) watchdog.startSigintWatchdog();
  else process.on('SIGINT', notePress);
}

/** Listens through work that keeps from the event loop, if that can be done. If not, Ctrl-C ends the process. */
export function listenWhileBusy(): void {
  if ((watchdog ??= findWatchdog())) listenForCtrlC();
  else stopListening();
}

/** Likewise through a read or a write that may wait. On Windows these always block. */
export function listenWhileWaiting(): void {
  if (process.platform === 'win32') stopListening();
  else listenWhileBusy();
}

/** Gives Ctrl-C its usual effect again, so that a second one ends the process at once. */
export function stopListening(): void {
  if (!displaced) return;
  if (isCtrlCPressed()) sleep(pressedAt! + ECHO_MILLISECONDS - performance.now());
  if (watchdog?.stopSigintWatchdog()) notePress();
  process.off('SIGINT', notePress);
  for (const listener of displaced) process.on('SIGINT', listener);
  displaced = undefined;
}

export function isListening(): boolean {
  return displaced !== undefined;
}

/** It stays true until `forgetCtrlC`. */
export function isCtrlCPressed(): boolean {
  if (displaced && watchdog?.watchdogHasPendingSigint()) notePress();
  return pressedAt !== undefined;
}

export function forgetCtrlC(): void {
  pressedAt = undefined;
}

/** Runs `work`, unless Ctrl-C cuts it off. That may be at any point, and no `finally` of its own is run. */
export function abandonOnCtrlC<T>(work: () => T): T | 'interrupted' {
  listenWhileBusy();
  try {
    return runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    notePress();
    return 'interrupted';
  } finally {
    stopListening();
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
