// The directives that add to sections and say things about symbols. Those that steer reading are in reader.ts.
import type { Arguments, Operand } from './arguments.js';
import type { FileAssembler } from './file-assembler.js';
import { UNIT } from './data.js';
import { Problem } from './problem.js';
import { ZERO_SECTION } from './sections.js';
import type { SymbolEntry } from './symbols.js';

type Directive = (assembler: FileAssembler, args: Arguments) => void;

const MOST_ALIGNMENT_BITS = 28;

function strings(terminated: boolean): Directive {
  return (assembler, args) => {
    const limit = 2 ** assembler.memory.unitBits;
    args.each(() => {
      do {
        const { offset } = args;
        const codes = args.codes(terminated);
        if (codes.some((code) => code >= limit)) throw new Problem('a character of this string does not fit', offset);
        assembler.data(UNIT, codes.length > 64 ? codes : [...codes], codes.length);
      } while (args.peek() === '"');
    });
  };
}

function leb128(signed: boolean): Directive {
  return (assembler, args) => {
    const values: Operand[] = [];
    args.each(() => {
      assembler.resolver.heap.keep();
      values.push(args.operand());
    });
    assembler.add({ kind: 'leb128', signed, values }, values.length);
  };
}

const space: Directive = (assembler, args) => {
  assembler.add({ kind: 'fill', data: UNIT, count: args.operand(), value: args.optional() });
};

const fill: Directive = (assembler, args) => {
  const [count, size, value] = [args.operand(), args.optional(), args.optional()];
  const { unitBits } = assembler.memory;
  const units = size ? assembler.countNow(size, Math.floor(64 / unitBits)) : 1;
  if (units > 0) assembler.add({ kind: 'fill', data: { name: '.fill', bits: units * unitBits }, count, value });
};

function boundaryOf(assembler: FileAssembler, operand: Operand, power: boolean): number {
  if (power) return 2 ** assembler.countNow(operand, MOST_ALIGNMENT_BITS);
  const boundary = assembler.countNow(operand, 2 ** MOST_ALIGNMENT_BITS) || 1;
  if (!Number.isInteger(Math.log2(boundary))) throw new Problem(`${boundary} is not a power of two`, operand);
  return boundary;
}

function align(kind: 'power' | 'units' | 'dialect'): Directive {
  return (assembler, args) => {
    const { dialect, data } = assembler.resolver.machine.assembly;
    const boundary = boundaryOf(assembler, args.operand(), (kind === 'dialect' ? dialect.align : kind) === 'power');
    const [fill, most] = [args.optional(), args.optional()];
    const takesLabels = kind === 'dialect' && data.some((spec) => spec.aligned);
    if (kind === 'dialect') assembler.alignsData = boundary > 1;
    assembler.align(boundary, { fill, most: most && (assembler.countNow(most) || undefined), takesLabels });
  };
}

export function origin(assembler: FileAssembler, target: Operand, absolute: boolean, fill?: Operand): void {
  assembler.section.moved ||= absolute;
  assembler.add({ kind: 'origin', absolute, target, fill });
}

const section: Directive = (assembler, args) => {
  const name = args.peek() === '"' ? args.string() : (args.take(/[^\s,]+/y) ?? args.fail("a section's name"));
  const flags = args.accept(',') && args.peek() === '"' ? args.string() : undefined;
  args.rest();
  assembler.switchTo(assembler.resolver.sections.open(assembler.scope, name, flags));
};

function symbols(change: (entry: SymbolEntry) => void): Directive {
  return (assembler, args) =>
    args.each(() => {
      assembler.resolver.heap.keep();
      change(assembler.scope.entry(args.name()));
    });
}

function assignment(once: boolean): Directive {
  return (assembler, args) => {
    const name = args.name();
    args.accept(',');
    assign(assembler, name, args.operand(), once);
  };
}

export function assign(assembler: FileAssembler, name: string, operand: Operand, once: boolean): void {
  if (name !== '.') return assembler.assign(name, operand, once);
  origin(assembler, operand, assembler.resolver.machine.assembly.dialect.org === 'address');
}

/** With no alignment given, storage is aligned as a value of its size would be, up to 8 units. */
function common(local: boolean): Directive {
  return (assembler, args) => {
    const entry = assembler.scope.entry(args.name());
    args.comma();
    const size = assembler.countNow(args.operand());
    const given = args.optional();
    const align = given ? boundaryOf(assembler, given, false) : Math.min(8, 2 ** Math.floor(Math.log2(size || 1)));
    entry.type = 'object';
    entry.common = { occurrence: assembler.occurrence, size: Math.max(size, entry.common?.size ?? 0), align };
    if (!local && entry.binding !== 'local') return;
    entry.binding ??= 'local';
    const zeros = assembler.resolver.sections.open(assembler.scope, ZERO_SECTION, undefined, -1);
    assembler.scope.define(entry.name, assembler.reserve(entry.name, size, align, zeros), true);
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
  ...each('.org', (assembler, args) => {
    origin(assembler, args.operand(), assembler.resolver.machine.assembly.dialect.org === 'address', args.optional());
  }),
  ...each('.section', section),
  ...each('.pushsection', (assembler, args) => {
    assembler.savedSections.push([assembler.section, assembler.previous]);
    section(assembler, args);
  }),
  ...each('.popsection', (assembler) => {
    const saved = assembler.savedSections.pop();
    if (!saved) throw new Problem('`.popsection` has no `.pushsection`');
    assembler.switchTo(saved[0]);
    assembler.previous = saved[1];
  }),
  ...each('.previous', (assembler) => assembler.switchTo(assembler.previous)),
  ...each('.subsection', (assembler, args) => {
    const number = assembler.countNow(args.operand(), 8192);
    assembler.switchTo(assembler.resolver.sections.open(assembler.scope, assembler.section.name, undefined, number));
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
  ...each('.type', (assembler, args) => {
    const entry = assembler.scope.entry(args.name());
    const type = args.rest();
    entry.type = /func/i.test(type) ? 'function' : /object/i.test(type) ? 'object' : undefined;
  }),
  ...each('.size', (assembler, args) => {
    const entry = assembler.scope.entry(args.name());
    args.comma();
    entry.size = assembler.equate(args.operand());
  }),
  ...each('.set .equ .eqv', assignment(false)),
  ...each('.equiv', assignment(true)),
  ...each('.comm .common .scomm', common(false)),
  ...each('.lcomm', common(true)),
  ...each('.profile', (assembler, args) => {
    assembler.counter(args.word() || args.fail("the counter's name"));
  }),
]);

/** Directives for debuggers and dynamic linkers, which change nothing in a program's memory. */
export function isAlwaysIgnored(name: string): boolean {
  return /^\.(?:cfi_\w+|file|loc|ident|(?:gnu_)?attribute|hidden|protected|internal|extern|symver|addrsig(?:_sym)?|(?:no)?list|title)$/.test(
    name,
  );
}
