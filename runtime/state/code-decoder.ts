import type { Bundle, CodeReader, Machine } from '../contract/machine.js';
import { DecodedBundle, type DecodeFault } from './decoded-bundle.js';
import { NO_INSTRUCTION, SharedInstructions } from './instructions.js';
import type { GuestMemory } from './memory.js';

/** Decodes bundles from code memory. */
export class CodeDecoder {
  private readonly shared: SharedInstructions;

  /** A machine with no encodings runs the `predecoded` bundles of its assembler. */
  constructor(
    private readonly machine: Machine,
    private readonly memory: Pick<GuestMemory, 'canRead' | 'fetch'>,
    private readonly predecoded: ReadonlyMap<number, Bundle> | undefined,
  ) {
    this.shared = new SharedInstructions(machine);
  }

  decode(address: number): DecodedBundle {
    const { machine, memory } = this;
    let end = address + 1;
    let unmapped = !memory.canRead(address, 1);
    const reader: CodeReader = {
      fetch: (from, units) => {
        const word = memory.fetch(from, units);
        if (word < 0) unmapped = true;
        else end = Math.max(end, from + units);
        return word;
      },
    };
    const bundle = this.predecoded ? this.predecoded.get(address) : machine.decode(reader, address);
    if (bundle) return this.from(bundle, undefined);
    return this.from({ address, size: end - address, instructions: [] }, unmapped ? 'fetch' : 'illegal');
  }

  /** Joins a bundle's opcodes to the machine's tables. */
  from(bundle: Bundle, fault: DecodeFault | undefined): DecodedBundle {
    const instructions = this.shared.of(bundle);
    const joins = instructions.length > 1 && this.machine.spec.pipeline.kind === 'interlocked';
    const first = joins ? this.shared.joined(instructions) : (instructions.at(0) ?? NO_INSTRUCTION);
    return new DecodedBundle(bundle.address, bundle.size, instructions, fault, first);
  }
}
