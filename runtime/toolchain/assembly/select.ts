import type { Machine } from '../../contract/machine.js';
import { matchAt } from '../../base/scanner.js';
import { NAME } from './characters.js';
import { addressValue, constant, Evaluator, integerOf, type Linkage, type Locals, type Value } from './evaluate.js';
import { fillLine } from './expansion.js';
import { readExpression, type Expression } from './expression.js';
import { allows, distanceTo, unwrapped } from './fit.js';
import { Language } from './language.js';
import { Matcher, type Match } from './match.js';
import { describeRange } from './near-miss.js';
import { hex, Problem, quote } from './problem.js';
import type {
  DataSpec,
  Expansion,
  InstructionForm,
  NumberKindSpec,
  PseudoForm,
  UnitNeeds,
} from '../../contract/assembly-spec.js';
import { addressBits } from './spellings.js';

/** A line of assembly with the forms that it matches. */
export interface Line {
  readonly text: string;
  readonly matches: readonly Match[];
  /** The selector keeps it, for all equal lines. */
  readonly shared: boolean;
  /** What it last became, if that depends on nothing but `key`. */
  settled?: { readonly key: number; readonly pieces: readonly Piece[] };
}

export type Piece = InstructionPiece | DataPiece;

export interface InstructionPiece {
  readonly opcode: number;
  /** As the decoder would give them, and as they are encoded. */
  readonly operands: readonly number[];
  readonly fields: readonly number[];
  readonly size: number;
  /** It belongs to the same bundle as the piece before. */
  readonly joined: boolean;
  readonly units: UnitNeeds;
  readonly prefix: string;
}

export interface DataPiece {
  readonly opcode?: undefined;
  readonly data: DataSpec;
  readonly value: Value;
  readonly size: number;
  readonly joined: false;
}

/** Why a form does not fit. Most are never shown, so the message is made on demand. */
export type Refusal = () => Problem;

/** Where an instruction goes: its own address and its bundle's, which differ if it is `joined` to others. */
export interface Position {
  readonly address: number;
  readonly bundle: number;
  readonly joined: boolean;
}

/** A line's matches take far more room than its text, so past this many they are found again when needed. */
const MOST_LINES_KEPT = 100_000;
const MOST_EXPANSIONS = 10_000;
const MOST_DEPTH = 50;

/** Chooses the instructions that a line stands for. */
export class Selector {
  readonly language: Language;
  readonly evaluator: Evaluator;
  private readonly lines = new Map<string, Line>();
  private readonly expansionLines = new Map<string, Line>();
  private readonly expanding: PseudoForm[] = [];
  private modes = 0;
  private budget = 0;

  constructor(
    private readonly machine: Machine,
    linkage: Linkage,
  ) {
    this.language = Language.of(machine);
    this.evaluator = new Evaluator(this.language, linkage);
  }

  line(text: string, formula = false): Line {
    const { language } = this;
    const lines = formula ? this.expansionLines : this.lines;
    let line = lines.get(text);
    if (!line) {
      const matcher = new Matcher(language, text, formula ? language.formulaNotation : language.notation);
      line = { text, matches: matcher.matches(), shared: lines.size < MOST_LINES_KEPT };
      if (line.shared) lines.set(text, line);
    }
    return line;
  }

  /** Sets `evaluator.unsettled` if the answer may change with the layout. */
  select(line: Line, position: Position, modes: number): readonly Piece[] | Refusal {
    const key = modes * 2 + Number(position.joined);
    if (line.settled?.key === key) return line.settled.pieces;
    const wasUnsettled = this.evaluator.unsettled;
    this.evaluator.unsettled = false;
    this.modes = modes;
    this.budget = MOST_EXPANSIONS;
    this.expanding.length = 0;
    const pieces = this.firstThatFits(line, position);
    if (typeof pieces !== 'function' && !this.evaluator.unsettled) line.settled = { key, pieces };
    this.evaluator.unsettled ||= wasUnsettled;
    return pieces;
  }

