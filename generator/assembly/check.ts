import type { WindowShape } from '../../runtime/contract/decode.js';
import { widthOf } from '../../runtime/toolchain/assembly/encode.js';
import { Language } from '../../runtime/toolchain/assembly/language.js';
import type { AssemblySpec, InstructionForm } from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { Machine } from '../../runtime/contract/machine.js';
import type { InstructionSpec } from '../../runtime/contract/spec.js';
import type { Element } from '../description/element.js';
import type { Description, Instruction } from '../description/model.js';
import { childNamed, childrenNamed, field, flag, integer, placeOf } from '../description/read.js';
import { checkAmbiguity } from './ambiguity.js';
import { decisionTree, type DecisionTree } from './decision-tree.js';
import { readDialect } from './dialect.js';
import { codeWidth, readEncoding, type EncodingRules } from './encoding.js';
import { checkExpansions, checkFixedLine, problemOf } from './expansions.js';
import { Forms, type FormOperand } from './forms.js';
import { Formulas } from './formulas.js';
import { Kinds } from './kinds.js';
import { checkOverlaps } from './overlap.js';
import { patternOf, windowShape, type Pattern } from './pattern.js';

export interface CheckedAssembly {
  readonly spec: AssemblySpec;
  /** Absent on a machine with no encodings. */
  readonly decoder?: { readonly shape: WindowShape; readonly tree: DecisionTree; readonly bundleBit?: number };
}

/** Checks the syntax, encodings, bundle rules and pseudo-instructions. */
export function checkAssembly(
  description: Description,
  semantics: { readonly instructions: readonly InstructionSpec[] },
  diagnostics: Diagnostics,
): CheckedAssembly {
  const { instructions } = description;
  const errorsBefore = diagnostics.all.length;
  const parts = readDialect(description, diagnostics);
  const formulas = new Formulas(description, parts.dialect, diagnostics);
  const kinds = new Kinds(description, parts.bundles, formulas, diagnostics);
  const forms = new Forms(parts.dialect, parts.modes, kinds, formulas, diagnostics);
  const rules = encodingRules(description, diagnostics);
  const operands = instructions.map((instruction) => forms.operandsOf(instruction.operands));
  const widths = widthsByElement(instructions, operands);
  const instructionForms = instructions.map(({ mnemonic, element, encoding }, opcode): InstructionForm => {
    const words = (rules && encoding && readEncoding(encoding, operands[opcode], widths.get(element)!, rules)) || [];
    const bits = words.flat().reduce((sum, each) => sum + widthOf(each), 0);
    return {
      ...forms.form(mnemonic, element, operands[opcode]),
      size: words.length > 0 ? bits / rules!.unitBits : 1,
      words,
      units: kinds.units(field(element, 'unit')),
      decodeOnly: flag(element, 'decodeOnly') || undefined,
    };
  });
  const pseudos = forms.pseudos(description);
  const spec: AssemblySpec = {
    encoded: rules !== undefined,
    ...parts,
    operators: formulas.operators,
    symbols: formulas.symbols,
    kinds: kinds.specs,
    instructions: instructionForms,
    pseudos: pseudos.map((pseudo) => pseudo.spec),
  };
  const isSound = diagnostics.all.slice(errorsBefore).every(({ severity }) => severity !== 'error');
  const language = Language.of({ spec: description.spec, assembly: spec });
  checkAmbiguity(language, instructions, diagnostics);
  // An instruction that was dropped for a mistake of its own would seem to be missing from every expansion.
  const isWhole =
    new Set(instructions.map(({ element }) => element)).size === childrenNamed(description.root, 'instruction').length;
  if (isWhole) checkExpansions(language, pseudos, formulas, diagnostics);
  const decoder = rules && decoderOf(description, spec, operands, diagnostics);
  if (!isSound || !isWhole || diagnostics.hasErrors) return { spec, decoder };
  const machine = { spec: description.spec, assembly: spec, instructions: semantics.instructions } as Machine;
  return { spec: withPadding(machine, description.root, diagnostics), decoder };
}

