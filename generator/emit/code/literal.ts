import type { CodeBlockWriter } from 'ts-morph';
import { roomOnLine, writeFilled } from './fold-line.js';

/** Each term of a sum takes some of a parser's stack. */
const MOST_LINES_IN_A_SUM = 100;

/** An expression that stands among plain data. */
export class Verbatim {
  constructor(readonly text: string) {}
}

/** Members that are variables of the same names. */
export function named(names: readonly string[]): Record<string, Verbatim> {
  return Object.fromEntries(names.map((name) => [name, new Verbatim(name)]));
}

/** An object whose members share lines, so that a table of many stays short. */
export class Row {
  constructor(readonly members: object) {}
}

/** A TypeScript string literal that stays plain text wherever it goes, even in a comment or a `<script>`. */
export function quote(text: string): string {
  const escape = (character: string, offset: number): string => {
    if (character === '\n') return '\\n';
    // ts-morph's writer takes any quote after a backslash for an escaped one, so a last backslash gets a number.
    if (character === "'" || (character === '\\' && offset < text.length - 1)) return `\\${character}`;
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  };
  return `'${text.replace(/['\\]|[^ -~]|<(?=[/!]|script)|(?<=\*)\//gi, escape)}'`;
}

function keyOf(name: string): string {
  // Unless it is computed, this key would set the object's prototype.
  if (name === '__proto__') return `[${quote(name)}]`;
  return /^([A-Za-z_]\w*|0|[1-9]\d{0,14})$/.test(name) ? name : quote(name);
}

/** Each member, with what is written before it. */
function membersOf(value: object): [label: string, member: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  return Object.entries(value instanceof Row ? value.members : value)
    .filter(([, item]) => item !== undefined)
    .map(([name, item]) => [item instanceof Verbatim && item.text === name ? '' : `${keyOf(name)}: `, item]);
}

function isCompound(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Verbatim);
}

/** Plain data as an expression on one line. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (!isCompound(value)) return value instanceof Verbatim ? value.text : String(value);
  const members = membersOf(value).map(([label, member]) => label + literal(member));
  if (Array.isArray(value)) return `[${members.join(', ')}]`;
  return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
}

/** Writes plain data, on one line where it fits. `used` is how much of that line is taken. */
export function writeLiteral(writer: CodeBlockWriter, value: unknown, used = 0): void {
  const text = literal(value);
  const fits = used + text.length < roomOnLine(writer);
  if (!fits && typeof value === 'string') return writeLines(writer, value);
  if (fits || !isCompound(value)) return void writer.write(text);
  const members = membersOf(value);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const sharesLines = value instanceof Row || (Array.isArray(value) && !value.some(isCompound));
  writer.write(open).indent(() => {
    if (sharesLines)
      return writeFilled(
        writer,
        members.map(([label, member]) => `${label}${literal(member)},`),
      );
    for (const [label, member] of members) {
      writeLiteral(writer.write(label), member, label.length);
      writer.write(',').newLine();
    }
  });
  writer.write(close);
}

/** Writes a string as the sum of its lines. */
function writeLines(writer: CodeBlockWriter, text: string): void {
  const lines = text.split(/(?<=\n)/);
  const [first, ...rest] = (lines.length <= MOST_LINES_IN_A_SUM ? lines : [text]).map(quote);
  writer.write(first).hangingIndent(() => rest.forEach((line) => writer.write(' +').newLine().write(line)));
}
