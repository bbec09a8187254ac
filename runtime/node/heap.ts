import { createRequire } from 'node:module';
import type * as v8 from 'node:v8';

const MIB = 2 ** 20;
const YOUNG_SPACES = ['new_space', 'new_large_object_space'];
/** V8's limit includes the most that its young generation may grow to, which is 48 MiB until Node 22. */
const YOUNG_LIMIT = (parseInt(process.versions.node) > 22 ? 192 : 48) * MIB;

let node: typeof v8 | undefined;

/** How full the heap's old generation is, from 0 to 1. */
export function heapFullness(): number {
  // Loaded late, since most runs never ask.
  node ??= createRequire(import.meta.url)('node:v8') as typeof v8;
  const old = node.getHeapSpaceStatistics().filter(({ space_name }) => !YOUNG_SPACES.includes(space_name));
  const limit = node.getHeapStatistics().heap_size_limit;
  return old.reduce((sum, space) => sum + space.space_used_size, 0) / Math.max(limit - YOUNG_LIMIT, limit / 4);
}
