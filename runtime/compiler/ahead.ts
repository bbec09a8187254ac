import type { FunctionMap } from '../state/functions.js';
import type { Core } from '../engines/core/core.js';
import { EMPTY_PIPELINE, settle, stateKey } from './protocol/pipeline-state.js';
import { knownTarget } from './ir/block.js';
import { directTarget } from './passes/place-counters.js';
import type { Entry, Region } from './translate/grow-region.js';
import type { Translator } from './translator.js';

/** A module of regions from number `first` on. */
export interface Batch {
  readonly first: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

const BATCH_STEPS = 20_000;
/** Entries of one address differ in what is in flight. More than this many are left until they are reached. */
const MOST_ENTRIES = 4;

/** Translates all the code that can be found before the start: from the entry, symbols, calls and address tables. */
export function translateAhead(translator: Translator, functions: FunctionMap): Batch[] {
  const { core, catalogue } = translator;
  const starts = new Set(functions.symbols.map(({ address }) => address));
  const labels = new Map<string, number[]>();
  const waiting = new Map<string, Entry>();
  const entriesAt = new Map<number, number>();
  const find = ({ pc, state }: Entry): void => {
    const key = `${pc} ${stateKey(state)}`;
    const entries = entriesAt.get(pc) ?? 0;
    if (waiting.has(key) || entries >= MOST_ENTRIES || !isCode(core, pc) || core.code.at(pc).fault) return;
    entriesAt.set(pc, entries + 1);
    waiting.set(key, { pc, state });
  };
  for (const pc of [core.flow.pc, ...starts]) find({ pc, state: EMPTY_PIPELINE });
  for (const pc of addressesInData(core)) {
    if (starts.has(pc) || core.code.at(pc).fault) continue;
    const name = functions.nameAt(pc);
    if (labels.has(name)) labels.get(name)!.push(pc);
    else labels.set(name, [pc]);
  }

  // Where only labels name the functions, a jump to one is no tail call.
  const sized = new Set(functions.symbols.filter(({ size }) => size > 0).map(({ address }) => address));
  const policy = translator.policy({
    includes: ({ address, fault }) => !fault && !sized.has(address) && isCode(core, address),
    targetsOf: ({ address }) => labels.get(functions.nameAt(address))?.slice(0, 512) ?? [],
  });
  const batches: Batch[] = [];
  let regions: Region[] = [];
  let steps = 0;
  const flush = (): void => {
    if (regions.length > 0)
      batches.push({ first: catalogue.data.regions.length, bytes: translator.link(regions, false) });
    [regions, steps] = [[], 0];
  };
  for (const entry of waiting.values()) {
    if (catalogue.full) break;
    const region = translator.build(entry, policy);
    for (const { block, transfers } of region.nodes) {
      block.branches.forEach((branch, i) => {
        const { state, jump } = branch;
        const pc = knownTarget(branch);
        if (pc === undefined || directTarget(branch, transfers[i])) return;
        // What a full region leaves out would be translated again and again, once from each of its exits.
        if (jump?.kind === 'call' || sized.has(pc))
          find({ pc, state: settle(core, state, pc, (at) => core.code.at(at)) });
      });
    }
    regions.push(region);
    if ((steps += region.steps) >= BATCH_STEPS) flush();
  }
  flush();
  return batches;
}

function isCode({ image, machine }: Core, pc: number): boolean {
  if (image.bundles) return image.bundles.has(pc);
  return image.segments.some(
    ({ executable, memory, address, size }) =>
      executable && memory === machine.spec.codeMemory && pc >= address && pc < address + size,
  );
}

/** The aligned words of the program that are addresses of its code. */
function addressesInData(core: Core): Set<number> {
  const found = new Set<number>();
  const { size = Infinity } = core.machine.spec.memories[core.machine.spec.codeMemory];
  for (const segment of core.image.segments) {
    const memory = core.memories[segment.memory];
    const units = Math.ceil((size <= 1 << 16 ? 2 : 4) / memory.unitBytes);
    const end = segment.address + segment.bytes.length / memory.unitBytes;
    if (units * memory.unitBytes > 4) continue;
    for (let address = Math.ceil(segment.address / units) * units; address + units <= end; address += units) {
      const word = memory.fetch(address, units);
      if (word > 0 && isCode(core, word)) found.add(word);
    }
  }
  return found;
}