  /** The instructions that fill the delay slots after these pieces, in the modes that ask for it. */
  slotFillers(pieces: readonly Piece[], modes: number): Piece[] {
    const filler = this.language.assembly.modes.find((mode, index) => mode.fillSlots && modes & (1 << index));
    if (!filler) return [];
    const bundle = pieces.slice(pieces.findLastIndex((piece) => !piece.joined));
    const slots = bundle.map(({ opcode }) => (opcode === undefined ? 0 : this.machine.instructions[opcode].delaySlots));
    const count = Math.max(0, ...slots.map((slot) => slot ?? 0));
    return Array.from({ length: count }, () => this.fixed(filler.fillSlots!)).flat();
  }

  /** A line of the description's own, such as its padding, which is the same in any mode. */
  fixed(text: string, joined = false): readonly Piece[] {
    const pieces = this.select(this.line(text), { address: 0, bundle: 0, joined }, 0);
    if (typeof pieces === 'function') throw pieces();
    return pieces;
  }

  private firstThatFits(line: Line, position: Position, locals?: Locals): readonly Piece[] | Refusal {
    let refusal: Refusal | undefined;
    let lastResort: Refusal = () => new Problem(`there is no instruction ${quote(line.text)}`);
    let instructionRefused = false;
    for (const match of line.matches) {
      const { spec, opcode } = match.form;
      if (opcode === undefined && this.expanding.includes(spec)) continue;
      if (opcode === undefined && !spec.expansions.some((expansion) => this.isEnabled(expansion))) {
        if (!spec.prefer) refusal ??= lastResort = () => this.explainModes(spec);
        continue;
      }
      const result = this.attempt(match, position, locals);
      if (typeof result !== 'function') return result;
      // Later forms take wider operands, so the error tells of the last real instruction, or else of the last form.
      if (opcode !== undefined || !instructionRefused) refusal = result;
      instructionRefused ||= opcode !== undefined;
    }
    return refusal ?? lastResort;
  }

  private attempt(match: Match, position: Position, outer: Locals | undefined): readonly Piece[] | Refusal {
    const { form } = match;
    const { kinds } = this.language.assembly;
    const locals = new Map<string, Value>().set('pc', addressValue(position.bundle));
    const fields: number[] = [];
    const register =
      outer && match.operands.map(({ expression }) => expression && this.registerIn(expression, outer)).find(Boolean);
    if (register)
      return () => new Problem(`${quote(form.spec.mnemonic)} does not take the register ${quote(register)} here`);
    this.evaluator.here = position.bundle;
    form.spec.operands.forEach((name, operand) => locals.set(name, this.valueOf(match, operand, outer)));
    for (let operand = 0; operand < form.spec.operands.length; operand++) {
      const kind = kinds[form.spec.kinds[operand]];
      const field =
        kind.form === 'number'
          ? this.fitNumber(match, operand, kind, locals)
          : (locals.get(form.spec.operands[operand])!.code ?? 0);
      if (typeof field === 'function') return field;
      fields.push(field);
    }
    if (!this.holds(form.spec.when, locals)) return () => unmet(form.spec.mnemonic, form.spec.when!);
    if (form.opcode === undefined) return this.expand(form.spec, match, position, locals);
    const { joined } = position;
    const operands = form.spec.operands.map((name) => Number(locals.get(name)!.number));
    const size = joined && !this.language.assembly.encoded ? 0 : form.spec.size;
    const units = this.unitsOf(form.spec, match);
    return [{ opcode: form.opcode, operands, fields, size, joined, units, prefix: match.prefix }];
  }

