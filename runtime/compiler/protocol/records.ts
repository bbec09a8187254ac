import { COUNTERS, COUNTERS_END, ENTRY_BITS, TARGET_TABLE_BITS, TRANSITION_BYTES } from './area.js';
import { EMPTY_PIPELINE, stateKey, type PipelineState } from './pipeline-state.js';
import type { Choice, SideExit, BlockStep } from '../ir/block.js';

export interface BlockRecord {
  readonly region: number;
  readonly steps: readonly BlockStep[];
  /** How far the fuel that a side exit leaves is above the truth: see `Flow`. */
  readonly lead: number;
  readonly turnsLoop?: boolean;
  /** The counter is of the passes that take the first way. */
  readonly choice?: { readonly ways: Choice; readonly counter: number };
  /** The driver counts its side exits here. */
  readonly exitCounter: number;
  /** Counters of the stalls that are known only at run time. */
  readonly stalls: { readonly counter: number; readonly address: number; readonly cause: number }[];
}

export const OUTSIDE = -1;

/** A region's `Flow`. Its blocks go by their place after `firstBlock`, and a derived edge has counter 0. */
export interface FlowRecord {
  readonly firstBlock: number;
  readonly edges: readonly (readonly [from: number, to: number, counter: number, penalty: number, jumps: 0 | 1])[];
  readonly derivations: readonly (readonly [block: number, edge: number])[];
}

/** The flag to set in a site, so that the next translation does not guess the same. */
export interface WrongGuess {
  readonly address: number;
  readonly guess: 'strays' | 'sweepsAstray';
}

export interface ExitRecord {
  readonly block: number;
  /** How many of the block's steps ran. */
  readonly done: number;
  readonly penalty?: number;
  readonly wrong?: WrongGuess;
  readonly pc: number;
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
  readonly pc: number;
  readonly state: number;
  readonly steps: number;
  /** The states in which it returns to its caller. */
  readonly returns: readonly number[];
  /** How many translations of this entry came before it. */
  readonly version: number;
  /** Until it is optimised: it counts roughly the cycles that it runs, and leaves when it has run this many. */
  readonly budget?: { readonly counter: number; readonly cycles: number };
  /** Once it is: all the regions of its module. */
  readonly optimisedWith?: readonly number[];
}

/** All that the driver must know about compiled code. It is plain data, so that it can be stored beside that code. */
export interface CatalogueData {
  readonly states: PipelineState[];
  readonly blocks: BlockRecord[];
  readonly flows: FlowRecord[];
  readonly exits: ExitRecord[];
  readonly leaves: LeaveRecord[];
  readonly regions: RegionRecord[];
  /** The address and state of each place in the function table. Place 0 is not used. */
  readonly places: [pc: number, state: number][];
  /** The branches that move the instruction buffer, each with the address of its latest transition. */
  readonly transitions: { readonly address: number; readonly block: number; readonly redirects: boolean }[];
  /** Computed calls, each with a small hash table of the i32 targets that it has had. */
  readonly computedCalls: { readonly address: number; readonly table: number }[];
  countersEnd: number;
}

export function emptyCatalogue(): CatalogueData {
  const lists = { blocks: [], flows: [], exits: [], leaves: [], regions: [], transitions: [], computedCalls: [] };
  return { ...lists, states: [EMPTY_PIPELINE], places: [[0, -1]], countersEnd: COUNTERS };
}

/** Gives numbers and addresses to what compiled code refers to. */
export class Catalogue {
  private readonly stateNumbers: Map<string, number>;
  private readonly placeNumbers: Map<number, number>;

  constructor(readonly data: CatalogueData = emptyCatalogue()) {
    this.stateNumbers = new Map(data.states.map((state, number) => [stateKey(state), number]));
    this.placeNumbers = new Map(data.places.map(([pc, state], place) => [entryNumber(pc, state), place]));
  }

  /** There is no room for more code, so all must be discarded. */
  get full(): boolean {
    const { countersEnd, places, states } = this.data;
    return (
      countersEnd > (COUNTERS + COUNTERS_END) / 2 || places.length > 2 ** (ENTRY_BITS - 1) || states.length > 2 ** 20
    );
  }

  numberOf(state: PipelineState): number {
    const key = stateKey(state);
    if (!this.stateNumbers.has(key)) this.stateNumbers.set(key, this.data.states.push(state) - 1);
    return this.stateNumbers.get(key)!;
  }

  placeOf(pc: number, state: number): number {
    const key = entryNumber(pc, state);
    if (!this.placeNumbers.has(key)) this.placeNumbers.set(key, this.data.places.push([pc, state]) - 1);
    return this.placeNumbers.get(key)!;
  }

  newCounter(bytes = 8): number {
    return (this.data.countersEnd += bytes) - bytes;
  }

  newExit(block: number, { done, penalty, pc, state }: SideExit, wrong: WrongGuess | undefined): number {
    return this.data.exits.push({ block, done, penalty, pc, state: this.numberOf(state), wrong }) - 1;
  }

  newTargetTable(address: number): number {
    const table = this.newCounter(4 << TARGET_TABLE_BITS);
    this.data.computedCalls.push({ address, table });
    return table;
  }

  newLeave(leave: LeaveRecord): number {
    return this.data.leaves.push(leave) - 1;
  }

  /** Room for a branch's latest transition, and for the state in which it changes nothing. */
  newTransition(block: number, redirects: boolean): number {
    const address = this.newCounter(TRANSITION_BYTES + 8);
    this.data.transitions.push({ address, block, redirects });
    return address;
  }
}

/** An address and a state as one number. */
export function entryNumber(pc: number, state: number): number {
  return state * 2 ** 32 + pc;
}
