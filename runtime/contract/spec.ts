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
  readonly fetchQueue?: FetchQueueSpec;
  readonly predictor?: PredictorSpec;
  /** Interlocked: what instructions keep busy. */
  readonly units?: readonly UnitSpec[];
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
  /** No two overlap. */
  readonly waitStates?: readonly WaitStatesSpec[];
}

/** The extra cycles for each fetch, load and store that starts at an address from `first` to `last`. */
export interface WaitStatesSpec {
  readonly first: number;
  readonly last: number;
  readonly fetch: number;
  readonly load: number;
  readonly store: number;
  readonly cause: number;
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
  /** Interlocked: how many instructions can issue in one cycle, if more than one. */
  readonly issueWidth?: number;
  /** Interlocked: the jump to a trap handler loses at least this many cycles. */
  readonly trapRedirectCycles?: number;
}

/** Sizes are in units of code memory. */
export interface FetchQueueSpec {
  /** One aligned word of this size is fetched in a cycle. */
  readonly width: number;
  readonly depth: number;
  /** The size of the longest bundle. */
  readonly longest: number;
  readonly cause: number;
}

export interface PredictorSpec {
  /** Fetching follows a guess once the branch leaves this stage, which is no later than the issue stage. */
  readonly stage: number;
  /** Its tables lie one after another in a small memory of their own. An entry takes 1, 2 or 4 bytes. */
  readonly tables: readonly {
    readonly name: string;
    readonly offset: number;
    readonly entries: number;
    readonly entryBytes: number;
    readonly reset: number;
  }[];
}

/** `count` alike units, each of which serves one instruction at a time. */
export interface UnitSpec {
  readonly name: string;
  readonly count: number;
  readonly cause: number;
}

/** Extra cycles in one stage. */
export interface HoldSpec {
  readonly stage: number;
  readonly cycles: number;
  readonly cause: number;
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
  /** Interlocked: its only hold of a fixed length, or else all of them. */
  readonly hold?: HoldSpec;
  readonly holds?: readonly HoldSpec[];
  /** Interlocked: it takes one of each of these units as it issues, and keeps it for `cycles` cycles. */
  readonly uses?: readonly { readonly unit: number; readonly cycles: number }[];
  /** Interlocked: no other instruction issues in its cycle. */
  readonly issuesAlone?: boolean;
  /** Interlocked: the cycles that its jumps lose, if not those that their stage implies. */
  readonly redirectCycles?: number;
  /** Interlocked: the last stage in which it may call `hold`, `delay` or `occupy`. */
  readonly adjustsUntil?: number;
  /** Every register that it may read or write. A read of its own earlier write is not listed. */
  readonly reads: readonly RegisterAccess[];
  readonly writes: readonly RegisterAccess[];
  /** Temporaries, by number. */
  readonly temporaries: readonly TemporarySpec[];
  /** The most cycles that its calls of `stall`, `idle`, `hold`, `delay` and `occupy` can add. */
  readonly mostStallCycles: number;
  /** The most delay slots of any of its jumps; absent if it never jumps. */
  readonly delaySlots?: number;
  /** It may call the host, halt or read a counter. */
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
