import { StructureKind, type FunctionDeclarationStructure, type StatementStructures } from 'ts-morph';
import { usageOf } from '../../runtime/toolchain/assembly/near-miss.js';
import { addressBits } from '../../runtime/toolchain/assembly/spellings.js';
import type { CheckedAssembly } from '../assembly/check.js';
import type { DecisionTree, Switch } from '../assembly/decision-tree.js';
import type { Pattern } from '../assembly/pattern.js';
import type { Description } from '../description/model.js';
import { camelCase, Identifiers } from './code/identifiers.js';
import { Verbatim, writeLiteral } from './code/literal.js';
import { assign, comment, ifElse, returns, writeStatements, type Statement } from './code/statements.js';
import { blankLine, constant, dataConstant, importsFrom, RUNTIME } from './code/structures.js';
import { bitsText, hexText, OperandDecoder } from './disassembler-operands.js';
import { instructionTraits, nameVariants, type Variant } from './variant-names.js';

/** A part of the tree with more instructions than this is split into functions, which V8 compiles one by one. */
const MOST_IN_ONE_FUNCTION = 48;
const PARAMETER_TYPES = { code: 'CodeReader', address: 'number', pc: 'number', word: 'number' };
const NO_MATCH = 'return undefined;';
const DECODE = { name: 'decode', type: 'Decoder', isExported: true };

/** `disassembler.ts`: a tree of switches from an instruction's bits to its opcode and operands. */
export function emitDisassembler(description: Description, { spec, decoder }: CheckedAssembly): StatementStructures[] {
  if (!decoder) {
    return [
      ...importsFrom(RUNTIME, { types: ['Decoder'] }),
      dataConstant({ ...DECODE, doc: 'This machine has no encodings.' }, new Verbatim('() => undefined')),
    ];
  }
  const { shape, tree, bundleBit } = decoder;
  const { bundles } = spec;
  const operands = new OperandDecoder(addressBits(description.spec));
  const writer = new TreeWriter(operands, shape.units, nameFunctions(description, tree));
  const body = [...assign('word', writer.read(0)), ...writer.statements(tree, [])];
  const wrapper = bundles ? 'bundleDecoder' : 'scalarDecoder';
  const bundleShape = bundles && {
    size: bundles.size,
    boundary: bundles.boundary || undefined,
    continues: new Verbatim(
      `(code, address) => (${bitsText(writer.read(bundleBit! >> 5), bundleBit! & 31, 1)}) === ${bundles.continues}`,
    ),
  };
  return [
    ...importsFrom(RUNTIME, {
      types: ['CodeReader', 'DecodedInstruction', 'Decoder'],
      values: [wrapper, 'readWindow'],
    }),
    { kind: StructureKind.TypeAlias, leadingTrivia: blankLine, name: 'Match', type: 'DecodedInstruction | undefined' },
    dataConstant({ name: 'WINDOW' }, { units: shape.units, stride: shape.stride, bigEndian: shape.bigEndian }),
    dataConstant(
      { name: 'SIZES', type: 'readonly number[]', doc: 'In units, by opcode.' },
      spec.instructions.map(({ size }) => size),
    ),
    ...operands.tables,
    decoderFunction('decodeInstruction', ['code', 'address', 'pc'], body),
    ...writer.functions,
    constant(DECODE, (out) => {
      const opening = `${wrapper}(decodeInstruction, SIZES`;
      out.write(opening);
      if (bundleShape) writeLiteral(out.write(', '), bundleShape, `export const decode: Decoder = ${opening}`.length);
      out.write(')');
    }),
  ];
}

type Parameter = keyof typeof PARAMETER_TYPES;

/** Those of the parameters that some statements mention outside their comments. */
function parametersIn(body: readonly Statement[], parameters: readonly Parameter[]): Parameter[] {
  const text = JSON.stringify(body, (key, value) => (key === 'text' ? undefined : value));
  return parameters.filter((name) => name === 'code' || name === 'address' || new RegExp(`\\b${name}\\b`).test(text));
}

function decoderFunction(
  name: string,
  parameters: readonly Parameter[],
  body: readonly Statement[],
): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name,
    parameters: parametersIn(body, parameters).map((each) => ({ name: each, type: PARAMETER_TYPES[each] })),
    returnType: 'Match',
    statements: (writer) => writeStatements(writer, returns(body) ? body : [...body, NO_MATCH]),
  };
}

function patternsOf(tree: DecisionTree): readonly Pattern[] {
  return tree.cases ? [...tree.cases.values()].flatMap(patternsOf) : tree.patterns;
}

