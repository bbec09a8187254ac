/** How GDB sees a machine: a description's `<gdb>`. */
export interface GdbSpec {
  readonly architecture?: string;
  /** GDB takes a watchpoint of this architecture to stop before the access, and steps over it. */
  readonly watchesEarly?: boolean;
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
}

/** Stands for the program counter among a register's parts. */
export const PROGRAM_COUNTER = 'pc';
