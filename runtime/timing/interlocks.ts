import type { Machine } from '../contract/machine.js';
import type { InstructionSpec, RegisterAccess } from '../contract/spec.js';
import type { DecodedBundle } from '../state/decoded-bundle.js';
import { RegisterLayout } from '../state/registers.js';
import { fixedHolds, holdsOf, NO_HOLDS, type Holds } from './holds.js';
import { needsIssueRules } from './issue-rules.js';

/**
 * When an instruction of an interlocked machine needs and gives values. Each list has pairs of a cell and a time,
 * counted in phases from the start of the cycle in which the instruction issues.
 */
export interface Interlocks {
  readonly needs: readonly number[];
  readonly gives: readonly number[];
  readonly holds: Holds;
  /** The same as `holds.cycles`. */
  readonly hold: number;
  /** The least time in `needs`. */
  readonly soonestNeed: number;
  /** The first two pairs of `needs` and the first of `gives` again, as the interpreters read fields faster. */
  readonly firstNeed: number;
  readonly firstNeedTime: number;
  readonly secondNeed: number;
  readonly secondNeedTime: number;
  readonly firstGive: number;
  readonly firstGiveTime: number;
  /** The lists have more than those. */
  readonly long: boolean;
}

export interface InterlockedBundle extends DecodedBundle {
  readonly interlocks: Interlocks;
}

/** So far off that a pair with this time has no effect. */
const NEVER = 1 << 29;

const NO_INTERLOCKS: Interlocks = interlocks(NO_HOLDS, [], []);

function interlocks(holds: Holds, needs: readonly number[], gives: readonly number[]): Interlocks {
  const { 0: firstNeed = 0, 1: firstNeedTime = NEVER, 2: secondNeed = 0, 3: secondNeedTime = NEVER } = needs;
  const { 0: firstGive = 0, 1: firstGiveTime = -NEVER } = gives;
  const long = needs.length > 4 || gives.length > 2;
  let soonestNeed = NEVER;
  for (let i = 1; i < needs.length; i += 2) if (needs[i] < soonestNeed) soonestNeed = needs[i];
  return {
    holds,
    hold: holds.cycles,
    needs,
    gives,
    soonestNeed,
    firstNeed,
    firstNeedTime,
    secondNeed,
    secondNeedTime,
    firstGive,
    firstGiveTime,
    long,
  };
}

/** An instruction's interlocks so far, by its register operands as the digits of one number. */
interface Known {
  readonly registerOperands: readonly number[];
  readonly byOperands: Map<number, Interlocks>;
}

const MOST_KNOWN = 1 << 15;

/** Works out the interlocks of a machine's instructions, and shares those that are equal. */
export class InterlockTable {
  private static readonly tables = new WeakMap<Machine, InterlockTable>();
  /** The earliest time at which any instruction needs a value. */
  readonly soonestNeed: number;
  /** No less than the cycles that any instruction can wait for an earlier one, or make a later one wait. */
  readonly longestWait: number;
  /** See `needsIssueRules`. */
  readonly hasRules: boolean;
  private readonly layout: RegisterLayout;
  private readonly known = new Map<InstructionSpec, Known>();

  static of(machine: Machine): InterlockTable {
    let table = this.tables.get(machine);
    if (!table) this.tables.set(machine, (table = new InterlockTable(machine)));
    return table;
  }

  private constructor(private readonly machine: Machine) {
    const { kind, forwarding, stages } = machine.spec.pipeline;
    this.layout = RegisterLayout.of(machine.spec);
    let [soonest, longest] = [forwarding ? NEVER : 0, 0];
    for (const instruction of kind === 'interlocked' ? machine.instructions : []) {
      const { reads, writes, uses = [], adjustsUntil, mostStallCycles, redirectCycles = 0 } = instruction;
      if (forwarding) for (const { stage, phase } of reads) soonest = Math.min(soonest, this.timeOf(stage, phase));
      let cycles = redirectCycles + (adjustsUntil === undefined ? 0 : mostStallCycles);
      for (const hold of fixedHolds(instruction)) cycles += hold.cycles;
      for (const use of uses) cycles += use.cycles;
      longest = Math.max(longest, cycles);
      for (const { delay = 0 } of writes) longest = Math.max(longest, cycles + delay);
    }
    this.soonestNeed = soonest;
    this.longestWait = longest + stages.length;
    this.hasRules = needsIssueRules(machine);
  }

  of({ first: { spec, operands }, fault }: DecodedBundle): Interlocks {
    if (fault || this.machine.spec.pipeline.kind !== 'interlocked') return NO_INTERLOCKS;
    const { registerOperands, byOperands } = this.known.get(spec) ?? this.meet(spec);
    const registers = this.layout.specs.length;
    let key = 0;
    for (let i = 0; i < registerOperands.length; i++) key = key * registers + operands[registerOperands[i]];
    let result = byOperands.get(key);
    if (result === undefined) {
      result = this.workOut(spec, operands);
      if (Number.isSafeInteger(key) && byOperands.size < MOST_KNOWN) byOperands.set(key, result);
    }
    return result;
  }

  /** Whether an instruction can make no other wait, if `next` follows it. */
  delaysNothing({ interlocks, fault, first }: InterlockedBundle, next: InterlockedBundle): boolean {
    const { gives, holds } = interlocks;
    const { needs } = next.interlocks;
    if (fault || first.spec.adjustsUntil !== undefined) return false;
    const phases = this.machine.spec.pipeline.phases.length;
    for (let i = 0; i < gives.length; i += 2) {
      if (gives[i + 1] > 2 * phases + this.soonestNeed) return false;
      for (let j = 0; j < needs.length; j += 2)
        if (needs[j] === gives[i] && gives[i + 1] > phases + needs[j + 1]) return false;
    }
    return holds === NO_HOLDS && !this.hasRules;
  }

  private meet(instruction: InstructionSpec): Known {
    const operands = [...instruction.reads, ...instruction.writes].flatMap(({ operand }) => operand ?? []);
    const entry = { registerOperands: [...new Set(operands)], byOperands: new Map<number, Interlocks>() };
    this.known.set(instruction, entry);
    return entry;
  }

  private timeOf(stage: number, phase: number): number {
    const { issueStage, phases } = this.machine.spec.pipeline;
    return (stage - issueStage) * phases.length + phase;
  }

  private workOut(instruction: InstructionSpec, operands: readonly number[]): Interlocks {
    const { stages, issueStage, forwarding } = this.machine.spec.pipeline;
    const holds = holdsOf(instruction, issueStage);
    const { cycles: hold, inIssueStage } = holds;
    const list = (accesses: readonly RegisterAccess[], time: (access: RegisterAccess) => number): number[] => {
      const pairs: number[] = [];
      for (const access of accesses) {
        const cells = this.layout.cellsOf[access.register ?? operands[access.operand!]];
        for (const cell of cells) pairs.push(cell, time(access));
      }
      return pairs.slice();
    };
    return interlocks(
      holds,
      list(instruction.reads, ({ stage, phase }) => (forwarding ? this.timeOf(stage, phase) : 0)),
      list(instruction.writes, ({ stage, phase, delay = 0 }) =>
        forwarding
          ? this.timeOf(stage + (stage > issueStage ? hold : inIssueStage) + delay, phase + 1)
          : this.timeOf(stages.length - 1 + hold + delay, 0),
      ),
    );
  }
}
