import { createRequire } from 'node:module';
import type * as v8 from 'node:v8';
import type { HostCompiler } from '../engines/compiled/region-table.js';

const [V8_MAJOR, V8_MINOR] = process.versions.v8.split('.').map(Number);

/**
 * Whether this is the V8 of Node 20 to 26. Flags come, go and change their meaning, and a wrong one can abort the
 * process, so any other V8 keeps its own settings. Raise the bound once test/external/node-versions.test.ts passes there.
 */
export const IS_KNOWN_V8 = V8_MAJOR >= 11 && (V8_MAJOR < 14 || (V8_MAJOR === 14 && V8_MINOR <= 6));

/** Each flag is set as shown while a module is compiled, and the other way afterwards. */
type Flags = Readonly<Record<string, boolean>>;

const AT_ONCE: Flags = { 'wasm-lazy-compilation': false, 'wasm-dynamic-tiering': false };
const OPTIMISED: Flags = { ...AT_ONCE, liftoff: false };
const NEVER_OPTIMISED: Flags = { ...AT_ONCE, 'wasm-tier-up': false };
const LEAN: Flags = {
  // Regions bound their own depth and time.
  'wasm-stack-checks': false,
  'wasm-loop-unrolling': false,
  'wasm-loop-peeling': false,
  // From V8 14 on, branch hints are always read.
  ...(V8_MAJOR < 14 && { 'experimental-wasm-branch-hinting': true }),
};
/**
 * From V8 14 on, the optimiser speculates on what the baseline compiler's code has seen, and aborts the process over a
 * function that had no such code. Ours have none.
 */
const NO_SPECULATION: Flags = V8_MAJOR >= 14 ? { 'wasm-deopt': false } : {};

/** V8's own limit on what it inlines into one JavaScript function, and a lower one. */
const INLINING = { flag: '--max-inlined-bytecode-size-cumulative', usual: 920, brief: 150 };

/** The longest that a loan of the flags is waited for. The thread that has them may have died. */
const LOAN_MILLISECONDS = 20_000;

/** Its one word is 1 while another thread may be compiling, and so changing the flags. */
let loan: Int32Array | undefined;
let alone = false;
let started = false;
let setFlagsFromString: typeof v8.setFlagsFromString | undefined;

/**
 * Promises that the process has no other WebAssembly. V8's optimiser reads the `LEAN` flags as it works, and aborts if
 * one changes under it, so they are used only where nothing can be optimised in the background.
 */
export function claimV8(): void {
  alone = true;
}

/** V8 never swaps a running function for its optimised version, so hot code goes straight to the optimiser. */
export const compileInV8: HostCompiler = (bytes, optimised) => {
  if (!IS_KNOWN_V8) return new WebAssembly.Module(bytes);
  if (!started) start();
  if (!optimised && !alone) return new WebAssembly.Module(bytes);
  awaitLoan();
  return compileUnder(optimised ? { ...OPTIMISED, ...(alone && LEAN) } : NEVER_OPTIMISED, bytes);
};

/**
 * Lets another thread call `optimiseOnLoan` once. V8's flags belong to the process, so this one compiles nothing until
 * then. Gives nothing where other code might.
 */
export function lendFlags(): Int32Array | undefined {
  if (!IS_KNOWN_V8 || !alone || !started) return undefined;
  loan ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.store(loan, 0, 1);
  return loan;
}

export function optimiseOnLoan(bytes: Uint8Array<ArrayBuffer>, lent: Int32Array): WebAssembly.Module {
  try {
    return compileUnder({ ...OPTIMISED, ...LEAN }, bytes);
  } finally {
    Atomics.store(lent, 0, 0);
    Atomics.notify(lent, 0);
  }
}

function awaitLoan(): void {
  if (loan && Atomics.wait(loan, 0, 1, LOAN_MILLISECONDS) === 'timed-out') loan = undefined;
}

function compileUnder(flags: Flags, bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  set(flags, true);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    set(flags, false);
  }
}

/** Whether bytecode that is saved as the process exits would be refused by the next one, whose flags differ. */
export function leavesFlagsChanged(): boolean {
  return started && !alone && Object.keys(NO_SPECULATION).length > 0;
}

/** Sets the flags that hold from the first module on. */
function start(): void {
  started = true;
  set(NO_SPECULATION, true);
  // Where the optimiser may be at work in the background, it is not safe to change them back.
  if (!alone) return;
  // The translator's JavaScript runs briefly, so it gains more from being optimised soon than from being optimised well.
  setFlags(`${INLINING.flag}=${INLINING.brief}`);
  // Bytecode is saved at the end, and is of use only under the flags that it was saved with.
  process.prependListener('exit', () => {
    awaitLoan();
    setFlags(`${INLINING.flag}=${INLINING.usual}`);
    set(NO_SPECULATION, false);
  });
}

function set(flags: Flags, during: boolean): void {
  setFlags(
    Object.entries(flags)
      .map(([name, on]) => `--${on === during ? '' : 'no-'}${name}`)
      .join(' '),
  );
}

function setFlags(text: string): void {
  if (text === '') return;
  // Loading this module would slow a short run down.
  (setFlagsFromString ??= (createRequire(import.meta.url)('node:v8') as typeof v8).setFlagsFromString)(text);
}