  /** The name of a register that an expansion put where a number goes. A comparison of registers is a number. */
  private registerIn(expression: Expression, locals: Locals): string | undefined {
    const first = (parts: readonly Expression[]): string | undefined =>
      parts.map((part) => this.registerIn(part, locals)).find(Boolean);
    if (expression.op === 'name')
      return !locals.has(expression.name) && this.language.registerNamed(expression.name) !== undefined
        ? expression.name
        : undefined;
    if (expression.op === 'choose') return first(expression.operands.slice(1));
    if (expression.op !== 'chain')
      return 'operand' in expression && !(expression.op === 'call' && expression.name === 'code')
        ? first([expression.operand])
        : undefined;
    const compares = expression.rest.some(({ operator }) => operator === '==' || operator === '!=');
    return compares ? undefined : first([expression.first, ...expression.rest.map((link) => link.operand)]);
  }

  private valueOf(match: Match, operand: number, outer: Locals | undefined): Value {
    const { place = 0, expression } = match.operands[operand];
    const kind = this.language.assembly.kinds[match.form.spec.kinds[operand]];
    if (kind.form === 'register') return { ...constant(kind.registers[place]), code: kind.codes[place] };
    if (kind.form === 'choice') return { ...constant(kind.choices[place].value), code: kind.choices[place].code };
    return expression
      ? this.evaluator.evaluate(expression, outer)
      : constant((kind as NumberKindSpec).named![place].value);
  }

  /** Gives the field, and leaves in `locals` the value that the instruction will see. */
  private fitNumber(match: Match, operand: number, kind: NumberKindSpec, locals: Map<string, Value>): number | Refusal {
    const { spec } = match.form;
    const name = spec.operands[operand];
    const written = locals.get(name)!;
    const refuse = (rule: () => string): Refusal => {
      return () => new Problem(`operand ${quote(name)} of ${quote(spec.mnemonic)} ${rule()}`, match.operands[operand]);
    };
    if (written.real !== undefined) return refuse(() => `must be an integer, not ${written.real}`);
    if (kind.constant && written.addresses !== 0) return refuse(() => 'must be a constant, not an address');
    if (kind.relative) {
      const bits = addressBits(this.machine.spec);
      const target = Number(written.number);
      this.evaluator.unsettled = true;
      if (target < 0 || target >= 2 ** bits) return refuse(() => `is ${hex(written.number)}, which is not an address`);
      const distance = distanceTo(kind, target, Number(this.evaluator.formula(kind.relative, locals).number), bits);
      if (allows(kind, distance)) return distance;
      return refuse(() => `is out of reach: the distance must be ${describeRange(kind)}, not ${distance}`);
    }
    const value = unwrapped(kind, written.number);
    const field = kind.bias ? value - Number(this.evaluator.formula(kind.bias, locals).number) : value;
    if (!allows(kind, value, field)) return refuse(() => `must be ${describeRange(kind)}, not ${written.number}`);
    const mayOverflow = (kind.bias || (spec.when && kind.min >= 0)) && 'words' in spec && spec.words.length > 0;
    if (mayOverflow && (field < 0 || field >= fieldLimit(spec, operand)))
      return refuse(() => `cannot be ${value} with these other operands`);
    if (value !== Number(written.number)) locals.set(name, { ...written, number: BigInt(value) });
    return field;
  }

  private unitsOf(form: InstructionForm, match: Match): UnitNeeds {
    const chosen = form.kinds.flatMap((index, operand) => {
      const kind = this.language.assembly.kinds[index];
      return (kind.form === 'choice' && kind.choices[match.operands[operand].place!].units) || [];
    });
    return form.units ? [...form.units, ...chosen] : chosen;
  }

  private expand(form: PseudoForm, match: Match, position: Position, locals: Map<string, Value>): Piece[] | Refusal {
    if (this.budget-- < 0 || this.expanding.length >= MOST_DEPTH)
      throw new Problem(`the expansion of ${quote(form.mnemonic)} goes through too many other pseudo-instructions`);
    let refusal: Refusal | undefined;
    for (const expansion of form.expansions) {
      if (!this.isEnabled(expansion)) refusal ??= () => this.explainModes(form);
      else if (!this.holds(expansion.when, locals)) refusal ??= () => unmet(form.mnemonic, expansion.when!);
      else {
        this.expanding.push(form);
        const result = this.expandToItsEnd(expansion, match, position, locals);
        this.expanding.pop();
        if (typeof result !== 'function') return result;
        refusal = result;
      }
    }
    return refusal!;
  }

