import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as crypto from 'node:crypto';
import type { TranslationStore } from '../runtime/engines/compiled/translation-cache.js';
import { packagePath } from '../runtime/node/package-path.js';
import { cachePath, storeInCache } from './cache.js';

const DIGEST_BYTES = 32;

/** Keeps translations in the user's cache. An entry starts with a digest of our own code, its key and its content. */
export function diskTranslationStore(): TranslationStore {
  const digest = (...parts: (string | Uint8Array)[]): Buffer => {
    const hash = (createRequire(import.meta.url)('node:crypto') as typeof crypto).createHash('sha256');
    for (const part of [readFileSync(packagePath('dist/cli.cjs')), ...parts]) hash.update(part);
    return hash.digest();
  };
  return {
    read(key): Uint8Array | undefined {
      try {
        const entry = readFileSync(cachePath(key)!);
        const content = entry.subarray(DIGEST_BYTES);
        return digest(key, content).equals(entry.subarray(0, DIGEST_BYTES)) ? content : undefined;
      } catch {
        return undefined;
      }
    },
    write(key, content): void {
      const path = cachePath(key);
      if (path) storeInCache(path, Buffer.concat([digest(key, content), content]));
    },
  };
}
