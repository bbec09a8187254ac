import type { Place } from '../../runtime/base/diagnostic.js';
import { suggest } from '../../runtime/base/suggest.js';
import { evaluateCall } from './calls.js';
import { expectInteger, expectScalar, unify } from './coercion.js';
import { jump } from './effects.js';
import { fail, type Expansion } from './expansion.js';
import { bitField, evaluate, evaluateConstant, evaluateScalar, parameterValue } from './expressions.js';
import {
  checkConstantFits,
  findAccess,
  findInFile,
  findRegister,
  load,
  registerType,
  store,
  vectorBytes,
  writeRegister,
  type FileChoice,
} from './storage.js';
import type { Expression, ExpressionOf, Statement, StatementOf } from './syntax.js';
import { findEntry, writeEntry } from './tables.js';
import { constant, insertBits, not, truth, valueOf, ZERO } from './terms.js';
import { leaves, type Term } from './tree.js';
import { replaceLane, writeLanes } from './vectors.js';

// A function's own temporaries, under names that no fragment can write.
export const RESULT = '?result';
export const RETURNED = '?returned';

const MOST_ITERATIONS = 4096;

/** Checks statements, and emits their actions. */
export function execute(expansion: Expansion, statements: readonly Statement[]): void {
  for (const [position, statement] of statements.entries()) {
    // With the rest inside the other arm, an early return needs no flag.
    if (statement.kind === 'if' && statement.then.at(-1)?.kind === 'return') {
      const otherwise = [...statement.otherwise, ...statements.slice(position + 1)];
      return executeUnlessReturned(expansion, { ...statement, otherwise });
    }
    executeUnlessReturned(expansion, statement);
  }
}

function executeUnlessReturned(expansion: Expansion, statement: Statement): void {
  if (leaves(expansion.actions)) return skip(expansion, [statement]);
  const returned = expansion.lookUp(RETURNED) ?? ZERO;
  const run = (): void => {
    expansion.set(RETURNED, undefined);
    expansion.place = statement.place;
    expansion.nested(statement.place, () => executeOne(expansion, statement));
  };
  if (returned.kind !== 'constant')
    expansion.join(
      not(returned),
      expansion.arm(run),
      expansion.arm(() => undefined),
    );
  else if (returned.value === 0n) run();
}

/** Statements that a constant rules out are not checked, but what they would assign reads as 0. */
function skip(expansion: Expansion, statements: readonly Statement[]): void {
  if (statements.length === 0) return;
  for (const [name, place] of expansion.environment.assignedBy(statements)) {
    if (!expansion.lookUp(name) && !whyNotTemporary(expansion, { kind: 'name', name, place }))
      expansion.set(name, ZERO);
  }
}

function executeOne(expansion: Expansion, statement: Statement): void {
  switch (statement.kind) {
    case 'assign':
      return assign(expansion, statement.target, () => assignedValue(expansion, statement), statement.value.place);
    case 'do': {
      const { name, place } = statement.call;
      if (evaluateCall(expansion, statement.call) && !expansion.environment.functions.has(name))
        fail(`the value of \`${name}\` is not used`, place);
      return;
    }
    case 'if':
      return executeIf(expansion, statement);
    case 'for':
      return executeFor(expansion, statement);
    case 'cancel':
      return expansion.emit({ kind: 'cancel' });
    case 'return':
      if (!expansion.frame) fail('`return` belongs in a function; `cancel` ends an instruction', statement.place);
      if (statement.value)
        expansion.set(RESULT, expansion.hold(expansion.frame.callee.name, evaluate(expansion, statement.value)));
      return expansion.set(RETURNED, constant(1));
  }
}

function executeIf(expansion: Expansion, { condition: test, then, otherwise }: StatementOf<'if'>): void {
  const condition = truth(evaluateScalar(expansion, test));
  if (condition.kind === 'constant') {
    execute(expansion, condition.value ? then : otherwise);
    return skip(expansion, condition.value ? otherwise : then);
  }
  const [first, second] = [then, otherwise].map((arm) => expansion.arm(() => execute(expansion, arm)));
  expansion.join(condition, first, second);
}

function executeFor(expansion: Expansion, { name, first, last, body, place }: StatementOf<'for'>): void {
  const from = evaluateConstant(expansion, first, "a loop's first value", -(2 ** 31), 2 ** 31);
  const to = evaluateConstant(expansion, last, "a loop's last value", -(2 ** 31), 2 ** 31);
  if (to - from >= MOST_ITERATIONS) fail(`a loop may repeat at most ${MOST_ITERATIONS} times`, place);
  const hidden = expansion.lookUp(name);
  for (let counter = from; counter <= to && valueOf(expansion.lookUp(RETURNED) ?? ZERO) !== 1n; counter++) {
    expansion.spend(1);
    expansion.set(name, constant(counter));
    execute(expansion, body);
  }
  if (to < from) skip(expansion, body);
  expansion.set(name, hidden);
}

