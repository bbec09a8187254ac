// A predictor's fragments, as the two steps of runtime/contract/predictor.ts.
import type { Place } from '../../runtime/base/diagnostic.js';
import { PREDICTOR_MEMORY, PREDICTOR_OPERANDS, PREDICTOR_OUTCOME } from '../../runtime/contract/predictor.js';
import type { Text } from '../description/element.js';
import { unindent } from './check.js';
import { EXACT, narrow } from './demand.js';
import type { Environment } from './environment.js';
import { Expansion, fail } from './expansion.js';
import { BIT, S32, U32 } from './range.js';
import { execute, whyNotTemporary } from './statements.js';
import type { Table } from './tables.js';
import { compare, constant, factsOfType, leaf, logical, reference, ZERO } from './terms.js';
import { allActions, allTerms, termsOf, type Action, type Step, type Term } from './tree.js';

export interface PredictorFragments {
  readonly stage: number;
  readonly tables: readonly Table[];
  readonly predict: Text;
  /** `opcodes` ascend. Without them, it is for every branch but no trap. */
  readonly updates: readonly { readonly code: Text; readonly opcodes?: readonly number[] }[];
  readonly place: Place;
}

const OPCODE = leaf({ kind: 'operand', position: 0 }, { ...factsOfType(S32), fixed: true });
const OUTCOME: readonly string[] = PREDICTOR_OUTCOME;

/** Gives undefined after a mistake. */
export function predictorSteps(environment: Environment, fragments: PredictorFragments): Step[] | undefined {
  const { stage, tables, predict, updates, place } = fragments;
  const stepOf = (learns: boolean, texts: readonly Text[], expand: (expansion: Expansion) => void): Step | undefined =>
    environment.attempt(() => {
      const expansion = new Expansion(environment, [], place);
      expansion.givens = givens(learns);
      for (const { name, place } of tables) {
        const reason = OUTCOME.includes(name) ? 'built in' : whyNotTemporary(expansion, { kind: 'name', name, place });
        if (reason) fail(`\`${name}\` is ${reason}, and cannot name a table`, place);
      }
      expansion.tables = new Map(tables.map((table) => [table.name, table]));
      expand(expansion);
      for (const action of allActions(expansion.actions)) {
        const problem = findProblem(action, learns);
        if (problem) fail(problem, action.place);
      }
      const source = texts.flatMap(({ value }) => unindent(value)).join('\n');
      return narrow([{ stage, phase: 0, keys: [], source, actions: expansion.actions }]).steps[0];
    });

  const guess = stepOf(false, [predict], (expansion) => execute(expansion, environment.parse(predict)));
  const texts = updates.map(({ code }) => code);
  const learn = stepOf(true, texts, (expansion) => {
    for (const { code, opcodes } of updates) {
      const condition = opcodes ? isOneOf(opcodes) : compare('>=', OPCODE, ZERO);
      const arms = [environment.parse(code), []].map((body) => expansion.arm(() => execute(expansion, body)));
      if (opcodes?.length !== 0) expansion.join(condition, arms[0], arms[1]);
    }
  });
  return guess && learn && [guess, learn];
}

/** What the fragments know of the branch. */
function givens(learns: boolean): Map<string, Term> {
  const operands = PREDICTOR_OPERANDS.map((name, position): [string, Term] => [
    name,
    leaf({ kind: 'operand', position }, { ...factsOfType(name === 'directTarget' ? U32 : BIT), fixed: true }),
  ]);
  const outcome = PREDICTOR_OUTCOME.map((name, temporary): [string, Term] => [
    name,
    reference({ name, facts: factsOfType(name === 'target' ? U32 : BIT), demand: EXACT, temporary }),
  ]);
  return new Map([...operands.filter(([name]) => name !== 'opcode'), ...(learns ? outcome : [])]);
}

function isOneOf(opcodes: readonly number[]): Term {
  const [first = 0, last = 0] = [opcodes.at(0), opcodes.at(-1)];
  if (first === last) return compare('==', OPCODE, constant(first));
  if (last - first < opcodes.length)
    return logical('&&', compare('>=', OPCODE, constant(first)), compare('<=', OPCODE, constant(last)));
  const middle = opcodes.length >> 1;
  return logical('||', isOneOf(opcodes.slice(0, middle)), isOneOf(opcodes.slice(middle)));
}

function findProblem(action: Action, learns: boolean): string | undefined {
  const results = action.kind === 'if' ? action.merges.flatMap(({ then, otherwise }) => [then, otherwise]) : [];
  const terms = allTerms([...termsOf(action), ...results]);
  if (action.kind === 'write' || terms.some(({ kind }) => kind === 'read'))
    return 'a predictor cannot use registers: keep its state in a <table>';
  if (terms.some(({ kind }) => kind === 'afterSlots')) return 'a predictor cannot use `afterSlots`';
  switch (action.kind) {
    case 'let':
    case 'if':
    case 'native':
      return undefined;
    case 'load':
    case 'store':
      if (action.memory !== PREDICTOR_MEMORY) return 'a predictor cannot use memory: keep its state in a <table>';
      return action.kind === 'store' && !learns ? '<predict> cannot assign a table: do that in an <update>' : undefined;
    case 'jump':
      return learns ? 'an <update> cannot jump: guess in <predict>' : undefined;
    default:
      return `a predictor cannot use \`${action.kind === 'counter' ? action.counter : action.kind}\``;
  }
}
