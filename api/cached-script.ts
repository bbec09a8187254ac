import { Script } from 'node:vm';
import { leavesFlagsChanged } from '../runtime/node/v8-compiler.js';
import { cachePath, readFromCache, storeInCache } from './cache.js';

const unsaved = new Map<string, Script>();

/**
 * Evaluates a script with the bytecode that an earlier run left in the cache, which spares a short run most of its
 * compiling. V8 checks only the length of the source, so `key` must tell its content.
 */
export function evaluateCached(source: string, filename: string, key: string): unknown {
  const path = cachePath(`${process.version} ${process.arch} ${process.execArgv} ${process.env.NODE_OPTIONS} ${key}`);
  const cachedData = path === undefined ? undefined : readFromCache(path);
  const script = new Script(source, { filename, cachedData });
  if (path !== undefined && (!cachedData || script.cachedDataRejected)) {
    // By the end of the run, every function that it needed has been compiled.
    if (unsaved.size === 0) process.once('exit', saveAll);
    unsaved.set(path, script);
  }
  return script.runInThisContext();
}

function saveAll(): void {
  if (leavesFlagsChanged()) return;
  for (const [path, script] of unsaved) storeInCache(path, script.createCachedData());
}
