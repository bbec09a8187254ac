import type { SourceFile } from 'ts-morph';
import { addressBits } from '../../runtime/toolchain/assembly/spellings.js';
import { usageOf } from '../../runtime/toolchain/assembly/near-miss.js';
import type { CheckedAssembly } from '../assembly/check.js';
import type { DecisionTree, Switch } from '../assembly/decision-tree.js';
import type { Pattern } from '../assembly/pattern.js';
import type { Description } from '../description/model.js';
import { bitsText, hexText, OperandDecoder } from './disassembler-operands.js';

/** A part of the tree with more instructions than this is split into functions, which V8 compiles one by one. */
const MOST_IN_ONE_FUNCTION = 48;
const PARAMETERS = 'code: CodeReader, address: number, pc: number';
const RESULT = 'DecodedInstruction | undefined';

export function emitDisassembler(file: SourceFile, description: Description, { spec, decoder }: CheckedAssembly): void {
  if (!decoder) {
    const declaration = '/** This machine has no encodings. */\nexport const decode: Decoder = () => undefined;';
    return void file.insertText(0, `import type { Decoder } from 'cyclesmith/runtime';\n\n${declaration}`);
  }
  const { shape, tree, bundleBit } = decoder;
  const operands = new OperandDecoder(addressBits(description.spec));
  const writer = new TreeWriter(operands, shape.units);
  const body = indent([`const word = ${writer.read(0)};`, ...writer.statements(tree, [], true), 'return undefined;']);
  const sizes = spec.instructions
    .map(({ size }) => size)
    .join(', ')
    .replace(/(.{1,112})(?: |$)/g, '  $1\n');
  const bundleShape = spec.bundles && [
    `size: ${spec.bundles.size},`,
    ...(spec.bundles.boundary ? [`boundary: ${spec.bundles.boundary},`] : []),
    `continues: (code, address) => (${bitsText(writer.read(bundleBit! >> 5), bundleBit! & 31, 1)}) === ${spec.bundles.continues},`,
  ];
  const decode = bundleShape
    ? `bundleDecoder(decodeInstruction, SIZES, {\n${indent(bundleShape).join('\n')}\n})`
    : 'scalarDecoder(decodeInstruction, SIZES)';
  const declarations = [
    `const WINDOW = { units: ${shape.units}, stride: ${shape.stride}, bigEndian: ${shape.bigEndian} };`,
    `/** In units, by opcode. */\nconst SIZES: readonly number[] = [\n${sizes}];`,
    ...operands.tables,
    functionText('decodeInstruction', PARAMETERS, body),
    ...writer.functions,
    `export const decode: Decoder = ${decode};`,
  ];
  const imports = [
    "import type { CodeReader, DecodedInstruction, Decoder } from 'cyclesmith/runtime';",
    `import { ${spec.bundles ? 'bundleDecoder' : 'scalarDecoder'}, readWindow } from 'cyclesmith/runtime';`,
  ];
  file.insertText(0, [imports.join('\n'), ...declarations].join('\n\n'));
}

/** A last `pc` that no operand needs is left out. */
function functionText(name: string, parameters: string, body: readonly string[]): string {
  const usesPc = body.some((line) => !/^\s*\/\//.test(line) && /\bpc\b/.test(line));
  const used = usesPc ? parameters : parameters.replace(/, pc: number$/, '');
  return [`function ${name}(${used}): ${RESULT} {`, ...body, '}'].join('\n');
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

class TreeWriter {
  readonly functions: string[] = [];

  constructor(
    private readonly operands: OperandDecoder,
    private readonly windowUnits: number,
  ) {}

  read(window: number): string {
    return `readWindow(code, address${window > 0 ? ` + ${window * this.windowUnits}` : ''}, WINDOW)`;
  }

  /** `tested` has, by window, the bits that the switches around these statements have looked at. */
  statements(tree: DecisionTree, tested: readonly number[], mayCall: boolean): string[] {
    if (tree.cases) return this.switchOn(tree, tested, mayCall && tree.count > MOST_IN_ONE_FUNCTION);
    const lines: string[] = [];
    for (const pattern of tree.patterns) {
      const own = this.attempt(pattern, tested, tree.patterns.length > 1);
      lines.push(...own);
      if (own.at(-1)!.startsWith('return')) break;
    }
    return lines;
  }

  private switchOn({ window, low, width, cases }: Switch, before: readonly number[], split: boolean): string[] {
    const tested = [...before];
    tested[window] |= (2 ** width - 1) << low;
    const branches = [...cases].flatMap(([value, tree]) => {
      const own = split && tree.cases ? [this.call(tree, tested)] : this.statements(tree, tested, split);
      const body = own.at(-1)!.startsWith('return') ? own : [...own, 'return undefined;'];
      const label = `case 0b${value.toString(2).padStart(width, '0')}:`;
      return body.some((line) => line.startsWith('const'))
        ? [`${label} {`, ...indent(body), '}']
        : [label, ...indent(body)];
    });
    return [`switch (${bitsText(window === 0 ? 'word' : this.read(window), low, width)}) {`, ...indent(branches), '}'];
  }

  private call(tree: DecisionTree, tested: readonly number[]): string {
    const index = this.functions.push('') - 1;
    const name = `decodeGroup${index + 1}`;
    const body = indent([...this.statements(tree, tested, true), 'return undefined;']);
    this.functions[index] = functionText(name, `${PARAMETERS}, word: number`, body);
    return `return ${name}(code, address, pc, word);`;
  }

  /** Returns the instruction if the bits are its own, and otherwise goes on. */
  private attempt(pattern: Pattern, tested: readonly number[], shared: boolean): string[] {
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
    const inner = [...declarations, checks.length > 0 ? `if (${checks.join(' && ')}) ${result}` : result];
    const used = later.filter((window) => inner.some((line) => new RegExp(`\\bword${window}\\b`).test(line)));
    const body = [...used.map((window) => `const word${window} = ${this.read(window)};`), ...inner];
    const comment = `// ${usageOf(pattern.form).replace(/[^ -~]|<(?=[/!]|script)|(?<=\*)\//gi, '?')}`;
    const [first] = test(0);
    if (first) return [comment, `if (${first}) {`, ...indent(body), '}'];
    return shared && checks.length > 0 ? [comment, '{', ...indent(body), '}'] : [comment, ...body];
  }
}
