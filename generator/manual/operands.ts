// How a form is written, and what its operands may be.
import type { FormSpec, KindSpec, NumberKindSpec, SyntaxParts } from '../../runtime/contract/assembly-spec.js';
import type { CheckedMachine } from '../check/check-machine.js';
import {
  type Block,
  code,
  distinct,
  groupBy,
  joined,
  line,
  type Line,
  nameList,
  type Phrase,
  remarkOf,
  sectionId,
  table,
} from './document.js';

export const OPERANDS_TITLE = 'Operand kinds';
/** A kind that takes more characters to describe is only named beside an instruction. */
const LONGEST_INLINE = 48;

export function syntaxOf({ mnemonic, operands, prefix = [], syntax }: FormSpec): string {
  const show = (parts: SyntaxParts): string =>
    parts.map((part) => (typeof part === 'string' ? part : operands[part])).join('');
  return `${show(prefix)} ${mnemonic} ${show(syntax)}`.trim();
}

function textOf(spans: Line): string {
  return spans.map(({ text }) => text).join('');
}

export class OperandKinds {
  /** By kind. */
  private readonly brief: readonly Line[];

  constructor(private readonly machine: CheckedMachine) {
    this.brief = machine.assembly.spec.kinds.map((kind) => {
      const spans = line(this.allowed(kind));
      return textOf(spans).length > LONGEST_INLINE ? [code(kind.name, sectionId(OPERANDS_TITLE))] : spans;
    });
  }

  /** The operands of some forms that differ only in their kinds. */
  summary(forms: readonly FormSpec[]): Phrase {
    const operands = forms[0].operands.map((name, position) => {
      const choices = distinct(forms.map(({ kinds }) => kinds[position])).map((kind) => this.brief[kind]);
      return {
        name,
        allowed: joined(
          groupBy(choices, textOf).map(([first]) => first),
          ' or ',
        ),
      };
    });
    const alike = groupBy(operands, ({ allowed }) => textOf(allowed));
    return joined(
      alike.map((group) => [joined(group.map(({ name }) => code(name))), ': ', group[0].allowed]),
      '; ',
    );
  }

  blocks(): Block[] {
    const { assembly, description } = this.machine;
    const rows = assembly.spec.kinds
      .filter(({ form }) => form !== 'value')
      .map((kind) => [
        code(kind.name),
        this.allowed(kind),
        assembly.spec.encoded && encodingOf(kind),
        remarkOf(description.operandKinds.get(kind.name)?.element),
      ]);
    return table(['kind', 'may be', 'encoded as', 'notes'], rows);
  }

  private allowed(kind: KindSpec): Phrase {
    switch (kind.form) {
      case 'value':
        return 'any expression';
      case 'number':
        return numbersOf(kind);
      case 'choice':
        return joined(kind.choices.map(({ text }) => (text === '' ? 'nothing' : code(text))));
      case 'register': {
        const { registers } = this.machine.description.spec;
        return nameList(kind.registers.map((register, index) => kind.names?.[index][0] ?? registers[register].name));
      }
    }
  }
}

function numbersOf({ min, max, align, exclude = [], relative, named = [], default: absent }: NumberKindSpec): Phrase {
  const limits = `${Math.ceil(min / align) * align} to ${Math.floor(max / align) * align}`;
  return joined([
    relative === undefined ? limits : [code(relative), ` + (${limits})`],
    align > 1 && `in steps of ${align}`,
    exclude.length > 0 && `not ${exclude.join(' or ')}`,
    absent !== undefined && `${absent} if left out`,
    ...named.map(({ text, value }) => [code(text), ` for ${value}`]),
  ]);
}

function encodingOf(kind: KindSpec): Phrase {
  if (kind.form === 'value') return undefined;
  if (kind.form === 'number') {
    const base = kind.relative ?? kind.bias;
    return base === undefined ? 'the value' : ['the value minus ', code(base)];
  }
  const codes = kind.form === 'register' ? kind.codes : kind.choices.map((choice) => choice.code);
  return textOf(nameList(codes.map(String)));
}
