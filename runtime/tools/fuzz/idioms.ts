// Learns, by trying instructions, how a machine says the things that loops are made of.
import type { DecodedInstruction } from '../../contract/machine.js';
import {
  findBranchIdioms,
  LEAST_LONG_ROUNDS,
  MOST_LONG_ROUNDS,
  type BranchIdioms,
  type RegisterNeeds,
} from './branch-idioms.js';
import { FIRST_LABEL, FIRST_LINE, LINE_SPACING, type InstructionPool } from './instruction-pool.js';
import { Random } from './random.js';
import { isPure, UntimedCpu, type Effects } from './untimed-cpu.js';

/** A register that accesses can go through, and an instruction that moves it by a fixed stride. */
export interface Cursor {
  readonly register: number;
  readonly advance: DecodedInstruction;
}

export interface HardwareCounter extends RegisterNeeds {
  readonly opener: DecodedInstruction;
  readonly rounds: number;
}

/** A way to a function and back. */
export interface Linkage extends RegisterNeeds {
  readonly call: DecodedInstruction;
  readonly back: DecodedInstruction;
  /** Where the return address must be put, if the call does not leave it anywhere. */
  readonly link?: number;
}

export interface Idioms extends BranchIdioms {
  /** The opcodes that load or store. */
  readonly accesses: ReadonlySet<number>;
  readonly cursors: readonly Cursor[];
  readonly hardwareCounters: readonly HardwareCounter[];
  /** Jumps to a label that are always taken, and do nothing else. */
  readonly gotos: readonly DecodedInstruction[];
  readonly linkages: readonly Linkage[];
}

/** How far an access may lie from its cursor, and a cursor move at once. */
export const NEARBY = 64;
const WANTED = 16;
const MOST_TRIES = 200;

export function findIdioms(pool: InstructionPool): Idioms {
  return { ...findBranchIdioms(pool), ...new IdiomSearch(pool).findAll() };
}

class IdiomSearch {
  private readonly random = new Random(0);
  private readonly cpu: UntimedCpu;

  constructor(private readonly pool: InstructionPool) {
    this.cpu = new UntimedCpu(pool.machine, pool.scratch);
  }

  findAll(): Omit<Idioms, keyof BranchIdioms> {
    const { pool } = this;
    const withLabels = (opcodes: readonly number[], count: number): number[] =>
      opcodes.filter((opcode) => pool.labelsOf(opcode).length === count);
    const [direct, computed, plain] = [withLabels(pool.jumps, 1), withLabels(pool.jumps, 0), withLabels(pool.plain, 0)];
    const accesses = plain.filter((opcode) => this.mayAccess(opcode));
    const gotos = this.collect(direct, (jump) => (this.isGoto(jump) ? jump : undefined));
    const linkages = this.collect(direct, (call) => this.linkageOf(call, computed));
    return {
      accesses: new Set(accesses),
      cursors: this.collect(accesses, (access) => this.cursorOf(access, plain)),
      hardwareCounters: this.collect(withLabels(pool.all, 1), (opener) => this.hardwareCounterOf(opener)),
      gotos,
      linkages:
        linkages.length > 0 || gotos.length === 0
          ? linkages
          : this.collect(computed, (back) => this.presetLinkageOf(this.random.pick(gotos), back)),
    };
  }

  /** Draws instructions, and keeps what `examine` makes of them. */
  private collect<Found>(
    opcodes: readonly number[],
    examine: (instruction: DecodedInstruction) => Found | undefined,
    { wanted = WANTED, favoured = [] as readonly number[] } = {},
  ): Found[] {
    const found: Found[] = [];
    for (let tries = 0; opcodes.length > 0 && tries < MOST_TRIES && found.length < wanted; tries++) {
      const one = examine(this.pool.draw(this.random.pick(opcodes), this.random, favoured));
      if (one !== undefined) found.push(one);
    }
    return found;
  }

  /** A predicate may cancel it, so it gets several tries. */
  private mayAccess(opcode: number): boolean {
    for (let tries = 0; tries < 6; tries++)
      if (this.effectsOf(this.pool.draw(opcode, this.random, [])).addresses.length > 0) return true;
    return false;
  }

