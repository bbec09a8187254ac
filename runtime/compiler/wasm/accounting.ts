import type { Value } from '../../contract/value.js';
import { CACHE_HEADER_BYTES } from '../../timing/cache.js';
import type { Branch, Statement } from '../ir/block.js';
import type { Compilation } from '../ir/compilation.js';
import { fuelTaken, type Flow, type FlowEdge, type Loop } from '../ir/plan.js';
import type { Node, Region } from '../ir/region.js';
import * as area from '../protocol/area.js';
import { cyclesOf, OUTSIDE, type BlockRecord, type RegionRecord } from '../protocol/records.js';
import type { Code } from './code.js';
import { FUEL, RECALL, TOUCH } from './module.js';
import type { Recorder } from './recorder.js';
import { turnCounterFor, type TurnCounter } from './turn-counter.js';
import type { ValueWriter } from './value-writer.js';

/** The longest way to the next check is seldom the one taken, so no more than this comes off a budget. */
const MOST_BUDGETED = 64;

/** Writes the code that counts: runs of blocks, fuel, stalls, caches and the instruction buffer. */
export class Accounting {
  private readonly scratch: number;
  /** For the small loop that is being written. */
  private turns: TurnCounter | undefined;
  private readonly flow: Flow;
  private readonly counters: ReadonlyMap<FlowEdge, number>;
  private readonly budget: RegionRecord['budget'];
  private readonly firstBlock: number;
  private readonly positions: ReadonlyMap<Node | undefined, number>;

  /** Records the blocks of the region, which has the number `index`. */
  constructor(
    private readonly compilation: Compilation,
    private readonly recorder: Recorder,
    private readonly code: Code,
    private readonly values: ValueWriter,
    region: Region,
    index: number,
  ) {
    const { nodes } = region;
    const flow = (this.flow = region.flow!);
    const { blocks, flows } = recorder.records;
    this.budget = recorder.region(index).budget;
    this.scratch = code.newLocal('i32');
    this.firstBlock = recorder.nextBlock;
    this.counters = new Map(flow.edges.map((edge) => [edge, edge.derived ? 0 : recorder.newCounter()]));
    this.positions = new Map(nodes.map((node, position) => [node, position]));
    for (const node of nodes) {
      blocks.push({
        region: index,
        steps: node.block.steps,
        turnsLoop: node.block.turnsLoop,
        choice: node.block.choice && { ways: node.block.choice, counter: recorder.newCounter() },
        lead: flow.lead.get(node)!,
        exitCounter: recorder.newCounter(),
        stalls: [],
      });
    }
    const positionOf = (node: Node | undefined): number => this.positions.get(node) ?? OUTSIDE;
    const edgeNumbers = new Map(flow.edges.map((edge, number) => [edge, number]));
    flows.push({
      firstBlock: this.firstBlock,
      edges: flow.edges.map((edge) => [
        positionOf(edge.from),
        positionOf(edge.to),
        this.counters.get(edge)!,
        edge.branch?.charges ?? [],
        edge.branch?.jump ? 1 : 0,
      ]),
      derivations: flow.derivations.map(([node, edge]) => [positionOf(node), edgeNumbers.get(edge)!]),
    });
  }

  /** A node's number in the records. */
  blockOf(node: Node): number {
    return this.firstBlock + this.positions.get(node)!;
  }

  /** What the fuel's local must hold at the start of a node, for `cycles` cycles to be left. */
  fuelNeeded(node: Node, cycles: number): number {
    return cycles + this.flow.lead.get(node)!;
  }

  /** Pushes the cycle in which a node started, plus the stalls that it has counted at run time. */
  pushClock(node: Node): void {
    this.code.loadAt('i64', area.LAST_CYCLE).get(FUEL).op('i64.sub').i64(this.flow.lead.get(node)!).op('i64.add');
  }

  /** Pushes whether the region must be left at the start of a node that may take `cycles` cycles to the next check. */
  mustLeave(node: Node, cycles: number): Code {
    const { code, budget } = this;
    code.get(FUEL).i64(this.fuelNeeded(node, cycles)).op('i64.lt_s');
    if (!budget) return code;
    code.addAt('i64', budget.counter, () => code.i64(Math.min(cycles + 1, MOST_BUDGETED)));
    return code.loadAt('i64', budget.counter).i64(budget.cycles).op('i64.ge_s', 'i32.or');
  }

  /** Charges the cycles that `push` gives as an i32 to a bundle. */
  stall(node: Node, address: number, cause: number, push: () => void): void {
    const { code, scratch } = this;
    const counter = this.recorder.newCounter();
    this.recordOf(node).stalls.push({ counter, address, cause });
    push();
    code.set(scratch).addAt('i64', counter, () => code.get(scratch).op('i64.extend_i32_u'));
    code.get(FUEL).get(scratch).op('i64.extend_i32_u', 'i64.sub').set(FUEL);
  }

