import type { Value } from '../../contract/value.js';
import type { Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { flatten, hasCalls, loopsIn } from '../ir/loops.js';
import type { Node, Region } from '../ir/region.js';
import { addressMask, isExact, nearestOffset, outside } from '../ir/windows.js';
import type { Window } from '../protocol/request.js';
import { baseAndOffset, unaligned } from '../translate/block-memory.js';

/** One comparison that tells whether `base` plus each offset from `low` to `high` lies in a window. */
interface Check {
  readonly base: Value;
  /** The bits that were cleared to make the base. */
  readonly lowBits: number;
  readonly window: Window;
  low: number;
  high: number;
}

/**
 * What is known of a value, for each way that control can have come: with the check's low bits cleared, the value is
 * `excess` more than the base of a check that has passed. If it `wraps`, that holds only under the address mask.
 */
type Fact = readonly { readonly check: Check; readonly excess: number; readonly wraps: boolean }[];

/** A wider check would too often fail for an access that is not made. */
const WIDEST = 4096;
const MOST_WAYS = 4;

/** Drops the check of an address that lies a fixed distance from one checked before, and widens that check instead. */
export function mergeChecks({ items }: Region, { machine }: Compilation): boolean {
  const mask = addressMask(machine.spec);
  const factsAt = new Map<Node, Map<number, Fact>>();
  const loops = loopsIn(items);
  const checks = new Map<Node, Map<Statement, Check | undefined>>();
  for (const node of flatten(items)) {
    const facts = factsAt.get(node) ?? new Map<number, Fact>();
    for (const loop of loops) {
      if (!loop.entries.includes(node) || facts.size === 0) continue;
      if (hasCalls(loop) || loop.entries.length > 1) facts.clear();
      for (const { block } of loop.nodes) for (const slot of block.changed) facts.delete(slot);
    }
    checks.set(node, visit(node, facts, mask));
    for (const transfer of node.transfers) {
      if (transfer.kind === 'call') for (const way of transfer.continuations) factsAt.set(way.node, new Map());
      else for (const next of transfer.cases.values()) factsAt.set(next, meet(factsAt.get(next), facts));
    }
  }
  let dropped = 0;
  for (const [node, own] of checks) if (own.size > 0) dropped += rewrite(node, own);
  return dropped > 0;
}

/** Moves the facts about register slots to the end of a node. Gives its checks: none for a statement that is dropped. */
function visit({ block }: Node, facts: Map<number, Fact>, mask: number | undefined): Map<Statement, Check | undefined> {
  const checks = new Map<Statement, Check | undefined>();
  const learned = new Map<Value, Fact>();
  const factOf = (base: Value): Fact | undefined =>
    learned.get(base) ?? (base.kind === 'entry' ? facts.get(base.immediates[0]) : undefined);
  for (const statement of block.statements) {
    if (statement.kind !== 'exit' || !statement.access) continue;
    const { window, address, always } = statement.access;
    const mayWrap = mask !== undefined && isExact(statement.access, mask);
    const [base, offset] = (mayWrap && underMask(address, mask)) || baseAndOffset(address);
    const [source, lowBits] = unaligned(base);
    const fact = factOf(source);
    const covers = ({ check, excess, wraps }: Fact[number]): boolean =>
      (mayWrap || !wraps) && check.window === window && check.lowBits === lowBits && canCover(check, excess + offset);
    if (fact?.every(covers)) {
      for (const { check, excess } of fact) {
        check.low = Math.min(check.low, excess + offset);
        check.high = Math.max(check.high, excess + offset);
      }
      checks.set(statement, undefined);
    } else if (always) {
      const check = { base, lowBits, window, low: offset, high: offset };
      learned.set(source, [{ check, excess: 0, wraps: false }]);
      checks.set(statement, check);
    }
  }

  const after = [...block.known].map(([slot, value]) => {
    const masked = mask === undefined ? undefined : underMask(value, mask);
    const [base, offset] = masked ?? baseAndOffset(value);
    const fact = factOf(base);
    const keeps = fact?.every(({ check }) => (offset & check.lowBits) === 0);
    const moved = ({ check, excess, wraps }: Fact[number]): Fact[number] => ({
      check,
      excess: excess + offset,
      wraps: wraps || !!masked,
    });
    return [slot, keeps && fact!.map(moved)] as const;
  });
  for (const slot of block.changed) facts.delete(slot);
  for (const [slot, fact] of after) if (fact) facts.set(slot, fact);
  return checks;
}

/** Takes apart a narrow pointer plus a small offset, where the sum wraps round. */
function underMask({ kind, operands }: Value, mask: number): [base: Value, offset: number] | undefined {
  if (kind !== 'i32.and' || operands[1].constant !== mask) return undefined;
  const [base, offset] = baseAndOffset(operands[0]);
  const nearest = nearestOffset(offset, mask);
  return base.most <= mask && Math.abs(nearest) < WIDEST ? [base, nearest] : undefined;
}

function canCover({ low, high, window }: Check, offset: number): boolean {
  return Math.max(high, offset) - Math.min(low, offset) < Math.min(WIDEST, (window.end - window.start) / 2);
}

function meet(before: Map<number, Fact> | undefined, facts: ReadonlyMap<number, Fact>): Map<number, Fact> {
  if (!before) return new Map(facts);
  for (const [slot, fact] of before) {
    const others = facts
      .get(slot)
      ?.filter(
        (way) => !fact.some((own) => own.check === way.check && own.excess === way.excess && own.wraps === way.wraps),
      );
    if (others && fact.length + others.length <= MOST_WAYS) before.set(slot, [...fact, ...others]);
    else before.delete(slot);
  }
  return before;
}

/** Gives how many checks it dropped. */
function rewrite({ block }: Node, checks: ReadonlyMap<Statement, Check | undefined>): number {
  const { values, statements } = block;
  block.statements = statements.flatMap((statement) => {
    if (!checks.has(statement)) return [statement];
    const check = checks.get(statement);
    if (!check) return [];
    const lowest = values.op('i32.add', check.base, values.i32(check.low));
    return [{ ...statement, condition: outside(values, check.window, lowest, check.high - check.low) }];
  });
  return statements.length - block.statements.length;
}
