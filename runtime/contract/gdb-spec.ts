/** How GDB sees a machine: a description's `<gdb>`. */
export interface GdbSpec {
  readonly architecture?: string;
  /** GDB takes a watchpoint of this architecture to stop before the access, and steps over it. */
  readonly watchesEarly?: boolean;
  /** By kind of fault, the signal that it stops with. */
  readonly signals?: Readonly<Record<string, GdbSignal>>;
  readonly features: readonly { readonly name: string; readonly registers: readonly GdbRegister[] }[];
}

export interface GdbRegister {
  readonly name: string;
  /** A multiple of 8. */
  readonly bits: number;
  readonly type?: string;
  readonly group?: string;
  /** The machine's registers that it is made of, by name. A later one hides the bits of an earlier one. */
  readonly parts: readonly (readonly [register: string, lowestBit: number])[];
  /** Bits that are always set. */
  readonly value?: number;
  /** A count that is added to the parts. */
  readonly plus?: 'cycles' | 'instructions';
  /** GDB sees the sum from this bit up. */
  readonly shift?: number;
  /** A mask of the bits that GDB can change. By default it can change all. */
  readonly writable?: number;
}

/** GDB's own numbers, which are the same for every target. */
// prettier-ignore
export const GDB_SIGNALS = {
  SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGILL: 4, SIGTRAP: 5, SIGABRT: 6, SIGFPE: 8, SIGKILL: 9, SIGBUS: 10, SIGSEGV: 11,
  SIGSYS: 12, SIGPIPE: 13, SIGALRM: 14, SIGTERM: 15, SIGURG: 16, SIGCONT: 19, SIGCHLD: 20, SIGXCPU: 24, SIGXFSZ: 25,
  SIGVTALRM: 26, SIGPROF: 27, SIGWINCH: 28, SIGUSR1: 30, SIGUSR2: 31,
};

export type GdbSignal = keyof typeof GDB_SIGNALS;

/** Stands for the program counter among a register's parts. */
export const PROGRAM_COUNTER = 'pc';
