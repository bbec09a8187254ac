import type { Place } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import { evaluateCall } from './calls.js';
import { expectInteger, expectScalar, isFloat, unify } from './coercion.js';
import { fail, type Expansion } from './expansion.js';
import { floatArithmetic, floatOperation } from './floats.js';
import { BIT, U32 } from './range.js';
import {
  findAccess,
  findInFile,
  findOperand,
  findRegister,
  load,
  operandValue,
  readChoice,
  readRegister,
} from './storage.js';
import type { BinaryOperator, Comparison, Expression, ExpressionOf } from './syntax.js';
import { findEntry, readEntry } from './tables.js';
import {
  binary,
  compare,
  constant,
  extractBits,
  factsOfType,
  leaf,
  logical,
  not,
  real,
  select,
  truth,
  ZERO,
} from './terms.js';
import type { Term } from './tree.js';
import { pickLane, readLanes } from './vectors.js';

/** The highest bit that a value with no declared width can be sliced at. */
const HIGHEST_BIT = 127;
const CHOSEN = '?chosen';

/** Checks an expression, and emits any actions that it needs first. */
export function evaluate(expansion: Expansion, node: Expression): Term {
  return expansion.nested(node.place, () => {
    const register = findRegister(expansion, node);
    if (register) return readRegister(register);
    const choices = findInFile(expansion, node);
    if (choices) return readChoice(choices, node.place);
    const access = findAccess(expansion, node);
    if (access) return load(expansion, access, 'loaded');
    const entry = findEntry(expansion, node);
    if (entry) return readEntry(expansion, entry);
    switch (node.kind) {
      case 'integer':
        return constant(node.value);
      case 'real':
        return real(node.value, 'f64');
      case 'name':
        return valueOfName(expansion, node) ?? explainName(expansion, node);
      case 'operand':
        return operandValue(...findOperand(expansion, node));
      case 'unary':
        return evaluateUnary(expansion, node);
      case 'binary':
        return evaluateBinary(expansion, node);
      case 'conditional': {
        const arms = [node.then, node.otherwise].map((arm) => () => evaluate(expansion, arm));
        return choose(expansion, evaluateCondition(expansion, node.condition), arms[0], arms[1], node.place);
      }
      case 'call':
        return evaluateCall(expansion, node) ?? fail(`\`${node.name}\` gives no value`, node.place);
      case 'member': {
        const vector = evaluate(expansion, node.target);
        if (vector.type !== 'vector') fail(`only a memory or a vector has a \`.${node.name}\``, node.place);
        const name = node.target.kind === 'operand' ? `${node.target.name}Value` : 'vector';
        return readLanes(expansion, expansion.hold(name, vector), expansion.word(node.name), node.place);
      }
      case 'index':
      case 'slice': {
        const whole = evaluate(expansion, node.target);
        if (whole.lanes && node.kind === 'index')
          return pickLane(expansion, whole, evaluateScalar(expansion, node.index), node.index.place);
        return extractBits(expectInteger(whole, node.place), ...bitField(expansion, node, whole));
      }
    }
  });
}

export function evaluateAll(expansion: Expansion, nodes: readonly Expression[]): Term[] {
  return expansion.inOrder(nodes.map((node) => () => evaluate(expansion, node)));
}

export function evaluateScalar(expansion: Expansion, node: Expression): Term {
  return expectScalar(evaluate(expansion, node), node.place);
}

export function evaluateConstant(
  expansion: Expansion,
  node: Expression,
  what: string,
  min: number,
  max: number,
): number {
  const term = evaluate(expansion, node);
  if (term.kind !== 'constant') fail(`${what} must be a constant`, node.place);
  if (term.value < min || term.value > max)
    fail(`${what} must be from ${min} to ${max}, not ${term.value}`, node.place);
  return Number(term.value);
}

function evaluateCondition(expansion: Expansion, node: Expression): Term {
  return truth(expectInteger(evaluate(expansion, node), node.place));
}

