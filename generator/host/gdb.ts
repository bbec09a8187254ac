import { PROGRAM_COUNTER, type GdbRegister, type GdbSignal, type GdbSpec } from '../../runtime/contract/gdb-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Description } from '../description/model.js';
import type { Element, Text } from '../description/element.js';
import { childNamed, childrenNamed, field, placeOf, required, slice, words } from '../description/read.js';
import { Declarations } from '../resolve/names.js';
import type { HostReader } from './reader.js';

const MOST_BITS = 1 << 16;
const ADDRESS_BITS = 32;

export function checkGdb(reader: HostReader): GdbSpec | undefined {
  const gdb = childNamed(reader.description.root, 'gdb');
  if (!gdb) return undefined;
  const declared = new Declarations('GDB register', reader.diagnostics);
  const features = childrenNamed(gdb, 'feature').map((feature) => ({
    name: required(feature, 'name').value,
    registers: feature.children.flatMap((element) => {
      if (element.name === 'doc') return [];
      const registers = element.name === 'register' ? [checkRegister(element, reader)] : checkFile(element, reader);
      const [type, group] = ['type', 'group'].map((name) => field(element, name)?.value);
      for (const { name } of registers) declared.add({ value: name, placeAt: () => placeOf(element, 'name') });
      return registers.map((register) => ({ ...register, type, group }));
    }),
  }));
  const watchesEarly = field(gdb, 'watchpoints')?.value === 'before';
  return {
    architecture: field(gdb, 'architecture')?.value,
    watchesEarly,
    signals: checkSignals(gdb, reader),
    features,
  };
}

function checkSignals(gdb: Element, reader: HostReader): GdbSpec['signals'] {
  const declared = new Declarations('signal for the fault', reader.diagnostics);
  const pairs = childrenNamed(gdb, 'signal').flatMap((element) =>
    words(required(element, 'faults')).map((fault) => {
      declared.add(fault);
      return [fault.value, required(element, 'name').value as GdbSignal] as const;
    }),
  );
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** The kinds of fault are known only once the fragments have been read. */
export function warnOfUnknownFaults({ root }: Description, kinds: ReadonlySet<string>, diagnostics: Diagnostics): void {
  const gdb = childNamed(root, 'gdb');
  const faults = gdb ? childrenNamed(gdb, 'signal').flatMap((element) => words(required(element, 'faults'))) : [];
  for (const fault of faults.filter(({ value }) => !kinds.has(value)))
    diagnostics.warning(
      `no fragment has the fault \`${fault.value}\``,
      fault.placeAt(0),
      ...suggest(fault.value, kinds),
    );
}

function checkFile(element: Element, reader: HostReader): GdbRegister[] {
  const { registerFiles, spec } = reader.description;
  const file = required(element, 'file');
  const members =
    registerFiles.get(file.value) ?? reader.reportUnknown('register file', file, () => registerFiles.keys()) ?? [];
  return members.map((register, number) => ({
    name: `${(field(element, 'prefix') ?? file).value}${number}`,
    bits: 8 * spec.registers[register].bytes,
    parts: [[spec.registers[register].name, 0]],
  }));
}

function checkRegister(element: Element, reader: HostReader): GdbRegister {
  const name = required(element, 'name');
  const value = reader.ranged(element, 'value', 0, Number.MAX_SAFE_INTEGER);
  const plus = field(element, 'plus')?.value as GdbRegister['plus'];
  const shift = reader.ranged(element, 'shift', 0, MOST_BITS);
  const writable = reader.ranged(element, 'writable', 0, Number.MAX_SAFE_INTEGER);
  const from = field(element, 'from') ?? (value === undefined && !plus ? name : undefined);
  const parts = words(from).flatMap((word) => checkPart(word, reader) ?? []);
  const ends = parts.map(({ lowestBit, bits }) => lowestBit + bits - (shift ?? 0));
  const needed = parts.length > 0 ? Math.max(...ends, 1) : ADDRESS_BITS;
  const bits = reader.ranged(element, 'bits', 8, MOST_BITS) ?? 8 * Math.ceil(needed / 8);
  if (bits % 8 !== 0) reader.diagnostics.error('`bits` must be a multiple of 8', placeOf(element, 'bits'));
  return {
    name: name.value,
    bits,
    parts: parts.map((part) => [part.name, part.lowestBit]),
    value,
    plus,
    shift,
    writable,
  };
}

function checkPart(word: Text, reader: HostReader): { name: string; lowestBit: number; bits: number } | undefined {
  const { registers, spec } = reader.description;
  const [, name, lowest = '0'] = /^([^:]+)(?::(\d{1,4}))?$/.exec(word.value) ?? [];
  if (name === undefined) {
    reader.diagnostics.error(`expected NAME or NAME:LOWEST_BIT, not \`${word.value}\``, word.placeAt(0));
    return undefined;
  }
  const lowestBit = Number(lowest);
  if (name === PROGRAM_COUNTER) return { name, lowestBit, bits: ADDRESS_BITS };
  const index =
    registers.get(name) ?? reader.reportUnknown('register', slice(word, 0, name.length), () => registers.keys());
  return index === undefined ? undefined : { name, lowestBit, bits: spec.registers[index].bits };
}
