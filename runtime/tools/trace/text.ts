import type { Execution, MemoryAccess } from '../../engines/core/execution.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import { encoded, LineBuffer } from './line-buffer.js';
import { addressBits } from './names.js';
import type { TraceContext, TraceWriter } from './writer.js';

const CYCLE_WIDTH = 8;
const INSTRUCTION_WIDTH = 30;
const FAULTS = encoded('  (does not complete)');
const PAIRED = encoded('  (paired)');
const AFTER_ADDRESS = { load: encoded(']'), store: encoded(']=0x') };

/** An instruction's address and text, for a line that ends there and for one that goes on. */
interface Label {
  readonly bare: Uint8Array;
  readonly padded: Uint8Array;
}

/** A line for each executed instruction: its cycle, address and text, and what it read and wrote. */
export class TextTrace implements TraceWriter {
  private readonly lines: LineBuffer;
  private readonly labels = new WeakMap<DecodedBundle, Label[]>();
  /** By number: what comes before a value. A hidden register has nothing. */
  private readonly registers: readonly ({ readonly start: Uint8Array; readonly bits: number } | undefined)[];
  private readonly memories: readonly {
    readonly load: Uint8Array;
    readonly store: Uint8Array;
    readonly bits: number;
  }[];

  constructor(private readonly context: TraceContext) {
    const { simulator, names, write } = context;
    this.lines = new LineBuffer(write);
    this.registers = simulator.core.registers.specs.map(({ name, bits }) =>
      names.isHidden(name) ? undefined : { start: encoded(`  ${names.register(name)}=0x`), bits },
    );
    this.memories = simulator.machine.spec.memories.map((memory) => ({
      load: encoded(`  load ${memory.name}[0x`),
      store: encoded(`  ${memory.name}[0x`),
      bits: addressBits(memory),
    }));
  }

  executed(execution: Execution): void {
    const { lines, registers } = this;
    const { faults, paired, prediction, accesses, writes } = execution;
    let goesOn = faults || paired || prediction !== undefined || accesses.length > 0;
    for (let i = 0; i < writes.length; i++) goesOn ||= registers[writes[i].register] !== undefined;
    const label = this.labels.get(execution.bundle)?.[execution.slot] ?? this.makeLabel(execution);
    lines.addDecimal(execution.cycle, CYCLE_WIDTH);
    lines.add(goesOn ? label.padded : label.bare);
    if (faults) lines.add(FAULTS);
    if (paired) lines.add(PAIRED);
    if (prediction) lines.add(encoded(`  (${this.context.names.guess(prediction)})`));
    for (let i = 0; i < accesses.length; i++) this.addAccess(accesses[i]);
    for (let i = 0; i < writes.length; i++) {
      const register = registers[writes[i].register];
      if (register === undefined) continue;
      lines.add(register.start);
      lines.addHex(writes[i].value, register.bits);
    }
    lines.endLine();
  }

  flush(): void {
    this.lines.flush();
  }

  private addAccess({ memory, address, bytes, stored }: MemoryAccess): void {
    const { lines } = this;
    const { load, store, bits } = this.memories[memory];
    lines.add(stored === undefined ? load : store);
    lines.addHex(address, bits);
    lines.add(stored === undefined ? AFTER_ADDRESS.load : AFTER_ADDRESS.store);
    if (stored !== undefined) lines.addHex(stored, 8 * bytes);
  }

  private makeLabel({ bundle, slot }: Execution): Label {
    const { names } = this.context;
    const text = names.instruction({ instruction: bundle.instructions.at(slot), slot });
    const padded = `  ${names.address(bundle.address)}  ${text.padEnd(INSTRUCTION_WIDTH)}`;
    const labels = this.labels.get(bundle) ?? [];
    this.labels.set(bundle, labels);
    return (labels[slot] = { bare: encoded(padded.trimEnd()), padded: encoded(padded) });
  }
}
