import { entryNumber } from './protocol/records.js';
import { makeChoices } from './passes/select-branches.js';
import type { Entry, Policy, Region } from './translate/grow-region.js';
import { splitEntries } from './passes/split-entries.js';
import type { Translator } from './translator.js';

/** Code that runs less often than this for each entry of its region is left out. */
const COLD_SHARE = 1 / 2000;
/** A call that is made less often than this for each entry is not worth a copy of its callee. */
const RARE_CALL_SHARE = 1 / 8;
const MOST_INLINED_STEPS = 100;
const MOST_INLINED_DEPTH = 2;
/** A region of this size takes in no more callees. */
const MOST_INLINING_STEPS = 400;
const MOST_EXPECTED_CALLEES = 16;
/** A module of this size takes in no more callees. */
const MOST_MODULE_STEPS = 20_000;

/**
 * Translates some regions again from all that has been counted, with the callees that they need, into one module
 * for the host's optimiser. Inside a module a call is direct, and costs a fraction of one through the table.
 */
export function optimise(translator: Translator, chosen: readonly number[]): void {
  const { core, catalogue } = translator;
  const { regions, states } = catalogue.data;
  const built = new Map<number, Region>();
  const inlined = new Set<number>();
  let steps = 0;

  const add = (first: Entry): void => {
    const waiting = [first];
    for (const entry of waiting) {
      const number = entryNumber(entry.pc, catalogue.numberOf(entry.state));
      if (built.has(number) || (entry !== first && steps > MOST_MODULE_STEPS)) continue;
      const region = translator.build(entry, policyFor(translator, entry, inlined));
      built.set(number, region);
      steps += region.steps;
      for (const { pc, transfers } of region.nodes) {
        if (core.code.at(pc).counts.issues < RARE_CALL_SHARE * core.code.at(entry.pc).counts.issues) continue;
        const callees = transfers.flatMap((transfer) => (transfer.kind === 'call' ? transfer.callees : []));
        waiting.push(...callees.filter((callee) => translator.regionOf(callee)));
      }
    }
  };
  // Callers are mostly larger than what they inline, which then needs no region of its own.
  for (const { pc, state } of chosen.map((index) => regions[index]).sort((a, b) => b.steps - a.steps))
    if (!inlined.has(pc)) add({ pc, state: states[state] });
  translator.link(
    [...built.values()].map((region) => splitEntries(core, makeChoices(translator, region))),
    true,
  );
}

/** Adds the address of each callee that it inlines to `inlined`. */
function policyFor(translator: Translator, { pc }: Entry, inlined: Set<number>): Policy {
  const entries = translator.core.code.at(pc).counts.issues;
  return translator.policy({
    mayGrow: false,
    mostCallees: MOST_EXPECTED_CALLEES,
    includes: ({ counts: { issues } }) => issues > COLD_SHARE * entries,
    inlines: (callee, call, { returns }, steps) => {
      if (call.counts.issues < RARE_CALL_SHARE * entries) return false;
      const size = translator.regionOf(callee)?.steps ?? Infinity;
      const fits = size <= MOST_INLINED_STEPS && returns.length < MOST_INLINED_DEPTH && steps < MOST_INLINING_STEPS;
      if (!fits && !translator.isSmallLeaf(callee)) return false;
      inlined.add(callee.pc);
      return true;
    },
  });
}
