// Searches a machine's instructions for ways to count and to branch, such as a decrement, a comparison and a branch.
import type { DecodedInstruction } from '../../contract/machine.js';
import { FIRST_LINE, type InstructionPool } from './instruction-pool.js';
import { Random } from './random.js';
import { isPure, UntimedCpu, type Effects } from './untimed-cpu.js';

/** The registers that a few instructions need for themselves. */
export interface RegisterNeeds {
  /** Starting values of those that nothing else may write. */
  readonly presets: ReadonlyMap<number, bigint>;
  readonly writes: readonly number[];
}

/** A branch, and the instructions that decide it afresh each time that they run. */
export interface Decision extends RegisterNeeds {
  readonly updates: readonly DecodedInstruction[];
  readonly branch: DecodedInstruction;
}

/** The branch is taken in every round but the last. */
export interface Counter extends Decision {
  readonly rounds: number;
}

export interface BranchIdioms {
  readonly shortCounters: Counter[];
  /** These last until their loop has been optimised, and for a while after. */
  readonly longCounters: Counter[];
  /** The branch keeps changing its way. */
  readonly toggles: Decision[];
}

export const LEAST_LONG_ROUNDS = 24;
export const MOST_LONG_ROUNDS = 48;
const LEAST_SHORT_ROUNDS = 3;
const MOST_SHORT_ROUNDS = 16;
/** A toggle goes the same way at most this many times in a row. */
const LONGEST_RUN = 5;
const WANTED_OF_EACH = 16;
const MOST_TRIES = 1500;

export function findBranchIdioms(pool: InstructionPool): BranchIdioms {
  const branches = pool.jumps.filter((opcode) => pool.labelsOf(opcode).length === 1);
  const search = new BranchSearch(pool);
  for (let tries = 0; branches.length > 0 && tries < MOST_TRIES && !search.hasEnough; tries++)
    search.tryBranch(branches[tries % branches.length]);
  return search.found;
}

class BranchSearch {
  readonly found: BranchIdioms = { shortCounters: [], longCounters: [], toggles: [] };
  private readonly random = new Random(0);
  private readonly cpu: UntimedCpu;

  constructor(private readonly pool: InstructionPool) {
    this.cpu = new UntimedCpu(pool.machine, pool.scratch);
  }

  get hasEnough(): boolean {
    const { shortCounters, longCounters, toggles } = this.found;
    return Math.min(shortCounters.length, longCounters.length, toggles.length) >= WANTED_OF_EACH;
  }

  tryBranch(opcode: number): void {
    const branch = this.pool.draw(opcode, this.random, []);
    const updates: DecodedInstruction[] = [];
    const first = this.effectsOf(branch);
    if (!isPure(first)) return;
    // Work back from what the branch reads to an instruction that reads its own result.
    let needed = first.reads;
    while (updates.length < 2 && needed.length > 0) {
      const update = this.writerOf(needed);
      if (!update) return;
      updates.unshift(update);
      const { reads, writes } = this.effectsOf(update);
      if (this.overlap(reads, writes)) return this.tryPresets(updates, branch);
      needed = reads;
    }
  }

  private writerOf(needed: readonly number[]): DecodedInstruction | undefined {
    const { pool, random } = this;
    for (let tries = 0; tries < 30; tries++) {
      const opcode = pool.pickPlain(random);
      if (pool.machine.instructions[opcode].special || pool.labelsOf(opcode).length > 0) continue;
      const instruction = pool.draw(opcode, random, needed);
      const effects = this.effectsOf(instruction);
      if (isPure(effects) && this.overlap(effects.writes, needed)) return instruction;
    }
    return undefined;
  }

  private tryPresets(updates: DecodedInstruction[], branch: DecodedInstruction): void {
    const { random, found } = this;
    const { constant, specs } = this.cpu.registers;
    const inputs = new Set<number>();
    const writes: number[] = [];
    for (const effects of [...updates, branch].map((instruction) => this.effectsOf(instruction))) {
      for (const register of effects.reads) if (!constant[register] && !writes.includes(register)) inputs.add(register);
      writes.push(...effects.writes);
    }
    const small = (): bigint => BigInt(random.between(-4, 12));
    const medium = (): bigint => BigInt(random.pick([-1, 1]) * random.between(LEAST_LONG_ROUNDS, MOST_LONG_ROUNDS));
    const either = (): bigint => (random.chance(0.5) ? BigInt(random.between(-1, 1)) : medium());
    const filled = new Set<Decision[]>();
    const add = <Idiom extends Decision>(list: Idiom[], idiom: Idiom): void => {
      if (list.length < 2 * WANTED_OF_EACH && !filled.has(list)) list.push(idiom);
      filled.add(list);
    };
    for (const draw of [small, small, small, either, either, either, (): bigint => random.pattern(32)]) {
      const presets = new Map([...inputs].map((register) => [register, BigInt.asUintN(specs[register].bits, draw())]));
      const decision = { updates, branch, presets, writes };
      const { rounds, toggles } = this.rehearse(decision);
      if (toggles) add(found.toggles, decision);
      if (rounds >= LEAST_LONG_ROUNDS) add(found.longCounters, { ...decision, rounds });
      else if (rounds >= LEAST_SHORT_ROUNDS && rounds <= MOST_SHORT_ROUNDS)
        add(found.shortCounters, { ...decision, rounds });
    }
  }

  /** Gives the first round in which the branch is not taken, or 0, and whether it is a toggle. */
  private rehearse({ presets, updates, branch }: Decision): { rounds: number; toggles: boolean } {
    const { cpu } = this;
    cpu.reset();
    for (const [register, value] of presets) cpu.preset(register, value);
    let [rounds, run, toggles, wasTaken] = [0, 0, true, false];
    for (let round = 1; round <= MOST_LONG_ROUNDS && (toggles || rounds === 0); round++) {
      const effects = [...updates, branch].map((instruction) => cpu.attempt(instruction, FIRST_LINE));
      if (!effects.every(isPure)) return { rounds, toggles: false };
      const taken = effects.at(-1)!.jump !== undefined;
      if (!taken) rounds ||= round;
      run = taken === wasTaken ? run + 1 : 1;
      toggles &&= run <= LONGEST_RUN;
      wasTaken = taken;
    }
    return { rounds, toggles };
  }

  private effectsOf(instruction: DecodedInstruction): Effects {
    this.cpu.reset();
    return this.cpu.attempt(instruction, FIRST_LINE);
  }

  private overlap(some: readonly number[], others: readonly number[]): boolean {
    const { groupOf } = this.cpu.registers.layout;
    return some.some((one) => others.some((other) => groupOf[one] === groupOf[other]));
  }
}
