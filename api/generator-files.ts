import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type * as v8 from 'node:v8';
import type { GeneratorFiles } from '../generator/description/generator-files.js';
import { packagePath } from '../runtime/node/package-path.js';
import { describeFileError, readUpTo } from '../runtime/node/whole-files.js';
import { bundledMachines } from './find-machine.js';

/** Gives the generator the files of this computer. */
export const diskFiles: GeneratorFiles = {
  read(path, limit) {
    try {
      return readUpTo(path, limit);
    } catch (error) {
      throw new Error(describeFileError(error), { cause: error });
    }
  },
  beside: (file, path) => (isAbsolute(path) ? path : join(dirname(file), path)),
  identify: (path) => resolve(path),
  inPackage: (path) => packagePath(path),
  bundledMachines,
  memoryLimit() {
    // Loading node:v8 takes time that a run from the cache need not spend.
    const bytes = (createRequire(import.meta.url)('node:v8') as typeof v8).getHeapStatistics().heap_size_limit;
    const more = 4096 * (Math.floor(bytes / 2 ** 32) + 1);
    return { bytes, remedy: `give Node a larger heap, as with NODE_OPTIONS=--max-old-space-size=${more}` };
  },
};
