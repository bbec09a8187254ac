// Chooses the register slots that stay in locals from block to block. But for the unsaved slots, the
// register file is up to date between blocks, so any choice is correct.
import type { Compilation } from '../ir/compilation.js';
import { nodeHeat } from '../ir/heat.js';
import { flatten, hasCalls, loopsIn } from '../ir/loops.js';
import type { Loop } from '../ir/plan.js';
import { jumpTargets, targetsOf, type Node, type Region } from '../ir/region.js';
import { sinkSaves } from './sink-saves.js';

/** The host has few registers, and what does not fit in them is better left in the register file. */
const MOST_IN_SMALL_LOOP = 8;
const MOST_IN_LOOP = 5;
const MOST_HELD = 8;

/** What saving a store is worth, where saving a load is worth 1. */
const STORE_WORTH = 0.5;

type Reads = ReadonlyMap<Node, readonly number[]>;

/** A loop with no calls holds what it uses most. Elsewhere a slot stays in its local only if every way in has it there. */
export function holdRegisters(region: Region, compilation: Compilation): boolean {
  const { items } = region;
  const { slots } = compilation;
  const order = flatten(items);
  const reads = new Map(order.map((node) => [node, entrySlots(node)]));
  const live = liveSlots(order, reads);
  const offered = new Map<Node, Set<number>>();
  const fixed = new Set<Node>();
  for (const loop of loopsIn(items)) {
    const small = loop.header.smallLoop === loop;
    const ranked =
      hasCalls(loop) || loop.entries.length > 1 ? [] : rank(compilation, loop, reads, live.get(loop.header)!, small);
    const touched = slotsTouched(loop);
    const chosen = ranked.filter((slot) => touched.has(slot)).slice(0, small ? MOST_IN_SMALL_LOOP : MOST_IN_LOOP);
    for (const entry of loop.entries) {
      offered.set(entry, new Set(chosen));
      fixed.add(entry);
    }
    if (!small) continue;
    // Other views of a slot are read back from the register file.
    const isAlone = (slot: number): boolean =>
      !slots.whole.has(slot) && !slots.all[slot].overlaps.some((other) => touched.has(other));
    const isChanged = (slot: number): boolean => [...loop.nodes].some(({ block }) => block.changed.has(slot));
    const unsaved = new Set(chosen.filter((slot) => isAlone(slot) && isChanged(slot)));
    for (const node of loop.nodes) node.unsaved = unsaved;
  }

  for (const node of order) {
    const { known, changed } = node.block;
    const useful = [...(offered.get(node) ?? [])].filter((slot) => live.get(node)!.has(slot));
    const soon = reads.get(node)!;
    node.held = new Set([...node.unsaved, ...useful.filter((slot, i) => i < MOST_HELD || soon.includes(slot))]);
    const available = new Set([...node.held].filter((slot) => !changed.has(slot) || known.has(slot)));
    for (const [slot, { id }] of known) {
      if (node.uses[id] > 0) available.add(slot);
      else if (changed.has(slot)) available.delete(slot);
    }
    for (const transfer of node.transfers) {
      for (const next of targetsOf(transfer)) {
        if (fixed.has(next)) continue;
        const before = offered.get(next) ?? available;
        offered.set(next, new Set(transfer.kind === 'jump' ? [...before].filter((slot) => available.has(slot)) : []));
      }
    }
  }
  sinkSaves(region, compilation);
  return order.some(({ held }) => held.size > 0);
}

/** The slots that a loop reads or writes itself, and not only through a view that overlaps them. */
function slotsTouched({ nodes }: Loop): Set<number> {
  const touched = new Set<number>();
  for (const { block } of nodes) {
    for (const slot of block.known.keys()) touched.add(slot);
    for (const statement of block.statements) {
      if (statement.kind === 'save') touched.add(statement.slot);
      else if (statement.kind === 'define' && statement.value.kind !== 'load')
        touched.add(statement.value.immediates[0]);
    }
  }
  return touched;
}

/** A loop's slots, by the loads that holding them would save, and in a small loop the stores. */
function rank(compilation: Compilation, loop: Loop, reads: Reads, live: ReadonlySet<number>, small: boolean): number[] {
  const gains = new Map<number, number>();
  const gain = (slot: number, amount: number): void => void gains.set(slot, (gains.get(slot) ?? 0) + amount);
  for (const node of loop.nodes) {
    const heat = nodeHeat(compilation, node);
    for (const slot of reads.get(node)!) if (live.has(slot)) gain(slot, heat);
    if (small) for (const slot of node.block.changed) gain(slot, heat * STORE_WORTH);
  }
  return [...gains.keys()].sort((a, b) => gains.get(b)! - gains.get(a)!);
}

/** For each node, the slots that may be read before they are written or a call is made. */
function liveSlots(order: readonly Node[], reads: Reads): Map<Node, Set<number>> {
  const live = new Map(order.map((node) => [node, new Set(reads.get(node))]));
  const targets = new Map(order.map((node) => [node, jumpTargets(node)]));
  for (let changed = true; changed;) {
    changed = false;
    for (const node of order.toReversed()) {
      const own = live.get(node)!;
      const { size } = own;
      for (const next of targets.get(node)!)
        for (const slot of live.get(next)!) if (!node.block.changed.has(slot)) own.add(slot);
      changed ||= own.size > size;
    }
  }
  return live;
}

function entrySlots({ block, uses }: Node): number[] {
  return block.statements.flatMap((statement) =>
    statement.kind === 'define' && statement.value.kind === 'entry' && uses[statement.value.id] > 0
      ? [statement.value.immediates[0]]
      : [],
  );
}
