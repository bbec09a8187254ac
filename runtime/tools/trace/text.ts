import type { TraceContext, TraceWriter } from './writer.js';

const CYCLE_WIDTH = 8;
const INSTRUCTION_WIDTH = 30;

/** A line for each executed instruction: its cycle, address and text, and what it read and wrote. */
export function textTrace({ names, write }: TraceContext): TraceWriter {
  return {
    executed(execution): void {
      const columns = [
        String(execution.cycle).padStart(CYCLE_WIDTH),
        names.address(execution.pc),
        names.instruction(execution).padEnd(INSTRUCTION_WIDTH),
        ...(execution.faults ? ['(does not complete)'] : []),
        ...names.effects(execution),
      ];
      write(`${columns.join('  ').trimEnd()}\n`);
    },
  };
}
