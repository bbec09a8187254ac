import {
  formatBundle,
  type Bundle,
  type Machine,
  type Place,
  type ProgramImage,
  type Simulator,
} from '../../api/portable.js';
import { DISASSEMBLY, type Spot } from '../protocol.js';

const MOST_DISASSEMBLY_LINES = 500_000;

/** Ties addresses to lines, both of the source and of a disassembly that it makes. */
export class SourceMap {
  readonly disassembly: string;
  private readonly image: ProgramImage;
  private readonly disassemblyLines = new Map<number, number>();
  /** By file and line: where each stretch of code that comes from the line starts. */
  private readonly starts = new Map<string, Map<number, number[]>>();

  /** Takes a simulator that has not run yet. */
  constructor(simulator: Simulator) {
    this.image = simulator.image;
    this.disassembly = this.disassemble(simulator);
    let previous: readonly Place[] = [];
    for (const [address, place] of this.image.places ?? []) {
      const places = [place, ...(place.trail ?? []).flatMap((note) => note.place ?? [])];
      for (const { file, line } of places) {
        if (!previous.some((it) => it.file === file && it.line === line)) this.addStart({ file, line }, address);
      }
      previous = places;
    }
  }

  /** The source comes first. */
  spotsOf(address: number): Spot[] {
    const [place, line] = [this.image.places?.get(address), this.disassemblyLines.get(address)];
    return [...(place ? [{ file: place.file, line: place.line }] : []), ...(line ? [{ file: DISASSEMBLY, line }] : [])];
  }

  /** Where a breakpoint on a line stops. A line with no code stands for the next one that has some. */
  addressesOf({ file, line }: Spot): readonly number[] {
    const lines = this.starts.get(file);
    let nearest = Infinity;
    for (const other of lines?.keys() ?? []) if (other >= line && other < nearest) nearest = other;
    return lines?.get(nearest) ?? [];
  }

  private addStart({ file, line }: Spot, address: number): void {
    const lines = this.starts.get(file) ?? new Map<number, number[]>();
    this.starts.set(file, lines);
    if (!lines.has(line)) lines.set(line, []);
    lines.get(line)!.push(address);
  }

  private disassemble(simulator: Simulator): string {
    const { machine, image } = simulator;
    const labels = new Map<number, string[]>();
    for (const { name, address, memory, kind } of image.symbols) {
      if (memory !== machine.spec.codeMemory || kind === 'constant') continue;
      labels.set(address, [...(labels.get(address) ?? []), `${name.replace(/\p{Cc}/gu, '?')}:`]);
    }
    const lines: string[] = [];
    for (const [address, bundle] of bundlesOf(simulator)) {
      if (lines.length >= MOST_DISASSEMBLY_LINES) break;
      if (labels.has(address)) lines.push(...(lines.length > 0 ? [''] : []), ...labels.get(address)!);
      const text = bundle ? formatBundle(machine, bundle, image.symbols).replace(/\p{Cc}/gu, '?') : '(not code)';
      const line = lines.push(`  0x${address.toString(16).padStart(addressDigits(machine), '0')}  ${text}`);
      this.disassemblyLines.set(address, line);
      this.addStart({ file: DISASSEMBLY, line }, address);
    }
    return lines.join('\n');
  }
}

function addressDigits({ spec }: Machine): number {
  return ((spec.memories[spec.codeMemory].size ?? 2 ** 32) - 1).toString(16).length;
}

/** The code by address. A stretch that cannot be decoded comes once, with no bundle. */
function* bundlesOf(simulator: Simulator): Generator<[number, Bundle | undefined]> {
  const { machine, image } = simulator;
  if (image.bundles) return yield* [...image.bundles].sort(([a], [b]) => a - b);
  const { memories, codeMemory } = machine.spec;
  const code = simulator.memory(memories[codeMemory].name);
  // Data between functions can put a sweep out of step, and these put it right again.
  const known = new Set([
    image.entry,
    ...(image.places?.keys() ?? []),
    ...image.symbols.filter(({ kind }) => kind === 'function').map(({ address }) => address),
  ]);
  let grain = Infinity;
  for (const segment of image.segments.filter(({ memory, executable }) => memory === codeMemory && executable)) {
    const end = segment.address + segment.bytes.length / code.unitBytes;
    for (let address = segment.address, lost = false; address < end;) {
      const bundle = machine.decode(code, address);
      if (bundle || !lost) yield [address, bundle];
      lost = !bundle;
      if (bundle) grain = Math.min(grain, bundle.size);
      const next = address + (bundle?.size ?? (grain < Infinity ? grain : 1));
      do address++;
      while (address < next && !known.has(address));
    }
  }
}
