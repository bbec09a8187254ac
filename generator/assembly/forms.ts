import { walk } from '../../runtime/toolchain/assembly/expression.js';
import type {
  Dialect,
  Expansion,
  FormSpec,
  ModeSpec,
  PseudoForm,
  SyntaxParts,
} from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Element, Text } from '../description/element.js';
import type { Description, Operand } from '../description/model.js';
import { childrenNamed, field, flag, trim, words } from '../description/read.js';
import { operandLists, syntaxNames } from '../resolve/operands.js';
import type { Formulas } from './formulas.js';
import type { CheckedKind, Kinds } from './kinds.js';

export interface FormOperand {
  readonly name: string;
  readonly kind: CheckedKind;
  readonly written: Pick<Operand, 'place'>;
}

export interface CheckedPseudo {
  readonly spec: PseudoForm;
  /** The lines of all its expansions, without their `||`. */
  readonly lines: readonly Text[];
}

/** Reads how instructions and pseudo-instructions are written. */
export class Forms {
  constructor(
    private readonly dialect: Dialect,
    private readonly modes: readonly ModeSpec[],
    private readonly kinds: Kinds,
    private readonly formulas: Formulas,
    private readonly diagnostics: Diagnostics,
  ) {}

  operandsOf(operands: readonly Operand[]): FormOperand[] {
    return operands.map((operand) => ({ name: operand.name, kind: this.kinds.of(operand.kind), written: operand }));
  }

  form(mnemonic: string, element: Element, operands: readonly FormOperand[]): FormSpec {
    const names = operands.map((operand) => operand.name);
    const [prefix, syntax] = ['prefix', 'syntax'].map((name) => this.parts(field(element, name), operands));
    for (const [position, { name, written }] of operands.entries()) {
      if (!prefix.includes(position) && !syntax.includes(position))
        this.diagnostics.error(`operand \`${name}\` is not in the syntax of \`${mnemonic}\``, written.place);
    }
    for (const operand of operands) this.checkBase(operand, mnemonic, operands);
    const limits = operands.flatMap(({ name, kind }) =>
      kind.limit ? [`${name} <= (${this.formulas.read(kind.limit, names)})`] : [],
    );
    return {
      mnemonic,
      operands: names,
      kinds: operands.map((operand) => operand.kind.index),
      prefix: prefix.length > 0 ? prefix : undefined,
      syntax,
      when: limits.length > 0 ? limits.join(' && ') : undefined,
    };
  }

  pseudos(description: Description): CheckedPseudo[] {
    return childrenNamed(description.root, 'pseudo').flatMap((element) => {
      if (element.damaged) return [];
      const values = words(field(element, 'values'));
      const shared = syntaxNames(element).filter(({ value }) => !values.some((own) => own.value === value));
      const operands = new Map(
        shared.flatMap(({ value }) =>
          description.operands.has(value) ? [[value, description.operands.get(value)!]] : [],
        ),
      );
      const own = values.map((name) => ({
        name: name.value,
        kind: this.kinds.value,
        written: { place: name.placeAt(0) },
      }));
      return operandLists(element, { ...description, operands }, this.diagnostics).flatMap((list) =>
        words(field(element, 'mnemonic')).map(({ value }) =>
          this.pseudo(value, element, [...this.operandsOf(list), ...own]),
        ),
      );
    });
  }

