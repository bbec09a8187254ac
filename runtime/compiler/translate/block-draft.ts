import type { Value } from '../../contract/value.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import type { Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import type { Values } from '../ir/values.js';
import type { BlockStep } from '../protocol/records.js';
import type { BlockClock } from './block-clock.js';
import type { BlockMemory } from './block-memory.js';
import type { BlockRegisters } from './block-registers.js';
import type { InFlight } from './in-flight.js';

/** A block while it is being translated: what each of its steps adds to. */
export interface BlockDraft {
  readonly compilation: Compilation;
  readonly values: Values;
  readonly registers: BlockRegisters;
  readonly memory: BlockMemory;
  readonly statements: Statement[];
  readonly steps: readonly BlockStep[];
  /** Only an interlocked machine whose stalls are counted has one. */
  readonly clock: BlockClock | undefined;
  /** How many instructions its steps have issued, if the settings count them. */
  readonly issued: Value;
  /** A step has been seen to reach an `ieee…` function. What made it do so is likely to reach later steps too. */
  meetsRareFloats: boolean;
}

/** What a step starts from. It has no bundle in an idle cycle. */
export interface StepPlace {
  readonly bundle: InterlockedBundle | undefined;
  readonly inFlight: InFlight;
}
