/** A machine's assembly language and encodings, as plain data. See docs/encodings.md. */
export interface AssemblySpec {
  /** False on a machine that runs straight from assembly. */
  readonly encoded: boolean;
  readonly dialect: Dialect;
  readonly entrySymbols: readonly string[];

  /** In the order of their layout. */
  readonly sections: readonly SectionSpec[];
  readonly data: readonly DataSpec[];
  readonly modes: readonly ModeSpec[];
  readonly bundles?: BundleSpec;
  readonly operators: readonly OperatorSpec[];
  readonly symbols: readonly { readonly name: string; readonly formula: string }[];
  readonly kinds: readonly KindSpec[];
  /** By opcode. */
  readonly instructions: readonly InstructionForm[];
  readonly pseudos: readonly PseudoForm[];
}

export interface Dialect {
  readonly comments: readonly string[];
  readonly lineComments: readonly string[];
  readonly separator?: string;
  readonly registerPrefix: string;
  readonly printAliases: boolean;
  readonly hexPrefix?: string;
  readonly binaryPrefix?: string;
  readonly here?: string;
  readonly localPrefixes: readonly string[];
  readonly optionalCommas: boolean;
  readonly align: 'power' | 'units';
  readonly org: 'offset' | 'address';
  /** Instructions that fill gaps in code, longest first. */
  readonly padding: readonly string[];
  readonly push?: string;
  readonly pop?: string;
  readonly ignored: readonly string[];
}

export interface SectionSpec {
  readonly name: string;
  readonly memory: number;
  readonly code: boolean;
  readonly address?: number;
  /** Each file's part of it starts and ends at a multiple of this. */
  readonly align?: number;
  readonly holds?: readonly string[];
}

export interface DataSpec {
  readonly name: string;
  /** Absent for one unit of whatever memory it is in. */
  readonly bits?: number;
  readonly float?: boolean;
  readonly aligned?: boolean;
}

export interface ModeSpec {
  readonly name: string;
  readonly initially: boolean;
  /** Directives, in which `*` stands for any text. */
  readonly on: readonly string[];
  readonly off: readonly string[];
  readonly fillSlots?: string;
  readonly elfFlags?: number;
}

export interface BundleSpec {
  readonly size: number;
  /** The value of the `p` bit when the next instruction belongs to the same bundle. */
  readonly continues: 0 | 1;
  readonly boundary?: number;
  readonly units: readonly { readonly name: string; readonly count: number }[];
  readonly writes: 'once' | 'guarded' | 'any';
  readonly sharedWrites: readonly number[];
  readonly negation: string;
}

export interface OperatorSpec {
  readonly name: string;
  readonly formula: string;
  readonly pairs?: readonly string[];
}

/** What an instruction needs: for each need, the units (by index) that can serve it. */
export type UnitNeeds = readonly (readonly number[])[];

export type KindSpec = RegisterKindSpec | NumberKindSpec | ChoiceKindSpec | ValueKindSpec;

export interface RegisterKindSpec {
  readonly form: 'register';
  readonly name: string;
  /** The registers that are allowed, as indices in `MachineSpec.registers`, and the code of each. */
  readonly registers: readonly number[];
  readonly codes: readonly number[];
  /** The spellings of each, in place of its own names. */
  readonly names?: readonly (readonly string[])[];
  readonly numbered?: string;
}

/** With `relative`, the limits are those of the distance; otherwise those of the value. */
export interface NumberKindSpec {
  readonly form: 'number';
  readonly name: string;
  readonly bits: number;
  readonly signed: boolean;
  readonly min: number;
  readonly max: number;
  readonly align: number;
  readonly exclude?: readonly number[];
  readonly wrap?: readonly number[];
  /** Formulas for what is subtracted from the value to give the field. */
  readonly relative?: string;
  readonly bias?: string;
  readonly default?: number;
  readonly constant?: boolean;
  readonly format?: 'decimal' | 'hex' | 'address';
  readonly named?: readonly { readonly text: string; readonly value: number }[];
}

export interface ChoiceKindSpec {
  readonly form: 'choice';
  readonly name: string;
  readonly choices: readonly ChoiceSpec[];
  readonly attached?: boolean;
}

export interface ChoiceSpec {
  readonly text: string;
  readonly value: number;
  readonly code: number;
  readonly units?: UnitNeeds;
}

/** Any expression. Only pseudo-instructions have these. */
export interface ValueKindSpec {
  readonly form: 'value';
  readonly name: string;
}

/** Text as it is printed, and the positions of operands. */
export type SyntaxParts = readonly (string | number)[];

export interface FormSpec {
  readonly mnemonic: string;
  /** The name of each operand, and its index in `AssemblySpec.kinds`. */
  readonly operands: readonly string[];
  readonly kinds: readonly number[];
  readonly prefix?: SyntaxParts;
  readonly syntax: SyntaxParts;
  /** A formula that the operands must satisfy. */
  readonly when?: string;
}

export interface InstructionForm extends FormSpec {
  /** In units of code memory. */
  readonly size: number;
  /** Each word's fields, highest first. Empty on a machine with no encodings. */
  readonly words: readonly (readonly Field[])[];
  readonly units?: UnitNeeds;
  /** The assembler never chooses it. */
  readonly decodeOnly?: boolean;
}

/** Bits written with `0`, `1`, `-` (ignored) and `p` (bundle bit), or some bits of an operand's field. */
export type Field = string | readonly [operand: number, high: number, low: number];

export interface PseudoForm extends FormSpec {
  readonly prefer?: boolean;
  readonly expansions: readonly Expansion[];
}

export interface Expansion {
  readonly when?: string;
  /** Modes that must be on and off, a bit for each. */
  readonly on?: number;
  readonly off?: number;
  /** One instruction each. One that starts with `||` joins the one before. */
  readonly lines: readonly string[];
}
