import type { Machine } from '../../../contract/machine.js';
import type { Simulator } from '../../../engines/simulator/simulator.js';
import { fromLittleEndian } from '../../../base/bytes.js';
import type { GuestMemory } from '../../../state/memory.js';
import { PROGRAM_COUNTER, type GdbRegister, type GdbSpec } from '../../../contract/gdb-spec.js';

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

  constructor(private readonly simulator: Simulator) {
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
  readRegister({ bits, parts, value = 0 }: GdbRegister): Uint8Array {
    const whole = parts.reduce(
      (sum, [name, lowest]) => (sum & ~this.maskOf([name, lowest])) | (this.readPart(name) << BigInt(lowest)),
      0n,
    );
    const byteAt = (_: unknown, i: number): number => Number(((whole | BigInt(value)) >> BigInt(8 * i)) & 0xffn);
    return this.inOrder(Uint8Array.from({ length: bits / 8 }, byteAt));
  }

  /** Changing the state empties an interlocked pipeline, so a part that keeps its value is left alone. */
  writeRegister({ parts }: GdbRegister, bytes: Uint8Array): void {
    let rest = fromLittleEndian(this.inOrder(bytes));
    for (const part of parts.toReversed()) {
      const [name, lowest] = part;
      const value = (rest & this.maskOf(part)) >> BigInt(lowest);
      rest &= ~this.maskOf(part);
      if (value === this.readPart(name)) continue;
      if (name === PROGRAM_COUNTER) this.simulator.pc = Number(value);
      else this.simulator.writeRegister(name, value);
    }
  }

  /** The memory that one of GDB's addresses lies in, and the address there. */
  locate(gdbAddress: bigint): { memory: GuestMemory; address: number } {
    // GDB widens the addresses of some architectures with their sign.
    const memory = this.memories[Number(gdbAddress / BigInt(SPACE))] ?? this.memories[0];
    return { memory, address: Number(gdbAddress % BigInt(SPACE)) };
  }

  private readPart(name: string): bigint {
    if (name !== PROGRAM_COUNTER) return this.simulator.readRegister(name);
    const { ending } = this.simulator.core;
    return BigInt(ending?.stop === 'fault' ? ending.fault.pc : this.simulator.pc);
  }

  private maskOf([name, lowest]: GdbRegister['parts'][number]): bigint {
    const { layout } = this.simulator.core.registers;
    const bits = name === PROGRAM_COUNTER ? ADDRESS_BITS : layout.specs[layout.byName.get(name.toLowerCase())!].bits;
    return ((1n << BigInt(bits)) - 1n) << BigInt(lowest);
  }

  private inOrder(lowestFirst: Uint8Array): Uint8Array {
    return this.memories[0].littleEndian ? lowestFirst : lowestFirst.toReversed();
  }
}
