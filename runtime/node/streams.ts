// Plain reads and writes that wait for the other end, but not past Ctrl-C. They throw Node's errors.
import { constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { isCtrlCPressed, isListening, sleep } from './ctrl-c.js';
import { codeOf } from './errors.js';

const SHORTEST_WAIT_MILLISECONDS = 0.05;
const LONGEST_WAIT_MILLISECONDS = 10;
/** After Ctrl-C, what a reader has not taken in this time is dropped. */
const GRACE_MILLISECONDS = 200;
/** No pipe is full before it has had this much. */
export const PIPE_BYTES = 16 << 10;

const bytesWritten = new Map<number, number>();
const givenUp = new Set<number>();
let input: number | undefined;

/** Reads standard input. Gives how many bytes came, or undefined after Ctrl-C. */
export function readStandardInput(into: Uint8Array): number | undefined {
  if (isListening()) input ??= nonBlockingInput();
  for (let wait = SHORTEST_WAIT_MILLISECONDS; !isCtrlCPressed(); wait = pause(wait)) {
    try {
      return readSync(input ?? 0, into);
    } catch (error) {
      const code = codeOf(error);
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
    }
  }
  return undefined;
}

/** A read that blocks would miss a Ctrl-C that came just before it. */
function nonBlockingInput(): number {
  const status = fstatSync(0);
  if (status.isFile()) return 0;
  try {
    // This is quicker than loading Node's streams, and changes nothing for others who share the input.
    if (process.platform === 'linux' && !status.isBlockDevice())
      return openSync('/proc/self/fd/0', constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch {
    // A socket cannot be opened again.
  }
  void process.stdin;
  return 0;
}

/** Sleeps, and gives the time for the next sleep. */
function pause(milliseconds: number): number {
  sleep(milliseconds);
  return Math.min(2 * milliseconds, LONGEST_WAIT_MILLISECONDS);
}

export function writeAll(handle: number, bytes: Uint8Array): void {
  avoidBlocking(handle, bytes.length);
  let waitedSinceCtrlC = 0;
  for (let done = 0, wait = SHORTEST_WAIT_MILLISECONDS; done < bytes.length;) {
    try {
      done += writeSync(handle, bytes, done);
      wait = SHORTEST_WAIT_MILLISECONDS;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      if (isCtrlCPressed() && (givenUp.has(handle) || (waitedSinceCtrlC += wait) > GRACE_MILLISECONDS))
        return void givenUp.add(handle);
      wait = pause(wait);
    }
  }
}

/** Node lets no signal end a write that blocks. A pipe becomes non-blocking once Node has made its own stream for it. */
function avoidBlocking(handle: number, bytes: number): void {
  const total = (bytesWritten.get(handle) ?? 0) + bytes;
  bytesWritten.set(handle, total);
  if (total <= PIPE_BYTES || !isListening()) return;
  if (handle === 1) void process.stdout;
  if (handle === 2) void process.stderr;
}
