import type { DecodedInstruction } from '../../contract/machine.js';
import { FIRST_LINE, LINE_SPACING, labelName, type InstructionPool } from './instruction-pool.js';
import type { Counter } from './branch-idioms.js';
import type { Draft, Program } from './draft.js';
import type { Effects, UntimedCpu } from './untimed-cpu.js';
import type { Random } from './random.js';

/** How many sets of operands an instruction gets to find one that lets the program go on. */
const TRIES = 10;
const MOST_HARDWARE_ROUNDS = 12;

interface Tried {
  readonly instruction: DecodedInstruction;
  readonly effects: Effects;
}

/** Writes a short program of any instructions. Each is tried first, so that most programs run to their end. */
export class MixedWriter {
  private lines: string[][] = [];
  private readonly subroutines: string[][] = [];
  private readonly calls: string[] = [];
  /** Labels that are in use but not placed, with the bundles to go before they are. */
  private pending = new Map<number, number>();
  private readonly placed: number[] = [];
  private readonly recent: number[] = [];
  private pc = FIRST_LINE;
  /** The label that a taken jump is on its way to. What it skips does not change the CPU. */
  private skippingTo: number | undefined;
  /** An instruction for which no operands let the run go on. It may still be the program's last. */
  private finale: DecodedInstruction | undefined;
  private inSubroutine = false;
  private readonly favourites: readonly number[];
  private readonly jumpShare: number;
  private readonly parallelShare: number;
  /** The share of instructions that are written whatever they did when they were tried. */
  private readonly recklessness: number;
  private readonly pool: InstructionPool;
  private readonly cpu: UntimedCpu;
  private readonly random: Random;

  constructor(private readonly draft: Draft) {
    const { pool, cpu, random } = draft;
    [this.pool, this.cpu, this.random] = [pool, cpu, random];
    // Programs differ in character, since some faults show only where one kind of thing is dense.
    this.favourites = Array.from({ length: random.between(1, 6) }, () => pool.pickPlain(random));
    this.jumpShare = pool.jumps.length > 0 ? random.pick([0.03, 0.1, 0.1, 0.25]) : 0;
    this.parallelShare = pool.machine.assembly.bundles ? random.pick([0.1, 0.4, 0.7]) : 0;
    this.recklessness = random.pick([0, 0, 0, 0.03]);
  }

  write(counters: readonly Counter[]): Program {
    const { random } = this;
    const loops = this.chooseLoops(counters);
    this.draft.presetOthers();
    this.writeBundles(random.between(loops.length > 0 ? 0 : 4, loops.length > 0 ? 5 : 20));
    for (const loop of loops) this.writeLoop(loop);
    for (const label of this.pending.keys()) this.place(label);
    this.writeBundle(false);
    if (this.finale && random.chance(0.3)) this.lines.push([this.pool.textOf(this.finale)]);
    // A trap handler is among these, and must not lead back to the fault.
    for (const label of [...this.pending.keys(), ...this.draft.held]) this.place(label);
    return this.draft.finish(this.lines, this.subroutines);
  }

  private chooseLoops(known: readonly Counter[]): Counter[] {
    const loops: Counter[] = [];
    for (let count = known.length > 0 ? this.random.pick([0, 1, 1, 2]) : 0; count > 0; count--) {
      const loop = this.random.pick(known);
      if ([...loop.presets.keys()].some((register) => this.draft.pinned.has(this.draft.groupOf(register)))) continue;
      for (const [register, value] of loop.presets) {
        this.draft.preset(register, value);
        this.draft.pinned.add(this.draft.groupOf(register));
      }
      loops.push(loop);
    }
    return loops;
  }

  private writeLoop({ updates, branch }: Counter): void {
    const { pool, random } = this;
    const top = this.draft.newLabel();
    this.place(top);
    this.writeBundles(random.between(0, 8));
    for (const update of updates) this.lines.push([pool.textOf(update)]);
    this.lines.push([pool.textTo(branch, top)]);
    this.writeBundles(this.pool.slotsOf(branch) + random.below(4));
  }

  private writeBundles(count: number): void {
    for (let i = 0; i < count; i++) this.writeBundle(true);
  }

  private writeBundle(mayJump: boolean): void {
    const { pool, random } = this;
    for (const [label, wait] of this.pending) {
      if (wait > 0) this.pending.set(label, wait - 1);
      else this.place(label);
    }
    if (random.chance(0.1)) this.place(this.draft.newLabel());
    if (mayJump && !this.inSubroutine && this.calls.length > 0 && random.chance(0.15)) {
      this.lines.push([random.pick(this.calls)]);
      return;
    }
    const bundle: DecodedInstruction[] = [];
    let call: Tried | undefined;
    for (let tries = 0; tries < 8 && (bundle.length === 0 || random.chance(this.parallelShare)); tries++) {
      const opcode = this.pickOpcode(mayJump);
      const tried = this.find(opcode, this.recent, (candidate) => this.suits(candidate, bundle));
      if (!tried) {
        if (bundle.length === 0 && pool.labelsOf(opcode).length === 0) this.finale = pool.draw(opcode, random, []);
        continue;
      }
      bundle.push(tried.instruction);
      if (!call && this.isCall(tried)) call = tried;
      this.accept(tried, tried === call);
    }
    if (bundle.length > 0) this.lines.push(bundle.map((instruction) => pool.textOf(instruction)));
    this.pc += LINE_SPACING;
    if (call) this.writeSubroutine(call);
  }

  private pickOpcode(mayJump: boolean): number {
    const { pool, random } = this;
    if (mayJump && random.chance(this.jumpShare)) return random.pick(pool.jumps);
    const opcode = random.chance(0.25) ? random.pick(this.favourites) : pool.pickPlain(random);
    // These leave compiled code, which is what is under test.
    return pool.machine.instructions[opcode].special && random.chance(0.7) ? pool.pickPlain(random) : opcode;
  }

