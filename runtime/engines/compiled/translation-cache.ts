import type { CompiledModule } from '../../compiler/protocol/result.js';
import type { Core } from '../core/core.js';
import { translateAhead } from './ahead.js';
import type { RunContext, Translator } from './translator.js';

/** Somewhere that keeps bytes between runs. It answers only for this version of the runtime, and never with damaged bytes. */
export interface TranslationStore {
  read(key: string): Uint8Array | undefined;
  write(key: string, bytes: Uint8Array): void;
}

const CACHE_FORMAT = 2;

/** An entry is a line of JSON with these. Then, for each, come the guest code that it was made from and its own bytes. */
type StoredModule = Omit<CompiledModule, 'bytes' | 'rest'> & { readonly length: number };

/** Translates ahead of time, or takes the result from `store`. */
export function translateOrLoad(run: RunContext, translator: Translator, store: TranslationStore | undefined): void {
  // Without encodings there are no bytes to tell changed code by.
  const key = store && !run.core.image.bundles ? keyOf(run, translator) : undefined;
  const stored = key === undefined ? undefined : store!.read(key);
  const loaded = stored && load(run.core, stored);
  // Each module is numbered from the end of the one before, so none can follow one that the host refuses.
  if (loaded) return void loaded.every((module) => translator.link(module));
  const modules = translateAhead(run, translator);
  if (key !== undefined) store!.write(key, save(run.core, modules));
}

/** All that translation depends on but the code's bytes, which an entry holds: a segment of code may have data in it too. */
function keyOf({ core, functions }: RunContext, { settings }: Translator): string {
  const { machine, image } = core;
  const code = image.segments.filter(({ executable }) => executable).map(({ address }) => address);
  const symbols = functions.symbols.map(({ name, address, size }) => [name, address, size]);
  const options = { ...settings, steady: [...settings.steady], constants: [...settings.constants].join() };
  const barriers = [...core.code.barriers];
  return JSON.stringify([CACHE_FORMAT, machine.fingerprint, options, barriers, image.entry, code, symbols]);
}

function codeBytes(
  { memories, machine }: Core,
  { assumptions: { covered } }: Pick<CompiledModule, 'assumptions'>,
): Uint8Array {
  const memory = memories[machine.spec.codeMemory];
  const bytes: number[] = [];
  for (let i = 0; i < covered.length; i += 2) {
    const start = covered[i] * memory.unitBytes;
    for (let at = 0; at < covered[i + 1] * memory.unitBytes; at++) bytes.push(memory.bytes[start + at] ?? 0);
  }
  return Uint8Array.from(bytes);
}

function save(core: Core, modules: readonly CompiledModule[]): Uint8Array {
  const header = modules.map(({ bytes, rest, ...module }): StoredModule => ({ ...module, length: bytes.length }));
  const text = new TextEncoder().encode(`${JSON.stringify(header)}\n`);
  const parts = [text, ...modules.flatMap((module) => [codeBytes(core, module), module.bytes])];
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** Gives nothing if the code has changed. */
function load(core: Core, stored: Uint8Array): CompiledModule[] | undefined {
  let offset = stored.indexOf(0x0a) + 1;
  const modules: CompiledModule[] = [];
  for (const module of JSON.parse(new TextDecoder().decode(stored.subarray(0, offset))) as StoredModule[]) {
    const code = codeBytes(core, module);
    if (code.some((byte, i) => byte !== stored[offset + i])) return undefined;
    offset += code.length;
    modules.push({ ...module, bytes: new Uint8Array(stored.subarray(offset, (offset += module.length))) });
  }
  return modules;
}
