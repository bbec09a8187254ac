import type { ProgramSymbol } from '../contract/image.js';
import { formatBundle, formatInstruction } from '../toolchain/assembly/format.js';
import { knownTarget } from './ir/block.js';
import type { Compilation } from './ir/compilation.js';
import type { Node, Region } from './ir/region.js';
import { entryKey, hasWorkInFlight, type Leftover } from './protocol/pipeline-state.js';
import type { BlockStep } from './protocol/records.js';

/** A translated block, in words. */
export interface BlockListing {
  readonly address: number;
  readonly title: string;
  /** It is a copy that is specialised on what is in flight. */
  readonly duplicate: boolean;
  readonly lines: readonly string[];
}

/** Collects the blocks of regions as they are translated. One that is in several regions is listed once. */
export class BlockLister {
  private readonly listed = new Map<string, BlockListing>();

  constructor(private readonly symbols: readonly ProgramSymbol[]) {}

  get blocks(): BlockListing[] {
    return [...this.listed.values()].sort((a, b) => a.address - b.address || Number(a.duplicate) - Number(b.duplicate));
  }

  add({ nodes }: Region, compilation: Compilation): void {
    for (const node of nodes) {
      const key = entryKey(node);
      if (!this.listed.has(key)) this.listed.set(key, new Describer(compilation, this.symbols).describe(node));
    }
  }
}

export function formatBlocks(blocks: readonly BlockListing[]): string {
  const duplicates = blocks.filter(({ duplicate }) => duplicate).length;
  const texts = blocks.map(({ title, lines }) => [title, ...lines.map((line) => `  ${line}`), ''].join('\n'));
  return [...texts, `blocks: ${blocks.length}, duplicates: ${duplicates}\n`].join('\n');
}

const hex = (address: number): string => `0x${address.toString(16).padStart(4, '0')}`;

class Describer {
  constructor(
    private readonly compilation: Compilation,
    private readonly symbols: readonly ProgramSymbol[],
  ) {}

  describe(node: Node): BlockListing {
    const duplicate = hasWorkInFlight(node.specialised);
    return {
      address: node.pc,
      title: `block ${this.place(node.pc)}${duplicate ? ', duplicate' : ''}`,
      duplicate,
      lines: [...this.entryLines(node), ...this.scheduleLines(node), ...this.exitLines(node)],
    };
  }

  private place(address: number): string {
    const { machine } = this.compilation;
    const symbol = this.symbols.find(
      (it) => it.address === address && it.memory === machine.spec.codeMemory && it.kind !== 'constant',
    );
    return symbol ? `${hex(address)} <${symbol.name}>` : hex(address);
  }

  private instruction({ address, index }: Pick<Leftover, 'address' | 'index'>): string {
    const { machine } = this.compilation;
    return formatInstruction(machine, this.compilation.bundleAt(address).instructions[index], this.symbols);
  }

  private entryLines({
    state: {
      leftovers,
      jumps,
      idle,
      loops,
      issue: { busy },
    },
  }: Node): string[] {
    const { stages } = this.compilation.machine.spec.pipeline;
    const { specs, cellsOf } = this.compilation.layout;
    const awaited = busy
      .filter((_, i) => i % 2 === 0)
      .map((cell) => specs[cellsOf.findIndex((cells) => cells.includes(cell))].name);
    return [
      ...leftovers.map(
        (it) =>
          `${it.guarded ? 'guarded leftover' : 'leftover'}: ${stages[it.stage]} of ${this.instruction(it)}, from ${hex(it.address)}`,
      ),
      ...jumps.map(({ from, after }) => `pending: the jump at ${hex(from)}, after ${after} more`),
      ...(idle > 0 ? [`pending: ${idle} idle cycles`] : []),
      ...loops.map(({ start, end }) => `in the hardware loop from ${hex(start)} to ${hex(end)}`),
      ...(awaited.length > 0 ? [`not ready yet: ${awaited.join(', ')}`] : []),
    ];
  }

  private scheduleLines({ state, block }: Node): string[] {
    const { machine } = this.compilation;
    const { kind, stages, phases } = machine.spec.pipeline;
    let flights: Omit<Leftover, 'guarded'>[] = [...state.leftovers];
    return block.steps.flatMap((step) => {
      const { address, size } = step;
      const bundle = this.compilation.bundleAt(address);
      if (size > 0) flights.push(...bundle.instructions.map((_, index) => ({ address, index, stage: 0 })));
      const due = flights.flatMap((flight) => {
        const parts = machine.translations[this.compilation.bundleAt(flight.address).instructions[flight.index].opcode];
        return parts
          .filter(({ stage }) => kind !== 'exposed' || stage === flight.stage)
          .map((part) => ({ flight, part }));
      });
      if (kind === 'exposed') due.sort((a, b) => a.part.phase - b.part.phase);
      flights = kind === 'exposed' ? flights.map((flight) => ({ ...flight, stage: flight.stage + 1 })) : [];
      const fragments = due.map(({ flight, part }) => {
        const timing = kind === 'none' ? '' : `${stages[part.stage]},${phases[part.phase]}`.padEnd(11);
        const owner = flight.stage > 0 || bundle.instructions.length > 1 ? `  [${this.instruction(flight)}]` : '';
        return `        ${timing}${part.source.trim().replace(/\s*\n\s*/g, '; ')}${owner}`;
      });
      const source = size > 0 ? `${hex(address)}  ${formatBundle(machine, bundle, this.symbols)}` : '(idle)';
      return [source + this.stalls(step), ...fragments];
    });
  }

  private stalls({ charges }: Pick<BlockStep, 'charges'>): string {
    const { causes } = this.compilation.settings;
    return charges
      .map((cause, i) => (i % 2 === 0 && cause in causes ? `  (${causes[cause]} stall: ${charges[i + 1]})` : ''))
      .join('');
  }

  private exitLines({ block: { branches, stop } }: Node): string[] {
    if (stop) return [`then the interpreter runs ${this.place(stop.pc)}`];
    return branches.map((branch, i) => {
      const { jump } = branch;
      const target = knownTarget(branch);
      const where = target === undefined ? 'a computed address' : this.place(target);
      const verb = !jump || jump.kind === 'jump' ? 'to' : jump.kind === 'call' ? 'calls' : 'returns to';
      return `${i === 0 ? 'then' : 'or'} ${verb} ${where}${this.stalls(branch)}`;
    });
  }
}
