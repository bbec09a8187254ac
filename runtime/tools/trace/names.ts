import { formatInstruction } from '../../toolchain/assembly/format.js';
import { Language } from '../../toolchain/assembly/language.js';
import type { Machine } from '../../contract/machine.js';
import type { MemorySpec, RegisterSpec } from '../../contract/spec.js';
import type { ProgramImage } from '../../contract/image.js';
import type { RegisterValue } from '../../state/registers.js';
import type { Execution } from '../../engines/core/execution.js';
import type { AccessPicture, InstructionPicture } from '../../engines/core/picture.js';

const MOST_REMEMBERED = 1 << 16;

export function hex(value: number | bigint, bits = 0): string {
  return `0x${value.toString(16).padStart(Math.ceil(bits / 4), '0')}`;
}

export function addressBits({ size = 2 ** 32 }: MemorySpec): number {
  return Math.log2(size);
}

/** How traces and the debugger write the things of one program. */
export class Names {
  private readonly registers = new Map<string, { spec: RegisterSpec; shown: string }>();
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly machine: Machine,
    private readonly image: ProgramImage,
  ) {
    const language = Language.of(machine);
    const spelt = new Map<number, string>();
    machine.assembly.kinds.forEach((kind, index) => {
      if (kind.form !== 'register') return;
      kind.registers.forEach((register, i) => {
        if (!spelt.has(register)) spelt.set(register, language.spellingsOf(index)[i][0]);
      });
    });
    machine.spec.registers.forEach((spec, register) => {
      const alias = spec.aliases.find((name) => name === spelt.get(register)?.replace(/^\W+/, ''));
      this.registers.set(spec.name, { spec, shown: alias ?? spec.name });
    });
  }

  /** The name that the disassembler uses. */
  register(name: string): string {
    return this.registers.get(name)?.shown ?? name;
  }

  isHidden(register: string): boolean {
    return this.registers.get(register)?.spec.hidden ?? false;
  }

  /** An address, as wide as its memory needs. */
  address(address: number, memory = this.machine.spec.memories[this.machine.spec.codeMemory]): string {
    return hex(address, addressBits(memory));
  }

  /** Later instructions of a bundle start with `||`. */
  instruction({ instruction, slot }: Pick<InstructionPicture, 'instruction' | 'slot'>): string {
    if (!instruction) return '(no instruction)';
    const key = `${instruction.opcode} ${instruction.operands.join()}`;
    let text = this.texts.get(key);
    if (text === undefined) {
      if (this.texts.size >= MOST_REMEMBERED) this.texts.clear();
      text = formatInstruction(this.machine, instruction, this.image.symbols).replace(/\p{Cc}/gu, '?');
      this.texts.set(key, text);
    }
    return slot > 0 ? `|| ${text}` : text;
  }

  /** The address and text of an executed instruction. */
  executed({ bundle, slot }: Pick<Execution, 'bundle' | 'slot'>): string {
    return `${this.address(bundle.address)}  ${this.instruction({ instruction: bundle.instructions.at(slot), slot })}`;
  }

  /** Such as `t0=0x00000007`, `load mem[0x00001000]` and `mem[0x00001000]=0x07`. */
  effects({ accesses, writes }: Pick<InstructionPicture, 'accesses' | 'writes'>): string[] {
    return [
      ...accesses.map((access) => this.access(access)),
      ...writes
        .filter(({ register }) => !this.isHidden(register))
        .map(
          ({ register, value }) => `${this.register(register)}=${hex(value, this.registers.get(register)?.spec.bits)}`,
        ),
    ];
  }

  /** Why it does not move on in this cycle, unless it is only blocked by the one ahead. */
  delay({ status, stage, cause, waitsFor }: InstructionPicture): string | undefined {
    const { stages } = this.machine.spec.pipeline;
    if (status === 'holds')
      return cause ? `holds ${stages[stage]} (${cause})` : `stays in ${stages[stage]} with its pair`;
    if (status !== 'waits') return undefined;
    if (waitsFor.length === 0) return cause && cause !== 'data' ? `waits (${cause})` : 'waits for earlier instructions';
    return waitsFor
      .map(({ register, pc }) => `waits for ${this.register(register)} from ${this.address(pc)}`)
      .join('; ');
  }

  /** What the predictor guessed for it, and how that turned out if it is known. */
  guess({ target, wrong }: NonNullable<InstructionPicture['prediction']>): string {
    return `${wrong ? 'mispredicted' : 'predicted'} ${target === undefined ? 'not taken' : `taken to ${this.address(target)}`}`;
  }

  /** How it issues in this cycle or why it does not, the guess for it, and where its operands are forwarded from. */
  hazards(picture: InstructionPicture): string[] {
    const { paired, prediction, wrongPath } = picture;
    const { stages } = this.machine.spec.pipeline;
    return [
      ...(this.delay(picture)?.split('; ') ?? []),
      ...(paired === undefined ? [] : [paired ? 'paired' : 'cannot pair']),
      ...(prediction ? [this.guess(prediction)] : []),
      ...(wrongPath ? ['wrong path'] : []),
      ...picture.forwarded.map(
        (from) => `${this.register(from.register)} forwarded from ${this.address(from.pc)} in ${stages[from.stage!]}`,
      ),
    ];
  }

  temporaries({ temporaries }: InstructionPicture): string[] {
    return Object.entries(temporaries).map(([name, value]) => `${name}=${formatTemporary(value)}`);
  }

  private access({ memory, address, bytes, stored }: AccessPicture): string {
    const spec = this.machine.spec.memories.find(({ name }) => name === memory);
    const place = `${memory}[${this.address(address, spec)}]`;
    return stored === undefined ? `load ${place}` : `${place}=${hex(stored, 8 * bytes)}`;
  }
}

function formatTemporary(value: RegisterValue): string {
  if (typeof value === 'object') return `0x${[...value.toReversed()].map((byte) => hex(byte, 8).slice(2)).join('')}`;
  const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
  return isWhole && value > 0xfff ? hex(value) : String(value);
}
