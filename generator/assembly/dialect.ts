import { TABLE_SECTION, USUAL_SECTIONS, ZERO_SECTION } from '../../runtime/toolchain/assembly/sections.js';
import type {
  AssemblySpec,
  BundleSpec,
  DataSpec,
  Dialect,
  ModeSpec,
  SectionSpec,
} from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childNamed, childrenNamed, field, flag, integer, placeOf, required, words } from '../description/read.js';
import { Checker, Declarations } from '../resolve/names.js';

export type DialectParts = Pick<AssemblySpec, 'dialect' | 'entrySymbols' | 'sections' | 'data' | 'modes' | 'bundles'>;

const MOST_MODES = 16;
const MOST_BUNDLE_SIZE = 64;
const LARGEST_WORD = 2 ** 32 - 1;

/** Reads `<assembly>` and `<bundles>`. */
export function readDialect(description: Description, diagnostics: Diagnostics): DialectParts {
  const { root } = description;
  const element = childNamed(root, 'assembly') ?? { ...root, attributes: new Map(), children: [] };
  const checker = new Checker(diagnostics);
  const list = (name: string, fallback: string): string[] =>
    (field(element, name)?.value ?? fallback).split(/\s+/).filter(Boolean);
  const character = (name: string): string | undefined => {
    const text = field(element, name);
    if (text && !/^[^\w\s"'(),]$/.test(text.value))
      diagnostics.error(`\`${name}\` is one punctuation mark`, text.placeAt(0));
    return text?.value;
  };
  const comments = list('comment', '# //');
  const dialect: Dialect = {
    comments,
    lineComments: list('lineComment', ''),
    separator: list('separator', comments.includes(';') ? '' : ';').at(0),
    registerPrefix: field(element, 'registerPrefix')?.value ?? '',
    printAliases: flag(element, 'printAliases'),
    hexPrefix: character('hexPrefix'),
    binaryPrefix: character('binaryPrefix'),
    here: character('here'),
    localPrefixes: list('localPrefix', '.L'),
    optionalCommas: flag(element, 'optionalCommas'),
    align: (field(element, 'align')?.value ?? 'power') as Dialect['align'],
    org: (field(element, 'org')?.value ?? 'offset') as Dialect['org'],
    padding: phrases(field(element, 'padding'), /[^;]+/g),
    push: field(element, 'push')?.value,
    pop: field(element, 'pop')?.value,
    ignored: childrenNamed(element, 'ignore').flatMap((ignore) => phrases(ignore.text)),
  };
  return {
    dialect,
    entrySymbols: list('entry', '_start'),
    sections: readSections(element, description, checker),
    data: readData(element, description, diagnostics),
    modes: readModes(element, checker),
    bundles: readBundles(description, checker),
  };
}

function phrases(text: Text | undefined, pattern = /[^,\n]+/g): string[] {
  return words(text, pattern)
    .map((phrase) => phrase.value.trim().replace(/\s+/g, ' '))
    .filter(Boolean);
}

export function powerOfTwo(element: Element, name: string, checker: Checker): number | undefined {
  const value = checker.ranged(element, name, 1, 2 ** 28);
  if (value === undefined || Number.isInteger(Math.log2(value))) return value;
  return void checker.diagnostics.error(`\`${name}\` must be a power of two`, placeOf(element, name));
}

const FIXED_SECTIONS = [...USUAL_SECTIONS, TABLE_SECTION, ZERO_SECTION];

function readSections(assembly: Element, { spec }: Description, checker: Checker): SectionSpec[] {
  const names = new Declarations('section', checker.diagnostics);
  const declared = new Map<string, SectionSpec>();
  const afterTable = new Set<string>();
  const usual = (name: string, code = name === '.text'): SectionSpec =>
    declared.get(name) ?? { name, memory: code ? spec.codeMemory : spec.dataMemory, code };
  for (const element of childrenNamed(assembly, 'section')) {
    const name = required(element, 'name');
    if (!names.add(name)) continue;
    if (!/^\.[a-z_][a-z\d_.]*$/.test(name.value))
      checker.diagnostics.error("a section's name starts with a dot and is in lower case", name.placeAt(0));
    const base = usual(name.value, name.value === '.text' || flag(element, 'code'));
    const named = field(element, 'memory');
    const memory =
      (named &&
        checker.indexIn(
          'memory',
          named,
          spec.memories.map((each) => each.name),
        )) ??
      base.memory;
    if (base.code && memory !== spec.codeMemory)
      checker.diagnostics.error('a section of code belongs in the code memory', placeOf(element, 'memory'));
    if (flag(element, 'afterTable') && FIXED_SECTIONS.includes(name.value))
      checker.diagnostics.error(`\`${name.value}\` has a fixed place in the order`, placeOf(element, 'afterTable'));
    else if (flag(element, 'afterTable')) afterTable.add(name.value);
    const holds = words(field(element, 'holds')).map((word) => word.value);
    declared.set(name.value, {
      ...base,
      memory,
      address: checker.ranged(element, 'address', 0, (spec.memories[memory]?.size ?? 2 ** 32) - 1),
      align: powerOfTwo(element, 'align', checker),
      holds: holds.length > 0 ? holds : undefined,
    });
  }
  const others = [...declared.keys()].filter((name) => !FIXED_SECTIONS.includes(name) && !afterTable.has(name));
  return [...USUAL_SECTIONS, ...others, TABLE_SECTION, ...afterTable, ZERO_SECTION].map((name) => usual(name));
}

function readData(assembly: Element, { spec }: Description, diagnostics: Diagnostics): DataSpec[] {
  const data = new Map<string, DataSpec>();
  const add = (names: string, shape: Omit<DataSpec, 'name'>): void => {
    for (const name of names.toLowerCase().split(/\s+/)) data.set(name, { name, ...shape });
  };
  add('.byte', {});
  add('.2byte .short .half .hword', { bits: 16 });
  add('.word', { bits: spec.memories[spec.dataMemory]?.unitBits === 8 ? 32 : undefined });
  add('.4byte .long .int', { bits: 32 });
  add('.8byte .quad .dword', { bits: 64 });
  add('.float .single', { bits: 32, float: true });
  add('.double', { bits: 64, float: true });
  for (const element of childrenNamed(assembly, 'data')) {
    const [names, type] = [required(element, 'name'), required(element, 'type')];
    if (!/^\.\w+(?:\s+\.\w+)*$/.test(names.value))
      diagnostics.error("a directive's name starts with a dot", names.placeAt(0));
    else if (!/^(?:[su](?:[1-9]|[1-5]\d|6[0-4])|f32|f64)$/.test(type.value))
      diagnostics.error(`\`${type.value}\` is not a type of data`, type.placeAt(0), {
        message: 'write u8 to u64, f32 or f64',
      });
    else {
      const float = type.value.startsWith('f') || undefined;
      add(names.value, { bits: Number(type.value.slice(1)), float, aligned: flag(element, 'aligned') || undefined });
    }
  }
  return [...data.values()];
}

function readModes(assembly: Element, checker: Checker): ModeSpec[] {
  const names = new Declarations('mode', checker.diagnostics);
  const elements = childrenNamed(assembly, 'mode').filter((element) => names.add(required(element, 'name')));
  if (elements.length > MOST_MODES)
    checker.diagnostics.error(`there are at most ${MOST_MODES} modes`, elements[MOST_MODES].place);
  return elements.map((element) => {
    const [on, off] = ['on', 'off'].map((name) => {
      const directives = phrases(field(element, name));
      if (directives.length === 0 || directives.some((directive) => !directive.startsWith('.')))
        checker.diagnostics.error(`\`${name}\` lists directives, each starting with a dot`, placeOf(element, name));
      return directives;
    });
    return {
      name: required(element, 'name').value,
      initially: field(element, 'default')?.value === 'on',
      on,
      off,
      fillSlots: field(element, 'fillSlots')?.value,
      elfFlags: checker.ranged(element, 'elfFlags', 0, LARGEST_WORD),
    };
  });
}

function readBundles(description: Description, checker: Checker): BundleSpec | undefined {
  const element = childNamed(description.root, 'bundles');
  if (!element) return undefined;
  const { diagnostics } = checker;
  if (element.attributes.has('parallelBit')) checker.forbid(element, ['stopBit'], 'cannot go with `parallelBit`');
  const names = new Declarations('unit', diagnostics);
  const units = childrenNamed(element, 'unit').flatMap((unit) =>
    words(field(unit, 'name'))
      .filter((name) => names.add(name))
      .map((name) => ({ name: name.value, count: checker.ranged(unit, 'count', 1, MOST_BUNDLE_SIZE) ?? 1 })),
  );
  return {
    size: checker.ranged(element, 'size', 1, MOST_BUNDLE_SIZE) ?? 1,
    continues: integer(element, 'stopBit') === undefined ? 1 : 0,
    boundary: powerOfTwo(element, 'boundary', checker),
    units,
    writes: (field(element, 'writes')?.value ?? 'once') as BundleSpec['writes'],
    sharedWrites: words(field(element, 'sharedWrites')).flatMap((name) =>
      registersNamed(name, description, diagnostics),
    ),
    negation: field(element, 'negation')?.value ?? '!',
  };
}

/** A register, or all those of a file. */
export function registersNamed(
  name: Text,
  { registers, registerFiles }: Description,
  diagnostics: Diagnostics,
): readonly number[] {
  const found = registers.has(name.value) ? [registers.get(name.value)!] : registerFiles.get(name.value);
  if (!found)
    diagnostics.error(`unknown register \`${name.value}\``, name.placeAt(0), ...suggest(name.value, registers.keys()));
  return found ?? [];
}
