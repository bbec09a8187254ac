import { CONSTANTS, STRUCTURES, type Constants, type ErrorName, type StructureName } from './constants.js';
import { SystemError } from './io.js';
import type { Process } from './process.js';
import type { ArgumentSpec, CallSpec, CallsSpec, StructureSpec } from '../contract/host-spec.js';

/** Gives the call's result, or nothing to leave the result register alone. Fails with a `SystemError`. */
export type Service = (call: Call, process: Process) => number | bigint | void;

/** One service under one convention: where its arguments are, and how it answers. */
export class Call {
  readonly constants: Constants;
  /** The size of a pointer. */
  readonly wordBytes: number;
  private readonly arguments: readonly ArgumentSpec[];
  private readonly result: readonly number[];

  constructor(
    private readonly process: Process,
    private readonly convention: Omit<CallsSpec, 'name' | 'calls'>,
    readonly spec: CallSpec,
    private readonly service: Service,
  ) {
    this.constants = { ...CONSTANTS, ...convention.constants };
    this.arguments = spec.arguments ?? convention.arguments;
    this.result = spec.result ?? convention.result;
    const register = this.arguments.find((argument) => typeof argument === 'number');
    this.wordBytes = register === undefined ? 4 : process.machine.spec.registers[register].bytes;
  }

  /** Puts the answer in the result registers, and gives it too. */
  run(): number | bigint | void {
    try {
      const value = this.service(this, this.process);
      if (value !== undefined) this.answer(value, 0);
      return value;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return this.fail(error.code);
    }
  }

  /** An argument's bits. One that the binding does not give is 0. */
  bits(index: number): bigint {
    const { guest, memory, machine } = this.process;
    const argument = this.arguments[index] as ArgumentSpec | undefined;
    if (typeof argument === 'number') return guest.readRegister(argument);
    if (argument) return BigInt.asUintN(this.width(index), BigInt(argument.value));
    const { stackArguments } = this.convention;
    if (stackArguments === undefined || !machine.host.stack) return 0n;
    const first = Number(guest.readRegister(machine.host.stack.pointer)) + stackArguments;
    return BigInt(memory.readElement(first, index - this.arguments.length, this.wordBytes));
  }

  width(index: number): number {
    const argument = this.arguments[index];
    return typeof argument === 'number' ? this.process.machine.spec.registers[argument].bits : 8 * this.wordBytes;
  }

  unsigned(index: number): number {
    return Number(this.bits(index));
  }

  signed(index: number): number {
    return Number(BigInt.asIntN(this.width(index), this.bits(index)));
  }

  /** A signed 64-bit argument, which takes two places if a word is smaller. */
  long(index: number): number {
    if (this.wordBytes === 8) return this.signed(index);
    const first = this.convention.alignPairs ? index + (index % 2) : index;
    const [low, high] = this.process.guest.memory.littleEndian ? [first, first + 1] : [first + 1, first];
    return this.signed(high) * 2 ** 32 + this.unsigned(low);
  }

  structure(name: StructureName): StructureSpec {
    return this.convention.structures?.[name] ?? STRUCTURES[name];
  }

  private fail(code: ErrorName): number {
    this.process.noteFailure(code, this.constants);
    const { failure, errorFlag } = this.convention;
    const number = this.constants[code];
    const value = failure ?? (errorFlag === undefined ? -number : number);
    this.answer(value, 1);
    return value;
  }

  private answer(value: number | bigint, failed: 0 | 1): void {
    let rest = BigInt(value);
    for (const register of this.result) {
      this.process.setRegister(register, rest);
      rest >>= BigInt(this.process.machine.spec.registers[register].bits);
    }
    if (this.convention.errorFlag !== undefined) this.process.setRegister(this.convention.errorFlag, failed);
  }
}
