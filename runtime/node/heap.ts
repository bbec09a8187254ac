import { createRequire } from 'node:module';
import type * as v8 from 'node:v8';
import { runInNewContext } from 'node:vm';

const YOUNG_SPACES = ['new_space', 'new_large_object_space'];
/** V8's limit includes the most that its young generation may grow to, which is 48 MiB until Node 22. */
const YOUNG_LIMIT = (parseInt(process.versions.node) > 22 ? 192 : 48) * 2 ** 20;
/** V8 gives up a little short of its limit, and a table that grows needs room for two copies. */
const NEARLY_FULL = 0.85;
/** How much more must be in use before garbage is collected again, since that takes seconds. */
const GROWTH = 0.04;

let node: typeof v8 | undefined;
let collectAt = NEARLY_FULL;

export function isV8HeapNearlyFull(): boolean {
  // Loaded late, since most runs never ask.
  node ??= createRequire(import.meta.url)('node:v8') as typeof v8;
  if (fullness(node) < collectAt) return false;
  collectGarbage(node);
  const live = fullness(node);
  collectAt = live > NEARLY_FULL ? NEARLY_FULL : Math.max(NEARLY_FULL, live + GROWTH);
  return live > NEARLY_FULL;
}

/** Of the old generation, from 0 to 1, garbage included. */
function fullness({ getHeapSpaceStatistics, getHeapStatistics }: typeof v8): number {
  const old = getHeapSpaceStatistics().filter(({ space_name }) => !YOUNG_SPACES.includes(space_name));
  const limit = getHeapStatistics().heap_size_limit;
  return old.reduce((sum, space) => sum + space.space_used_size, 0) / Math.max(limit - YOUNG_LIMIT, limit / 4);
}

/** Node offers `gc` only in a context that is made while a flag is on. */
function collectGarbage({ setFlagsFromString }: typeof v8): void {
  if (globalThis.gc) return globalThis.gc();
  setFlagsFromString('--expose-gc');
  const gc = runInNewContext('globalThis.gc') as (() => void) | undefined;
  setFlagsFromString('--no-expose-gc');
  gc?.();
}
