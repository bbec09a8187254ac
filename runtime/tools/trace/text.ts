import type { Execution } from '../../engines/core/execution.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import { hexDigits } from './names.js';
import type { TraceContext, TraceWriter } from './writer.js';

const CYCLE_WIDTH = 8;
const INSTRUCTION_WIDTH = 30;

/** An instruction's address and text, for a line that ends there and for one that goes on. */
interface Label {
  readonly bare: string;
  readonly padded: string;
}

/** A line for each executed instruction: its cycle, address and text, and what it read and wrote. */
export function textTrace({ simulator, names, write }: TraceContext): TraceWriter {
  const { memories } = simulator.machine.spec;
  const { specs } = simulator.core.registers;
  const assignments = specs.map(({ name }) => (names.isHidden(name) ? undefined : `  ${names.register(name)}=0x`));
  const labels = new WeakMap<DecodedBundle, Label[]>();
  const labelOf = ({ bundle, slot }: Execution): Label => {
    let known = labels.get(bundle);
    if (!known) labels.set(bundle, (known = []));
    if (known[slot]) return known[slot];
    const text = names.instruction({ instruction: bundle.instructions.at(slot), slot });
    const padded = ['', names.address(bundle.address), text.padEnd(INSTRUCTION_WIDTH)].join('  ');
    return (known[slot] = { bare: padded.trimEnd(), padded });
  };
  return {
    executed(execution): void {
      let effects = execution.faults ? '  (does not complete)' : '';
      if (execution.paired) effects += '  (paired)';
      if (execution.prediction) effects += `  (${names.guess(execution.prediction)})`;
      for (const access of execution.accesses) effects += `  ${names.access(memories[access.memory], access)}`;
      for (const { register, value } of execution.writes) {
        const assignment = assignments[register];
        if (assignment !== undefined) effects += assignment + hexDigits(value, specs[register].bits);
      }
      const { bare, padded } = labelOf(execution);
      write(`${String(execution.cycle).padStart(CYCLE_WIDTH)}${effects === '' ? bare : padded + effects}\n`);
    },
  };
}
