import { checkFormatIfStated } from '../../contract/format.js';
import type { Bundle, DecodedInstruction, Machine } from '../../contract/machine.js';
import type { ProgramSymbol } from '../../contract/image.js';
import { Language } from './language.js';
import type { InstructionForm, NumberKindSpec, SyntaxParts } from '../../contract/assembly-spec.js';

type Described = Pick<Machine, 'spec' | 'assembly'>;
type Symbols = readonly ProgramSymbol[];

/** The bundle as one line of assembly. Addresses that `symbols` name are printed by name. */
export function formatBundle(machine: Described, bundle: Bundle, symbols?: Symbols): string {
  checkFormatIfStated(machine);
  return bundle.instructions.map((instruction) => formatInstruction(machine, instruction, symbols)).join(' || ');
}

export function formatInstruction(machine: Described, instruction: DecodedInstruction, symbols?: Symbols): string {
  checkFormatIfStated(machine);
  const language = Language.of(machine);
  const form = machine.assembly.instructions[instruction.opcode];
  const show = (parts: SyntaxParts): string =>
    parts.reduce<string>((text, part, index) => {
      if (typeof part === 'string') return text + part;
      const kind = machine.assembly.kinds[form.kinds[part]];
      const shown = formatOperand(language, form, part, instruction.operands[part], symbols);
      if (kind.form === 'choice' && kind.attached && shown !== '') return text.trimEnd() + shown;
      const afterPlus = typeof parts[index - 2] === 'number' && /^\s*\+\s*$/.test(String(parts[index - 1]));
      return afterPlus && shown[0] === '-' ? text.replace(/\+(\s*)$/, '-$1') + shown.slice(1) : text + shown;
    }, '');
  const line = show([...(form.prefix ?? []), ` ${form.mnemonic} `, ...form.syntax]);
  return line.replace(/\s+/g, ' ').replaceAll(' ,', ',').trim();
}

function formatOperand(
  language: Language,
  form: InstructionForm,
  operand: number,
  value: number,
  symbols: Symbols | undefined,
): string {
  const kind = language.assembly.kinds[form.kinds[operand]];
  if (kind.form === 'register') return language.spellingsOf(form.kinds[operand])[kind.registers.indexOf(value)][0];
  if (kind.form === 'choice') return kind.choices.find((choice) => choice.value === value)!.text;
  return formatNumber(language, kind as NumberKindSpec, value, symbols);
}

function formatNumber(language: Language, kind: NumberKindSpec, value: number, symbols: Symbols | undefined): string {
  const { format = kind.relative ? 'address' : 'decimal' } = kind;
  const named = kind.named?.find((entry) => entry.value === value)?.text;
  const symbol = format === 'address' && symbols && !kind.constant && namesOf(symbols, language).get(value);
  if (named ?? symbol) return named ?? (symbol as string);
  if (format === 'decimal') return String(value);
  const shown = value < 0 && kind.wrap ? value + 2 ** Math.min(...kind.wrap, 53) : value;
  return formatHex(language, kind.wrap && Math.min(...kind.wrap) > 52 ? value : shown);
}

/** A number as the machine's assembly writes it in hexadecimal. */
export function formatHex({ assembly }: Pick<Machine, 'assembly'>, value: number | bigint, digits = 1): string {
  const magnitude = (value < 0 ? -value : value).toString(16).padStart(digits, '0');
  return `${value < 0 ? '-' : ''}${assembly.dialect.hexPrefix ?? '0x'}${magnitude}`;
}

const namesBySymbols = new WeakMap<Symbols, Map<number, string>>();

function namesOf(symbols: Symbols, { spec }: Language): Map<number, string> {
  let names = namesBySymbols.get(symbols);
  if (!names) {
    namesBySymbols.set(symbols, (names = new Map()));
    for (const { name, address, kind, memory } of symbols) {
      if (memory !== spec.codeMemory || kind === 'constant') continue;
      if (kind === 'function' || !names.has(address)) names.set(address, name);
    }
  }
  return names;
}
