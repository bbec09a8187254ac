import { hexDigits } from './names.js';
import type { TraceContext, TraceWriter } from './writer.js';

/** A line for each retired instruction, as `compare --against` reads them: its cycle, its address and its writes. */
export function retireTrace({ simulator, write }: TraceContext): TraceWriter {
  const { memories, codeMemory } = simulator.machine.spec;
  const addressBits = Math.log2(memories[codeMemory].size ?? 2 ** 32);
  const { specs } = simulator.core.registers;
  return {
    retired({ retiresIn, bundle, writes, faults }): void {
      if (faults) return;
      let line = `${retiresIn} ${hexDigits(bundle.address, addressBits)}`;
      for (const written of writes) {
        const { name, bits, hidden } = specs[written.register];
        const isLast = writes.length === 1 || written === writes.findLast((it) => it.register === written.register);
        if (isLast && !hidden) line += ` ${name}=${hexDigits(written.value, bits)}`;
      }
      write(`${line}\n`);
    },
  };
}