  private cursorOf(access: DecodedInstruction, plain: readonly number[]): Cursor | undefined {
    const { cpu, pool } = this;
    const { start, size } = pool.scratch;
    const [one, another] = [start + size / 2, start + size / 4 + 8].map(Math.floor);
    const register = this.inputsOf(this.effectsOf(access)).find((input) =>
      this.effectsOf(access, input, one).addresses.some((address) => Math.abs(address - one) <= NEARBY),
    );
    if (register === undefined) return undefined;
    const strideFrom = (advance: DecodedInstruction, pointer: number): number => {
      const effects = this.effectsOf(advance, register, pointer);
      const isAlone = [...this.inputsOf(effects), ...effects.writes].every((used) => used === register);
      return isAlone && isPure(effects) ? cpu.numberIn(register) - pointer : 0;
    };
    const moves = (advance: DecodedInstruction): Cursor | undefined => {
      const stride = strideFrom(advance, one);
      const fits = stride !== 0 && Math.abs(stride) <= NEARBY && stride % pool.scratch.alignment === 0;
      return fits && strideFrom(advance, another) === stride ? { register, advance } : undefined;
    };
    return this.collect(plain, moves, { wanted: 1, favoured: [register] }).at(0);
  }

  private hardwareCounterOf(opener: DecodedInstruction): HardwareCounter | undefined {
    const [input, ...others] = this.inputsOf(this.effectsOf(opener)) as (number | undefined)[];
    const count = this.random.between(LEAST_LONG_ROUNDS, MOST_LONG_ROUNDS);
    const { loop, writes } = this.effectsOf(opener, input, count);
    if (!loop || others.length > 0 || loop.count < LEAST_LONG_ROUNDS || loop.count > MOST_LONG_ROUNDS) return undefined;
    const presets = new Map(input === undefined ? [] : [[input, BigInt(count)]]);
    return { opener, rounds: loop.count, presets, writes };
  }

  private isGoto(jump: DecodedInstruction): boolean {
    const effects = this.effectsOf(jump);
    const usesNothing = this.inputsOf(effects).length + effects.writes.length === 0;
    return usesNothing && isPure(effects) && effects.jump?.target === FIRST_LABEL;
  }

  private linkageOf(call: DecodedInstruction, computed: readonly number[]): Linkage | undefined {
    const { cpu } = this;
    const called = this.effectsOf(call);
    const { writes } = called;
    const needsOnlyLinks = (effects: Effects): boolean =>
      !effects.stops && this.inputsOf(effects).every((input) => writes.includes(input));
    if (writes.length === 0 || called.jump?.target !== FIRST_LABEL || !needsOnlyLinks(called)) return undefined;
    cpu.keep();
    const returns = (back: DecodedInstruction): Linkage | undefined => {
      const effects = cpu.attempt(back, FIRST_LABEL);
      cpu.undo();
      const distance = (effects.jump?.target ?? 0) - FIRST_LINE;
      if (distance <= 0 || distance >= LINE_SPACING || !needsOnlyLinks(effects)) return undefined;
      return { call, back, presets: new Map(), writes: [...writes, ...effects.writes] };
    };
    return this.collect(computed, returns, { wanted: 1, favoured: writes }).at(0);
  }

  private presetLinkageOf(call: DecodedInstruction, back: DecodedInstruction): Linkage | undefined {
    const inputs = this.inputsOf(this.effectsOf(back));
    if (inputs.length !== 1) return undefined;
    const [link] = inputs;
    const { jump, writes } = this.effectsOf(back, link, FIRST_LINE);
    return jump?.target === FIRST_LINE ? { call, back, link, presets: new Map(), writes } : undefined;
  }

  /** After a reset, but with `value` in `register`. */
  private effectsOf(instruction: DecodedInstruction, register?: number, value = 0): Effects {
    this.cpu.reset();
    if (register !== undefined) this.cpu.preset(register, BigInt(value));
    return this.cpu.attempt(instruction, FIRST_LINE);
  }

  private inputsOf({ reads }: Effects): number[] {
    return [...new Set(reads)].filter((register) => this.cpu.isVariable(register));
  }
}
