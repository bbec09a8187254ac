import { formatBundle, formatInstruction } from '../toolchain/assembly/format.js';
import type { Core } from '../engines/core/core.js';
import { hasWorkInFlight, stateKey, type Leftover } from './protocol/pipeline-state.js';
import { knownTarget, type BlockStep } from './ir/block.js';
import type { Node, Region } from './translate/grow-region.js';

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

  get blocks(): BlockListing[] {
    return [...this.listed.values()].sort((a, b) => a.address - b.address || Number(a.duplicate) - Number(b.duplicate));
  }

  add(core: Core, { nodes }: Region): void {
    for (const node of nodes) {
      const key = `${node.pc} ${stateKey(node.state)}`;
      if (!this.listed.has(key)) this.listed.set(key, new Describer(core).describe(node));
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
  constructor(private readonly core: Core) {}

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
    const { image, machine } = this.core;
    const symbol = image.symbols.find(
      (it) => it.address === address && it.memory === machine.spec.codeMemory && it.kind !== 'constant',
    );
    return symbol ? `${hex(address)} <${symbol.name}>` : hex(address);
  }

  private instruction({ address, index }: Pick<Leftover, 'address' | 'index'>): string {
    const { machine, code, image } = this.core;
    return formatInstruction(machine, code.at(address).instructions[index], image.symbols);
  }

  private entryLines({ state: { leftovers, jumps, idle, loops, busy } }: Node): string[] {
    const { stages } = this.core.machine.spec.pipeline;
    const { specs, cellsOf } = this.core.registers.layout;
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
    const { machine, code, image } = this.core;
    const { kind, stages, phases } = machine.spec.pipeline;
    let flights: Omit<Leftover, 'guarded'>[] = [...state.leftovers];
    return block.steps.flatMap((step) => {
      const { address, size } = step;
      const site = code.at(address);
      if (size > 0) flights.push(...site.instructions.map((_, index) => ({ address, index, stage: 0 })));
      const due = flights.flatMap((flight) => {
        const parts = machine.translations[code.at(flight.address).instructions[flight.index].opcode];
        return parts
          .filter(({ stage }) => kind !== 'exposed' || stage === flight.stage)
          .map((part) => ({ flight, part }));
      });
      if (kind === 'exposed') due.sort((a, b) => a.part.phase - b.part.phase);
      flights = kind === 'exposed' ? flights.map((flight) => ({ ...flight, stage: flight.stage + 1 })) : [];
      const fragments = due.map(({ flight, part }) => {
        const timing = kind === 'none' ? '' : `${stages[part.stage]},${phases[part.phase]}`.padEnd(11);
        const owner = flight.stage > 0 || site.instructions.length > 1 ? `  [${this.instruction(flight)}]` : '';
        return `        ${timing}${part.source.trim().replace(/\s*\n\s*/g, '; ')}${owner}`;
      });
      const source = size > 0 ? `${hex(address)}  ${formatBundle(machine, site, image.symbols)}` : '(idle)';
      return [source + this.stalls(step), ...fragments];
    });
  }

  private stalls({ charges }: BlockStep): string {
    const { causes } = this.core.timing;
    return charges
      .map((cause, i) => (i % 2 === 0 && cause in causes ? `  (${causes[cause]} stall: ${charges[i + 1]})` : ''))
      .join('');
  }

  private exitLines({ block: { branches, stop } }: Node): string[] {
    if (stop) return [`then the interpreter runs ${this.place(stop.pc)}`];
    return branches.map((branch, i) => {
      const { jump, penalty } = branch;
      const target = knownTarget(branch);
      const where = target === undefined ? 'a computed address' : this.place(target);
      const verb = !jump || jump.kind === 'jump' ? 'to' : jump.kind === 'call' ? 'calls' : 'returns to';
      return `${i === 0 ? 'then' : 'or'} ${verb} ${where}${penalty > 0 ? `  (branch stall: ${penalty})` : ''}`;
    });
  }
}
