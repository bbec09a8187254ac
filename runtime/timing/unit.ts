import type { Adjustment } from './holds.js';
import type { InterlockedBundle } from './interlocks.js';
import type { Redirect } from './redirects.js';

export interface HardwareLoop {
  readonly start: number;
  readonly end: number;
}

export interface Access {
  readonly memory: number;
  readonly address: number;
  readonly bytes: number;
  readonly stores?: boolean;
}

export interface Stall {
  readonly cause: number;
  readonly cycles: number;
}

/**
 * A part of the hardware that costs cycles and changes no result: a small state, and a step for each kind of event
 * that it cares about. A step gives the cycles for which the event freezes the pipeline.
 */
export interface TimingUnit {
  readonly cause: number;
  /** A bundle is about to issue. `loop` is the innermost open hardware loop. */
  fetch?(address: number, size: number, loop: HardwareLoop | undefined): number;
  /** The access at `position` is made, after the ones before it in the same cycle. */
  access?(accesses: readonly Access[], position: number): number;
  /** A jump lands, or a hardware loop goes round. */
  redirect?(): void;
}

/**
 * A timing unit of an interlocked machine whose waits overlap all others: it only says from when it would let a bundle
 * issue. Its state is small enough for compiled code to be specialised on. A step replaces the fields that it changes,
 * so that a shallow copy of a unit is independent of it.
 */
export interface IssueUnit {
  /** The first tick in which the bundle could issue. It changes nothing. */
  readyAt(bundle: InterlockedBundle): number;
  causeOf(bundle: InterlockedBundle): number;
  issue(bundle: InterlockedBundle, tick: number, adjustments: readonly Adjustment[]): void;
  /** A jump lands, and its target could issue in `tick`. */
  redirect?(redirect: Redirect, tick: number): void;
  /**
   * Its state as seen from `tick`, with all left out that can no longer matter, so that there are few such states.
   * `next` is the bundle that issues next, if that is known.
   */
  save(tick: number, next?: InterlockedBundle): number[];
  restore(saved: readonly number[], tick: number): void;
}
