import type { Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { turnsOf } from '../ir/loops.js';
import { fuelTaken, type Flow, type FlowEdge, type Loop } from '../ir/plan.js';
import type { Code } from './code.js';
import { FUEL } from './module.js';

/** Counts the hottest edge of a small loop in a local: through memory, each turn would wait for the one before. */
export interface TurnCounter {
  readonly edge: FlowEdge;
  start(): void;
  /** For each counted edge that is written in the loop. */
  cross(edge: FlowEdge): void;
  /** Pushes the count since the start. */
  push(): void;
}

/** Working out the count from the fuel costs about as much as counting this many turns. */
const LEAST_TURNS_BY_FUEL = 8;
/** The other edges then do more work, so the hottest must be this many times as hot as they are together. */
const LEAST_LEAD_BY_FUEL = 2;
const TAKE_NO_FUEL: ReadonlySet<Statement['kind']> = new Set(['define', 'save', 'store', 'exit']);

export function turnCounterFor(compilation: Compilation, code: Code, flow: Flow, loop: Loop): TurnCounter | undefined {
  const inner = flow.edges.filter(({ derived, from, to }) => !derived && loop.nodes.has(from!) && loop.nodes.has(to!));
  const hottest = inner.sort((a, b) => a.weight - b.weight).pop();
  if (!hottest) return undefined;
  const byFuel =
    fuelTaken(flow, hottest) > 0 &&
    !compilation.buffer &&
    [...loop.nodes].every(({ block }) => block.statements.every(({ kind }) => TAKE_NO_FUEL.has(kind))) &&
    hottest.weight >= LEAST_LEAD_BY_FUEL * inner.reduce((sum, { weight }) => sum + weight, 0) &&
    turnsOf(compilation, loop) >= LEAST_TURNS_BY_FUEL;
  return byFuel ? countedByFuel(code, flow, hottest) : countedOneByOne(code, hottest);
}

function countedOneByOne(code: Code, edge: FlowEdge): TurnCounter {
  const turns = code.newLocal('i64');
  return {
    edge,
    start: () => code.i64(0).set(turns),
    cross(crossed): void {
      if (crossed === edge) code.get(turns).i64(1).op('i64.add').set(turns);
    },
    push: () => code.get(turns),
  };
}

/** The edge runs no code of its own: its count is the fuel that it has taken, over what it takes each time. */
function countedByFuel(code: Code, flow: Flow, edge: FlowEdge): TurnCounter {
  /** The fuel that would be left but for this edge. */
  const spared = code.newLocal('i64');
  const cycles = fuelTaken(flow, edge);
  const shift = 31 - Math.clz32(cycles & -cycles);
  return {
    edge,
    start: () => code.get(FUEL).set(spared),
    cross(crossed): void {
      if (crossed !== edge) code.get(spared).i64(fuelTaken(flow, crossed)).op('i64.sub').set(spared);
    },
    push(): void {
      code.get(spared).get(FUEL).op('i64.sub');
      if (shift > 0) code.i64(shift).op('i64.shr_u');
      if (cycles >> shift > 1) code.i64(inverseOf(BigInt(cycles >> shift))).op('i64.mul');
    },
  };
}

/** Multiplying by this, modulo 2 ** 64, divides a multiple of `odd` by it. Each of Newton's steps doubles its right bits. */
function inverseOf(odd: bigint): bigint {
  let inverse = odd;
  for (let bits = 3; bits < 64; bits *= 2) inverse = BigInt.asIntN(64, inverse * (2n - odd * inverse));
  return inverse;
}
