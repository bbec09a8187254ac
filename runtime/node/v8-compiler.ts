import { createRequire } from 'node:module';
import type * as v8 from 'node:v8';
import type { HostCompiler } from '../engines/compiled/region-table.js';

/** Each flag is set as shown while a module is compiled, and the other way afterwards. */
type Flags = Readonly<Record<string, boolean>>;

const AT_ONCE: Flags = { 'wasm-lazy-compilation': false, 'wasm-dynamic-tiering': false };
const OPTIMISED: Flags = { ...AT_ONCE, liftoff: false };
const NEVER_OPTIMISED: Flags = { ...AT_ONCE, 'wasm-tier-up': false };
/** V8 complains on standard error of a flag that it does not know, and these come and go. */
const KNOWS_FLAGS = parseInt(process.versions.v8) <= 12;
const LEAN: Flags = KNOWS_FLAGS
  ? {
      // Regions bound their own depth and time.
      'wasm-stack-checks': false,
      'wasm-loop-unrolling': false,
      'wasm-loop-peeling': false,
      'experimental-wasm-branch-hinting': true,
    }
  : {};

/** V8's own limit on what it inlines into one JavaScript function, and a lower one. */
const INLINING = { flag: '--max-inlined-bytecode-size-cumulative', usual: 920, brief: 150 };

let alone = false;
let translating = false;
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
  if (!optimised && !alone) return new WebAssembly.Module(bytes);
  if (alone && !translating) startTranslating();
  const flags = optimised ? { ...OPTIMISED, ...(alone && LEAN) } : NEVER_OPTIMISED;
  set(flags, true);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    set(flags, false);
  }
};

/** The translator's JavaScript runs briefly, so it gains more from being optimised soon than from being optimised well. */
function startTranslating(): void {
  translating = true;
  if (!KNOWS_FLAGS) return;
  setFlags(`${INLINING.flag}=${INLINING.brief}`);
  // Bytecode is saved at the end, and is of use only under the flags that it was saved with.
  process.prependListener('exit', () => setFlags(`${INLINING.flag}=${INLINING.usual}`));
}

function set(flags: Flags, during: boolean): void {
  setFlags(
    Object.entries(flags)
      .map(([name, on]) => `--${on === during ? '' : 'no-'}${name}`)
      .join(' '),
  );
}

function setFlags(text: string): void {
  // Loading this module would slow a short run down.
  (setFlagsFromString ??= (createRequire(import.meta.url)('node:v8') as typeof v8).setFlagsFromString)(text);
}