/** Absent on a machine with no encodings. */
function encodingRules({ instructions, spec, root }: Description, diagnostics: Diagnostics): EncodingRules | undefined {
  const encoded = instructions.find((instruction) => instruction.encoding);
  const memory = spec.memories[spec.codeMemory];
  if (!encoded || !memory) return undefined;
  const note = {
    message: 'either every instruction has one or none has, and this one has',
    place: encoded.encoding!.placeAt(0),
  };
  for (const { mnemonic, element } of instructions.filter((instruction) => !instruction.encoding))
    diagnostics.error(`\`${mnemonic}\` has no encoding`, element.place, note);
  const bundles = childNamed(root, 'bundles');
  const bundleBit = bundles && (integer(bundles, 'parallelBit') ?? integer(bundles, 'stopBit'));
  if (bundles && bundleBit === undefined)
    diagnostics.error('with encodings, <bundles> needs a `parallelBit` or a `stopBit`', bundles.place);
  return { unitBits: memory.unitBits, bundleBit, diagnostics };
}

/** The instructions that one element gives share its encoding, so each operand is as wide as its widest kind. */
function widthsByElement(
  instructions: readonly Instruction[],
  operands: readonly FormOperand[][],
): Map<Element, number[]> {
  const widths = new Map<Element, number[]>();
  for (const [opcode, { element }] of instructions.entries()) {
    const earlier = widths.get(element);
    widths.set(
      element,
      operands[opcode].map(({ kind }, index) => Math.max(codeWidth(kind.spec), earlier?.[index] ?? 0)),
    );
  }
  return widths;
}

function decoderOf(
  { spec, instructions }: Description,
  assembly: AssemblySpec,
  operands: readonly FormOperand[][],
  diagnostics: Diagnostics,
): CheckedAssembly['decoder'] {
  const memory = spec.memories[spec.codeMemory];
  const shape = windowShape(
    memory,
    assembly.instructions.reduce((longest, { size }) => Math.max(longest, size), 1),
  );
  const patterns = assembly.instructions.flatMap((form, opcode): Pattern[] =>
    form.words.length > 0 ? [patternOf(opcode, form, operands[opcode], shape, memory.unitBits)] : [],
  );
  const bundleBit = patterns.at(0)?.bundleBit;
  const odd = patterns.find((pattern) => pattern.bundleBit !== bundleBit);
  if (odd) {
    const note = { message: 'in a big-endian memory, give every first word the same length' };
    diagnostics.error(
      '`p` is not at the same place in memory as in the other encodings',
      instructions[odd.opcode].encoding!.placeAt(0),
      note,
    );
  }
  const tree = decisionTree(patterns);
  checkOverlaps(tree, instructions, diagnostics);
  return { shape, tree, bundleBit };
}

/** Checks the lines that the assembler adds by itself. Without any `padding`, it is `nop` if that is an instruction. */
function withPadding(machine: Machine, root: Element, diagnostics: Diagnostics): AssemblySpec {
  const { assembly } = machine;
  const element = childNamed(root, 'assembly') ?? root;
  for (const line of assembly.dialect.padding) checkFixedLine(machine, line, placeOf(element, 'padding'), diagnostics);
  for (const mode of childrenNamed(element, 'mode')) {
    const line = field(mode, 'fillSlots');
    if (line) checkFixedLine(machine, line.value, line.placeAt(0), diagnostics);
  }
  if (element.attributes.has('padding')) return assembly;
  if (!problemOf(machine, 'nop')) return { ...assembly, dialect: { ...assembly.dialect, padding: ['nop'] } };
  if (assembly.bundles?.boundary)
    diagnostics.error('`boundary` needs <assembly padding="…">', placeOf(childNamed(root, 'bundles')!, 'boundary'));
  return assembly;
}
