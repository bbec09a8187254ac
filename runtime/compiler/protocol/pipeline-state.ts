import type { JumpKind } from '../../contract/cpu.js';
import type { Machine } from '../../contract/machine.js';
import type { ValueType } from '../../contract/operations.js';
import type { InstructionSpec, TemporarySpec } from '../../contract/spec.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import { isPending, issueStateKey, narrowed, NOTHING_PENDING, type IssueState } from '../../timing/issue-state.js';
import { redirectKey, type Redirect } from '../../timing/redirects.js';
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
  readonly redirect: Redirect;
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
  readonly issue: IssueState;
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

export const EMPTY_PIPELINE: PipelineState = {
  leftovers: [],
  jumps: [],
  idle: 0,
  idler: 0,
  loops: [],
  issue: NOTHING_PENDING,
};

export function stateKey({ leftovers, jumps, idle, idler, loops, issue }: PipelineState): string {
  let key = idle > 0 ? `i${idle},${idler}` : '';
  for (const { address, index, stage, guarded } of leftovers)
    key += `${guarded ? 'g' : 'l'}${address},${index},${stage}`;
  for (const { from, after, target, conditional, kind, redirect } of jumps) {
    key += `j${from},${after},${target},${conditional},${kind},${redirectKey(redirect)}`;
  }
  for (const { start, end } of loops) key += `h${start},${end}`;
  return key + issueStateKey(issue);
}

export function entryKey({ pc, state }: Entry): string {
  return `${pc} ${stateKey(state)}`;
}

export function hasWorkInFlight({ leftovers, jumps, idle, issue }: PipelineState): boolean {
  return leftovers.length + jumps.length + idle > 0 || isPending(issue);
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

/** Drops what cannot delay the code at `pc`, so that it makes no duplicates. */
export function settle(code: DecodedCode, state: PipelineState, pc: number): PipelineState {
  if (!isPending(state.issue)) return state;
  const { leftovers, jumps, idle, idler, loops } = state;
  const issue = narrowed(state.issue, code, pc, Math.min(...jumps.map(({ after }) => after)));
  return issue === state.issue ? state : { leftovers, jumps, idle, idler, loops, issue };
}
