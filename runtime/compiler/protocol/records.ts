// What the driver must know about compiled code, to resume from its exits and to turn its counters into a report.
import { cyclesIn } from '../../timing/counts.js';
import type { HardwareLoop } from '../../timing/unit.js';
import type { Entry, PipelineState } from './pipeline-state.js';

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

/** The steps of the two arms of a branch that was replaced by selects. */
export type Choice = readonly [readonly BlockStep[], readonly BlockStep[]];

export function cyclesOf(steps: readonly BlockStep[]): number {
  let cycles = 0;
  for (const { size, charges } of steps) cycles += (size > 0 ? 1 : 0) + cyclesIn(charges);
  return cycles;
}

export interface BlockRecord {
  readonly region: number;
  readonly steps: readonly BlockStep[];
  /** Cycles that have passed at its start, and were not taken from the fuel yet: see `Flow`. */
  readonly lead: number;
  readonly turnsLoop?: boolean;
  /** The counter is of the runs that take the first arm. */
  readonly choice?: { readonly ways: Choice; readonly counter: number };
  /** The driver counts its side exits here. */
  readonly exitCounter: number;
  /** Counters of the stalls that are known only at run time. */
  readonly stalls: { readonly counter: number; readonly address: number; readonly cause: number }[];
}

/** The end of an edge that is no block of the region. */
export const OUTSIDE = -1;

/** A region's `Flow`. Its blocks go by their place after `firstBlock`, and a derived edge has counter 0. */
export interface FlowRecord {
  readonly firstBlock: number;
  readonly edges: readonly (readonly [
    from: number,
    to: number,
    counter: number,
    charges: readonly number[],
    jumps: 0 | 1,
  ])[];
  readonly derivations: readonly (readonly [block: number, edge: number])[];
}

/** The flag to set in the profile of an address, so that the next translation does not guess the same. */
export interface WrongGuess {
  readonly address: number;
  readonly flag: 'leftWindow' | 'failedLoopCheck' | 'traps' | 'meetsRareFloats';
}

/** A side exit: a way from the middle of a block to the interpreter. */
export interface ExitRecord {
  readonly block: number;
  /** How many of the block's steps ran. */
  readonly done: number;
  /** Of the branch that was taken after the last of them. */
  readonly charges?: readonly number[];
  readonly wrong?: WrongGuess;
  readonly pc: number;
  /** An index into the `states` of its module. */
  readonly state: number;
}

/** A way out of a region that a new translation of it could take in. */
export interface LeaveRecord {
  readonly region: number;
  /** The address of the computed jump that leaves. */
  readonly jump?: number;
  /** The address of the bundle after which that or another jump lands. */
  readonly landing?: number;
  /** A call came back in a state that the region did not expect. */
  readonly returned?: boolean;
}

export interface RegionRecord {
  readonly entry: Entry;
  readonly steps: number;
  /** The states in which it returns to its caller. */
  readonly returns: readonly PipelineState[];
  /** How many translations of this entry came before it. */
  readonly version: number;
  /** Until it is optimised: it counts roughly the cycles that it runs, and leaves when it has run this many. */
  readonly budget?: { readonly counter: number; readonly cycles: number };
  /** Once it is: all the regions of its module. */
  readonly optimisedWith?: readonly number[];
}

/** A branch that moves the instruction buffer, with the address where it keeps its latest transition. */
export interface TransitionRecord {
  readonly address: number;
  readonly block: number;
  readonly redirects: boolean;
}

/** The records of one module, or of all that are linked. A counter is the address of an i64 in the arena. */
export interface Records {
  readonly regions: RegionRecord[];
  readonly blocks: BlockRecord[];
  readonly flows: FlowRecord[];
  readonly exits: ExitRecord[];
  readonly leaves: LeaveRecord[];
  readonly transitions: TransitionRecord[];
  /** Each has a small hash table of the i32 targets that it has had. */
  readonly computedCalls: { readonly address: number; readonly table: number }[];
  /** The first address past their counters. */
  countersEnd: number;
}

/** The numbers that a module's first records get, and the address of its first counter. */
export interface FirstFree {
  readonly region: number;
  readonly block: number;
  readonly exit: number;
  readonly leave: number;
  readonly counter: number;
}

export function emptyRecords(countersEnd: number): Records {
  return { regions: [], blocks: [], flows: [], exits: [], leaves: [], transitions: [], computedCalls: [], countersEnd };
}
