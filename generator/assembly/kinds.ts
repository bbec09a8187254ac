import { walk, type Expression } from '../../runtime/toolchain/assembly/expression.js';
import type {
  BundleSpec,
  ChoiceKindSpec,
  KindSpec,
  NumberKindSpec,
  RegisterKindSpec,
  UnitNeeds,
} from '../../runtime/contract/assembly-spec.js';
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import type { Text } from '../description/element.js';
import type { ChoiceKind, Description, NumberKind, OperandKind, RegisterKind } from '../description/model.js';
import { bigintOf, childrenNamed, field, flag, integer, placeOf, required, slice, words } from '../description/read.js';
import { Checker } from '../resolve/names.js';
import { powerOfTwo, registersNamed } from './dialect.js';
import type { Formulas } from './formulas.js';

/** What the generator knows of a kind besides its spec. */
export interface CheckedKind {
  readonly index: number;
  readonly spec: KindSpec;
  /** Its `relative` or `bias`. */
  readonly base?: { readonly text: Text; readonly expression: Expression };
  /** A `max` that names other operands. */
  readonly limit?: Text;
}

const ATTRIBUTES = {
  register: ['names', 'numbered', 'step'],
  number: ['min', 'max', 'wrap', 'bias', 'default', 'constant', 'format'],
  choice: ['attached'],
};
const INTEGER = /^-?(?:0x[\da-f_]*[\da-f]|0b[01_]*[01]|\d[\d_]*)$/i;
/** These give the same low 32 bits in JavaScript as they do exactly, so the decoder can use them as they are. */
const BASE_OPERATORS = ['+', '-', '*', '&', '|', '^', '~', '<<'];

export class Kinds {
  readonly specs: KindSpec[] = [];
  private readonly checked = new Map<OperandKind, CheckedKind>();
  private readonly checker: Checker;
  private anyValue?: CheckedKind;

  constructor(
    private readonly description: Description,
    private readonly bundles: BundleSpec | undefined,
    private readonly formulas: Formulas,
    private readonly diagnostics: Diagnostics,
  ) {
    this.checker = new Checker(diagnostics);
    for (const kind of description.operandKinds.values()) this.checked.set(kind, this.read(kind));
  }

  of(kind: OperandKind): CheckedKind {
    return this.checked.get(kind)!;
  }

  /** The kind of a pseudo-instruction's `values`. */
  get value(): CheckedKind {
    return (this.anyValue ??= this.add({ form: 'value', name: 'value' }));
  }

  units(text: Text | undefined): UnitNeeds | undefined {
    const names = this.bundles?.units.map((unit) => unit.name) ?? [];
    const needs = words(text).map((need) =>
      words(need, /[^|]+/g).flatMap((name) => {
        if (names.includes(name.value)) return [names.indexOf(name.value)];
        const notes = this.bundles ? suggest(name.value, names) : [{ message: 'declare it in <bundles>' }];
        this.diagnostics.error(`unknown unit \`${name.value}\``, name.placeAt(0), ...notes);
        return [];
      }),
    );
    const known = needs.filter((need) => need.length > 0);
    return known.length > 0 ? known : undefined;
  }

  private add(spec: KindSpec, more?: Omit<CheckedKind, 'index' | 'spec'>): CheckedKind {
    return { index: this.specs.push(spec) - 1, spec, ...more };
  }

  private read(kind: OperandKind): CheckedKind {
    for (const [form, names] of Object.entries(ATTRIBUTES))
      if (form !== kind.form) this.checker.forbid(kind.element, names, `is for ${form} operands`);
    if (kind.form === 'choice') this.checker.forbid(kind.element, ['exclude'], 'is for registers and numbers');
    const [named] = kind.form === 'number' ? [] : childrenNamed(kind.element, 'named');
    if (named) this.diagnostics.error('<named> is for number operands', named.place);
    if (kind.form === 'number') return this.number(kind);
    return this.add(kind.form === 'register' ? this.registers(kind) : this.choices(kind));
  }

  private registers({ name, element, registers, firstCode }: RegisterKind): RegisterKindSpec {
    const step = this.checker.ranged(element, 'step', 1, 1024) ?? 1;
    const excluded = words(field(element, 'exclude')).flatMap((word) =>
      registersNamed(word, this.description, this.diagnostics),
    );
    let places = [...registers.keys()].filter((place) => !excluded.includes(registers[place]));
    if (places.length === 0) {
      this.diagnostics.error('this leaves no register', placeOf(element, 'exclude'));
      places = [0];
    }
    let names = element.attributes.has('names')
      ? words(field(element, 'names')).map((word) => word.value.split('/'))
      : undefined;
    if (names && names.length !== registers.length) {
      this.diagnostics.error(
        `there are ${names.length} names for ${registers.length} registers`,
        placeOf(element, 'names'),
      );
      names = undefined;
    }
    return {
      form: 'register',
      name,
      registers: places.map((place) => registers[place]),
      codes: places.map((place) => firstCode + place * step),
      names: names && places.map((place) => names[place]),
      numbered: field(element, 'numbered')?.value,
    };
  }

