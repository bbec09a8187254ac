import { findClash } from '../../toolchain/assembly/bundle-rules.js';
import { allows } from '../../toolchain/assembly/fit.js';
import { formatHex, formatInstruction } from '../../toolchain/assembly/format.js';
import type { InstructionPiece } from '../../toolchain/assembly/select.js';
import type { ChoiceKindSpec, NumberKindSpec } from '../../contract/assembly-spec.js';
import type { DecodedInstruction, Machine } from '../../contract/machine.js';
import { UntimedCpu } from './untimed-cpu.js';
import { Random } from './random.js';
import { Scratch } from './scratch.js';

// Until a program is assembled, its labels and lines have made-up addresses, which fit in 16 bits.
export const FIRST_LABEL = 0x4000;
export const LABEL_SPACING = 0x10;
export const FIRST_LINE = 0x8000;
export const LINE_SPACING = 0x40;

export function labelName(address: number): string {
  return `label${(address - FIRST_LABEL) / LABEL_SPACING}`;
}

/** What can be learnt about a machine's instructions from its tables, and random ones drawn from them. */
export class InstructionPool {
  readonly scratch: Scratch;
  /** Opcodes: all that can be written, and of them those that never jump and those that may. */
  readonly all: readonly number[];
  readonly plain: readonly number[];
  readonly jumps: readonly number[];
  /** The first opcode that needs no label and never jumps, for where any instruction will do. */
  readonly plainest: number;
  /** Registers that say where a fault goes. */
  readonly trapVectors: readonly number[];
  private readonly plainByMnemonic: readonly (readonly number[])[];
  private readonly labelOperands: (readonly number[])[] = [];
  private readonly cpu: UntimedCpu;

  constructor(readonly machine: Machine) {
    const { instructions, assembly } = machine;
    this.scratch = new Scratch(machine.spec);
    this.cpu = new UntimedCpu(machine, this.scratch);
    this.all = [...instructions.keys()].filter((opcode) => !assembly.instructions[opcode].decodeOnly);
    this.plain = this.all.filter((opcode) => instructions[opcode].delaySlots === undefined);
    this.jumps = this.all.filter((opcode) => instructions[opcode].delaySlots !== undefined);
    const families = new Map<string, number[]>();
    for (const opcode of this.plain) {
      const { mnemonic } = instructions[opcode];
      if (families.has(mnemonic)) families.get(mnemonic)!.push(opcode);
      else families.set(mnemonic, [opcode]);
    }
    this.plainByMnemonic = [...families.values()];
    this.plainest = this.plain.find((opcode) => this.labelsOf(opcode).length === 0) ?? this.all[0];
    this.cpu.reset();
    this.trapVectors = this.cpu.attemptTrap(FIRST_LINE).reads.filter((register) => {
      this.cpu.reset();
      this.cpu.preset(register, BigInt(FIRST_LABEL));
      return this.cpu.attemptTrap(FIRST_LINE).jump?.target === FIRST_LABEL;
    });
  }

  /** Half the time every mnemonic is as likely, so that those with many forms do not crowd out the rest. */
  pickPlain(random: Random): number {
    if (this.plain.length === 0) return random.pick(this.all);
    return random.pick(random.chance(0.5) ? this.plain : random.pick(this.plainByMnemonic));
  }

  /** The positions of the operands that are addresses of code. */
  labelsOf(opcode: number): readonly number[] {
    return (this.labelOperands[opcode] ??= this.findLabels(opcode));
  }

  /** Random operands, which lean to the `favoured` registers. Its labels are `firstLabel` and those that follow. */
  draw(opcode: number, random: Random, favoured: readonly number[], firstLabel = FIRST_LABEL): DecodedInstruction {
    const operands = this.drawOperands(opcode, random, favoured);
    this.labelsOf(opcode).forEach((position, order) => (operands[position] = firstLabel + order * LABEL_SPACING));
    return { opcode, operands };
  }

  textOf(instruction: DecodedInstruction): string {
    let text = formatInstruction(this.machine, instruction);
    for (const position of this.labelsOf(instruction.opcode)) {
      const address = instruction.operands[position];
      const hex = formatHex(this.machine, address);
      text = text.replace(text.includes(hex) ? hex : String(address), labelName(address));
    }
    return text;
  }

  /** The text of an instruction that has one label, with that label replaced. */
  textTo({ opcode, operands }: DecodedInstruction, label: number): string {
    return this.textOf({ opcode, operands: operands.with(this.labelsOf(opcode)[0], label) });
  }

  /** With the first choice for each operand of its prefix, which usually means that it has no predicate. */
  withoutPrefix({ opcode, operands }: DecodedInstruction): DecodedInstruction {
    const { instructions, kinds } = this.machine.assembly;
    const form = instructions[opcode];
    const plain = operands.map((operand, position) => {
      const kind = kinds[form.kinds[position]];
      return kind.form === 'choice' && form.prefix?.includes(position) ? kind.choices[0].value : operand;
    });
    return { opcode, operands: plain };
  }

