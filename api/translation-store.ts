import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as crypto from 'node:crypto';
import type { TranslationStore } from '../runtime/engines/compiled/translation-cache.js';
import { packagePath } from '../runtime/node/package-path.js';
import { cachePath, readFromCache, storeInCache } from './cache.js';

const DIGEST_BYTES = 32;

/** Keeps translations in the user's cache. An entry starts with a digest of our own code and its key. */
export function diskTranslationStore(): TranslationStore {
  const digest = (key: string): Buffer => {
    const hash = (createRequire(import.meta.url)('node:crypto') as typeof crypto).createHash('sha256');
    return hash
      .update(readFileSync(packagePath('dist/cli.cjs')))
      .update(key)
      .digest();
  };
  return {
    read(key): Uint8Array | undefined {
      const path = cachePath(key);
      const entry = path === undefined ? undefined : readFromCache(path);
      return entry?.subarray(0, DIGEST_BYTES).equals(digest(key)) ? entry.subarray(DIGEST_BYTES) : undefined;
    },
    write(key, content): void {
      const path = cachePath(key);
      if (path) storeInCache(path, Buffer.concat([digest(key), content]));
    },
  };
}