  private choices({ name, element }: ChoiceKind): ChoiceKindSpec {
    const values = new Map<number, number>();
    const choices = childrenNamed(element, 'choice').map((choice) => {
      const value = integer(choice, 'value')!;
      const code = this.checker.ranged(choice, 'code', 0, 2 ** 32 - 1) ?? value;
      if ((values.get(code) ?? value) !== value)
        this.diagnostics.error(`code ${code} already stands for the value ${values.get(code)}`, choice.place);
      values.set(code, value);
      return { text: required(choice, 'text').value, value, code, units: this.units(choice.attributes.get('unit')) };
    });
    return { form: 'choice', name, choices, attached: flag(element, 'attached') || undefined };
  }

  private number({ name, element, bits, signed, relative }: NumberKind): CheckedKind {
    const { checker } = this;
    const align = powerOfTwo(element, 'align', checker) ?? 1;
    const [lowest, highest] = signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
    const written = field(element, 'max');
    const limit = written && !INTEGER.test(written.value) ? written : undefined;
    const min = checker.ranged(element, 'min', lowest, highest) ?? lowest;
    const max = (limit ? undefined : checker.ranged(element, 'max', min, highest)) ?? highest;
    if (relative) checker.forbid(element, ['bias', 'wrap'], 'cannot go with `relative`');
    const base = this.base(field(element, relative ? 'relative' : 'bias'));
    const formula = base?.text.value.replace(/\s+/g, ' ');
    const step = base && !relative ? 1 : align;
    const named = childrenNamed(element, 'named').map((child) => ({
      text: required(child, 'text').value,
      value: checker.ranged(child, 'value', min, max)!,
    }));
    const spec: NumberKindSpec = {
      form: 'number',
      name,
      bits,
      signed,
      min: Math.ceil(min / step) * step + 0,
      max: Math.floor(max / step) * step,
      align,
      exclude: this.integers(field(element, 'exclude'), lowest, highest),
      wrap: this.integers(field(element, 'wrap'), 1, 64),
      relative: relative ? formula : undefined,
      bias: relative ? undefined : formula,
      default: checker.ranged(element, 'default', min, max),
      constant: flag(element, 'constant') || undefined,
      format: field(element, 'format')?.value as NumberKindSpec['format'],
      named: named.length > 0 ? named : undefined,
    };
    if (spec.min > spec.max) this.diagnostics.error('no number is in this range', element.place);
    return this.add(spec, { base, limit });
  }

  private base(written: Text | undefined): CheckedKind['base'] {
    const text = written?.value === 'true' ? { ...slice(written, 0), value: 'pc' } : written;
    const expression = text && this.formulas.parse(text);
    if (!expression) return undefined;
    let plain = true;
    walk(expression, (part) => {
      const operators =
        part.op === 'chain' ? part.rest.map((link) => link.operator) : part.op === 'unary' ? [part.operator] : [];
      plain &&=
        ['number', 'name', 'chain', 'unary'].includes(part.op) &&
        operators.every((each) => BASE_OPERATORS.includes(each));
    });
    if (plain) return { text, expression };
    return void this.diagnostics.error(
      `this may use only numbers, names and ${BASE_OPERATORS.join(' ')}`,
      text.placeAt(0),
    );
  }

  private integers(text: Text | undefined, min: number, max: number): number[] | undefined {
    const values = words(text).flatMap((word) => {
      const value = INTEGER.test(word.value) ? Number(bigintOf(word)) : NaN;
      if (value >= min && value <= max) return [value];
      this.diagnostics.error(`expected an integer from ${min} to ${max}, not \`${word.value}\``, word.placeAt(0));
      return [];
    });
    return values.length > 0 ? values : undefined;
  }
}

/** The codes of a register or choice kind, with the value that each decodes to. */
export function codesOf(kind: RegisterKindSpec | ChoiceKindSpec): Map<number, number> {
  if (kind.form === 'register') return new Map(kind.codes.map((code, place) => [code, kind.registers[place]]));
  return new Map(kind.choices.map(({ code, value }) => [code, value]));
}
