import type { CyclePicture } from '../../engines/core/probe.js';
import type { Execution } from './writer.js';

/** Gathers what each instruction does over its cycles, and passes it on, in order, once it is known to count. */
export class Executions {
  /** By id, oldest first. */
  private readonly open = new Map<number, { execution: Execution; retired: boolean }>();

  /** `squashes`: an instruction counts only when it retires. */
  constructor(
    private readonly squashes: boolean,
    private readonly deliver: (execution: Execution) => void,
  ) {}

  add({ cycle, frozen, instructions }: CyclePicture): void {
    if (frozen) return;
    for (const { id, pc, size, slot, instruction, writes, accesses, retires, faults } of instructions) {
      const entry = this.open.get(id) ?? {
        execution: { cycle, pc, size, slot, instruction, writes: [], accesses: [], faults },
        retired: false,
      };
      this.open.set(id, entry);
      entry.execution.writes.push(...writes);
      entry.execution.accesses.push(...accesses);
      entry.execution.faults = faults;
      entry.retired = retires || faults;
      if (this.squashes) entry.execution.cycle = cycle;
    }
    const present = new Set(instructions.map(({ id }) => id));
    for (const [id, { retired }] of this.open) {
      if (!retired && present.has(id)) break;
      this.close(id);
    }
  }

  end(): void {
    for (const id of this.open.keys()) this.close(id);
  }

  private close(id: number): void {
    const { execution, retired } = this.open.get(id)!;
    this.open.delete(id);
    if (retired || !this.squashes) this.deliver(execution);
  }
}
