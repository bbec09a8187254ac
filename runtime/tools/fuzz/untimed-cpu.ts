import type { Behaviour, Cpu, JumpKind } from '../../contract/cpu.js';
import type { DecodedInstruction, Machine } from '../../contract/machine.js';
import { RegisterFile, RegisterLayout } from '../../state/registers.js';
import type { Scratch } from './scratch.js';

/** What an instruction did when it was tried. */
export interface Effects {
  readonly reads: number[];
  readonly writes: number[];
  readonly stores: { memory: number; address: number; value: number }[];
  loads: number;
  /** Of its loads and stores. */
  readonly addresses: number[];
  /** One of them takes several units of memory. */
  isWide: boolean;
  /** An address that it used and that does not exist. */
  strayAddress?: number;
  jump?: { readonly target: number; readonly kind: JumpKind };
  loop?: { readonly count: number; readonly start: number; readonly end: number };
  /** It faulted or halted. */
  stops: boolean;
}

/** It touched nothing but registers and, perhaps, the program counter. */
export function isPure({ stops, addresses, loop }: Effects): boolean {
  return !stops && addresses.length === 0 && !loop;
}

/** A trap handler does not list its temporaries. */
const TRAP_TEMPORARIES = 256;

class Abandoned {}

/**
 * Runs behaviours one after another, with no timing, to learn what instructions do. It only guides the choice of
 * programs, so a rough answer costs coverage and never a false alarm.
 */
export class UntimedCpu implements Cpu {
  readonly faultKind = '';
  readonly faultAddress = 0;
  readonly registers: RegisterFile;
  private readonly before: Uint8Array;
  private readonly initial: Uint8Array;
  private readonly stored: Map<number, number>[];
  private readonly temporaries = { numbers: new Float64Array(0), bigints: [], vectors: [] };
  private data: Uint8Array;
  private effects!: Effects;
  private nextPc = 0;
  private cancelled = false;

  constructor(
    private readonly machine: Machine,
    private readonly scratch: Scratch,
  ) {
    const layout = RegisterLayout.of(machine.spec);
    this.registers = new RegisterFile(layout, new ArrayBuffer(layout.bytes));
    this.initial = this.registers.bytes.slice();
    this.before = this.initial.slice();
    this.stored = machine.spec.memories.map(() => new Map<number, number>());
    this.data = scratch.contents(0);
    const most = machine.instructions.reduce((count, { temporaries }) => Math.max(count, temporaries.length), 0);
    this.temporaries.numbers = new Float64Array(Math.max(most, TRAP_TEMPORARIES));
  }

  reset(filling = 0): void {
    this.registers.bytes.set(this.initial);
    for (const stores of this.stored) stores.clear();
    this.data = this.scratch.contents(filling);
  }

  preset(register: number, bits: bigint): void {
    this.registers.put(register, this.registers.fromBits(register, bits));
  }

  /** A register's bits, as an unsigned number. */
  numberIn(register: number): number {
    return Number(this.registers.toBits(register, this.registers.get(register)));
  }

  /** It is neither constant nor steady. */
  isVariable(register: number): boolean {
    return !this.registers.constant[register] && !this.registers.layout.steady.includes(register);
  }

  /** Follow it with `keep` or `undo`. */
  attempt({ opcode, operands }: DecodedInstruction, pc: number): Effects {
    const { assembly, behaviours } = this.machine;
    return this.run(behaviours[opcode], operands, pc, pc + assembly.instructions[opcode].size);
  }

  attemptTrap(pc: number): Effects {
    const { trap } = this.machine;
    return this.run(trap ? [{ run: trap }] : [], [], pc, pc);
  }

  keep(): void {
    for (const { memory, address, value } of this.effects.stores) this.stored[memory].set(address, value);
  }

  undo(): void {
    this.registers.bytes.set(this.before);
  }

  read(register: number): number {
    this.effects.reads.push(register);
    return this.registers.read(register);
  }

  write(register: number, value: number): void {
    if (this.noteWrite(register)) this.registers.write(register, this.registers.wrap(register, value));
  }

