import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Text } from '../description/element.js';
import { parseInteger, trim } from '../description/read.js';
import { Replacement, Slice } from '../description/text.js';
import { placeholderEnd } from './substitute.js';

/** The cells of each line of a `<rows>`, before their own `${…}` are replaced. */
export function* splitRows(text: Text, columns: readonly string[], diagnostics: Diagnostics): Generator<Text[]> {
  for (const { 0: found, index } of text.value.matchAll(/\S.*/g)) {
    if (found.startsWith('//')) continue;
    const cells = splitRow(new Slice(text, index, index + found.trimEnd().length), columns, diagnostics);
    if (cells) yield cells;
  }
}

function splitRow(line: Text, columns: readonly string[], diagnostics: Diagnostics): Text[] | undefined {
  const { value } = line;
  const cells: Text[] = [];
  let at = 0;
  for (const column of columns) {
    while (/\s/.test(value.charAt(at))) at++;
    if (at >= value.length) {
      const note = { message: `the columns are ${columns.join(', ')}; write an empty cell as ""` };
      return void diagnostics.error(`this row has no cell for \`${column}\``, line.placeAt(value.length), note);
    }
    const isLast = cells.length === columns.length - 1;
    const quote = value[at] === '"' ? value.indexOf('"', at + 1) : undefined;
    if (quote === -1) return void diagnostics.error('this cell has no closing `"`', line.placeAt(at));
    if (quote !== undefined && (!isLast || quote === value.length - 1)) {
      cells.push(new Slice(line, at + 1, quote));
      at = quote + 1;
    } else {
      const end = isLast ? value.length : wordEnd(value, at);
      cells.push(new Slice(line, at, end));
      at = end;
    }
  }
  return cells;
}

function wordEnd(line: string, at: number): number {
  for (; at < line.length && /\S/.test(line[at]); at++) {
    if (line.startsWith('${', at) && (at = placeholderEnd(line, at)) < 0) return line.length;
  }
  return at;
}

/** The rows of `range="FIRST LAST"`. */
export function* countRows(range: Text, diagnostics: Diagnostics): Generator<Text[]> {
  const bounds = trim(range).value.split(/\s+/).map(parseInteger);
  const [first, last] = bounds;
  if (bounds.length !== 2 || first === undefined || last === undefined)
    return diagnostics.error('a range is two integers, the first and the last: `range="0 7"`', range.placeAt(0));
  for (let value = first; value <= last; value++) yield [new Replacement(String(value), range, 0)];
}
