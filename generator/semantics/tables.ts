// A predictor's tables in its fragments.
import type { Place } from '../../runtime/base/diagnostic.js';
import { PREDICTOR_MEMORY } from '../../runtime/contract/predictor.js';
import { expectScalar } from './coercion.js';
import { fail, type Expansion } from './expansion.js';
import { evaluateScalar } from './expressions.js';
import type { IntegerType } from './range.js';
import { checkConstantFits, globalName } from './storage.js';
import type { Expression } from './syntax.js';
import { binary, constant, factsOfType, unsigned, wrap, ZERO } from './terms.js';
import type { Term } from './tree.js';

export interface Table {
  readonly name: string;
  readonly type: IntegerType;
  /** Absent if it is one value, with no index. */
  readonly entries?: number;
  readonly offset: number;
  readonly entryBytes: number;
  readonly place: Place;
}

export interface TableEntry {
  readonly table: Table;
  readonly index?: Expression;
}

/** The entry that an expression names, if it names one. */
export function findEntry(expansion: Expansion, node: Expression): TableEntry | undefined {
  const table = expansion.tables?.get(globalName(expansion, node.kind === 'index' ? node.target : node));
  if (!table) return undefined;
  // Where there is only one value, an index picks a bit of it.
  if (node.kind === 'index') return table.entries === undefined ? undefined : { table, index: node.index };
  if ((table.entries ?? 1) > 1) fail(`\`${table.name}\` needs an index, as in \`${table.name}[0]\``, node.place);
  return { table };
}

/** The index wraps round, so that no access leaves its table. */
function addressOf(expansion: Expansion, { table: { entries = 1, entryBytes, offset }, index }: TableEntry): Term {
  const position = index ? evaluateScalar(expansion, index) : ZERO;
  const isPowerOfTwo = (entries & (entries - 1)) === 0;
  const wrapped = isPowerOfTwo
    ? binary('&', position, constant(entries - 1))
    : binary('%', unsigned(position, 32), constant(entries));
  return unsigned(binary('+', binary('<<', wrapped, constant(Math.log2(entryBytes))), constant(offset)), 32);
}

export function readEntry(expansion: Expansion, entry: TableEntry): Term {
  const { name, type, entryBytes: bytes } = entry.table;
  const address = addressOf(expansion, entry);
  return expansion.obtain(`${name}Entry`, factsOfType(type), (variable) => {
    return { kind: 'load', variable, memory: PREDICTOR_MEMORY, address, bytes };
  });
}

export function writeEntry(expansion: Expansion, entry: TableEntry, makeValue: () => Term, place: Place): void {
  const { type, entryBytes: bytes } = entry.table;
  const value = expectScalar(makeValue(), place);
  checkConstantFits(value, type.bits, place);
  const address = addressOf(expansion, entry);
  expansion.emit({ kind: 'store', memory: PREDICTOR_MEMORY, address, bytes, value: wrap(value, type) });
}
