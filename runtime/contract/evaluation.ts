import type { Cpu, JumpKind } from './cpu.js';

/** The most operands that an `Evaluation` is given. */
export const MOST_EVALUATED_OPERANDS = 4;

/** Where an instruction lies. */
export interface Position {
  readonly address: number;
  readonly nextPc: number;
}

/**
 * The usual case of a whole instruction of an interlocked machine, for the early engine. Its effects are made at once
 * and cannot be undone, so every test comes before the first of them. If one fails, it gives false.
 */
export type Evaluation = (
  cpu: Evaluator,
  site: Position,
  first: number,
  second: number,
  third: number,
  fourth: number,
) => boolean;

/** What a generated `Evaluation` can do. */
export interface Evaluator extends Pick<Cpu, `${'read' | 'write'}${'' | 'Big' | 'Vector'}`> {
  /** The bytes of the registers. */
  readonly words: Int32Array;
  /** The bytes of each memory. */
  readonly views: readonly DataView[];
  /** Whether an access of up to eight bytes needs nothing but the view. */
  mayLoad(site: Position, memory: number, address: number): boolean;
  mayStore(site: Position, memory: number, address: number): boolean;

  /** A jump has yet to land, so there is no room for another. */
  readonly jumping: boolean;
  jump(target: number, delaySlots: number, kind: JumpKind, stage: number): void;
  hold(cause: number, cycles: number, stage: number): void;
  afterSlots(site: Position, slots: number): number;
}

/** For an instruction that has no usual case. */
export const decline: Evaluation = () => false;
