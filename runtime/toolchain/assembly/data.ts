// Directives such as `.word`, whose lists of values may be very long.
import type { DataSpec } from '../../contract/assembly-spec.js';
import type { MemorySpec } from '../../contract/spec.js';
import { Arguments, type Operand } from './arguments.js';
import type { FileAssembler } from './file-assembler.js';
import { unitsOf } from './encode.js';
import { MANY_STATEMENTS, type Data, type DataValues } from './items.js';
import type { Language } from './language.js';

export const UNIT: DataSpec = { name: '.byte' };
const FLOAT_WORDS = /[-+]?(?:inf(?:inity)?|nan)\b/iy;
/** A longer list is split into several items. */
const VALUES_IN_AN_ITEM = 4096;
const LONG_FILE = 2 ** 23;

export function readData(assembler: FileAssembler, args: Arguments, spec: DataSpec): void {
  const { memory, occurrence } = assembler;
  const [units, most] = [unitsOf(spec, memory), largestPlain(spec, memory)];
  const isLarge = occurrence.order > MANY_STATEMENTS || occurrence.statement.source.text.length > LONG_FILE;
  let values: (number | Operand)[] = [];
  let start = 0;
  const flush = (): void => {
    if (values.length === 0) return;
    // Parsed values take many times the room of their text, so a large program keeps only long rows of plain numbers.
    const keeps = !isLarge || (values.length > 8 && values.every((value) => typeof value === 'number'));
    assembler.data(spec, keeps ? values.slice() : start, values.length * units);
    if (keeps) assembler.resolver.heap.keep(args.offset - start);
    values = [];
  };
  if (spec.aligned) assembler.alignData(units);
  args.each(() => {
    if (values.length === 0) start = args.offset;
    const value = readValue(args, spec, most);
    if (typeof value !== 'number' && args.accept(':')) {
      flush();
      assembler.add({ kind: 'fill', data: spec, value, count: args.operand() });
    } else if (values.push(value) === VALUES_IN_AN_ITEM) flush();
  });
  flush();
}

export function valuesOf(item: Data, language: Language, memory: MemorySpec): DataValues {
  const { data, values, size } = item;
  if (typeof values !== 'number') return values;
  const args = new Arguments(item.text, values, language.notation, language.assembly.dialect.optionalCommas);
  const most = largestPlain(data, memory);
  const again: (number | Operand)[] = [];
  for (let count = size / unitsOf(data, memory); count > 0; count--, args.more())
    again.push(readValue(args, data, most));
  return again;
}

function largestPlain(spec: DataSpec, memory: MemorySpec): number {
  return spec.float ? -1 : 2 ** Math.min(32, spec.bits ?? memory.unitBits) - 1;
}

function readValue(args: Arguments, spec: DataSpec, most: number): number | Operand {
  return args.plainNumber(most) ?? ((spec.float && floatWord(args)) || args.operand());
}

function floatWord(args: Arguments): Operand | undefined {
  const { offset: start } = args;
  const word = args.take(FLOAT_WORDS);
  if (word === undefined) return undefined;
  const value = /nan/i.test(word) ? NaN : word[0] === '-' ? -Infinity : Infinity;
  return { expression: { op: 'real', value }, start, end: start + word.length };
}
