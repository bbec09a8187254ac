import { applyOperator, refuseOperand } from '../../base/operators.js';
import type { Expression, Link } from './expression.js';
import type { Label } from './items.js';
import type { Language } from './language.js';
import { Problem, quote, type Where } from './problem.js';

export interface Value {
  readonly number: bigint;
  /** How many addresses were added to make it, less those subtracted. It is a constant if this is 0. */
  readonly addresses: number;
  /** The label that it is based on. */
  readonly label?: Label;
  /** It is based on a global or undefined symbol. */
  readonly global?: boolean;
  /** Set for a number such as 1.5, which only floats can hold. */
  readonly real?: number;
  /** A register or choice operand's code. */
  readonly code?: number;
}

/** The names that a formula can see besides the description's own. */
export type Locals = ReadonlyMap<string, Value>;

/** What values need from the program around them. */
export interface Linkage {
  symbol(name: string, offset: number): Value;
  tableStart(): Value;
  tableEntry(value: Value): Value;
  /** Remembers an operator's argument, for the operators that pair with it. */
  noteUse(operator: string, address: number, value: Value): void;
  findUse(operators: readonly string[], address: number): Value | undefined;
}

/** Room for 200 brackets with an operator of every rank in each. */
const MOST_DEPTH = 1500;
const LARGEST = 1n << 256n;

export function constant(number: bigint | number): Value {
  return { number: BigInt(number), addresses: 0 };
}

export function addressValue(address: number): Value {
  return { number: BigInt(address), addresses: 1 };
}

export function integerOf(value: Value, where?: Where): bigint {
  if (value.real !== undefined) throw new Problem(`expected an integer, not the float ${value.real}`, where);
  return value.number;
}

export function floatBits(value: Value, bits: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  const real = value.real ?? Number(value.number);
  if (bits === 64) view.setFloat64(0, real);
  else view.setFloat32(4, real);
  if (bits === 32 && Number.isFinite(real) && !Number.isFinite(Math.fround(real)))
    throw new Problem(`${real} is too large for a 32-bit float`);
  return view.getBigUint64(0);
}

/** Works out expressions of programs, and formulas of the description. */
export class Evaluator {
  /** The address that `.` stands for. */
  here = 0;
  /** Set whenever a result may change with the layout or with where the statement is. */
  unsettled = false;
  private depth = 0;

  constructor(
    private readonly language: Language,
    private readonly linkage: Linkage,
  ) {}

  formula(text: string, locals: Locals): Value {
    return this.evaluate(this.language.formula(text), locals);
  }

  /** Only formulas have `locals`. */
  evaluate(expression: Expression, locals?: Locals): Value {
    if (expression.op === 'number') return { number: expression.value, addresses: 0 };
    if (this.depth >= MOST_DEPTH) throw new Problem('the definitions that this needs nest too deeply');
    this.depth++;
    try {
      return this.compute(expression, locals);
    } finally {
      this.depth--;
    }
  }

  private compute(expression: Exclude<Expression, { op: 'number' }>, locals: Locals | undefined): Value {
    switch (expression.op) {
      case 'real':
        return { number: 0n, addresses: 0, real: expression.value };
      case 'name':
        return this.name(expression.name, locals ? 0 : expression.at, locals);
      case 'unary':
        return unary(expression.operator, this.evaluate(expression.operand, locals));
      case 'operator':
        return this.operator(expression.name, this.evaluate(expression.operand, locals), locals ? 0 : expression.at);
      case 'chain': {
        let value = this.evaluate(expression.first, locals);
        for (const link of expression.rest)
          value = binary(value, link, this.evaluate(link.operand, locals), locals !== undefined);
        return value;
      }
      case 'choose': {
        const [condition, whenTrue, whenFalse] = expression.operands;
        return this.evaluate(this.evaluate(condition, locals).number ? whenTrue : whenFalse, locals);
      }
      case 'slice': {
        const { high, low } = expression;
        const value = this.evaluate(expression.operand, locals);
        return derived(BigInt.asUintN(high - low + 1, integerOf(value) >> BigInt(low)), value);
      }
      case 'call':
        return this.call(expression, this.evaluate(expression.operand, locals));
    }
  }

