import type { DecodedInstruction } from '../../contract/machine.js';
import { FIRST_LABEL, FIRST_LINE, LABEL_SPACING, LINE_SPACING, labelName, type Catalogue } from './catalogue.js';
import type { CountedLoop } from './counted-loops.js';
import type { Effects, Probe } from './probe.js';
import type { Random } from './random.js';
import { END_LABEL, type Trial } from './trial.js';

/** How many sets of operands an instruction gets to find one that lets the program go on. */
const TRIES = 10;
const MOST_HARDWARE_ROUNDS = 12;

interface Tried {
  readonly instruction: DecodedInstruction;
  readonly effects: Effects;
}

/** Writes one random program, trying each instruction on the probe first so that most programs run to their end. */
export class ProgramWriter {
  private lines: string[][] = [];
  private readonly subroutines: string[][] = [];
  private readonly calls: string[] = [];
  private readonly presets: [string, string][] = [];
  /** Groups of registers that must keep their values, and those that must go on pointing at data. */
  private readonly pinned = new Set<number>();
  private readonly pointers = new Set<number>();
  /** Labels that are in use but not placed, with the bundles to go before they are. */
  private pending = new Map<number, number>();
  private readonly placed: number[] = [];
  /** Labels that only registers hold so far. */
  private readonly held = new Set<number>();
  private readonly recent: number[] = [];
  private nextLabel = FIRST_LABEL;
  private pc = FIRST_LINE;
  /** The label that a taken jump is on its way to. What it skips does not change the probe. */
  private skippingTo: number | undefined;
  /** An instruction that would end the run can still go last. */
  private finale: DecodedInstruction | undefined;
  private inSubroutine = false;
  private readonly favourites: readonly number[];
  private readonly jumpShare: number;
  private readonly parallelShare: number;
  private readonly recklessness: number;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly probe: Probe,
    private readonly random: Random,
  ) {
    // Programs differ in character, since some faults show only where one kind of thing is dense.
    this.favourites = Array.from({ length: random.between(1, 6) }, () => catalogue.pickPlain(random));
    this.jumpShare = catalogue.jumps.length > 0 ? random.pick([0.03, 0.1, 0.1, 0.25]) : 0;
    this.parallelShare = catalogue.machine.assembly.bundles ? random.pick([0.1, 0.4, 0.7]) : 0;
    this.recklessness = random.pick([0, 0, 0, 0.03]);
  }

  write(countedLoops: readonly CountedLoop[]): Pick<Trial, 'lines' | 'registers'> {
    const { random } = this;
    for (const { fillSlots, off } of this.catalogue.machine.assembly.modes) {
      if (fillSlots && off.length > 0) this.lines.push([off[0]]);
    }
    const loops = this.chooseLoops(countedLoops);
    this.presetRegisters();
    this.writeBundles(random.between(loops.length > 0 ? 0 : 4, loops.length > 0 ? 5 : 20));
    for (const loop of loops) this.writeLoop(loop);
    for (const label of this.pending.keys()) this.place(label);
    this.writeBundle(false);
    if (this.finale && random.chance(0.3)) this.lines.push([this.catalogue.textOf(this.finale)]);
    // A trap handler is among these, and must not lead back to the fault.
    for (const label of [...this.pending.keys(), ...this.held]) this.place(label);
    // An instruction after the last label keeps the assembler from padding the bundle before it over that label.
    const after = [this.catalogue.textOf(this.catalogue.draw(this.catalogue.plainest, random, []))];
    this.lines.push([`${END_LABEL}:`], after, ...this.subroutines);
    return { lines: this.lines, registers: this.presets };
  }

  private groupOf(register: number): number {
    return this.probe.registers.layout.groupOf[register];
  }

  private chooseLoops(known: readonly CountedLoop[]): CountedLoop[] {
    const loops: CountedLoop[] = [];
    for (let count = known.length > 0 ? this.random.pick([0, 1, 1, 2]) : 0; count > 0; count--) {
      const loop = this.random.pick(known);
      if ([...loop.presets.keys()].some((register) => this.pinned.has(this.groupOf(register)))) continue;
      for (const [register, value] of loop.presets) {
        this.preset(register, value);
        this.pinned.add(this.groupOf(register));
      }
      loops.push(loop);
    }
    return loops;
  }

  /** Each register starts as a pointer to data or code, as an awkward value, or as after a reset. */
  private presetRegisters(): void {
    const { random, catalogue } = this;
    const { registers } = catalogue.machine.spec;
    const taken = new Uint8Array(this.probe.registers.bytes.length);
    const first = random.below(registers.length);
    for (let i = 0; i < registers.length; i++) {
      const register = (first + i) % registers.length;
      const { offset, bytes, bits, type, constant, hidden } = registers[register];
      const group = this.groupOf(register);
      if (constant || hidden || this.pinned.has(group) || taken.subarray(offset, offset + bytes).includes(1)) continue;
      // With a trap handler anywhere but in the program, a fault would lead to faults for ever.
      const isVector = catalogue.trapVectors.includes(register);
      if (isVector) this.pinned.add(group);
      const roll = random.below(isVector ? 4 : 20);
      if (roll < 2) continue;
      taken.fill(1, offset, offset + bytes);
      const pointer = catalogue.scratch.pointer(random);
      if (roll < 4 && type !== 'vector' && bits >= 16) {
        const label = this.newLabel();
        this.held.add(label);
        this.preset(register, BigInt(label), labelName(label));
        if (random.chance(0.5)) this.pinned.add(group);
      } else if (roll < 11 && type !== 'vector' && pointer < 2 ** bits) {
        this.preset(register, BigInt(pointer));
        if (random.chance(0.5)) this.pointers.add(group);
      } else this.preset(register, random.pattern(bits));
    }
  }

  private preset(register: number, value: bigint, text = `0x${value.toString(16)}`): void {
    this.probe.preset(register, value);
    this.presets.push([this.catalogue.machine.spec.registers[register].name, text]);
  }

  private writeLoop({ steps, branch }: CountedLoop): void {
    const { catalogue, random } = this;
    const top = this.newLabel();
    this.place(top);
    this.writeBundles(random.between(0, 8));
    for (const step of steps) this.lines.push([catalogue.textOf(step)]);
    const operands = branch.operands.with(catalogue.labelsOf(branch.opcode)[0], top);
    this.lines.push([catalogue.textOf({ opcode: branch.opcode, operands })]);
    this.writeBundles(this.slotsOf(branch) + random.below(4));
  }

  private writeBundles(count: number): void {
    for (let i = 0; i < count; i++) this.writeBundle(true);
  }

  private writeBundle(mayJump: boolean): void {
    const { catalogue, random } = this;
    for (const [label, wait] of this.pending) {
      if (wait > 0) this.pending.set(label, wait - 1);
      else this.place(label);
    }
    if (random.chance(0.1)) this.place(this.newLabel());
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
        if (bundle.length === 0 && catalogue.labelsOf(opcode).length === 0)
          this.finale = catalogue.draw(opcode, random, []);
        continue;
      }
      bundle.push(tried.instruction);
      if (!call && this.isCall(tried)) call = tried;
      this.accept(tried, tried === call);
    }
    if (bundle.length > 0) this.lines.push(bundle.map((instruction) => catalogue.textOf(instruction)));
    this.pc += LINE_SPACING;
    if (call) this.writeSubroutine(call);
  }

  private pickOpcode(mayJump: boolean): number {
    const { catalogue, random } = this;
    if (mayJump && random.chance(this.jumpShare)) return random.pick(catalogue.jumps);
    const opcode = random.chance(0.25) ? random.pick(this.favourites) : catalogue.pickPlain(random);
    // These leave compiled code, which is what is under test.
    return catalogue.machine.instructions[opcode].special && random.chance(0.7) ? catalogue.pickPlain(random) : opcode;
  }

  /** The probe is left with the effects of what is found. */
  private find(opcode: number, favoured: readonly number[], wanted: (tried: Tried) => boolean): Tried | undefined {
    const { catalogue, probe, random } = this;
    const mayGoBack = catalogue.labelsOf(opcode).length === 1 && !this.inSubroutine && this.placed.length > 0;
    for (let tries = 0; tries < TRIES; tries++) {
      const label = mayGoBack && random.chance(0.1) ? random.pick(this.placed) : this.nextLabel;
      const instruction = catalogue.draw(opcode, random, tries < TRIES / 2 ? favoured : [], label);
      const tried = { instruction, effects: probe.attempt(instruction, this.pc) };
      if (wanted(tried)) return tried;
      probe.undo();
    }
    return undefined;
  }

  private suits({ instruction, effects }: Tried, bundle: readonly DecodedInstruction[]): boolean {
    const { catalogue, random } = this;
    const { stops, strayAddress, writes, jump, loop } = effects;
    if (bundle.length > 0 && !catalogue.canBundle([...bundle, instruction])) return false;
    if (random.chance(this.recklessness)) return true;
    if (stops || writes.some((register) => !this.mayChange(register))) return false;
    // An access through a label reads or patches the program.
    if (strayAddress !== undefined && !(Math.abs(strayAddress - this.nextLabel) < 0x400 && random.chance(0.2)))
      return false;
    if (loop) return loop.count <= MOST_HARDWARE_ROUNDS && loop.count > 0 && loop.end >= this.nextLabel;
    const computed = this.mayJump(instruction) && catalogue.labelsOf(instruction.opcode).length === 0;
    if (!jump) return !computed || random.chance(0.3);
    if (computed) return !this.inSubroutine && (this.held.has(jump.target) || this.pending.has(jump.target));
    return jump.target >= this.nextLabel || random.chance(0.15);
  }

  private mayChange(register: number): boolean {
    const group = this.groupOf(register);
    if (!this.pointers.has(group)) return !this.pinned.has(group);
    const { registers } = this.probe;
    return (
      !this.pinned.has(group) &&
      this.catalogue.scratch.holds(Number(registers.toBits(register, registers.get(register))), 1)
    );
  }

  private accept({ instruction, effects }: Tried, isCall: boolean): void {
    const { random } = this;
    const { jump, writes } = effects;
    if (this.skippingTo === undefined) this.probe.keep();
    else this.probe.undo();
    let distance = jump && random.chance(0.8) ? this.slotsOf(instruction) : 0;
    for (const position of this.catalogue.labelsOf(instruction.opcode)) {
      if (instruction.operands[position] < this.nextLabel) continue;
      const label = this.newLabel();
      if (!isCall) this.pending.set(label, (distance += random.between(effects.loop ? 1 : 0, 4)));
    }
    if (jump && this.held.delete(jump.target)) this.pending.set(jump.target, distance + random.below(4));
    if (jump && this.pending.has(jump.target)) this.skippingTo ??= jump.target;
    this.recent.unshift(...writes);
    this.recent.length = Math.min(this.recent.length, 3);
  }

  private isCall({ instruction, effects: { jump, writes, stores } }: Tried): boolean {
    if (this.inSubroutine || this.skippingTo !== undefined || jump?.target !== this.nextLabel) return false;
    const links = jump.kind === 'call' || writes.length + stores.length > 0;
    return links && this.catalogue.labelsOf(instruction.opcode).length === 1 && this.random.chance(0.8);
  }

  private writeSubroutine({ instruction, effects }: Tried): void {
    const { catalogue, random, lines, pending } = this;
    const callPc = this.pc - LINE_SPACING;
    const links = effects.writes.map((register) => this.groupOf(register)).filter((group) => !this.pinned.has(group));
    for (const group of links) this.pinned.add(group);
    [this.lines, this.pending, this.inSubroutine] = [this.subroutines, new Map<number, number>(), true];
    this.place(effects.jump!.target);
    this.writeBundles(random.below(5));
    for (const label of this.pending.keys()) this.place(label);
    for (const group of links) this.pinned.delete(group);

    const returns = ({ effects: { jump, stops, strayAddress } }: Tried): boolean =>
      !stops && strayAddress === undefined && !!jump && jump.target > callPc && jump.target < callPc + LINE_SPACING;
    const computed = catalogue.jumps.filter((opcode) => catalogue.labelsOf(opcode).length === 0);
    let back: Tried | undefined;
    for (let tries = 0; !back && tries < 4 * computed.length; tries++) {
      back = this.find(computed[(tries + callPc / LINE_SPACING) % computed.length], effects.writes, returns);
    }
    if (back) {
      this.probe.keep();
      this.lines.push([catalogue.textOf(back.instruction)]);
      for (let slot = this.slotsOf(back.instruction); slot > 0; slot--) this.writeBundle(false);
      for (const label of this.pending.keys()) this.place(label);
      this.calls.push(catalogue.textOf(instruction));
    }
    [this.lines, this.pending, this.inSubroutine] = [lines, pending, false];
    // With no way back, the subroutine goes where the call is.
    if (!back) {
      const start = this.subroutines.findIndex(([text]) => text === `${labelName(effects.jump!.target)}:`);
      lines.push(...this.subroutines.splice(start));
    }
  }

  private mayJump({ opcode }: DecodedInstruction): boolean {
    return this.catalogue.machine.instructions[opcode].delaySlots !== undefined;
  }

  private slotsOf({ opcode }: DecodedInstruction): number {
    return this.catalogue.machine.instructions[opcode].delaySlots ?? 0;
  }

  private newLabel(): number {
    return (this.nextLabel += LABEL_SPACING) - LABEL_SPACING;
  }

  private place(label: number): void {
    this.lines.push([`${labelName(label)}:`]);
    this.pending.delete(label);
    this.held.delete(label);
    if (!this.inSubroutine) this.placed.push(label);
    if (this.skippingTo === label) this.skippingTo = undefined;
  }
}
