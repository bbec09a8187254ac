import { cyclesIn } from '../../timing/counts.js';
// Finds the addresses in a loop that move by a fixed stride, so that one check before the loop serves many turns.
import type { Value } from '../../contract/value.js';
import type { Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { nodeHeat } from '../ir/heat.js';
import { flatten, smallLoopsIn, turnsOf } from '../ir/loops.js';
import type { Linear, Loop, Strides, Sweep } from '../ir/plan.js';
import { directTarget, type Node, type Region } from '../ir/region.js';
import { addressMask, isExact, nearestOffset } from '../ir/windows.js';
import { cyclesOf } from '../protocol/records.js';
import { unaligned } from '../translate/block-memory.js';

/** The slots that have changed since the turn began. One that is not linear is undefined. */
type Changes = ReadonlyMap<number, Linear | undefined>;

const NO_TERMS: ReadonlyMap<number, number> = new Map();
const MOST_SPREAD = 1 << 16;
const LONGEST_STRIDE = 1 << 12;
/** With fewer turns than this, checking before the loop costs more than checking in it. */
const LEAST_TURNS = 6;

export function hoistChecks({ items, strides }: Region, compilation: Compilation): boolean {
  for (const loop of smallLoopsIn(items)) {
    const hoisted = hoistFrom(compilation, loop);
    if (hoisted) strides.set(loop, hoisted);
  }
  return strides.size > 0;
}

/** Takes the checks that it can out of a loop, and gives what must be checked in their place. */
function hoistFrom(compilation: Compilation, loop: Loop): Strides | undefined {
  const { header } = loop;
  const order = flatten(loop.body);
  const heat = nodeHeat(compilation, header);
  if (compilation.profileAt(header.pc).failedLoopCheck || turnsOf(compilation, loop) < LEAST_TURNS) return undefined;

  const mask = addressMask(compilation.machine.spec);
  const { changesAt, atEnd, leastCycles } = follow(loop, order, mask);
  const sweeps = new Map<string, Sweep>();
  const hoist = (node: Node, statement: Statement): boolean => {
    if (statement.kind !== 'exit' || !statement.access) return false;
    const { window, address, pc } = statement.access;
    const linear = linearsIn(changesAt.get(node)!, mask)(address);
    const stride = linear && strideOf(linear, atEnd);
    if (stride === undefined || Math.abs(stride) > LONGEST_STRIDE) return false;
    const wraps = linear!.wraps || [...linear!.terms.keys()].some((slot) => valueOf(slot, atEnd)!.wraps);
    if (wraps && !isExact(statement.access, mask!)) return false;
    if (compilation.profileAt(pc).lowestAccess + linear!.spread >= window.end) return false;
    const key = `${window.start} ${window.end} ${[...linear!.terms].sort((a, b) => a[0] - b[0]).join()}`;
    const sweep = joined({ ...linear!, window, stride }, sweeps.get(key));
    if (sweep.spread >= window.end - window.start) return false;
    sweeps.set(key, sweep);
    return true;
  };
  for (const node of leastCycles > 0 ? order : []) {
    // An access that is seldom made may have no valid address in the other turns.
    if (2 * nodeHeat(compilation, node) * LEAST_TURNS < heat) continue;
    node.block.statements = node.block.statements.filter((statement) => !hoist(node, statement));
  }
  return sweeps.size > 0 ? { sweeps: [...sweeps.values()], leastCycles } : undefined;
}

/** Follows every way through one turn. */
function follow(
  { header, nodes }: Loop,
  order: readonly Node[],
  mask: number | undefined,
): { changesAt: ReadonlyMap<Node, Changes>; atEnd: Changes; leastCycles: number } {
  const changesAt = new Map<Node, Changes>();
  const cyclesTo = new Map<Node, number>();
  const start: Changes = new Map();
  for (const node of order) {
    const { block, transfers } = node;
    const before = changesAt.get(node) ?? start;
    const after = new Map(before);
    const linearOf = linearsIn(before, mask);
    for (const slot of block.changed)
      after.set(slot, block.known.has(slot) ? linearOf(block.known.get(slot)!) : undefined);
    const cycles =
      (cyclesTo.get(node) ?? 0) + cyclesOf(block.steps) + Math.min(...(block.choice?.map(cyclesOf) ?? [0]));
    transfers.forEach((transfer, i) => {
      const onEdge =
        block.branches[i] && directTarget(block.branches[i], transfer) ? cyclesIn(block.branches[i].charges) : 0;
      for (const next of transfer.kind === 'jump' ? transfer.cases.values() : []) {
        if (!nodes.has(next)) continue;
        changesAt.set(next, changesAt.has(next) ? meet(changesAt.get(next)!, after) : after);
        cyclesTo.set(next, Math.min(cyclesTo.get(next) ?? Infinity, cycles + onEdge));
      }
    });
  }
  const atEnd = changesAt.get(header)!;
  return { changesAt: changesAt.set(header, start), atEnd, leastCycles: cyclesTo.get(header)! };
}

function meet(a: Changes, b: Changes): Changes {
  const slots = new Set([...a.keys(), ...b.keys()]);
  return new Map(
    [...slots].map((slot) => [slot, isSame(valueOf(slot, a), valueOf(slot, b)) ? valueOf(slot, a) : undefined]),
  );
}

function valueOf(slot: number, changes: Changes): Linear | undefined {
  return changes.has(slot) ? changes.get(slot) : { terms: new Map([[slot, 1]]), offset: 0, spread: 0 };
}

function isSame(a: Linear | undefined, b: Linear | undefined): boolean {
  if (!a || !b || a.offset !== b.offset || a.spread !== b.spread || a.terms.size !== b.terms.size) return false;
  return !a.wraps === !b.wraps && [...a.terms].every(([slot, factor]) => b.terms.get(slot) === factor);
}

/** Gives the function that makes the values of one block linear. */
function linearsIn(changes: Changes, mask: number | undefined): (value: Value) => Linear | undefined {
  const known = new Map<Value, Linear | undefined>();
  const workOut = (value: Value): Linear | undefined => {
    const { kind, constant, operands, immediates } = value;
    const [a, b] = operands;
    const [source, lowBits] = unaligned(value);
    if (lowBits > 0) return sum(linearOf(source), { terms: NO_TERMS, offset: -lowBits, spread: lowBits });
    if (constant !== undefined) return { terms: NO_TERMS, offset: Number(constant), spread: 0 };
    if (kind === 'entry') return valueOf(immediates[0], changes);
    if (kind === 'i32.and' && mask !== undefined && b.constant === mask) return wrapped(linearOf(a), mask);
    if (kind === 'i32.add') return sum(linearOf(a), linearOf(b));
    if (kind === 'i32.sub') return sum(linearOf(a), times(linearOf(b), -1));
    if (kind === 'i32.shl' && b.constant !== undefined) return times(linearOf(a), 1 << Number(b.constant));
    return kind === 'i32.mul' && b.constant !== undefined ? times(linearOf(a), Number(b.constant)) : undefined;
  };
  const linearOf = (value: Value): Linear | undefined => {
    if (value.type === 'i32' && !known.has(value)) {
      const linear = workOut(value) ?? { terms: NO_TERMS, offset: 0, spread: value.most };
      known.set(value, linear.spread < MOST_SPREAD ? linear : undefined);
    }
    return known.get(value);
  };
  return linearOf;
}

function sum(a: Linear | undefined, b: Linear | undefined): Linear | undefined {
  if (!a || !b) return undefined;
  const terms = new Map(a.terms);
  for (const [slot, factor] of b.terms) terms.set(slot, ((terms.get(slot) ?? 0) + factor) | 0);
  return { terms, offset: (a.offset + b.offset) | 0, spread: a.spread + b.spread, wraps: a.wraps || b.wraps };
}

function times(a: Linear | undefined, factor: number): Linear | undefined {
  if (!a) return undefined;
  const terms = new Map([...a.terms].map(([slot, own]) => [slot, Math.imul(own, factor)]));
  const offset = Math.imul(factor < 0 ? a.offset + a.spread : a.offset, factor);
  return { terms, offset, spread: a.spread * Math.abs(factor), wraps: a.wraps };
}

function wrapped(a: Linear | undefined, mask: number): Linear | undefined {
  return a && a.terms.size > 0 ? { ...a, offset: nearestOffset(a.offset, mask), wraps: true } : undefined;
}

function strideOf({ terms }: Linear, atEnd: Changes): number | undefined {
  let stride = 0;
  for (const [slot, factor] of terms) {
    const next = valueOf(slot, atEnd);
    if (!next || next.spread > 0 || next.terms.size !== 1 || next.terms.get(slot) !== 1) return undefined;
    stride = (stride + Math.imul(factor, next.offset)) | 0;
  }
  return stride;
}

/** One that covers both. They differ only in offset and spread. */
function joined(a: Sweep, b: Sweep = a): Sweep {
  const offset = Math.min(a.offset, b.offset);
  return { ...a, offset, spread: Math.max(a.offset + a.spread, b.offset + b.spread) - offset };
}
