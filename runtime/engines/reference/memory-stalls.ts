import type { MemorySpec } from '../../contract/spec.js';
import type { Site } from '../../state/code.js';
import type { Core } from '../core/core.js';
import type { Access, Stall } from './flight.js';

/** How many units each port of a memory serves. */
export function portSize({ size = 2 ** 32, ports }: MemorySpec): number {
  return Math.ceil(size / (ports?.count ?? 1));
}

/** For each memory, whether its accesses can cost cycles. */
export function timedMemories({ machine, timing, dcache }: Core): boolean[] {
  const { memories, dataMemory } = machine.spec;
  return memories.map(({ ports }, index) => (timing && !!ports) || (index === dataMemory && !!dcache));
}

/** Adds what fetching a bundle costs in the instruction cache and the instruction buffer. */
export function addFetchStalls({ icache, buffer, loops }: Core, { address, size }: Site, stalls: Stall[]): void {
  if (icache) add(stalls, icache.cause, icache.access(address, size));
  if (buffer) add(stalls, buffer.spec.cause, buffer.align(address, size, loops.at(-1)));
}

/** Adds what the accesses of one cycle cost in the data cache and at the ports. */
export function addAccessStalls(core: Core, accesses: readonly Access[], stalls: Stall[]): void {
  const { memories, dataMemory } = core.machine.spec;
  for (let i = 0; i < accesses.length; i++) {
    const { memory, address, bytes } = accesses[i];
    const spec = memories[memory];
    if (core.dcache && memory === dataMemory) {
      add(stalls, core.dcache.cause, core.dcache.access(address, bytes / spec.unitBytes));
    }
    if (!spec.ports || !core.timing) continue;
    const units = portSize(spec);
    for (let j = 0; j < i; j++) {
      if (accesses[j].memory === memory && Math.floor(accesses[j].address / units) === Math.floor(address / units)) {
        add(stalls, spec.ports.cause, 1);
        break;
      }
    }
  }
}

function add(stalls: Stall[], cause: number, cycles: number): void {
  if (cycles > 0) stalls.push({ cause, cycles });
}
