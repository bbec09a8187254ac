import { formatOfFile } from '../runtime/toolchain/program/formats.js';
import type { Program } from './protocol.js';

/** Whether a file is text for the editor, and not code that can only be disassembled. */
export function isSource(file: string, bytes: Uint8Array, { load, skip }: Program['placement'] = {}): boolean {
  return load === undefined && !skip && formatOfFile(file, bytes) === 'source';
}
