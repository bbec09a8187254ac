import type { MemoryAccess } from '../../engines/core/execution.js';
import type { AccessPicture } from '../../engines/core/picture.js';
import type { TraceContext, TraceWriter } from './writer.js';

/** How a format starts the line of each kind of access. */
interface Labels {
  readonly load: string;
  readonly store: string;
  readonly fetch: string;
}

/** Dinero III's din format, with the size in the place of its comment. */
export function memoryTrace(context: TraceContext): TraceWriter {
  return accessTrace(context, { load: '0', store: '1', fetch: '2' });
}

/** Extended din, which Dinero IV reads by default. */
export function dineroTrace(context: TraceContext): TraceWriter {
  return accessTrace(context, { load: 'r', store: 'w', fetch: 'i' });
}

/** What the caches see: a label, a byte address and a size in bytes. */
function accessTrace({ simulator, write }: TraceContext, labels: Labels): TraceWriter {
  const { memories, codeMemory, dataMemory, pipeline } = simulator.machine.spec;
  const [code, data] = [memories[codeMemory], memories[dataMemory]];
  const record = (label: string, address: number, bytes: number): void =>
    write(`${label} ${address.toString(16)} ${bytes.toString(16)}\n`);
  const fetch = (pc: number, size: number): void => record(labels.fetch, pc * code.unitBytes, size * code.unitBytes);
  const access = ({ address, bytes, stored }: Omit<MemoryAccess, 'memory'> | AccessPicture): void =>
    record(stored === undefined ? labels.load : labels.store, address * data.unitBytes, bytes);

  if (pipeline.kind === 'interlocked') {
    return {
      executed({ bundle, slot, accesses }): void {
        if (slot === 0 && bundle.instructions.length > 0) fetch(bundle.address, bundle.size);
        for (const made of accesses) if (made.memory === dataMemory) access(made);
      },
    };
  }
  // Nothing is squashed, and an access may overtake that of an older instruction.
  return {
    cycle({ instructions }): void {
      for (const { stage, instruction, slot, pc, size } of instructions)
        if (stage === 0 && instruction && slot === 0) fetch(pc, size);
      for (const { accesses } of instructions) for (const made of accesses) if (made.memory === data.name) access(made);
    },
  };
}
