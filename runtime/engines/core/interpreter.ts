import type { Datapath } from './datapath.js';

/** Why an interpreter returned. `boundary` means that a faster engine may take over. */
export type Pause = 'ended' | 'limit' | 'break' | 'boundary';

/** Stands for no address, where a run may be asked to pause at one. */
export const NOWHERE = -1;

export type HostCall = (binding: string) => void;

/** The stage-by-stage interpreter of one kind of pipeline. */
export interface Interpreter {
  readonly datapath: Datapath;
  /** Runs until the guest ends or the cycle count reaches the limit. */
  run(): Pause;
  /** The same, but it also pauses once it has made progress and can hand over. */
  runToBoundary(awaited: number): Pause;
  /** The cycle that the running host call or hook sees. */
  synchronise(): number;
}
