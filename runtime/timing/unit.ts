export interface HardwareLoop {
  readonly start: number;
  readonly end: number;
}

export interface Access {
  readonly memory: number;
  readonly address: number;
  readonly bytes: number;
}

export interface Stall {
  readonly cause: number;
  readonly cycles: number;
}

/**
 * A part of the hardware that costs cycles and changes no result: a small state, and a step for each kind of event
 * that it cares about. A step gives the cycles for which the event stalls.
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