  readBig(register: number): bigint {
    this.effects.reads.push(register);
    return BigInt(this.registers.get(register) as bigint | number);
  }

  writeBig(register: number, value: bigint): void {
    if (this.noteWrite(register)) this.preset(register, value);
  }

  readVector(register: number): Uint8Array {
    this.effects.reads.push(register);
    return this.registers.get(register) as Uint8Array;
  }

  writeVector(register: number, value: Uint8Array): void {
    if (this.noteWrite(register)) this.registers.put(register, value);
  }

  load(memory: number, address: number, bytes: number, signed: boolean): number {
    this.effects.loads++;
    this.access(memory, address, bytes);
    const value = this.stored[memory].get(address) ?? this.untouched(memory, address, bytes);
    const spare = 32 - 8 * Math.min(bytes, 4);
    return signed ? (value << spare) >> spare : (value << spare) >>> spare;
  }

  store(memory: number, address: number, bytes: number, value: number): void {
    this.access(memory, address, bytes);
    this.effects.stores.push({ memory, address, value });
  }

  loadBig(memory: number, address: number): bigint {
    return BigInt(this.load(memory, address, 8, false));
  }

  storeBig(memory: number, address: number, value: bigint): void {
    this.store(memory, address, 8, Number(BigInt.asUintN(32, value)));
  }

  loadVector(memory: number, address: number, bytes: number): Uint8Array {
    this.load(memory, address, bytes, false);
    return new Uint8Array(bytes);
  }

  storeVector(memory: number, address: number, value: Uint8Array): void {
    this.store(memory, address, value.length, 0);
  }

  jump(target: number, _delaySlots: number, kind: JumpKind): void {
    this.effects.jump = { target: target >>> 0, kind };
  }

  loop(count: number, start: number, end: number): void {
    this.effects.loop = { count: count >>> 0, start, end };
  }

  afterSlots(slots: number): number {
    return this.nextPc + slots;
  }

  cancel(): void {
    this.cancelled = true;
  }

  halt(): void {
    this.effects.stops = true;
  }

  fault(): never {
    this.effects.stops = true;
    // An Error's stack trace would slow every try.
    throw new Abandoned();
  }

  // Time and the host make no difference to where a program goes.
  stall(): void {}
  hold(): void {}
  delay(): void {}
  occupy(): void {}
  idle(): void {}
  host(): void {}

  cycles(): number {
    return 0;
  }

  instructions(): number {
    return 0;
  }

  private run(
    fragments: readonly Pick<Behaviour[number], 'run'>[],
    operands: readonly number[],
    pc: number,
    nextPc: number,
  ): Effects {
    this.before.set(this.registers.bytes);
    this.effects = { reads: [], writes: [], stores: [], loads: 0, addresses: [], isWide: false, stops: false };
    this.nextPc = nextPc;
    this.cancelled = false;
    const { numbers, bigints, vectors } = this.temporaries;
    const activation = { pc, nextPc, operands, numbers, bigints, vectors };
    try {
      for (const { run } of fragments) if (!this.cancelled) run(this, activation);
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
    }
    return this.effects;
  }

  private noteWrite(register: number): boolean {
    if (this.registers.constant[register]) return false;
    this.effects.writes.push(register);
    return true;
  }

  private access(memory: number, address: number, bytes: number): void {
    const { size, unitBytes } = this.machine.spec.memories[memory];
    const exists = size === undefined ? this.scratch.holds(address, bytes) : address + bytes / unitBytes <= size;
    this.effects.addresses.push(address);
    this.effects.isWide ||= bytes > unitBytes;
    if (!exists) this.effects.strayAddress = address;
  }

  private untouched(memory: number, address: number, bytes: number): number {
    const { dataMemory, memories } = this.machine.spec;
    if (memory !== dataMemory || !this.scratch.holds(address, bytes)) return 0;
    const { unitBytes, endian } = memories[memory];
    const start = (address - this.scratch.start) * unitBytes;
    let value = 0;
    for (let i = 0; i < bytes; i++) value = (value << 8) | this.data[start + (endian === 'little' ? bytes - 1 - i : i)];
    return value;
  }
}