  private name(name: string, offset: number, locals: Locals | undefined): Value {
    const register = locals && !locals.has(name) ? this.language.registerNamed(name) : undefined;
    const local = register === undefined ? locals?.get(name) : constant(register);
    if (local?.addresses !== 0) this.unsettled = true;
    if (local) return local;
    if (name === '.') return addressValue(this.here);
    return locals && name === 'tableStart' ? this.linkage.tableStart() : this.linkage.symbol(name, offset);
  }

  private operator(name: string, argument: Value, offset: number): Value {
    const { formula, pairs } = this.language.operators.get(name)!;
    const pc = pairs ? Number(argument.number) : this.here;
    const value = pairs ? this.linkage.findUse(pairs, pc) : argument;
    if (!value) {
      const wanted = pairs!.map(quote).join(' or ');
      throw new Problem(`${quote(name)} needs the label of an instruction that uses ${wanted}`, offset);
    }
    if (this.language.pairedOperators.has(name)) this.linkage.noteUse(name, pc, value);
    if (pairs || this.language.pairedOperators.has(name)) this.unsettled = true;
    const locals = new Map<string, Value>().set('value', value).set('pc', addressValue(pc));
    // A piece of a distance between two addresses moves with the layout as much as a piece of an address.
    const result = this.formula(formula, locals);
    return derived(result.number, result, value);
  }

  private call({ name, type }: Extract<Expression, { op: 'call' }>, value: Value): Value {
    if (type) {
      const wrapped = (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, integerOf(value));
      if (name === 'fits') return constant(Number(wrapped === value.number));
      return { number: wrapped, addresses: value.addresses, global: value.global };
    }
    if (name === 'constant') return constant(Number(value.addresses === 0));
    if (name === 'global') return constant(Number(value.global ?? false));
    if (name === 'code') return constant(value.code ?? value.number);
    if (name === 'start') return addressValue(value.label?.section.output?.address ?? 0);
    if (name !== 'entry') return constant(floatBits(value, name === 'f32' ? 32 : 64));
    this.unsettled = true;
    return this.linkage.tableEntry(value);
  }
}

/** The result of anything but a sum. If an address went into it, no subtraction can make it a constant again. */
function derived(number: bigint, source: Value, other = source): Value {
  return { number, addresses: source.addresses === 0 && other.addresses === 0 ? 0 : NaN };
}

function unary(operator: string, value: Value): Value {
  if (operator === '+') return value;
  if (operator === '~') return derived(~integerOf(value), value);
  if (operator === '!') return derived(integerOf(value) ? 0n : 1n, value);
  return {
    number: -value.number,
    addresses: -value.addresses,
    real: value.real === undefined ? undefined : -value.real,
  };
}

function binary(left: Value, link: Link, right: Value, formula: boolean): Value {
  const { operator } = link;
  const where = formula ? undefined : link;
  if ((left.real ?? right.real) !== undefined) return realBinary(left, operator, right, where);
  if (operator === '+' || operator === '-') {
    const sign = operator === '+' ? 1 : -1;
    const addresses = left.addresses + sign * right.addresses;
    const number = operator === '+' ? left.number + right.number : left.number - right.number;
    const base = addresses !== 1 ? undefined : left.addresses === 1 ? left : right;
    return { number, addresses, label: base?.label, global: base?.global };
  }
  const refusal = refuseOperand(operator, right.number);
  if (refusal) throw new Problem(refusal, where);
  // GNU as makes a true comparison all ones.
  const number = applyOperator(left.number, operator, right.number, formula ? 1n : -1n);
  if (number > LARGEST || number < -LARGEST) throw new Problem('this value is too large', where);
  return derived(number, left, right);
}

function realBinary(left: Value, operator: string, right: Value, where: Where | undefined): Value {
  const [a, b] = [left.real ?? Number(left.number), right.real ?? Number(right.number)];
  const real = [a + b, a - b, a * b, a / b][['+', '-', '*', '/'].indexOf(operator)];
  if (real === undefined) throw new Problem(`\`${operator}\` needs integers`, where);
  return { number: 0n, addresses: 0, real };
}
