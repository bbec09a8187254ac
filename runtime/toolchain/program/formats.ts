// Tells the formats of program files apart.
import { decodeText } from '../../base/decode-text.js';
import { isElf } from './elf-file.js';
import { tokensOf } from './readmemh.js';

export type FileFormat = 'elf' | 'bin' | 'ihex' | 'srec' | 'readmemh';

const FORMATS_BY_ENDING: readonly (readonly [RegExp, FileFormat])[] = [
  [/\.bin$/i, 'bin'],
  [/\.i?hex$/i, 'ihex'],
  [/\.(srec|s19|s28|s37|mot)$/i, 'srec'],
  [/\.(mem|memh|vmem)$/i, 'readmemh'],
];
const SOURCE_ENDING = /\.(s|asm|inc)$/i;
const SNIFFED_BYTES = 1024;
/** A `$readmemh` file may start with a long comment. */
const SNIFFED_BYTES_WITH_COMMENTS = 1 << 16;
const SNIFFED_TOKENS = 8;

export function formatOfName(file: string): FileFormat | undefined {
  return FORMATS_BY_ENDING.find(([ending]) => ending.test(file))?.[1];
}

/** By content. The name settles what could be either, and lets a file that is damaged at its start get its own error. */
export function formatOfFile(file: string, bytes: Uint8Array): FileFormat | 'source' {
  if (isElf(bytes)) return 'elf';
  const start = decodeText(bytes.subarray(0, SNIFFED_BYTES)).trimStart();
  if (/^:[\da-f]{8}/i.test(start)) return 'ihex';
  if (/^S\d[\da-f]{8,}[ \t]*(\n|$)/i.test(start)) return 'srec';
  if (start.includes('\0')) return 'bin';
  if (SOURCE_ENDING.test(file)) return 'source';
  const named = formatOfName(file);
  if (named === 'ihex' && /^:/m.test(start)) return 'ihex';
  if (named === 'srec') return 'srec';
  // Testbenches often call their files `.hex` too.
  if (named === 'readmemh' || named === 'ihex') return 'readmemh';
  return startsWithWords(decodeText(bytes.subarray(0, SNIFFED_BYTES_WITH_COMMENTS))) ? 'readmemh' : 'source';
}

/** Source such as `add 1` is hexadecimal too, but no statement starts with a number, and mnemonics vary in length. */
function startsWithWords(text: string): boolean {
  const tokens: string[] = [];
  for (const token of tokensOf(text)) if (tokens.push(token.text) === SNIFFED_TOKENS) break;
  const isWord = (token = ''): boolean => /^@?[\da-f][\da-f_]*$/i.test(token);
  const [first, second] = tokens;
  if (!isWord(first)) return false;
  if (/^\d/.test(first)) return !second?.startsWith(':');
  if (first.startsWith('@')) return /\d/.test(first) && isWord(second);
  const isLikeFirst = (token: string): boolean => isWord(token) && (token.length === first.length || token[0] === '@');
  return first.length % 2 === 0 && tokens.every(isLikeFirst) && /\d/.test(tokens.join(''));
}
