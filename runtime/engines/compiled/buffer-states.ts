import { InstructionBuffer } from '../../timing/instruction-buffer.js';
import type { InstructionBufferSpec } from '../../contract/spec.js';
import type { BlockStep, Records, TransitionRecord } from '../../compiler/protocol/records.js';

const MOST_STATES = 1 << 17;

/** Numbers the states of the instruction buffer from 1, and works out what a block does to each. */
export class BufferStates {
  /** The entries of the table of transitions that are in use. */
  readonly written = new Set<number>();
  private readonly states: number[][] = [[]];
  private readonly numbers = new Map<string, number>();
  private readonly branches = new Map<number, TransitionRecord>();
  private readonly known = new Map<number, [after: number, stalls: number]>();
  private readonly buffer: InstructionBuffer;

  constructor(
    spec: InstructionBufferSpec,
    private readonly records: Records,
  ) {
    this.buffer = new InstructionBuffer(spec);
  }

  get full(): boolean {
    return this.states.length > MOST_STATES;
  }

  numberOf(buffer: InstructionBuffer): number {
    const state = buffer.save();
    const key = state.join();
    if (!this.numbers.has(key)) this.numbers.set(key, this.states.push(state) - 1);
    return this.numbers.get(key)!;
  }

  /** Puts `buffer` in a state, and runs steps on it. Gives their stalls. */
  replay(buffer: InstructionBuffer, state: number, steps: readonly BlockStep[]): number {
    buffer.restore(this.states[state]);
    return steps.reduce(
      (stalls, { address, size, loop }) => stalls + (size > 0 ? buffer.fetch(address, size, loop) : 0),
      0,
    );
  }

  /** `branch` is the address of its latest transition. */
  transition(branch: number, state: number): [after: number, stalls: number] {
    const key = state * 2 ** 32 + branch;
    if (!this.known.has(key)) {
      const { transitions, blocks } = this.records;
      for (const added of transitions.slice(this.branches.size)) this.branches.set(added.address, added);
      const { block, redirects } = this.branches.get(branch)!;
      const stalls = this.replay(this.buffer, state, blocks[block].steps);
      if (redirects) this.buffer.redirect();
      this.known.set(key, [this.numberOf(this.buffer), stalls]);
    }
    return this.known.get(key)!;
  }
}
