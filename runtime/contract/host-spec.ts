import type { GdbSpec } from './gdb-spec.js';

/** A description's `<host>`, as plain data. Registers go by index. See docs/host.md. */
export interface HostSpec {
  /** Cycles in a second of the guest's clock. */
  readonly frequency?: number;
  /** What `uname` calls the machine. */
  readonly architecture?: string;
  readonly elf?: ElfSpec;
  readonly stack?: { readonly pointer: number; readonly top: number; readonly size: number };
  readonly main?: MainSpec;
  readonly settings?: readonly SettingSpec[];
  readonly heaps?: readonly (Audience & { readonly start: number })[];
  readonly rams?: readonly (Audience & { readonly start: Location; readonly end: Location })[];
  readonly calls?: readonly CallsSpec[];
  readonly semihosting?: SemihostingSpec;
  readonly tohost?: { readonly symbol: string; readonly reply: string };
  readonly hooks?: readonly { readonly symbol: string; readonly call: CallSpec }[];
  readonly cio?: { readonly symbol: string; readonly buffer: string; readonly otherBuffers?: readonly string[] };
  readonly gdb?: GdbSpec;
}

/** An address, or the name of a symbol. */
export type Location = number | string;

/** The programs that something applies to. */
export interface Audience {
  /**
   * Those run from source, or those that are already assembled. `bare` programs were not linked for an operating
   * system, and `stripped` ones are bare files with no symbols.
   */
  readonly for?: 'assembly' | 'binary' | 'bare' | 'stripped';
  /** Those that have this symbol. */
  readonly with?: string;
}

export interface ElfSpec {
  readonly machine: number;
  readonly flags: number;
  readonly endianParameter?: string;
}

export interface MainSpec {
  readonly symbol: string;
  readonly link: number;
  readonly arguments: readonly number[];
  readonly status?: number;
}

export interface SettingSpec extends Audience {
  readonly register: number;
  readonly value: Location;
}

/** How a call reports failure, and the values and layouts that it uses. */
export interface Convention {
  readonly stackArguments?: number;
  readonly alignPairs?: boolean;
  readonly errorFlag?: number;
  readonly failure?: number;
  readonly constants?: Readonly<Record<string, number>>;
  readonly structures?: Readonly<Record<string, StructureSpec>>;
}

export interface CallsSpec extends Convention, Audience {
  readonly name: string;
  /** Without it there is just one call. */
  readonly number?: number;
  /** For calls that do not name their own. */
  readonly arguments: readonly ArgumentSpec[];
  readonly result: readonly number[];
  readonly calls: readonly CallSpec[];
}

export interface CallSpec {
  readonly number?: number;
  readonly service: string;
  readonly arguments?: readonly ArgumentSpec[];
  readonly result?: readonly number[];
  /** The register that `setRegister` writes. */
  readonly register?: number;
}

/** A register, or a constant. */
export type ArgumentSpec = number | { readonly value: number };

export interface StructureSpec {
  readonly size: number;
  readonly fields: Readonly<Record<string, readonly [offset: number, bytes: number]>>;
}

export interface SemihostingSpec {
  readonly name: string;
  readonly operation: number;
  readonly parameter: number;
  readonly result: number;
}
