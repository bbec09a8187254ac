import type { JumpKind } from '../../contract/cpu.js';
import type { Cache } from '../../timing/cache.js';
import type { Site } from '../../engines/core/site.js';
import type { Core } from '../../engines/core/core.js';
import type { HardwareLoop } from '../../timing/unit.js';
import type { Value } from '../../contract/value.js';
import type { Values } from './values.js';
import type { PipelineState } from '../protocol/pipeline-state.js';
import type { Slots } from './slots.js';
import type { Window, Windows } from './windows.js';

/** What translation may ask of the emulator. */
export interface Compilation {
  readonly core: Core;
  readonly slots: Slots;
  /** The registers that are taken as constant, with their values. */
  readonly steady: ReadonlyMap<number, number>;
  readonly windows: Windows | undefined;
  /** Decodes a bundle, and notes that compiled code now depends on it. */
  siteAt(address: number): Site;
  /** The bundle must be left to the interpreter. */
  isBarrier(site: Site): boolean;
  /** A block that has reached `site` from `previous` should end before it. */
  isLeader(site: Site, previous: number): boolean;
}

/** One cycle of an exposed pipeline, or one instruction of an interlocked one: what running it adds to the counts. */
export interface BlockStep {
  readonly address: number;
  /** The size of the bundle that issues; 0 in an idle cycle. */
  readonly size: number;
  /** Pairs of a cause and its cycles. */
  readonly charges: readonly number[];
  /** Accesses of the data cache that always happen. */
  readonly accesses: number;
  /** The innermost open hardware loop, for the instruction buffer. */
  readonly loop: HardwareLoop | undefined;
}

/** A pipeline state with its carried values, by name. */
export interface CarriedState {
  readonly state: PipelineState;
  readonly values: ReadonlyMap<string, Value>;
}

/** A way to the interpreter, before step number `done`. */
export interface SideExit extends CarriedState {
  readonly pc: number;
  readonly done: number;
  /** Of a jump that has landed after the last of those steps. */
  readonly penalty?: number;
}

export interface Save {
  readonly kind: 'save';
  readonly slot: number;
  readonly value: Value;
}

/** What an exit checks. Unless the access is `always` made, the exit has further conditions. */
export interface WindowedAccess {
  readonly address: Value;
  readonly window: Window;
  readonly always: boolean;
}

export type Statement =
  /** Fixes the point at which a value is read from memory. */
  | { readonly kind: 'define'; readonly value: Value }
  /** `unsaved` are the registers whose saving was put off. `stray` is the bundle that has left its window, if that is why. */
  | {
      readonly kind: 'exit';
      readonly condition: Value;
      readonly exit: SideExit;
      /** Taken instead of `exit` if its own condition holds. */
      readonly unless?: { readonly condition: Value; readonly exit: SideExit };
      readonly unsaved: Save[];
      readonly stray?: number;
      readonly access?: WindowedAccess;
    }
  | Save
  /** Says that the first way of the block's `choice` is taken. No exit follows it. */
  | { readonly kind: 'choice'; readonly condition: Value }
  | {
      readonly kind: 'store';
      readonly condition: Value;
      readonly address: Value;
      readonly offset: number;
      readonly bytes: number;
      readonly value: Value;
    }
  | { readonly kind: 'stall'; readonly site: number; readonly cause: number; readonly cycles: Value }
  /** Touches a cache if `condition` holds. The step has counted one access already if `counted`. */
  | {
      readonly kind: 'cache';
      readonly condition: Value;
      readonly cache: Cache;
      readonly site: number;
      readonly address: Value;
      readonly units: number;
      readonly counted: boolean;
    };

/** A way out at the end of a block. The first whose condition holds is taken, and the last always does. */
export interface Branch extends CarriedState {
  readonly condition: Value;
  readonly target: Value;
  /** The jump that lands, and the address that it skips. */
  readonly jump?: { readonly from: Site; readonly kind: JumpKind; readonly skipped: number };
  readonly penalty: number;
  /** The instruction buffer starts to fetch anew. */
  readonly redirects: boolean;
  /** Whether the profile takes it for a call or a return. */
  readonly event?: Value;
}

export type Choice = readonly [readonly BlockStep[], readonly BlockStep[]];

export interface Block {
  readonly values: Values;
  readonly entry: SideExit;
  readonly steps: readonly BlockStep[];
  readonly statements: readonly Statement[];
  /** Empty if the block ends in `stop`. */
  readonly branches: readonly Branch[];
  readonly stop?: SideExit;
  /** The steps of two ways, one of which each pass takes after `steps`. */
  readonly choice?: Choice;
  /** It ends at the end of a hardware loop. */
  readonly turnsLoop?: boolean;
  /** The slots that it changes, and the values that it knows at its end. */
  readonly changed: ReadonlySet<number>;
  readonly known: ReadonlyMap<number, Value>;
  /** The most cycles that a pass through it can take. */
  readonly mostCycles: number;
}

export function knownTarget({ target }: Branch): number | undefined {
  return target.constant === undefined ? undefined : Number(target.constant) >>> 0;
}

export function cyclesOf(steps: readonly BlockStep[]): number {
  let cycles = 0;
  for (const { size, charges } of steps) {
    if (size > 0) cycles++;
    for (let i = 1; i < charges.length; i += 2) cycles += charges[i];
  }
  return cycles;
}