/** A bare `mem[…]` takes its width from the register that it goes to, directly or through one temporary. */
function assignedValue(expansion: Expansion, { target, value }: StatementOf<'assign'>): Term {
  const access = findAccess(expansion, value);
  if (!access) return evaluate(expansion, value);
  const name = target.kind === 'name' ? target.name : 'loaded';
  const onward = target.kind === 'name' && !access.typeName ? expansion.destinations.get(name) : undefined;
  return load(expansion, access, name, registerType(expansion, target) ?? (onward && registerType(expansion, onward)));
}

function assign(expansion: Expansion, target: Expression, makeValue: () => Term, place: Place): void {
  const register = findRegister(expansion, target);
  if (register) return writeRegister(expansion, register, makeValue(), place);
  const choices = findInFile(expansion, target);
  if (choices) return assignInFile(expansion, choices, makeValue(), place);
  const access = findAccess(expansion, target);
  if (access) return store(expansion, access, makeValue);
  const entry = findEntry(expansion, target);
  if (entry) return writeEntry(expansion, entry, makeValue, place);
  switch (target.kind) {
    case 'name': {
      if (target.name === 'pc') return jump(expansion, expectScalar(makeValue(), place), 'jump');
      const reason = whyNotTemporary(expansion, target);
      if (reason) fail(`\`${target.name}\` is ${reason}, and cannot be assigned`, target.place);
      return expansion.set(target.name, expansion.hold(target.name, makeValue()));
    }
    case 'member':
      return assignLanes(expansion, target, makeValue, place);
    case 'index':
    case 'slice':
      return assignBits(expansion, target, makeValue, place);
    case 'operand':
      return fail(`\`%${target.name}\` is not a register, and cannot be assigned`, target.place);
    default:
      return fail('this cannot be assigned', target.place);
  }
}

function assignInFile(expansion: Expansion, { options }: FileChoice, value: Term, place: Place): void {
  if (options[0].when.kind === 'constant') return writeRegister(expansion, options[0].register, value, place);
  const held = expansion.hold('value', value);
  for (const { register, when } of options) {
    const write = expansion.arm(() => writeRegister(expansion, register, held, place));
    expansion.join(
      when,
      write,
      expansion.arm(() => undefined),
    );
  }
}

export function whyNotTemporary(expansion: Expansion, { name }: ExpressionOf<'name'>): string | undefined {
  const { registers, registerFiles, spec } = expansion.environment.description;
  if (expansion.frame?.callee.parameters.includes(name)) return undefined;
  if (expansion.givens?.has(name) && !expansion.frame?.locals.has(name)) return 'built in';
  if (expansion.tables?.has(name)) return 'a table';
  if (parameterValue(expansion, name) !== undefined) return 'a parameter';
  if (registers.has(name)) return 'a register';
  if (registerFiles.has(name)) return 'a file of registers';
  if (spec.memories.some((memory) => memory.name === name)) return 'a memory';
  return ['pc', 'nextPc', 'faultKind', 'faultAddress'].includes(name) ? 'built in' : undefined;
}

function assignLanes(
  expansion: Expansion,
  { target, name }: ExpressionOf<'member'>,
  makeValue: () => Term,
  place: Place,
): void {
  const access = findAccess(expansion, target);
  const vector = access ? undefined : evaluate(expansion, target);
  const bytes = access ? vectorBytes(expansion, access) : vector?.bytes;
  if (!bytes) fail(`only a vector has lanes of \`${name}\` to assign`, target.place);
  assign(expansion, target, () => writeLanes(makeValue(), expansion.word(name), bytes, place), place);
}

function assignBits(
  expansion: Expansion,
  target: ExpressionOf<'index' | 'slice'>,
  makeValue: () => Term,
  place: Place,
): void {
  const container = target.target;
  const isNew =
    container.kind === 'name' && !expansion.lookUp(container.name) && !whyNotTemporary(expansion, container);
  const makeWhole = (): Term => {
    const [part, whole] = expansion.inOrder([makeValue, () => (isNew ? ZERO : evaluate(expansion, container))]);
    if (whole.lanes && target.kind === 'index')
      return replaceLane(whole, evaluateScalar(expansion, target.index), part, target.index.place);
    const [low, bits] = bitField(expansion, target, expectInteger(whole, container.place));
    // Otherwise a misspelt memory would quietly become a temporary.
    if (isNew && low.kind !== 'constant') {
      const memories = expansion.spec.memories.map((memory) => memory.name);
      fail(`unknown name \`${container.name}\``, container.place, ...suggest(container.name, memories));
    }
    checkConstantFits(expectInteger(part, place), bits, place);
    unify(whole, part, place);
    unify(low, part, place);
    return insertBits(whole, low, bits, part);
  };
  assign(expansion, container, makeWhole, place);
}
