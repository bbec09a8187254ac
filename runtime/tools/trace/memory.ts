import type { AccessPicture, InstructionPicture } from '../../engines/core/probe.js';
import type { TraceContext, TraceWriter } from './writer.js';

const LABEL = { load: 0, store: 1, fetch: 2 };

/** What the caches see, in Dinero's din format: a label and a byte address, and then the size in bytes. */
export function memoryTrace({ simulator, write }: TraceContext): TraceWriter {
  const { memories, codeMemory, dataMemory, pipeline } = simulator.machine.spec;
  const [code, data] = [memories[codeMemory], memories[dataMemory]];
  const record = (label: number, address: number, bytes: number): void =>
    write(`${label} ${address.toString(16)} ${bytes.toString(16)}\n`);
  const fetch = ({
    instruction,
    slot,
    pc,
    size,
  }: Pick<InstructionPicture, 'instruction' | 'slot' | 'pc' | 'size'>): void => {
    if (instruction && slot === 0) record(LABEL.fetch, pc * code.unitBytes, size * code.unitBytes);
  };
  const access = ({ memory, address, bytes, stored }: AccessPicture): void => {
    if (memory === data.name) record(stored === undefined ? LABEL.load : LABEL.store, address * data.unitBytes, bytes);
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
