import type { HoldSpec, InstructionSpec } from '../contract/spec.js';
import { PREDICTIONS, type Account } from './counts.js';

/** An instruction's holds of a fixed length, by what they do to the others. */
export interface Holds {
  /** Before the issue stage: they matter only if the instruction then comes late. */
  readonly early: readonly HoldSpec[];
  /** In the issue stage and the next: younger instructions wait while older ones move on. */
  readonly blocking: readonly HoldSpec[];
  /** In a later stage: the whole pipeline waits. */
  readonly freezing: readonly HoldSpec[];
  /** The cycles of the blocking ones, and how many of those are in the issue stage. */
  readonly cycles: number;
  readonly inIssueStage: number;
}

export const NO_HOLDS: Holds = { early: [], blocking: [], freezing: [], cycles: 0, inIssueStage: 0 };

export function fixedHolds({ hold, holds }: InstructionSpec): readonly HoldSpec[] {
  return holds ?? (hold ? [hold] : NO_HOLDS.early);
}

export function holdsOf(instruction: InstructionSpec, issueStage: number): Holds {
  const all = fixedHolds(instruction);
  if (all.length === 0) return NO_HOLDS;
  const between = (first: number, last: number): HoldSpec[] =>
    all.filter(({ stage }) => stage >= first && stage <= last);
  const sum = (holds: readonly HoldSpec[]): number => holds.reduce((total, { cycles }) => total + cycles, 0);
  const blocking = between(issueStage, issueStage + 1);
  return {
    early: between(0, issueStage - 1),
    blocking,
    freezing: between(issueStage + 2, Infinity),
    cycles: sum(blocking),
    inIssueStage: sum(between(issueStage, issueStage)),
  };
}

/** A part of an instruction's timing that is known only once it has run. */
export interface Adjustment {
  readonly kind: 'issueHold' | 'hold' | 'latency' | 'busy' | 'prediction';
  /** A hold's cause, a latency's register, or the unit that is busy. */
  readonly subject: number;
  readonly cycles: number;
}

export const NO_ADJUSTMENTS: readonly Adjustment[] = [];
/** The predictor was asked about the instruction. */
export const PREDICTION: Adjustment = { kind: 'prediction', subject: 0, cycles: 0 };

/** The cycles for which an instruction keeps the next one waiting. */
export function blockingCycles({ cycles }: Holds, adjustments: readonly Adjustment[]): number {
  for (const { kind, cycles: more } of adjustments) if (kind === 'hold' || kind === 'issueHold') cycles += more;
  return cycles;
}

/** How many of those it spends in the issue stage. */
export function issueStageCycles({ inIssueStage }: Holds, adjustments: readonly Adjustment[]): number {
  for (const { kind, cycles } of adjustments) if (kind === 'issueHold') inIssueStage += cycles;
  return inIssueStage;
}

/** Charges for an instruction's holds, but for the `shared` cycles that one which issued with it holds anyway. */
export function chargeHolds(
  { blocking }: Holds,
  adjustments: readonly Adjustment[],
  shared: number,
  account: Account,
): void {
  const charge = (cause: number, cycles: number): void => {
    if (cycles > shared) account.charge(cause, cycles - shared);
    shared = Math.max(shared - cycles, 0);
  };
  for (const { cause, cycles } of blocking) charge(cause, cycles);
  for (const { kind, subject, cycles } of adjustments) {
    if (kind === 'hold' || kind === 'issueHold') charge(subject, cycles);
    else if (kind === 'prediction') account.charge(PREDICTIONS, 1);
  }
}
