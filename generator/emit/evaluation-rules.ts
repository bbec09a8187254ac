// An evaluation gives up in unusual cases, and the instruction then goes through the stages instead. Nothing can be
// undone, so an instruction has an evaluation only if it never gives up after changing something. A hold is
// no change: the engine forgets it.
import { MOST_EVALUATED_OPERANDS } from '../../runtime/contract/evaluation.js';
import type { Instruction } from '../description/model.js';
import { leaves, type Action } from '../semantics/tree.js';

/** What may have happened by some point in an instruction. Each includes those before it. */
const enum Progress {
  Untouched,
  Changed,
  Jumped,
  /** It would have to give up after a change. */
  Stuck,
}

/** Whether an evaluation gives up on reaching this action. */
export function isUnusual(action: Action): boolean {
  if (action.kind === 'load' || action.kind === 'store') return action.bytes > 8;
  return ['counter', 'loop', 'stall', 'delay', 'occupy', 'idle', 'halt', 'fault', 'host'].includes(action.kind);
}

export function canEvaluate({ operands }: Instruction, actions: readonly Action[]): boolean {
  return (
    operands.length <= MOST_EVALUATED_OPERANDS &&
    !actions.some(isUnusual) &&
    progressAfter(actions, Progress.Untouched) !== Progress.Stuck
  );
}

function progressAfter(actions: readonly Action[], before: Progress): Progress {
  return actions.reduce(progressAfterOne, before);
}

function progressAfterOne(before: Progress, action: Action): Progress {
  const mayGiveUp = isUnusual(action) || action.kind === 'load' || action.kind === 'store';
  if (mayGiveUp && before !== Progress.Untouched) return Progress.Stuck;
  switch (action.kind) {
    case 'write':
    case 'store':
      return Math.max(before, Progress.Changed);
    case 'jump':
      return before < Progress.Jumped ? Progress.Jumped : Progress.Stuck;
    case 'if': {
      const arms = [action.then, action.otherwise].map((arm) => {
        const after = progressAfter(arm, before);
        return leaves(arm) && after !== Progress.Stuck ? before : after;
      });
      return Math.max(...arms);
    }
    default:
      return before;
  }
}
