import type { SideExit } from '../ir/block.js';
import { TARGET_TABLE_BITS, TRANSITION_BYTES } from '../protocol/area.js';
import { EMPTY_PIPELINE, stateKey, type Entry, type PipelineState } from '../protocol/pipeline-state.js';
import {
  emptyRecords,
  type BlockRecord,
  type FirstFree,
  type LeaveRecord,
  type Records,
  type RegionRecord,
  type WrongGuess,
} from '../protocol/records.js';

/** Collects the records of one module, and gives numbers and addresses to what its code refers to. */
export class Recorder {
  readonly records: Records;
  readonly states: PipelineState[] = [EMPTY_PIPELINE];
  readonly callees: [pc: number, state: number][] = [];
  private readonly stateIndices = new Map([[stateKey(EMPTY_PIPELINE), 0]]);

  constructor(private readonly first: FirstFree) {
    this.records = emptyRecords(first.counter);
  }

  get nextBlock(): number {
    return this.first.block + this.records.blocks.length;
  }

  block(number: number): BlockRecord {
    return this.records.blocks[number - this.first.block];
  }

  region(number: number): RegionRecord {
    return this.records.regions[number - this.first.region];
  }

  /** A state's place in `states`. */
  indexOf(state: PipelineState): number {
    const key = stateKey(state);
    let index = this.stateIndices.get(key);
    if (index === undefined) this.stateIndices.set(key, (index = this.states.push(state) - 1));
    return index;
  }

  newCallee({ pc, state }: Entry): number {
    return this.callees.push([pc, this.indexOf(state)]) - 1;
  }

  newCounter(bytes = 8): number {
    return (this.records.countersEnd += bytes) - bytes;
  }

  newExit(block: number, { done, charges, pc, state }: SideExit, wrong: WrongGuess | undefined): number {
    return (
      this.first.exit + this.records.exits.push({ block, done, charges, pc, state: this.indexOf(state), wrong }) - 1
    );
  }

  newLeave(leave: LeaveRecord): number {
    return this.first.leave + this.records.leaves.push(leave) - 1;
  }

  newTargetTable(address: number): number {
    const table = this.newCounter(4 << TARGET_TABLE_BITS);
    this.records.computedCalls.push({ address, table });
    return table;
  }

  /** Room for a branch's latest transition, and for the state in which it changes nothing. */
  newTransition(block: number, redirects: boolean): number {
    const address = this.newCounter(TRANSITION_BYTES + 8);
    this.records.transitions.push({ address, block, redirects });
    return address;
  }
}
