import type { ValueType } from '../../contract/operations.js';
import { TooLarge, type Relocation } from '../protocol/result.js';
import { Bytes, TYPE_CODES, type Code } from './code.js';

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface NamedFunction {
  readonly name: string;
  readonly signature: Signature;
}

export interface DefinedFunction extends NamedFunction {
  readonly code: Code;
}

/** A region takes the room left on the host's stack, the key it was entered with and the fuel. It gives the next key, and the fuel left. */
export const REGION: Signature = { parameters: ['i32', 'i64', 'i64'], results: ['i64', 'i64'] };
export const [STACK, KEY, FUEL] = REGION.parameters.keys();

/** Regions call these through a small table: V8 takes longer to compile a stub for an import than most regions. */
export const SUPPORT: readonly NamedFunction[] = [
  { name: 'resolve', signature: { parameters: [...REGION.parameters, 'i64'], results: REGION.results } },
  { name: 'recall', signature: { parameters: ['i32', 'i32'], results: [] } },
  { name: 'touch', signature: { parameters: ['i32', 'i32', 'i32', 'i32', 'i32'], results: ['i32'] } },
  { name: 'profileCall', signature: { parameters: ['i32', 'i64'], results: [] } },
  { name: 'profileReturn', signature: { parameters: ['i64'], results: [] } },
];
export const [RESOLVE, RECALL, TOUCH, PROFILE_CALL, PROFILE_RETURN] = SUPPORT.keys();

/** The limits on one function that WebAssembly's JavaScript interface sets for every host. */
const MOST_FUNCTION_BYTES = 7_654_321;
const MOST_LOCALS = 50_000;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const ANY_TABLE = [Kind.table, 0x70, 0, 0];

const ascii = (text: string): number[] => [...text].map((character) => character.charCodeAt(0));

/** A module that imports `memory`, the tables `support` and `table`, and the given functions from `env`, and exports each of its own. */
export function encodeModule(
  imports: readonly NamedFunction[],
  functions: readonly DefinedFunction[],
): { bytes: Uint8Array<ArrayBuffer>; relocations: Relocation[] } {
  const signatures = [
    ...new Set([REGION, ...[...SUPPORT, ...imports, ...functions].map(({ signature }) => signature)]),
  ];
  const module = new Bytes().append(HEADER);
  const section = <T>(
    id: number,
    items: readonly T[],
    write: (out: Bytes, item: T, index: number) => void,
    name = '',
  ): void => {
    const out = (name ? new Bytes().sized(ascii(name)) : new Bytes()).unsigned(items.length);
    items.forEach((item, index) => write(out, item, index));
    module.byte(id).unsigned(out.length).include(out);
  };

  section(Section.type, signatures, (out, { parameters, results }) => {
    out.byte(FUNCTION_TYPE);
    for (const types of [parameters, results]) out.sized(types.map((type) => TYPE_CODES[type]));
  });
  const imported: [string, number[]][] = [
    ['memory', [Kind.memory, 0, 1]],
    ['support', ANY_TABLE],
    ...imports.map(({ name, signature }): [string, number[]] => [name, [Kind.function, signatures.indexOf(signature)]]),
  ];
  // Each instance that imports the table gets a copy of it.
  if (functions.some(({ code }) => code.usesTable)) imported.push(['table', ANY_TABLE]);
  section(Section.import, imported, (out, [name, kind]) => out.sized(ascii('env')).sized(ascii(name)).append(kind));
  section(Section.function, functions, (out, { signature }) => out.unsigned(signatures.indexOf(signature)));
  section(Section.export, functions, (out, { name }, i) =>
    out
      .sized(ascii(name))
      .byte(Kind.function)
      .unsigned(imports.length + i),
  );

  const locals = functions.map(({ code }) => declareLocals(code));
  const writeHints = (out: Bytes, { code }: DefinedFunction, i: number): void => {
    out.unsigned(imports.length + i).unsigned(code.hints.length);
    for (const [position, likely] of code.hints)
      out
        .unsigned(locals[i].length + position)
        .byte(1)
        .byte(Number(likely));
  };
  section(Section.custom, functions, writeHints, 'metadata.code.branch_hint');
  const starts: number[] = [];
  let sectionLength = 0;
  section(Section.code, functions, (out, { code, signature }, i) => {
    const size = locals[i].length + code.length + 1;
    if (size > MOST_FUNCTION_BYTES || signature.parameters.length + code.locals.length > MOST_LOCALS)
      throw new TooLarge(`a function has ${size} bytes and ${code.locals.length} locals`);
    starts.push(out.unsigned(size).include(locals[i]).length);
    sectionLength = out.include(code).byte(0x0b).length;
  });
  const sectionStart = module.length - sectionLength;
  const relocations = functions.flatMap(({ code }, i) =>
    code.relocations.map(({ offset, kind, index }) => ({ offset: sectionStart + starts[i] + offset, kind, index })),
  );
  return { bytes: module.bytes, relocations };
}

function declareLocals({ locals }: Code): Bytes {
  const out = new Bytes().unsigned(locals.length);
  for (const type of locals) out.byte(1).byte(TYPE_CODES[type]);
  return out;
}
