export type JumpKind = 'jump' | 'call' | 'return';

/** One instruction in flight. Temporaries are not cleared between instructions. */
export interface Activation {
  /** The address of its bundle, and of the one that follows in memory. */
  readonly pc: number;
  readonly nextPc: number;
  readonly operands: readonly number[];
  /** Temporaries, each at its number in the array that its `TemporarySpec` names. */
  readonly numbers: Float64Array;
  readonly bigints: bigint[];
  readonly vectors: Uint8Array[];
}

/** What an instruction does in each stage and phase where it does anything, in time order. */
export type Behaviour = readonly {
  readonly stage: number;
  readonly phase: number;
  readonly run: (cpu: Cpu, instruction: Activation) => void;
}[];

/** What generated interpreter code can do. Writes and stores wrap their value to the destination. */
export interface Cpu {
  /** For registers of up to 53 bits. */
  read(register: number): number;
  write(register: number, value: number): void;
  readBig(register: number): bigint;
  writeBig(register: number, value: bigint): void;
  /** A vector is its lanes' little-endian bytes. Neither side changes one that it has handed over. */
  readVector(register: number): Uint8Array;
  writeVector(register: number, value: Uint8Array): void;

  /** `address` is an unsigned 32-bit count of units, and `bytes` is 1, 2 or 4. A bad access does not return. */
  load(memory: number, address: number, bytes: number, signed: boolean): number;
  store(memory: number, address: number, bytes: number, value: number): void;
  /** Eight bytes, unsigned. */
  loadBig(memory: number, address: number): bigint;
  storeBig(memory: number, address: number, value: bigint): void;
  /** The bytes as they lie in memory. */
  loadVector(memory: number, address: number, bytes: number): Uint8Array;
  storeVector(memory: number, address: number, value: Uint8Array): void;

  /** `target` issues after this instruction's bundle and `delaySlots` more. */
  jump(target: number, delaySlots: number, kind: JumpKind): void;
  /** Opens a hardware loop: the next `count - 1` arrivals at `end` go to `start`. */
  loop(count: number, start: number, end: number): void;
  /** The address that follows this instruction's bundle and `slots` more in memory. */
  afterSlots(slots: number): number;
  /** Freezes every stage. */
  stall(cause: number, cycles: number): void;
  /** Interlocked: stays this many more cycles in the issue stage or the next, whichever it is in. */
  hold(cause: number, cycles: number): void;
  /** Interlocked: what it has written to a register is ready this many cycles later. */
  delay(register: number, cycles: number): void;
  /** Interlocked: keeps a unit that it uses for this many more cycles. */
  occupy(unit: number, cycles: number): void;
  /** Exposed: nothing issues for `cycles` cycles after this one, or until a jump lands. */
  idle(cycles: number): void;
  /** Drops this instruction's later fragments. The caller returns at once. */
  cancel(): void;

  halt(status: number): void;
  fault(kind: string, address?: number): never;
  /** Calls the host through the description's `<calls>` of that name. */
  host(binding: string): void;
  /** The cycles before this one, and the instructions before this bundle. */
  cycles(): number;
  instructions(): number;
  /** In the trap handler: the fault being handled. */
  readonly faultKind: string;
  readonly faultAddress: number;
}
