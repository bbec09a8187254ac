import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { MemoryLimit } from './generator-files.js';
import { refuse } from './limits.js';
import type { Description, Instruction } from './model.js';

const KIB = 1024;
// What generating takes of the heap at its peak, as measured. Most of it is TypeScript's syntax tree of the largest file.
const BYTES_FOR = {
  libraries: 96 * KIB * KIB,
  register: 4 * KIB,
  instruction: 10 * KIB,
  encoding: 4 * KIB,
  operand: 2 * KIB,
  operation: KIB,
  /** Instructions with the same fragments share their generated code. */
  repeatedOperation: KIB / 4,
};

/** Refuses a description that would exhaust the heap, since a JavaScript program cannot survive that. */
export class MemoryBudget {
  private readonly seenFragments = new Set<string>();
  private bytes: number;

  constructor(
    private readonly description: Description,
    private readonly limit: MemoryLimit | undefined,
    private readonly diagnostics: Diagnostics,
  ) {
    this.bytes = BYTES_FOR.libraries + BYTES_FOR.register * description.spec.registers.length;
    for (const instruction of description.instructions) {
      const { encoding, operands } = instruction;
      this.spend(
        instruction,
        BYTES_FOR.instruction + (encoding ? BYTES_FOR.encoding : 0) + BYTES_FOR.operand * operands.length,
      );
    }
  }

  /** Counts what an instruction's fragments expanded to. */
  spendOperations(instruction: Instruction, operations: number): void {
    const text = instruction.fragments.flatMap(({ code }) => code.map(({ value }) => value)).join('\n');
    this.spend(
      instruction,
      operations * (this.seenFragments.has(text) ? BYTES_FOR.repeatedOperation : BYTES_FOR.operation),
    );
    this.seenFragments.add(text);
  }

  private spend({ element }: Instruction, bytes: number): void {
    const { limit } = this;
    this.bytes += bytes;
    if (!limit || this.bytes <= limit.bytes) return;
    const count = this.description.instructions.length.toLocaleString('en-US');
    const mebibytes = Math.round(limit.bytes / KIB / KIB).toLocaleString('en-US');
    const message = `generating these ${count} instructions would take more than the limit of ${mebibytes} MiB of memory`;
    refuse(this.diagnostics, message, element.place, { message: limit.remedy });
  }
}
