// The directives that add to sections and say things about symbols. Those that steer reading are in reader.ts.
import type { Arguments, Operand } from './arguments.js';
import type { Builder } from './builder.js';
import { unitsOf } from './encode.js';
import type { Label } from './items.js';
import { Problem } from './problem.js';
import { ZERO_SECTION } from './sections.js';
import type { DataSpec } from '../../contract/assembly-spec.js';
import type { SymbolEntry } from './symbols.js';

type Directive = (builder: Builder, args: Arguments) => void;

export const UNIT: DataSpec = { name: '.byte' };
const MOST_ALIGNMENT_BITS = 28;
const FLOAT_WORDS = /[-+]?(?:inf(?:inity)?|nan)\b/iy;

export function data(builder: Builder, args: Arguments, spec: DataSpec): void {
  const { memory } = builder;
  const units = unitsOf(spec, memory);
  const usesOperators = builder.linker.selector.language.notation.operators.some((name) => args.text.includes(name[0]));
  let values: (number | Operand)[] = [];
  const flush = (): void => {
    if (values.length > 0)
      builder.add({ kind: 'data', data: spec, values: values.slice(), usesOperators }, values.length * units);
    values = [];
  };
  if (spec.aligned && builder.alignsData) builder.align(units, { takesLabels: true });
  const most = spec.float ? -1 : 2 ** Math.min(32, spec.bits ?? memory.unitBits) - 1;
  args.each(() => {
    const plain = args.plainNumber(most);
    if (plain !== undefined) return values.push(plain);
    const value = (spec.float && floatWord(args)) || args.operand();

    if (args.accept(':')) {
      flush();
      builder.add({ kind: 'fill', data: spec, value, count: args.operand() });
    } else values.push(value);
  });
  flush();
}

function floatWord(args: Arguments): Operand | undefined {
  const { offset } = args;
  const word = args.take(FLOAT_WORDS);
  const value = word && (/nan/i.test(word) ? NaN : word[0] === '-' ? -Infinity : Infinity);
  return typeof value === 'number'
    ? { expression: { op: 'real', value }, start: offset, end: offset + word!.length }
    : undefined;
}

function strings(terminated: boolean): Directive {
  return (builder, args) => {
    const limit = 2 ** builder.memory.unitBits;
    args.each(() => {
      do {
        const { offset } = args;
        const codes = args.codes(terminated);
        if (codes.some((code) => code >= limit)) throw new Problem('a character of this string does not fit', offset);
        builder.add({ kind: 'data', data: UNIT, values: codes.length > 64 ? codes : [...codes] }, codes.length);
      } while (args.peek() === '"');
    });
  };
}

function leb128(signed: boolean): Directive {
  return (builder, args) => {
    const values: Operand[] = [];
    args.each(() => values.push(args.operand()));
    builder.add({ kind: 'leb128', signed, values }, values.length);
  };
}

const space: Directive = (builder, args) => {
  builder.add({ kind: 'fill', data: UNIT, count: args.operand(), value: args.optional() });
};

const fill: Directive = (builder, args) => {
  const [count, size, value] = [args.operand(), args.optional(), args.optional()];
  const { unitBits } = builder.memory;
  const units = size ? builder.countNow(size, Math.floor(64 / unitBits)) : 1;
  if (units > 0) builder.add({ kind: 'fill', data: { name: '.fill', bits: units * unitBits }, count, value });
};

function boundaryOf(builder: Builder, operand: Operand, power: boolean): number {
  if (power) return 2 ** builder.countNow(operand, MOST_ALIGNMENT_BITS);
  const boundary = builder.countNow(operand, 2 ** MOST_ALIGNMENT_BITS) || 1;
  if (!Number.isInteger(Math.log2(boundary))) throw new Problem(`${boundary} is not a power of two`, operand);
  return boundary;
}

function align(kind: 'power' | 'units' | 'dialect'): Directive {
  return (builder, args) => {
    const { dialect, data } = builder.linker.machine.assembly;
    const boundary = boundaryOf(builder, args.operand(), (kind === 'dialect' ? dialect.align : kind) === 'power');
    const [fill, most] = [args.optional(), args.optional()];
    const takesLabels = kind === 'dialect' && data.some((spec) => spec.aligned);
    if (kind === 'dialect') builder.alignsData = boundary > 1;
    builder.align(boundary, { fill, most: most && (builder.countNow(most) || undefined), takesLabels });
  };
}

export function origin(builder: Builder, target: Operand, absolute: boolean, fill?: Operand): void {
  builder.section.moved ||= absolute;
  builder.add({ kind: 'origin', absolute, target, fill });
}

