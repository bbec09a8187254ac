import { dirname, isAbsolute, join, resolve } from 'node:path';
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
};
