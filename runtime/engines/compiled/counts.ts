import { noteTarget } from '../../state/site-profile.js';
import type { Core } from '../core/core.js';
import { readInt64, writeInt64 } from '../../base/bytes.js';
import { TARGET_TABLE_BITS } from '../../compiler/protocol/area.js';
import { OUTSIDE, type BlockStep, type Records, type FlowRecord } from '../../compiler/protocol/records.js';

/** Adds what running some steps `times` times counts to their sites. */
export function countSteps(core: Core, steps: readonly BlockStep[], times: number): void {
  const { code } = core;
  const { icache, dcache } = core.timing;
  for (const { address, size, charges, accesses } of steps) {
    const site = code.at(address);
    site.counts.chargeEach(charges, times);
    if (dcache) dcache.counts[0] += accesses * times;
    if (size === 0) continue;
    site.counts.issues += times;
    if (icache) icache.counts[0] += (((address + size - 1) >>> icache.shift) - (address >>> icache.shift) + 1) * times;
  }
}

/** Multiplies the counters of compiled code out into the sites, and resets them. No region may be part-way through a block. */
export function gatherCounters(core: Core, { flows, blocks, computedCalls }: Records, view: DataView): void {
  const take = (counter: number): number => {
    const count = counter === 0 ? 0 : readInt64(view, counter);
    if (count > 0) writeInt64(view, counter, 0);
    return count;
  };
  for (const { address, table } of computedCalls) {
    for (const target of new Uint32Array(view.buffer, table, 1 << TARGET_TABLE_BITS))
      if (target !== 0) noteTarget(core.code.at(address).profile, target);
  }
  for (const flow of flows) {
    const own = blocks.slice(flow.firstBlock, flow.firstBlock + flow.derivations.length);
    const counts = flow.edges.map(([, , counter]) => take(counter));
    const exits = own.map(({ exitCounter }) => take(exitCounter));
    if (!counts.some(Boolean) && !exits.some(Boolean)) continue;
    derive(flow, counts, exits);

    const runs = own.map(() => 0);
    flow.edges.forEach(([from, , , charges, jumps], edge) => {
      if (from === OUTSIDE || counts[edge] === 0) return;
      runs[from] += counts[edge];
      if (!jumps && charges.length === 0) return;
      const last = core.code.at(own[from].steps.at(-1)!.address);
      if (jumps) last.profile.landings += counts[edge];
      last.counts.chargeEach(charges, counts[edge]);
    });
    own.forEach(({ steps, turnsLoop, choice, stalls }, block) => {
      if (turnsLoop) core.flow.loopTurns += runs[block];
      if (runs[block] > 0) countSteps(core, steps, runs[block]);
      if (choice) {
        const first = take(choice.counter);
        countSteps(core, choice.ways[0], first);
        countSteps(core, choice.ways[1], runs[block] - first);
      }
      for (const { counter, address, cause } of stalls) {
        const cycles = take(counter);
        if (cycles > 0) core.code.at(address).counts.charge(cause, cycles);
      }
    });
  }
}

/** Fills in the counts of the edges that have no counter. */
function derive({ edges, derivations }: FlowRecord, counts: number[], exits: readonly number[]): void {
  const surplus = exits.map((count) => -count);
  const apply = (edge: number): void => {
    const [from, to] = edges[edge];
    if (from !== OUTSIDE) surplus[from] -= counts[edge];
    if (to !== OUTSIDE) surplus[to] += counts[edge];
  };
  edges.forEach((_, edge) => apply(edge));
  for (const [block, edge] of derivations) {
    counts[edge] = Math.abs(surplus[block]);
    apply(edge);
  }
}
