// What the compiler gives back. Like a request, it is plain data.
import type { PipelineState } from './pipeline-state.js';
import type { Records } from './records.js';
import type { AheadJob, Window } from './request.js';

export interface CompiledModule {
  /** A WebAssembly module that exports a function for each region. It runs only once it is relocated. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly optimised: boolean;
  readonly records: Records;
  /** The states that it refers to, and the regions that it calls through the table. The driver numbers both. */
  readonly states: readonly PipelineState[];
  readonly callees: readonly (readonly [pc: number, state: number])[];
  readonly relocations: readonly Relocation[];
  readonly assumptions: Assumptions;
  /** To add to `History.leaders`. */
  readonly leaders: readonly number[];
  /** To add to `History.holders`: for each region, the addresses of its blocks. */
  readonly held: readonly (readonly number[])[];
  /** How many of its blocks are specialised on something in flight. */
  readonly duplicates: number;
  /** The name of a pass, once for each region that it changed. */
  readonly changedBy: readonly string[];
  /** What is left of a job that takes several modules. */
  readonly rest?: AheadJob;
}

/** A module may be linked only if these still hold, and must be discarded once they do not. */
export interface Assumptions {
  /** Pairs of the address and the size of each bundle that it was made from. */
  readonly covered: readonly number[];
  /** Pairs of an address and a size that the request's pages did not have, and that were taken to be unmapped. */
  readonly missing: readonly number[];
  /** The resting bundles that it stops short of. */
  readonly resting: readonly number[];
  /** As in `GuestCode`. */
  readonly version: number;
  /** Windows that it is the first to rely on. */
  readonly windows: readonly Window[];
}

/** A constant in the module that waits for one of the driver's numbers. */
export interface Relocation {
  /** Where its LEB128 bytes start. They are padded, and the bits that wait are zero. */
  readonly offset: number;
  /** A state's number, the same as the high half of a key, or a callee's place in the table. */
  readonly kind: 'state' | 'key' | 'callee';
  /** Into `states` or `callees`. */
  readonly index: number;
}

/** Puts a number in its place. */
export function relocate(bytes: Uint8Array, { offset, kind }: Relocation, number: number): void {
  // Each byte holds seven bits, so bit 32 is bit 4 of the fifth.
  const [start, bits] = kind === 'key' ? [offset + 4, number << 4] : [offset, number];
  for (let i = 0; i < 4; i++) bytes[start + i] |= (bits >>> (7 * i)) & 0x7f;
}

/** The translation would pass a limit of WebAssembly. A request with a larger `shrink` may succeed. */
export class TooLarge extends Error {}
