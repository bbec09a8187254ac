// What the server, the page and the worker tell each other. All three come from one build.
import type { Comparison } from '../runtime/tools/compare/compare.js';
import type { BlockListing } from '../runtime/compiler/listing.js';
import type { Diagnostic, InstructionPicture, Report, SimulatorOptions } from '../api/portable.js';
import type { MemorySpec, PipelineSpec, RegisterSpec } from '../runtime/contract/spec.js';
import type { Dependence } from '../runtime/engines/core/picture.js';

/** The name of the document that the worker makes from the loaded code. */
export const DISASSEMBLY = '<disassembly>';
/** Where a comparison or a listing of blocks ends, if the program has not. */
export const MOST_JOB_CYCLES = 20_000_000;
export const MEMORY_WINDOW_BYTES = 256;

/** `workspace.json`. */
export interface Workspace {
  readonly programs: readonly Program[];
  readonly settings: Settings;
}

export type Settings = Pick<SimulatorOptions, 'icache' | 'dcache' | 'args'>;

export interface Program {
  readonly file: string;
  readonly example: boolean;
  /** It and what it includes, in base 64, by the paths that the assembler asks for. */
  readonly files: readonly (readonly [path: string, content: string])[];
  readonly placement?: {
    readonly load?: number;
    readonly entry?: number;
    readonly skip?: number;
    readonly wordBytes?: number;
    readonly base?: number;
  };
  readonly includePaths?: readonly string[];
  readonly defines?: readonly (readonly [name: string, value: string])[];
}

/** A program as it is in the editor. */
export interface Draft {
  readonly program: Program;
  readonly edits: ReadonlyMap<string, string>;
  readonly settings: Settings;
}

export interface Spot {
  readonly file: string;
  readonly line: number;
}

export type Motion = 'run' | 'pause' | 'cycle' | 'instruction' | 'back' | 'reset';

export type Job =
  | { readonly kind: 'compare'; readonly draft: Draft; readonly input: string }
  | { readonly kind: 'blocks'; readonly draft: Draft; readonly input: string; readonly guard: boolean };

export type Request =
  | { readonly kind: 'load'; readonly draft: Draft; readonly version: number }
  | { readonly kind: 'move'; readonly motion: Motion }
  | { readonly kind: 'breakpoints'; readonly spots: readonly Spot[] }
  /** `where` is an address, a symbol or a register. Without it, the program's data. */
  | { readonly kind: 'memory'; readonly memory: number; readonly where: string }
  /** A line, or the end of the input. */
  | { readonly kind: 'input'; readonly line: string | undefined }
  | Job;

export type Reply =
  | { readonly kind: 'machine'; readonly machine: MachineSummary }
  | { readonly kind: 'loaded'; readonly build: Build; readonly view?: View; readonly version: number }
  | { readonly kind: 'view'; readonly view: View }
  | { readonly kind: 'memory'; readonly window: MemoryWindow }
  | { readonly kind: 'compare'; readonly comparison: Comparison }
  | { readonly kind: 'blocks'; readonly blocks: readonly BlockListing[]; readonly complete: boolean }
  | { readonly kind: 'failure'; readonly message: string };

export interface MachineSummary {
  readonly name: string;
  readonly parameters: Readonly<Record<string, string | number>>;
  readonly pipeline: PipelineSpec;
  readonly memories: readonly MemorySpec[];
  readonly dataMemory: number;
  /** Those that are not hidden. */
  readonly registers: readonly ShownRegister[];
  /** For highlighting, in lower case. */
  readonly words: { readonly mnemonics: readonly string[]; readonly registers: readonly string[] };
  readonly comments: { readonly anywhere: readonly string[]; readonly atLineStart: readonly string[] };
}

export interface ShownRegister extends RegisterSpec {
  /** Its name in disassembly. */
  readonly label: string;
}

export interface SourceDocument {
  readonly file: string;
  readonly text: string;
}

export interface Build {
  readonly runnable: boolean;
  readonly documents: readonly SourceDocument[];
  readonly diagnostics: readonly Diagnostic[];
}

export type Status = 'paused' | 'running' | 'breakpoint' | 'input' | 'exit' | 'fault';

export interface View {
  readonly status: Status;
  readonly report: Report;
  readonly fault?: string;
  readonly megahertz?: number;
  /** Where the instruction is that executes next, or the one that faulted. */
  readonly next: readonly Spot[];
  /** What instructions in flight are going to write, by register name. */
  readonly arriving: ReadonlyMap<string, bigint>;
  readonly output: string;
  readonly memory: MemoryWindow;
  readonly chart: Chart;
}

export interface MemoryWindow {
  readonly memory: number;
  readonly address: number;
  /** -1 where nothing is mapped. */
  readonly bytes: readonly number[];
  readonly problem?: string;
}

/** The cycles from `first` up to `end`, counted from 0. */
export interface Chart {
  readonly first: number;
  readonly end: number;
  readonly rows: readonly Row[];
  /** Why the whole pipeline stands still, by cycle. */
  readonly frozen: ReadonlyMap<number, string>;
}

/** One instruction's way through the pipeline. */
export interface Row {
  readonly id: number;
  readonly pc: number;
  readonly mnemonic: string;
  readonly text: string;
  readonly spots: readonly Spot[];
  /** It is in the bundle of the row before. */
  readonly parallel: boolean;
  readonly cells: Cell[];
  fate?: 'retired' | 'squashed' | 'faulted';
}

export interface Cell extends Pick<InstructionPicture, 'cause' | 'paired' | 'prediction' | 'wrongPath'> {
  readonly cycle: number;
  readonly stage: number;
  readonly status: InstructionPicture['status'] | 'frozen';
  readonly waitsFor: readonly Dependence[];
  readonly forwarded: readonly Dependence[];
  readonly writes: InstructionPicture['writes'];
  readonly accesses: InstructionPicture['accesses'];
  readonly temporaries: InstructionPicture['temporaries'];
}
