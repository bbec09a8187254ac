import { EMPTY_PIPELINE } from '../../compiler/protocol/pipeline-state.js';
import type { AheadJob, Range } from '../../compiler/protocol/request.js';
import type { CompiledModule } from '../../compiler/protocol/result.js';
import type { Core } from '../core/core.js';
import type { RunContext, Translator } from './translator.js';

/** Translates all the code that can be found before the start: from the entry, symbols, calls and address tables. */
export function translateAhead(run: RunContext, translator: Translator): CompiledModule[] {
  const modules: CompiledModule[] = [];
  for (let job: AheadJob | undefined = firstJob(run); job && !translator.index.full;) {
    // What cannot be translated now is tried again when it is reached.
    const module = translator.translate(job);
    if (module) modules.push(module);
    job = module?.rest;
  }
  return modules;
}

function firstJob({ core, functions }: RunContext): AheadJob {
  const executable = core.image.segments
    .filter(({ executable, memory }) => executable && memory === core.machine.spec.codeMemory)
    .map(({ address, size }) => ({ start: address, end: address + size }));
  const starts = new Set(functions.symbols.map(({ address }) => address));
  const labels = new Map<string, number[]>();
  for (const pc of addressesInData(core, executable)) {
    if (starts.has(pc) || core.code.at(pc).fault) continue;
    const name = functions.nameAt(pc);
    if (labels.has(name)) labels.get(name)!.push(pc);
    else labels.set(name, [pc]);
  }
  const entries = [core.flow.pc, ...starts].map((pc) => ({ pc, state: EMPTY_PIPELINE }));
  return { kind: 'ahead', entries, done: 0, labels, executable };
}

/** The aligned words of the program that are addresses of its code. */
function addressesInData({ machine, image, memories }: Core, executable: readonly Range[]): Set<number> {
  const isCode = (pc: number): boolean =>
    image.bundles ? image.bundles.has(pc) : executable.some(({ start, end }) => pc >= start && pc < end);
  const found = new Set<number>();
  const { size = Infinity } = machine.spec.memories[machine.spec.codeMemory];
  for (const segment of image.segments) {
    const memory = memories[segment.memory];
    const units = Math.ceil((size <= 1 << 16 ? 2 : 4) / memory.unitBytes);
    const end = segment.address + segment.bytes.length / memory.unitBytes;
    if (units * memory.unitBytes > 4) continue;
    for (let address = Math.ceil(segment.address / units) * units; address + units <= end; address += units) {
      const word = memory.fetch(address, units);
      if (word > 0 && isCode(word)) found.add(word);
    }
  }
  return found;
}
