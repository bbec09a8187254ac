import type { Machine } from '../contract/machine.js';
import { InterlockTable, type InterlockedBundle } from './interlocks.js';
import { IssueRules, type SavedRules } from './issue-rules.js';

/** All that earlier instructions mean for the timing of the next, as plain data that names no tick. */
export interface IssueState {
  /** See `Scoreboard.busy`. */
  readonly busy: readonly number[];
  readonly rules: SavedRules;
}

export const NOTHING_PENDING: IssueState = { busy: [], rules: [] };

export function isPending({ busy, rules }: IssueState): boolean {
  return busy.length + rules.length > 0;
}

export function issueStateKey({ busy, rules }: IssueState): string {
  return (busy.length > 0 ? `b${busy.join()}` : '') + (rules.length > 0 ? `r${rules.join(';')}` : '');
}

/** The code that comes next. */
export interface Lookahead {
  readonly machine: Machine;
  bundleAt(address: number): InterlockedBundle;
}

const scratchRules = new WeakMap<Machine, IssueRules>();

/**
 * Leaves out what cannot delay the code at `pc`, so that fewer states are told apart. A pending jump lands after
 * `straight` bundles. Gives the same object if nothing can go.
 */
export function narrowed(state: IssueState, code: Lookahead, pc: number, straight: number): IssueState {
  const busy: number[] = [];
  for (let i = 0; i < state.busy.length; i += 2) {
    if (canStall(state.busy[i], state.busy[i + 1], code, pc, straight)) busy.push(state.busy[i], state.busy[i + 1]);
  }
  if (state.rules.length === 0) return busy.length === state.busy.length ? state : { busy, rules: state.rules };
  const rules = scratchRules.get(code.machine) ?? new IssueRules(code.machine);
  scratchRules.set(code.machine, rules);
  rules.restore(state.rules, 0);
  const result = { busy, rules: rules.save(0, code.bundleAt(pc)) };
  return issueStateKey(result) === issueStateKey(state) ? state : result;
}

function canStall(cell: number, ready: number, code: Lookahead, address: number, straight: number): boolean {
  const { pipeline, predictor } = code.machine.spec;
  const { issueStage, phases, issueWidth = 1 } = pipeline;
  const { soonestNeed } = InterlockTable.of(code.machine);
  // No ordinary jump or trap can bring in other code sooner than a tick after the issue stage is refilled.
  let horizon = issueStage + 1;
  for (let count = 0; ; count++) {
    const tick = Math.floor(count / issueWidth);
    if (ready <= tick * phases.length + soonestNeed) return false;
    if (tick >= horizon || count >= straight) return true;
    const bundle = code.bundleAt(address);
    if (bundle.fault) return true;
    const { needs } = bundle.interlocks;
    for (let i = 0; i < needs.length; i += 2) {
      if (needs[i] === cell && ready > tick * phases.length + needs[i + 1]) return true;
    }
    if (bundle.mayJump && (predictor || bundle.first.spec.redirectCycles !== undefined)) horizon = tick + 1;
    address = bundle.nextPc;
  }
}
