import { decodeText } from '../../runtime/base/decode-text.js';
import {
  InputError,
  loadProgram,
  type Diagnostic,
  type Machine,
  type ProgramImage,
  type SimulatorOptions,
} from '../../api/portable.js';
import type { Draft, SourceDocument } from '../protocol.js';
import { isSource } from '../source.js';

export interface Assembled {
  /** Absent after an error. */
  readonly image?: ProgramImage;
  /** The source files that were read, the program's own first. */
  readonly documents: readonly SourceDocument[];
  readonly diagnostics: readonly Diagnostic[];
}

export function assembleDraft(machine: Machine, { program, edits }: Draft): Assembled {
  const { file, placement, includePaths } = program;
  const files = new Map(program.files);
  const texts = new Map<string, string>();
  const readFile = (path: string): Uint8Array | undefined => {
    const [edited, stored] = [edits.get(path), files.get(path)];
    if (edited === undefined && stored === undefined) return undefined;
    const bytes = edited === undefined ? fromBase64(stored!) : new TextEncoder().encode(edited);
    if (edited !== undefined || isSource(path, bytes, path === file ? placement : {}))
      texts.set(path, edited ?? decodeText(bytes));
    return bytes;
  };
  const documents = (): SourceDocument[] => [...texts].map(([file, text]) => ({ file, text }));
  const defines = Object.fromEntries((program.defines ?? []).map(([name, value]) => [name, BigInt(value)]));
  try {
    const assembler = { readFile, includePaths, defines };
    const image = loadProgram(machine, file, readFile(file)!, { ...placement, assembler });
    return { image, documents: documents(), diagnostics: (image as { warnings?: Diagnostic[] }).warnings ?? [] };
  } catch (error) {
    if (error instanceof InputError) return { documents: documents(), diagnostics: error.diagnostics };
    throw error;
  }
}

export function optionsOf({ program, settings }: Draft): SimulatorOptions {
  return { ...settings, programName: program.file.replace(/.*[/\\]/, '') };
}

function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  return new Uint8Array(characters.length).map((_, i) => characters.charCodeAt(i));
}
