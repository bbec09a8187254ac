import type { FunctionMap } from '../../state/functions.js';
import { translateAhead, type Batch } from '../../compiler/ahead.js';
import type { CatalogueData } from '../../compiler/protocol/records.js';
import type { Translator, TranslatorSettings } from '../../compiler/translator.js';

/** Somewhere that keeps bytes between runs. It answers only for this version of the runtime, and never with damaged bytes. */
export interface TranslationStore {
  read(key: string): Uint8Array | undefined;
  write(key: string, bytes: Uint8Array): void;
}

const CACHE_FORMAT = 1;

interface Header {
  readonly format: number;
  readonly catalogue: CatalogueData;
  /** Pairs of the address and the size of each bundle that the code depends on. Their bytes follow the header. */
  readonly covered: number[];
  readonly batches: { readonly first: number; readonly length: number }[];
  readonly blocks: number;
  readonly duplicates: number;
}

/** Translates ahead of time, or takes the result from `store`. `start` makes a translator from a catalogue. */
export function translateOrLoad(
  settings: TranslatorSettings,
  functions: FunctionMap,
  store: TranslationStore | undefined,
  start: (catalogue?: CatalogueData) => Translator,
): void {
  // Without encodings there are no bytes to tell changed code by.
  const key = store && !settings.core.image.bundles ? keyOf(settings, functions) : undefined;
  const stored = key === undefined ? undefined : store!.read(key);
  if (stored && load(settings, stored, start)) return;
  const translator = start();
  const batches = translateAhead(translator, functions);
  if (key !== undefined) store!.write(key, save(settings, translator, batches));
}

/** All that translation depends on but the code's bytes, which an entry holds: a segment of code may have data in it too. */
function keyOf({ core, guards, steady, optimiseAfter }: TranslatorSettings, functions: FunctionMap): string {
  const { machine, image, calls, memories } = core;
  const { enabled: timing, icache, dcache } = core.timing;
  const { hooks } = core.stops;
  const code = image.segments.filter(({ executable }) => executable).map(({ address }) => address);
  const symbols = functions.symbols.map(({ name, address, size }) => [name, address, size]);
  const options = [
    guards,
    optimiseAfter,
    timing,
    icache?.spec,
    dcache?.spec,
    !!calls,
    [...steady],
    memories.map(({ watched }) => watched),
  ];
  return JSON.stringify([CACHE_FORMAT, machine.fingerprint, options, [...hooks.keys()], image.entry, code, symbols]);
}

function codeBytes({ core }: TranslatorSettings, covered: readonly number[]): Uint8Array {
  const memory = core.memories[core.machine.spec.codeMemory];
  const bytes: number[] = [];
  for (let i = 0; i < covered.length; i += 2) {
    const start = covered[i] * memory.unitBytes;
    for (let at = 0; at < covered[i + 1] * memory.unitBytes; at++) bytes.push(memory.bytes[start + at] ?? 0);
  }
  return Uint8Array.from(bytes);
}

function save(settings: TranslatorSettings, translator: Translator, batches: readonly Batch[]): Uint8Array {
  const header: Header = {
    format: CACHE_FORMAT,
    catalogue: translator.catalogue.data,
    covered: [...translator.covered].flat(),
    batches: batches.map(({ first, bytes }) => ({ first, length: bytes.length })),
    blocks: settings.statistics.blocks,
    duplicates: settings.statistics.duplicates,
  };
  const text = new TextEncoder().encode(`${JSON.stringify(header)}\n`);
  const parts = [text, codeBytes(settings, header.covered), ...batches.map(({ bytes }) => bytes)];
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

function load(
  settings: TranslatorSettings,
  stored: Uint8Array,
  start: (catalogue: CatalogueData) => Translator,
): boolean {
  const { core, statistics } = settings;
  let offset = stored.indexOf(0x0a) + 1;
  const { catalogue, covered, batches, blocks, duplicates } = JSON.parse(
    new TextDecoder().decode(stored.subarray(0, offset)),
  ) as Header;
  const code = codeBytes(settings, covered);
  if (code.some((byte, i) => byte !== stored[offset + i])) return false;
  offset += code.length;

  const translator = start(catalogue);
  const memory = core.memories[core.machine.spec.codeMemory];
  for (let i = 0; i < covered.length; i += 2) {
    translator.cover(covered[i], covered[i + 1]);
    if (memory.canRead(covered[i], covered[i + 1])) memory.markCode(covered[i], covered[i + 1]);
  }
  for (const { first, length } of batches)
    translator.linker.link(new Uint8Array(stored.subarray(offset, (offset += length))), first, false);
  Object.assign(statistics, { blocks, duplicates });
  return true;
}
