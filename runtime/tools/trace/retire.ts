import { encoded, LineBuffer } from './line-buffer.js';
import { addressBits } from './names.js';
import type { TraceContext, TraceWriter } from './writer.js';

const SPACE = encoded(' ');

/** A line for each retired instruction, as `compare --against` reads them: its cycle, its address and its writes. */
export function retireTrace({ simulator, write }: TraceContext): TraceWriter {
  const { memories, codeMemory } = simulator.machine.spec;
  const codeBits = addressBits(memories[codeMemory]);
  const { specs } = simulator.core.registers;
  const starts = specs.map(({ name }) => encoded(` ${name}=`));
  const lines = new LineBuffer(write);
  return {
    retired({ retiresIn, bundle, writes, faults }): void {
      if (faults) return;
      lines.addDecimal(retiresIn, 0);
      lines.add(SPACE);
      lines.addHex(bundle.address, codeBits);
      for (const written of writes) {
        const { register, value } = written;
        const isLast = writes.length === 1 || written === writes.findLast((it) => it.register === register);
        if (!isLast || specs[register].hidden) continue;
        lines.add(starts[register]);
        lines.addHex(value, specs[register].bits);
      }
      lines.endLine();
    },
    flush: () => lines.flush(),
  };
}
