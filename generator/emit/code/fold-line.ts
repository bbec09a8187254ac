import type { CodeBlockWriter } from 'ts-morph';
import { outline, type Joint } from './expressions.js';

const WIDTH = 120;
const INDENT_WIDTH = 2;

/** The columns that are left on a new line. */
export function roomOnLine(writer: CodeBlockWriter): number {
  return WIDTH - writer.getIndentationLevel() * INDENT_WIDTH;
}

/** Writes as many of the parts on each line as fit. */
export function writeFilled(writer: CodeBlockWriter, parts: readonly string[]): void {
  for (const line of fill(parts, roomOnLine(writer))) writeFolded(writer, line);
}

function fill(parts: readonly string[], room: number): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    if (lines.length > 0 && lines.at(-1)!.length + part.length < room) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  return lines;
}

/**
 * Starts a line of code, and breaks it at its loosest operators or its longest brackets if it is too long. The operands
 * of an expression that is alone in its brackets line up.
 */
export function writeFolded(writer: CodeBlockWriter, text: string, isAlone = false): void {
  if (writer.getLength() > 0) writer.newLineIfLastNot();
  const room = roomOnLine(writer);
  // Past half the width, indenting would take more room than it saves.
  if (text.length <= room || room < WIDTH / 2) return void writer.write(text);
  // A line that continues another begins or ends with an operator, where it cannot be broken again.
  const [, head, body] = /^((?:(?:const |let )?\w+(?:: [\w[\]]+)? = |[?:] )?)(.*?)(?:,| [-+*/&|^<>=!]+)?$/s.exec(text)!;
  const { joints, longest } = outline(body);
  const inText = joints.map(({ operator, start }) => ({ operator, start: start + head.length }));
  const hasShortTail = joints.length === 1 && longest && body.length - joints[0].start < 12;
  if (joints.length > 0 && !['=', '=>'].includes(joints[0].operator) && !hasShortTail) {
    const [first, ...rest] = cutAtJoints(text, inText, room - INDENT_WIDTH);
    writeFolded(writer, first);
    const writeRest = (): void => rest.forEach((part) => writeFolded(writer, part));
    if (rest.length === 0 || (isAlone && joints[0].operator !== '?')) writeRest();
    else writer.indent(writeRest);
  } else if (longest && longest[1] > longest[0] + 1) {
    writeOpened(writer, text, longest[0] + head.length, longest[1] + head.length);
  } else writer.write(text);
}

function cutAtJoints(text: string, joints: readonly Joint[], room: number): string[] {
  if (joints[0].operator === '?') {
    // A chain of choices gets a line for each.
    const places = joints.filter(({ operator }) => joints.length <= 2 || operator === ':');
    return cut(
      text,
      places.map(({ start }) => start),
    );
  }
  const parts = cut(text, joints.map(endOf));
  return parts.length > 2 ? fill(parts, room) : parts;
}

/** Puts what is between two brackets on lines of its own. */
function writeOpened(writer: CodeBlockWriter, text: string, open: number, close: number): void {
  const before = text.slice(0, open + 1);
  const inside = text.slice(open + 1, close).trim();
  const commas = outline(inside).joints.filter(({ operator }) => operator === ',');
  const isList = commas.length > 0 || /\w\($/.test(before);
  const parts = cut(isList ? `${inside},` : inside, commas.map(endOf));
  writer.write(before).indent(() => {
    if (/^[-\w, ]*$/.test(inside)) writeFilled(writer, parts);
    else for (const part of parts) writeFolded(writer, part, !isList);
  });
  writeFolded(writer, text.slice(close));
}

function endOf({ operator, start }: Joint): number {
  return start + operator.length;
}

function cut(text: string, places: readonly number[]): string[] {
  return [0, ...places].map((start, part) => text.slice(start, places[part]).trim());
}
