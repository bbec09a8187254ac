import { decodeText } from '../runtime/base/decode-text.js';
import { isElf } from '../runtime/toolchain/program/elf-file.js';
import { isHex } from '../runtime/toolchain/program/read-hex.js';
import type { Program } from './protocol.js';

const SNIFFED_BYTES = 1024;

/** Whether a file is text for the editor, and not code that can only be disassembled. */
export function isSource(bytes: Uint8Array, { load, skip }: Program['placement'] = {}): boolean {
  if (load !== undefined || skip || isElf(bytes)) return false;
  const start = decodeText(bytes.subarray(0, SNIFFED_BYTES));
  return !isHex(start) && !start.includes('\0');
}
