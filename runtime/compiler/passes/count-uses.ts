import type { Value } from '../../contract/value.js';
import { forEachUse, type Block } from '../ir/block.js';
import type { Region } from '../ir/region.js';

/** Finds the values that are never needed, and those that are needed again and so get a local. */
export function countUses({ nodes }: Region): boolean {
  for (const node of nodes) node.uses = usesIn(node.block);
  return nodes.some(({ block, uses }) =>
    block.statements.some((statement) => statement.kind === 'define' && uses[statement.value.id] !== 1),
  );
}

function usesIn(block: Block): Uint32Array {
  const uses = new Uint32Array(block.values.count);
  const use = (value: Value): void => {
    if (uses[value.id]++ === 0) value.operands.forEach(use);
  };
  forEachUse(block, (value, repeatedly) => {
    use(value);
    if (repeatedly) use(value);
  });
  return uses;
}
