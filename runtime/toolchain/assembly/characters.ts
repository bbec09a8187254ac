import { matchAt } from '../../base/scanner.js';

/** A symbol's name. */
export const NAME = /[A-Za-z_.$\u00a1-\uffff][\w.$\u00a1-\uffff]*/y;

export function skipSpaces(text: string, offset: number): number {
  let at = offset;
  for (let code = text.charCodeAt(at); code === 32 || (code >= 9 && code <= 13) || code === 0xa0;)
    code = text.charCodeAt(++at);
  return at;
}

/** Where the string or character constant that starts at `offset` ends. One left open ends with its line. */
export function skipQuoted(text: string, offset: number): number {
  if (text[offset] === "'") return offset + matchAt(/'(?:\\(?:x[\da-f]+|\d{1,3}|.)|.)?'?/iy, text, offset)!.length;
  let at = offset + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== '\n')
    at += text[at] === '\\' && text[at + 1] !== '\n' ? 2 : 1;
  return Math.min(text.length, text[at] === '"' ? at + 1 : at);
}

/** The first offset from `start`, outside quotes and brackets, that `isWanted`; otherwise the end of the text. */
export function findOutside(text: string, start: number, isWanted: (offset: number) => boolean): number {
  let depth = 0;
  for (let at = start; at < text.length;) {
    const character = text[at];
    if (depth === 0 && isWanted(at)) return at;
    if (character === '(' || character === '[') depth++;
    else if ((character === ')' || character === ']') && depth > 0) depth--;
    at = character === '"' || character === "'" ? skipQuoted(text, at) : at + 1;
  }
  return text.length;
}

const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));
const utf8 = new TextEncoder();

/** The UTF-8 bytes of what stands between quotes. An escape gives its own number, even one above 255. */
export function unescape(text: string): Uint32Array {
  const codes = new Uint32Array(utf8.encode(text).length);
  let length = 0;
  for (const [whole, hex, octal, letter] of text.matchAll(/\\(?:[xX]([\da-fA-F]+)|([0-7]{1,3})|([ -~]))?|[^\\]+/g)) {
    if (hex ?? octal) codes[length++] = Math.min(hex ? parseInt(hex, 16) : parseInt(octal, 8), 0xffffffff);
    else if (letter) codes[length++] = ESCAPES.get(letter) ?? letter.charCodeAt(0);
    else if (whole !== '\\') {
      const bytes = utf8.encode(whole);
      codes.set(bytes, length);
      length += bytes.length;
    }
  }
  return codes.subarray(0, length);
}
