import { readUpTo } from '../../runtime/node/whole-files.js';
import { MOST_BYTES } from '../description/limits.js';

export type ReadFile = (file: string) => Uint8Array;

export const readDescriptionFile: ReadFile = (file) => readUpTo(file, MOST_BYTES);