/** The lowest bit and the width of `x[3]` or `x[7:4]`. */
export function bitField(expansion: Expansion, node: ExpressionOf<'index' | 'slice'>, whole: Term): [Term, number] {
  const highest = whole.declared ? whole.declared.bits - 1 : HIGHEST_BIT;
  if (node.kind === 'slice') {
    const high = evaluateConstant(expansion, node.high, "a slice's high bit", 0, highest);
    const low = evaluateConstant(expansion, node.low, "a slice's low bit", Math.max(0, high - 63), high);
    return [constant(low), high - low + 1];
  }
  const bit = expectInteger(evaluate(expansion, node.index), node.index.place);
  if (bit.range.max < 0 || bit.range.min > highest)
    fail(`a bit number must be from 0 to ${highest}, not ${bit.range.min}`, node.index.place);
  return [expansion.hold('bit', bit), 1];
}

export function valueOfName(expansion: Expansion, { name }: ExpressionOf<'name'>): Term | undefined {
  const temporary = expansion.lookUp(name);
  if (temporary || expansion.frame?.locals.has(name)) return temporary;
  if (name === 'pc' || name === 'nextPc') return leaf({ kind: name }, { ...factsOfType(U32), fixed: true });
  if (name === 'faultAddress' && expansion.isTrap) return leaf({ kind: name }, factsOfType(U32));
  const parameter = parameterValue(expansion, name);
  return typeof parameter === 'number' ? constant(parameter) : undefined;
}

export function parameterValue({ environment }: Expansion, name: string): string | number | undefined {
  return environment.description.constants.get(name)?.value;
}

/** Says why a name has no value. */
function explainName(expansion: Expansion, node: ExpressionOf<'name'>): never {
  const { name, place } = expansion.frame?.words.get(node.name) ?? node;
  const { registers, registerFiles, spec } = expansion.environment.description;
  const assignment = expansion.assignments.get(name);
  if (assignment)
    fail(`\`${name}\` is read before it is written`, place, {
      message: `it is written ${assignment.when}`,
      place: assignment.place,
    });
  if (name === node.name && expansion.frame?.locals.has(name)) fail(`\`${name}\` is read before it is written`, place);
  if (registerFiles.has(name) || spec.memories.some((memory) => memory.name === name))
    fail(`\`${name}\` needs an index, as in \`${name}[0]\``, place);
  if (wordsOf(expansion, name)) fail(`\`${name}\` is a word, which can only be compared with \`==\` or \`!=\``, place);
  const operands = expansion.operands.map((operand) => `%${operand.name}`);
  const memories = spec.memories.map((memory) => memory.name);
  const known = [operands, expansion.visibleNames, memories, Object.keys(spec.parameters), 'pc', 'nextPc'].flat();
  return fail(
    `unknown name \`${name}\``,
    place,
    ...suggest(name, [...known, ...registerFiles.keys(), ...registers.keys()]),
  );
}

/** A bare word, which a function may have been given as an argument. */
export function wordOf(expansion: Expansion, node: Expression, what: string): ExpressionOf<'name'> {
  if (node.kind !== 'name') fail(`expected ${what}`, node.place);
  return expansion.frame?.words.get(node.name) ?? node;
}

export function chooseWord(expansion: Expansion, node: Expression, what: string, known: readonly string[]): string {
  const { name, place } = wordOf(expansion, node, `the name of a ${what}`);
  if (known.includes(name)) return name;
  const choices = {
    message: known.length > 0 ? `the choices are: ${known.join(', ')}` : 'the description declares none',
  };
  return fail(`unknown ${what} \`${name}\``, place, suggest(name, known)[0] ?? choices);
}

/** The words that a name may stand for, if it stands for one. */
function wordsOf(expansion: Expansion, name: string): string[] | undefined {
  if (name === 'faultKind' && expansion.isTrap) return [...expansion.environment.faultKinds];
  return typeof parameterValue(expansion, name) === 'string' ? expansion.environment.parameterValues(name) : undefined;
}

