import type { Core } from '../../engines/core/core.js';
import type { Value } from '../../contract/value.js';
import type { Block, CarriedState, Compilation } from '../ir/block.js';
import { chooseHeld } from './hold-registers.js';
import { mergeChecks } from './merge-checks.js';
import { jumpTargets, type Node, type Region } from '../translate/grow-region.js';
import { hoistChecks, type Strides } from './hoist-checks.js';
import { flatten, hasCalls, isLoop, loopsIn, structure, turnsOf, type Item, type Loop } from '../ir/loops.js';

/** How one node becomes code. */
export interface NodePlan {
  /** How often each of its values is used. One that is not is never computed. */
  readonly uses: Uint32Array;
  /** The register slots that are in locals when it is entered. */
  held: ReadonlySet<number>;
  /** The small loop that it lies in, if any. */
  loop: Loop | undefined;
  /** Inside a small loop: the slots that it keeps in locals alone, and saves only when the loop is left. */
  unsaved: ReadonlySet<number>;
  /** The most cycles from its start to the next check of the fuel. */
  reach: number;
  checksFuel: boolean;
}

export interface RegionPlan {
  readonly items: readonly Item[];
  readonly nodes: ReadonlyMap<Node, NodePlan>;
  /** For each small loop, what is checked before it. */
  readonly strides: ReadonlyMap<Loop, Strides | undefined>;
}

const NONE: ReadonlySet<number> = new Set();
/** Every side exit of a small loop must save what it keeps in locals alone. */
const MOST_SMALL_STEPS = 250;
/** Entering and leaving one costs about as much as is saved in this many turns. */
const LEAST_SMALL_TURNS = 2.5;

/** Without `thorough`, it is planned for quick translation: no value stays in a local from one block to the next. */
export function planRegion({ core, slots }: Compilation, { nodes: all }: Region, thorough: boolean): RegionPlan {
  const items = structure(core, all);
  const order = flatten(items);
  const small = thorough ? loopsIn(items).filter((loop) => isSmall(core, loop)) : [];
  const strides = new Map(small.map((loop) => [loop, hoistChecks(core, loop)]));
  mergeChecks(items, order);
  const nodes = new Map<Node, NodePlan>(
    order.map((node) => [
      node,
      {
        uses: countUses(node.block),
        held: NONE,
        loop: undefined,
        unsaved: NONE,
        reach: 0,
        checksFuel: node === all[0],
      },
    ]),
  );
  for (const loop of small) for (const node of loop.nodes) nodes.get(node)!.loop = loop;
  const plan = { items, nodes, strides };
  if (thorough) chooseHeld(core, slots, plan, order);
  placeFuelChecks(plan, order);
  return plan;
}

function isSmall(core: Core, loop: Loop): boolean {
  const steps = [...loop.nodes].reduce((sum, { block }) => sum + block.steps.length, 0);
  const plain = loop.entries.length === 1 && !loop.body.some(isLoop) && !hasCalls(loop);
  return plain && steps <= MOST_SMALL_STEPS && turnsOf(core, loop) >= LEAST_SMALL_TURNS;
}

function countUses({ values, statements, branches, stop }: Block): Uint32Array {
  const uses = new Uint32Array(values.count);
  const use = (value: Value): void => {
    if (uses[value.id]++ === 0) value.operands.forEach(use);
  };
  /** For a value that may be needed at several places. */
  const share = (value: Value): void => {
    use(value);
    use(value);
  };
  const useAll = (snapshot: CarriedState): void => snapshot.values.forEach(share);
  for (const statement of statements) {
    if ('condition' in statement) use(statement.condition);
    if (statement.kind === 'save') share(statement.value);
    else if (statement.kind === 'store') [statement.address, statement.value].forEach(use);
    else if (statement.kind === 'choice') share(statement.condition);
    else if (statement.kind === 'stall') share(statement.cycles);
    else if (statement.kind === 'cache') share(statement.address);
    else if (statement.kind === 'exit') {
      useAll(statement.exit);
      if (statement.unless) share(statement.unless.condition);
      for (const { value } of statement.unsaved) use(value);
    }
  }
  for (const branch of branches) {
    use(branch.condition);
    share(branch.target);
    if (branch.event) share(branch.event);
    useAll(branch);
  }
  if (stop) useAll(stop);
  return uses;
}

/** The fuel is checked on entry, at each loop's header and after each call, against the longest way to the next check. */
function placeFuelChecks({ items, nodes }: RegionPlan, order: readonly Node[]): void {
  for (const { header } of loopsIn(items)) nodes.get(header)!.checksFuel = true;
  for (const { transfers } of order) {
    for (const transfer of transfers) {
      if (transfer.kind === 'call') for (const { node } of transfer.continuations) nodes.get(node)!.checksFuel = true;
    }
  }
  for (const node of order.toReversed()) {
    const unchecked = jumpTargets(node)
      .map((next) => nodes.get(next)!)
      .filter(({ checksFuel }) => !checksFuel);
    nodes.get(node)!.reach = node.block.mostCycles + unchecked.reduce((most, { reach }) => Math.max(most, reach), 0);
  }
}
