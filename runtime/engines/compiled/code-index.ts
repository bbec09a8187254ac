import { COUNTERS, COUNTERS_END, ENTRY_BITS } from '../../compiler/protocol/area.js';
import { EMPTY_PIPELINE, entryKey, stateKey, type PipelineState } from '../../compiler/protocol/pipeline-state.js';
import { emptyRecords, type ExitRecord, type FirstFree, type RegionRecord } from '../../compiler/protocol/records.js';
import type { CompiledModule } from '../../compiler/protocol/result.js';

const MOST_STATES = 2 ** 20;

/** The records of all linked modules, and the numbers by which their code knows states and regions. */
export class CodeIndex {
  readonly records = emptyRecords(COUNTERS);
  /** By number. */
  readonly states = [EMPTY_PIPELINE];
  /** The newest region of each entry, by `entryKey`. */
  readonly newest = new Map<string, RegionRecord>();
  private readonly stateNumbers = new Map([[stateKey(EMPTY_PIPELINE), 0]]);
  /** Places in the function table, by `entryNumber`. Place 0 is not used. */
  private readonly places = new Map<number, number>();
  /** For each region, the states that its exits name. */
  private readonly moduleStates: CompiledModule['states'][] = [];

  /** There is no room for more code, so all must be discarded. */
  get full(): boolean {
    return (
      this.records.countersEnd > (COUNTERS + COUNTERS_END) / 2 ||
      this.tableSize > 2 ** (ENTRY_BITS - 1) ||
      this.states.length > MOST_STATES
    );
  }

  get tableSize(): number {
    return this.places.size + 1;
  }

  get firstFree(): FirstFree {
    const { regions, blocks, exits, leaves, countersEnd: counter } = this.records;
    return { region: regions.length, block: blocks.length, exit: exits.length, leave: leaves.length, counter };
  }

  numberOf(state: PipelineState): number {
    const key = stateKey(state);
    let number = this.stateNumbers.get(key);
    if (number === undefined) this.stateNumbers.set(key, (number = this.states.push(state) - 1));
    return number;
  }

  placeOf(pc: number, state: number): number {
    const key = entryNumber(pc, state);
    if (!this.places.has(key)) this.places.set(key, this.tableSize);
    return this.places.get(key)!;
  }

  stateAt({ block, state }: ExitRecord): PipelineState {
    return this.moduleStates[this.records.blocks[block].region][state];
  }

  /** The module must have been made for `firstFree` as it is now. */
  add({ records: added, states }: CompiledModule): void {
    const { records } = this;
    for (const list of ['regions', 'blocks', 'flows', 'exits', 'leaves', 'transitions', 'computedCalls'] as const)
      for (const record of added[list]) (records[list] as unknown[]).push(record);
    records.countersEnd = added.countersEnd;
    for (const region of added.regions) {
      this.newest.set(entryKey(region.entry), region);
      this.moduleStates.push(states);
    }
  }
}

/** An address and the number of a state as one number. */
export function entryNumber(pc: number, state: number): number {
  return state * 2 ** 32 + pc;
}
