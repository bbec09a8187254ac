import { FIRST_LABEL, LABEL_SPACING, labelName, type InstructionPool } from './instruction-pool.js';
import type { Random } from './random.js';
import { END_LABEL, type Trial } from './trial.js';
import type { UntimedCpu } from './untimed-cpu.js';

export type Program = Pick<Trial, 'lines' | 'registers' | 'optimiseAfter'>;

/** The labels and starting values of a program that is being written, and what its registers are kept for. */
export class Draft {
  /** Groups of registers that random instructions must not write. */
  readonly pinned = new Set<number>();
  /** Labels that a register starts with, and that are not placed yet. */
  readonly held = new Set<number>();
  nextLabel = FIRST_LABEL;
  /** Groups of registers that must go on pointing at data. */
  private readonly pointers = new Set<number>();
  private readonly presets: [string, string][] = [];

  constructor(
    readonly pool: InstructionPool,
    readonly cpu: UntimedCpu,
    readonly random: Random,
  ) {}

  /** Registers that overlap are in one group. */
  groupOf(register: number): number {
    return this.cpu.registers.layout.groupOf[register];
  }

  newLabel(): number {
    return (this.nextLabel += LABEL_SPACING) - LABEL_SPACING;
  }

  preset(register: number, value: bigint, text = `0x${value.toString(16)}`): void {
    this.cpu.preset(register, value);
    this.presets.push([this.pool.machine.spec.registers[register].name, text]);
  }

  /** Each register that is not pinned starts as a pointer to data or code, as an awkward value, or as after a reset. */
  presetOthers(): void {
    const { random, pool } = this;
    const { registers } = pool.machine.spec;
    const taken = new Uint8Array(this.cpu.registers.bytes.length);
    const first = random.below(registers.length);
    for (let i = 0; i < registers.length; i++) {
      const register = (first + i) % registers.length;
      const { offset, bytes, bits, type, constant, hidden } = registers[register];
      const group = this.groupOf(register);
      if (constant || hidden || this.pinned.has(group) || taken.subarray(offset, offset + bytes).includes(1)) continue;
      // With a trap handler anywhere but in the program, a fault would lead to faults for ever.
      const isVector = pool.trapVectors.includes(register);
      if (isVector) this.pinned.add(group);
      const roll = random.below(isVector ? 4 : 20);
      if (roll < 2) continue;
      taken.fill(1, offset, offset + bytes);
      const pointer = pool.scratch.pointer(random);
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

  /** Whether the instruction that was just tried may write a register as it did. */
  mayChange(register: number): boolean {
    const group = this.groupOf(register);
    if (this.pinned.has(group)) return false;
    return !this.pointers.has(group) || this.pool.scratch.holds(this.cpu.numberIn(register), 1);
  }

  finish(main: readonly string[][], subroutines: readonly string[][]): Program {
    const { pool, random } = this;
    // The writers fill delay slots themselves.
    const modes = pool.machine.assembly.modes.flatMap(({ fillSlots, off }) => (fillSlots && off[0] ? [[off[0]]] : []));
    // An instruction after the last label keeps the assembler from padding the bundle before it over that label.
    const after = [pool.textOf(pool.draw(pool.plainest, random, []))];
    return { lines: [...modes, ...main, [`${END_LABEL}:`], after, ...subroutines], registers: this.presets };
  }
}