/** `endian == big` and the like. */
function matchWord(expansion: Expansion, subject: Expression, other: Expression): Term | undefined {
  if (subject.kind !== 'name' || expansion.lookUp(subject.name)) return undefined;
  const { name } = wordOf(expansion, subject, 'a name');
  const words = wordsOf(expansion, name);
  if (words && name === 'faultKind')
    return leaf({ kind: 'faultIs', fault: chooseWord(expansion, other, 'fault kind', words) }, factsOfType(BIT));
  if (words)
    return constant(parameterValue(expansion, name) === chooseWord(expansion, other, `\`${name}\` setting`, words));
  if (!expansion.frame?.words.has(subject.name)) return undefined;
  return constant(name === wordOf(expansion, other, `a word to compare \`${name}\` with`).name);
}

function evaluateUnary(expansion: Expansion, { operator, operand, place }: ExpressionOf<'unary'>): Term {
  const value = evaluate(expansion, operand);
  if (operator === '-' && isFloat(value))
    return value.kind === 'real' ? real(-value.value, value.type) : floatOperation('neg', [value]);
  expectInteger(value, place);
  return operator === '!' ? not(value) : operator === '-' ? binary('-', ZERO, value) : binary('^', value, constant(-1));
}

function evaluateBinary(expansion: Expansion, node: ExpressionOf<'binary'>): Term {
  const { operator, place } = node;
  if (operator === '&&' || operator === '||') {
    const left = evaluateCondition(expansion, node.left);
    const right = (): Term => evaluateCondition(expansion, node.right);
    const settled = (): Term => constant(operator === '||');
    const [then, otherwise] = operator === '&&' ? [right, settled] : [settled, right];
    return choose(expansion, left, then, otherwise, place, (_, a, b) =>
      logical(operator, left, operator === '&&' ? a : b),
    );
  }
  if (operator === '==' || operator === '!=') {
    const match = matchWord(expansion, node.left, node.right) ?? matchWord(expansion, node.right, node.left);
    if (match) return operator === '==' ? match : not(match);
  }
  const operands = evaluateAll(expansion, [node.left, node.right]);
  const [left, right] = unify(operands[0], operands[1], place);
  if (!isFloat(left)) expectInteger(left, place);
  if (isComparison(operator)) return compare(operator, left, right);
  if (isFloat(left)) return floatArithmetic(operator, left, right, place);
  if ((operator === '<<' || operator === '>>') && right.range.max < 0n)
    fail('this shift count is negative', node.right.place);
  return binary(operator, left, right);
}

function isComparison(operator: BinaryOperator): operator is Comparison {
  return ['==', '!=', '<', '<=', '>', '>='].includes(operator);
}

/** One of two values. Only the chosen one's loads and other effects happen. */
function choose(
  expansion: Expansion,
  condition: Term,
  makeThen: () => Term,
  makeOtherwise: () => Term,
  place: Place,
  combine = select,
): Term {
  if (condition.kind === 'constant') return condition.value ? makeThen() : makeOtherwise();
  if (condition.lanes) {
    const [held, then, otherwise] = expansion.inOrder([() => condition, makeThen, makeOtherwise]);
    const arms = unify(then, otherwise, place);
    for (const arm of arms) if (arm.type === 'vector' || arm.lanes) unify(held, { ...arm, type: 'integer' }, place);
    return combine(held, ...arms);
  }
  const arms = [makeThen, makeOtherwise].map((make) =>
    expansion.arm(() => {
      const before = expansion.actions.length;
      const value = make();
      const isSimple = expansion.actions.length === before;
      expansion.set(CHOSEN, expansion.hold('chosen', value));
      return isSimple ? value : undefined;
    }),
  );
  const [then, otherwise] = arms.map((arm) => arm.result);
  // A function can assign a temporary without any action, so that too needs an `if`.
  if (then && otherwise && !arms.some((arm) => expansion.assignsIn(arm, CHOSEN)))
    return combine(condition, ...unify(then, otherwise, place));
  expansion.join(condition, arms[0], arms[1]);
  const chosen = expansion.lookUp(CHOSEN)!;
  expansion.set(CHOSEN, undefined);
  return chosen;
}
