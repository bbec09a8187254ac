import type { Place } from '../../runtime/base/diagnostic.js';
import type { Element, Text } from '../description/element.js';
import { childNamed, childrenNamed, field, placeOf, required, words } from '../description/read.js';
import { type Checker, Declarations } from '../resolve/names.js';
import { parseIntegerType, rangeOf, U32, type IntegerType } from '../semantics/range.js';

const MOST_ENTRIES = 1 << 20;

export interface TableSource {
  readonly name: string;
  readonly type: IntegerType;
  /** Absent if it is one value, with no index. */
  readonly entries?: number;
  readonly reset: number;
  readonly place: Place;
}

/** A predictor as tables and fragments, whether a description wrote them or chose built-in ones. */
export interface PredictorSource {
  readonly tables: readonly TableSource[];
  readonly predict: Text;
  /** `patterns` are the words of its `for`, if it has one. */
  readonly updates: readonly { readonly code: Text; readonly patterns?: readonly Text[] }[];
}

/** The predictor that an element's content makes. */
export function writtenPredictor(element: Element, checker: Checker): PredictorSource | undefined {
  const { diagnostics } = checker;
  const names = new Declarations('table', diagnostics);
  const tables = childrenNamed(element, 'table')
    .filter((table) => names.add(required(table, 'name')))
    .map((table) => readTable(table, checker));
  const predict = childNamed(element, 'predict')?.text;
  if (!predict) return void diagnostics.error('a <predictor> with tables or updates needs a <predict>', element.place);
  const updates = childrenNamed(element, 'update').map((update) => {
    const list = field(update, 'for');
    if (list?.value === '') diagnostics.error('`for` needs a mnemonic, or the word `trap`', placeOf(update, 'for'));
    return { code: update.text, patterns: list && words(list) };
  });
  return { tables, predict, updates };
}

function readTable(element: Element, checker: Checker): TableSource {
  let type = parseIntegerType(required(element, 'type').value);
  if (!type || type.bits > 32) {
    checker.diagnostics.error("a table's type is from `s1` or `u1` to `s32` or `u32`", placeOf(element, 'type'));
    type = U32;
  }
  const { min, max } = rangeOf(type);
  return {
    name: required(element, 'name').value,
    type,
    entries: checker.ranged(element, 'entries', 1, MOST_ENTRIES),
    reset: checker.ranged(element, 'reset', Number(min), Number(max)) ?? 0,
    place: placeOf(element, 'name'),
  };
}
