import type { Machine } from '../../../contract/machine.js';
import { fromLittleEndian } from '../../../base/bytes.js';
import type { GuestMemory } from '../../../state/memory.js';
import { PROGRAM_COUNTER, type GdbRegister, type GdbSpec } from '../../../contract/gdb-spec.js';
import type { Debuggee } from './debuggee.js';

const ADDRESS_BITS = 32;
const SPACE = 2 ** ADDRESS_BITS;

/** For a description with no `<gdb>`: every register that the report has, and then the program counter. */
function genericSpec({ spec }: Machine): GdbSpec {
  const registers = spec.registers
    .filter(({ hidden }) => !hidden)
    .map(({ name, bytes }): GdbRegister => ({ name, bits: 8 * bytes, parts: [[name, 0]] }));
  const pc: GdbRegister = { name: 'pc', bits: ADDRESS_BITS, type: 'code_ptr', parts: [[PROGRAM_COUNTER, 0]] };
  return { features: [{ name: `cyclesmith.${spec.name}`, registers: [...registers, pc] }] };
}

/** Keeps the description in ASCII. */
function escapeXml(text: string): string {
  return text.replace(/[<>&"]|[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
}

/** A simulator's registers and memories, as GDB numbers and lays them out. */
export class GdbTarget {
  readonly spec: GdbSpec;
  readonly registers: readonly GdbRegister[];
  /** Each has 2³² addresses, the data memory first. */
  private readonly memories: readonly GuestMemory[];

  constructor(private readonly debuggee: Debuggee) {
    const { simulator } = debuggee;
    const { machine, core } = simulator;
    this.spec = machine.host.gdb ?? genericSpec(machine);
    this.registers = this.spec.features.flatMap(({ registers }) => registers);
    this.memories = [...new Set([simulator.memory(), ...core.memories])];
  }

  /** `target.xml`. */
  get description(): string {
    const { architecture, features } = this.spec;
    const attributes = (values: Record<string, string | number | undefined>): string =>
      Object.entries(values)
        .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeXml(String(value))}"`))
        .join('');
    const featureLines = ({ name, registers }: GdbSpec['features'][number]): string[] => {
      const wide = new Set(registers.filter(({ bits, type }) => !type && bits > 64).map(({ bits }) => bits / 8));
      return [
        `  <feature${attributes({ name })}>`,
        ...[...wide].map((count) => `    <vector${attributes({ id: `bytes${count}`, type: 'uint8', count })}/>`),
        ...registers.map(({ name, bits, group, type = bits > 64 ? `bytes${bits / 8}` : undefined }) => {
          return `    <reg${attributes({ name, bitsize: bits, type, group })}/>`;
        }),
        '  </feature>',
      ];
    };
    return [
      '<?xml version="1.0"?>',
      '<!DOCTYPE target SYSTEM "gdb-target.dtd">',
      '<target version="1.0">',
      ...(architecture ? [`  <architecture>${escapeXml(architecture)}</architecture>`] : []),
      ...features.flatMap(featureLines),
      '</target>\n',
    ].join('\n');
  }

  /** In the data memory's byte order. */
  readRegister(register: GdbRegister): Uint8Array {
    const seen = (this.readWhole(register) >> BigInt(register.shift ?? 0)) | BigInt(register.value ?? 0);
    const byteAt = (_: unknown, i: number): number => Number((seen >> BigInt(8 * i)) & 0xffn);
    return this.inOrder(Uint8Array.from({ length: register.bits / 8 }, byteAt));
  }

  /** Changing the state empties an interlocked pipeline, so a part that keeps its value is left alone. */
  writeRegister(register: GdbRegister, bytes: Uint8Array): void {
    const shift = BigInt(register.shift ?? 0);
    const changes = BigInt.asUintN(register.bits, BigInt(register.writable ?? -1)) << shift;
    const whole = (this.readWhole(register) & ~changes) | ((fromLittleEndian(this.inOrder(bytes)) << shift) & changes);
    let rest = whole - this.countOf(register);
    for (const part of register.parts.toReversed()) {
      const [name, lowest] = part;
      const value = (rest & this.maskOf(part)) >> BigInt(lowest);
      rest &= ~this.maskOf(part);
      if (value === this.readPart(name)) continue;
      if (name === PROGRAM_COUNTER) this.debuggee.pc = Number(value);
      else this.debuggee.writeRegister(name, value);
    }
  }

  /** The memory that one of GDB's addresses lies in, and the address there. */
  locate(gdbAddress: bigint): { memory: GuestMemory; address: number } {
    // GDB widens the addresses of some architectures with their sign.
    const memory = this.memories[Number(gdbAddress / BigInt(SPACE))] ?? this.memories[0];
    return { memory, address: Number(gdbAddress % BigInt(SPACE)) };
  }

  /** All that a register is made of, before its `shift`. */
  private readWhole(register: GdbRegister): bigint {
    const joined = register.parts.reduce(
      (sum, [name, lowest]) => (sum & ~this.maskOf([name, lowest])) | (this.readPart(name) << BigInt(lowest)),
      0n,
    );
    return joined + this.countOf(register);
  }

  private countOf({ plus }: GdbRegister): bigint {
    return BigInt(plus ? this.debuggee.counts[plus] : 0);
  }

  private readPart(name: string): bigint {
    return name === PROGRAM_COUNTER ? BigInt(this.debuggee.pc) : this.debuggee.simulator.readRegister(name);
  }

  private maskOf([name, lowest]: GdbRegister['parts'][number]): bigint {
    const { layout } = this.debuggee.simulator.core.registers;
    const bits = name === PROGRAM_COUNTER ? ADDRESS_BITS : layout.specs[layout.byName.get(name.toLowerCase())!].bits;
    return ((1n << BigInt(bits)) - 1n) << BigInt(lowest);
  }

  private inOrder(lowestFirst: Uint8Array): Uint8Array {
    return this.memories[0].littleEndian ? lowestFirst : lowestFirst.toReversed();
  }
}
