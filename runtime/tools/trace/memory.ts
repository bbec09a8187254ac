import type { AccessPicture, InstructionPicture } from '../../engines/core/probe.js';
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
  const fetch = ({
    instruction,
    slot,
    pc,
    size,
  }: Pick<InstructionPicture, 'instruction' | 'slot' | 'pc' | 'size'>): void => {
    if (instruction && slot === 0) record(labels.fetch, pc * code.unitBytes, size * code.unitBytes);
  };
  const access = ({ memory, address, bytes, stored }: AccessPicture): void => {
    if (memory === data.name)
      record(stored === undefined ? labels.load : labels.store, address * data.unitBytes, bytes);
  };

  if (pipeline.kind === 'interlocked') {
    return {
      executed(execution): void {
        fetch(execution);
        execution.accesses.forEach(access);
      },
    };
  }
  // Nothing is squashed, and an access may overtake that of an older instruction.
  return {
    cycle({ instructions }): void {
      instructions.filter(({ stage }) => stage === 0).forEach(fetch);
      for (const { accesses } of instructions) accesses.forEach(access);
    },
  };
}
