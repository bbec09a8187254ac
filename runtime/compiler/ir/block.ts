import type { JumpKind } from '../../contract/cpu.js';
import type { Value } from '../../contract/value.js';
import type { CacheLayout } from '../../timing/cache.js';
import type { PipelineState } from '../protocol/pipeline-state.js';
import type { BlockStep, Choice, WrongGuess } from '../protocol/records.js';
import type { Window } from '../protocol/request.js';
import type { Values } from './values.js';

/** A pipeline state with its carried values, by name. */
export interface CarriedState {
  readonly state: PipelineState;
  readonly values: ReadonlyMap<string, Value>;
}

/** A way to the interpreter, before step number `done`. */
export interface SideExit extends CarriedState {
  readonly pc: number;
  readonly done: number;
  /** Of the branch that was taken after the last of those steps. */
  readonly charges?: readonly number[];
}

/** Stores a register slot in the register file. */
export interface Save {
  readonly kind: 'save';
  readonly slot: number;
  readonly value: Value;
}

/** An access that must keep to a window. Unless it is `always` made, its exit has further conditions. */
export interface WindowedAccess {
  /** The address of the bundle that makes it. */
  readonly pc: number;
  readonly address: Value;
  readonly window: Window;
  readonly always: boolean;
}

/** Leaves for the interpreter if `condition` holds. */
export interface Exit {
  readonly kind: 'exit';
  readonly condition: Value;
  readonly exit: SideExit;
  /** Taken instead of `exit` if its own condition holds. */
  readonly unless?: { readonly condition: Value; readonly exit: SideExit };
  /** The saves that were deferred, and that it must make first. */
  readonly unsaved: Save[];
  /** The access that it checks. */
  readonly access?: WindowedAccess;
  /** What taking it teaches, if it checks no access. */
  readonly wrong?: WrongGuess;
}

export type Statement =
  /** Fixes the point at which a value is read from memory. */
  | { readonly kind: 'define'; readonly value: Value }
  /** Reads the count of cycles, but for those of the block's steps that are known beforehand. */
  | { readonly kind: 'clock'; readonly value: Value }
  | Exit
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
  /** If it is `seldom` more than 0, a test saves the counting. */
  | {
      readonly kind: 'stall';
      readonly site: number;
      readonly cause: number;
      readonly cycles: Value;
      readonly seldom?: boolean;
    }
  /** Touches a cache if `condition` holds. The step has counted one access already if `counted`. */
  | {
      readonly kind: 'cache';
      readonly condition: Value;
      readonly cache: CacheLayout;
      readonly site: number;
      readonly address: Value;
      readonly units: number;
      readonly counted: boolean;
    };

/** A way out at the end of a block. The first whose condition holds is taken, and the last always does. */
export interface Branch extends CarriedState {
  readonly condition: Value;
  readonly target: Value;
  /** The jump that lands: its address, and the address that would have run next without it. */
  readonly jump?: { readonly from: number; readonly kind: JumpKind; readonly skipped: number };
  /** What taking it adds to the counts of the block's last step: pairs of a cause and its cycles. */
  readonly charges: readonly number[];
  /** Another branch goes to the same place far more often. */
  readonly seldom?: boolean;
  /** The instruction buffer starts to fetch anew. */
  readonly redirects: boolean;
  /** Whether the call tree takes it for a call or a return. */
  readonly event?: Value;
}

export interface Block {
  readonly values: Values;
  readonly entry: SideExit;
  readonly steps: readonly BlockStep[];
  statements: readonly Statement[];
  /** Empty if the block ends in `stop`. */
  readonly branches: readonly Branch[];
  readonly stop?: SideExit;
  /** The steps of two ways, one of which each run takes after `steps`. */
  readonly choice?: Choice;
  /** It ends at the end of a hardware loop. */
  readonly turnsLoop?: boolean;
  /** The slots that it changes, and the values that it knows at its end. */
  readonly changed: ReadonlySet<number>;
  readonly known: ReadonlyMap<number, Value>;
  /** The most cycles that a run through it can take. */
  readonly mostCycles: number;
}

export function knownTarget({ target }: Branch): number | undefined {
  return target.constant === undefined ? undefined : Number(target.constant) >>> 0;
}

/** Takes a value that is needed. It is needed `repeatedly` if several pieces of WebAssembly may push it. */
type Use = (value: Value, repeatedly?: boolean) => void;

/** Visits the values that a block's effects and branches need, but not their operands. */
export function forEachUse(block: Block, use: Use): void {
  for (const statement of block.statements) usesOfStatement(statement, use);
  usesOfEnd(block, use);
}

export function usesOfStatement(statement: Statement, use: Use): void {
  if ('condition' in statement) use(statement.condition, statement.kind === 'choice');
  switch (statement.kind) {
    case 'save':
      return use(statement.value, true);
    case 'store':
      use(statement.address);
      return use(statement.value);
    case 'stall':
      return use(statement.cycles, true);
    case 'cache':
      return use(statement.address, true);
    case 'exit':
      useCarried(statement.exit, use);
      for (const { value } of statement.unsaved) use(value);
      if (!statement.unless) return;
      use(statement.unless.condition, true);
      useCarried(statement.unless.exit, use);
  }
}

export function usesOfEnd({ branches, stop }: Block, use: Use): void {
  for (const branch of branches) {
    use(branch.condition);
    use(branch.target, true);
    if (branch.event) use(branch.event, true);
    useCarried(branch, use);
  }
  if (stop) useCarried(stop, use);
}

function useCarried({ values }: CarriedState, use: Use): void {
  if (values.size > 0) values.forEach((value) => use(value, true));
}