  /** Draws operands until the instruction is `wanted`. Its effects are then still to be kept or undone. */
  private find(opcode: number, favoured: readonly number[], wanted: (tried: Tried) => boolean): Tried | undefined {
    const { pool, cpu, random } = this;
    const mayGoBack = pool.labelsOf(opcode).length === 1 && !this.inSubroutine && this.placed.length > 0;
    for (let tries = 0; tries < TRIES; tries++) {
      const label = mayGoBack && random.chance(0.1) ? random.pick(this.placed) : this.draft.nextLabel;
      const instruction = pool.draw(opcode, random, tries < TRIES / 2 ? favoured : [], label);
      const tried = { instruction, effects: cpu.attempt(instruction, this.pc) };
      if (wanted(tried)) return tried;
      cpu.undo();
    }
    return undefined;
  }

  private suits({ instruction, effects }: Tried, bundle: readonly DecodedInstruction[]): boolean {
    const { pool, random } = this;
    const { stops, strayAddress, writes, jump, loop } = effects;
    if (bundle.length > 0 && !pool.canBundle([...bundle, instruction])) return false;
    if (random.chance(this.recklessness)) return true;
    if (stops || writes.some((register) => !this.draft.mayChange(register))) return false;
    // An access through a label reads or patches the program.
    if (strayAddress !== undefined && !(Math.abs(strayAddress - this.draft.nextLabel) < 0x400 && random.chance(0.2)))
      return false;
    if (loop) return loop.count <= MOST_HARDWARE_ROUNDS && loop.count > 0 && loop.end >= this.draft.nextLabel;
    const computed = this.mayJump(instruction) && pool.labelsOf(instruction.opcode).length === 0;
    if (!jump) return !computed || random.chance(0.3);
    if (computed) return !this.inSubroutine && (this.draft.held.has(jump.target) || this.pending.has(jump.target));
    return jump.target >= this.draft.nextLabel || random.chance(0.15);
  }

  private accept({ instruction, effects }: Tried, isCall: boolean): void {
    const { random } = this;
    const { jump, writes } = effects;
    if (this.skippingTo === undefined) this.cpu.keep();
    else this.cpu.undo();
    let distance = jump && random.chance(0.8) ? this.pool.slotsOf(instruction) : 0;
    for (const position of this.pool.labelsOf(instruction.opcode)) {
      if (instruction.operands[position] < this.draft.nextLabel) continue;
      const label = this.draft.newLabel();
      if (!isCall) this.pending.set(label, (distance += random.between(effects.loop ? 1 : 0, 4)));
    }
    if (jump && this.draft.held.delete(jump.target)) this.pending.set(jump.target, distance + random.below(4));
    if (jump && this.pending.has(jump.target)) this.skippingTo ??= jump.target;
    this.recent.unshift(...writes);
    this.recent.length = Math.min(this.recent.length, 3);
  }

  private isCall({ instruction, effects: { jump, writes, stores } }: Tried): boolean {
    if (this.inSubroutine || this.skippingTo !== undefined || jump?.target !== this.draft.nextLabel) return false;
    const links = jump.kind === 'call' || writes.length + stores.length > 0;
    return links && this.pool.labelsOf(instruction.opcode).length === 1 && this.random.chance(0.8);
  }

  private writeSubroutine({ instruction, effects }: Tried): void {
    const { pool, random, lines, pending } = this;
    const callPc = this.pc - LINE_SPACING;
    const links = effects.writes
      .map((register) => this.draft.groupOf(register))
      .filter((group) => !this.draft.pinned.has(group));
    for (const group of links) this.draft.pinned.add(group);
    [this.lines, this.pending, this.inSubroutine] = [this.subroutines, new Map<number, number>(), true];
    this.place(effects.jump!.target);
    this.writeBundles(random.below(5));
    for (const label of this.pending.keys()) this.place(label);
    for (const group of links) this.draft.pinned.delete(group);

    const returns = ({ effects: { jump, stops, strayAddress } }: Tried): boolean =>
      !stops && strayAddress === undefined && !!jump && jump.target > callPc && jump.target < callPc + LINE_SPACING;
    const computed = pool.jumps.filter((opcode) => pool.labelsOf(opcode).length === 0);
    let back: Tried | undefined;
    for (let tries = 0; !back && tries < 4 * computed.length; tries++) {
      back = this.find(computed[(tries + callPc / LINE_SPACING) % computed.length], effects.writes, returns);
    }
    if (back) {
      this.cpu.keep();
      this.lines.push([pool.textOf(back.instruction)]);
      for (let slot = this.pool.slotsOf(back.instruction); slot > 0; slot--) this.writeBundle(false);
      for (const label of this.pending.keys()) this.place(label);
      this.calls.push(pool.textOf(instruction));
    }
    [this.lines, this.pending, this.inSubroutine] = [lines, pending, false];
    // With no way back, the subroutine goes where the call is.
    if (!back) {
      const start = this.subroutines.findIndex(([text]) => text === `${labelName(effects.jump!.target)}:`);
      lines.push(...this.subroutines.splice(start));
    }
  }

  private mayJump({ opcode }: DecodedInstruction): boolean {
    return this.pool.machine.instructions[opcode].delaySlots !== undefined;
  }

  private place(label: number): void {
    this.lines.push([`${labelName(label)}:`]);
    this.pending.delete(label);
    this.draft.held.delete(label);
    if (!this.inSubroutine) this.placed.push(label);
    if (this.skippingTo === label) this.skippingTo = undefined;
  }
}
