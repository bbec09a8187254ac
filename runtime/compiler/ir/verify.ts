import { cyclesIn } from '../../timing/counts.js';
// What must hold of a region, from its translation until it is written. An invariant about something that a pass
// works out holds trivially until that pass has run.
import type { ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';
import { carriedBy } from '../protocol/pipeline-state.js';
import { cyclesOf } from '../protocol/records.js';
import { forEachUse, usesOfEnd, usesOfStatement, type Block, type CarriedState, type SideExit } from './block.js';
import type { Compilation } from './compilation.js';
import { flatten, hasCalls, isLoop, loopsIn } from './loops.js';
import { jumpTargets, reachedFrom, successorsOf, targetsOf, type Node, type Region } from './region.js';

type Invariant<Subject> = readonly [claim: string, holds: (subject: Subject, compilation: Compilation) => boolean];

const OF_EACH_BLOCK: readonly Invariant<Block>[] = [
  ['a block ends in a stop, or in branches of which the last is always taken', endsOnce],
  ['a value belongs to one block, and is made after its operands', ownsValues],
  ['a value that is read from memory is defined before it is used', definesReads],
  ['conditions, addresses and targets are i32, and saved and carried values have the types of their places', isTyped],
  ['a changed register is saved, and a deferred save is made again later in the block', savesChanges],
  ['a side exit lies within the steps of its block, and none follows the count of a choice', exitsInOrder],
  ['`mostCycles` is no less than the steps and a jump take', boundsCycles],
];

const OF_EACH_NODE: readonly Invariant<Node>[] = [
  ['a node has a transfer for each branch, or one for its stop', hasTransfers],
  ['each use of a value is counted', countsUses],
  ['an unsaved slot is held, and a small loop has the same ones throughout', holdsUnsaved],
];

const OF_THE_REGION: readonly Invariant<Region>[] = [
  ['the nodes are those that can be reached from the first, and no two share a branch', isClosed],
  ['each node is in the order once, and edges go forward or to the header of a loop round them', isOrdered],
  ['a loop is entered only at its entries', hasTrueEntries],
  ['a small loop has one entry, no call and no inner loop, and only such a loop has hoisted checks', hasSmallLoops],
  ['the entry, each header and each return checks the fuel, for the longest way to the next check', checksFuel],
  ['the edges without a counter are a spanning tree, along which leads differ by their cycles', derivesCounts],
];

/** The statements with which each block was last found sound. A pass that changes them makes a new list. */
const verified = new WeakMap<Block, Block['statements']>();

/** Throws if an invariant does not hold. `after` names what ran last. */
export function verify(region: Region, compilation: Compilation, after: string): void {
  const check = <Subject>(invariants: readonly Invariant<Subject>[], subject: Subject, pc: number): void => {
    for (const [claim, holds] of invariants) {
      if (!holds(subject, compilation))
        throw new Error(`after ${after}, at 0x${pc.toString(16)}, it is not so that ${claim}`);
    }
  };
  for (const node of region.nodes) {
    const { block, pc } = node;
    if (verified.get(block) !== block.statements) check(OF_EACH_BLOCK, block, pc);
    verified.set(block, block.statements);
    check(OF_EACH_NODE, node, pc);
  }
  check(OF_THE_REGION, region, region.entry.pc);
}

function endsOnce({ branches, stop, values }: Block): boolean {
  return stop ? branches.length === 0 : branches.at(-1)?.condition === values.yes;
}

function ownsValues(block: Block): boolean {
  const byId: Value[] = [block.values.no, block.values.yes];
  let sound = true;
  const visit = (value: Value): void => {
    if (byId[value.id] === value) return;
    sound &&= !byId[value.id] && value.id < block.values.count && value.operands.every(({ id }) => id < value.id);
    byId[value.id] = value;
    if (sound) value.operands.forEach(visit);
  };
  forEachUse(block, visit);
  return sound;
}

function definesReads(block: Block): boolean {
  const ready = new Uint8Array(block.values.count);
  let sound = true;
  const use = ({ id, kind, operands }: Value): void => {
    if (ready[id]) return;
    ready[id] = 1;
    sound &&= kind !== 'entry' && kind !== 'reload' && kind !== 'load';
    operands.forEach(use);
  };
  for (const statement of block.statements) {
    if (statement.kind !== 'define' && statement.kind !== 'clock') usesOfStatement(statement, use);
    else {
      statement.value.operands.forEach(use);
      ready[statement.value.id] = 1;
    }
  }
  usesOfEnd(block, use);
  return sound;
}

function isTyped({ statements, branches, stop }: Block, compilation: Compilation): boolean {
  const is = (type: ValueType, value: Value | undefined): boolean => !value || value.type === type;
  const carries = ({ state, values }: CarriedState): boolean =>
    values.size === 0 || carriedBy(compilation, state).every(({ name, type }) => is(type, values.get(name)));
  return (
    statements.every(
      (it) =>
        (!('condition' in it) || is('i32', it.condition)) &&
        (!('address' in it) || is('i32', it.address)) &&
        (it.kind !== 'save' || is(compilation.slots.all[it.slot].type, it.value)) &&
        (it.kind !== 'exit' || carries(it.exit)),
    ) &&
    branches.every((branch) => is('i32', branch.condition) && is('i32', branch.target) && carries(branch)) &&
    (!stop || carries(stop))
  );
}

function savesChanges({ statements, changed }: Block, { slots }: Compilation): boolean {
  const savedLater = new Set<number>();
  for (const statement of statements.toReversed()) {
    if (statement.kind === 'save') savedLater.add(statement.slot);
    if (statement.kind === 'exit' && statement.unsaved.some(({ slot }) => !savedLater.has(slot))) return false;
  }
  return [...changed].every(
    (slot) => savedLater.has(slot) || slots.all[slot].overlaps.some((it) => savedLater.has(it)),
  );
}

function exitsInOrder({ statements, steps, choice, stop }: Block): boolean {
  const isWithin = (exit: SideExit | undefined): boolean => !exit || exit.done <= steps.length;
  const counted = statements.findIndex(({ kind }) => kind === 'choice');
  return (
    counted >= 0 === (choice !== undefined) &&
    isWithin(stop) &&
    statements.every((it, i) => it.kind !== 'exit' || (isWithin(it.exit) && (counted < 0 || i < counted)))
  );
}

function boundsCycles({ steps, choice, branches, mostCycles }: Block): boolean {
  const arm = choice ? Math.max(...choice.map(cyclesOf)) : 0;
  return mostCycles >= cyclesOf(steps) + arm + Math.max(0, ...branches.map(({ charges }) => cyclesIn(charges)));
}

function hasTransfers({ block, transfers }: Node): boolean {
  return transfers.length === (block.stop ? 1 : block.branches.length);
}

function countsUses({ block, uses }: Node): boolean {
  let sound = true;
  if (uses.length > 0) forEachUse(block, ({ id }, repeatedly) => (sound &&= uses[id] >= (repeatedly ? 2 : 1)));
  return sound;
}

function holdsUnsaved({ smallLoop, unsaved, held }: Node): boolean {
  return (!smallLoop || unsaved === smallLoop.header.unsaved) && [...unsaved].every((slot) => held.has(slot));
}

function isClosed({ nodes, entry }: Region): boolean {
  const reached = new Set(reachedFrom(nodes[0]));
  const branches = nodes.flatMap(({ block }) => block.branches);
  const same = reached.size === nodes.length && nodes.every((node) => reached.has(node));
  return nodes[0].pc === entry.pc && same && new Set(branches).size === branches.length;
}

function isOrdered({ nodes, items }: Region): boolean {
  if (items.length === 0) return true;
  const order = flatten(items);
  const positions = new Map(order.map((node, position) => [node, position]));
  const loops = loopsIn(items);
  const isAllowed = (from: Node, to: Node): boolean =>
    positions.get(to)! > positions.get(from)! || loops.some((loop) => loop.header === to && loop.nodes.has(from));
  return (
    order.length === nodes.length &&
    nodes.every((node) => positions.has(node) && successorsOf(node).every((next) => isAllowed(node, next)))
  );
}

function hasTrueEntries({ nodes, items }: Region): boolean {
  const loops = loopsIn(items);
  const keepsOut = (from: Node, to: Node): boolean =>
    loops.every((loop) => loop.nodes.has(from) || !loop.nodes.has(to) || loop.entries.includes(to));
  return loops.length === 0 || nodes.every((node) => successorsOf(node).every((next) => keepsOut(node, next)));
}

function hasSmallLoops({ nodes, strides }: Region): boolean {
  const small = new Set(nodes.map(({ smallLoop }) => smallLoop));
  return (
    [...strides.keys()].every((loop) => small.has(loop)) &&
    [...small].every(
      (loop) =>
        !loop ||
        (loop.entries.length === 1 &&
          !hasCalls(loop) &&
          loop.body.every((item) => !isLoop(item) && item.smallLoop === loop)),
    )
  );
}

function checksFuel({ nodes, items, fuelChecks }: Region): boolean {
  if (fuelChecks.size === 0) return true;
  const returns = nodes.flatMap(({ transfers }) => transfers.filter(({ kind }) => kind === 'call').flatMap(targetsOf));
  const headers = loopsIn(items).map(({ header }) => header);
  if (![nodes[0], ...headers, ...returns].every((node) => fuelChecks.has(node))) return false;
  // The cycles that the checks so far leave for each node, on the worst way to it.
  const left = new Map(fuelChecks);
  return flatten(items).every((node) => {
    const after = left.get(node)! - node.block.mostCycles;
    for (const next of jumpTargets(node))
      if (!fuelChecks.has(next)) left.set(next, Math.min(left.get(next) ?? Infinity, after));
    return after >= 0;
  });
}

function derivesCounts({ nodes, flow }: Region): boolean {
  if (!flow) return true;
  const tree = flow.edges.filter(({ derived }) => derived);
  return (
    tree.length === nodes.length &&
    flow.derivations.length === nodes.length &&
    tree.every(({ from, to, cycles }) => flow.lead.get(from)! + cycles === flow.lead.get(to))
  );
}
