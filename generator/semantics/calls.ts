import { InputError, type Place } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import { builtInNames, findBuiltIn } from './built-ins.js';
import { describe, expectInteger, expectScalar, isFloat } from './coercion.js';
import type { UserFunction } from './environment.js';
import { fail, type Expansion } from './expansion.js';
import { evaluate, evaluateAll, evaluateConstant, valueOfName, wordOf } from './expressions.js';
import { parseIntegerType, type IntegerType } from './range.js';
import { execute, RESULT, RETURNED } from './statements.js';
import { findRegister } from './storage.js';
import { assignedNames, type Expression, type ExpressionOf } from './syntax.js';
import { findEntry } from './tables.js';
import { ZERO } from './terms.js';
import { leaves, type Term } from './tree.js';

/** A call of a built-in, which checks each argument as it asks for it. */
export class Call {
  readonly args: readonly Expression[];
  readonly place: Place;

  constructor(
    readonly expansion: Expansion,
    node: ExpressionOf<'call'>,
  ) {
    this.args = node.args;
    this.place = node.place;
  }

  value(position: number): Term {
    return evaluate(this.expansion, this.args[position]);
  }

  values(): Term[] {
    return evaluateAll(this.expansion, this.args);
  }

  /** An integer, or integer lanes. */
  integer(position: number): Term {
    return expectInteger(this.value(position), this.args[position].place);
  }

  scalar(position: number): Term {
    return expectScalar(this.value(position), this.args[position].place);
  }

  scalars(): Term[] {
    return this.values().map((value, position) => expectScalar(value, this.args[position].place));
  }

  float(position: number): Term {
    const value = this.value(position);
    return isFloat(value) ? value : fail(`expected a float, but this is ${describe(value)}`, this.args[position].place);
  }

  constant(position: number, what: string, min: number, max: number): number {
    return evaluateConstant(this.expansion, this.args[position], what, min, max);
  }

  word(position: number, what: string): string {
    return wordOf(this.expansion, this.args[position], what).name;
  }

  type(position: number): IntegerType {
    const what = 'a type from `s1` or `u1` to `s64` or `u64`';
    return parseIntegerType(this.word(position, what)) ?? fail(`expected ${what}`, this.args[position].place);
  }

  widthOf(value: Term, position: number): number {
    const { place } = this.args[position];
    return expectInteger(value, place).declared?.bits ?? fail('this needs a width: cast it, as in `u32(…)`', place);
  }

  hold(value: Term): Term {
    return this.expansion.hold('value', value);
  }
}

/** Gives undefined if what is called has no value. */
export function evaluateCall(expansion: Expansion, node: ExpressionOf<'call'>): Term | undefined {
  const name = expansion.word(node.name);
  const { functions } = expansion.environment;
  const callee = functions.get(name);
  if (callee) {
    checkArity(node, callee.parameters.length);
    return expandFunction(expansion, callee, node);
  }
  const [arity, apply] =
    findBuiltIn(name) ??
    fail(`unknown function \`${name}\``, node.place, ...suggest(name, [...functions.keys(), ...builtInNames()]));
  checkArity(node, arity);
  return apply(new Call(expansion, node)) ?? undefined;
}

function checkArity({ name, args, place }: ExpressionOf<'call'>, arity: number | readonly [number, number]): void {
  const [least, most] = typeof arity === 'number' ? [arity, arity] : arity;
  if (args.length >= least && args.length <= most) return;
  const count = least === most ? least : `${least} to ${most}`;
  fail(`\`${name}\` takes ${count} argument${most === 1 ? '' : 's'}, not ${args.length}`, place);
}

function expandFunction(expansion: Expansion, callee: UserFunction, node: ExpressionOf<'call'>): Term | undefined {
  if (expansion.frames.some((frame) => frame.callee === callee))
    fail(`\`${callee.name}\` calls itself, but a function is expanded in place`, node.place);
  const words = new Map<string, ExpressionOf<'name'>>();
  const values = callee.parameters.map((parameter, position) => {
    const argument = node.args[position];
    const isWord =
      argument.kind === 'name' &&
      !valueOfName(expansion, argument) &&
      !findRegister(expansion, argument) &&
      !findEntry(expansion, argument);
    if (!isWord) return expansion.hold(parameter, evaluate(expansion, argument));
    words.set(parameter, wordOf(expansion, argument, 'a word'));
    return undefined;
  });
  const { registers, registerFiles, spec } = expansion.environment.description;
  const isState = (name: string): boolean =>
    name === 'pc' ||
    registers.has(name) ||
    registerFiles.has(name) ||
    expansion.tables?.has(name) === true ||
    spec.memories.some((memory) => memory.name === name);
  const own = [...assignedNames(callee.body).keys()].filter((name) => !isState(name) && !callee.shared.includes(name));
  const locals = new Set([...callee.parameters, ...own, RESULT, RETURNED]);

  const { place } = expansion;
  expansion.frames.push({ callee, locals, words });
  callee.parameters.forEach((parameter, position) => expansion.set(parameter, values[position]));
  try {
    execute(expansion, callee.body);
  } catch (error) {
    throw error instanceof InputError ? calledFrom(error, node) : error;
  }
  const result = leaves(expansion.actions) ? ZERO : expansion.lookUp(RESULT);
  for (const name of locals) expansion.set(name, undefined);
  expansion.frames.pop();
  expansion.place = place;
  return result;
}

const MOST_CALL_NOTES = 6;

function calledFrom(error: InputError, { name, place }: ExpressionOf<'call'>): InputError {
  const [{ notes = [], ...diagnostic }] = error.diagnostics;
  if (notes.length >= MOST_CALL_NOTES) return error;
  return new InputError([{ ...diagnostic, notes: [...notes, { message: `in this call of \`${name}\``, place }] }]);
}