  private pseudo(mnemonic: string, element: Element, operands: readonly FormOperand[]): CheckedPseudo {
    const form = this.form(mnemonic, element, operands);
    const children = childrenNamed(element, 'expand');
    const ownText = trim(element.text);
    if (children.length > 0 && ownText.value !== '')
      this.diagnostics.error('a <pseudo> holds either lines or <expand> elements, not both', ownText.placeAt(0));
    const lines: Text[] = [];
    const expansions = (children.length > 0 ? children : [element]).map((source): Expansion => {
      const sources = source === element ? [element] : [element, source];
      const conditions = sources
        .flatMap((each) => field(each, 'when') ?? [])
        .map((when) => this.formulas.read(when, [...form.operands, 'pc']));
      const modes = sources.flatMap((each) => words(field(each, 'mode')));
      const written = linesOf(source.text);
      lines.push(...written.map(({ text }) => text));
      return {
        when: conditions.length > 1 ? `(${conditions.join(') && (')})` : conditions.at(0),
        on: this.modeBits(modes.filter(({ value }) => !value.startsWith('!'))),
        off: this.modeBits(modes.filter(({ value }) => value.startsWith('!'))),
        lines: written.map(({ text, joined }) => (joined ? '|| ' : '') + text.value.replace(/\s+/g, ' ')),
      };
    });
    return { spec: { ...form, prefer: flag(element, 'prefer') || undefined, expansions }, lines };
  }

  private modeBits(uses: readonly Text[]): number | undefined {
    const names = this.modes.map((mode) => mode.name);
    let bits = 0;
    for (const use of uses) {
      const name = use.value.replace(/^!/, '');
      if (names.includes(name)) bits |= 1 << names.indexOf(name);
      else this.diagnostics.error(`unknown mode \`${name}\``, use.placeAt(0), ...suggest(name, names));
    }
    return bits || undefined;
  }

  private parts(text: Text | undefined, operands: readonly FormOperand[]): SyntaxParts {
    if (!text) return [];
    const { comments, separator } = this.dialect;
    for (const mark of [...comments, ...(separator ? [separator] : [])]) {
      if (!text.value.includes(mark)) continue;
      const [role, attribute] =
        mark === separator ? ['separates statements', 'separator'] : ['starts a comment', 'comment'];
      const note = { message: `choose another with <assembly ${attribute}="…">` };
      this.diagnostics.error(
        `\`${mark}\` ${role}, so no line can match this`,
        text.placeAt(text.value.indexOf(mark)),
        note,
      );
    }
    const parts: (string | number)[] = [];
    for (const [piece] of text.value.replace(/\s+/g, ' ').matchAll(/\w+|\W+/g)) {
      const operand = operands.findIndex(({ name }) => name === piece);
      if (operand < 0 && typeof parts.at(-1) === 'string') parts[parts.length - 1] += piece;
      else parts.push(operand < 0 ? piece : operand);
    }
    return parts;
  }

  /** A base may name the bundle's address, or numbers that have no base of their own. */
  private checkBase({ kind: { base, spec } }: FormOperand, mnemonic: string, operands: readonly FormOperand[]): void {
    if (!base || spec.form !== 'number') return;
    const plain = operands.filter(({ kind }) => kind.spec.form === 'number' && !kind.base).map(({ name }) => name);
    walk(base.expression, (part) => {
      if (part.op !== 'name' || (spec.relative ? part.name === 'pc' : plain.includes(part.name))) return;
      const message = spec.relative
        ? `\`relative\` may name only \`pc\`, not \`${part.name}\``
        : `\`${mnemonic}\` has no number operand \`${part.name}\` without a bias of its own`;
      this.diagnostics.error(
        message,
        base.text.placeAt(part.at),
        ...suggest(part.name, spec.relative ? ['pc'] : plain),
      );
    });
  }
}

/** Splits an expansion at `;`, line ends, and each `||` outside brackets. */
function linesOf(text: Text): { text: Text; joined: boolean }[] {
  const lines: { text: Text; joined: boolean }[] = [];
  let [start, depth, joined] = [0, 0, false];
  for (const { 0: mark, index } of text.value.matchAll(/[;\n()]|\|\||$/g)) {
    if (mark === '(' || mark === ')') depth += mark === '(' ? 1 : -1;
    else if (mark !== '||' || depth <= 0) {
      const from = start;
      const line = trim({ value: text.value.slice(from, index), placeAt: (offset) => text.placeAt(from + offset) });
      if (line.value !== '') lines.push({ text: line, joined });
      joined = mark === '||' || (joined && line.value === '');
      [start, depth] = [index + mark.length, 0];
    }
  }
  return lines;
}
