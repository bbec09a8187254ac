import type { DecodedInstruction } from '../../contract/machine.js';
import { FIRST_LINE, type Catalogue } from './catalogue.js';
import { Probe, type Effects } from './probe.js';
import { Random } from './random.js';

/** Instructions that close a loop which ends: from these starting values, the branch is taken a few times and then not. */
export interface CountedLoop {
  readonly presets: ReadonlyMap<number, bigint>;
  readonly steps: readonly DecodedInstruction[];
  readonly branch: DecodedInstruction;
}

const WANTED = 24;
const MOST_TRIES = 1500;
const LEAST_ROUNDS = 3;
const MOST_ROUNDS = 16;

/** Searches for ways to count on this machine, such as a decrement, perhaps a comparison, and a branch. */
export function findCountedLoops(catalogue: Catalogue): CountedLoop[] {
  const branches = catalogue.jumps.filter((opcode) => catalogue.labelsOf(opcode).length === 1);
  const search = new LoopSearch(catalogue);
  const found: CountedLoop[] = [];
  for (let tries = 0; branches.length > 0 && tries < MOST_TRIES && found.length < WANTED; tries++) {
    const loop = search.from(branches[tries % branches.length]);
    if (loop) found.push(loop);
  }
  return found;
}

class LoopSearch {
  private readonly random = new Random(0);
  private readonly probe: Probe;

  constructor(private readonly catalogue: Catalogue) {
    this.probe = new Probe(catalogue.machine, catalogue.scratch);
  }

  from(opcode: number): CountedLoop | undefined {
    const branch = this.catalogue.draw(opcode, this.random, []);
    const steps: DecodedInstruction[] = [];
    const first = this.effectsOf(branch);
    if (!isPure(first)) return undefined;
    // Work back from what the branch reads to an instruction that feeds itself.
    let needed = first.reads;
    while (steps.length < 2 && needed.length > 0) {
      const step = this.writerOf(needed);
      if (!step) return undefined;
      steps.unshift(step);
      const { reads, writes } = this.effectsOf(step);
      if (this.overlap(reads, writes)) return this.withPresets(steps, branch);
      needed = reads;
    }
    return undefined;
  }

  private writerOf(needed: readonly number[]): DecodedInstruction | undefined {
    const { catalogue, random } = this;
    for (let tries = 0; tries < 30; tries++) {
      const opcode = catalogue.pickPlain(random);
      if (catalogue.machine.instructions[opcode].special || catalogue.labelsOf(opcode).length > 0) continue;
      const instruction = catalogue.draw(opcode, random, needed);
      const effects = this.effectsOf(instruction);
      if (isPure(effects) && this.overlap(effects.writes, needed)) return instruction;
    }
    return undefined;
  }

  private withPresets(steps: DecodedInstruction[], branch: DecodedInstruction): CountedLoop | undefined {
    const { constant, specs } = this.probe.registers;
    const inputs = new Set<number>();
    const written: number[] = [];
    for (const { reads, writes } of [...steps, branch].map((instruction) => this.effectsOf(instruction))) {
      for (const register of reads) if (!constant[register] && !written.includes(register)) inputs.add(register);
      written.push(...writes);
    }
    for (let tries = 0; tries < 4; tries++) {
      const value = (register: number): bigint =>
        BigInt.asUintN(specs[register].bits, BigInt(this.random.between(-4, 12)));
      const loop = { steps, branch, presets: new Map([...inputs].map((register) => [register, value(register)])) };
      if (this.endsSoon(loop)) return loop;
    }
    return undefined;
  }

  private endsSoon({ presets, steps, branch }: CountedLoop): boolean {
    const { probe } = this;
    probe.reset();
    for (const [register, value] of presets) probe.preset(register, value);
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      if (!steps.every((step) => isPure(probe.attempt(step, FIRST_LINE)))) return false;
      const effects = probe.attempt(branch, FIRST_LINE);
      if (!effects.jump) return round >= LEAST_ROUNDS && isPure(effects);
    }
    return false;
  }

  private effectsOf(instruction: DecodedInstruction): Effects {
    this.probe.reset();
    return this.probe.attempt(instruction, FIRST_LINE);
  }

  private overlap(some: readonly number[], others: readonly number[]): boolean {
    const { groupOf } = this.probe.registers.layout;
    return some.some((one) => others.some((other) => groupOf[one] === groupOf[other]));
  }
}

function isPure({ stops, loads, stores, loop }: Effects): boolean {
  return !stops && loads === 0 && stores.length === 0 && !loop;
}
