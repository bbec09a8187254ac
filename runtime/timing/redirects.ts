import type { PipelineSpec } from '../contract/spec.js';

/** What a jump does to the flow of instructions. Only `timing/` and the reference interpreter look inside one. */
export interface Redirect {
  /** The cycles that are lost when it lands. */
  readonly penalty: number;
}

/** How many more bundles, or idle cycles, come before the target of a jump that is made in `stage`. */
export function slotsLeft({ kind }: PipelineSpec, stage: number, delaySlots: number): number {
  // On an exposed pipeline, a slot has issued in each stage that the jump has passed.
  return kind === 'interlocked' ? delaySlots : Math.max(delaySlots - stage, 0);
}

const redirects: Redirect[] = [];

/** Redirects that cost the same are one object. */
export function redirectCosting(penalty: number): Redirect {
  return (redirects[penalty] ??= { penalty });
}

export const FREE_REDIRECT = redirectCosting(0);

/** An interlocked pipeline squashes what it has fetched since the jump, but for its delay slots. */
export function redirectFrom({ kind }: PipelineSpec, stage: number, delaySlots: number): Redirect {
  return kind === 'interlocked' && stage > delaySlots ? redirectCosting(stage - delaySlots) : FREE_REDIRECT;
}

/** Of two jumps that land together, the newer decides the target, but this one decides the cost. */
export function dearer(a: Redirect, b: Redirect): Redirect {
  return b.penalty > a.penalty ? b : a;
}

/** From a copy of its fields, as a snapshot holds them. */
export function restoreRedirect({ penalty }: Redirect): Redirect {
  if (!Number.isInteger(penalty) || penalty < 0) throw new RangeError('not a redirect');
  return redirectCosting(penalty);
}

/** Tells redirects apart, in the key of a pipeline state. */
export function redirectKey({ penalty }: Redirect): number {
  return penalty;
}