/** The parts of the tree that get a function, each named after the mnemonics that it decodes. */
function nameFunctions({ instructions }: Description, root: DecisionTree): Map<DecisionTree, string> {
  const split = (tree: DecisionTree): DecisionTree[] =>
    tree.cases && tree.count > MOST_IN_ONE_FUNCTION
      ? [...tree.cases.values()].flatMap((branch) => (branch.cases ? [branch, ...split(branch)] : []))
      : [];
  const trees = split(root);
  const variants = trees.map((tree): Variant => {
    const members = patternsOf(tree).map(({ opcode }) => instructions[opcode]);
    const mnemonics = [...new Set(members.map(({ mnemonic }) => mnemonic))];
    const summary = mnemonics.length <= 3 ? mnemonics : [mnemonics[0], 'to', mnemonics.at(-1)!];
    return {
      stem: camelCase(['decode', ...summary]),
      traits: () => [mnemonics, ...instructionTraits(members[0]), ...instructionTraits(members.at(-1)!)],
    };
  });
  const names = nameVariants(variants, new Identifiers(['decode', 'decodeInstruction']));
  return new Map(trees.map((tree, index) => [tree, names[index]]));
}

class TreeWriter {
  readonly functions: FunctionDeclarationStructure[] = [];

  constructor(
    private readonly operands: OperandDecoder,
    private readonly windowUnits: number,
    private readonly functionNames: ReadonlyMap<DecisionTree, string>,
  ) {}

  read(window: number): string {
    return `readWindow(code, address${window > 0 ? ` + ${window * this.windowUnits}` : ''}, WINDOW)`;
  }

  /** `tested` has, by window, the bits that the switches around these statements have looked at. */
  statements(tree: DecisionTree, tested: readonly number[]): Statement[] {
    if (tree.cases) return [this.switchOn(tree, tested)];
    const statements: Statement[] = [];
    for (const pattern of tree.patterns) {
      statements.push(...this.attempt(pattern, tested, tree.patterns.length > 1));
      if (returns(statements)) break;
    }
    return statements;
  }

  private switchOn({ window, low, width, cases }: Switch, before: readonly number[]): Statement {
    const tested = [...before];
    tested[window] |= (2 ** width - 1) << low;
    const branches = [...cases].map(([value, tree]) => {
      const body = this.functionNames.has(tree) ? [this.call(tree, tested)] : this.statements(tree, tested);
      return { label: `0b${value.toString(2).padStart(width, '0')}`, body: returns(body) ? body : [...body, NO_MATCH] };
    });
    return {
      kind: 'switch',
      subject: bitsText(window === 0 ? 'word' : this.read(window), low, width),
      cases: branches,
    };
  }

  private call(tree: DecisionTree, tested: readonly number[]): string {
    const name = this.functionNames.get(tree)!;
    // A function comes before those that it calls.
    const position = this.functions.length;
    const body = this.statements(tree, tested);
    const declaration = decoderFunction(name, ['code', 'address', 'pc', 'word'], body);
    this.functions.splice(position, 0, declaration);
    return `return ${name}(${declaration.parameters!.map((parameter) => parameter.name).join(', ')});`;
  }

  /** Returns the instruction if the bits are its own, and otherwise goes on. */
  private attempt(pattern: Pattern, tested: readonly number[], hasRivals: boolean): Statement[] {
    const test = (window: number): string[] => {
      const mask = pattern.mask[window] & ~tested[window];
      if (mask === 0) return [];
      const [masked, value] = [`(word${window || ''} & ${hexText(mask >>> 0)})`, pattern.match[window] & mask];
      return [`${value < 0 ? `${masked} >>> 0` : masked} === ${hexText(value >>> 0)}`];
    };
    const { declarations, conditions, values } = this.operands.decode(pattern);
    const later = [...pattern.mask.keys()].slice(1);
    const checks = [...later.flatMap(test), ...conditions];
    const result = `return { opcode: ${pattern.opcode}, operands: [${values.join(', ')}] };`;
    const inner = [...declarations, checks.length > 0 ? ifElse(checks.join(' && '), [result]) : result];
    const used = later.filter((window) => new RegExp(`\\bword${window}\\b`).test(JSON.stringify(inner)));
    const body = [...used.flatMap((window) => assign(`word${window}`, this.read(window))), ...inner];
    const usage = comment(usageOf(pattern.form).replace(/[^ -~]|<(?=[/!]|script)|(?<=\*)\//gi, '?'));
    const [first] = test(0);
    if (first) return [usage, ifElse(first, body)];
    return hasRivals && checks.length > 0 ? [usage, { kind: 'block', body }] : [usage, ...body];
  }
}
