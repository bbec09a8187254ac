import type { Save, Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import type { Region } from '../ir/region.js';
import type { Slots } from '../ir/slots.js';

/** Drops each save of a register that a later one in its block repeats. The side exits between the two do it instead. */
export function deferSaves({ nodes }: Region, { slots }: Compilation): boolean {
  let changed = false;
  for (const { block } of nodes) {
    const kept = withoutRepeats(block.statements, slots);
    changed ||= kept.length < block.statements.length;
    block.statements = kept;
  }
  return changed;
}

function withoutRepeats(statements: readonly Statement[], slots: Slots): Statement[] {
  const kept: Statement[] = [];
  /** For each slot that is saved later, the exits before that save. */
  const exitsBefore = new Map<number, Save[][]>();
  const forgetOverlaps = (slot: number): void => slots.all[slot].overlaps.forEach((other) => exitsBefore.delete(other));
  for (const statement of statements.toReversed()) {
    if (statement.kind === 'exit') for (const exits of exitsBefore.values()) exits.push(statement.unsaved);
    if (statement.kind === 'define' && statement.value.kind === 'reload') {
      forgetOverlaps(statement.value.immediates[0]);
      exitsBefore.delete(statement.value.immediates[0]);
    }
    if (statement.kind === 'save') {
      const exits = exitsBefore.get(statement.slot);
      forgetOverlaps(statement.slot);
      exitsBefore.set(statement.slot, []);
      exits?.forEach((unsaved) => unsaved.unshift(statement));
      if (exits) continue;
    }
    kept.push(statement);
  }
  return kept.reverse();
}