  slotsOf({ opcode }: DecodedInstruction): number {
    return this.machine.instructions[opcode].delaySlots ?? 0;
  }

  canBundle(instructions: readonly DecodedInstruction[]): boolean {
    const pieces = instructions.map((instruction) => this.pieceOf(instruction));
    return findClash(this.machine, pieces) === undefined;
  }

  private pieceOf({ opcode, operands }: DecodedInstruction): InstructionPiece {
    const { instructions, kinds } = this.machine.assembly;
    const form = instructions[opcode];
    const choiceAt = (position: number): ChoiceKindSpec['choices'][number] | undefined => {
      const kind = kinds[form.kinds[position]];
      return kind.form === 'choice' ? kind.choices.find(({ value }) => value === operands[position]) : undefined;
    };
    const units = [...(form.units ?? []), ...operands.flatMap((_, position) => choiceAt(position)?.units ?? [])];
    const prefix = form.prefix?.map((part) =>
      typeof part === 'string' ? part : (choiceAt(part)?.text ?? operands[part]),
    );
    return { opcode, operands, fields: operands, size: form.size, joined: true, units, prefix: prefix?.join('') ?? '' };
  }

  private drawOperands(opcode: number, random: Random, favoured: readonly number[]): number[] {
    const { instructions, kinds } = this.machine.assembly;
    return instructions[opcode].kinds.map((index) => {
      const kind = kinds[index];
      // The first choice is usually the plain one, such as having no predicate.
      if (kind.form === 'choice') return (random.chance(0.4) ? kind.choices[0] : random.pick(kind.choices)).value;
      if (kind.form !== 'register') return this.drawNumber(kind as NumberKindSpec, random);
      if (favoured.length > 0 && random.chance(0.6)) {
        const { groupOf } = this.cpu.registers.layout;
        const wanted = random.pick(favoured);
        const views = kind.registers.filter((register) => groupOf[register] === groupOf[wanted]);
        if (views.length > 0) return random.pick(views);
      }
      return random.pick(kind.registers);
    });
  }

  private drawNumber(kind: NumberKindSpec, random: Random): number {
    const { min, max, align, bits, named } = kind;
    if (named?.length && random.chance(0.9)) {
      // The first names tend to be the ones that matter, and the rest long numbered series.
      return named[Math.floor(named.length * (random.below(1000) / 1000) ** 3)].value;
    }
    for (let tries = 0; tries < 16; tries++) {
      const roll = random.below(20);
      let value: number;
      if (roll < 2) value = 0;
      else if (roll < 8) value = align * random.between(-4, 8);
      else if (roll < 10) value = 4 * random.between(-8, 16);
      else if (roll < 13) value = random.pick([min, max]);
      else if (roll < 15) value = 2 ** random.below(bits) - random.below(2);
      else if (roll < 16) value = this.scratch.pointer(random);
      else value = random.between(min, max);
      value = Math.floor(value / align) * align;
      if (allows(kind, value)) return value;
    }
    return Math.floor(max / align) * align;
  }

  /** A number is a label if it is relative, or if it is where the instruction goes whenever it jumps or opens a loop. */
  private findLabels(opcode: number): number[] {
    const { assembly, instructions, spec } = this.machine;
    const numbers = assembly.instructions[opcode].kinds.flatMap((index, position) => {
      const kind = assembly.kinds[index];
      return kind.form === 'number' && !kind.constant ? [{ position, relative: kind.relative !== undefined }] : [];
    });
    const mayTransfer = instructions[opcode].delaySlots !== undefined || spec.loopDepth > 0;
    const addressAt = (position: number): number => FIRST_LABEL + position * LABEL_SPACING;
    const random = new Random(opcode);
    const transfers: (number | undefined)[][] = [];
    for (let tries = 0; mayTransfer && numbers.some(({ relative }) => !relative) && tries < 32; tries++) {
      const operands = this.drawOperands(opcode, random, []);
      for (const { position } of numbers) operands[position] = addressAt(position);
      this.cpu.reset(tries);
      for (const { operand, register = operands[operand!] } of instructions[opcode].reads) {
        if (!spec.registers[register].constant) this.cpu.preset(register, BigInt(random.pick([0, 1, 4, -4])));
      }
      const { jump, loop } = this.cpu.attempt({ opcode, operands }, FIRST_LINE);
      if (jump ?? loop) transfers.push([jump?.target, loop?.start, loop?.end]);
    }
    // A loop's operand may name its last bundle, and not the one after.
    const isAt = (position: number, address = -1): boolean =>
      address >= addressAt(position) && address <= addressAt(position) + assembly.instructions[opcode].size;
    const isTarget = (position: number): boolean =>
      transfers.length > 0 && transfers.every((addresses) => addresses.some((address) => isAt(position, address)));
    return numbers.filter(({ position, relative }) => relative || isTarget(position)).map(({ position }) => position);
  }
}