  /** An expansion that names its own end is tried again until that end stays put. */
  private expandToItsEnd(
    { lines }: Expansion,
    match: Match,
    position: Position,
    locals: Map<string, Value>,
  ): Piece[] | Refusal {
    let end = position.address + lines.length * this.language.shortestInstruction;
    const namesEnd = lines.some((line) => line.includes('nextPc'));
    for (let round = 0; round < 8; round++) {
      const pieces = this.expandLines(lines, match, position, locals.set('nextPc', addressValue(end)));
      if (!namesEnd || typeof pieces === 'function' || position.address + sizeOf(pieces) === end) return pieces;
      end = position.address + sizeOf(pieces);
    }
    return () => new Problem(`the length of this ${quote(match.form.spec.mnemonic)} does not settle`);
  }

  private expandLines(lines: readonly string[], match: Match, start: Position, locals: Locals): Piece[] | Refusal {
    const { spec } = match.form;
    const places = match.operands.map((operand) => operand.place);
    const pieces: Piece[] = [];
    let { address, bundle } = start;
    for (const [index, template] of lines.entries()) {
      const joined = index === 0 ? start.joined : template.startsWith('||');
      if (!joined) bundle = address;
      const text = fillLine(this.language, spec, template.replace(/^\|\|\s*/, ''), places);
      if (text === undefined) return () => new Problem(`${quote(spec.mnemonic)} needs the next register too`);
      const position = { address, bundle, joined };
      const result =
        this.dataLine(text, address, locals) ?? this.firstThatFits(this.line(text, true), position, locals);
      if (typeof result === 'function')
        return () =>
          new Problem(result().message, undefined, [{ message: `${quote(spec.mnemonic)} uses ${quote(text)}` }]);
      for (const piece of result) {
        if (!piece.joined) bundle = address;
        address += piece.size;
        pieces.push(piece);
      }
    }
    return pieces;
  }

  private dataLine(text: string, address: number, locals: Locals): DataPiece[] | undefined {
    const data = text[0] === '.' ? this.language.data.get(matchAt(NAME, text, 0)!.toLowerCase()) : undefined;
    if (!data) return undefined;
    const { memories, codeMemory } = this.machine.spec;
    const { expression } = readExpression(text, data.name.length, this.language.formulaNotation);
    this.evaluator.here = address;
    const value = this.evaluator.evaluate(expression!, locals);
    return [{ data, value, size: Math.ceil((data.bits ?? 1) / memories[codeMemory].unitBits), joined: false }];
  }

  private holds(condition: string | undefined, locals: Locals): boolean {
    return condition === undefined || integerOf(this.evaluator.formula(condition, locals)) !== 0n;
  }

  private isEnabled({ on = 0, off = 0 }: Expansion): boolean {
    return (this.modes & on) === on && (this.modes & off) === 0;
  }

  private explainModes(form: PseudoForm): Problem {
    const { on = 0, off = 0 } = form.expansions.find((expansion) => !this.isEnabled(expansion))!;
    const directives = this.language.assembly.modes.flatMap((mode, index) =>
      on & ~this.modes & (1 << index) ? [mode.on[0]] : off & this.modes & (1 << index) ? [mode.off[0]] : [],
    );
    return new Problem(`this form of ${quote(form.mnemonic)} needs ${directives.map(quote).join(' and ')}`);
  }
}

export function sizeOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, piece) => sum + piece.size, 0);
}

function unmet(mnemonic: string, condition: string): Problem {
  return new Problem(`the operands of ${quote(mnemonic)} must satisfy ${quote(condition)}`);
}

function fieldLimit(form: InstructionForm, operand: number): number {
  const highs = form.words.flat().map((field) => (typeof field !== 'string' && field[0] === operand ? field[1] : -1));
  return 2 ** (Math.max(...highs) + 1);
}
