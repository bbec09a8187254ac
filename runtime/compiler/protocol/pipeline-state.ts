import type { JumpKind } from '../../contract/cpu.js';
import type { Machine } from '../../contract/machine.js';
import type { ValueType } from '../../contract/operations.js';
import type { InstructionSpec, TemporarySpec } from '../../contract/spec.js';
import type { InterlockedBundle } from '../../timing/issue.js';
import type { HardwareLoop } from '../../timing/unit.js';
import { VECTOR_BYTES } from './area.js';

/** An instruction that has stages left to run. */
export interface Leftover {
  readonly address: number;
  readonly index: number;
  /** The stage that it runs next. */
  readonly stage: number;
  /** A carried value tells whether it is there at all. */
  readonly guarded: boolean;
}

export interface JumpInFlight {
  readonly from: number;
  readonly after: number;
  /** Null if a carried value holds it. */
  readonly target: number | null;
  /** A carried value tells whether it is taken. */
  readonly conditional: boolean;
  readonly kind: JumpKind;
  readonly penalty: number;
}

/** What is in flight between two cycles, without the values. A block is specialised on its address and this. */
export interface PipelineState {
  /** Oldest first. */
  readonly leftovers: readonly Leftover[];
  readonly jumps: readonly JumpInFlight[];
  /** Idle cycles to come, and the bundle that asked for them. */
  readonly idle: number;
  readonly idler: number;
  readonly loops: readonly HardwareLoop[];
  /** See `Scoreboard.busy`. */
  readonly busy: readonly number[];
}

/** A place where compiled code can start. Two entries are the same if their `entryKey` is. */
export interface Entry {
  readonly pc: number;
  readonly state: PipelineState;
}

/** Finds the instructions that a state names by their address. */
export interface DecodedCode {
  readonly machine: Machine;
  bundleAt(address: number): InterlockedBundle;
}

/** A longer wait is left to the interpreter, as each cycle of it would be a state of its own. */
export const MOST_IDLE_CYCLES = 64;

export const EMPTY_PIPELINE: PipelineState = { leftovers: [], jumps: [], idle: 0, idler: 0, loops: [], busy: [] };

export function stateKey({ leftovers, jumps, idle, idler, loops, busy }: PipelineState): string {
  let key = idle > 0 ? `i${idle},${idler}` : '';
  for (const { address, index, stage, guarded } of leftovers)
    key += `${guarded ? 'g' : 'l'}${address},${index},${stage}`;
  for (const { from, after, target, conditional, kind, penalty } of jumps) {
    key += `j${from},${after},${target},${conditional},${kind},${penalty}`;
  }
  for (const { start, end } of loops) key += `h${start},${end}`;
  return busy.length > 0 ? `${key}b${busy.join()}` : key;
}

export function entryKey({ pc, state }: Entry): string {
  return `${pc} ${stateKey(state)}`;
}

export function hasWorkInFlight({ leftovers, jumps, idle, busy }: PipelineState): boolean {
  return leftovers.length + jumps.length + idle + busy.length > 0;
}

export function leftoverName({ address, index, stage }: Omit<Leftover, 'guarded'>): string {
  return `${address},${index},${stage}`;
}

export function specOf(code: DecodedCode, { address, index }: Pick<Leftover, 'address' | 'index'>): InstructionSpec {
  return code.bundleAt(address).instructions[index].spec;
}

/** Whether an instruction needs a temporary when it is about to run `stage`. */
export function isLive({ firstStage, lastStage }: TemporarySpec, stage: number): boolean {
  return firstStage < stage && stage <= lastStage;
}

export function piecesOf({ type, bytes = 0 }: TemporarySpec): ValueType[] {
  return type === 'vector' ? new Array<ValueType>(bytes / VECTOR_BYTES).fill('v128') : [type];
}

/** A value that crosses from one block to the next. Its name is the same in every state that has it. */
export interface Carried {
  readonly name: string;
  readonly type: ValueType;
}

/** A state's carried values, in the order in which they lie in the carry area. */
export function carriedBy(code: DecodedCode, { leftovers, jumps }: PipelineState): Carried[] {
  const carried: Carried[] = [];
  for (const leftover of leftovers) {
    const name = leftoverName(leftover);
    if (leftover.guarded) carried.push({ name, type: 'i32' });
    specOf(code, leftover).temporaries.forEach((temporary, index) => {
      if (!isLive(temporary, leftover.stage)) return;
      piecesOf(temporary).forEach((type, piece) => carried.push({ name: `${name} ${index} ${piece}`, type }));
    });
  }
  jumps.forEach(({ conditional, target }, index) => {
    if (conditional) carried.push({ name: `taken ${index}`, type: 'i32' });
    if (target === null) carried.push({ name: `target ${index}`, type: 'i32' });
  });
  return carried;
}

/**
 * Drops the scoreboard entries that cannot stall anything that starts at `pc`, so that they make no duplicates.
 * No jump or trap can bring in another instruction sooner than a tick after the issue stage is refilled.
 */
export function settle(code: DecodedCode, state: PipelineState, pc: number): PipelineState {
  if (state.busy.length === 0) return state;
  const { issueStage, phases } = code.machine.spec.pipeline;
  const horizon = Math.min(issueStage + 1, ...state.jumps.map(({ after }) => after));
  const canStall = (cell: number, ready: number): boolean => {
    let address = pc;
    for (let tick = 0; ready > tick * phases.length; tick++) {
      if (tick >= horizon) return true;
      const { interlocks, nextPc, fault } = code.bundleAt(address);
      if (fault) return true;
      for (let i = 0; i < interlocks.needs.length; i += 2) {
        if (interlocks.needs[i] === cell && ready > tick * phases.length + interlocks.needs[i + 1]) return true;
      }
      address = nextPc;
    }
    return false;
  };
  const { leftovers, jumps, idle, idler, loops } = state;
  const busy: number[] = [];
  for (let i = 0; i < state.busy.length; i += 2) {
    if (canStall(state.busy[i], state.busy[i + 1])) busy.push(state.busy[i], state.busy[i + 1]);
  }
  return busy.length === state.busy.length ? state : { leftovers, jumps, idle, idler, loops, busy };
}
