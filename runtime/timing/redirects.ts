import type { InstructionSpec, PipelineSpec, PredictorSpec } from '../contract/spec.js';
import { BRANCH_STALL, ChargeList, MISPREDICTIONS, type Account } from './counts.js';

/** What a jump does to the flow of instructions. Only `timing/` and the reference interpreter look inside one. */
export interface Redirect {
  /** The cycles that are lost when it lands. */
  readonly penalty: number;
  /** What a predictor made of it: `followed` is a right guess in the first stage, which fetching need not restart for. */
  readonly guess?: 'followed' | 'wrong';
}

/** How many more bundles, or idle cycles, come before the target of a jump that is made in `stage`. */
export function slotsLeft({ kind }: PipelineSpec, stage: number, delaySlots: number): number {
  // On an exposed pipeline, a slot has issued in each stage that the jump has passed.
  return kind === 'interlocked' ? delaySlots : Math.max(delaySlots - stage, 0);
}

const redirects: Redirect[] = [];

/** Redirects that are alike are one object. */
export function redirectCosting(penalty: number, guess?: Redirect['guess']): Redirect {
  return (redirects[keyOf(penalty, guess)] ??= guess ? { penalty, guess } : { penalty });
}

export const FREE_REDIRECT = redirectCosting(0);

/** An interlocked pipeline squashes what it has fetched since the jump, but for its delay slots. */
export function redirectFrom(
  { kind }: PipelineSpec,
  { redirectCycles }: InstructionSpec,
  stage: number,
  delaySlots: number,
): Redirect {
  return kind === 'interlocked' ? redirectCosting(redirectCycles ?? Math.max(stage - delaySlots, 0)) : FREE_REDIRECT;
}

/** The same for a jump of the trap fragment, after a fault in `stage`. */
export function redirectOfTrap(
  { kind, trapRedirectCycles = 0 }: PipelineSpec,
  stage: number,
  delaySlots: number,
): Redirect {
  return kind === 'interlocked' ? redirectCosting(Math.max(stage - delaySlots, trapRedirectCycles)) : FREE_REDIRECT;
}

/** A jump that was guessed right costs what one in the predictor's stage does. */
export function predicted({ stage }: PredictorSpec, { penalty }: Redirect, delaySlots: number): Redirect {
  return redirectCosting(Math.min(Math.max(stage - delaySlots, 0), penalty), stage === 0 ? 'followed' : undefined);
}

/** A wrong guess costs what the jump would with no predictor, whether or not it is taken. */
export function mispredicted({ penalty }: Redirect): Redirect {
  return redirectCosting(penalty, 'wrong');
}

/** Charges for a jump that lands after the bundle that `account` belongs to. */
export function chargeRedirect({ penalty, guess }: Redirect, account: Account): void {
  if (penalty > 0) account.charge(BRANCH_STALL, penalty);
  if (guess === 'wrong') account.charge(MISPREDICTIONS, 1);
}

/** The same as a list of pairs of a cause and its count. */
export function chargesOf(redirect: Redirect): number[] {
  const list = new ChargeList();
  chargeRedirect(redirect, list);
  return list.pairs;
}

/** Of two jumps that land together, the newer decides the target, but this one decides the cost. */
export function dearer(a: Redirect, b: Redirect): Redirect {
  return b.penalty > a.penalty ? b : a;
}

/** From a copy of its fields, as a snapshot holds them. */
export function restoreRedirect({ penalty, guess }: Redirect): Redirect {
  if (!Number.isInteger(penalty) || penalty < 0) throw new RangeError('not a redirect');
  return redirectCosting(penalty, guess === 'followed' || guess === 'wrong' ? guess : undefined);
}

/** Tells redirects apart, in the key of a pipeline state. */
export function redirectKey({ penalty, guess }: Redirect): number {
  return keyOf(penalty, guess);
}

function keyOf(penalty: number, guess: Redirect['guess']): number {
  return 3 * penalty + (guess === undefined ? 0 : guess === 'wrong' ? 1 : 2);
}
