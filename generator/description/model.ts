import type { Place } from '../../runtime/base/diagnostic.js';
import type { HoldSpec, InstructionSpec, MachineSpec } from '../../runtime/contract/spec.js';
import type { Element, Text } from './element.js';

/** A description with its names resolved. Fragments, syntax, encodings and host bindings are checked from it. */
export interface Description {
  readonly spec: MachineSpec;
  /** The expanded `<machine>`, where each area finds its own elements. */
  readonly root: Element;
  readonly fingerprint: string;
  /** The machines that it extends, the nearest first. */
  readonly bases: readonly Base[];
  /** The parameters that fragments can name: those of `spec`, and those that a variant removed and so fixed. */
  readonly constants: ReadonlyMap<string, Constant>;
  /** Every register by name and alias, and every `<registers>` file by name, as indices in `spec.registers`. */
  readonly registers: ReadonlyMap<string, number>;
  readonly registerFiles: ReadonlyMap<string, readonly number[]>;
  readonly operandKinds: ReadonlyMap<string, OperandKind>;
  /** Every kind by name, `oneOf` kinds too, as the list of kinds that it allows. */
  readonly kindChoices: ReadonlyMap<string, readonly OperandKind[]>;
  /** The `<operand>` names that any syntax may use. A `oneOf` kind lists its members. */
  readonly operands: ReadonlyMap<string, readonly OperandKind[]>;
  /** How many delay slots `pc = …` has. */
  readonly delaySlots: number;
  /** By opcode. An operand of a `oneOf` kind gives an instruction for each member. */
  readonly instructions: readonly Instruction[];
}

export interface Base {
  readonly name: string;
  readonly faultKinds: readonly string[];
}

export interface Constant {
  readonly value: string | number;
  /** The words that it may be compared with. */
  readonly allowed: readonly string[];
}

export type OperandKind = RegisterKind | NumberKind | ChoiceKind;

interface Kind {
  readonly name: string;
  /** For the attributes that only the assembler reads. */
  readonly element: Element;
}

export interface RegisterKind extends Kind {
  readonly form: 'register';
  /** All of one type. The first is encoded as `firstCode`, the next as one more, and so on. */
  readonly registers: readonly number[];
  readonly firstCode: number;
}

export interface NumberKind extends Kind {
  readonly form: 'number';
  /** At most 48. */
  readonly bits: number;
  readonly signed: boolean;
  /** The field holds a distance, and fragments see the address: an unsigned number of the code memory's width. */
  readonly relative: boolean;
}

export interface ChoiceKind extends Kind {
  readonly form: 'choice';
  readonly choices: readonly { readonly text: string; readonly value: number }[];
}

export interface Operand {
  readonly name: string;
  readonly kind: OperandKind;
  readonly place: Place;
}

export interface Instruction {
  readonly mnemonic: string;
  readonly element: Element;
  readonly operands: readonly Operand[];
  readonly prefix?: Text;
  readonly syntax?: Text;
  readonly encoding?: Text;
  /** By stage, then phase, then as written. */
  readonly fragments: readonly Fragment[];
  readonly cost: number;
  readonly occupancy: Occupancy;
}

/** What an instruction keeps busy on an interlocked pipeline. */
export interface Occupancy {
  /** Those whose cycles are written as a number. */
  readonly holds: readonly HoldSpec[];
  readonly uses: NonNullable<InstructionSpec['uses']>;
  readonly computed: readonly ComputedCycles[];
  readonly issuesAlone: boolean;
  readonly redirectCycles?: number;
}

/** The cycles of a `<hold>` or a `<uses>`, as an expression that is worked out after the fragments of `stage`. */
export interface ComputedCycles {
  readonly kind: 'hold' | 'occupy';
  /** The hold's cause, or the unit. */
  readonly subject: number;
  readonly stage: number;
  readonly cycles: Text;
}

export interface Fragment {
  /** The key of its `<map>`, if it has one. */
  readonly key?: string;
  readonly stage: number;
  readonly phase: number;
  /** The cycles until what it writes is ready, or an expression for them. */
  readonly latency: number | Text;
  readonly code: readonly Text[];
}
