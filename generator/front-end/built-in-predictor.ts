// Writes a built-in predictor out as the tables and fragments that a description could have given.
import type { Element, Text } from '../description/element.js';
import { field } from '../description/read.js';
import type { Checker } from '../resolve/names.js';
import type { PredictorSource, TableSource } from './source.js';

const DEFAULT_COUNTERS = 256;
const MOST_COUNTERS = 1 << 18;
const MOST_TARGETS = 1 << 16;
const DEEPEST_STACK = 1024;
const WEAKLY_UNTAKEN = 1;
/** No instruction is looked up at this address. */
const NO_TAG = 0xffffffff;

interface Choices {
  readonly direction: string;
  readonly entries: number;
  readonly history: number;
  readonly shift: number;
  readonly targets: number;
  readonly returnStack: number;
  /** It guesses before anything is decoded, so only the target buffer can tell it that there is a branch. */
  readonly isBlind: boolean;
  /** The units of a call's delay slots, which its return skips. */
  readonly slotUnits: number;
}

/** `shortest` is the size of the shortest instruction. */
export function builtInPredictor(
  element: Element,
  stage: number,
  shortest: number,
  delaySlots: number,
  checker: Checker,
): PredictorSource {
  const direction = field(element, 'direction')?.value ?? 'never';
  if (direction !== 'counters') checker.forbid(element, ['entries', 'history'], 'is for direction="counters"');
  const choices: Choices = {
    direction,
    entries: checker.ranged(element, 'entries', 1, MOST_COUNTERS) ?? DEFAULT_COUNTERS,
    history: checker.ranged(element, 'history', 0, 32) ?? 0,
    shift: checker.ranged(element, 'shift', 0, 31) ?? Math.log2(shortest & -shortest),
    targets: checker.ranged(element, 'targets', 0, MOST_TARGETS) ?? 0,
    returnStack: checker.ranged(element, 'returnStack', 0, DEEPEST_STACK) ?? 0,
    isBlind: stage === 0,
    slotUnits: delaySlots * shortest,
  };
  if (choices.isBlind && choices.targets === 0) {
    const note = { message: 'nothing is decoded yet, so only a target buffer can tell that there is a branch' };
    checker.diagnostics.error('in the first stage, a built-in predictor needs `targets`', element.place, note);
  }
  const textOf = (lines: readonly string[]): Text => ({ value: lines.join('\n'), placeAt: () => element.place });
  return {
    tables: tablesOf(choices).map((table) => ({ ...table, place: element.place })),
    predict: textOf(predictLines(choices)),
    updates: [{ code: textOf([...trainCounters(choices), ...trainTargets(choices), ...trainStack(choices)]) }],
  };
}

function tablesOf({ direction, entries, history, targets, returnStack }: Choices): Omit<TableSource, 'place'>[] {
  const table = (name: string, bits: number, count?: number, reset = 0): Omit<TableSource, 'place'> => ({
    name,
    type: { bits, signed: false },
    entries: count,
    reset,
  });
  const countBits = 32 - Math.clz32(returnStack);
  return [
    direction === 'counters' ? [table('counters', 2, entries, WEAKLY_UNTAKEN)] : [],
    history > 0 ? [table('history', history)] : [],
    targets > 0 ? [table('tags', 32, targets, NO_TAG), table('targets', 32, targets)] : [],
    returnStack > 0 ? [table('stack', 32, returnStack), table('top', countBits), table('depth', countBits)] : [],
  ].flat();
}

function block(condition: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`if (${condition}) {`, ...lines.map((line) => `  ${line}`), '}'] : [];
}

function addressIndex({ shift }: Choices): string {
  return shift > 0 ? `pc >> ${shift}` : 'pc';
}

function counterIndex(choices: Choices, history: string): string {
  return choices.history > 0 ? `(${addressIndex(choices)}) ^ ${history}` : addressIndex(choices);
}

/** The jumps that are left to the target buffer. */
function computedJumps({ returnStack }: Choices): string {
  return returnStack > 0 ? 'not direct and (conditional or not isReturn)' : 'not direct';
}

// Each test of the instruction's kind stands apart from those of the tables, so that compiled code has only the latter.
function predictLines(choices: Choices): string[] {
  const { direction, targets, returnStack, isBlind } = choices;
  const guess = 'pc = directTarget';
  const direct: Record<string, string[]> = {
    never: [],
    always: [guess],
    backward: [`if (not conditional or directTarget < pc) ${guess}`],
    counters: [
      `if (not conditional) ${guess}`,
      `else if (counters[${counterIndex(choices, 'history')}] >= 2) ${guess}`,
    ],
  };
  const hit = `tags[${addressIndex(choices)}] == pc`;
  const buffered = `${isBlind ? '' : `if (${hit}) `}pc = targets[${addressIndex(choices)}]`;
  const lines = [
    ...block('direct', direct[direction]),
    ...block(computedJumps(choices), targets > 0 ? [buffered] : []),
    ...block('not direct and not conditional and isReturn', returnStack > 0 ? ['if (depth != 0) pc = stack[top]'] : []),
  ];
  return isBlind && targets > 0 ? block(hit, lines) : lines;
}

function trainCounters(choices: Choices): string[] {
  if (choices.direction !== 'counters') return [];
  const hasHistory = choices.history > 0;
  return block('direct and conditional', [
    ...(hasHistory ? ['past = history', 'history = past << 1 | taken'] : []),
    `slot = ${counterIndex(choices, 'past')}`,
    'counter = counters[slot]',
    'counters[slot] = taken ? min(counter + 1, 3) : max(counter - 1, 0)',
  ]);
}

function trainTargets(choices: Choices): string[] {
  if (choices.targets === 0) return [];
  const index = addressIndex(choices);
  const lines = block('taken', [`tags[${index}] = pc`, `targets[${index}] = target`]);
  if (!choices.isBlind) return block(computedJumps(choices), lines);
  return choices.direction === 'never' ? block('not direct', lines) : lines;
}

function trainStack({ returnStack: size, slotUnits }: Choices): string[] {
  if (size === 0) return [];
  const push = [
    'below = top',
    `above = below == ${size - 1} ? 0 : below + 1`,
    'top = above',
    `stack[above] = ${slotUnits > 0 ? `nextPc + ${slotUnits}` : 'nextPc'}`,
    `depth = min(depth + 1, ${size})`,
  ];
  // An empty stack may start again anywhere, so its top moves all the same.
  const pop = ['popped = top', `top = popped == 0 ? ${size - 1} : popped - 1`, 'depth = max(depth - 1, 0)'];
  return [...block('isCall', block('taken', push)), ...block('isReturn', block('taken', pop))];
}