const section: Directive = (builder, args) => {
  const name = args.peek() === '"' ? args.string() : (args.take(/[^\s,]+/y) ?? args.fail("a section's name"));
  const flags = args.accept(',') && args.peek() === '"' ? args.string() : undefined;
  args.rest();
  builder.switchTo(builder.linker.sections.open(builder.scope, name, flags));
};

function symbols(change: (entry: SymbolEntry) => void): Directive {
  return (builder, args) => args.each(() => change(builder.scope.entry(args.name())));
}

function assignment(once: boolean): Directive {
  return (builder, args) => {
    const name = args.name();
    args.accept(',');
    assign(builder, name, args.operand(), once);
  };
}

export function assign(builder: Builder, name: string, operand: Operand, once: boolean): void {
  if (name !== '.') return builder.assign(name, operand, once);
  origin(builder, operand, builder.linker.machine.assembly.dialect.org === 'address');
}

/** With no alignment given, storage is aligned as a value of its size would be, up to 8 units. */
function common(local: boolean): Directive {
  return (builder, args) => {
    const entry = builder.scope.entry(args.name());
    args.comma();
    const size = builder.countNow(args.operand());
    const given = args.optional();
    const align = given ? boundaryOf(builder, given, false) : Math.min(8, 2 ** Math.floor(Math.log2(size || 1)));
    entry.type = 'object';
    entry.common = { site: builder.site, size: Math.max(size, entry.common?.size ?? 0), align };
    if (!local && entry.binding !== 'local') return;
    entry.binding ??= 'local';
    const zeros = builder.linker.sections.open(builder.scope, ZERO_SECTION, undefined, -1);
    builder.scope.define(entry.name, builder.reserve(entry.name, size, align, zeros), true);
  };
}

function each(names: string, directive: Directive): [string, Directive][] {
  return names.split(' ').map((name) => [name, directive]);
}

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map([
  ...each('.ascii', strings(false)),
  ...each('.asciz .asciiz .string', strings(true)),
  ...each('.uleb128', leb128(false)),
  ...each('.sleb128', leb128(true)),
  ...each('.space .skip .zero', space),
  ...each('.fill', fill),
  ...each('.align', align('dialect')),
  ...each('.balign', align('units')),
  ...each('.p2align', align('power')),
  ...each('.org', (builder, args) => {
    origin(builder, args.operand(), builder.linker.machine.assembly.dialect.org === 'address', args.optional());
  }),
  ...each('.section', section),
  ...each('.pushsection', (builder, args) => {
    builder.savedSections.push([builder.section, builder.previous]);
    section(builder, args);
  }),
  ...each('.popsection', (builder) => {
    const saved = builder.savedSections.pop();
    if (!saved) throw new Problem('`.popsection` has no `.pushsection`');
    builder.switchTo(saved[0]);
    builder.previous = saved[1];
  }),
  ...each('.previous', (builder) => builder.switchTo(builder.previous)),
  ...each('.subsection', (builder, args) => {
    const number = builder.countNow(args.operand(), 8192);
    builder.switchTo(builder.linker.sections.open(builder.scope, builder.section.name, undefined, number));
  }),
  ...each(
    '.globl .global',
    symbols((entry) => (entry.binding = entry.binding === 'weak' ? 'weak' : 'global')),
  ),
  ...each(
    '.local',
    symbols((entry) => (entry.binding = 'local')),
  ),
  ...each(
    '.weak',
    symbols((entry) => (entry.binding = 'weak')),
  ),
  ...each('.type', (builder, args) => {
    const entry = builder.scope.entry(args.name());
    const type = args.rest();
    entry.type = /func/i.test(type) ? 'function' : /object/i.test(type) ? 'object' : undefined;
  }),
  ...each('.size', (builder, args) => {
    const entry = builder.scope.entry(args.name());
    args.comma();
    entry.size = builder.equate(args.operand());
  }),
  ...each('.set .equ .eqv', assignment(false)),
  ...each('.equiv', assignment(true)),
  ...each('.comm .common .scomm', common(false)),
  ...each('.lcomm', common(true)),
  ...each('.profile', (builder, args) => {
    const name = args.word() || args.fail("the counter's name");
    builder.add<Label>({ kind: 'label', section: builder.section, name, counter: true });
  }),
]);

/** Directives for debuggers and dynamic linkers, which change nothing in a program's memory. */
export function isAlwaysIgnored(name: string): boolean {
  return /^\.(?:cfi_\w+|file|loc|ident|(?:gnu_)?attribute|hidden|protected|internal|extern|symver|addrsig(?:_sym)?|(?:no)?list|title)$/.test(
    name,
  );
}
