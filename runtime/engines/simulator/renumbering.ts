import { InputError } from '../../base/diagnostic.js';
import type { DecodedInstruction, Machine } from '../../contract/machine.js';
import { RegisterLayout } from '../../state/registers.js';

/** Where the numbered parts of one machine lie in a later version of it. Parts are matched by name. */
export class Renumbering {
  readonly oldLayout: RegisterLayout;
  readonly newLayout: RegisterLayout;
  /** New numbers by old. */
  readonly registers: readonly number[];
  readonly memories: readonly number[];
  private readonly causes: readonly number[];
  private readonly opcodes: readonly number[];

  /** Throws an `InputError` if `to` has no place for some of the state of `from`. */
  constructor(
    readonly from: Machine,
    readonly to: Machine,
  ) {
    this.oldLayout = RegisterLayout.of(from.spec);
    this.newLayout = RegisterLayout.of(to.spec);
    const matchAll = (keysOf: (machine: Machine) => readonly string[]): number[] => {
      const numbers = matchKeys(keysOf(from), keysOf(to));
      return numbers.includes(-1) ? this.refuse(keysOf(from)[numbers.indexOf(-1)]) : numbers;
    };
    matchAll(({ spec: { pipeline } }) => [`the ${pipeline.kind} pipeline ${pipeline.stages.join(' ')}`]);
    this.registers = matchAll(({ spec }) =>
      RegisterLayout.of(spec).specs.map(({ name, bytes }) => `the ${bytes}-byte register \`${name}\``),
    );
    this.memories = matchAll(({ spec }) => spec.memories.map(({ name }) => `the memory \`${name}\``));
    this.causes = matchAll(({ spec }) => spec.stallCauses.map((name) => `the stall cause \`${name}\``));
    const formsOf = ({ instructions }: Machine): string[] =>
      instructions.map(({ mnemonic, operandNames }) => `${mnemonic} ${operandNames.length}`);
    this.opcodes = matchKeys(formsOf(from), formsOf(to));
  }

  /** The causes that every machine has follow its own. */
  cause(old: number): number {
    return this.causes[old] ?? old - this.causes.length + this.to.spec.stallCauses.length;
  }

  instruction({ opcode, operands }: DecodedInstruction): DecodedInstruction {
    if (this.opcodes[opcode] < 0) this.refuse(`the instruction \`${this.from.instructions[opcode].mnemonic}\``);
    const { instructions, kinds } = this.from.assembly;
    const isRegister = (operand: number): boolean => kinds[instructions[opcode].kinds[operand]].form === 'register';
    return {
      opcode: this.opcodes[opcode],
      operands: operands.map((value, operand) => (isRegister(operand) ? this.registers[value] : value)),
    };
  }

  /** Moves the scoreboard's times, which go by cell. A new view may have cut an old cell in pieces. */
  cellTimes(old: readonly number[]): number[] {
    const times = new Array<number>(this.newLayout.cellCount).fill(0);
    // The smallest register that covers a cell knows its time best, so it comes last.
    const { specs, cellsOf } = this.oldLayout;
    for (const register of [...specs.keys()].sort((a, b) => specs[b].bytes - specs[a].bytes)) {
      const oldTimes = cellsOf[register].map((cell) => old[cell] ?? 0);
      const cells = this.newLayout.cellsOf[this.registers[register]];
      cells.forEach(
        (cell, i) => (times[cell] = cells.length === oldTimes.length ? oldTimes[i] : Math.max(0, ...oldTimes)),
      );
    }
    return times;
  }

  private refuse(part: string): never {
    throw InputError.of(`the snapshot is of an earlier ${this.from.spec.name}, and this one lacks ${part}`);
  }
}

/** The place of each old key among the new, or -1. Keys that repeat are matched in order. */
export function matchKeys(oldKeys: readonly string[], newKeys: readonly string[]): number[] {
  const places = new Map<string, number[]>();
  newKeys.forEach((key, place) => places.set(key, [...(places.get(key) ?? []), place]));
  return oldKeys.map((key) => places.get(key)?.shift() ?? -1);
}
