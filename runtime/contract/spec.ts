/** What the engines know about a machine, as plain data. Registers, memories and stages go by index. */
export interface MachineSpec {
  readonly name: string;
  readonly parameters: Readonly<Record<string, string | number>>;
  readonly registers: readonly RegisterSpec[];
  readonly memories: readonly MemorySpec[];
  readonly codeMemory: number;
  readonly dataMemory: number;
  readonly pipeline: PipelineSpec;
  /** How deep hardware loops nest; 0 without them. */
  readonly loopDepth: number;
  readonly instructionBuffer?: InstructionBufferSpec;
  /** Every cause of a stall, as the report names it. Interlocked machines start with `data` and `branch`. */
  readonly stallCauses: readonly string[];
}

/** Registers share one little-endian array of bytes. Those that overlap in it are views of each other. */
export interface RegisterSpec {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly offset: number;
  /** 1, 2, 4 or 8 for an integer, and a multiple of 16 for a vector. `offset` is a multiple of min(bytes, 16). */
  readonly bytes: number;
  readonly bits: number;
  readonly type: 'signed' | 'unsigned' | 'vector';
  readonly reset?: bigint;
  /** Writes are ignored. */
  readonly constant?: boolean;
  /** It rarely changes, so compiled code may take it as constant. */
  readonly steady?: boolean;
  /** Left out of the report. */
  readonly hidden?: boolean;
}

export interface MemorySpec {
  readonly name: string;
  readonly unitBits: number;
  /** The bytes that hold one unit: 1, 2, 4 or 8. */
  readonly unitBytes: number;
  /** In units. Without it, the memory is a 32-bit byte space where only mapped ranges exist. */
  readonly size?: number;
  readonly endian: 'little' | 'big';
  /** Equal parts of the memory, each serving one access a cycle. */
  readonly ports?: { readonly count: number; readonly cause: number };
}

export interface PipelineSpec {
  readonly kind: 'exposed' | 'interlocked' | 'none';
  readonly stages: readonly string[];
  readonly phases: readonly string[];
  /** Interlocked: the stage in which an instruction waits for its operands. Otherwise 0. */
  readonly issueStage: number;
  /** Interlocked: false if a value can be read only in the issue stage, once its writer is in the last stage. */
  readonly forwarding: boolean;
  /** A jump that lands while this register holds the address that it skips is a call. */
  readonly linkRegister?: number;
}

export interface InstructionBufferSpec {
  readonly slots: number;
  /** Units of code memory in one slot. */
  readonly slotSize: number;
  /** How many slots the aligner reads in a cycle. */
  readonly window: number;
  readonly cause: number;
}

/** One instruction, with one register class for each operand. Its index in a machine's tables is its opcode. */
export interface InstructionSpec {
  readonly mnemonic: string;
  readonly operandNames: readonly string[];
  /** Cycles on a machine with no pipeline; otherwise 1. */
  readonly cost: number;
  /** Interlocked: extra cycles in one stage after the issue stage. */
  readonly hold?: { readonly stage: number; readonly cycles: number; readonly cause: number };
  /** Every register that it may read or write. A read of its own earlier write is not listed. */
  readonly reads: readonly RegisterAccess[];
  readonly writes: readonly RegisterAccess[];
  /** Temporaries, by number. */
  readonly temporaries: readonly TemporarySpec[];
  /** The most cycles that its `stall` and `idle` statements can add. */
  readonly mostStallCycles: number;
  /** The most delay slots of any of its jumps; absent if it never jumps. */
  readonly delaySlots?: number;
  /** It may call the host, halt or read a counter, which only the stage-by-stage interpreter can do. */
  readonly special: boolean;
}

export interface RegisterAccess {
  /** Either the position of a register operand, or a fixed register. */
  readonly operand?: number;
  readonly register?: number;
  readonly stage: number;
  readonly phase: number;
  /** Interlocked writes: the value is ready this many cycles later than its stage implies. */
  readonly delay?: number;
}

export interface TemporarySpec {
  readonly name: string;
  /** Which array of an `Activation` holds it in the interpreter. */
  readonly holder: 'numbers' | 'bigints' | 'vectors';
  /** Its type in compiled code. Integers convert by wrapping, and back by `signed`. */
  readonly type: 'i32' | 'i64' | 'f32' | 'f64' | 'vector';
  readonly signed: boolean;
  /** Vectors: its size, a multiple of 16. */
  readonly bytes?: number;
  /** The first stage that writes it and the last that reads it. */
  readonly firstStage: number;
  readonly lastStage: number;
}
