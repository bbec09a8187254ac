import type { MachineSpec } from '../../contract/spec.js';
import { readExpression, type Expression, type Notation } from './expression.js';
import type {
  AssemblySpec,
  DataSpec,
  FormSpec,
  InstructionForm,
  OperatorSpec,
  PseudoForm,
} from '../../contract/assembly-spec.js';
import { spellingsOf, tokensOf, Trie } from './spellings.js';

/** A token that stands for itself, or an operand's position. */
export type MatchStep = string | number;

/** One way to write a mnemonic: an instruction, which has an opcode, or a pseudo-instruction. */
export type Form =
  | { readonly spec: InstructionForm; readonly opcode: number }
  | { readonly spec: PseudoForm; readonly opcode?: undefined };

const languages = new WeakMap<AssemblySpec, Language>();

/** The tables for reading and printing one machine's assembly. Most are built when they are first needed. */
export class Language {
  readonly notation: Notation;
  readonly formulaNotation: Notation;
  readonly operators: ReadonlyMap<string, OperatorSpec>;
  /** Those that another operator pairs with. */
  readonly pairedOperators: ReadonlySet<string>;
  readonly data: ReadonlyMap<string, DataSpec>;
  /** The forms of each mnemonic, in the order that they are tried. */
  readonly mnemonics = new Trie<Form[]>();
  readonly mnemonicNames = new Set<string>();
  /** A form for each different prefix. */
  readonly prefixed: readonly FormSpec[];
  readonly initialModes: number;
  readonly shortestInstruction: number;
  /** The largest power of two that divides the size of every instruction. */
  readonly instructionAlignment: number;
  private readonly registers = new Map<string, number>();
  private readonly formulas = new Map<string, Expression>();
  private readonly steps = new Map<FormSpec, readonly MatchStep[]>();
  private readonly spellings: string[][][] = [];
  private readonly tries: Trie<number>[] = [];

  static of({ spec, assembly }: { spec: MachineSpec; assembly: AssemblySpec }): Language {
    if (!languages.has(assembly)) languages.set(assembly, new Language(spec, assembly));
    return languages.get(assembly)!;
  }

  private constructor(
    readonly spec: MachineSpec,
    readonly assembly: AssemblySpec,
  ) {
    const { hexPrefix, binaryPrefix, here } = assembly.dialect;
    this.operators = new Map(assembly.operators.map((operator) => [operator.name, operator]));
    this.pairedOperators = new Set(assembly.operators.flatMap((operator) => operator.pairs ?? []));
    const operators = [...this.operators.keys()].sort((a, b) => b.length - a.length);
    this.notation = { formula: false, operators, hexPrefix, binaryPrefix, here };
    this.formulaNotation = { ...this.notation, formula: true };
    this.data = new Map(assembly.data.map((data) => [data.name, data]));
    this.initialModes = assembly.modes.reduce((bits, mode, index) => bits | (Number(mode.initially) << index), 0);
    this.shortestInstruction = assembly.instructions.reduce((least, form) => Math.min(least, form.size), 0xffff);
    const sizes = assembly.instructions.reduce((all, form) => all | form.size, 0x100);
    this.instructionAlignment = sizes & -sizes;
    spec.registers.forEach(({ name, aliases }, index) => {
      for (const spelling of [name, ...aliases])
        this.registers.set(spelling, index).set(assembly.dialect.registerPrefix + spelling, index);
    });
    const prefixes = new Map<string, FormSpec>();
    for (const form of formsInOrder(assembly)) {
      const { mnemonic, prefix, kinds } = form.spec;
      (this.mnemonics.at(mnemonic).meaning ??= []).push(form);
      this.mnemonicNames.add(mnemonic.toLowerCase());
      if (prefix) prefixes.set(JSON.stringify(prefix.map((part) => kinds[part as number] ?? part)), form.spec);
    }
    this.prefixed = [...prefixes.values()];
  }

  /** By its name in the description, with or without the register prefix. */
  registerNamed(name: string): number | undefined {
    return this.registers.get(name);
  }

  /** One that the generator has checked. */
  formula(text: string): Expression {
    if (!this.formulas.has(text)) this.formulas.set(text, readExpression(text, 0, this.formulaNotation).expression!);
    return this.formulas.get(text)!;
  }

  stepsOf(form: FormSpec): readonly MatchStep[] {
    let steps = this.steps.get(form);
    if (!steps) this.steps.set(form, (steps = stepsOf([...(form.prefix ?? []), form.mnemonic, ...form.syntax])));
    return steps;
  }

  spellingsOf(kind: number): string[][] {
    return (this.spellings[kind] ??= spellingsOf(this.spec, this.assembly, this.assembly.kinds[kind]));
  }

  /** Its meanings are places in `spellingsOf(kind)`. */
  trieOf(kind: number): Trie<number> {
    if (this.tries[kind]) return this.tries[kind];
    const trie = new Trie<number>();
    this.spellingsOf(kind).forEach((spellings, place) => {
      for (const spelling of spellings) trie.at(spelling).meaning ??= place;
    });
    return (this.tries[kind] = trie);
  }
}

export function stepsOf(parts: readonly (string | number)[]): MatchStep[] {
  return parts.flatMap((part): MatchStep[] => (typeof part === 'number' ? [part] : tokensOf(part)));
}

function formsInOrder({ instructions, pseudos }: AssemblySpec): Form[] {
  const real = instructions.map((spec, opcode) => ({ spec, opcode })).filter((form) => !form.spec.decodeOnly);
  return [
    ...pseudos.filter((spec) => spec.prefer).map((spec) => ({ spec })),
    ...real.sort((a, b) => a.spec.size - b.spec.size),
    ...pseudos.filter((spec) => !spec.prefer).map((spec) => ({ spec })),
  ];
}
