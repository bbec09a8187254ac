// The files of Verilog's `$readmemh`: words in hexadecimal, `@` before the index of the next word, and comments.
import { InputError } from '../../base/diagnostic.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import type { MemorySpec } from '../../contract/spec.js';
import { textContents } from './flat-contents.js';
import { flatImage, hex, joinPieces, type WrittenPiece } from './pieces.js';
import { digitsOf } from './records.js';

/** How a testbench's array lies over a memory. */
export interface WordLayout {
  /** The bytes in a word of the array. */
  readonly wordBytes?: number;
  /** The address of word 0. */
  readonly base?: number;
}

export const MOST_WORD_BYTES = 128;
const LINE_BYTES = 16;
const HEADING_FORMAT = 1;
/** The format has no place for these, so `asm` keeps them in a comment. */
const HEADING = /^\s*\/\/ cyclesmith format=(\d+)(?: base=(0x[\da-f]+))?(?: entry=(0x[\da-f]+))?/i;

interface Token {
  readonly text: string;
  readonly offset: number;
}

/** Words and addresses, and whatever stands in their place. A comment that never ends gives `/*`. */
export function* tokensOf(text: string): Generator<Token, void> {
  const pattern = /\/\/.*|\/\*|[^\s/][^\s/@]*|\//g;
  for (let match; (match = pattern.exec(text));) {
    const commentEnd = match[0] === '/*' ? text.indexOf('*/', pattern.lastIndex) : -1;
    if (commentEnd >= 0) pattern.lastIndex = commentEnd + 2;
    else if (!match[0].startsWith('//')) yield { text: match[0], offset: match.index };
  }
}

export function readReadmemh(machine: Machine, file: string, text: string, layout: WordLayout): ProgramImage {
  const memory = machine.spec.memories[machine.spec.codeMemory];
  const errorAt = (offset: number, message: string): InputError => {
    const lines = text.slice(0, offset).split('\n');
    const column = lines.at(-1)!.length + 1;
    const [lineText] = text.slice(offset - column + 1).split('\n', 1);
    return InputError.of(message, { file, line: lines.length, column, lineText });
  };
  const [, format, ownBase = '0', ownEntry] = HEADING.exec(text) ?? [];
  if (format !== undefined && Number(format) !== HEADING_FORMAT)
    throw errorAt(0, `this file is in format ${format}, and this release reads format ${HEADING_FORMAT}`);
  const base = layout.base ?? Number(ownBase);
  const { runs, mostDigits } = scan(text, 2 * (layout.wordBytes ?? MOST_WORD_BYTES), errorAt);
  const wordBytes = layout.wordBytes ?? wordBytesFor(memory, mostDigits);
  checkWordBytes(memory, wordBytes);
  if (runs.length === 0) throw errorAt(0, 'this file has no data');

  const tokens = tokensOf(text);
  const pieces = runs.map(({ index, count, offset }): WrittenPiece => {
    const bytes = new Uint8Array(count * wordBytes);
    for (let at = 0; at < bytes.length;) {
      const word = tokens.next().value!.text;
      if (word.startsWith('@')) continue;
      putWord(bytes.subarray(at, (at += wordBytes)), word, memory);
    }
    return { start: base * memory.unitBytes + index * wordBytes, bytes, error: (message) => errorAt(offset, message) };
  });
  return flatImage(machine, pieces, ownEntry === undefined ? undefined : Number(ownEntry) - Number(ownBase) + base);
}

/** Words that follow each other in the array. */
interface Run {
  readonly index: number;
  count: number;
  /** Where it starts in the text. */
  readonly offset: number;
}

/** Checks every token. The words' values must wait, since their width may depend on the last of them. */
function scan(
  text: string,
  digitLimit: number,
  errorAt: (offset: number, message: string) => InputError,
): { runs: Run[]; mostDigits: number } {
  const runs: Run[] = [{ index: 0, count: 0, offset: tokensOf(text).next().value?.offset ?? 0 }];
  let mostDigits = 0;
  for (const { text: token, offset } of tokensOf(text)) {
    if (token === '/*') throw errorAt(offset, 'this comment never ends');
    const isAddress = token.startsWith('@');
    const digits = (isAddress ? token.slice(1) : token).replaceAll('_', '');
    // `$writememh` gives a word that was never set as all x.
    if (!/^[\da-f]+$/i.test(digits) && (isAddress || !/^[xz]+$/i.test(digits))) {
      const stray = token.search(/(?!^@)[^\da-f_]/i);
      const hint = /^@?0x/i.test(token) ? ': `$readmemh` takes no `0x`' : '';
      throw errorAt(offset + (stray < 0 ? token.length : stray), `expected a hexadecimal digit${hint}`);
    }
    if (isAddress) runs.push({ index: parseInt(digits, 16), count: 0, offset });
    else if (digits.length > digitLimit)
      throw errorAt(offset, `this word has ${digits.length} digits, and at most ${digitLimit} fit`);
    else {
      runs.at(-1)!.count++;
      mostDigits = Math.max(mostDigits, digits.length);
    }
  }
  return { runs: runs.filter(({ count }) => count > 0), mostDigits };
}

/** Leading zeros may be left out, so the longest word is rounded up to 1, 2, 4… units. */
function wordBytesFor({ unitBytes }: MemorySpec, digits: number): number {
  return unitBytes * 2 ** Math.max(0, Math.ceil(Math.log2(digits / 2 / unitBytes)));
}

function checkWordBytes({ name, unitBytes }: MemorySpec, wordBytes: number): void {
  if (wordBytes > 0 && wordBytes % unitBytes === 0) return;
  throw InputError.of(`a word of ${name} is a multiple of ${unitBytes} bytes, not ${wordBytes}`);
}

function putWord(bytes: Uint8Array, word: string, { endian }: MemorySpec): void {
  const digits = word.replaceAll('_', '').padStart(2 * bytes.length, '0');
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(digits.slice(2 * i, 2 * i + 2), 16) || 0;
  if (endian === 'little') bytes.reverse();
}

export function writeReadmemh(machine: Machine, image: ProgramImage, name?: string, layout: WordLayout = {}): string {
  // In a testbench, a word that is left out is not zero but unknown.
  const { pieces, entry, spec: memory } = textContents(machine, image, name, { allZeros: true });
  const { wordBytes = memory.unitBytes, base = 0 } = layout;
  checkWordBytes(memory, wordBytes);
  const moved = pieces.map(({ start, bytes }) => ({ start: start - base * memory.unitBytes, bytes }));
  if (moved[0]?.start < 0)
    throw InputError.of(
      `the program starts at ${hex(pieces[0].start / memory.unitBytes)}, below the base ${hex(base)}`,
    );
  const entryField = entry === undefined ? '' : ` entry=${hex(entry)}`;
  const lines = [`// cyclesmith format=${HEADING_FORMAT} base=${hex(base)}${entryField}`];
  const lineBytes = Math.max(LINE_BYTES - (LINE_BYTES % wordBytes), wordBytes);
  for (const { start, bytes } of joinPieces(moved, wordBytes)) {
    lines.push(`@${(start / wordBytes).toString(16).toUpperCase().padStart(8, '0')}`);
    for (let first = 0; first < bytes.length; first += lineBytes) {
      const words: string[] = [];
      for (let at = first; at < Math.min(first + lineBytes, bytes.length); at += wordBytes) {
        const word = bytes.subarray(at, at + wordBytes);
        words.push(digitsOf(memory.endian === 'little' ? word.toReversed() : word));
      }
      lines.push(words.join(' '));
    }
  }
  return `${lines.join('\n')}\n`;
}