  /** A block with a choice is charged for its second arm. Where the first is taken, this counts it and corrects the fuel. */
  choose(node: Node, condition: Value): void {
    const { code, values } = this;
    const { ways, counter } = this.recordOf(node).choice!;
    const taken = (): Code => values.push(condition).op('i64.extend_i32_u');
    code.addAt('i64', counter, taken).get(FUEL);
    taken()
      .i64(cyclesOf(ways[0]) - cyclesOf(ways[1]))
      .op('i64.mul', 'i64.sub')
      .set(FUEL);
  }

  /** The most recent line of the set is tested here; anything else is a call. */
  cache(node: Node, { cache, site, address, units, counted }: Statement & { kind: 'cache' }): void {
    const { code, values } = this;
    const { base, shift, sets, spec } = cache;
    const setBytes = 4 * spec.ways;
    const line = (unit: number): Code => {
      if (address.constant !== undefined) return code.i32((Number(address.constant) + unit) >>> shift);
      return values.push(address).i32(unit).op('i32.add').i32(shift).op('i32.shr_u');
    };
    if (!counted) code.addAt('f64', base, () => code.float('f64', 1));
    values.define(address);
    line(0)
      .i32(sets - 1)
      .op('i32.and')
      .i32(setBytes)
      .op('i32.mul')
      .load('i32', base + CACHE_HEADER_BYTES);
    // An access that crosses a line fails this too, unless it can reach round to the same set.
    line(units - 1)
      .i32(1)
      .op('i32.add', 'i32.ne');
    if (units > 1 && units > (sets - 1) << shift) {
      line(0);
      line(units - 1).op('i32.ne', 'i32.or');
    }
    code.rarely(() =>
      this.stall(node, site, cache.cause, () => {
        line(0);
        line(units - 1)
          .i32(base)
          .i32(sets - 1)
          .i32(setBytes)
          .callSupport(TOUCH)
          .i32(spec.missCycles)
          .op('i32.mul');
      }),
    );
  }

  /** Counts an arrival at a node from the outside. */
  enter(node: Node): void {
    this.cross(this.flow.intoNode.get(node)!);
  }

  /** Counts a run through a whole block, by the branch that it takes. */
  pass(branch: Branch): void {
    const edge = this.flow.ofBranch.get(branch)!;
    this.cross(edge);
    if (this.compilation.buffer && (edge.from!.block.steps.length > 0 || branch.redirects))
      this.moveBuffer(edge.from!, branch.redirects, edge.to === edge.from);
  }

  /** The code of a small loop is written between this and `endLoop`. */
  beginLoop(loop: Loop): void {
    this.turns = turnCounterFor(this.compilation, this.code, this.flow, loop);
    this.turns?.start();
  }

  endLoop(): void {
    this.turns = undefined;
  }

  /** For a way out of the small loop that is being written, if there is one. */
  leaveLoop(): void {
    const { turns } = this;
    if (turns) this.code.addAt('i64', this.counters.get(turns.edge)!, () => turns.push());
  }

  private recordOf(node: Node): BlockRecord {
    return this.recorder.block(this.blockOf(node));
  }

  private cross(edge: FlowEdge): void {
    if (edge.derived) return;
    const { code, flow } = this;
    const cycles = fuelTaken(flow, edge);
    if (edge !== this.turns?.edge) code.addAt('i64', this.counters.get(edge)!, () => code.i64(1));
    this.turns?.cross(edge);
    if (cycles !== 0) code.get(FUEL).i64(cycles).op('i64.sub').set(FUEL);
  }

  /** What a block does to the instruction buffer depends only on the buffer's state, so it is worked out once for each. */
  private moveBuffer(node: Node, redirects: boolean, repeats: boolean): void {
    const { code } = this;
    const { steps } = node.block;
    const latest = this.recorder.newTransition(this.blockOf(node), redirects);
    const [before, after, stalls, steady] = [latest, latest + 4, latest + 8, latest + area.TRANSITION_BYTES];
    const move = (): void => {
      code.loadAt('i32', area.BUFFER_STATE).loadAt('i32', before).op('i32.ne');
      code.rarely(() => code.i32(latest).loadAt('i32', area.BUFFER_STATE).callSupport(RECALL));
      code.storeAt('i32', area.BUFFER_STATE, () => code.loadAt('i32', after));
      if (!this.compilation.buffer!.canStall(steps)) return;
      code.loadAt('i32', stalls);
      code.if(() =>
        this.stall(node, steps[0].address, this.compilation.buffer!.spec.cause, () => code.loadAt('i32', stalls)),
      );
    };
    if (!repeats) return move();
    // A loop that fits in the buffer soon leaves it as it found it, and from then on only this test runs.
    code.loadAt('i32', area.BUFFER_STATE).loadAt('i32', steady).op('i32.ne');
    code.rarely(() => {
      move();
      code.loadAt('i32', before).loadAt('i32', after).op('i32.xor').loadAt('i32', stalls).op('i32.or', 'i32.eqz');
      code.if(() => code.storeAt('i32', steady, () => code.loadAt('i32', after)));
    });
  }
}
